"""Date each example when the new version would apply, unless the difference turns on its date."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta

from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.impact.findings import Difference
from inforce.engine.impact.version_pair import VersionPair, applied
from inforce.engine.model.calendars import add_months
from inforce.engine.model.program import EVENT_DATE, Program, Variable
from inforce.engine.proofs.witnesses import Event

_DAYS_TRIED, _YEARS_TRIED = 8, 3


def day_of_application(programs: tuple[Program, Program], effective: date | None, today: date) -> date:
    """For a version that is not in force: the day given, or else a weekday on which the old one is."""
    old, new = (each.version for each in programs)
    if new.status == "in_force" and new.first_day:
        return next(_weekdays(new.first_day), new.first_day)
    if effective:
        return effective
    start = max(today, old.first_day or today, new.first_day or today)
    return next(_weekdays(start), start)


def redated(difference: Difference, day: date, pair: VersionPair, programs: tuple[Program, Program]) -> Difference:
    """The interpreter must decide the new event by the same rules, and with a difference of the same kind."""
    if EVENT_DATE not in difference.event or difference.event[EVENT_DATE] == day.isoformat():
        return difference
    shown, tried = _shown(difference), set[str]()
    for event in _moved(difference.event, day, programs[0].variables | programs[1].variables):
        if repr(event) not in tried and pair.differs(event):
            answers = pair.answers(event)
            steps = pair.steps(answers, difference.names[0]) if difference.kind == "term" else (None, None)
            if _shown(moved := replace(difference, event=event, answers=answers, steps=steps)) == shown:
                return moved
        tried.add(repr(event))
    return difference


def _shown(difference: Difference) -> object:
    old, new = (each.outputs if isinstance(each, Verdict) else {} for each in difference.answers)
    before, after = (each and each.value for each in difference.steps)
    return (
        [(each.status if isinstance(each, Verdict) else None, applied(each)) for each in difference.answers],
        {name: _direction(old.get(name), new.get(name)) for name in (*old, *new)},
        _direction(before, after),
    )


def _direction(old: object, new: object) -> object:
    if isinstance(old, date) and isinstance(new, date):
        return old < new, old > new
    return (old, new) if isinstance(old, bool | str) else old == new


def _weekdays(start: date) -> Iterator[date]:
    days = (start + timedelta(ahead) for ahead in range(min(_DAYS_TRIED, (date.max - start).days + 1)))
    return (each for each in days if each.isoweekday() <= 5)


def _moved(event: Event, day: date, declared: Mapping[str, Variable]) -> Iterator[Event]:
    """With its other dates moved as far, or left. Last comes its own season, for a rule that turns on the month."""
    written = date.fromisoformat(str(event[EVENT_DATE]))
    days = [day, *_weekdays(day)]
    with contextlib.suppress(ArithmeticError, ValueError):
        seasons = (add_months(written, 12 * (day.year + each - written.year)) for each in range(_YEARS_TRIED))
        days += [each for each in seasons if each >= day and each.isoweekday() <= 5]
    for each in dict.fromkeys(days):
        with contextlib.suppress(ArithmeticError, ValueError):
            yield _shifted(event, written, each, declared)
        yield event | {EVENT_DATE: each.isoformat()}


def _shifted(event: Event, start: date, end: date, declared: Mapping[str, Variable]) -> Event:
    moved = dict(event)
    for name, raw in event.items():
        kind = declared[name].type.kind if name in declared else ""
        if kind == "date":
            moved[name] = (date.fromisoformat(str(raw)) + (end - start)).isoformat()
        elif kind == "month":
            months = 12 * (end.year - start.year) + end.month - start.month
            moved[name] = add_months(date.fromisoformat(f"{raw}-01"), months).isoformat()[:7]
        elif isinstance(raw, list) and name in declared:
            moved[name] = [_shifted(item, start, end, declared[name].fields) for item in raw]
    return moved
