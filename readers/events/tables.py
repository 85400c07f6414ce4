"""What every format is read into: runs of rows, each run under one header."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Protocol

from inforce.base.diagnostics import InforceError
from inforce.base.text import Text
from inforce.engine.replay.account import LINES_LISTED, ReadingNote

from .dates import EXCEL_DAY_ZERO

MOST_COLUMNS = 1_000
ROWS_PER_BATCH = 2_000
EVERY_SHEET = "*"
MERGED = "#MERGED!"
"""Stands in a cell that is merged with the one to its left."""

Line = tuple[int, list[Any]]
"""A row, with the line on which it begins."""
Recognises = Callable[[str], bool]
"""Whether a heading is known to name a column of events."""

_ERROR_VALUE = re.compile(r"#[A-Z][A-Z0-9/_ÉÈ]+[!?]|#N/A|#{3,}|Err ?:[0-9]{3}")


@dataclass(frozen=True, slots=True)
class InputTable:
    header: tuple[str, ...]
    line: int = field(default=0, compare=False)
    """That of the header. A record of JSON has none."""
    sheet: str = ""
    day_zero: date = EXCEL_DAY_ZERO
    """The day from which a serial number counts."""
    has_currency_formats: bool = False
    separator: str = ""
    """That of its cells, in delimited text."""

    @property
    def export(self) -> tuple[str, ...]:
        """The same for the pages or sheets of one export, and for all the records of JSON."""
        return (self.separator, *self.header) if self.line else ()


@dataclass(slots=True)
class RowRun:
    """Rows that follow one another, none of them blank, each as wide as the header."""

    table: InputTable
    lines: Sequence[int]
    rows: list[Any]
    error: InforceError | None = None
    """Why none of them can be decided."""
    notes: Sequence[ReadingNote] = ()
    may_hold_remarks: bool = True
    """False where no row can be a total or a line of text, which spares looking at each."""


class TableSource(Protocol):
    tables: list[InputTable]
    """Those known before the rows are read, once each."""
    notes: list[ReadingNote]
    titles: list[str]
    """The text above the first header, or around the events in JSON."""

    def batches(self) -> Iterator[Callable[[], list[RowRun]]]: ...

    def may_hold_commas(self) -> bool:
        """Whether any cell can."""


def is_error_value(cell: object) -> bool:
    """Such as `#DIV/0!` or `#VALEUR!`, in a workbook or in what was exported from one."""
    return isinstance(cell, str) and bool(_ERROR_VALUE.fullmatch(cell.strip()))


def noted(
    kind: str,
    message: Text,
    lines: Iterable[int],
    *,
    left_out: bool = False,
    attention: bool = False,
    hint: Text | None = None,
) -> ReadingNote:
    lines = list(lines)
    return ReadingNote(kind, message, len(lines), tuple(lines[:LINES_LISTED]), left_out, attention, hint)


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
