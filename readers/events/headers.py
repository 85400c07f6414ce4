"""Tell a header from a title and from a row of data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from inforce.engine.model.program import EVENT_DATE
from inforce.engine.replay.account import ReadingNote

from .messages import say
from .names import comparable
from .tables import MOST_COLUMNS, Line, Recognises, noted

HEADER_WITHIN = 50

_VALUE = re.compile(r"[^A-Za-zÀ-ÿ0-9]*[0-9][^A-Za-zÀ-ÿ]*")


def is_value(cell: str) -> bool:
    """It has figures, and no letter."""
    return bool(_VALUE.fullmatch(cell))


@dataclass(frozen=True, slots=True, order=True)
class HeaderScore:
    """The header is the row that best names columns: a title, a line of details or a row of data names fewer."""

    recognised: bool
    names: int
    earliness: int
    width: int


def score(cells: Sequence[str], line: int, recognises: Recognises) -> HeaderScore:
    filled = {cell for cell in cells if cell.strip()}
    names = {cell for cell in filled if not is_value(cell)}
    return HeaderScore(
        any(map(recognises, names)) and (len(names) > 2 or names == filled), len(names), -line, len(cells)
    )


class HeaderTest:
    """Whether a row is a header too, as where exports are joined end to end, or where each page has its own."""

    def __init__(self, header: Sequence[str], recognises: Recognises, first_row: Sequence[str] = ()) -> None:
        self._rows_have_figures = sum(map(is_value, first_row)) > 2
        self._names, self._recognises = {comparable(cell) for cell in header} - {""}, recognises

    def __call__(self, cells: Sequence[str]) -> bool:
        filled = [cell for cell in cells if cell.strip()]
        if any(is_value(cell) and comparable(cell) not in self._names for cell in filled):
            return False
        names = set(map(comparable, filled))
        known = {name for name in names if name in self._names or self._recognises(name)}
        if len(known) >= 2 or (known and known == self._names):
            return True
        # In the other language, the date may be the only heading that is known.
        is_full = len(names) == len(trimmed(cells)) >= max(3, len(self._names) * 2 / 3)
        # Under other headings altogether, the rows must not be read by the earlier ones.
        names_a_date = self._rows_have_figures and any(EVENT_DATE in name.split() for name in names)
        return is_full and (names_a_date or any(map(self._recognises, names)))


def first_header(head: Sequence[Line], recognises: Recognises) -> tuple[HeaderScore, int]:
    """The best score among a table's first rows, and the index of the first row that is a header like that one."""
    best, at = max((score(cells, line, recognises), index) for index, (line, cells) in enumerate(head))
    is_header = HeaderTest(head[at][1], recognises)
    return best, next((index for index in range(at) if is_header(head[index][1])), at)


def trimmed(cells: Sequence[str]) -> list[str]:
    found = list(cells)
    while found and not found[-1].strip():
        found.pop()
    return found


def headings_of(cells: Sequence[str], path: Path) -> tuple[str, ...]:
    """A joined export brings its byte-order mark with it."""
    header = tuple(cell.removeprefix("\ufeff").strip() for cell in trimmed(cells))
    if len(header) > MOST_COLUMNS:
        raise say.error("too_many_columns", path=path, limit=MOST_COLUMNS)
    return header


def data_above(above: Sequence[Line], header: Sequence[str]) -> list[ReadingNote]:
    """A title or a line of details cannot matter. A row as full as the table's own may be an event."""
    least = max(3, sum(map(bool, header)) * 2 / 3)
    lines = [
        line
        for line, cells in above
        if sum(bool(cell.strip()) for cell in cells) >= least
        and any(map(is_value, cells))
        and not cells[0].rstrip().endswith(":")
    ]
    return [noted("above_header", say("above_header"), lines, left_out=True, attention=True)] if lines else []


def repeated_header(line: int) -> ReadingNote:
    return noted("header", say("another_header"), [line], left_out=True)
