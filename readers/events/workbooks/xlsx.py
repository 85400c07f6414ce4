"""Excel's XLSX. The library gives the values; what it passes over is taken from the sheet's own XML."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property, partial
from html import unescape
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import fromstring

from python_calamine import CalamineWorkbook

from inforce.readers.events.currencies import currency_of_format
from inforce.readers.events.dates import EXCEL_DAY_ZERO
from inforce.readers.events.messages import say
from inforce.readers.events.tables import Line, column_letters

from .sheets import (
    DAY_ZERO_1904,
    MOST_CELLS,
    UNCALCULATED,
    MergedRange,
    SheetContent,
    WorkbookSheet,
    shows_currencies,
    with_currency,
)

_EMPTY_CELLS_ALLOWED = 500_000
_CELL = rb"<(?:\w+:)?c (?=[^>]*\br=\"([A-Z]+)([0-9]+)\")"
_ERROR = re.compile(
    _CELL + rb'[^>]*\bt="e"[^>]*(?:/>|>(?:<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?)?(?:<(?:\w+:)?v>([^<]*))?)'
)
_UNCALCULATED = re.compile(
    _CELL + rb'(?![^>]*t="str")[^>]*><(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?(?:<v ?/>|<v></v>)?</(?:\w+:)?c>'
)
_PLACEHOLDER = re.compile(_CELL + rb"[^>]*><(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?(?:<v ?/>|<v>0?</v>)?</(?:\w+:)?c>")
_PERCENT_FORMATS: dict[str | None, str] = {"9": "0%", "10": "0.00%"}
"""Those that are built in, by their number."""
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+)([0-9]+):([A-Z]+)([0-9]+)"')
_REFERENCE = re.compile(rb' r="([A-Z]*)([0-9]+)"')
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})[0-9]')


class XlsxWorkbook:
    def __init__(self, path: Path) -> None:
        self._path = path
        book = fromstring(self._part("xl/workbook.xml"))
        links = {
            each.get("Id"): each.get("Target", "") for each in fromstring(self._part("xl/_rels/workbook.xml.rels"))
        }
        is_1904 = any(each.get("date1904") in ("1", "true") for each in book.iterfind("{*}workbookPr"))
        self._day_zero = DAY_ZERO_1904 if is_1904 else EXCEL_DAY_ZERO
        # A program that cannot calculate writes 0 for each result, and asks for them all to be calculated on opening.
        awaits_calculation = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
        self._uncalculated = _PLACEHOLDER if awaits_calculation else _UNCALCULATED
        self._styles = [_part_name(target) for target in links.values() if target.endswith("styles.xml")]
        self.sheets = []
        for each in book.iterfind(".//{*}sheet"):
            name, link = each.get("name", ""), next((v for k, v in each.items() if k.endswith("}id")), None)
            if links.get(link) and "chartsheets/" not in links[link]:
                read = partial(self._content, name, _part_name(links[link]))
                self.sheets.append(WorkbookSheet(name, each.get("state", "visible") != "visible", read))

    def _part(self, name: str) -> bytes:
        with zipfile.ZipFile(self._path) as archive:
            return archive.read(name)

    def _chunks(self, part: str) -> Iterator[bytes]:
        """Each ends with a row."""
        with zipfile.ZipFile(self._path) as archive, archive.open(part) as file:
            rest = b""
            while chunk := file.read(1 << 20):
                text, end, rest = (rest + chunk).rpartition(b"row>")
                yield text + end
            yield rest

    @cached_property
    def _book(self) -> CalamineWorkbook:
        with self._path.open("rb") as file:
            return CalamineWorkbook.from_filelike(file)

    @cached_property
    def _currencies(self) -> dict[bytes, str]:
        """By the number of each style that shows one."""
        found = {}
        for styles in (fromstring(self._part(name)) for name in self._styles):
            codes = _PERCENT_FORMATS | {
                each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")
            }
            for number, style in enumerate(styles.iterfind("{*}cellXfs/*")):
                if currency := currency_of_format(codes.get(style.get("numFmtId"), "")):
                    found[b"%d" % number] = currency
        return found

    def _content(self, name: str, part: str) -> SheetContent:
        """The library reads an error, and a formula never calculated, as empty; and an empty cell takes a default."""
        faults: dict[int, dict[int, str]] = {}
        currencies: dict[int, dict[int, str]] = {}
        merged, cells, height, width = list[MergedRange](), 0, 0, 26
        styled = re.compile(_CELL + rb'[^>]*\bs="(%b)"' % b"|".join(self._currencies))
        for text in self._chunks(part):
            if errors := text.count(b't="e"'):
                found = _ERROR.findall(text)
                if len(found) < errors and re.search(rb'<(?:\w+:)?c (?![^>]*\br=")[^>]*t="e"', text):
                    raise say.error("error_cell_somewhere", path=self._path)
                for letters, line, value in found:
                    shown = unescape(value.decode())
                    faults.setdefault(int(line), {})[_column(letters)] = shown if shown.endswith(("!", "?")) else "#N/A"
            for letters, line in self._uncalculated.findall(text) if b"<f" in text or b":f" in text else ():
                faults.setdefault(int(line), {})[_column(letters)] = UNCALCULATED
            for letters, line, style in styled.findall(text) if self._currencies else ():
                currencies.setdefault(int(line), {})[_column(letters)] = self._currencies[style]
            merged += [MergedRange(int(b), int(d), _column(a), _column(c)) for a, b, c, d in _MERGED.findall(text)]
            cells += text.count(b"c>")
            last = _REFERENCE.match(text, max(0, text.rfind(b' r="')))
            height = max(height, int(last[2]) if last else 0)
            width = max([width, *(_column(each) + 1 for each in set(_FAR_COLUMN.findall(text)))])
        is_sparse = height * width > _EMPTY_CELLS_ALLOWED + 30 * cells
        values = self._closed_up(name, part) if is_sparse else partial(_values, self._book.get_sheet_by_name(name))

        def rows() -> Iterator[Line]:
            for line, row in _with_faults(values(), faults) if faults else values():
                for column, currency in currencies[line].items() if line in currencies else ():
                    row[column : column + 1] = [with_currency(cell, currency) for cell in row[column : column + 1]]
                yield line, row

        return SheetContent(
            rows, merged, self._day_zero, shows_currencies(each for row in currencies.values() for each in row.values())
        )

    def _closed_up(self, name: str, part: str) -> partial[Iterator[Line]]:
        """The library makes room for every cell up to the last, however far astray, so it gets a copy with no gaps."""
        text = self._part(part)
        references = _REFERENCE.findall(text)
        lines = sorted({int(line) for _, line in references})
        columns = sorted(_column(letters) for letters in {letters for letters, _ in references if letters})
        if len(lines) * len(columns) > MOST_CELLS:
            raise say.error("too_many_cells", path=self._path, limit=MOST_CELLS)
        new_line = {line: number for number, line in enumerate(lines, 1)}
        new_column = {column_letters(old).encode(): column_letters(new).encode() for new, old in enumerate(columns)}
        text = _REFERENCE.sub(lambda at: b' r="%b%d"' % (new_column.get(at[1], b""), new_line[int(at[2])]), text)
        copy = io.BytesIO()
        with zipfile.ZipFile(self._path) as archive, zipfile.ZipFile(copy, "w") as closed_up:
            for each in archive.namelist():
                closed_up.writestr(each, text if each == part else archive.read(each))
        copy.seek(0)
        return partial(_spread_out, CalamineWorkbook.from_filelike(copy).get_sheet_by_name(name), lines, columns)


def _values(sheet: Any) -> Iterator[Line]:
    if sheet.start is not None:
        margin = [""] * sheet.start[1]
        for line, cells in enumerate(sheet.iter_rows(), 1):
            if any(cells) or cells.count("") < len(cells):
                yield line, margin + cells if margin else cells


def _spread_out(sheet: Any, lines: list[int], columns: list[int]) -> Iterator[Line]:
    for line, cells in _values(sheet):
        row: list[Any] = []
        for column, cell in zip(columns, cells, strict=False):
            if cell != "":
                row += [*[""] * (column - len(row)), cell]
        yield lines[line - 1], row


def _with_faults(rows: Iterator[Line], faults: dict[int, dict[int, str]]) -> Iterator[Line]:
    """A row may hold nothing but errors."""

    def marked(line: int, cells: list[Any]) -> Line:
        for column, fault in faults.get(line, {}).items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = fault
        return line, cells

    waiting = sorted(faults, reverse=True)
    for line, cells in rows:
        while waiting and waiting[-1] <= line:
            if (earlier := waiting.pop()) < line:
                yield marked(earlier, [])
        yield marked(line, cells)
    yield from (marked(line, []) for line in reversed(waiting))


def _part_name(target: str) -> str:
    return target.lstrip("/") if target.startswith("/") else f"xl/{target}"


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
