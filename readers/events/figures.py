"""Numbers and amounts as people write them, in English and in French."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from decimal import Decimal
from functools import cache

from inforce.base.diagnostics import quoted

from .currencies import CENTS, currency_named
from .messages import say

Mark = str
"""The decimal mark: a comma, a point, or empty where it is not known."""

BOTH_MARKS = "?"
LIKELY_COMMA = ";"
"""No figure shows its mark, but the cells are parted as they are where it is the comma."""
POINT_FOR_THOUSANDS = ".,"

_AMOUNT = re.compile(r"([^0-9]*?)([.,]?[0-9](?:[0-9.,' ’]*[0-9])?)([^0-9]*)")
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(\{mark}[0-9]{{3}})+") for mark in ",. "}
_TWO_WAYS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_MIXED = re.compile(r"(-?)([0-9]{1,20}) ([0-9]{1,20})/([0-9]{1,20})")
_SCIENTIFIC = re.compile(r"([-+]?[0-9]+),([0-9]+[eE][-+]?[0-9]+(?: [A-Z]{3})?)")
_AROUND = r"[-+−()$€£%¢ \u00a0\u202fA-Z]{0,7}"
_SPACED = r"[0-9]{1,3}(?:[ \u00a0\u202f'’][0-9]{3})+"


def _showing(figures: str) -> re.Pattern[str]:
    return re.compile(rf"\n{_AROUND}(?:{figures}){_AROUND}(?=\n)")


def _decimals(mark: str) -> str:
    decimals = "[0-9]{1,2}|[0-9]{4,}|[0-9]+[eE][-+][0-9]+"
    return rf"(?:[0-9]+|(?<![A-Z])){mark}(?:{decimals})|(?:0|[0-9]{{4,}}|{_SPACED}){mark}[0-9]+"


def _thousands(mark: str, decimal: str) -> str:
    return rf"[0-9]{{1,3}}{mark}[0-9]{{3}}(?:(?:{mark}[0-9]{{3}})+(?:{decimal}[0-9]+)?|{decimal}[0-9]+)"


@cache
def _signs() -> list[tuple[Mark, str, re.Pattern[str]]]:
    """Each mark, a character without which a text cannot show it, and the figures that do."""
    return [
        (".", ".", _showing(_decimals(r"\."))),
        (".", ",", _showing(_thousands(",", r"\."))),
        (",", ",", _showing(_decimals(","))),
        (POINT_FOR_THOUSANDS, ".", _showing(_thousands(r"\.", ","))),
    ]


def is_plain(text: str) -> bool:
    """Digits and at most a point, and no way to be taken for thousands."""
    return (
        text.isascii() and text.replace(".", "", 1).isdigit() and (text[-4:-3] != "." or not _TWO_WAYS.fullmatch(text))
    )


def plain_figure(text: str, kind: str, stated: Mark, shown: Callable[[], Mark]) -> str:
    """`1 050,00 $ US` becomes `1050.00 USD`. What is no figure at all comes back as it is, for the engine to refuse.

    `stated` is the mark that the user gave, and `shown` finds the one that the rest of the file shows.
    """
    if kind == "number" and (mixed := _MIXED.fullmatch(text)):
        return f"{mixed[1]}{int(mixed[2]) * int(mixed[4]) + int(mixed[3])}/{mixed[4]}"
    if stated != "." and (scientific := _SCIENTIFIC.fullmatch(text)):
        return f"{scientific[1]}.{scientific[2]}"
    parts = _AMOUNT.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-"))
    if not parts:
        return text
    before, digits, after = parts.groups()
    around = f"{before} {after}"
    negative = "-" in before or ("(" in before and ")" in after)
    unit = _unit(re.sub(r"[-+(]", "", before) + after.replace(")", "" if "(" in before else ")"), kind)
    digits = re.sub("['’]", " ", digits)
    mark = mark_of(digits)
    if unit is None or around.count("-") > 1:
        return text
    if _TWO_WAYS.fullmatch(digits):
        mark = _settled(text, digits[-4], stated, shown, is_whole=kind == "whole number", is_english="$" in before)
    whole, point, decimals = digits.rpartition(mark) if mark and mark in digits else (digits, "", "")
    if not (whole.isdigit() or not whole or any(pattern.fullmatch(whole) for pattern in _GROUPED.values())):
        return text
    plain = f"{'-' if negative else ''}{re.sub('[., ]', '', whole) or 0}{point and '.'}{decimals}"
    return f"{Decimal(f'{plain}e-2'):f}" if unit == f" {CENTS}" and plain[-1].isdigit() else plain + unit


def mark_of(digits: str) -> Mark:
    """The decimal mark that a figure shows by itself."""
    last = max(",.", key=digits.rfind)
    if last not in digits or _TWO_WAYS.fullmatch(digits):
        return ""
    return last if digits.count(last) == 1 else ",.".replace(last, "")


def marks_in(lines: str, known: Collection[Mark] = ()) -> Iterator[Mark]:
    """Those, besides the `known`, that some cells show by themselves. Each cell is on a line."""
    return (
        mark for mark, sign, shows in _signs() if mark not in known and sign in lines and shows.search(f"\n{lines}\n")
    )


def agreed_mark(shown: Collection[Mark]) -> Mark:
    return BOTH_MARKS if "." in shown and len(shown) > 1 else max(shown, key=len, default="")


def _settled(
    text: str, sign: str, stated: Mark, shown: Callable[[], Mark], *, is_whole: bool, is_english: bool
) -> Mark:
    """`1,050` and `1.050` could each be a thousand and fifty, or one and a twentieth."""
    mark = stated or shown()
    if stated or mark == ".":
        return mark
    if mark in (",", POINT_FOR_THOUSANDS):
        # A rate or a price pasted among decimal commas keeps its point, and a count may keep its comma.
        if (not is_whole) if sign == "," else (is_whole or mark == POINT_FOR_THOUSANDS):
            return ","
    elif mark != BOTH_MARKS and ((is_whole or is_english) if sign == "," else not (is_whole and mark == LIKELY_COMMA)):
        return "."
    raise say.error("ambiguous_number", text=quoted(text))


def _unit(written: str, kind: str) -> str | None:
    """What follows the plain figure. None where the words around it mean nothing for its kind."""
    words = re.sub(r"[\s.\-]", "", written)
    if not words or (kind == "percent" and words == "%"):
        return words
    if kind != "money":
        return "" if words == "$" and kind in ("number", "rate") else None
    currency = currency_named(written)
    return currency and f" {currency}"
