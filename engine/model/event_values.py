"""Read an event's values by the types that the rulebook declares."""

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from numbers import Rational

from inforce.base.diagnostics import InforceError, nearest, quoted
from inforce.base.text import LANGS, Text, listing
from inforce.base.typography import without_case_or_accents
from inforce.engine.messages import say

from . import limits
from .notation import in_words
from .program import Variable
from .types import SECONDS, Type
from .values import COMPARISONS, Fraction, Item, Money, Number, Value, decimal

_MOST_GLOSSED = 8
_DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([-+]?[0-9]+))?")
_RATIO = re.compile(r"([-+]?[0-9]+)/([0-9]+)")
_DATE = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_TIME = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,9})?))?")
_DURATION = re.compile(r"(\S+) ?(second|minute|hour|seconde|heure)s?")
_UNITS = SECONDS | {"seconde": 1, "heure": 3600}
_YES_NO = dict.fromkeys(("yes", "true", "oui", "vrai"), True) | dict.fromkeys(("no", "false", "non", "faux"), False)


class Figures(str):
    """A number from a file, kept as it was written."""

    __slots__ = ()


def is_blank(raw: object) -> bool:
    return raw is None or (isinstance(raw, str) and not raw.strip())


def matching_key(text: str) -> str:
    """What names and labels are matched by: their words, without case, accents or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", without_case_or_accents(text)))


def read_value(raw: object, variable: Variable, currency: str | None) -> Value:
    """`currency` is that of money written without one."""
    type = variable.type
    if type.kind == "list":
        return _items(raw, variable, currency)
    value = read_as(raw, type, currency)
    amount = value.amount if isinstance(value, Money) else value
    for sense, limit in variable.bounds:
        if not COMPARISONS[sense](amount, limit.detail):
            raise say.error(f"must_be_{sense}", value=in_words(value, type), limit=in_words(limit.detail, limit.type))
    return value


def read_as(raw: object, type: Type, currency: str | None) -> Value:
    text = as_text(raw)
    if type.kind == "money":
        return _money(text, type, currency)
    if type.kind == "one of":
        return _option(text, type)
    return _READERS[type.kind](text)


def as_text(raw: object) -> str:
    """A float is taken as the shortest decimal that gives it, which is how it was typed."""
    if isinstance(raw, str) and len(raw) <= limits.TEXT_CHARACTERS:
        return raw.strip()
    match raw:
        case bool():
            return "yes" if raw else "no"
        case datetime():
            return raw.date().isoformat()
        case Rational() if max(abs(int(raw.numerator)), int(raw.denominator)) >= 10**limits.DIGITS:
            raise say.error("number_too_long", limit=limits.DIGITS)
        case str() | Rational() | float() | Decimal() | date() | time():
            text = str(raw).strip()
            if len(text) > limits.TEXT_CHARACTERS:
                raise say.error("text_too_long", limit=limits.TEXT_CHARACTERS)
            return text
    raise say.error("not_one_value")


def read_number(text: str) -> Number:
    if len(text) <= limits.DIGITS and text.isascii() and text.replace(".", "", 1).isdigit():
        return decimal(text)
    if parts := _DECIMAL.fullmatch(text):
        sign, whole, decimals, exponent = parts.groups("")
        if len(exponent) > 5 or len(whole + decimals) + abs(int(exponent or 0)) > limits.DIGITS:
            raise say.error("number_too_long", limit=limits.DIGITS)
        digits, shift = int(sign + whole + decimals), int(exponent or 0) - len(decimals)
        return digits * int(10**shift) if shift >= 0 else Fraction(digits, 10**-shift)
    if ratio := _RATIO.fullmatch(text):
        if max(len(ratio[1]), len(ratio[2])) > limits.DIGITS:
            raise say.error("number_too_long", limit=limits.DIGITS)
        if int(ratio[2]):
            return Fraction(int(ratio[1]), int(ratio[2]))
    raise say.error("not_a_number", text=quoted(text))


def read_date(text: str) -> date:
    parts = _DATE.fullmatch(text)
    if not parts:
        raise say.error("not_a_date", text=quoted(text))
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise say.error("impossible_date", text=quoted(text)) from None


def _whole(text: str) -> int:
    number = read_number(text)
    if number.denominator != 1:
        raise say.error("not_whole", text=quoted(text))
    return number.numerator


def _percent(text: str) -> Number:
    return Fraction(read_number(text[:-1].rstrip()), 100) if text.endswith("%") else read_number(text)


def _money(text: str, type: Type, default: str | None) -> Value:
    several = len(type.currencies) > 1
    figures, currency = text, default if several else type.currencies[0]
    if text[-3:].isalpha() and len(text) > 3:
        figures, currency = text[:-3].rstrip(), text[-3:].upper()
    amount = read_number(figures if figures[-1:].isdigit() else text)
    if currency not in type.currencies:
        raise say.error("wrong_currency", text=quoted(text), currencies=listing(type.currencies, "or"))
    return Money(amount, currency) if several else amount


def _option(text: str, type: Type) -> str:
    if text in type.options:
        return text
    wanted = matching_key(text)
    named = [name for name in type.options if matching_key(name) == wanted]
    labelled = [
        name for name, label in type.options.items() if any(matching_key(label[lang]) == wanted for lang in LANGS)
    ]
    if len(named or labelled) == 1:
        return (named or labelled)[0]
    french = {name: label.fr for name, label in type.options.items()}
    # The names are English, so a short list gives their sense in French.
    glossed = [
        Text(name, name if len(french) > _MOST_GLOSSED or label == name else f"{name} ({label})")
        for name, label in french.items()
    ]
    options = say("hint_options", options=listing(glossed, "or"))
    hint = nearest(text, type.options) or nearest(text, french.values()) or options
    raise say.error("unknown_option", hint=hint, text=quoted(text))


def _yes_no(text: str) -> bool:
    if text.casefold() not in _YES_NO:
        raise say.error("not_yes_no", text=quoted(text))
    return _YES_NO[text.casefold()]


def _month(text: str) -> date:
    try:
        return read_date(text if len(text) > len("2021-03") else f"{text}-01").replace(day=1)
    except InforceError:
        raise say.error("not_a_month", text=quoted(text)) from None


def _time(text: str) -> Number:
    parts = _TIME.fullmatch(text)
    if not parts:
        raise say.error("not_a_time", text=quoted(text))
    return int(parts[1]) * 3600 + int(parts[2]) * 60 + read_number(parts[3] or "0")


def _duration(text: str) -> Number:
    parts = _DURATION.fullmatch(text)
    if not parts:
        raise say.error("not_a_duration", text=quoted(text))
    return read_number(parts[1]) * _UNITS[parts[2]]


_READERS: dict[str, Callable[[str], Value]] = {
    "yes/no": _yes_no,
    "whole number": _whole,
    "number": read_number,
    "rate": read_number,
    "percent": _percent,
    "date": read_date,
    "month": _month,
    "time": _time,
    "duration": _duration,
    "text": str,
}


def _items(raw: object, variable: Variable, currency: str | None) -> tuple[Item, ...]:
    if not isinstance(raw, list | tuple) or not all(isinstance(record, Mapping) for record in raw):
        raise say.error("not_a_list", fields=listing(variable.fields))
    if len(raw) > limits.LIST_ITEMS:
        raise say.error("list_too_long", limit=limits.LIST_ITEMS)
    items = []
    for number, record in enumerate(raw, 1):
        fields = {}
        for name, value in record.items():
            try:
                if name not in variable.fields:
                    hint = nearest(str(name), variable.fields)
                    raise say.error("unknown_field", hint=hint, name=quoted(name), list=variable.name)
                if not is_blank(value):
                    fields[name] = read_value(value, variable.fields[name], currency)
            except InforceError as error:
                raise placed(error, say("at_item", number=number, name=quoted(name))) from None
        items.append(Item(number, fields))
    return tuple(items)


def placed(error: InforceError, place: Text) -> InforceError:
    """The same error, said to be within a place. One that points into a rulebook keeps its own."""
    return InforceError(*(problem if problem.span else problem.placed(place) for problem in error.problems))
