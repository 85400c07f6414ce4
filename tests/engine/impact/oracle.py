"""Brute force: decide many events through `Library.evaluate`, and nothing beneath it."""

import json
import re
from datetime import date, timedelta
from decimal import Decimal

from inforce import InforceError

RATES = "date,value\n2020-06-12,1.36\n2020-06-14,1.2\n2020-06-15,1.25\n2020-12-23,1.28\n2020-12-24,1.5\n"
_DAYS = ["2020-06-15", "2020-06-13", "2020-12-24", "2020-12-28", "2020-07-01", "2020-07-03", "2020-11-11", "2021-01-31"]
_DAYS += ["0001-01-01", "1899-12-31", "2200-01-02", "9999-12-31"]
_TIMES = ["00:00", "00:10", "00:59:59", "12:00", "16:14:59", "16:15", "16:30", "23:00", "23:45", "23:59:59"]
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_FIGURE = re.compile(r"(?<![\w.:-])\d+(?:\.\d+)?(?![\w.:-])")


class Events:
    """Events for some versions: lists of 0 to 12 items, each figure and its neighbours, extreme dates."""

    def __init__(self, chance, books):
        self._chance, self._books = chance, books
        words = [set(_FIGURE.findall(text) + _DATE.findall(text)) for text in map(_logic, books)]
        # What only some versions hold is where they are likeliest to differ.
        written = sorted(set.union(*words)) + 4 * sorted(set.union(*words) - set.intersection(*words))
        figures = [Decimal(each) for each in (*written, "0", "1000") if not _DATE.fullmatch(each)]
        amounts = [str(each + Decimal(step)) for each in figures for step in ("-0.01", "0", "0.01")]
        days = [date.fromisoformat(each) for each in written if _DATE.fullmatch(each)]
        self._values = {
            "whole": [str(int(each) + step) for each in figures for step in (-1, 0, 1)],
            "money": amounts,
            "percent": [f"{each}%" for each in amounts],
            "number": amounts,
            "date": _DAYS + 2 * [near for day in days for near in _near(day)],
            "time": _TIMES,
            "test": [True, False],
            "rate": ["1", "1.25", "0.8"],
        }

    def draw(self, decision, *, complete):
        """A complete event gives each fact that one version or the other has no way to do without."""
        chance = self._chance
        event = {"rulebook": "random", "date": self._value("date") if chance.random() < 0.6 else "2020-06-15"}
        event |= {"decision": decision} if decision else {}
        return event | self._record([book.names for book in self._books], 0 if complete else 0.25)

    def _record(self, versions, left_out):
        record = {}
        for name in dict.fromkeys(name for names in versions for name in names):
            declared = [names[name] for names in versions if name in names]
            spare = all(e.default or e.role == "choice" or e.marks & {"optional", "exception"} for e in declared)
            if declared[0].role != "term" and self._chance.random() >= (0.5 if spare else left_out):
                record[name] = self._given(self._chance.choice(declared), left_out)
        return record

    def _given(self, declared, left_out):
        chance = self._chance
        if declared.options:
            return chance.choice([*declared.options, *declared.options, *declared.options.values()])
        if declared.kind == "list":
            # Long lists of unlike items would seldom keep within every bound, or pass a filter together.
            models = [self._record([book.fields for book in self._books], left_out / 4) for _ in range(3)]
            models = models[: chance.randint(1, 3)]
            return [chance.choice(models) for _ in range(chance.randint(0, 12))]
        if declared.kind not in self._values:
            return self._value("money") + chance.choice(["", " CAD", " USD", " USD"])
        value = self._value(declared.kind)
        # Most bounds refuse what is not above zero, so such a figure is drawn again, once.
        return self._value(declared.kind) if declared.bound and str(value).startswith(("-", "0.00")) else value

    def _value(self, kind):
        return self._chance.choice(self._values[kind])


def _logic(book):
    declared = (*book.names.values(), *book.fields.values())
    return " ".join([*map(str, book.roots()), *(f"{each.bound} {each.default}" for each in declared)])


def _near(day):
    for step in (-366, -30, -3, -1, 0, 0, 1, 3, 30, 366):
        if 1 <= day.toordinal() + step <= date.max.toordinal():
            yield (day + timedelta(days=step)).isoformat()


def decided(library, event, version, *, data=None, trace=False):
    try:
        return library.evaluate(event, version=version, data=data).to_dict(trace=trace)
    except InforceError as error:
        if error.problems[0].span:
            raise  # The rulebook is at fault, and not the event.
        return {"status": "invalid", "outputs": {}, "alternatives": []}


def differ(old, new):
    """What two decisions differ in, or None. Notes, reasons and the clauses cited do not count."""
    for key in ("status", "outputs"):
        if old[key] != new[key]:
            return key
    if old["status"] == "invalid":
        return None
    if old.get("decision") != new.get("decision"):
        return "decision"
    if _unordered(old["alternatives"]) != _unordered(new["alternatives"]):
        return "alternatives"
    if old["status"] == "discretion" and _who(old) != _who(new):
        return "who decides"
    general = [each.get("exception", {}).get("general") for each in (old, new)]
    return "general rule" if any(general) and (not all(general) or differ(*general)) else None


def _unordered(alternatives):
    return {json.dumps(each, sort_keys=True) for each in alternatives}


def _who(decision):
    return {each["who"] for each in decision.get("left_to", ())}
