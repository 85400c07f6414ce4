"""A verdict with slots where its figures go: what all the events on one path share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from inforce.base.diagnostics import InforceError
from inforce.engine.evaluation.decide import known
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.interpreter.search import Alternative
from inforce.engine.model.values import Money, Value
from inforce.engine.operators.ratios import Ratio

from .paths import Recorded, number

Figures = tuple[Value, ...]


@dataclass(slots=True, eq=False)
class Plan:
    verdict: Verdict | None
    error: InforceError | None = None
    slots: dict[str, int] = field(default_factory=dict)
    """Where each name of the generated code stands among a row's figures. Empty where the interpreter decided."""
    against: "Plan | None" = None
    """The other version's plan, which has the same slots and so takes the same figures."""
    changed: bool | None = None
    """Whether the other version decides differently. None where there is none, or that cannot yet be told."""

    @staticmethod
    def compared(own: "Plan", other: "Plan | None" = None) -> "Plan":
        if other:
            own.against, own.changed = other, is_changed(own.verdict, other.verdict)
        return own

    def with_slots(self) -> "Plan":
        """Number the recorded figures, and drop the trace, which would hold on to those of the first row."""
        slots: dict[str, int] = {}

        def place(slot: Recorded) -> Recorded:
            for part in slot.code if isinstance(slot.code, Ratio) else [slot.code]:
                if isinstance(part, str):
                    slots.setdefault(part, len(slots))
            return slot

        for plan in filter(None, (self, self.against)):
            plan.slots = slots
            if plan.verdict:
                plan.verdict = replace(_mapped(plan.verdict, place), steps=[], stops=[], applied=set())
        return self

    @property
    def status(self) -> str:
        return self.verdict.status if self.verdict else "invalid"

    def filled(self, figures: Figures) -> Verdict | None:
        if not (self.verdict and self.slots):
            return self.verdict

        def value(slot: Recorded) -> Value:
            if isinstance(slot.code, str):
                return figures[self.slots[slot.code]]
            return number(*(part if isinstance(part, int) else figures[self.slots[part]] for part in slot.code))

        return _mapped(self.verdict, value)

    def for_row(self, figures: Figures) -> "Plan":
        """With no slots. It takes far longer than the row did to decide, so a writer asks for it only where it must."""
        if not self.slots:
            return self
        return Plan(self.filled(figures), self.error, {}, self.against and self.against.for_row(figures), self.changed)


Decided = tuple[Plan, Figures]


def _mapped(verdict: Verdict, fill: Callable[[Recorded], Value]) -> Verdict:
    def one(value: Value) -> Value:
        if isinstance(value, Money):
            return Money(one(value.amount), value.currency)
        return fill(value) if isinstance(value, Recorded) else value

    def each(values: Mapping[str, Value]) -> dict[str, Value]:
        return {name: one(value) for name, value in values.items()}

    event = verdict.event
    looked_up = {name: (one(day), one(value)) for name, (day, value) in event.looked_up.items()}
    return replace(
        verdict,
        event=replace(event, date=one(event.date), facts={}, expected=each(event.expected), looked_up=looked_up),
        outputs=each(verdict.outputs),
        alternatives=[Alternative(option.given, each(option.outputs)) for option in verdict.alternatives],
        facts=each(verdict.facts),
        remarks=[
            replace(remark, value=one(remark.value), day=one(remark.day)) if remark.type else remark
            for remark in verdict.remarks
        ],
        differences=[
            replace(found, expected=one(found.expected), decided=one(found.decided)) for found in verdict.differences
        ],
    )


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
