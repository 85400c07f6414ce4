"""Results as a workbook: the decisions, on as many sheets as they need, and a summary.

Programs read the first sheet, or the active one, by its English names. So a workbook always opens on that sheet, and a
French one gives the decisions again on the next, by their labels.
"""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import BinaryIO

from inforce.base.text import Text
from inforce.engine.replay.account import LINES_LISTED, ReadingNote
from inforce.engine.replay.plans import Decided
from inforce.engine.replay.rows import Row
from inforce.engine.replay.tally import Tally
from inforce.renderers.formats import spreadsheet as xlsx

from .messages import say
from .naming import TableLabels, WordedNotes
from .overview import Overview, Overviews
from .sheet import Sheet
from .workbook_cells import EncodedRows, WorkbookRows, fitted_cell
from .workbook_summary import summary_sheet

_WIDE = {
    "decision": 30,
    "clauses": 48,
    "alternatives": 48,
    "notes": 60,
    "reason": 48,
    "missing": 30,
    "unused": 30,
    "differences": 48,
}

Encoded = tuple[list[EncodedRows], Overview]


class WorkbookWriter:
    def __init__(self, sheet: Sheet, source: str) -> None:
        if len(sheet.header) > xlsx.MOST_COLUMNS:
            raise say.error("too_wide_for_workbook", count=len(sheet.header), most=xlsx.MOST_COLUMNS)
        self._sheet, self._source, self._overviews = sheet, source, Overviews(sheet)
        self._tables = {"sheet_name": WorkbookRows(replace(sheet, naming=WordedNotes), labelled=False)}
        if sheet.lang == "fr":
            self._tables["labelled_sheet_name"] = WorkbookRows(replace(sheet, naming=TableLabels), labelled=True)

    def encode(self, rows: Sequence[Row], decided: Sequence[Decided]) -> Encoded:
        return [table.encode(rows, decided) for table in self._tables.values()], self._overviews.of(decided)

    def write(self, file: BinaryIO, batches: Iterable[Encoded], tally: Tally) -> None:
        overview, shared = Overview(), dict[str, int]()
        with ExitStack() as stack:
            tables = [_Pages(say(key)[self._sheet.lang], each.sheet, stack) for key, each in self._tables.items()]
            for encoded, part in batches:
                overview.add(part)
                for pages, rows in zip(tables, encoded, strict=True):
                    indexes = {at: shared.setdefault(text, len(shared)) for at, text in rows.shared.items()}
                    pages.add(xlsx.renumbered(rows.xml, indexes))
                if cut := sorted({line for rows in encoded for line in rows.cut_lines}):
                    message = say("cells_cut", most=xlsx.LONGEST_CELL)
                    tally.note([ReadingNote("cells_cut", message, len(cut), tuple(cut[:LINES_LISTED]))])
            if (count := len(tables[0].sheets)) > 1:
                tally.note([ReadingNote("more_sheets", say("more_sheets", count=count, most=xlsx.MOST_ROWS - 1))])
            sheets = [sheet for pages in tables for sheet in pages.sheets]
            sheets.append(summary_sheet(self._sheet, self._source, tally, overview, list(self._about())))
            xlsx.write_workbook(file, sheets, shared)

    def _about(self) -> Iterator[Text]:
        if len(self._tables) > 1:
            yield say("two_tables", named=say("sheet_name"), labelled=say("labelled_sheet_name"))
        yield say("workbook_digits")


class _Pages:
    """The sheets of one table. Their rows wait in temporary files, so that memory does not grow."""

    def __init__(self, name: str, sheet: Sheet, stack: ExitStack) -> None:
        self._name, self._stack = name, stack
        self._widths = [
            _WIDE.get(name.removeprefix("against_"), max(16 if heading == name else 22, min(60, len(heading) + 5)))
            for name, heading in zip(sheet.names, sheet.header, strict=True)
        ]
        headings = "".join(fitted_cell(heading, sheet, "heading") for heading in sheet.header)
        self._header = f"{xlsx.ROW_START}{headings}{xlsx.ROW_END}".encode("utf-8", "replace")
        self.sheets: list[xlsx.Worksheet] = []
        self._begin()

    def add(self, rows: bytes) -> None:
        last, end = self.sheets[-1], xlsx.ROW_END.encode()
        count, room = rows.count(end), xlsx.MOST_ROWS - last.row_count
        rest = rows.split(end, room)[-1] if count > room else b""
        last.rows.write(rows[: len(rows) - len(rest)])
        last.row_count += min(count, room)
        if rest:
            self._begin()
            self.add(rest)

    def _begin(self) -> None:
        name = f"{self._name} {len(self.sheets) + 1}" if self.sheets else self._name
        rows = self._stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        rows.write(self._header)
        self.sheets.append(xlsx.Worksheet(name, self._widths, rows, 1))
