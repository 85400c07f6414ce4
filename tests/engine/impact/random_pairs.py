"""Hold `impact` and `check` to brute force, on random pairs of versions.

    python tests/engine/impact/random_pairs.py COUNT [SEED]

A pair is made from its seed alone, and the seeds run on from SEED. Each pair that fails is saved under
build/random-pairs/, as a folder of rulebooks with what went wrong. The exit status is 1 if an answer was wrong.
"""

import json
import os
import random
import re
import shutil
import sys
import tempfile
import time
import traceback
from collections import Counter, defaultdict
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

from oracle import RATES, Events, decided, differ
from random_changes import IN_CHAINS_ONLY, MUTANTS, REWRITES, prepared
from random_rulebooks import random_rulebook

import inforce

EVENTS = 120
"""For each decision of a pair. One in four leaves facts out."""
WRONG = (
    "false all-clear",
    "false all-clear, with facts left out",
    "all-clear for a change to chains",
    "difference not confirmed",
    "check missed a conflict",
    "check missed a gap",
    "check's fault not confirmed",
    "rule said never to apply does",
    "crash",
)
WEAK = ("rewrite undecided", "difference without an event", "difference without an event, with facts left out")
"""True, but less than could have been said."""
_SEEN = "rewrite that differs", "rewrite that differs, with facts left out"
"""The rewrite was not one after all, as the interpreter confirms: the fault is neither `impact`'s nor `check`'s."""
_FAULTS = {"conflict": re.compile("disagree on “(.*?)”"), "gap": re.compile("No rule gives “(.*?)”")}
_VERSIONS = ("a", "b")


@dataclass
class Pair:
    seed: int
    change: object
    books: tuple
    library: inforce.Library

    @property
    def is_rewrite(self):
        return self.change in REWRITES


def random_pair(seed, folder):
    """The change is drawn first, so that one that few rulebooks allow is as frequent as any other."""
    chance = random.Random(seed)
    table = REWRITES if chance.random() < 0.3 else MUTANTS
    (change,) = chance.choices([*table], [*table.values()])
    while True:
        old = random_rulebook(chance)
        prepared(change, chance, old)
        new = deepcopy(old)
        try:
            change(chance, new)
        except IndexError:
            continue
        if new != old and (library := _loaded(folder, old, new)):
            return Pair(seed, change, (old, new), library)


def _loaded(folder, old, new):
    """None where a change has left a version with a wrong type or a circle."""
    (folder / "random").mkdir(parents=True, exist_ok=True)
    (folder / "rates.csv").write_text(RATES, "utf-8")
    (folder / "random" / "a.rules").write_text(old.written("a", "in force from 2020-01-01"), "utf-8")
    (folder / "random" / "b.rules").write_text(new.written("b", "in force from 2024-01-01"), "utf-8")
    library = inforce.load(folder)
    try:
        for version in _VERSIONS:
            decided(library, {"rulebook": "random", "decision": "first", "date": "2020-06-15"}, version)
    except inforce.InforceError:
        return None
    return library


class Trial:
    """What is claimed of one pair, against what its events show. `failures` holds an instance of each kind found."""

    def __init__(self, pair):
        self.pair, self.failures, self.evaluations = pair, {}, 0
        draws = Events(random.Random(pair.seed), pair.books)
        self._events = {
            name: [(draws.draw(name, complete=bool(at % 4)), bool(at % 4)) for at in range(EVENTS if name else 12)]
            for name in (*pair.books[0].decisions, "")
        }
        self._answers, self.checked = {}, False

    def _decided(self, event, version, *, trace=False):
        key = id(event), version, trace
        if key not in self._answers:
            looked_up = "usd_cad" not in event and any(e.series for b in self.pair.books for e in b.names.values())
            data = {"usd_cad": self.pair.library.folder / "rates.csv"} if looked_up else None
            self._answers[key] = event, decided(self.pair.library, event, version, data=data, trace=trace)
            self.evaluations += 1
        return self._answers[key][1]

    def _difference(self, decision):
        """The first that the oracle finds, on a complete event if it can, with the words that tell which."""
        for event, complete in sorted(self._events[decision], key=lambda each: not each[1]):
            old, new = (self._decided(event, version) for version in _VERSIONS)
            if aspect := differ(old, new):
                return "" if complete else ", with facts left out", {"in": aspect, "event": event, "a": old, "b": new}
        return None

    def of_impact(self, report, proved_unchanged):
        pair, shown = self.pair, set()
        for each in report["differences"]:
            answers = [decided(pair.library, each["event"], version) for version in _VERSIONS]
            as_told = all(
                told[key] == answer[key]
                for told, answer in zip((each["old"], each["new"]), answers, strict=True)
                for key in ("status", "outputs")
            )
            shown.update(each["decisions"])
            if not (
                as_told
                and (differ(*answers) or each["kind"] in ("outputs", "decision") or _leave_other_matters(answers))
            ):
                self.failures["difference not confirmed"] = each
            elif pair.is_rewrite:
                self.failures[_SEEN["needs_facts" in (answers[0]["status"], answers[1]["status"])]] = each
        if pair.is_rewrite and report["undecided"]:
            self.failures["rewrite undecided"] = report["undecided"]
        if pair.change in IN_CHAINS_ONLY and proved_unchanged:
            self.failures["all-clear for a change to chains"] = report["summary"]
        # An event that names no decision speaks only to a report that shows nothing.
        for decision in [name for name in self._events if name not in shown and (name or not shown)]:
            if found := self._difference(decision):
                cleared = proved_unchanged or decision in report["unchanged"]
                kind = "false all-clear" if cleared else "difference without an event"
                self.failures[kind + found[0]] = found[1] | {"undecided": report["undecided"]}

    def of_check(self, report, version):
        findings = [each for each in report["findings"] if each["version"] == version]
        (proofs,) = (each for each in report["proofs"] if each["version"] == version)
        doubted = {each["kind"] for each in proofs["unproved"]}
        dead = {each["clause"] for each in findings if each["kind"] == "unreachable"}
        told = {kind: " ".join(each["message"] for each in findings if each["kind"] == kind) for kind in _FAULTS}
        for each in findings:
            if each["event"] and decided(self.pair.library, each["event"], version)["status"] in ("decided", "invalid"):
                self.failures["check's fault not confirmed"] = each
        for event in (event for events in self._events.values() for event, complete in events if complete):
            answer = self._decided(event, version, trace=bool(dead))
            for kind, pattern in _FAULTS.items():
                labels = pattern.findall(answer.get("reason", "").replace("\u00a0", " "))
                if kind not in doubted and any(f"“{label}”" not in told[kind] for label in labels):
                    self.failures[f"check missed a {kind}"] = {"event": event, version: answer}
            if applied := dead & {step["clause"] for step in answer.get("trace", ()) if step["applies"]}:
                self.failures["rule said never to apply does"] = {"event": event, version: sorted(applied)}


def _leave_other_matters(answers):
    """The same authority may be left to decide something else."""
    old, new = ({each["what"] for each in answer.get("left_to", ())} for answer in answers)
    return old != new


def tried(pair):
    """The trial of a pair, and what `impact` made of it."""
    trial, verdict = Trial(pair), "crashed"
    try:
        impact = pair.library.impact("random", *_VERSIONS)
        trial.of_impact(impact.to_dict(), impact.proved_unchanged)
        for lang in ("en", "fr"):
            impact.to_text(lang)
        verdict = "differs" if impact.changed else "proved unchanged" if impact.proved_unchanged else "undecided"
        # A third of the pairs are enough for `check`, which costs as much again.
        if pair.seed % 3 == 0:
            report = pair.library.check_report().to_dict()
            trial.checked = True
            for version in _VERSIONS:
                trial.of_check(report, version)
    except Exception:
        trial.failures["crash"] = traceback.format_exc()
    return trial, verdict


def run(seeds, folder, saved):
    """The tally, and for each kind of failure the seeds that show it."""
    tally, failed = Counter(), defaultdict(list)
    for seed in seeds:
        pair = random_pair(seed, folder)
        trial, verdict = tried(pair)
        tally[f"{'rewrites' if pair.is_rewrite else 'mutants'}: {verdict}"] += 1
        tally["versions held to check"] += 2 * trial.checked
        tally["events decided"] += trial.evaluations
        for kind in trial.failures:
            failed[kind].append(f"{seed} ({pair.change.__name__})")
        if trial.failures:
            shutil.copytree(folder, saved / str(seed), dirs_exist_ok=True)
            text = json.dumps({"change": pair.change.__name__, **trial.failures}, indent=1, ensure_ascii=False)
            (saved / str(seed) / "failures.json").write_text(text, "utf-8")
    return tally, dict(failed)


def main(count, first="0"):
    saved, started = Path("build/random-pairs"), time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = str(Path(folder, "cache"))
        tally, failed = run(range(int(first), int(first) + int(count)), Path(folder, "rulebooks"), saved)
    print(f"{count} pairs, {(time.process_time() - started) / int(count):.2f} s of processor time each")
    for name, number in sorted(tally.items()):
        print(f"{number:8,}  {name}")
    for kind in (*WRONG, *WEAK, *_SEEN):
        print(f"{len(failed.get(kind, ())):8,}  {kind}  {', '.join(failed.get(kind, ())[:10])}".rstrip())
    if failed:
        print(f"The pairs are in {saved}/SEED.")
    return int(any(kind in failed for kind in WRONG))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
