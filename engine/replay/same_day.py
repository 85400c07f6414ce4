"""A contract's events of one day: one that repeats another, and an order among them that changes the result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, permutations, takewhile

from inforce.base.diagnostics import InforceError
from inforce.base.text import Text, listing
from inforce.engine.evaluation.event import Event
from inforce.engine.evaluation.verdict import Remark, Verdict
from inforce.engine.messages import say
from inforce.engine.model.values import Money, Value

from .account import ReadingNote
from .links import Link, Linker
from .plans import Decided, Plan
from .replayer import Replayer
from .rows import Record, Row

_EVERY_ORDER_UP_TO = 4
_LINES_NAMED = 10
_AMOUNTS = ("money", "number", "whole number")

_Result = tuple[Record | None, list[object]]
"""The terms at the end of the day, and each event's other outputs."""


class SameDay:
    """Rows are known by their place in the file. Only what is flagged, or is yet to be tried, is kept."""

    def __init__(self, replayer: Replayer, linker: Linker) -> None:
        self._replayer, self._linker = replayer, linker
        self.flagged: dict[int, InforceError | Text] = {}
        self.untried: dict[int, tuple[dict[int, Row], frozenset[str]]] = {}
        """By the place of a day's first event, that day's events and the names of the contract's terms."""
        self.notes: list[ReadingNote] = []

    def repeats(self, rows: dict[int, Row]) -> set[int]:
        """Those of a day's rows that must not be applied. The others await `try_day`."""
        seen: dict[object, tuple[int, Event]] = {}
        found, terms = set[int](), frozenset[str]()
        for place, row in rows.items():
            if (event := self._event(row)) is None or not (terms := _terms_of(event)):
                continue
            facts = frozenset((name, _plain(value)) for name, value in event.facts.items() if name not in terms)
            line, first = seen.setdefault((event.rulebook.name, event.decision, facts), (row[0], event))
            # A row that states other terms than the first is meant to follow it.
            if first is not event and all(event.facts.get(name) == first.facts.get(name) for name in _own(row, terms)):
                self.flagged[place] = say.error("chain_repeat", line=line)
                found.add(place)
        applied = dict(takewhile(lambda each: each[0] not in found, rows.items()))
        if terms and len(applied) > 1:
            self.untried[next(iter(rows))] = applied, terms
        return found

    def try_day(self, place: int, link: Link | None) -> None:
        """`link` is what the day's first event gets from the days before."""
        rows, terms = self.untried.pop(place)
        if link and link[1] is None:
            return
        # The terms that the first row gives are those of the morning, whichever event comes first.
        (line, layout, cells), *later = rows.values()
        try:
            own = {name: value for name, value in layout.record(cells).items() if name in _own(rows[place], terms)}
        except InforceError:
            return
        morning = (link[1] or {} if link else {}) | own
        cleared = ["" if column.key in own else cell for column, cell in zip(layout.columns, cells, strict=True)]
        day = _Day(self._linker, [(line, layout, cleared), *later], morning)
        places = list(rows)
        for first, second in combinations(range(len(rows)), 2):
            if _do_the_same(day.after((first,))[0], day.after((second,))[0]):
                self.flagged[places[second]] = say.error("chain_repeat", line=rows[places[first]][0])
        if any(each in self.flagged for each in places):
            return
        result = day.result(range(len(rows)))
        if (evening := result[0]) is None:
            return
        if any(evening.get(name) != morning.get(name) for row in later for name in _own(row, terms)):
            return  # A later row states a term that the day changes, and so where that row comes.
        if any(day.result(order) != result for order in _other_orders(len(rows))):
            lines = [row[0] for row in rows.values()]
            text = say("chain_order", lines=listing(lines[:_LINES_NAMED]))
            self.flagged |= dict.fromkeys(rows, text)
            self.notes.append(ReadingNote("same_day", say("warning", text=text)))

    def marked(self, place: int, decided: Decided) -> Decided:
        flag = self.flagged.pop(place, None)
        if isinstance(flag, InforceError):
            return Plan(None, flag), ()
        if flag and (verdict := decided[0].filled(decided[1])):
            return Plan(replace(verdict, remarks=[Remark("caveat", "chain_order", flag), *verdict.remarks])), ()
        return decided

    def _event(self, row: Row) -> Event | None:
        try:
            return self._replayer.event_of(row[1], row[2])
        except InforceError:
            return None


class _Day:
    """A day's events, in any order. Orders that begin alike share their first steps."""

    def __init__(self, linker: Linker, rows: Sequence[Row], morning: Record) -> None:
        self._linker, self._rows = linker, rows
        self._steps: dict[tuple[int, ...], tuple[Verdict | None, Link]] = {(): (None, (0, morning))}

    def after(self, order: tuple[int, ...]) -> tuple[Verdict | None, Link]:
        """The verdict on the last of these events, and what it leaves."""
        if order not in self._steps:
            (plan, figures), link = next(self._linker.decide([self._rows[order[-1]]], [self.after(order[:-1])[1]]))
            self._steps[order] = plan.filled(figures), link
        return self._steps[order]

    def result(self, order: Sequence[int]) -> _Result:
        outputs: list[object] = [None] * len(order)
        for count, at in enumerate(order, 1):
            verdict = self.after(tuple(order[:count]))[0]
            if verdict and (question := verdict.event.question):
                outputs[at] = {
                    name: each for name, each in verdict.outputs.items() if not question.outputs[name].changes
                }
        return self.after(tuple(order))[1][1], outputs


def _do_the_same(first: Verdict | None, second: Verdict | None) -> bool:
    """Two events, each decided as the day's first. Their figures may be written otherwise, as 2:1 and 4:2 are."""
    if not (first and second and first.program and first.status == second.status == "decided"):
        return False
    if first.outputs != second.outputs or not _has_effect(first):
        return False
    one, other = first.event.facts, second.event.facts
    used = (one.keys() & other.keys()).difference(first.unused, second.unused)
    return all(one[name] == other[name] for name in used if not first.program.variables[name].type.is_ordered)


def _has_effect(verdict: Verdict) -> bool:
    """It changes a term or adds an amount. Events that do nothing are all alike, and are no repeats for that."""
    assert verdict.event.question
    for name, value in verdict.outputs.items():
        term = verdict.event.question.outputs[name]
        if term.changes:
            if value != verdict.facts.get(term.changes, value):
                return True
        elif term.type.kind in _AMOUNTS and (value.amount if isinstance(value, Money) else value):
            return True
    return False


def _terms_of(event: Event) -> frozenset[str]:
    """Empty where the decision changes nothing, so that its events cannot add up."""
    if not (event.question and event.selection.version):
        return frozenset()
    changed = frozenset(term.changes for term in event.question.outputs.values() if term.changes)
    variables = event.rulebook.program(event.selection.version).variables
    return changed and changed.union(name for name, each in variables.items() if each.kept)


def _own(row: Row, terms: frozenset[str]) -> list[str]:
    cells = zip(row[1].columns, row[2], strict=True)
    return [column.key for column, cell in cells if column.key and column.key in terms and not column.is_missing(cell)]


def _plain(value: Value) -> object:
    """The same for equal values, such as 1 and 1.00."""
    return tuple(map(_plain, value)) if isinstance(value, tuple) else str(value)


def _other_orders(count: int) -> Iterator[Sequence[int]]:
    first, *others = range(count)
    if count > _EVERY_ORDER_UP_TO:
        return iter([[*reversed(others), first], [*others, first]])
    return (order for order in permutations(range(count)) if list(order) != [first, *others])
