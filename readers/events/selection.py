"""`--where`: the rows to keep."""

import contextlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from inforce.base.diagnostics import InforceError, nearest, quoted
from inforce.base.text import Text, listing
from inforce.engine.model.event_values import read_as
from inforce.engine.model.program import Variable
from inforce.engine.replay.rows import CellCache, Cells, RowLayout

from .messages import say
from .names import comparable
from .tables import is_error_value
from .tidying import Conventions, tidier


@dataclass(frozen=True, slots=True)
class RowCondition:
    """A column must hold one of some values, or none of them."""

    column: str
    values: tuple[str, ...]
    excludes: bool

    @property
    def reason(self) -> Text:
        values = listing(map(quoted, self.values), "or")
        return say(
            "excluded_by_where" if self.excludes else "not_kept_by_where", name=quoted(self.column), values=values
        )

    def test(
        self, layout: RowLayout, key: str | None, fact: Variable | None, conventions: Conventions
    ) -> Callable[[Cells], bool]:
        """A fact's values match however they are written. A row with an error in that cell is kept, to be refused."""
        named = (at for at, each in enumerate(layout.columns) if comparable(each.heading) == comparable(self.column))
        index = next(named, layout.index(key) if key else None)
        written = {value.casefold() for value in self.values}
        meant = {_meaning(fact, tidier(fact, conventions), value) for value in self.values} - {None} if fact else set()

        def keeps(cell: object) -> bool:
            tidy = layout.columns[index].tidy if index is not None else str
            text = "" if cell is None else str(cell).strip().casefold()
            is_absent = index is None or layout.columns[index].is_missing(cell)
            if is_absent and key in layout.supplied:
                cell, tidy = layout.supplied[key or ""], str
                text, is_absent = str(cell).casefold(), False
            matches = text in written or ("" in written if is_absent else fact and _meaning(fact, tidy, cell) in meant)
            return bool(matches) != self.excludes or is_error_value(cell)

        if index is None:
            is_kept = keeps(None)
            return lambda cells: is_kept
        known = CellCache(keeps)
        return lambda cells: known[cell] if isinstance(cell := cells[index], str) else keeps(cell)


def conditions(written: Sequence[str]) -> list[RowCondition]:
    """Values for one column are alternatives, and the conditions on different columns must all hold."""
    found: dict[tuple[str, bool], RowCondition] = {}
    for each in written:
        name, equals, value = each.partition("=")
        column, excludes = name.removesuffix("!").strip(), name.endswith("!")
        if not (equals and column):
            raise say.error("bad_where", text=quoted(each))
        earlier = found.get((comparable(column), excludes))
        found[comparable(column), excludes] = RowCondition(
            column, (*(earlier.values if earlier else ()), value.strip()), excludes
        )
    return list(found.values())


def check_columns(wanted: Sequence[RowCondition], headings: Sequence[str], keys: Iterable[str]) -> None:
    present = set(map(comparable, (*headings, *keys)))
    for each in wanted:
        if comparable(each.column) not in present:
            hint = nearest(each.column, headings) or say("columns_are", names=listing(map(quoted, headings)))
            raise say.error("no_where_column", hint=hint, name=quoted(each.column))


def _meaning(fact: Variable, tidy: Callable[[object], object], cell: object) -> object:
    with contextlib.suppress(InforceError, KeyError):
        return read_as(tidy(cell), fact.type, next(iter(fact.type.currencies), None))
    return None
