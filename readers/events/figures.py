"""Numbers and amounts as people write them, in English and in French."""

import re
import unicodedata
from collections.abc import Callable, Iterable

from inforce.base.diagnostics import quoted

from .messages import say

Mark = str
"""The decimal mark: a comma, a point, or empty where it is not known."""

_CURRENCIES = {"US": "USD", "USA": "USD", "EU": "USD", "C": "CAD", "CA": "CAD", "CAN": "CAD", "CDN": "CAD", "": ""}
_SYMBOLS = {"€": "EUR", "£": "GBP", "¥": "JPY"}
_AMOUNT = re.compile(r"([^0-9]*?)([.,]?[0-9](?:[0-9.,' ’]*[0-9])?)([^0-9]*)")
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(\{mark}[0-9]{{3}})+") for mark in ",. "}
_TWO_WAYS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def is_plain(text: str) -> bool:
    """Digits and at most a point, and no way to be taken for thousands."""
    return (
        text.isascii() and text.replace(".", "", 1).isdigit() and (text[-4:-3] != "." or not _TWO_WAYS.fullmatch(text))
    )


def plain_figure(text: str, kind: str, stated: Mark, shown: Callable[[], Mark]) -> str:
    """`1 050,00 $ US` becomes `1050.00 USD`. What is no figure at all comes back as it is, for the engine to refuse.

    `stated` is the mark that the user gave, and `shown` finds the one that the rest of the column shows.
    """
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
        mark = _settled(text, digits[-4], stated, shown, is_english=kind == "whole number" or "$" in before)
    whole, point, decimals = digits.rpartition(mark) if mark and mark in digits else (digits, "", "")
    if not (whole.isdigit() or not whole or any(pattern.fullmatch(whole) for pattern in _GROUPED.values())):
        return text
    return f"{'-' if negative else ''}{re.sub('[., ]', '', whole) or 0}{point and '.'}{decimals}{unit}"


def mark_of(digits: str) -> Mark:
    """The decimal mark that a figure shows by itself."""
    last = max(",.", key=digits.rfind)
    if last not in digits or _TWO_WAYS.fullmatch(digits):
        return ""
    return last if digits.count(last) == 1 else ",.".replace(last, "")


def mark_shown(cells: Iterable[str]) -> Mark:
    """The mark on which a column's figures agree."""
    found = (_AMOUNT.fullmatch(unicodedata.normalize("NFKC", cell)) for cell in cells)
    marks = {mark_of(parts[2]) for parts in found if parts} - {""}
    return marks.pop() if len(marks) == 1 else ""


def _settled(text: str, sign: str, stated: Mark, shown: Callable[[], Mark], *, is_english: bool) -> Mark:
    """`1,050` and `1.050` could each be a thousand and fifty, or one and a twentieth."""
    mark = stated or shown()
    if sign == "." and (stated or mark != ","):
        return mark or "."
    if sign == "," and (mark or is_english):
        return mark or "."
    raise say.error("ambiguous_number", text=quoted(text))


def _unit(written: str, kind: str) -> str | None:
    """What follows the plain figure. None where the words around it mean nothing for its kind."""
    words = re.sub(r"[\s.\-]", "", written).upper().replace("É", "E")
    if not words or (kind == "percent" and words == "%"):
        return words
    if kind != "money":
        return "" if words == "$" and kind == "number" else None
    letters = words.replace("$", "", 1)
    currency = _SYMBOLS.get(words) or (_CURRENCIES.get(letters) if "$" in words or letters in ("US", "CAN") else None)
    if currency is None and not (len(letters) == 3 and letters.isalpha()):
        return None
    return f" {currency or letters}".rstrip() if currency != "" else ""
