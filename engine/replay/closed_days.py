"""Keep the holidays that decisions rested on, since a later release of the library may give others."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from inforce.engine.model.calendars import ClosedDays, holidays_name, loaded_holidays
from inforce.engine.store.rulebook import Rulebook
from inforce.grammar import syntax

from .ledger_records import compact


class ConsultedHolidays:
    """Holidays are worked out a year at a time, when first needed. So those worked out include all that were used."""

    def __init__(self, rulebooks: Iterable[Rulebook]) -> None:
        versions = (version for rulebook in rulebooks for version in rulebook.versions)
        calendars = (calendar for version in versions for calendar in version.declared(syntax.Calendar).values())
        self._names = sorted({holidays_name(closure) for calendar in calendars for closure in calendar.closures})
        self._years: dict[str, list[int]] = {}
        self._text = "{}"

    def so_far(self) -> str:
        """As JSON: for each source, the first and last years that it knows, and the closed days of those consulted."""
        years = {name: sorted(loaded_holidays[name].years) for name in self._names if name in loaded_holidays}
        if years != self._years:
            self._years, self._text = years, compact({name: _described(name, own) for name, own in years.items()})
        return self._text


def _described(name: str, years: list[int]) -> dict[str, Any]:
    found, closed = loaded_holidays[name], {year: list[str]() for year in years}
    for day in sorted(found):
        closed.get(day.year, []).append(day.isoformat())
    return {"from": found.start_year, "to": found.end_year, "closed": closed}


class _KeptDays:
    def __init__(self) -> None:
        self.by_year: dict[int, frozenset[date]] = {}

    def __contains__(self, day: Any) -> bool:
        if day.year not in self.by_year:
            raise ValueError(day.year)
        return day in self.by_year[day.year]


class KeptHolidays:
    """A source of holidays that knows only what a ledger kept, and raises ValueError for anything else."""

    def __init__(self) -> None:
        self._sources: dict[str, tuple[_KeptDays, range]] = {}

    def __call__(self, closure: syntax.Closure) -> ClosedDays:
        if (name := holidays_name(closure)) not in self._sources:
            raise ValueError(name)
        return self._sources[name]

    def admit(self, kept: dict[str, Any]) -> bool:
        """Take in more years, unless they contradict those held."""
        read = {
            name: (
                {int(year): frozenset(map(date.fromisoformat, days)) for year, days in each["closed"].items()},
                range(each["from"], each["to"] + 1),
            )
            for name, each in kept.items()
        }
        for name in read.keys() & self._sources.keys():
            (new, new_range), (held, held_range) = read[name], self._sources[name]
            if new_range != held_range or any(held.by_year.get(year, days) != days for year, days in new.items()):
                return False
        for name, (closed, years) in read.items():
            self._sources.setdefault(name, (_KeptDays(), years))[0].by_year.update(closed)
        return True
