"""Dates: months, weekdays, and business days on a rulebook's named calendars."""

from calendar import monthrange
from collections.abc import Container
from datetime import date, timedelta
from functools import cache, cached_property

from inforce.base.diagnostics import quoted
from inforce.engine.messages import say
from inforce.grammar import syntax

from . import limits

ORDINALS = ("first", "second", "third", "fourth")
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")


class BeyondCalendarError(ArithmeticError):
    """The holidays of that year are not known."""


class BusinessDays:
    def __init__(self, calendar: syntax.Calendar) -> None:
        self._calendar = calendar

    @property
    def signature(self) -> str:
        """The same for two calendars that close the same days, whatever their names."""
        return repr(sorted({(each.kind, each.code.text, each.category or "") for each in self._calendar.closures}))

    @cached_property
    def _closed(self) -> list[tuple[Container[date], range]]:
        return [_closed_days(closure) for closure in self._calendar.closures]

    def is_open(self, day: date) -> bool:
        if any(day.year not in years for _, years in self._closed):
            raise BeyondCalendarError
        return day.weekday() < 5 and not any(day in closed for closed, _ in self._closed)

    def nearest(self, day: date, direction: int) -> date:
        while not self.is_open(day):
            day += timedelta(days=direction)
        return day

    def shift(self, day: date, count: int) -> date:
        if abs(count) > limits.BUSINESS_DAYS:
            raise OverflowError
        direction = 1 if count > 0 else -1
        for _ in range(abs(count)):
            day = self.nearest(day + timedelta(days=direction), direction)
        return day


def check_codes(calendar: syntax.Calendar) -> None:
    """A decision finds a wrong code only if it counts business days, since the holidays are slow to load."""
    for closure in calendar.closures:
        _closed_days(closure)


def add_months(day: date, count: int) -> date:
    """A day that the month lacks becomes its last."""
    year, month = divmod(day.year * 12 + day.month - 1 + count, 12)
    if not date.min.year <= year <= date.max.year:
        raise OverflowError
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def last_day(month: date) -> date:
    return month.replace(day=monthrange(month.year, month.month)[1])


def weekday_of(phrase: str, month: date) -> date:
    """`phrase` reads "third Friday of"."""
    ordinal, name, _ = phrase.split()
    days = [
        day for day in range(1, last_day(month).day + 1) if month.replace(day=day).weekday() == WEEKDAYS.index(name)
    ]
    return month.replace(day=days[-1 if ordinal == "last" else ORDINALS.index(ordinal)])


def _closed_days(closure: syntax.Closure) -> tuple[Container[date], range]:
    code = closure.code
    if closure.kind == "date":
        return {date.fromisoformat(code.text)}, range(date.min.year, date.max.year + 1)
    try:
        return _holidays(closure.kind, code.text, closure.category)
    except (NotImplementedError, ValueError, TypeError, AttributeError):
        written = " ".join(filter(None, (code.text, closure.category)))
        raise say.error("unknown_holidays", code.span, code=quoted(written)) from None


@cache
def _holidays(kind: str, code: str, category: str | None) -> tuple[Container[date], range]:
    import holidays

    if kind == "market":
        found = holidays.financial_holidays(code)
    else:
        country, _, subdivision = code.partition("-")
        found = holidays.country_holidays(country, subdivision or None, categories=(category,) if category else None)
    return found, range(found.start_year, found.end_year + 1)
