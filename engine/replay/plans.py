"""A verdict with slots where its figures go: what all the events on one path share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from inforce.base.diagnostics import InforceError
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

    @staticmethod
    def recorded(verdict: Verdict) -> "Plan":
        plan = Plan(replace(verdict, steps=[], stops=[], applied=set()))

        def place(slot: Recorded) -> None:
            for part in slot.code if isinstance(slot.code, Ratio) else [slot.code]:
                if isinstance(part, str):
                    plan.slots.setdefault(part, len(plan.slots))

        _mapped(verdict, place)
        return plan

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
