"""Operators on numbers, amounts and durations."""

import operator
from collections.abc import Callable
from functools import reduce
from math import isqrt

from inforce.engine.model.types import DURATION, NUMBER, PERCENT, SECONDS, TIME, WHOLE, Type, money
from inforce.engine.model.values import Fraction, Money, Number

from . import ratios, words
from .entry import Algebra, Fallible, FaultError, Formula, Operation, Operator, Replayed, UnknownFunction
from .entry import WholeNumberCode as Code
from .signatures import Signature, alike, is_ordered, is_quantity, takes

ON_THE_CLOCK = {"add": "add_to_time", "subtract": "subtract_from_time"}
"""What the checker makes of a sign that moves a time of day."""
_DAY = 24 * SECONDS["hour"]


def divide(numerator: Number, denominator: Number) -> Number:
    return (Fraction(numerator) if isinstance(numerator, int) else numerator) / denominator


def conversion(currency: str, paid: str) -> Operation:
    """What takes an amount into `currency`, at a rate of so many of the currency `paid` for one of the other."""
    return operator.mul if currency == paid else divide


def _product_type(left: Type, right: Type) -> Type | None:
    if left.is_plain_number and right.is_plain_number:
        return left if left == right and left in (WHOLE, PERCENT) else NUMBER
    return _scaled_type(right, left) if left.is_plain_number else _scaled_type(left, right)


def _quotient_type(left: Type, right: Type) -> Type | None:
    if (left.is_plain_number and right.is_plain_number) or (left == right and is_quantity(left)):
        return NUMBER
    return _scaled_type(left, right)


def _scaled_type(amount: Type, factor: Type) -> Type | None:
    # Money times a rate would keep its currency, and so be a wrong conversion.
    fits = amount.kind in ("money", "duration") and factor.is_plain_number and factor.kind != "rate"
    return amount if fits else None


def _root_type(value: Type, increment: Type) -> Type | None:
    if value.is_plain_number and increment.is_plain_number:
        return increment if increment in (WHOLE, PERCENT) else NUMBER
    return None


def _rounded_type(value: Type, increment: Type) -> Type | None:
    keeps = (value.kind == "money" and increment.is_plain_number) or (value == increment and is_quantity(value))
    return _root_type(value, increment) or (value if keeps else None)


def _rounding(key: str, steps: Callable[[int, int], int], formula: Callable[..., Formula], code: str) -> Operator:
    """`steps`, `formula` and `code` each give the whole increments in a value, from the value in increments."""

    def rounded(value: Number, increment: Number) -> Number:
        size = increment.numerator
        if size <= 0:
            raise FaultError("out_of_domain")
        return increment * steps(value.numerator * increment.denominator, value.denominator * size)

    return Operator(
        types=_rounded_type,
        value=rounded,
        formula=lambda s, value, step: Fallible(
            s.product(formula(s, s.quotient(value, step)), step), s.settled_if_constant(step <= 0)
        ),
        fast=Code(ratios.rounding(code), needs_positive_second=True),
        words=words.rounding(key),
    )


def _root_rounded_up(square: Number, increment: Number) -> Number:
    """The least multiple of the increment whose square reaches `square`, found without taking a root."""
    if square < 0 or increment <= 0:
        raise FaultError("out_of_domain")
    least_square = -(-square // (increment * increment))
    return (isqrt(least_square - 1) + 1 if least_square else 0) * increment


def _root_formula(s: Algebra, square: Formula, increment: Formula) -> Fallible:
    root = s.unknown(UnknownFunction("root", _root_rounded_up), square, increment)
    return Fallible(root.value, s.any(square < 0, increment <= 0))


def _extreme(key: str, choose: Operation, beats: Operation) -> Operator:
    return Operator(
        types=alike(is_ordered),
        value=choose,
        formula=lambda s, *values: reduce(lambda best, each: s.pick(beats(each, best), each, best), values),
        fast=Replayed.CALLED,
        words=words.phrase(key),
        like_operands=True,
    )


def _on_the_clock(move: Operation, types: Signature) -> Operator:
    """A time of day has no date, so one that passes midnight would be taken for a time of the same day."""

    def moved(left: Number, right: Number) -> Number:
        time: Number = move(left, right)
        if not 0 <= time < _DAY:
            raise FaultError("past_midnight")
        return time

    def formula(s: Algebra, left: Formula, right: Formula) -> Fallible:
        time = move(left, right)
        return Fallible(time, s.any(s.settled_if_constant(time < 0), s.settled_if_constant(time >= _DAY)))

    return Operator(types=types, value=moved, formula=formula, fast=Replayed.CALLED, words=words.with_sign)


ARITHMETIC = {
    "add": Operator(
        types=alike(is_quantity),
        value=operator.add,
        formula=lambda s, left, right: left + right,
        fast=Code(ratios.summing("+")),
        words=words.with_sign,
        like_operands=True,
    ),
    "subtract": Operator(
        types=takes((TIME, TIME, DURATION), otherwise=alike(is_quantity)),
        value=operator.sub,
        formula=lambda s, left, right: left - right,
        fast=Code(ratios.summing("-")),
        words=words.with_sign,
        like_operands=True,
    ),
    "add_to_time": _on_the_clock(operator.add, takes((TIME, DURATION, TIME), (DURATION, TIME, TIME))),
    "subtract_from_time": _on_the_clock(operator.sub, takes((TIME, DURATION, TIME))),
    "multiply": Operator(
        types=_product_type,
        value=operator.mul,
        formula=lambda s, left, right: s.product(left, right),
        fast=Code(ratios.product),
        words=words.with_sign,
    ),
    "divide": Operator(
        types=_quotient_type,
        value=divide,
        formula=lambda s, left, right: Fallible(s.quotient(left, right), s.settled_if_constant(right == 0)),
        fast=Code(ratios.quotient, needs_positive_second=True),
        words=words.with_sign,
    ),
    "negate": Operator(
        types=alike(is_quantity),
        value=operator.neg,
        formula=lambda s, value: -value,
        fast=Replayed.CALLED,
        words=words.phrase("negate"),
    ),
    "absolute_value": Operator(
        types=alike(is_quantity),
        value=abs,
        formula=lambda s, value: s.pick(value < 0, -value, value),
        fast=Replayed.CALLED,
        words=words.phrase("absolute_value"),
    ),
    "greater": _extreme("greater", max, operator.gt),
    "lesser": _extreme("lesser", min, operator.lt),
    "round": _rounding(
        "round",
        lambda over, under: (2 * over + under) // (2 * under),
        lambda s, steps: s.floor(steps + s.number(Fraction(1, 2))),
        "((2 * {over} + {under}) // (2 * {under}))",
    ),
    "round_down": _rounding("round_down", operator.floordiv, lambda s, steps: s.floor(steps), "({over} // {under})"),
    "round_up": _rounding(
        "round_up", lambda over, under: -(-over // under), lambda s, steps: -s.floor(-steps), "(-(-{over} // {under}))"
    ),
    "root": Operator(
        types=_root_type,
        value=_root_rounded_up,
        formula=_root_formula,
        fast=Replayed.CALLED,
        words=words.phrase("root"),
    ),
    # The checker puts these two in, where money meets a type of several currencies.
    "with_currency": Operator(
        types=lambda amount: amount,
        value=lambda currency, amount: Money(amount, currency),
        formula=lambda s, currency, amount: amount,
        fast=Replayed.ONCE,
        words=words.first_operand,
        detail="word",
    ),
    "without_currency": Operator(
        types=lambda amount: money(amount.currencies[0]),
        value=lambda amount: amount.amount,
        formula=lambda s, amount: amount,
        fast=Replayed.ONCE,
        words=words.first_operand,
    ),
}
