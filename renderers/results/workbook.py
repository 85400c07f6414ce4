"""Results as a workbook, with real numbers and dates. Text is always written as text, never as a formula."""

import tempfile
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, BinaryIO

from inforce.engine.model.notation import to_json
from inforce.engine.model.types import NUMBER, Type
from inforce.engine.model.values import Value
from inforce.engine.replay.plans import Decided
from inforce.engine.replay.results import filled_results
from inforce.engine.replay.rows import Row
from inforce.engine.replay.tally import Tally

from .messages import say
from .sheet import Sheet, as_written

ROWS_PER_SHEET = 1_048_575
_FIRST_DATE = date(1900, 3, 1)
_FORMATS = {
    "money": "0.00########",
    "date": "yyyy-mm-dd",
    "month": "yyyy-mm",
    "time": "[hh]:mm:ss",
    "percent": "0.00##%",
}
_WIDE = {"clauses": 48, "alternatives": 48, "notes": 40, "reason": 48, "differences": 48}

Cell = str | bool | tuple[float | date, str]
"""A figure or a date goes with its kind."""


class WorkbookWriter:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet

    def text(self, text: str) -> Cell:
        return text.encode("utf-8", "replace").decode()

    def value(self, value: Value, type: Type) -> Cell:
        """A workbook holds floats. The decision is made by now; CSV and JSON keep the exact figures."""
        if type.kind == "yes/no":
            return bool(value)
        if type.kind in ("date", "month") and value >= _FIRST_DATE:
            return value, type.kind
        if type.kind == "time":
            return float(value) / 86_400, type.kind
        if (type.kind == "money" or type.is_plain_number) and -(10**300) < value < 10**300:
            return float(value), type.kind
        return self.inline(value, type)

    def figure(self, digits: str, type: Type) -> Cell:
        return (float(digits), type.kind) if len(digits) < 100 else digits

    def inline(self, value: Value, type: Type) -> str:
        bare = Type("money", type.currencies[:1]) if type.kind == "money" else type
        text = as_written(to_json(value, bare))
        text = text.rpartition(" ")[0] if type.kind == "money" else text
        return (
            text.replace(".", ",")
            if self._sheet.lang == "fr" and (type.kind == "money" or NUMBER.accepts(type))
            else text
        )

    def encode(self, rows: Sequence[Row], decided: Sequence[Decided]) -> list[list[Cell]]:
        results = filled_results(rows, decided)
        return [self._sheet.row(result, self) for result in results]

    def write(self, file: BinaryIO, batches: Iterable[list[list[Cell]]], tally: Tally) -> None:
        import xlsxwriter

        with tempfile.TemporaryDirectory() as scratch:
            book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
            formats = {kind: book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
            page, at = self._page(book), 0
            for row in (row for batch in batches for row in batch):
                if at == ROWS_PER_SHEET:
                    page, at = self._page(book), 0
                at += 1
                for column, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        write = page.write_datetime if isinstance(cell[0], date) else page.write_number
                        write(at, column, cell[0], formats.get(cell[1]))
                    elif isinstance(cell, bool):
                        page.write_boolean(at, column, cell)
                    elif cell:
                        page.write_string(at, column, _not_markup(cell))
            page.autofilter(0, 0, at, len(self._sheet.header) - 1)
            book.close()

    def _page(self, book: Any) -> Any:
        number = len(book.worksheets()) + 1
        page = book.add_worksheet(say("sheet_name")[self._sheet.lang] + (f" {number}" if number > 1 else ""))
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8ECF2"})
        for column, name in enumerate(self._sheet.header):
            page.set_column(column, column, _WIDE.get(name.removeprefix("against_"), max(14, min(30, len(name) + 4))))
            page.write_string(0, column, _not_markup(str(self.text(name))), heading)
        page.freeze_panes(1, 0)
        return page


def _not_markup(text: str) -> str:
    """XlsxWriter takes a text between <r> and </r> for its own XML, and would not escape it."""
    return f" {text}" if text.startswith("<r>") else text
