"""A sheet of any format, and its cells as text."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from inforce.engine.model.event_values import Figures
from inforce.readers.events.currencies import PERCENT, FormattedAmount, Percentage
from inforce.readers.events.dates import EXCEL_DAY_ZERO
from inforce.readers.events.tables import MERGED, Line

DAY_ZERO_1904 = date(1904, 1, 1)
MOST_CELLS = 100_000_000
UNCALCULATED = "#UNCALCULATED!"


class MergedRange(NamedTuple):
    """Lines count from 1, and columns from 0."""

    first_line: int
    last_line: int
    first_column: int
    last_column: int


@dataclass(frozen=True, slots=True)
class SheetContent:
    own_rows: Callable[[], Iterator[Line]]
    """Those that hold something, each from the first column, with an empty text for an empty cell."""
    merged: Sequence[MergedRange] = ()
    day_zero: date = EXCEL_DAY_ZERO
    has_currency_formats: bool = False

    def rows(self) -> Iterator[Line]:
        """A cell merged downwards gives its value to each row. One merged across belongs to no single column."""
        waiting = sorted(self.merged, reverse=True)
        current: list[tuple[MergedRange, object]] = []
        for line, cells in self.own_rows():
            while waiting and waiting[-1].first_line <= line:
                new = waiting.pop()
                if new.first_line == line and new.first_column < len(cells) and cells[new.first_column] != "":
                    current.append((new, cells[new.first_column]))
            if current:
                current, cells = [each for each in current if each[0].last_line >= line], list(cells)
                for (_, _, first, last), value in current:
                    cells += [""] * (first - len(cells))
                    cells[first : last + 1] = [value, *[MERGED] * (last - first)]
            yield line, cells


@dataclass(frozen=True, slots=True)
class WorkbookSheet:
    name: str
    is_hidden: bool
    read: Callable[[], SheetContent]


def with_currency(cell: object, currency: str) -> object:
    if not currency or type(cell) not in (int, float):
        return cell
    return Percentage(cell_text(cell)) if currency == PERCENT else FormattedAmount.of(cell_text(cell), currency)


def shows_currencies(shown: Iterable[str]) -> bool:
    return any(each and each != PERCENT for each in shown)


def cell_text(cell: Any) -> str:
    """A number is taken to the 15 digits that a spreadsheet shows, so that 0.1 + 0.2 is 0.3."""
    if type(cell) is float:
        return Figures(f"{cell:.15g}")
    match cell:
        case str():
            return cell if cell.isascii() else unicodedata.normalize("NFC", cell)
        case bool():
            return str(cell).lower()
        case datetime():
            return cell.isoformat(" ") if cell.time() != time() else cell.date().isoformat()
        case date() | time():
            return cell.isoformat()
        case timedelta():
            return str(cell)
    return Figures(cell)
