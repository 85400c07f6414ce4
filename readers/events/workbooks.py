"""A table in a workbook."""

import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from inforce.base.decoding import system_cause
from inforce.base.diagnostics import nearest, quoted
from inforce.base.text import listing
from inforce.engine.model.event_values import Figures

from .grids import HEADER_WITHIN, ROWS_PER_BATCH, Lines, Recognises, candidate, check_width
from .messages import say

UNPACKED_BYTES = 1_000_000_000

_ERROR_CELL = re.compile(rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*\br="([A-Z]+)([0-9]+)"')
_UNCALCULATED = re.compile(
    rb'<(?:\w+:)?c [^>]*\br="([A-Z]+)([0-9]+)"(?![^>]*t="str")[^>]*>'
    rb"<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?(?:<v ?/>|<v></v>)?</(?:\w+:)?c>"
)


class WorkbookGrid:
    """The sheet that is named, or else the first whose header is recognised."""

    def __init__(self, path: Path, recognises: Recognises, sheet: str | None) -> None:
        from python_calamine import CalamineError, CalamineWorkbook

        self._path = path
        try:
            if zipfile.is_zipfile(path):
                with zipfile.ZipFile(path) as archive:
                    if sum(each.file_size for each in archive.infolist()) > UNPACKED_BYTES:
                        raise say.error("workbook_too_large", path=path, limit=UNPACKED_BYTES // 1_000_000)
            with path.open("rb") as file:
                book = CalamineWorkbook.from_filelike(file)
            if sheet and sheet not in book.sheet_names:
                hint = nearest(sheet, book.sheet_names) or say(
                    "sheets_are", names=listing(map(quoted, book.sheet_names))
                )
                raise say.error("no_such_sheet", hint=hint, path=path, name=quoted(sheet))
            found = []
            for name in [sheet] if sheet else book.sheet_names:
                self._sheet, self._unreadable = book.get_sheet_by_name(name), dict[int, list[int]]()
                heads = [(candidate(row, line, recognises), row) for line, row in islice(self._rows(), HEADER_WITHIN)]
                found += [(*max(heads), name, self._sheet)] if heads else []
                if found and found[-1][0].recognised:
                    break
        except (CalamineError, zipfile.BadZipFile):
            raise say.error("not_a_workbook", path=path) from None
        except OSError as error:
            raise say.error("cannot_open", path=path, cause=system_cause(error)) from None
        if not found:
            raise say.error("empty_file", path=path)
        best, header, name, self._sheet = found[-1] if found[-1][0].recognised else found[0]
        self.header, self.header_line = [str(cell) for cell in header], -best.earliness
        self._unreadable = _unreadable_cells(path, name)
        check_width(self.header, path)

    def may_hold(self, character: str) -> bool:
        return True

    def batches(self) -> Iterator[Callable[[], Lines]]:
        rows = (each for each in self._rows() if each[0] > self.header_line)
        while batch := list(islice(rows, ROWS_PER_BATCH)):
            yield partial(_as_lines, batch)

    def _rows(self) -> Iterator[tuple[int, list[Any]]]:
        if self._sheet.start is None:
            return
        first_column = self._sheet.start[1]
        for line, cells in enumerate(self._sheet.iter_rows(), 1):
            row = [_as_text(cell) for cell in cells]
            for column in self._unreadable.get(line, ()):
                row[column - first_column : column - first_column + 1] = ["#N/A"]
            if "".join(row).strip():
                yield line, row


def _as_lines(batch: list[tuple[int, list[Any]]]) -> Lines:
    return [line for line, _ in batch], [row for _, row in batch]


def _as_text(cell: object) -> str:
    """A number is taken to the 15 digits that a spreadsheet shows, so that 0.1 + 0.2 is 0.3."""
    match cell:
        case str():
            return unicodedata.normalize("NFC", cell)
        case bool():
            return str(cell).lower()
        case float():
            return Figures(f"{cell:.15g}")
        case datetime():
            return cell.isoformat(" ") if cell.time() != time() else cell.date().isoformat()
        case date() | time():
            return cell.isoformat()
        case timedelta():
            return str(cell)
    return Figures(cell)


def _unreadable_cells(path: Path, sheet: str) -> dict[int, list[int]]:
    """The cells, by row, that hold an error or a formula never calculated. The library reads both as empty,
    and an empty cell would take a default."""
    found: dict[int, list[int]] = {}
    part = _sheet_part(path, sheet)
    if part:
        with zipfile.ZipFile(path) as archive, archive.open(part) as file:
            rest = b""
            while chunk := file.read(1 << 20):
                text, _, rest = (rest + chunk).rpartition(b"row>")
                for letters, row in _ERROR_CELL.findall(text) + _UNCALCULATED.findall(text):
                    column = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
                    found.setdefault(int(row), []).append(column)
    return found


def _sheet_part(path: Path, sheet: str) -> str | None:
    from xml.etree.ElementTree import ParseError, fromstring

    try:
        with zipfile.ZipFile(path) as archive:
            sheets = fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            link = next(
                value
                for each in sheets
                if each.get("name") == sheet
                for key, value in each.items()
                if key.endswith("}id")
            )
            target = next(
                each.get("Target", "")
                for each in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
                if each.get("Id") == link
            )
            part = target.lstrip("/") if target.startswith("/") else f"xl/{target}"
            return part if part in archive.namelist() else None
    except (KeyError, StopIteration, ParseError, zipfile.BadZipFile):
        return None
