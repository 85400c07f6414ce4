"""Currencies as a file names them: in a cell, in a heading, or in a cell's format."""

import re
from functools import cache, lru_cache

from inforce.engine.model.event_values import Figures, matching_key

from .names import comparable

CENTS = "¢"
PERCENT = "%"
"""What a format may show in place of a currency."""

COMMON = frozenset(("USD", "CAD", "EUR", "GBP", "JPY", "CHF", "AUD", "NZD", "MXN", "CNY", "HKD", "SGD", "SEK", "NOK"))
"""The codes that are looked for among other words. Where a currency is expected, any code is taken."""

_SIGNS = {"€": "EUR", "£": "GBP", "¥": "JPY", CENTS: CENTS, "CENTS": CENTS}
_DOLLARS = {"US": "USD", "USA": "USD", "EU": "USD", "C": "CAD", "CA": "CAD", "CAN": "CAD", "CDN": "CAD", "A": "AUD"}
_DOLLAR_COUNTRIES = {"US": "USD", "CA": "CAD", "AU": "AUD", "NZ": "NZD", "MX": "MXN", "HK": "HKD", "SG": "SGD"}
_LOCALES = {0x409: "US", 0x540A: "US", 0x1009: "CA", 0xC0C: "CA", 0xC09: "AU", 0x1409: "NZ", 0x80A: "MX", 0x1004: "SG"}
_COLUMN_WORDS = {"currency", "currencies", "ccy", "cur", "curr", "crncy", "devise", "devises", "monnaie"}
_FILLERS = {"code", "iso", "cd", "id", "of", "the", "de", "du", "la", "le", "des", "d", "l"}
_IN_TEXT = re.compile(
    rf"(?<![^\W_])(?:{'|'.join(sorted(COMMON))}|cents|(?:u\.?s\.?|can?|c|cdn) ?\$|\$ ?(?:us|can?|[ée]\.-u\.)"
    rf"|(?:u\.?s\.?|canadian) dollars?|dollars? (?:us|am[ée]ricains?|canadiens?)|euros?"
    rf"|(?:u\.?s\.?|canadian) funds|fonds (?:us|am[ée]ricains|canadiens))(?![^\W_])|[€£¥¢]",
    re.IGNORECASE,
)
_FORMAT_PART = re.compile(r'\[\$([^\]-]*)(?:-([^\]]*))?\]|\[[^\]]*\]|[_*].|"([^"]*)"|\\(.)|([$€£¥¢])')


class FormattedAmount(Figures):
    """A workbook's number whose format shows a currency. A code after `$` is that of a bare dollar sign's country."""

    currency: str

    @staticmethod
    def of(digits: str, currency: str) -> "FormattedAmount":
        amount = FormattedAmount(digits)
        amount.currency = currency
        return amount


class Percentage(Figures):
    """A workbook's number whose format shows it per cent. A cache must not take it for the same digits shown plain."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Percentage) and super().__eq__(other)

    def __hash__(self) -> int:
        return hash((PERCENT, str(self)))


@lru_cache(maxsize=1_024)
def currency_named(written: str, *, strict: bool = False) -> str | None:
    """Its code; empty for a bare `$`, and None for what names none. If `strict`, three letters must be a real code."""
    words = re.sub(r"[\s.\-]", "", written).upper().replace("É", "E")
    letters = words.replace("$", "", 1)
    if not letters:
        return ""
    if words in _SIGNS:
        return _SIGNS[words]
    if letters in _DOLLARS and ("$" in words or letters in ("US", "USA", "CA", "CAN", "CDN") or "É" in written.upper()):
        return _DOLLARS[letters]
    if len(letters) == 3 and letters.isascii() and letters.isalpha():
        return letters if not strict or letters in COMMON or letters in _names().values() else None
    return _names().get(_name_key(written)) if len(letters) > 3 and letters.isalpha() else None


def currencies_in(text: str) -> set[str]:
    """Those that a heading or a title mentions."""
    return {code for found in _IN_TEXT.findall(_spaced(text)) if (code := currency_named(found))}


def with_codes(text: str) -> str:
    """Each currency that it mentions becomes its code."""
    return _IN_TEXT.sub(lambda found: f" {currency_named(found[0]) or found[0]} ", _spaced(text))


def without_currency(heading: str) -> str:
    return re.sub(r"\b(in|en)\W*$", "", _IN_TEXT.sub(" ", _spaced(heading)))


def currency_subject(heading: str) -> str | None:
    """What a column of currencies says they belong to, which may be nothing. None for another column."""
    words = comparable(heading).replace("unite monetaire", "devise").replace("monetary unit", "currency").split()
    if _COLUMN_WORDS.isdisjoint(words):
        return None
    return " ".join(word for word in words if word not in _COLUMN_WORDS and word not in _FILLERS)


def local_dollar(country: str) -> str:
    return f"${_DOLLAR_COUNTRIES[country]}" if country in _DOLLAR_COUNTRIES else ""


def currency_of_format(code: str) -> str:
    """From one of Excel's number formats, such as `[$USD] 0.00` or `0.00 "$ US"`."""
    if PERCENT in _FORMAT_PART.sub("", code):
        return PERCENT
    parts = _FORMAT_PART.findall(code.partition(";")[0])
    shown = re.sub(r"[()\s]", "", "".join(part[0] + "".join(part[2:]) for part in parts))
    if shown != "$":
        return currency_named(shown, strict=True) or "".join(sorted(currencies_in(shown))[:1])
    locale = "".join(part[1] for part in parts if part[0])
    is_number = re.fullmatch("[0-9A-Fa-f]+", locale)
    return local_dollar(_LOCALES.get(int(locale, 16) & 0xFFFF, "") if is_number else locale[-2:].upper())


def _spaced(text: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z]{3})", " ", text)


def _name_key(name: str) -> str:
    return "".join(word.removesuffix("s") for word in matching_key(name.replace(".", "")).split())


@cache
def _names() -> dict[str, str]:
    from babel import Locale

    names = {"dollar US": "USD", "dollar américain": "USD", "US funds": "USD", "Canadian funds": "CAD"}
    names |= {"fonds US": "USD", "fonds américains": "USD", "fonds canadiens": "CAD"}
    for locale in map(Locale.parse, ("fr_CA", "en_CA", "en_US")):
        names |= {name: code for code, name in locale.currencies.items()}
    return {_name_key(name): code for name, code in names.items()}
