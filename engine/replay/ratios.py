"""Python for exact arithmetic in whole numbers alone, which is several times quicker than on rationals.

A figure is a numerator over a positive denominator, never reduced. Most denominators are known when the code is
written, and then cost nothing when it runs.
"""

import operator
from collections.abc import Callable
from math import gcd, lcm
from typing import NamedTuple

from inforce.engine.operators import operations
from inforce.engine.operators.operations import Operation

Term = int | str
"""A whole number, or the code for one."""


class Ratio(NamedTuple):
    over: Term
    under: Term


def times(*factors: Term) -> Term:
    known = 1
    for factor in factors:
        known *= factor if isinstance(factor, int) else 1
    names = [factor for factor in factors if isinstance(factor, str)]
    if not (names and known):
        return known
    return " * ".join(names if known == 1 else [*names, f"({known})"])


def _aligned(left: Ratio, right: Ratio) -> tuple[Term, Term, Term]:
    """The two numerators over one denominator."""
    if isinstance(left.under, int) and isinstance(right.under, int):
        under = lcm(left.under, right.under)
        return times(left.over, under // left.under), times(right.over, under // right.under), under
    return times(left.over, right.under), times(right.over, left.under), times(left.under, right.under)


def _summing(sign: str) -> Callable[[Ratio, Ratio], Ratio]:
    def summed(left: Ratio, right: Ratio) -> Ratio:
        first, second, under = _aligned(left, right)
        return Ratio(f"{first} {sign} {second}", under)

    return summed


def _comparing(sign: str) -> Callable[[Ratio, Ratio], str]:
    def compared(left: Ratio, right: Ratio) -> str:
        first, second, _ = _aligned(left, right)
        return f"{first} {sign} {second}"

    return compared


def _product(left: Ratio, right: Ratio) -> Ratio:
    over, under = right
    if isinstance(over, int) and isinstance(left.under, int):
        shared = gcd(over, left.under)
        return Ratio(times(left.over, over // shared), times(left.under // shared, under))
    return Ratio(times(left.over, over), times(left.under, under))


def _quotient(left: Ratio, right: Ratio) -> Ratio:
    return _product(left, Ratio(right.under, right.over))


def _rounding(steps: str) -> Callable[[Ratio, Ratio], Ratio]:
    def rounded(value: Ratio, increment: Ratio) -> Ratio:
        over, under = _quotient(value, increment)
        return Ratio(times(steps.format(over=f"({over})", under=f"({under})"), increment.over), increment.under)

    return rounded


ARITHMETIC: dict[Operation, Callable[[Ratio, Ratio], Ratio]] = {
    operator.add: _summing("+"),
    operator.sub: _summing("-"),
    operator.mul: _product,
}
BY_A_POSITIVE: dict[Operation, Callable[[Ratio, Ratio], Ratio]] = {
    operations.divide: _quotient,
    operations.round_nearest: _rounding("((2 * {over} + {under}) // (2 * {under}))"),
    operations.round_down: _rounding("({over} // {under})"),
    operations.round_up: _rounding("(-(-{over} // {under}))"),
}
"""These hold only where the second operand is above zero."""
TESTS: dict[Operation, Callable[..., str]] = {
    operator.lt: _comparing("<"),
    operator.le: _comparing("<="),
    operator.gt: _comparing(">"),
    operator.ge: _comparing(">="),
    operator.eq: _comparing("=="),
    operations.is_whole: lambda figure: f"{figure.over} % {figure.under} == 0",
}
