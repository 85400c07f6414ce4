"""Write events and their decisions as a ledger keeps them, in the process that decided them."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, repeat
from operator import itemgetter

from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.replay.closed_days import ConsultedHolidays
from inforce.engine.replay.ledger_records import LISTS, LedgerBatch, LedgerEntry, compact, digest_of
from inforce.engine.replay.plans import Decided, Plan
from inforce.engine.replay.rows import AllBut, CellCache, Cells, Record, Row, RowLayout
from inforce.engine.store.rulebook import Rulebook
from inforce.readers.events.preparation import SHEET
from inforce.renderers.results.ledger_forms import DecisionForms
from inforce.renderers.results.sheet import is_as_written
from inforce.renderers.results.stencils import is_figure

LONGEST_LIST_INLINE = 200

_OPENS_A_LIST = re.compile(r"\[\s*{")

_Event = tuple[str, str, tuple[str, ...]]
"""Its keys, its values and its long lists, as JSON."""


class LedgerEntries:
    def __init__(self, rulebooks: Sequence[Rulebook]) -> None:
        self._forms, self._holidays = DecisionForms(with_notes=True), ConsultedHolidays(rulebooks)
        self._keys: CellCache[tuple[str, ...], str] = CellCache(compact)
        self._is_figure: CellCache[str, bool] = CellCache(
            lambda key: {is_figure(fact.type) for each in rulebooks if (fact := each.declared(key))} == {True}
        )
        self._cells: CellCache[tuple[RowLayout, int], CellCache[str, str]] = CellCache(
            lambda column: CellCache(lambda cell: compact(column[0].value(column[1], cell)))
        )

    def of_rows(self, rows: Sequence[Row], decided: Sequence[Decided], records: Sequence[Record | None]) -> LedgerBatch:
        """`records` has each event as it was decided, where that is not as its row gives it."""
        kept = [at for at, (plan, _) in enumerate(decided) if plan.verdict and (not records or records[at])]
        rows = [rows[at] for at in kept]
        events = (self._of_record(records[at] or {}) for at in kept) if records else self._of_rows(rows)
        entries = [
            self._entry(line, "" if layout.place is None else _sheet(layout, cells), event, decided[at])
            for at, (line, layout, cells), event in zip(kept, rows, events, strict=True)
        ]
        return LedgerBatch(entries, self._holidays.so_far())

    def of_event(self, event: Mapping[str, object], verdict: Verdict) -> LedgerBatch:
        return LedgerBatch([self._entry(0, "", self._of_record(event), (Plan(verdict), ()))], self._holidays.so_far())

    def _entry(self, line: int, sheet: str, event: _Event, decided: Decided) -> LedgerEntry:
        form, values = self._forms.of(*decided)
        decision, _, notes = values.partition("\n")
        return LedgerEntry(line, sheet, event[1], decision, notes, event[0], form, event[2])

    def _of_rows(self, rows: Sequence[Row]) -> Iterator[_Event]:
        for layout, run in groupby(rows, key=itemgetter(1)):
            own = list(map(itemgetter(2), run))
            yield from self._by_column(layout, own) or map(self._of_record, map(layout.record, own))

    def _by_column(self, layout: RowLayout, rows: list[Cells]) -> list[_Event] | None:
        """Much the quicker way, for rows of text with no list. A blank cell is null."""
        columns: dict[str, Iterable[str]] = {
            key: repeat(compact(each), len(rows)) for key, each in layout.supplied.items()
        }
        for index, column in enumerate(layout.columns):
            if column.key:
                if not (written := self._column(layout, index, list(map(itemgetter(index), rows)))):
                    return None
                columns[column.key] = written
        if any(isinstance(each, list | tuple) for each in layout.supplied.values()):
            return None
        keys = self._keys[tuple(columns)]
        return [(keys, f"[{values}]", ()) for values in map(",".join, zip(*columns.values(), strict=True))]

    def _column(self, layout: RowLayout, index: int, cells: list[str]) -> list[str] | None:
        if set(map(type, cells)) != {str} or _OPENS_A_LIST.search(joined := "\n".join(cells)):
            return None
        column = layout.columns[index]
        if self._is_figure[column.key or ""] and joined.count("\n") < len(cells) and is_as_written(column, joined):
            return [f'"{cell}"' for cell in cells]
        if column.key == "id":  # Each is met once, so none is worth remembering.
            return [compact(layout.value(index, cell)) for cell in cells]
        return list(map(self._cells[layout, index].__getitem__, cells))

    def _of_record(self, event: Mapping[str, object]) -> _Event:
        cells, lists = list(event.values()), list[str]()
        for at, (key, cell) in enumerate(event.items()):
            if isinstance(cell, list | tuple) and key != "id":
                whole, place = (cell.whole, {"without": cell.place}) if isinstance(cell, AllBut) else (cell, {})
                if len(items := compact(whole)) > LONGEST_LIST_INLINE:
                    lists.append(sys.intern(items))
                    cells[at] = {LISTS: digest_of(items), **place}
        return self._keys[tuple(event)], compact(cells), tuple(lists)


def _sheet(layout: RowLayout, cells: Cells) -> str:
    return next((str(cell) for column, cell in zip(layout.columns, cells, strict=True) if column.purpose == SHEET), "")
