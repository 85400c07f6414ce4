"""The tables of a workbook: which sheets are read, and what is said of the others."""

import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from functools import cached_property, partial
from itertools import chain, groupby, islice
from pathlib import Path
from typing import Any

from python_calamine import CalamineError

from inforce.base.decoding import system_cause
from inforce.base.diagnostics import InforceError, nearest, quoted
from inforce.base.text import listing
from inforce.engine.replay.account import ReadingNote
from inforce.readers.events.dates import is_date
from inforce.readers.events.headers import (
    HEADER_WITHIN,
    HeaderTest,
    data_above,
    first_header,
    headings_of,
    is_value,
    repeated_header,
)
from inforce.readers.events.messages import say
from inforce.readers.events.tables import (
    EVERY_SHEET,
    MERGED,
    ROWS_PER_BATCH,
    InputTable,
    Line,
    Recognises,
    RowRun,
    column_letters,
    noted,
)

from .sheets import WorkbookSheet, cell_text

UNPACKED_BYTES = 1_000_000_000

_NO_HEADING = frozenset((float, date, datetime))


class WorkbookSource:
    """The sheet that is named; or else the first visible one whose header is recognised, or all of those."""

    def __init__(self, path: Path, recognises: Recognises, sheet: str | None) -> None:
        with _reading(path):
            sheets = [_SheetTables(each, path, recognises) for each in _sheets(path)]
        self.sheet_names = [each.name for each in sheets]
        if sheet and sheet != EVERY_SHEET and sheet not in self.sheet_names:
            names = self.sheet_names
            hint = nearest(sheet, names) or say("sheets_are", names=listing(map(quoted, names)))
            raise say.error("no_such_sheet", hint=hint, path=path, name=quoted(sheet))
        sheets = [each for each in sheets if each.head]
        if sheet and sheet != EVERY_SHEET:
            self._chosen = [each for each in sheets if each.name == sheet]
        else:
            visible = [each for each in sheets if not each.is_hidden]
            first = next((each for each in visible if each.is_recognised), visible[0] if visible else None)
            if sheets and not first:
                raise say.error("only_hidden_sheets", path=path, names=listing(quoted(each.name) for each in sheets))
            alike = [each for each in visible if first and (each.is_recognised or first.is_header(each.header))]
            self._chosen = alike if sheet and alike else [first] if first else []
        if not self._chosen:
            raise say.error("empty_file", path=path)
        self.tables = [table for each in self._chosen for table in dict.fromkeys(each.tables.values())]
        self.titles = [" ".join(cells) for each in self._chosen for _, cells in each.above]
        self.notes = [note for each in self._chosen for note in data_above(each.above, each.header)]
        is_named = sheet not in (None, "", EVERY_SHEET)
        self.notes += [each.left_out(self._chosen[0], is_named) for each in sheets if each not in self._chosen]

    def may_hold_commas(self) -> bool:
        return True

    def every_row(self) -> Iterator[tuple[InputTable, Line]]:
        """Titles and headers too, for a small file whose reader tells them apart itself."""
        for each in self._chosen:
            table = next(iter(each.tables.values()))
            yield from ((table, (line, _texts(cells))) for line, cells in each.content.rows())

    def batches(self) -> Iterator[Callable[[], list[RowRun]]]:
        return chain.from_iterable(each.batches() for each in self._chosen)


class _SheetTables:
    def __init__(self, sheet: WorkbookSheet, path: Path, recognises: Recognises) -> None:
        self.name, self.is_hidden, self._path = sheet.name, sheet.is_hidden, path
        self.content = sheet.read()
        rows = ((line, _texts(cells)) for line, cells in self.content.rows())
        self.head = list(islice((row for row in rows if "".join(row[1]).strip()), HEADER_WITHIN))
        if self.head:
            best, at = first_header(self.head, recognises)
            self.is_recognised, self.above, (self._header_line, self.header) = (
                best.recognised,
                self.head[:at],
                self.head[at],
            )
            self.is_header = HeaderTest(self.header, recognises, self.head[min(at + 1, len(self.head) - 1)][1])

    @cached_property
    def tables(self) -> dict[int, InputTable]:
        """By the line of each header."""
        headers = {self._header_line: self.header}
        for line, cells in self.content.rows():
            if (
                line > self._header_line
                and _NO_HEADING.isdisjoint(map(type, cells))
                and self.is_header(texts := _texts(cells))
            ):
                headers[line] = texts
        content = self.content
        return {
            line: InputTable(
                headings_of(cells, self._path), line, self.name, content.day_zero, content.has_currency_formats
            )
            for line, cells in headers.items()
        }

    def left_out(self, chosen: "_SheetTables", is_named: bool) -> ReadingNote:
        """It needs attention if it may hold events, and the user has neither hidden it nor asked for another."""
        has_dates = any(sum(map(bool, cells)) > 2 and any(map(is_date, cells)) for _, cells in self.head)
        is_table = self.is_recognised or chosen.is_header(self.header) or has_dates
        has_header = self.is_recognised or not any(is_value(cell) or is_date(cell) for cell in self.header)
        after = self._header_line if is_table and has_header else 0
        rows = sum(line > after and bool("".join(map(str, cells)).strip()) for line, cells in self.content.rows())
        attention = bool(rows) and is_table and not (self.is_hidden or is_named)
        kind = "hidden_sheet" if self.is_hidden else "other_sheet"
        message = say("unread_sheet" if attention else kind, name=quoted(self.name))
        hint = say.hint("unread_sheet") if attention else None
        return ReadingNote(kind, message, rows, (), is_left_out=True, needs_attention=attention, hint=hint)

    def batches(self) -> Iterator[Callable[[], list[RowRun]]]:
        table, batch = self.tables[self._header_line], list[Line]()
        for line, cells in self.content.rows():
            if line > self._header_line and line in self.tables:
                yield partial(_runs, table, batch, [repeated_header(line)])
                table, batch = self.tables[line], []
            elif line > self._header_line:
                batch.append((line, cells))
                if len(batch) == ROWS_PER_BATCH:
                    yield partial(_runs, table, batch, [])
                    batch = []
        yield partial(_runs, table, batch, [])


def _runs(table: InputTable, batch: Sequence[Line], header_notes: Sequence[ReadingNote]) -> list[RowRun]:
    width, notes = len(table.header), list(header_notes)
    found: list[tuple[InforceError | None, int, list[str]]] = []
    for line, raw in batch:
        cells, error = [cell if type(cell) is str and cell.isascii() else cell_text(cell) for cell in raw], None
        has_content = bool("".join(cells[:width]).strip())
        if len(cells) != width:
            beyond = [at for at, cell in enumerate(cells[width:], width) if cell.strip() and cell != MERGED]
            # A figure just past the header may have been pushed there by a cell too many.
            if beyond and has_content and beyond[0] == width and is_value(cells[width]):
                error = say.error("figure_past_header", cell=f"{column_letters(width)}{line}")
            elif beyond:
                message = say("no_heading" if has_content else "outside_table", column=column_letters(beyond[0]))
                notes.append(noted("no_heading", message, [line], left_out=not has_content))
            cells = cells[:width] + [""] * (width - len(cells))
        if has_content:
            found.append((error, line, cells))
    runs = [RowRun(table, (), [], notes=notes)]
    for error, group in groupby(found, key=lambda each: each[0]):
        _, lines, rows = zip(*group, strict=True)
        runs.append(RowRun(table, lines, list(rows), error))
    return runs


def _texts(cells: Sequence[Any]) -> list[str]:
    return ["" if cell == MERGED else cell_text(cell) for cell in cells]


def _sheets(path: Path) -> list[WorkbookSheet]:
    """The format is told by the content, since exports often bear the wrong extension."""
    with path.open("rb") as file:
        is_archive = file.read(2) == b"PK"
    if not is_archive:
        from .xls import XlsWorkbook

        return XlsWorkbook(path).sheets
    with zipfile.ZipFile(path) as archive:
        if sum(each.file_size for each in archive.infolist()) > UNPACKED_BYTES:
            raise say.error("workbook_too_large", path=path, limit=UNPACKED_BYTES // 1_000_000)
        is_open_document = "content.xml" in archive.namelist()
    if is_open_document:
        from .ods import OdsWorkbook

        return OdsWorkbook(path).sheets
    from .xlsx import XlsxWorkbook

    return XlsxWorkbook(path).sheets


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise say.error("cannot_open", path=path, cause=system_cause(error)) from None
    # Both XML parsers raise a SyntaxError; a missing part is a KeyError, and an encrypted one a RuntimeError.
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, SyntaxError, KeyError, ValueError, RuntimeError):
        raise say.error("not_a_workbook", path=path) from None
