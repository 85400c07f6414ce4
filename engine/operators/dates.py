"""Operators on dates and months."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial

from inforce.base.text import Text
from inforce.engine.model import calendars
from inforce.engine.model.calendars import BusinessDays
from inforce.engine.model.notation import counted
from inforce.engine.model.types import DATE, MONTH, WHOLE, YES_NO
from inforce.engine.model.values import Number, Undecided
from inforce.engine.model.worked import Worked

from . import words
from .entry import Algebra, Fallible, Formula, Operator, Phrasing, Replayed, UnknownFunction, Words
from .messages import say
from .signatures import takes

_WAYS = {"after": 1, "before": -1}
_LAST_ORDINAL = date.max.toordinal()


def _on_ordinals(function: Callable[..., date | int | bool]) -> Callable[..., int | bool]:
    """A function whose last argument is a date, as the solver sees it."""

    def compute(*figures: Number) -> int | bool:
        if any(each.denominator != 1 for each in figures):
            raise TypeError
        *counts, day = map(int, figures)
        result = function(*counts, date.fromordinal(day))
        return result.toordinal() if isinstance(result, date) else result

    return compute


def _of_date(name: str, function: Callable[[date], date | int], least: int, most: int) -> Callable[..., Formula]:
    """The formula of a function that moves a date by so many days at the least and at the most."""
    unknown = UnknownFunction(
        name, _on_ordinals(function), lambda s, result, day: (result.value >= day + least, result.value <= day + most)
    )
    return lambda s, day: s.unknown(unknown, day)


def _month_truths(s: Algebra, result: Fallible, count: Formula, day: Formula) -> Iterator[Formula]:
    for way in _WAYS.values():
        months, days = way * count, way * (result.value - day)
        # A run of months falls short of 30 days each by three days at most, and of a mean year's share by five.
        near = (days >= 28 * months, days >= 30 * months - 3, 12 * days >= 365 * months - 60)
        yield s.any(months < 0, s.all(*near, days <= 31 * months, 12 * days <= 366 * months + 60))
        yield s.any(months != 12, s.all(days >= 365, days <= 366))
    yield s.any(
        s.no(result.fault), day + 31 * count < 1, day + 31 * count > _LAST_ORDINAL, day < 1, day > _LAST_ORDINAL
    )


_ADD_MONTHS = UnknownFunction(
    "add months", _on_ordinals(lambda count, day: calendars.add_months(day, count)), _month_truths, can_fail=True
)
_MONTH_NUMBER = UnknownFunction(
    "month number",
    _on_ordinals(lambda day: day.month),
    lambda s, result, day: [s.any(*(result.value == month for month in range(1, 13)))],
)


def _period(unit: str, way: str) -> Words:
    def phrased(phrasing: Phrasing, worked: Worked) -> Text:
        count, start = worked.operands
        if isinstance(count.value, Undecided):
            period = say("unknown_count", count=phrasing.bracketed(count), one=counted(unit, 1))
        else:
            period = counted(unit, count.value)
        shifted = say(way, period=period, start=phrasing.bracketed(start))
        return say("qualified", text=shifted, detail=phrasing.calendar(worked.detail)) if worked.detail else shifted

    return phrased


def _days(way: str) -> Operator:
    sign = _WAYS[way]

    def formula(s: Algebra, count: Formula, day: Formula) -> Fallible:
        shifted = day + sign * count
        return Fallible(
            shifted, s.any(s.settled_if_constant(shifted < 1), s.settled_if_constant(shifted > _LAST_ORDINAL))
        )

    return Operator(
        types=takes((WHOLE, DATE, DATE)),
        value=lambda count, day: day + timedelta(days=sign * count),
        formula=formula,
        fast=Replayed.CALLED,
        words=_period("day", way),
    )


def _months(unit: str, size: int, way: str) -> Operator:
    months = size * _WAYS[way]
    return Operator(
        types=takes((WHOLE, DATE, DATE), (WHOLE, MONTH, MONTH)),
        value=lambda count, day: calendars.add_months(day, months * count),
        formula=lambda s, count, day: s.unknown(_ADD_MONTHS, s.product(count, s.number(months)), day),
        fast=Replayed.CALLED,
        words=_period(unit, way),
    )


def _business_days(way: str) -> Operator:
    sign = _WAYS[way]

    def truths(s: Algebra, result: Fallible, count: Formula, day: Formula) -> Iterator[Formula]:
        yield from (s.any(result.fault, each * count < 1, each * (result.value - day - count) >= 0) for each in (1, -1))

    def formula(s: Algebra, calendar: BusinessDays, count: Formula, day: Formula) -> Fallible:
        compute = _on_ordinals(lambda count, day: calendar.shift(day, count))
        shift = UnknownFunction(f"business days on {calendar.signature}", compute, truths, can_fail=True)
        return s.unknown(shift, s.product(count, s.number(sign)), day)

    return Operator(
        types=takes((WHOLE, DATE, DATE)),
        value=lambda calendar, count, day: calendar.shift(day, sign * count),
        formula=formula,
        fast=Replayed.CALLED,
        words=_period("business_day", way),
        detail="calendar",
    )


def _nearest_business_day(way: str) -> Operator:
    sign = _WAYS[way]

    def formula(s: Algebra, calendar: BusinessDays, day: Formula) -> Fallible:
        nearest = UnknownFunction(
            f"business day on or {way} on {calendar.signature}",
            _on_ordinals(lambda day: calendar.nearest(day, sign)),
            lambda s, result, day: [s.any(result.fault, sign * (result.value - day) >= 0)],
            can_fail=True,
        )
        return s.unknown(nearest, day)

    return Operator(
        types=takes((DATE, DATE)),
        value=lambda calendar, day: calendar.nearest(day, sign),
        formula=formula,
        fast=Replayed.CALLED,
        words=words.phrase(f"business_day_on_or_{way}"),
        detail="calendar",
    )


def _is_business_day(s: Algebra, calendar: BusinessDays, day: Formula) -> Fallible:
    name, compute = f"is a business day on {calendar.signature}", _on_ordinals(calendar.is_open)
    return s.unknown(UnknownFunction(name, compute, can_fail=True, gives_yes_no=True), day)


def _weekday_words(phrasing: Phrasing, worked: Worked) -> Text:
    (ordinal, weekday, _), month = worked.detail.split(), phrasing.bracketed(worked.operands[0])
    return say("weekday", ordinal=say(f"ordinal_{ordinal}"), weekday=say(f"day_{weekday}"), month=month)


def _first_day(day: date) -> date:
    return day.replace(day=1)


DATES = {
    "month": Operator(
        types=takes((DATE, MONTH)),
        value=_first_day,
        formula=_of_date("month", _first_day, -30, 0),
        fast=Replayed.CALLED,
        words=words.phrase("month"),
    ),
    "month_number": Operator(
        types=takes((DATE, WHOLE), (MONTH, WHOLE)),
        value=lambda day: day.month,
        formula=lambda s, day: s.unknown(_MONTH_NUMBER, day),
        fast=Replayed.CALLED,
        words=words.phrase("month_number"),
    ),
    "first_day": Operator(
        types=takes((MONTH, DATE)),
        value=lambda month: month,
        formula=lambda s, month: month,
        fast=Replayed.CALLED,
        words=words.phrase("first_day"),
    ),
    "last_day": Operator(
        types=takes((MONTH, DATE)),
        value=calendars.last_day,
        formula=_of_date("last day", calendars.last_day, 0, 30),
        fast=Replayed.CALLED,
        words=words.phrase("last_day"),
    ),
    "weekday": Operator(
        types=takes((MONTH, DATE)),
        value=calendars.weekday_of,
        formula=lambda s, phrase, month: _of_date(phrase, partial(calendars.weekday_of, phrase), -30, 30)(s, month),
        fast=Replayed.CALLED,
        words=_weekday_words,
        detail="word",
    ),
    "days_from": Operator(
        types=takes((DATE, DATE, WHOLE)),
        value=lambda start, end: (end - start).days,
        formula=lambda s, start, end: end - start,
        fast=Replayed.CALLED,
        words=words.phrase("days_from"),
    ),
    "is_business_day": Operator(
        types=takes((DATE, YES_NO)),
        value=BusinessDays.is_open,
        formula=_is_business_day,
        fast=Replayed.CALLED,
        words=words.finding("is_business_day_yes", "is_business_day_no"),
        detail="calendar",
    ),
    **{f"days_{way}": _days(way) for way in _WAYS},
    **{f"months_{way}": _months("month", 1, way) for way in _WAYS},
    **{f"years_{way}": _months("year", 12, way) for way in _WAYS},
    **{f"business_days_{way}": _business_days(way) for way in _WAYS},
    **{f"business_day_on_or_{way}": _nearest_business_day(way) for way in _WAYS},
}
