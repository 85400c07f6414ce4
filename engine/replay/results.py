"""A row with its decision."""

from dataclasses import dataclass

from .plans import Plan
from .rows import Cells, RowLayout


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
