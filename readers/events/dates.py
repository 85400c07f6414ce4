"""Dates, months and times as people and spreadsheets write them, in English and in French."""

import re
from collections.abc import Callable, Collection, Iterator
from datetime import date, timedelta
from functools import cache

from inforce.base.diagnostics import InforceError, quoted
from inforce.engine.model.event_values import matching_key

from .messages import say

Order = str
"""`dmy`, `mdy`, or empty where it is not known."""

EXCEL_DAY_ZERO = date(1899, 12, 30)
_EXCEL_SERIAL = re.compile(r"([2-7][0-9]{4})(?:[.,][0-9]+)?")
_CLOCK = (
    r"[0-9]{1,2} ?[:h] ?[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)? ?(?:[ap]\.?m\.?)? ?(?:z|[a-z]{2,3}t|utc|[-+][0-9:]{2,5})?"
)
_TIME_AFTER = re.compile(rf"(?<=[0-9])(?:t|,? (?:à |at )?){_CLOCK}$", re.IGNORECASE)
_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/. ]([0-9]{1,2})[-/. ]([0-9]{1,2})|((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/. ]([0-9]{1,2})[-/. ]([0-9]{4}|[0-9]{2})")
_PAST_TWELVE, _TO_TWELVE = "(?:1[3-9]|2[0-9]|3[01])", "(?:0?[1-9]|1[0-2])"
_SHOWS_ORDER = {
    order: re.compile(rf"\n *{first}[-/.]{second}[-/.][0-9]{{4}}(?![0-9])|\n *{first} {second} [0-9]{{4}}(?![0-9])")
    for order, first, second in (("dmy", _PAST_TWELVE, _TO_TWELVE), ("mdy", _TO_TWELVE, _PAST_TWELVE))
}
_TIME = re.compile(
    r"([0-9]{1,2}) ?[:h] ?([0-9]{2})?(?: ?(?::|min) ?([0-9]{2}(?:[.,][0-9]+)?) ?s?)? ?(?:([ap])\.?m\.?)?"
)


def plain_date(text: str, stated: Order, shown: Callable[[], Order], day_zero: date = EXCEL_DAY_ZERO) -> str:
    """In ISO form. A timestamp gives the day as written, in its own time zone. What is no date comes back as it is."""
    if _ISO.fullmatch(text):
        return text
    day = _TIME_AFTER.sub("", " ".join(text.split()))
    if parts := _YEAR_FIRST.fullmatch(day):
        return _iso(*(int(part) for part in parts.groups() if part))
    if serial := _EXCEL_SERIAL.fullmatch(day):
        return str(day_zero + timedelta(days=int(serial[1])))
    if parts := _YEAR_LAST.fullmatch(day):
        first, second, year = map(int, parts.groups())
        # With a year of two digits, even the year's place is in doubt.
        order = stated or ("" if year < 100 else "dmy" if first == second else order_of(day) or shown())
        if not order:
            raise say.error("ambiguous_date", text=quoted(text))
        month_number, day_number = (second, first) if order == "dmy" else (first, second)
        try:
            return str(date(_full(year), month_number, day_number))
        except ValueError:
            raise say.error(f"no_date_{order}", text=quoted(text)) from None
    month, numbers = _in_words(day)
    if month and len(numbers) == 2:
        day_number, year = sorted(numbers) if max(numbers) > 31 else numbers
        return _iso(_full(year), month, day_number)
    return text


def is_date(text: str) -> bool:
    """Whether it is written as one, in any order. A serial number is not."""
    if not (6 <= len(text) <= 60 and any(map(str.isdigit, text))) or _EXCEL_SERIAL.fullmatch(text):
        return False
    try:
        return bool(_ISO.fullmatch(plain_date(text.strip(), "", str)))
    except InforceError:
        return True


def plain_month(text: str, stated: Order, shown: Callable[[], Order], day_zero: date = EXCEL_DAY_ZERO) -> str:
    month, numbers = _in_words(text)
    if month and len(numbers) == 1 and numbers[0] > 999:
        return f"{numbers[0]:04}-{month:02}"
    if re.fullmatch(r"[0-9]{1,2}[-/][0-9]{4}|[0-9]{4}[-/][0-9]{1,2}", text):
        return f"{max(numbers):04}-{min(numbers):02}"
    return plain_date(text, stated, shown, day_zero)


def plain_time(text: str) -> str:
    parts = _TIME.fullmatch(" ".join(text.lower().split()))
    if not parts or (parts[4] and not 1 <= int(parts[1]) <= 12):
        return text
    hours = int(parts[1]) % 12 + (12 if parts[4] == "p" else 0) if parts[4] else int(parts[1])
    return f"{hours:02}:{parts[2] or '00'}:{(parts[3] or '00').replace(',', '.')}"


def order_of(day: str) -> Order:
    parts = _YEAR_LAST.match(day.strip())
    if not parts or len(parts[3]) < 4:
        return ""
    first, second = int(parts[1]), int(parts[2])
    return "dmy" if second <= 12 < first else "mdy" if first <= 12 < second else ""


def orders_in(lines: str, known: Collection[Order] = ()) -> Iterator[Order]:
    """Those, besides the `known`, that some cells show by themselves. Each cell is on a line."""
    return (order for order, shows in _SHOWS_ORDER.items() if order not in known and shows.search(f"\n{lines}"))


def agreed_order(shown: Collection[Order]) -> Order:
    return next(iter(shown)) if len(shown) == 1 else ""


def _iso(year: int, month: int, day: int) -> str:
    return f"{year:04}-{month:02}-{day:02}"


def _full(year: int) -> int:
    """Two digits are taken as spreadsheets take them."""
    return year if year >= 100 else year + (2000 if year < 50 else 1900)


def _in_words(text: str) -> tuple[int | None, list[int]]:
    """The month that the text names, if it holds no other word than a weekday's, and its numbers."""
    words = re.findall(r"[a-z]+|[0-9]+", matching_key(text))
    numbers = [int(word) for word in words if word.isdigit() and len(word) <= 4]
    names = [word for word in words if not word.isdigit()]
    months = [_names().get(word) for word in names]
    found = [month for month in months if month]
    return (found[0] if len(found) == 1 and None not in months else None), numbers


@cache
def _names() -> dict[str, int]:
    """Each month's names with its number, and with 0, the words that may stand beside them."""
    from babel import Locale

    names = dict.fromkeys(("le", "er", "st", "nd", "rd", "th", "of", "the"), 0)
    locales = [Locale.parse(code) for code in ("fr_CA", "en_CA", "en_US")]
    for locale in locales:
        names |= {
            matching_key(name): 0 for width in ("wide", "abbreviated") for name in locale.days["format"][width].values()
        }
    for locale in locales:
        for width in ("wide", "abbreviated"):
            names |= {matching_key(name): number for number, name in locale.months["format"][width].items()}
    return names | {"fev": 2, "juil": 7, "aou": 8, "sept": 9}
