"""One change to a version's logic, as plain data: a figure, a condition, a rule or a declaration."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from math import ceil, floor
from typing import Literal, NamedTuple

from inforce.engine.model.program import Gate, Node, Program, Rule
from inforce.engine.model.values import COMPARISONS, OPPOSITE, Value
from inforce.engine.proofs.shapes import shape

EditKind = Literal[
    "threshold", "figures", "value", "condition", "alternative", "test", "rule", "priority",
    "default", "bound", "options", "holder", "calendar", "retyped",
]  # fmt: skip
FigureRole = Literal[
    "cap", "minimum", "rate", "factor", "divisor", "amount", "increment", "period", "threshold", "figure"
]

_MIRRORED = {"less_than": "more_than", "more_than": "less_than", "at_least": "at_most", "at_most": "at_least"}


class LimitTest(NamedTuple):
    """A comparison, with what is measured on the left."""

    subject: Node
    sense: str
    limit: Node
    rate: Node | None = None

    @property
    def is_ceiling(self) -> bool:
        return self.sense in ("less_than", "at_most")


@dataclass(frozen=True, slots=True)
class Interval:
    """The values for which a test holds under one version alone. Whole numbers and days have both ends included."""

    low: Value
    high: Value
    has_low: bool
    has_high: bool

    def __contains__(self, value: Value) -> bool:
        above, below = value > self.low, value < self.high
        return bool(
            (above or (self.has_low and value == self.low)) and (below or (self.has_high and value == self.high))
        )


@dataclass(frozen=True, slots=True)
class Consequence:
    """What an event within an interval now comes to. The rules' form gives it, and the interpreter confirms it."""

    name: str
    """Of the term. Empty for a gate."""
    was: Node | None = None
    becomes: Node | None = None
    gate: Gate | None = None
    stops: bool = False
    """Whether it is the new version whose gate stops the event."""


class MovedFigure(NamedTuple):
    role: FigureRole
    old: Node
    new: Node
    unit: str = ""
    """That of a period: `day`, `business_day`, `month` or `year`."""


@dataclass(slots=True, eq=False)
class LogicEdit:
    """Each pair is the old version's, then the new's. None stands for what a version lacks."""

    kind: EditKind
    name: str
    """Of the term, the fact or the calendar. Empty for a gate."""
    statements: tuple[Rule | Gate | None, Rule | Gate | None] = (None, None)
    parts: tuple[Node | None, Node | None] = (None, None)
    """The test, the value or the default that changed."""
    context: tuple[Node, ...] = ()
    """The rule's conditions that stay as they were."""
    alone: bool = True
    """Whether nothing else changed in the rule."""
    in_value: bool = False
    """Whether the test is a yes/no term's value, and not a condition of its rule."""
    reader: Rule | Gate | None = None
    """Where the figure is a term of its own, the unchanged rule that tests against it."""
    widens: bool | None = None
    """Whether the rule's test now holds for more events, where that follows from its form."""
    figures: tuple[MovedFigure, ...] = ()
    tests: tuple[LimitTest | None, LimitTest | None] = (None, None)
    interval: Interval | None = None
    consequence: Consequence | None = None
    ends: list[dict[str, object]] = field(default_factory=list)
    """The events, at each end of the interval, on which the interpreter confirmed the consequence."""
    is_contested: bool = False
    """Whether another test turns within the interval, so that for some events another rule may take part of it."""
    other_uses: tuple[str, ...] = ()
    """Where the figure is a term of its own, the terms that use it other than as a threshold. Empty for a gate."""
    is_idle: bool = False
    """Whether the new rule always yields to another."""

    @property
    def clauses(self) -> tuple[str, str]:
        old, new = (each.clause if each else "" for each in self.statements)
        return old, new

    @property
    def is_structural(self) -> bool:
        """Many of these make a rewriting, which is better shown than told."""
        return self.kind in ("condition", "alternative", "test", "rule", "priority")

    @property
    def signature(self) -> object:
        """The same for one change that is written in several places. None for a change that is its own cause."""
        old, new = self.tests
        if self.kind == "threshold" and old and new:
            return shape(new.subject), self.interval or (shape(old.limit), shape(new.limit))
        if self.kind == "figures":
            return self.name, *((shape(each.old), shape(each.new)) for each in self.figures)
        if self.kind == "value":
            return self.name, *(shape(each) for each in self.parts if each)
        return ("calendar", self.name) if self.kind == "calendar" else None


def statements_of(program: Program) -> list[Rule | Gate]:
    return [*(rule for each in program.variables.values() for rule in each.rules), *program.gates]


def bare(node: Node) -> Node:
    """Without what the checker put around an amount."""
    return bare(node.operands[0]) if node.operator in ("with_currency", "without_currency") else node


def joined_by(operator: str, node: Node) -> list[Node]:
    """The tests that `and`, or `or`, joins. A rule that always applies has none."""
    if node.operator == operator:
        return [part for each in node.operands for part in joined_by(operator, each)]
    return [] if (operator, node.operator, node.detail) == ("and", "constant", True) else [node]


def limit_test(node: Node) -> LimitTest | None:
    if node.operator == "not":
        inner = limit_test(node.operands[0])
        return inner and inner._replace(sense=OPPOSITE[inner.sense])
    sense = node.detail if node.operator == "compare_at" else node.operator
    if sense not in COMPARISONS:
        return None
    left, right, *rate = map(bare, node.operands)
    if left.operator == "constant":
        left, sense, right = right, _MIRRORED[sense], left
    return LimitTest(left, sense, right, *rate)


def between(old: LimitTest, new: LimitTest) -> tuple[Interval, bool] | None:
    """Where two tests of one subject against a figure disagree, and whether it is the new one that holds there."""
    if {old.limit.operator, new.limit.operator} != {"constant"} or old.is_ceiling != new.is_ceiling:
        return None
    if old.limit.type.currencies != new.limit.type.currencies:
        return None
    before, after = ((each.limit.detail, each.sense in ("at_most", "more_than")) for each in (old, new))
    interval = _cut(min(before, after), max(before, after), new.subject.type.kind)
    return (interval, (after > before) == new.is_ceiling) if interval else None


def within_bounds(interval: Interval, test: LimitTest, program: Program) -> Interval:
    """Without the values that a fact may not have, unless that leaves none."""
    name = test.subject.detail
    if test.subject.operator not in ("name", "field") or test.rate or name not in program.variables:
        return interval
    # A field of the same name may stand in for the fact, and has its own bounds.
    if any(each.partition(".")[2] == name for each in program.variables):
        return interval
    low, high = (interval.low, not interval.has_low), (interval.high, interval.has_high)
    for sense, limit in program.variables[name].bounds:
        if bare(limit).type.currencies in ((), test.limit.type.currencies):
            cut = bare(limit).detail, sense in ("at_most", "more_than")
            low, high = (low, min(high, cut)) if sense in ("less_than", "at_most") else (max(low, cut), high)
    return _cut(low, high, test.subject.type.kind) or interval


def _cut(first: tuple[Value, bool], last: tuple[Value, bool], kind: str) -> Interval | None:
    """Between two cuts of the line, each just below its figure or, if marked, just above it."""
    (low, above_low), (high, above_high) = first, last
    interval = Interval(low, high, not above_low, above_high)
    if kind == "whole number":
        low, high = floor(low) + 1 if above_low else ceil(low), floor(high) if above_high else ceil(high) - 1
        interval = Interval(low, high, True, True)
    elif kind == "date" and date.min < low < date.max and date.min < high < date.max:
        interval = Interval(low + timedelta(above_low), high - timedelta(not above_high), True, True)
    return None if first >= last or interval.low > interval.high else interval
