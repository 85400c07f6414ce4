"""A verdict with slots where its figures go: what all the events on one path share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from inforce.base.diagnostics import InforceError
from inforce.base.text import Text
from inforce.engine.evaluation.verdict import Remark, Verdict
from inforce.engine.interpreter.search import Alternative
from inforce.engine.model.values import Money, Value

from .paths import Recorded, number

Figures = tuple[Value, ...]


@dataclass(frozen=True, slots=True, eq=False)
class SlottedText(Text):
    """A message that names figures, and so has no words until its slots are filled."""

    words: Callable[..., Text]
    values: Figures

    @staticmethod
    def of(words: Callable[..., Text], *values: Value) -> Text:
        return SlottedText("", "", words, values) if Recorded in map(type, values) else words(*values)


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

    def with_slots(self) -> "Plan":
        """Number the recorded figures, and drop the trace, which would hold on to those of the first row."""
        slots: dict[str, int] = {}

        def place(slot: Recorded) -> Recorded:
            for part in slot.parts:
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

    def value(self, slot: Recorded, figures: Figures) -> Value:
        if isinstance(slot.code, str):
            return figures[self.slots[slot.code]]
        return number(*(part if isinstance(part, int) else figures[self.slots[part]] for part in slot.code))

    def filled(self, figures: Figures) -> Verdict | None:
        if not (self.verdict and self.slots):
            return self.verdict
        return _mapped(self.verdict, lambda slot: self.value(slot, figures))

    def for_row(self, figures: Figures) -> "Plan":
        """With no slots. It takes far longer than the row did to decide, so a writer asks for it only where it must."""
        if not self.slots:
            return self
        return Plan(self.filled(figures), self.error, {}, self.against and self.against.for_row(figures), self.changed)

    def mapped(self, fill: Callable[[Recorded], Value]) -> "Plan":
        """With something else in the place of each slot."""
        verdict = self.verdict and _mapped(self.verdict, fill)
        return Plan(verdict, self.error, {}, self.against and self.against.mapped(fill), self.changed)


Decided = tuple[Plan, Figures]


def _mapped(verdict: Verdict, fill: Callable[[Recorded], Value]) -> Verdict:
    def one(value: Value) -> Value:
        if isinstance(value, Money):
            return Money(one(value.amount), value.currency)
        return fill(value) if isinstance(value, Recorded) else value

    def each(values: Mapping[str, Value]) -> dict[str, Value]:
        return {name: one(value) for name, value in values.items()}

    def worded(text: Text) -> Text:
        return SlottedText.of(text.words, *map(one, text.values)) if isinstance(text, SlottedText) else text

    def remark(old: Remark) -> Remark:
        return Remark(old.kind, old.name, worded(old.wording), old.clause, old.type, one(old.value), one(old.day))

    event = verdict.event
    # Only an exception is shown with the facts that the event gave.
    facts = each(event.facts) if verdict.general else {}
    looked_up = {name: (one(day), one(value)) for name, (day, value) in event.looked_up.items()}
    return replace(
        verdict,
        event=replace(event, date=one(event.date), facts=facts, expected=each(event.expected), looked_up=looked_up),
        outputs=each(verdict.outputs),
        alternatives=[Alternative(option.given, each(option.outputs)) for option in verdict.alternatives],
        facts=each(verdict.facts),
        general=verdict.general and _mapped(verdict.general, fill),
        obstacles=list(map(worded, verdict.obstacles)),
        remarks=list(map(remark, verdict.remarks)),
        differences=[
            replace(found, expected=one(found.expected), decided=one(found.decided)) for found in verdict.differences
        ],
    )
