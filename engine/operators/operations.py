"""What each operator does to known values. All of it is exact."""

import operator
from collections.abc import Callable, Sequence
from datetime import timedelta
from math import isqrt

from inforce.engine.model import calendars
from inforce.engine.model.calendars import BusinessDays
from inforce.engine.model.program import Node
from inforce.engine.model.values import COMPARISONS, Fraction, Money, Number, Value

Operation = Callable[..., Value]
Lift = Callable[[Operation], Operation]
"""Wraps each operation on figures and dates, so that a replay can record them."""


class NoValueError(ArithmeticError):
    """An empty list has no average, highest, lowest or last."""


class DomainError(ArithmeticError):
    """An increment that is not above zero, or the root of a negative number."""


def unrecorded(plain: Operation) -> Operation:
    return plain


def divide(numerator: Number, denominator: Number) -> Number:
    return (Fraction(numerator) if isinstance(numerator, int) else numerator) / denominator


def conversion(currency: str, paid: str) -> Operation:
    """What takes an amount into `currency`, at a rate of so many of the currency `paid` for one of the other."""
    return operator.mul if currency == paid else divide


def _rounding(steps: Callable[[int, int], int]) -> Operation:
    """`steps` takes the value in increments, as a numerator and a positive denominator."""

    def rounded(value: Number, increment: Number) -> Number:
        size = increment.numerator
        if size <= 0:
            raise DomainError
        return increment * steps(value.numerator * increment.denominator, value.denominator * size)

    return rounded


round_nearest = _rounding(lambda over, under: (2 * over + under) // (2 * under))
round_down = _rounding(operator.floordiv)
round_up = _rounding(lambda over, under: -(-over // under))


def is_whole(number: Number) -> bool:
    return number.denominator == 1


def _root_rounded_up(square: Number, increment: Number) -> Number:
    """The least multiple of the increment whose square reaches `square`, found without taking a root."""
    if square < 0 or increment <= 0:
        raise DomainError
    least_square = -(-square // (increment * increment))
    return (isqrt(least_square - 1) + 1 if least_square else 0) * increment


_PLAIN: dict[str, Operation] = {
    **COMPARISONS,
    "not": operator.not_,
    "one_of": lambda value, *options: value in options,
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": divide,
    "negate": operator.neg,
    "absolute_value": abs,
    "greater": max,
    "lesser": min,
    "round": round_nearest,
    "round_down": round_down,
    "round_up": round_up,
    "root": _root_rounded_up,
    "whole": is_whole,
    "empty": operator.not_,
    "count": len,
    "month": lambda day: day.replace(day=1),
    "month_number": lambda day: day.month,
    "first_day": lambda month: month,
    "last_day": calendars.last_day,
    "days_from": lambda start, end: (end - start).days,
    "days_after": lambda count, day: day + timedelta(days=count),
    "days_before": lambda count, day: day - timedelta(days=count),
    "months_after": lambda count, day: calendars.add_months(day, count),
    "months_before": lambda count, day: calendars.add_months(day, -count),
    "years_after": lambda count, day: calendars.add_months(day, 12 * count),
    "years_before": lambda count, day: calendars.add_months(day, -12 * count),
}


def operation(node: Node, business_days: dict[str, BusinessDays], lift: Lift) -> Operation:
    """The function for an operator that needs all its operands."""
    name, detail = node.operator, node.detail
    if name == "with_currency":
        return lambda amount: Money(amount, detail)
    if name == "without_currency":
        return lambda money: money.amount
    if name == "in_currency":
        return lambda money: money.currency == detail
    plain = lift(_PLAIN.get(name) or _on_calendar(name, detail, business_days))
    return _keeping_currency(plain) if node.type.has_several_currencies else plain


def _on_calendar(name: str, detail: str, business_days: dict[str, BusinessDays]) -> Operation:
    if name == "weekday":
        return lambda month: calendars.weekday_of(month, detail)
    calendar, direction = business_days[detail], -1 if name.endswith("before") else 1
    if name.startswith("business_days"):
        return lambda count, day: calendar.shift(day, direction * count)
    return calendar.is_open if name == "is_business_day" else lambda day: calendar.nearest(day, direction)


def _keeping_currency(plain: Operation) -> Operation:
    def on_money(*operands: Value) -> Money:
        currency = next(each.currency for each in operands if isinstance(each, Money))
        return Money(plain(*(each.amount if isinstance(each, Money) else each for each in operands)), currency)

    return on_money


def aggregate(name: str, rows: Sequence[tuple[Value, ...]]) -> Value:
    """A row holds what was worked out for one item: the value, then its weight or its place in time."""
    if name == "sum":
        return sum(row[0] for row in rows)
    weights = [row[1] if name == "weighted_average" else 1 for row in rows]
    if sum(weights) == 0:
        raise NoValueError
    if name in ("highest", "lowest"):
        return (max if name == "highest" else min)(row[0] for row in rows)
    if name == "last":
        return max(reversed(rows), key=lambda row: row[1])[0]
    return divide(sum(row[0] * weight for row, weight in zip(rows, weights, strict=True)), sum(weights))
