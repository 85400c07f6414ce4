"""Enter decisions in a ledger."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import asdict
from datetime import UTC, datetime
from functools import cache, lru_cache
from importlib import metadata
from pathlib import Path
from typing import Any

from inforce.engine.evaluation.event import Settings
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.notation import to_json
from inforce.engine.replay.ledger import Ledger
from inforce.engine.replay.ledger_records import LedgerBatch, compact, digest_of, source_of
from inforce.engine.store.rulebook import Rulebook
from inforce.readers.events.headings import ReadOptions
from inforce.readers.events.lists.files import file_and_sheet

from .ledger_entries import LedgerEntries
from .resuming import file_digest, run_to_resume


class LedgerRun:
    """One replay of a file into a ledger, which is made if need be."""

    def __init__(
        self,
        path: Path,
        events: Path,
        rulebooks: Sequence[Rulebook],
        settings: Settings,
        options: Mapping[str, object],
        *,
        resume: bool,
    ) -> None:
        """`options` holds all else that bears on what is decided."""
        series = settings.series.items()
        self._dated = compact(
            {name: {str(day): each.values[day] for day in sorted(each.values)} for name, each in series}
        )
        file = {"file": str(events.resolve()), "sha256": file_digest(events), "dated_values": digest_of(self._dated)}
        started = {"started_at": datetime.now(UTC).isoformat(timespec="seconds"), "id": os.urandom(8).hex()}
        self._run = compact(started | file | _described(rulebooks, settings) | {"options": options})
        self._ledger = Ledger(path, create=True)
        self.added, self.held = 0, 0
        """The records that it has added, and those that it found there."""
        try:
            if resume and (earlier := run_to_resume(self._ledger, self._run)):
                self._run, last_place = earlier
                self._ledger.resume(last_place)
            else:
                self._ledger.begin(self._run, (_source(each)[0] for each in rulebooks))
        except BaseException:
            self.close()
            raise

    def append(self, batch: LedgerBatch) -> None:
        added = self._ledger.append(self._run, self._dated, batch, self.added + self.held + 1)
        self.added, self.held = self.added + added, self.held + len(batch.entries) - added

    def close(self) -> None:
        self._ledger.close()


def named_options(options: ReadOptions, lists: Mapping[str, Sequence[Path]]) -> dict[str, object]:
    """By the names that the command gives them. A list's file stands by its digest."""
    digests = {
        name: [f"{file_digest(file)}#{sheet}".rstrip("#") for file, sheet in map(file_and_sheet, paths)]
        for name, paths in lists.items()
    }
    given = asdict(options) | {"list": digests}
    renamed = {"supplied": "set", "maps": "map", "order": "dates"}
    return {renamed.get(name, name): value for name, value in (given.pop("conventions") | given).items()}


def record(path: Path, event: Mapping[str, object], verdict: Verdict, settings: Settings) -> None:
    """Lone events that were decided alike share a run. Of dated data, each keeps only what it looked up."""
    rulebook, variables = verdict.event.rulebook, verdict.program.variables if verdict.program else {}
    dated = {
        name: {day.isoformat(): to_json(value, variables[name].type)}
        for name, (day, value) in verdict.event.looked_up.items()
        if value is not None
    }
    run, batch = compact(_described([rulebook], settings)), LedgerEntries([rulebook]).of_event(event, verdict)
    with closing(Ledger(path, create=True)) as ledger:
        ledger.begin(run, [_source(rulebook)[0]])
        ledger.append(run, compact(dated), batch, 0)


def _described(rulebooks: Iterable[Rulebook], settings: Settings) -> dict[str, Any]:
    asked = {"version": settings.version, "include_proposed": settings.include_proposed}
    releases = {"release": release(), "holidays_release": release("holidays")}
    return {**releases, "rulebooks": {each.name: _source(each)[1] for each in rulebooks}, **asked}


@cache
def release(package: str = "inforce") -> str:
    return metadata.version(package)


@lru_cache(maxsize=32)
def _source(rulebook: Rulebook) -> tuple[str, str]:
    source = source_of(rulebook)
    return source, digest_of(source)
