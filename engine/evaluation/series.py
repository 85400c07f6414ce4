"""Dated data, such as exchange rates, and the look-up that a rulebook prescribes for it."""

from bisect import bisect_right
from collections.abc import Mapping
from datetime import date

from inforce.engine.interpreter.interpreter import Interpreter
from inforce.engine.model.event_values import read_value
from inforce.engine.model.program import EVENT_DATE
from inforce.engine.model.values import Undecided, Value


class Series:
    def __init__(self, values: Mapping[date, str]) -> None:
        self.values = dict(values)
        self._days = sorted(values)

    def find(self, day: date, *, latest: bool) -> date | None:
        """The day whose value applies: that very day or, if `latest`, the last one not after it."""
        if not latest:
            return day if day in self.values else None
        earlier = bisect_right(self._days, day)
        return self._days[earlier - 1] if earlier else None


def look_up(series: Mapping[str, Series], interpreter: Interpreter, day: date) -> dict[str, tuple[date, Value]]:
    """For each fact that has data: the day and its value, or the day sought and None."""
    program, found = interpreter.program, {}
    for name, data in series.items():
        fact = program.variables.get(name)
        if fact and fact.lookup:
            sought = interpreter.compiled(fact.lookup.day)(interpreter.scope({EVENT_DATE: day}, {}))
            if not isinstance(sought, Undecided):
                dated = data.find(sought, latest=fact.lookup.latest)
                value = read_value(data.values[dated], fact, program.version.currency) if dated else None
                found[name] = dated or sought, value
    return found
