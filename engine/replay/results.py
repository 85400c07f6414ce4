"""A row with its decision, and how it compares with another version's."""

from dataclasses import dataclass

from inforce.engine.evaluation.decide import known
from inforce.engine.evaluation.verdict import Verdict

from .plans import Plan
from .rows import Cells, RowLayout


@dataclass(slots=True)
class Result:
    line: int
    layout: RowLayout
    cells: Cells
    plan: Plan
    """With its figures filled in."""
    against: Plan | None = None

    @property
    def changed(self) -> bool | None:
        return is_changed(self.plan.verdict, self.against.verdict) if self.against else None


def is_changed(first: Verdict | None, second: Verdict | None) -> bool | None:
    """Whether two versions decide an event differently. None where that cannot yet be told."""
    if first is None or second is None:
        return None
    if any(first.outputs[name] != second.outputs[name] for name in first.outputs.keys() & second.outputs.keys()):
        return True
    if "needs_facts" in (first.status, second.status):
        return None
    options = [[known(each.outputs) for each in verdict.alternatives] for verdict in (first, second)]
    same_options = all(each in options[1] for each in options[0]) and all(each in options[0] for each in options[1])
    return (first.status, first.outputs.keys()) != (second.status, second.outputs.keys()) or not same_options
