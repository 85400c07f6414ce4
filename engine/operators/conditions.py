"""Operators that give yes or no."""

import operator

from inforce.engine.model.types import YES_NO
from inforce.engine.model.values import COMPARISONS

from . import ratios, words
from .entry import Operator, Replayed
from .entry import WholeNumberCode as Code
from .signatures import alike, is_ordered, takes


def _ordering(name: str, sign: str, in_time: tuple[str, str]) -> Operator:
    return Operator(
        types=alike(is_ordered, gives=YES_NO),
        value=COMPARISONS[name],
        formula=lambda s, left, right: COMPARISONS[name](left, right),
        fast=Code(ratios.comparing(sign)),
        words=words.finding(f"{name}_yes", f"{name}_no", in_time=in_time),
        like_operands=True,
    )


CONDITIONS = {
    "less_than": _ordering("less_than", "<", ("earlier_yes", "earlier_no")),
    "at_least": _ordering("at_least", ">=", ("earlier_no", "earlier_yes")),
    "more_than": _ordering("more_than", ">", ("later_yes", "later_no")),
    "at_most": _ordering("at_most", "<=", ("later_no", "later_yes")),
    "one_of": Operator(
        types=alike(lambda type: type.kind not in ("list", "none"), gives=YES_NO),
        value=lambda value, *options: value in options,
        formula=lambda s, value, *options: s.any(*(s.equal(value, option) for option in options)),
        fast=Replayed.CALLED,
        words=words.finding("one_of_yes", "one_of_no"),
        like_operands=True,
    ),
    "not": Operator(
        types=takes((YES_NO, YES_NO)),
        value=operator.not_,
        formula=lambda s, test: s.no(test),
        fast=Replayed.ONCE,
        words=words.phrase("not"),
    ),
    "whole": Operator(
        types=lambda number: YES_NO if number.is_plain_number else None,
        value=lambda number: number.denominator == 1,
        formula=lambda s, number: s.floor(number) == number,
        fast=Code(lambda figure: f"{figure.over} % {figure.under} == 0"),
        words=words.finding("whole_yes", "whole_no"),
    ),
    # Its operand's formula is that of the amount's currency.
    "in_currency": Operator(
        types=lambda amount: YES_NO if amount.has_several_currencies else None,
        value=lambda currency, amount: amount.currency == currency,
        formula=lambda s, currency, held: s.equal(held, s.code(currency)),
        fast=Replayed.ONCE,
        words=words.first_operand,
        detail="word",
    ),
}
