"""Rows of a file, and what their cells mean."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from inforce.base.diagnostics import InforceError, quoted
from inforce.base.text import Text
from inforce.engine.model.event_values import placed

from .account import ReadingNote

Key = TypeVar("Key", bound=Hashable)
Kept = TypeVar("Kept")

Cells = Sequence[Any]
Record = dict[str, Any]

REMEMBERED = 40_000


class CellCache(dict[Key, Kept]):
    """A function's results, read at the speed of a dict. It forgets everything once full, so memory stays bounded."""

    __slots__ = ("_work",)

    def __init__(self, work: Callable[[Key], Kept]) -> None:
        self._work = work

    def __missing__(self, key: Key) -> Kept:
        if len(self) >= REMEMBERED:
            self.clear()
        value = self[key] = self._work(key)
        return value


def unchanged(cell: object) -> object:
    return cell


@dataclass(frozen=True, slots=True)
class InputColumn:
    heading: str
    key: str | None = None
    """The key of the event that it holds. None for a column that is only carried through."""
    tidy: Callable[[Any], Any] = unchanged
    """From a cell as people write it to the plain form that the engine reads."""
    takes_plain_figures: bool = True
    """Whether `tidy` leaves digits with a decimal point as they are."""
    missing: frozenset[str] = frozenset()
    """The ways of writing that there is no value, without their case."""
    purpose: str = ""
    """For a column that holds no key and yet is read: it gives a currency, or the two facts of a ratio."""

    @property
    def is_only_carried(self) -> bool:
        return bool(self.heading) and not (self.key or self.purpose)

    def is_missing(self, cell: object) -> bool:
        if isinstance(cell, str):
            return not (text := cell.strip()) or text.casefold() in self.missing
        return cell is None


@dataclass(frozen=True, slots=True, eq=False)
class RowLayout:
    columns: tuple[InputColumn, ...]
    supplied: Mapping[str, object] = field(default_factory=dict)
    """What stands in for a blank cell or an absent column."""
    error: InforceError | None = None
    """Why no row of this layout can be decided."""
    place: Text | None = None
    """Where its rows are, if a line number is not enough to find them."""

    def value(self, index: int, cell: object) -> object:
        column = self.columns[index]
        return self.supplied.get(column.key or "") if column.is_missing(cell) else column.tidy(cell)

    def value_of(self, key: str, cell: object) -> object:
        """`cell` is that of the key's column, and counts for nothing where there is no such column."""
        index = self.index(key)
        return self.supplied.get(key) if index is None else self.value(index, cell)

    def by_heading(self, error: InforceError) -> InforceError:
        """The same error, with each fact called by the heading that it has in the file."""
        headings = {quoted(each.key): quoted(each.heading) for each in self.columns if each.key and each.heading}
        named = (replace(each, place=each.place and headings.get(each.place, each.place)) for each in error.problems)
        return InforceError(*(each.placed(self.place) if self.place else each for each in named))

    def record(self, cells: Cells) -> Record:
        if self.error:
            raise InforceError(*self.error.problems)
        found = dict(self.supplied)
        for column, cell in zip(self.columns, cells, strict=True):
            if column.key and not column.is_missing(cell):
                try:
                    found[column.key] = column.tidy(cell)
                except InforceError as error:
                    raise placed(error, quoted(column.heading)) from None
        return found

    def index(self, key: str) -> int | None:
        return next((index for index, column in enumerate(self.columns) if column.key == key), None)

    def cell(self, key: str, cells: Cells) -> object:
        """As written, for a row that may not be readable."""
        index = self.index(key)
        return self.supplied.get(key) if index is None or self.columns[index].is_missing(cells[index]) else cells[index]


Row = tuple[int, RowLayout, Cells]
"""A line number, a layout and the cells."""


def spans_lines(row: Row) -> bool:
    """A bad row with a line break in a cell may have swallowed other rows, which could be anyone's."""
    return bool(row[1].error) and any(isinstance(cell, str) and "\n" in cell for cell in row[2])


class Rows(list[Row]):
    """A batch's rows, with the notes that reading them gave rise to."""

    notes: Sequence[ReadingNote] = ()


class AllBut(list[Kept]):
    """A group's items without one of them. A ledger keeps the whole once, and not the others for each."""

    def __init__(self, whole: list[Kept], place: int) -> None:
        super().__init__(whole[:place] + whole[place + 1 :])
        self.whole, self.place = whole, place


def notes_of(rows: Sequence[Row]) -> Sequence[ReadingNote]:
    return rows.notes if isinstance(rows, Rows) else ()


Batch = Callable[[], list[Row]]
"""Some rows, not parsed until called, so that a process skips another's share at little cost."""
