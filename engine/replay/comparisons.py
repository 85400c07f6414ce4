"""Set each row's decision beside another version's."""

from collections.abc import Sequence
from typing import Any

from inforce.engine.evaluation.decide import known
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.operators.ratios import Ratio

from .paths import Recorded, Recorder
from .plans import Decided, Figures, Plan
from .rows import CellCache
from .shortcuts import Shortcut


class Comparisons:
    """The comparison of two plans is recorded as a decision is, so the rows that come out alike share one plan."""

    def __init__(self) -> None:
        self._shortcuts: CellCache[tuple[Plan, Plan], Shortcut] = CellCache(lambda plans: Shortcut("first, second"))

    def of_rows(self, own: Sequence[Decided], others: Sequence[Decided]) -> list[Decided]:
        compared: list[Decided] = []
        for (first, its), (second, theirs) in zip(own, others, strict=True):
            found: Any = None
            if its and theirs:
                shortcut = self._shortcuts[first, second]
                if (found := shortcut.run(its, theirs)) is None:
                    _record(shortcut, (first, its), (second, theirs))
                    found = shortcut.run(its, theirs)
            compared.append(found or (_beside(first.for_row(its), second.for_row(theirs)), ()))
        return compared


def _beside(own: Plan, other: Plan) -> Plan:
    return Plan(own.verdict, own.error, against=other, changed=is_changed(own.verdict, other.verdict))


def _record(shortcut: Shortcut, own: Decided, other: Decided) -> None:
    recorder = Recorder(shortcut.names)

    def taking(argument: str, plan: Plan, figures: Figures) -> Plan:
        def slot(old: Recorded) -> Recorded:
            code = [part if isinstance(part, int) else f"{argument}[{plan.slots[part]}]" for part in old.parts]
            return Recorded(recorder, Ratio(*code) if len(code) == 2 else str(code[0]), plan.value(old, figures), 0)

        return plan.mapped(slot)

    try:
        plan = _beside(taking("first", *own), taking("second", *other)).with_slots()
    except Exception:
        plan = None  # As where an output is a date in one version, and a figure in the other.
    shortcut.add(recorder.path, plan)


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
