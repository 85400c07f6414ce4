"""What each export in a file shows of its decimal mark and of the order of its dates."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property

from . import dates, figures
from .tables import InputTable, TableSource
from .tidying import Peers

Shown = dict[tuple[str, ...], dict[str, set[str]]]
"""By export, then by heading."""


class FileEvidence:
    """The file is gone through only when a cell could be read two ways, and then once for all its columns.

    A column's own cells come first, then those of the other facts, then those of the columns that are only carried.
    Exports that are joined may come from different programs, so one shows nothing of another.
    """

    def __init__(self, source: TableSource, is_fact: Callable[[str], bool]) -> None:
        self._source, self._is_fact = source, is_fact

    def peers(self, table: InputTable, heading: str) -> Peers:
        return Peers(
            cache(lambda: self._mark(table, heading)),
            cache(lambda: dates.agreed_order(self._nearest(self._orders, table, heading))),
        )

    def _mark(self, table: InputTable, heading: str) -> figures.Mark:
        has_semicolons = table.separator == ";"
        if not self._has_commas and not has_semicolons:
            return "."
        found = figures.agreed_mark(self._nearest(self._marks, table, heading))
        return found or (figures.LIKELY_COMMA if has_semicolons else "")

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
        for table, heading, lines in self._columns():
            known = shown.setdefault(table.export, {}).setdefault(heading, set())
            known.update(find(lines, known))
        return shown

    def _columns(self) -> Iterator[tuple[InputTable, str, str]]:
        """Some cells of one column, each on a line. A workbook's or JSON's own numbers show no convention."""
        for run in (run for batch in self._source.batches() for run in batch() if run.rows and not run.error):
            for heading, cells in zip(run.table.header, zip(*run.rows, strict=True), strict=True):
                texts = cells if set(map(type, cells)) == {str} else [cell for cell in cells if type(cell) is str]
                yield run.table, heading, "\n".join(set(texts))

    def _nearest(self, by_export: Shown, table: InputTable, heading: str) -> set[str]:
        shown = by_export.get(table.export, {})
        of_facts = {each for name, found in shown.items() if found and self._is_fact(name) for each in found}
        return shown.get(heading) or of_facts or {each for found in shown.values() for each in found}
