"""The values of a decision, and what stands in for a value that cannot be given."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from fractions import Fraction
else:
    from quicktions import Fraction

__all__ = ["Fraction"]

Number = int | Fraction
Value = Any
"""The checker has settled each value's type, so values travel bare: a bool; a Number (a percent as its fraction,
a time or a duration in seconds, money whose one currency its type names); Money; a date (a month as its first
day); a str (text, or the name of an option); or a tuple of Items."""

COMPARISONS: dict[str, Callable[[Value, Value], Value]] = {
    "less_than": operator.lt,
    "at_most": operator.le,
    "more_than": operator.gt,
    "at_least": operator.ge,
}
OPPOSITE = {"less_than": "at_least", "at_least": "less_than", "more_than": "at_most", "at_most": "more_than"}
"""The comparison that holds exactly where another fails."""


def decimal(digits: str) -> Number:
    """The value of plain digits, with or without a point.

    Never give Fraction a string: on a single digit, quicktions 1.24 overwrites the interpreter's own b"\\0".
    """
    whole, _, decimals = digits.partition(".")
    return Fraction(int(whole + decimals), 10 ** len(decimals)) if decimals else int(whole)


class Money(NamedTuple):
    """An amount whose type allows several currencies."""

    amount: Number
    currency: str


class Item(NamedTuple):
    """A record of a list, with its place in the event, from 1."""

    number: int
    fields: dict[str, Value]


class Nothing(Enum):
    """The language's `none`: a rule says that the term has no value here."""

    NOTHING = "none"


NOTHING = Nothing.NOTHING


@dataclass(frozen=True, slots=True)
class Cause:
    """Why no further fact can give a value."""

    kind: Literal["invalid", "conflict", "not_covered", "gap", "fault", "left_open"]
    subject: str = ""
    """The term, the fault or the authority concerned."""
    index: int = 0
    """The place of the gate among the version's gates."""


class Undecided:
    __slots__ = ()


@dataclass(slots=True, eq=False)
class Unknown(Undecided):
    missing: frozenset[str]
    residual: object
    """What is left to compute. Two Unknowns with equal residuals will have equal values once the facts are in."""
    _twin: "Unknown | None" = field(default=None, init=False, repr=False)
    """The last found equal. A term that reads another twice would else double the work at each link of a chain."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Unknown):
            return NotImplemented
        if other is self._twin:
            return True
        if equal := (self.missing, self.residual) == (other.missing, other.residual):
            self._twin = other
        return equal

    def __hash__(self) -> int:
        return hash(self.missing)


@dataclass(frozen=True, slots=True)
class Blocked(Undecided):
    causes: frozenset[Cause]

    @staticmethod
    def by(cause: Cause) -> "Blocked":
        return Blocked(frozenset({cause}))

    def has(self, kind: str) -> bool:
        return any(cause.kind == kind for cause in self.causes)


UNDECIDED = frozenset({Unknown, Blocked})
"""`type(value) in UNDECIDED` is several times quicker than `isinstance` where the answer is no."""


def missing_from(*values: Value) -> frozenset[str]:
    return frozenset().union(*[value.missing for value in values if type(value) is Unknown])


def undecided(operator: object, operands: tuple[Value, ...]) -> Undecided:
    """The result of an operation that needs every operand, when some are undecided."""
    blocked = [operand.causes for operand in operands if type(operand) is Blocked]
    if blocked:
        return Blocked(frozenset().union(*blocked))
    return Unknown(missing_from(*operands), (operator, operands))
