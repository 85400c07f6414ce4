"""OpenDocument spreadsheets, as LibreOffice saves them."""

import re
import zipfile
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import Any

from lxml import etree

from inforce.readers.events.currencies import PERCENT, currency_named, local_dollar
from inforce.readers.events.dates import EXCEL_DAY_ZERO
from inforce.readers.events.messages import say
from inforce.readers.events.tables import Line, is_error_value

from .sheets import MOST_CELLS, UNCALCULATED, MergedRange, SheetContent, WorkbookSheet, with_currency

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_CLOCK = re.compile(r"PT([0-9]+)H([0-9]+)M([0-9]+)(\.[0-9]+)?S")
_MOST_COLUMNS = 16_384


class OdsWorkbook:
    def __init__(self, path: Path) -> None:
        self._path, self._day_zero, self._cells = path, EXCEL_DAY_ZERO, 0
        self._hidden_styles: set[str] = set()
        self._currencies: dict[str, str] = {}
        """By the name of a number's style, or of a cell's."""
        self.sheets: list[WorkbookSheet] = []
        self._start_sheet()
        with zipfile.ZipFile(path) as archive:
            for part in (name for name in ("styles.xml", "content.xml") if name in archive.namelist()):
                tags = [f"{_TABLE}{name}" for name in ("table", "table-row", "table-column", "null-date")]
                tags += [f"{_STYLE}style", f"{_NUMBER}currency-style", f"{_NUMBER}number-style"]
                with archive.open(part) as file:
                    for _, element in etree.iterparse(file, tag=tags, resolve_entities=False):
                        self._take(element)
                        element.clear()

    def _start_sheet(self) -> None:
        self._rows: list[Line] = []
        self._merged: list[MergedRange] = []
        self._column_styles: list[str] = []
        self._line = 1

    def _take(self, element: Any) -> None:
        match element.tag.rpartition("}")[2]:
            case "table-row":
                self._add_row(element)
            case "table-column":
                repeats = min(_count(element, "columns-repeated"), _MOST_COLUMNS - len(self._column_styles))
                self._column_styles += [element.get(f"{_TABLE}default-cell-style-name", "")] * repeats
            case "table":
                content = partial(SheetContent, self._rows.__iter__, self._merged, self._day_zero, True)
                is_hidden = element.get(f"{_TABLE}style-name") in self._hidden_styles
                self.sheets.append(WorkbookSheet(element.get(f"{_TABLE}name", ""), is_hidden, content))
                self._start_sheet()
            case "null-date":
                self._day_zero = date.fromisoformat(element.get(f"{_TABLE}date-value", str(EXCEL_DAY_ZERO))[:10])
            case "style":
                name = element.get(f"{_STYLE}name", "")
                if any(each.get(f"{_TABLE}display") == "false" for each in element):
                    self._hidden_styles.add(name)
                source = element.get(f"{_STYLE}data-style-name") or element.get(f"{_STYLE}parent-style-name")
                self._currencies[name] = self._currencies.get(source, "")
            case _:
                shown = re.sub(r"[-()\s]", "", "".join(element.itertext()))
                country = "".join(each.get(f"{_NUMBER}country", "") for each in element)
                currency = local_dollar(country) if shown == "$" else currency_named(shown, strict=True)
                self._currencies[element.get(f"{_STYLE}name", "")] = currency or ""

    def _add_row(self, row: Any) -> None:
        cells: list[Any] = []
        column = 0
        for cell in row:
            repeats = _count(cell, "columns-repeated")
            if cell.tag == f"{_TABLE}table-cell" and (value := self._value(cell, column)) != "":
                if column + repeats > _MOST_COLUMNS:
                    raise say.error("too_many_columns", path=self._path, limit=_MOST_COLUMNS)
                cells += [""] * (column - len(cells)) + [value] * repeats
                down, across = _count(cell, "rows-spanned"), min(_count(cell, "columns-spanned"), _MOST_COLUMNS)
                if down * across > 1:
                    self._merged.append(MergedRange(self._line, self._line + down - 1, column, column + across - 1))
            column += repeats
        repeats = _count(row, "rows-repeated")
        self._cells += repeats * len(cells)
        if self._cells > MOST_CELLS:
            raise say.error("too_many_cells", path=self._path, limit=MOST_CELLS)
        if cells:
            self._rows += [(line, cells) for line in range(self._line, self._line + repeats)]
        self._line += repeats

    def _value(self, cell: Any, column: int) -> object:
        kind = cell.get(f"{_OFFICE}value-type")
        if cell.get(_CALC_TYPE) == "error":
            return text if is_error_value(text := _text(cell)) else "#N/A"
        match kind:
            case "float" | "percentage" | "currency":
                style = cell.get(f"{_TABLE}style-name") or "".join(self._column_styles[column : column + 1])
                currency = self._currencies.get(style, cell.get(f"{_OFFICE}currency", ""))
                return with_currency(
                    float(cell.get(f"{_OFFICE}value", "nan")), PERCENT if kind == "percentage" else currency
                )
            case "date":
                return datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", ""))
            case "boolean":
                return cell.get(f"{_OFFICE}boolean-value") == "true"
            case "time" if clock := _CLOCK.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
                return f"{clock[1]:0>2}:{clock[2]:0>2}:{clock[3]:0>2}{clock[4] or ''}"
            case None if cell.get(f"{_TABLE}formula") and not len(cell):
                return UNCALCULATED
        return cell.get(f"{_OFFICE}string-value") or _text(cell)


def _text(cell: Any) -> str:
    """Without the cell's comment, whose paragraphs lie deeper."""
    paragraphs = cell.findall(f"{_TEXT}p")
    for space in (each for paragraph in paragraphs for each in paragraph.iter(f"{_TEXT}s", f"{_TEXT}tab")):
        space.text = " " * min(int(space.get(f"{_TEXT}c", 1)), 100)
    return "\n".join("".join(each.itertext()) for each in paragraphs)


def _count(element: Any, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))
