"""What a whole file shows of its decimal mark and of the order of its dates."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property

from . import dates, figures
from .tables import TableSource
from .tidying import Peers

Shown = dict[str, set[str]]
"""By heading."""


class FileEvidence:
    """The file is gone through only when a cell could be read two ways, and then once for all its columns.

    A column's own cells come first, then those of the other facts, then those of the columns that are only carried.
    """

    def __init__(self, source: TableSource, is_fact: Callable[[str], bool]) -> None:
        self._source, self._is_fact = source, is_fact

    def peers(self, heading: str) -> Peers:
        return Peers(
            cache(lambda: self._mark(heading)), cache(lambda: dates.agreed_order(self._nearest(self._orders, heading)))
        )

    def _mark(self, heading: str) -> figures.Mark:
        if not self._has_commas and not self._source.has_semicolons:
            return "."
        found = figures.agreed_mark(self._nearest(self._marks, heading))
        return found or (figures.LIKELY_COMMA if self._source.has_semicolons else "")

    @cached_property
    def _has_commas(self) -> bool:
        return self._source.may_hold_commas()

    @cached_property
    def _marks(self) -> Shown:
        return self._shown(figures.marks_in)

    @cached_property
    def _orders(self) -> Shown:
        return self._shown(dates.orders_in)

    def _shown(self, find: Callable[[str, set[str]], Iterable[str]]) -> Shown:
        shown: Shown = {}
        for heading, lines in self._columns():
            known = shown.setdefault(heading, set())
            known.update(find(lines, known))
        return shown

    def _columns(self) -> Iterator[tuple[str, str]]:
        """Some cells of one column, each on a line. A workbook's or JSON's own numbers show no convention."""
        for run in (run for batch in self._source.batches() for run in batch() if run.rows and not run.error):
            for heading, cells in zip(run.table.header, zip(*run.rows, strict=True), strict=True):
                texts = cells if set(map(type, cells)) == {str} else [cell for cell in cells if type(cell) is str]
                yield heading, "\n".join(set(texts))

    def _nearest(self, shown: Shown, heading: str) -> set[str]:
        of_facts = {each for name, found in shown.items() if found and self._is_fact(name) for each in found}
        return shown.get(heading) or of_facts or {each for found in shown.values() for each in found}
