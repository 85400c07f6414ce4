"""A row with its decision."""

from collections.abc import Sequence
from dataclasses import dataclass

from .plans import Decided, Plan
from .rows import Cells, Row, RowLayout


@dataclass(slots=True)
class Result:
    line: int
    layout: RowLayout
    cells: Cells
    plan: Plan

    @property
    def against(self) -> Plan | None:
        return self.plan.against

    @property
    def changed(self) -> bool | None:
        return self.plan.changed


def filled_results(rows: Sequence[Row], decided: Sequence[Decided]) -> list[Result]:
    """Each row with a plan of its own, which has no slots."""
    return [Result(*row, plan.for_row(figures)) for row, (plan, figures) in zip(rows, decided, strict=True)]
