"""Dates: months, weekdays, and business days on a rulebook's named calendars."""

import contextlib
from calendar import monthrange
from collections.abc import Callable, Container
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from inforce.base.diagnostics import quoted
from inforce.engine.messages import say
from inforce.grammar import syntax

from . import limits

ORDINALS = ("first", "second", "third", "fourth")
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday")

ClosedDays = tuple[Container[date], range]
"""Some days, and the years for which they are known."""
HolidaySource = Callable[[syntax.Closure], ClosedDays]

loaded_holidays: dict[str, Any] = {}
"""The library's holidays that this process has consulted, by name."""


class BeyondCalendarError(ArithmeticError):
    """The holidays of that year are not known."""


class BusinessDays:
    def __init__(self, calendar: syntax.Calendar, holidays: HolidaySource) -> None:
        self._calendar, self._holidays = calendar, holidays

    @property
    def signature(self) -> str:
        """The same for two calendars that close the same days, whatever their names."""
        closures = self._calendar.closures
        general = BusinessDays(
            replace(self._calendar, closures=tuple(e for e in closures if e.kind != "date")), self._holidays
        )

        def adds_a_day(closure: syntax.Closure) -> bool:
            with contextlib.suppress(BeyondCalendarError):
                return closure.kind != "date" or general.is_open(date.fromisoformat(closure.code.text))
            return True

        return repr(sorted({(each.kind, each.code.text, each.category or "") for each in filter(adds_a_day, closures)}))

    @cached_property
    def _closed(self) -> list[ClosedDays]:
        return [_closed_days(closure, self._holidays) for closure in self._calendar.closures]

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
        _closed_days(closure, installed_holidays)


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


def holidays_name(closure: syntax.Closure) -> str:
    return " ".join(filter(None, (closure.kind, closure.code.text, closure.category)))


def installed_holidays(closure: syntax.Closure) -> ClosedDays:
    code, name = closure.code, holidays_name(closure)
    if name not in loaded_holidays:
        try:
            loaded_holidays.setdefault(name, _holidays(closure.kind, code.text, closure.category))
        except (NotImplementedError, ValueError, TypeError, AttributeError):
            raise say.error("unknown_holidays", code.span, code=quoted(name.partition(" ")[2])) from None
    found = loaded_holidays[name]
    return found, range(found.start_year, found.end_year + 1)


def _closed_days(closure: syntax.Closure, holidays: HolidaySource) -> ClosedDays:
    if closure.kind == "date":
        return {date.fromisoformat(closure.code.text)}, range(date.min.year, date.max.year + 1)
    return holidays(closure)


def _holidays(kind: str, code: str, category: str | None) -> Container[date]:
    import holidays

    if kind == "market":
        return holidays.financial_holidays(code)
    country, _, subdivision = code.partition("-")
    return holidays.country_holidays(country, subdivision or None, categories=(category,) if category else None)
