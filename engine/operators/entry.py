"""What an operator is made of, and what the later passes lend to each of its parts."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Literal, NamedTuple, Protocol

from inforce.base.text import Text
from inforce.engine.model.types import Type
from inforce.engine.model.values import Number, Value
from inforce.engine.model.worked import Worked

Operation = Callable[..., Value]
Formula = Any
"""An expression of the solver's, which takes Python's signs of arithmetic and comparison."""


class FaultError(ArithmeticError):
    """An operation has no result. Its argument names the reason: the message `fault_…` gives it to the reader."""


class NoValueError(ArithmeticError):
    """An empty list has no average, highest, lowest or last."""


class Fallible(NamedTuple):
    """The formula of an operation that may have no result."""

    value: Formula
    fault: Formula


@dataclass(frozen=True, slots=True)
class UnknownFunction:
    """What arithmetic cannot define, such as a calendar. The solver is taught its true values as it needs them."""

    name: str
    """The same only for the same function, in any version."""
    compute: Callable[..., Number | bool]
    """A date is its ordinal here."""
    truths: Callable[..., Iterable[Formula]] = lambda algebra, result, *operands: ()
    """What holds of its Fallible result, whatever the operands."""
    can_fail: bool = False
    gives_yes_no: bool = False


class Algebra(Protocol):
    """What formulas are built with. It keeps the solver, which is slow to load, out of this package."""

    true: Formula
    false: Formula

    def number(self, number: Number) -> Formula: ...
    def code(self, word: str) -> Formula: ...
    def all(self, *parts: Formula) -> Formula: ...
    def any(self, *parts: Formula) -> Formula: ...
    def no(self, *parts: Formula) -> Formula: ...
    def equal(self, left: Formula, right: Formula) -> Formula: ...
    def pick(self, condition: Formula, then: Formula, otherwise: Formula) -> Formula: ...
    def settled_if_constant(self, test: Formula) -> Formula: ...
    def product(self, left: Formula, right: Formula) -> Formula: ...
    def quotient(self, left: Formula, right: Formula) -> Formula: ...
    def floor(self, value: Formula) -> Formula: ...
    def total(self, parts: Sequence[Formula]) -> Formula: ...
    def count(self, items: Formula) -> Formula: ...
    def sublist(self, kept: Sequence[Formula]) -> Formula: ...
    def unknown(self, function: UnknownFunction, *operands: Formula) -> Fallible: ...


class Phrasing(Protocol):
    """How a memo words an operand."""

    def value(self, worked: Worked) -> Text:
        """Its value alone."""

    def figures(self, worked: Worked) -> Text:
        """How it is worked out."""

    def shown(self, worked: Worked) -> Text:
        """Its figures, and what they come to."""

    def bracketed(self, worked: Worked) -> Text:
        """As `shown`, in brackets where it could be misread within a longer phrase."""

    def described(self, worked: Worked) -> Text:
        """As `shown`, with the label of a fact or a term."""

    def calendar(self, name: str) -> Text: ...


Words = Callable[[Phrasing, Worked], Text]


class WholeNumberCode(NamedTuple):
    """Python that does an operation on numerators and denominators. A test gives one expression, and others a Ratio."""

    write: Callable[..., Any]
    needs_positive_second: bool = False


class Replayed(Enum):
    """How a replay's fast path runs an operator that has no WholeNumberCode."""

    CALLED = "it calls the operator's value"
    ONCE = "it reads no figure, so it comes out the same for every row on one path"
    INTERPRETED = "rows that need it take the interpreter"


@dataclass(frozen=True, slots=True, kw_only=True)
class Operator:
    """An operator that needs every operand. Each part is required, so that none can be forgotten."""

    types: Callable[..., Type | None]
    """From the operands' types to the result's, or None where it does not take them."""
    value: Operation
    """Exact. It raises ArithmeticError where there is no result."""
    formula: Callable[..., Formula | Fallible]
    """From an Algebra and the operands' formulas."""
    fast: WholeNumberCode | Replayed
    words: Words
    detail: Literal["", "calendar", "word"] = ""
    """What is written beside the operands. `value` and `formula` take it before them, a calendar as BusinessDays."""
    like_operands: bool = False
    """Whether its operands have one type, which gives a meaning to an option's name and to a bare 0."""
    over_list: bool = False
    """Whether its first operand is a list, and the others are worked out for each item.

    `types` then takes those others. `value` takes a row of them for each item, and `formula` takes for each place in
    a short list whether an item is there, and its row.
    """
