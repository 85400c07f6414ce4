"""How values are written: exactly for programs, and by each language's custom for people."""

import re
from datetime import date

from inforce.base.diagnostics import printable
from inforce.base.text import NBSP, CountedText, Lang, Text
from inforce.engine.messages import say

from .types import DATE, Type, money
from .values import NOTHING, Fraction, Money, Number, Undecided, Value

SHOWN_DECIMALS = 6
_THOUSANDS = re.compile(r"(?<=\d)(?=(\d{3})+$)")
_FRENCH_CURRENCIES = {"CAD": f"${NBSP}CA", "USD": f"${NBSP}US"}


class Placeholder:
    """Stands for a figure or a date in a text that many rows share. It is written as a mark, to be replaced."""

    def written(self, type: Type, lang: Lang | None) -> str:
        """The mark for its words in a language or, with none, for its form in JSON."""
        raise NotImplementedError

    def in_words(self, type: Type) -> Text:
        return Text(self.written(type, "en"), self.written(type, "fr"))


def exact(number: Number, least_decimals: int = 0) -> str:
    """A decimal where one is exact, else a fraction."""
    if type(number) is int:
        return f"{number}.{'0' * least_decimals}" if least_decimals else str(number)
    rest, decimals = number.denominator, least_decimals
    if 10**decimals % rest == 0:
        return _decimal(number, decimals)
    for prime in (2, 5):
        power = 0
        while rest % prime == 0:
            rest, power = rest // prime, power + 1
        decimals = max(decimals, power)
    if rest != 1:
        return f"{number.numerator}/{number.denominator}"
    return _decimal(number, decimals)


def to_json(value: Value, type: Type) -> object:
    if value is NOTHING or isinstance(value, Undecided):
        return None
    if isinstance(value, Placeholder):
        return value.written(type, None)
    match type.kind:
        case "yes/no" | "text" | "one of":
            return value
        case "money":
            amount, currency = with_currency(value, type)
            if isinstance(amount, Placeholder):
                return amount.written(money(currency), None)
            return f"{exact(amount, 2)} {currency}"
        case "date":
            return value.isoformat()
        case "month":
            return value.isoformat()[:7]
        case "time":
            return _clock(value)
        case "duration":
            return f"{exact(value)} seconds"
        case "list":
            return [item.number for item in value]
    return exact(value)


def in_words(value: Value, type: Type, least_decimals: int = 0) -> Text:
    if value is NOTHING or isinstance(value, Undecided):
        return say("no_value" if value is NOTHING else "undecided_value")
    if isinstance(value, Placeholder):
        return value.in_words(type)
    match type.kind:
        case "yes/no":
            return say("yes" if value else "no")
        case "text":
            return Text.same(printable(value))
        case "one of":
            return type.options[value]
        case "money":
            amount, currency = with_currency(value, type)
            if isinstance(amount, Placeholder):
                return amount.in_words(money(currency))
            figures = number_in_words(amount, max(least_decimals, 2))
            return Text(f"{figures.en} {currency}", f"{figures.fr}{NBSP}{_FRENCH_CURRENCIES.get(currency, currency)}")
        case "percent":
            return say("percent", number=number_in_words(value * 100))
        case "date":
            return date_in_words(value)
        case "month":
            return say("month_and_year", month=_month_name(value), year=value.year)
        case "time":
            hours, minutes, seconds = _clock(value).rsplit(":", 2)
            if seconds == "00":
                return say("time_to_minute", hours=int(hours), minutes=minutes)
            return say("time_to_second", hours=int(hours), minutes=minutes, seconds=seconds)
        case "duration":
            unit, size = next(each for each in _UNITS if each[1] == 1 or (value and value % each[1] == 0))
            return counted(unit, Fraction(value, size))
        case "list":
            return counted("item", len(value))
    return number_in_words(value, least_decimals)


_UNITS = (("hour", 3600), ("minute", 60), ("second", 1))


def with_currency(value: Value, type: Type) -> Money:
    return value if isinstance(value, Money) else Money(value, type.currencies[0])


def number_in_words(number: Number, least_decimals: int = 0) -> Text:
    """A simple fraction stays one; any other endless decimal is cut, and ends with an ellipsis."""
    written, ending = exact(number, least_decimals), ""
    if "/" in written:
        if not least_decimals and -1 < number < 1 and number.denominator <= 100:
            return CountedText(written, written, number)
        written, ending = _decimal(number, SHOWN_DECIMALS), "…"
    whole, point, decimals = written.partition(".")
    return CountedText(
        f"{_THOUSANDS.sub(',', whole)}{point}{decimals}{ending}",
        f"{_THOUSANDS.sub(NBSP, whole)}{point and ','}{decimals}{ending}",
        number,
    )


def counted(noun: str, count: Number) -> Text:
    return say(f"count_of_{noun}", count=number_in_words(count))


def date_in_words(day: date | Placeholder) -> Text:
    """Babel would give the same, but is slow to load, and every decision has a date."""
    if isinstance(day, Placeholder):
        return day.in_words(DATE)
    month, number = _month_name(day), Text(str(day.day), "1er" if day.day == 1 else str(day.day))
    return say("long_date", day=number, month=month, year=day.year)


def _month_name(day: date) -> Text:
    names = say("month_names")
    return Text(names.en.split()[day.month - 1], names.fr.split()[day.month - 1])


def _decimal(number: Number, decimals: int) -> str:
    over = number.numerator
    digits = str(abs(over) * 10**decimals // number.denominator).zfill(decimals + 1)
    sign = "-" if over < 0 else ""
    return f"{sign}{digits[:-decimals]}.{digits[-decimals:]}" if decimals else f"{sign}{digits}"


def _clock(seconds: Number) -> str:
    minutes, second = divmod(seconds, 60)
    whole, point, decimals = exact(second).partition(".")
    return f"{minutes // 60:02}:{minutes % 60:02}:{whole.zfill(2)}{point}{decimals}"
