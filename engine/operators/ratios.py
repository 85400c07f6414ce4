"""Python for exact arithmetic in whole numbers alone, which is several times quicker than on rationals.

A figure is a numerator over a positive denominator, never reduced. Most denominators are known when the code is
written, and then cost nothing when it runs.
"""

from collections.abc import Callable
from math import gcd, lcm
from typing import NamedTuple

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


def summing(sign: str) -> Callable[[Ratio, Ratio], Ratio]:
    def summed(left: Ratio, right: Ratio) -> Ratio:
        first, second, under = _aligned(left, right)
        return Ratio(f"{first} {sign} {second}", under)

    return summed


def comparing(sign: str) -> Callable[[Ratio, Ratio], str]:
    def compared(left: Ratio, right: Ratio) -> str:
        first, second, _ = _aligned(left, right)
        return f"{first} {sign} {second}"

    return compared


def product(left: Ratio, right: Ratio) -> Ratio:
    over, under = right
    if isinstance(over, int) and isinstance(left.under, int):
        shared = gcd(over, left.under)
        return Ratio(times(left.over, over // shared), times(left.under // shared, under))
    return Ratio(times(left.over, over), times(left.under, under))


def quotient(left: Ratio, right: Ratio) -> Ratio:
    return product(left, Ratio(right.under, right.over))


def rounding(steps: str) -> Callable[[Ratio, Ratio], Ratio]:
    def rounded(value: Ratio, increment: Ratio) -> Ratio:
        over, under = quotient(value, increment)
        return Ratio(times(steps.format(over=f"({over})", under=f"({under})"), increment.over), increment.under)

    return rounded
