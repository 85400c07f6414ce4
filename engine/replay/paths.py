"""Record what the interpreter does with an event's figures, so that the same path can be run again without it.

The interpreter sees a Recorded value in place of each figure and date. Each operation on one becomes a line of Python,
and each test of one a guard. Whatever else the verdict holds (status, clauses, notes) is then the same for every event
that passes the same guards.
"""

import operator
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from inforce.engine.model import limits
from inforce.engine.model.types import Type
from inforce.engine.model.values import Fraction, Money, Nothing, Number, Undecided, Value
from inforce.engine.operators.entry import Operation, WholeNumberCode
from inforce.engine.operators.ratios import Ratio, Term, comparing
from inforce.engine.operators.table import OPERATORS

SCALE = 10**8
"""An input with at most eight decimals travels as a whole number of these parts."""

UNREADABLE = ...
"""Stands for a bad cell. Generated code fails on it, and leaves the row to the interpreter."""

_INPUT_BITS = 4 * limits.DIGITS
_CODES = {each.value: each.fast for each in OPERATORS.values() if isinstance(each.fast, WholeNumberCode)}
_CODES[operator.eq] = WholeNumberCode(comparing("=="))


class UnrecordableError(Exception):
    """This path needs more of a figure than a line of Python can say. Its events take the interpreter."""


class CodeLine(NamedTuple):
    code: str
    """Made of generated names alone: no text of an event or a rulebook is ever code."""
    outcome: bool | None = None
    """For a guard, how it came out."""


class Recorded:
    __slots__ = ("bits", "code", "recorder", "value")

    def __init__(self, recorder: "Recorder", code: Ratio | str, value: Value, bits: int) -> None:
        self.recorder, self.value = recorder, value
        self.code = code
        """Where a figure's two parts are, or where a date is."""
        self.bits = bits
        """The most that any event on this path could need."""

    @property
    def parts(self) -> tuple[Term, ...]:
        return (self.code,) if isinstance(self.code, str) else self.code

    def __eq__(self, other: object) -> bool:
        if other is self or other is None or isinstance(other, Undecided | Nothing):
            return other is self
        return bool(self.recorder.apply(operator.eq, (self, other)))

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        raise UnrecordableError

    def __getattr__(self, name: str) -> Value:
        raise UnrecordableError


@dataclass(slots=True)
class Names:
    """The objects that generated code refers to."""

    objects: dict[str, object] = field(default_factory=dict)
    _names: dict[object, str] = field(default_factory=dict)

    def of(self, thing: object) -> str:
        key = (type(thing), thing) if isinstance(thing, Hashable) else id(thing)
        if key not in self._names:
            self._names[key] = f"k{len(self._names)}"
            self.objects[self._names[key]] = thing
        return self._names[key]


def packed(value: Value, usual_currency: str | None) -> object:
    """An input as generated code takes it: a whole number of parts where that is exact, and otherwise a tuple."""
    amount, currency = value if isinstance(value, Money) else (value, usual_currency)
    if not isinstance(amount, int | Fraction):
        return value
    if currency == usual_currency and SCALE % amount.denominator == 0:
        return amount.numerator * (SCALE // amount.denominator)
    return amount.numerator, amount.denominator, currency


def number(over: int, under: int) -> Number:
    return Fraction(over, under) if over % under else over // under


class Recorder:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.path: list[CodeLine] = []
        self._known: dict[object, Value] = {}

    def _let(self, code: Term) -> Term:
        if isinstance(code, int) or code.isidentifier():
            return code
        self.path.append(CodeLine(f"v{len(self.path)} = {code}"))
        return f"v{len(self.path) - 1}"

    def _guard(self, code: str, outcome: bool) -> bool:
        self.path.append(CodeLine(code, outcome))
        return outcome

    def given(self, code: str, value: Value, type: Type, usual_currency: str | None = None) -> Value:
        """An input, packed. Whether it is there, and in which currency, is part of the path."""
        name, held = self._let(code), packed(value, usual_currency)
        is_date = type.kind in ("date", "month")
        if not is_date and self._guard(f"type({name}) is int", isinstance(held, int)):
            ratio = Ratio(name, SCALE)
        elif self._guard(f"{name} is None", value is None):
            return None
        elif is_date:
            self._let(f"{name}.day")
            return Recorded(self, str(name), value, 0)
        else:
            for currency in type.currencies[:-1] if isinstance(value, Money) else ():
                if self._guard(f"{name}[2] == {self.names.of(currency)}", currency == value.currency):
                    break
            ratio = Ratio(self._let(f"{name}[0]"), self._let(f"{name}[1]"))
        amount: Value = Recorded(self, ratio, value.amount if isinstance(value, Money) else value, _INPUT_BITS)
        return Money(amount, value.currency) if isinstance(value, Money) else amount

    def apply(self, operation: Operation, operands: tuple[Value, ...]) -> Value:
        codes = tuple(self._code(each) for each in operands)
        if (operation, codes) not in self._known:
            values = [each.value if isinstance(each, Recorded) else each for each in operands]
            bits = 2 + sum(each.bits if isinstance(each, Recorded) else _bits(each) for each in operands)
            ratios = [code for code in codes if isinstance(code, Ratio)]
            if operation in _CODES and _CODES[operation].needs_positive_second and not self._is_positive(operands[1]):
                ratios = []
            try:
                value = operation(*values)
            except ArithmeticError:
                raise UnrecordableError from None
            if bits > limits.RESULT_BITS:
                raise UnrecordableError
            self._known[operation, codes] = self._recorded(operation, codes, ratios, value, bits)
        return self._known[operation, codes]

    def _is_positive(self, figure: Value) -> bool:
        return bool(self.apply(operator.gt, (figure, 0)) if isinstance(figure, Recorded) else figure > 0)

    def _code(self, value: Value) -> Ratio | str:
        if isinstance(value, Recorded):
            return value.code
        return Ratio(value.numerator, value.denominator) if isinstance(value, int | Fraction) else self.names.of(value)

    def _recorded(
        self, operation: Operation, codes: tuple[Ratio | str, ...], ratios: list[Ratio], value: Value, bits: int
    ) -> Value:
        if ratios and operation in _CODES:
            code = _CODES[operation].write(*ratios)
            if isinstance(value, bool):
                return self._guard(code, value)
            return Recorded(self, Ratio(*map(self._let, code)), value, bits)
        # Anything else calls the interpreter's own function.
        boxed = (
            f"{self.names.of(number)}({each.over}, {each.under})" if isinstance(each, Ratio) else each for each in codes
        )
        call = f"{self.names.of(operation)}({', '.join(boxed)})"
        if isinstance(value, bool):
            return self._guard(call, value)
        name = str(self._let(call))
        if isinstance(value, int | Fraction):
            return Recorded(
                self, Ratio(self._let(f"{name}.numerator"), self._let(f"{name}.denominator")), value, bits + 64
            )
        return Recorded(self, name, value, 0)


def lift(operation: Operation) -> Operation:
    def recorded(*operands: Value) -> Value:
        for each in operands:
            if isinstance(each, Recorded):
                return each.recorder.apply(operation, operands)
        return operation(*operands)

    return recorded


def _bits(value: Value) -> int:
    return max(getattr(value, "numerator", 0).bit_length(), getattr(value, "denominator", 0).bit_length())
