"""Ways to word an operator, with its figures. Each takes the keys of this package's messages."""

from inforce.base.text import Text, joined, listing
from inforce.engine.model.worked import Worked

from .entry import Phrasing, Words
from .messages import say

SIGNS = {"add": "+", "subtract": "−", "multiply": "×", "divide": "÷", "add_to_time": "+", "subtract_from_time": "−"}
_STRENGTH = {name: 2 if sign in "×÷" else 1 for name, sign in SIGNS.items()}


def phrase(key: str) -> Words:
    """A message that may name the `first` operand, the `last`, all the `values` and the `calendar`."""

    def words(phrasing: Phrasing, worked: Worked) -> Text:
        parts = [phrasing.bracketed(each) for each in worked.operands]
        calendar = phrasing.calendar(worked.detail) if worked.detail else ""
        return say(key, first=parts[0], last=parts[-1], values=listing(parts), calendar=calendar)

    return words


def finding(holds: str, fails: str, *, in_time: tuple[str, str] | None = None) -> Words:
    """A test, which reads as its opposite where it fails. Dates and times may have messages of their own."""

    def words(phrasing: Phrasing, worked: Worked) -> Text:
        left, *rights = worked.operands
        keys = in_time if in_time and left.type.kind in ("date", "month", "time") else (holds, fails)
        return say(
            keys[worked.value is False],
            left=phrasing.shown(left),
            right=listing(map(phrasing.described, rights), "or"),
            calendar=phrasing.calendar(worked.detail) if worked.detail else "",
        )

    return words


def first_operand(phrasing: Phrasing, worked: Worked) -> Text:
    """For an operator that goes without saying."""
    return phrasing.bracketed(worked.operands[0])


def rounding(key: str) -> Words:
    return lambda phrasing, worked: say(
        key, value=phrasing.shown(worked.operands[0]), increment=phrasing.value(worked.operands[1])
    )


def with_sign(phrasing: Phrasing, worked: Worked) -> Text:
    """With only the brackets that arithmetic needs."""

    def operand(each: Worked, least: int) -> Text:
        if each.operator not in _STRENGTH:
            return phrasing.bracketed(each)
        figures = phrasing.figures(each)
        return figures if _STRENGTH[each.operator] >= least else say("bracketed", text=figures)

    (left, right), strength = worked.operands, _STRENGTH[worked.operator]
    return joined([operand(left, strength), operand(right, strength + 1)], f" {SIGNS[worked.operator]} ")
