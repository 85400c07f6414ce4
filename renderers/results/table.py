"""The rows of a table of results, each as one text. CSV and workbooks differ only in how they write a cell."""

import contextlib
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from itertools import groupby, repeat
from operator import itemgetter

from inforce.engine.model.types import Type
from inforce.engine.replay.plans import Decided, Plan
from inforce.engine.replay.results import Result
from inforce.engine.replay.rows import CellCache, Cells, Row, RowLayout

from .sheet import CellStyle, Sheet, is_as_written
from .stencils import OWN, Stencils, is_figure


class TableRows(CellStyle):
    def __init__(self, sheet: Sheet, delimiter: str) -> None:
        self.sheet, self._delimiter = sheet, delimiter
        self._stencils = Stencils(self._shared)
        self._places: CellCache[RowLayout, list[int | None]] = CellCache(sheet.places)
        self._cells: CellCache[tuple[RowLayout, int], CellCache[str, str]] = CellCache(
            lambda column: CellCache(lambda cell: sheet.echo(*column, cell, self))
        )

    @abstractmethod
    def plain_texts(self, cells: Sequence[str], joined: str) -> Iterable[str] | None:
        """A column at once, or None if a cell may need care. `joined` has each cell on a line."""

    @abstractmethod
    def plain_figures(self, cells: Sequence[str], joined: str, type: Type) -> Iterable[str]: ...

    def lines(self, rows: Sequence[Row], decided: Sequence[Decided]) -> list[str]:
        lines: list[str] = []
        stencils = self._stencils
        for layout, run in groupby(rows, key=itemgetter(1)):
            own = list(run)
            echoes = self._echoes(layout, list(map(itemgetter(2), own)))
            theirs = decided[len(lines) : len(lines) + len(own)]
            lines += [
                stencils[plan](figures, echoed) if figures else self._line(Result(*row, plan), echoed)
                for row, echoed, (plan, figures) in zip(own, echoes, theirs, strict=True)
            ]
        return lines

    def _shared(self, plan: Plan) -> str:
        return self._line(Result(0, RowLayout(()), (), plan), OWN)

    def _line(self, result: Result, echoed: str) -> str:
        join = self._delimiter.join
        return join([join(self.sheet.leading(result, self)) + echoed, *self.sheet.decided(result, self)])

    def _echoes(self, layout: RowLayout, rows: list[Cells]) -> Iterable[str]:
        """Each row's own cells, each after a delimiter. A column at a time is much the quicker."""
        columns: list[Iterable[str]] = [repeat("", len(rows))]
        cells = list(zip(*rows, strict=False))
        for index in self._places[layout]:
            columns.append(
                repeat(self.text(""), len(rows)) if index is None else self._column(layout, index, cells[index])
            )
        return map(self._delimiter.join, zip(*columns, strict=True))

    def _column(self, layout: RowLayout, index: int, cells: Sequence[str]) -> Iterable[str]:
        column = layout.columns[index]
        fact = self.sheet.fact_of(column.key) if column.key else None
        if fact and not is_figure(fact.type) and fact.type.kind != "list":
            with contextlib.suppress(TypeError):
                known = self._cells[layout, index]
                # Most such columns hold a few words, each written as it was read.
                if all(known[cell] == cell for cell in set(cells)):
                    return cells
                return list(map(known.__getitem__, cells))
        try:
            joined = "\n".join(cells)
        except TypeError:  # JSON holds more than text.
            return [self.sheet.echo(layout, index, cell, self) for cell in cells]
        if joined.count("\n") < len(cells):
            if fact is None and (texts := self.plain_texts(cells, joined)):
                return texts
            if fact and is_figure(fact.type) and is_as_written(column, joined):
                return self.plain_figures(cells, joined, fact.type)
            given = list(filter(None, cells))
            if fact and is_figure(fact.type) and given and is_as_written(column, joined := "\n".join(given)):
                following, blank = iter(self.plain_figures(given, joined, fact.type)), self._cells[layout, index][""]
                return [next(following) if cell else blank for cell in cells]
        return map(self._cells[layout, index].__getitem__, cells)
