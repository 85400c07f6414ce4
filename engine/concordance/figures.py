"""Find the amounts, percentages, periods, dates and times in wording, whichever way its language writes them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from inforce.base.patterns import CURRENCY_CODE, NUMBER, PERCENT
from inforce.base.text import Lang
from inforce.engine.model.types import SECONDS
from inforce.engine.model.values import Fraction, Number, Value

from .numerals import IN_WORDS, SCALES, from_digits, from_words, is_ordinal

Sense = tuple[Value, str]
"""A value and its unit. A bare number has no unit, and agrees with the same number in any."""


@dataclass(frozen=True, slots=True)
class Figure:
    kind: str
    """`money`, `percent`, `period`, `number`, `rank`, `date`, `time`, `day` (a month or a weekday), `citation`, or
    `code` for digits that are none of these."""
    written: str
    senses: tuple[Sense, ...]
    """The plainest first: `15 h` is a time, or else a period."""
    faint: bool = False
    """It may be no figure at all, as with "one" or "un", so the other language need not have it."""

    def equals(self, other: "Figure") -> bool:
        return not set(self.senses).isdisjoint(other.senses)

    def agrees(self, other: "Figure") -> bool:
        return any(
            value == theirs and (unit == their_unit or not unit or not their_unit)
            for value, unit in self.senses
            for theirs, their_unit in other.senses
        )


_PERIODS = {"seconde": "second", "heure": "hour", "jour": "day", "semaine": "week", "mois": "month"}
_PERIODS |= {"an": "year", "année": "year"}
_UNIT = {
    "en": r"(?:(?:business|trading|calendar|consecutive|bank|clear|working|full)[ ]){0,3}"
    r"(?P<period>second|minute|hour|day|week|month|year)s?\b",
    "fr": r"(?P<period>seconde|minute|heure|jour|semaine|mois|année|an)s?\b",
}
_CURRENCIES = {
    "USD": r"us|u\.s|é\.-u|améri|american|united states|états-unis",
    "CAD": r"c\$|ca\b|ca\$|cad|can|cdn",
    "EUR": r"€|eur",
    "GBP": r"£|gbp",
    "JPY": r"¥|jpy",
    "CHF": r"chf",
    "AUD": r"aud|\ba\$",
}
_CODE = rf"(?-i:{CURRENCY_CODE}|U\.S\.)"
_NATION = rf"(?:{_CODE}|canadian\b|canadiens?\b|américains?\b)"
_COUNTRY = rf"(?:{_NATION}|(?:united[ ]states|american|(?:canadien|américai)ne?s?|canadiennes?|des[ ]états-unis)\b)"
_FUNDS = r"(?:funds|dollars|currency|monnaie|devises?|fonds)\b"
# What may follow an amount to give its currency: "(U.S.)", "in Canadian funds", « en monnaie des États-Unis ».
_PAID_IN = (
    rf"(?:[ ]\({_COUNTRY}\)|,?[ ](?P<aside>\()?(?:in|en)[ ](?:{_COUNTRY}[ ]{_FUNDS}|{_FUNDS}[ ]{_COUNTRY}|{_CODE})"
    r"(?(aside)\)))"
)
_SHORT_SCALES = {"k": 10**3, "m": 10**6, "mm": 10**6, "mn": 10**6} | dict.fromkeys(("b", "bn", "g", "md"), 10**9)


@cache
def _calendar(lang: Lang) -> dict[str, Sense]:
    from babel.dates import get_day_names, get_month_names

    months = {name: (number, "month of the year") for number, name in get_month_names(locale=lang).items()}
    return {**months, **{name: (f"weekday {number}", "weekday") for number, name in get_day_names(locale=lang).items()}}


@cache
def _pattern(lang: Lang) -> re.Pattern[str]:
    names = list(_calendar(lang))
    month, day = "|".join(names[:12]), r"\d{1,2}(?:er|\^\{er\}|ᵉʳ|st|nd|rd|th)?"
    # After digits, "cent" is a coin.
    scales = "|".join(each for each in SCALES if each != "cent")
    return re.compile(
        rf"""
          (?P<iso>\b\d{{4}}-\d\d-\d\d\b)
        | \b(?P<date>(?:{day}[ ](?-i:{month})|(?-i:{month})[ ]{day})(?:,?[ ]\d{{4}})?|(?:{month})[ ]\d{{4}})\b
        | \b(?P<name>(?-i:{"|".join(names)}))(?:(?<=di|ay|he)s)?\b
        | (?<=nearest[ ])(?:whole[ ])?(?P<cent>cent|penny)\b | (?<=\bau[ ])(?P<sou>cent)\b
        | \b(?:last|next|an?|each|every|dernière|chaque)[ ](?P<lone>minute|hour|heure)\b
        | (?<![\w-])(?P<noon>noon|midi|midnight|minuit)\b
        | \b(?P<time>\d{{1,2}}(?::\d\d){{0,2}}[ ]?[ap]\.?m\b\.?
            | \d{{1,2}}(?::\d\d){{1,2}}(?:[ ]h(?:eures)?\b)?
            | \d{{1,2}}[ ]?h(?:[ ]?\d\d(?:[ ]min(?:[ ]\d\d[ ]s)?)?)?\b)
        | (?P<minus>(?<![\w)%$€£-])(?<![\d%$€£][ ])[-−–](?=[\d$€£¥]|(?-i:[A-Z]{{1,3}})[$]))?
          (?P<sign>(?:{_CODE}[ ]?|(?-i:\b[A-Z]{{1,3}}))?[$€£¥][ ]?|\b{_CODE}[ ]?)?
          (?P<inner_minus>(?<=[$€£¥])(?(sign)[-−]|(?!)))?
          (?: (?:(?<![^\W\d])|(?(sign)|(?!)))(?P<digits>{NUMBER}|[½¼¾])(?P<rank>(?:st|nd|rd|th|\^?e|er|re|ème|ᵉ)\b)?
              (?: [ ](?P<scale>{scales})s?\b
                | (?(sign)|(?=\w+[ ]{_CODE}))(?P<short>(?-i:MM|[kKmMB]|[bm]n|[ ](?:[KM]|bn)))\b )?
            | (?(sign)(?!))(?P<words>{IN_WORDS[lang]})(?:[ ]\((?P<again>{NUMBER})(?:\^?\w{{1,3}})?\))?
          )
          (?: (?P<percent>{PERCENT})
            | [ ](?P<basis>basis[ ]points?|points?[ ]de[ ]base)\b
            | (?P<coin>[ ]?¢|[ ]cents?\b)
            | (?P<money>(?:[ ]?(?P<prefix>(?-i:Md|[kKMG]))?[$€£¥](?!\d)
                | [ ](?:de[ ])?(?:{_NATION}[ ])?(?:dollar|euro)s?\b)
                (?:[ ]?{_NATION})? | [ ]{_CODE} | (?(sign)[ ]{_NATION}|(?!)))
            | [ -]{_UNIT[lang]}
          )?
          (?P<paid_in>(?(sign)|(?(money)|(?!))){_PAID_IN})?
        """,
        re.VERBOSE | re.IGNORECASE,
    )


def figures_in(text: str, lang: Lang, dollar: str) -> Iterator[Figure]:
    """`text` is in plain typography, and `dollar` is what a bare `$` stands for."""
    return (figure for _, figure in located_figures(text, lang, dollar))


def located_figures(text: str, lang: Lang, dollar: str) -> Iterator[tuple[int, Figure]]:
    return ((found.start(), each) for found in _pattern(lang).finditer(text) for each in _read(found, lang, dollar))


def _read(found: re.Match[str], lang: Lang, dollar: str) -> Iterator[Figure]:
    written = found[0]
    if found["iso"] or found["date"]:
        yield _date(written, lang)
    elif found["name"]:
        yield Figure("day", written, (_calendar(lang)[found["name"]],), faint=written == "May")
    elif found["cent"] or found["sou"]:
        yield Figure("money", written, ((Fraction(1, 100), dollar),), faint=True)
    elif unit := found["lone"]:
        yield Figure("period", written, period(1, _PERIODS.get(unit.lower(), unit.lower())), faint=True)
    elif found["noon"]:
        yield Figure("time", written, (clock(0 if written.lower().startswith(("midn", "min")) else 12),))
    elif found["time"]:
        yield _time(written)
    else:
        yield from _quantities(found, lang, dollar)


def unit_words(figure: Figure) -> str:
    """The end of a period, which may say what kind of day it counts: "clear business days"."""
    found = re.search(rf"(?i)\b(?:{_UNIT['en']}|jours?)$", figure.written) if figure.kind == "period" else None
    return found[0] if found else ""


def clock(hours: int, minutes: int = 0, seconds: int = 0) -> Sense:
    return f"{hours % 24}:{minutes}:{seconds}", "time"


def period(count: Number, unit: str) -> tuple[Sense, ...]:
    """An hour is also 60 minutes, a week 7 days, and a year 12 months."""
    if unit == "week":
        return (count, unit), (count * 7, "day")
    if unit in SECONDS:
        return (count, unit), (f"{count * SECONDS[unit]} s", "period")
    return ((count, unit), (count * 12, "month")) if unit == "year" else ((count, unit),)


def _date(written: str, lang: Lang) -> Figure:
    numbers = [int(digits) for digits in re.findall(r"\d+", written)]
    if "-" in written:
        year, month, day = numbers
    else:
        names = list(_calendar(lang))
        month = next(number for number, name in enumerate(names, 1) if name.lower() in written.lower())
        year, day = (next((each for each in numbers if (each > 99) == large), 0) for large in (True, False))
    return Figure("date", written, ((f"{year:04}-{month:02}-{day:02}", "date"),))


def _time(written: str) -> Figure:
    hours, *rest = map(int, re.findall(r"\d+", written))
    if half := re.search(r"([ap])\.?m", written.lower()):
        return Figure("time", written, (clock(hours % 12 + 12 * (half[1] == "p"), *rest),))
    return Figure("time", written, (clock(hours, *rest), *(() if rest else period(hours, "hour"))))


def _quantities(found: re.Match[str], lang: Lang, dollar: str) -> Iterator[Figure]:
    written, words = found[0], found["words"]
    value = from_words(words, lang) if words else from_digits(found["digits"], lang)
    if value is None:
        yield Figure("code", written, ((found["digits"], ""),))
        return
    if found["again"] and (again := from_digits(found["again"], lang)) != value:
        yield Figure("number", written, ((again, ""),))
    value *= SCALES[found["scale"].lower()] if found["scale"] else 1
    value *= _SHORT_SCALES.get((found["short"] or found["prefix"] or "").strip().lower(), 1)
    value *= -1 if found["minus"] or found["inner_minus"] else 1
    if found["percent"]:
        yield Figure("percent", written, ((value, "%"),))
    elif found["basis"]:
        yield Figure("percent", written, ((value, "bp"), (Fraction(value, 100), "%")))
    elif found["coin"]:
        yield Figure("money", written, ((Fraction(value, 100), dollar),))
    elif found["sign"] or found["money"]:
        marks = " ".join(found[each] or "" for each in ("sign", "money", "paid_in")).lower()
        # Letters that are not known here, as in "HK$", still name a currency of their own.
        other = re.match(r"[A-Z]{1,3}(?=\$)", found["sign"] or "")
        dollar = f"{other[0][:2]}D" if other else dollar
        currency = next((code for code, pattern in _CURRENCIES.items() if re.search(pattern, marks)), dollar)
        yield Figure("money", written, ((value, currency),), faint=bool(words) and "$" in written)
    elif found["period"]:
        unit = _PERIODS.get(found["period"].lower(), found["period"].lower())
        senses = period(value, unit)
        if unit == "hour" and lang == "fr" and value in range(25):
            senses += (clock(int(value)),)
        yield Figure("period", written, senses, faint=bool(words) and value <= 1)
    else:
        kind = "rank" if found["rank"] or (words and is_ordinal(words, lang)) else "number"
        yield Figure(kind, written, ((value, ""),), faint=bool(words) and value <= 2)
