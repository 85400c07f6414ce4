"""Change one operator or figure in a bundled version, and see what `impact` makes of it.

python tests/engine/impact/mutants.py RULEBOOK VERSION COUNT [SEED]
"""

import random
import re
import sys
from collections import Counter
from decimal import Decimal

from inforce import InforceError
from inforce.engine.evaluation.examples import event_of, examples_of
from inforce.engine.impact.comparison import compare
from inforce.engine.impact.version_pair import PinnedVersion, VersionPair
from inforce.engine.store.store import Store

SWAPS = {
    " < ": " <= ",
    " <= ": " < ",
    " > ": " >= ",
    " >= ": " > ",
    " + ": " - ",
    " - ": " + ",
    " * ": " / ",
    " and ": " or ",
    " or ": " and ",
    "at least": "more than",
    "more than": "at least",
    "at most": "less than",
    "less than": "at most",
    "rounded down": "rounded up",
    "rounded up": "rounded down",
    "greater of": "lesser of",
    "lesser of": "greater of",
    " before ": " after ",
}
SITE = re.compile("|".join(map(re.escape, SWAPS)) + r"|(?<![\w.:-])\d+(?:\.\d+)?(?![\w.:-])")
CROSSINGS = 300


def sites(version):
    spans = []
    for clause in version.clauses.values():
        spans += [part.span for rule in clause.rules for part in (rule.value, *rule.conditions)]
        spans += [part.span for gate in clause.gates for part in gate.conditions]
    found = {
        (span.source.path, span.start + match.start(), match[0]): span.source.text
        for span in spans
        for match in SITE.finditer(span.text)
    }
    return [(*key, text) for key, text in sorted(found.items())]


def mutants(rulebook, name, seed):
    """Each as its description and its two sides. Those that no longer check are passed over."""
    store = Store.bundled()
    old = PinnedVersion(*store.version(rulebook, name))
    places = sites(old.version)
    random.Random(seed).shuffle(places)
    for path, start, written, text in places:
        step = Decimal(1).scaleb(-len(written.partition(".")[2]))
        changed = SWAPS.get(written) or str(Decimal(written) + step)
        edited = store.edited(rulebook, {path: text[:start] + changed + text[start + len(written) :]})
        try:
            new = PinnedVersion(*edited.version(rulebook, name))
            new.book.program(new.version)
        except InforceError:
            continue
        line = text[text.rfind("\n", 0, start) + 1 : text.find("\n", start)].strip()
        yield f"{written.strip()} → {changed.strip()} in “{line}”", old, new


def counterexample(old, new):
    """An example, or a cross of two, that the interpreter alone decides differently."""
    chance, pair = random.Random(0), VersionPair(old, new)
    events = [event_of(each, old.version) for each in examples_of(old.version)]
    for _ in range(CROSSINGS):
        first, second = chance.choice(events), chance.choice(events)
        events.append(first | {key: value for key, value in second.items() if chance.random() < 0.3})
    complete = (e for e in events if all(getattr(a, "status", "") != "needs_facts" for a in pair.answers(e)))
    return next(filter(pair.differs, complete), None)


def verdict(old, new):
    findings = compare(old, new)
    if findings.differences:
        assert all(VersionPair(old, new).differs(each.event) for each in findings.differences)
        return "found"
    if findings.undecided:
        return "undecided"
    return "MISSED" if counterexample(old, new) else "proved the same"


if __name__ == "__main__":
    rulebook, name, count, seed = [*sys.argv[1:], "0"][:4]
    tally = Counter()
    for _, (description, old, new) in zip(range(int(count)), mutants(rulebook, name, int(seed)), strict=False):
        tally[result := verdict(old, new)] += 1
        print(f"{result}: {description}", flush=True)
    print(dict(tally))
