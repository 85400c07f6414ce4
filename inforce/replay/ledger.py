"""Enter decisions in a ledger."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import asdict, replace
from datetime import UTC, datetime
from functools import cache, lru_cache
from importlib import metadata
from pathlib import Path
from typing import Any

from inforce.engine.evaluation.event import Settings
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.notation import to_json
from inforce.engine.replay.closed_days import ConsultedHolidays
from inforce.engine.replay.ledger import Ledger
from inforce.engine.replay.ledger_records import LISTS, LedgerBatch, LedgerEntry, compact, digest_of, source_of
from inforce.engine.replay.plans import Decided, Plan
from inforce.engine.replay.rows import AllBut, CellCache, Cells, Record, Row, RowLayout
from inforce.engine.store.rulebook import Rulebook
from inforce.readers.events.headings import ReadOptions
from inforce.readers.events.lists.files import file_and_sheet
from inforce.readers.events.preparation import SHEET
from inforce.renderers.results.ledger_forms import DecisionForms

from .resuming import file_digest, run_to_resume

LONGEST_LIST_INLINE = 200


class LedgerEntries:
    """Words the decisions of a batch, in the process that decided them."""

    def __init__(self, rulebooks: Iterable[Rulebook]) -> None:
        self._forms, self._holidays = DecisionForms(with_notes=True), ConsultedHolidays(rulebooks)
        self._keys: CellCache[tuple[str, ...], str] = CellCache(compact)
        self._layouts: CellCache[RowLayout, RowLayout] = CellCache(_remembering)

    def of_rows(self, rows: Sequence[Row], decided: Sequence[Decided], records: Sequence[Record | None]) -> LedgerBatch:
        """`records` has each event as it was decided, where that is not as its row gives it."""
        entries = []
        for index, ((line, layout, cells), each) in enumerate(zip(rows, decided, strict=True)):
            if each[0].verdict and (event := records[index] if records else self._layouts[layout].record(cells)):
                entries.append(self._entry(line, "" if layout.place is None else _sheet(layout, cells), event, each))
        return LedgerBatch(entries, self._holidays.so_far())

    def of_event(self, event: Mapping[str, object], verdict: Verdict) -> LedgerBatch:
        return LedgerBatch([self._entry(0, "", event, (Plan(verdict), ()))], self._holidays.so_far())

    def _entry(self, line: int, sheet: str, event: Mapping[str, object], decided: Decided) -> LedgerEntry:
        form, values = self._forms.of(*decided)
        decision, _, notes = values.partition("\n")
        written, lists = compact([*event.values()]), tuple[str, ...]()
        if len(written) > LONGEST_LIST_INLINE and written.count("[") > 1:
            written, lists = _without_long_lists(event)
        return LedgerEntry(line, sheet, written, decision, notes, self._keys[tuple(event)], form, lists)


def _remembering(layout: RowLayout) -> RowLayout:
    """The same layout, which tidies only once the dates and choices that come again and again."""

    def remembered(tidy: Callable[[Any], Any]) -> Callable[[Any], Any]:
        texts = lru_cache(maxsize=4_096)(tidy)
        return lambda cell: texts(cell) if type(cell) is str else tidy(cell)

    return replace(layout, columns=tuple(replace(each, tidy=remembered(each.tidy)) for each in layout.columns))


def _sheet(layout: RowLayout, cells: Cells) -> str:
    return next((str(cell) for column, cell in zip(layout.columns, cells, strict=True) if column.purpose == SHEET), "")


def _without_long_lists(event: Mapping[str, object]) -> tuple[str, tuple[str, ...]]:
    cells, lists = list[object](), list[str]()
    for key, cell in event.items():
        whole, place = (cell.whole, {"without": cell.place}) if isinstance(cell, AllBut) else (cell, {})
        if isinstance(whole, list | tuple) and key != "id" and len(items := compact(whole)) > LONGEST_LIST_INLINE:
            lists.append(sys.intern(items))
            cells.append({LISTS: digest_of(items), **place})
        else:
            cells.append(cell)
    return compact(cells), tuple(lists)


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
