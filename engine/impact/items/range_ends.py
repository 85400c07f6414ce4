"""Have the interpreter confirm what a report is to say of a range, at both ends and wherever a rule cuts it."""

import contextlib
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import count, islice

from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.impact.figures import RuleFigures, neighbours
from inforce.engine.impact.findings import Answer
from inforce.engine.impact.version_pair import VersionPair
from inforce.engine.model.notation import to_json
from inforce.engine.model.program import EVENT_DATE, Gate, Node, Program, Rule
from inforce.engine.model.types import YES_NO
from inforce.engine.model.values import COMPARISONS, Blocked, Fraction, Money, Number, Undecided, Value
from inforce.engine.proofs.shapes import names_under
from inforce.engine.proofs.witnesses import Event, Facts, usual_values

from .edits import Consequence, Interval, LimitTest, LogicEdit, joined_by, limit_test

_MOST_STARTS = 4
_WEEK = 7


class RangeEnds:
    def __init__(self, pair: VersionPair) -> None:
        self._pair = pair
        self._interpreters = [each.book.interpreter(each.version) for each in pair.sides]
        self._program = self._interpreters[1].program

    def confirming(self, edit: LogicEdit, consequence: Consequence, starts: Sequence[Event]) -> list[Event]:
        """An event at each end, made from one of `starts`. Empty if the consequence does not hold all the way."""
        test, interval = edit.tests[1], edit.interval
        if test is None or interval is None or _is_per_item(test.subject):
            return []
        for start in starts[:_MOST_STARTS]:
            event: Event | None = start
            for condition in (each for each in edit.context if each.names() != test.subject.names()):
                event = event and self._meeting(event, condition)
            found = [
                next((each for each in self._moved(event, test, end) if self._shows(each, edit, consequence)), None)
                for end in _ends(interval, test.subject.type.kind)
                if event
            ]
            if event and found and all(found):
                inner = (each for each in self._inner(event, test, interval) if self.is_within(each, edit))
                holds = all(self._shows(each, edit, consequence, moving=False) for each in inner)
                return [each for each in found if each and holds]
        return []

    def is_contested(self, edit: LogicEdit, consequence: Consequence) -> bool:
        """Whether some rule's test turns within the range. It may matter for other events than those tried."""
        test, interval = edit.tests[1], edit.interval
        if not (test and interval and edit.ends):
            return False
        events = [e for e in (*edit.ends, *self._inner(edit.ends[0], test, interval)) if self.is_within(e, edit)]
        measured, given = self._program.facts_under(test.subject), self._facts_under(edit.context)
        under = names_under(self._program, [consequence.name]) if consequence.name else []
        rules: list[Rule | Gate] = [rule for name in under for rule in self._program.variables[name].rules]
        rules += self._program.gates
        for each in rules:
            tests = joined_by("and", each.condition)
            excluded = (e for e in tests if self._facts_under([e]) <= given - measured)
            if any(self._value(events[0], e) is False for e in excluded):
                continue
            for node in [*tests, *([each.value] if isinstance(each, Rule) else [])]:
                for part in (e for e in _comparisons(node) if self._program.facts_under(e) & measured):
                    if {True, False} <= {self._value(event, part) for event in events}:
                        return True
        return False

    def _facts_under(self, nodes: Sequence[Node]) -> frozenset[str]:
        return frozenset().union(*map(self._program.facts_under, nodes))

    @cached_property
    def _figures(self) -> RuleFigures:
        programs = (each.program for each in self._interpreters)
        return RuleFigures((each, _expressions(each)) for each in programs)

    def _inner(self, event: Event, test: LimitTest, interval: Interval) -> Iterator[Event]:
        """The event at each figure within the range that a rule sets its facts against, and on either side of it."""
        kind, low, high = test.subject.type.kind, _number(interval.low) or 0, _number(interval.high) or 0
        is_whole = kind in ("whole number", "date", "month", "time", "duration")
        names = self._levers(test.subject)
        stated = [each for name in names for each in (*self._figures.near[name], *self._figures.derived[name])]
        figures = {number for each in stated if (number := _number(each)) is not None and low <= number <= high}
        near = {each for figure in figures for each in (figure, *neighbours(figure, "list" if is_whole else kind))}
        # What turns on the weekday, or on being whole, has no figure.
        near |= {*(low + days for days in range(1, _WEEK)), Fraction(low + high, 2)}
        for figure in sorted(each for each in near if low < each < high and not (is_whole and each % 1)):
            yield from islice(self._moved(event, test, figure), 1)

    def is_within(self, event: Event, edit: LogicEdit) -> bool:
        """Whether an event meets the rule's other conditions, and lies between its two figures."""
        old, new = edit.tests
        if not (old and new and edit.interval) or _is_per_item(new.subject):
            return False
        measure = self._value(event, new.subject)
        if isinstance(measure, Money) and measure.currency not in new.limit.type.currencies and new.rate:
            rate = self._value(event, new.rate)
            if isinstance(rate, Undecided):
                return False
            measure = (
                measure.amount / rate if measure.currency == new.rate.type.currencies[0] else measure.amount * rate
            )
        if _number(measure) is None or any(self._value(event, each) is not True for each in edit.context):
            return False
        return (measure.amount if isinstance(measure, Money) else measure) in edit.interval

    def _shows(self, event: Event, edit: LogicEdit, consequence: Consequence, *, moving: bool = True) -> bool:
        """Unless `moving`, two calculations that are both stated may happen to give the same figure."""
        answers, may_meet = self._pair.answers(event), not moving and consequence.was and consequence.becomes
        if not (may_meet or self._pair.differs(event)) or not self.is_within(event, edit):
            return False
        if consequence.gate:
            stopped = [_is_stopped(each, consequence.gate) for each in answers]
            return stopped == [not consequence.stops, consequence.stops]
        values = [self._named(event, consequence.name, side) for side in (0, 1)]
        claims = zip((0, 1), (consequence.was, consequence.becomes), strict=True)
        holds = all(
            node is None or _plain(self._value(event, node, side)) == _plain(values[side]) for side, node in claims
        )
        known = all(isinstance(each, Blocked) or not isinstance(each, Undecided) for each in values)
        moved = bool(may_meet) or values[0] != values[1]
        return holds and known and moved and all(isinstance(each, Verdict) for each in answers)

    def _facts(self, event: Event) -> Facts:
        verdicts = (each for each in reversed(self._pair.answers(event)) if isinstance(each, Verdict))
        return next((each.event.facts for each in verdicts), {})

    def _value(self, event: Event, node: Node, side: int = 1) -> Value:
        if node.operator == "constant":
            return node.detail
        interpreter = self._interpreters[side]
        return interpreter.compiled(node)(interpreter.scope(self._facts(event), {}))

    def _named(self, event: Event, name: str, side: int = 1) -> Value:
        return self._interpreters[side].scope(self._facts(event), {})[name]

    def _with(self, event: Event, name: str, value: Value) -> Event:
        return event | {name: to_json(value, self._program.variables[name].type)}

    def _meeting(self, event: Event, condition: Node) -> Event | None:
        """The event with one fact changed, if need be, so that a condition holds."""
        if self._value(event, condition) is True:
            return event
        trials = [
            self._with(event, name, value)
            for name in self._levers(condition)
            for value in self._program.variables[name].type.finite_values
        ]
        if (test := limit_test(condition)) and test.limit.operator == "constant" and not _is_per_item(test.subject):
            limit = _number(test.limit.detail) or 0
            near = [limit, limit + 1, limit - 1]
            # Round figures keep the example's other amounts round.
            figures = near if isinstance(test.limit.detail, date) else [limit, 2 * limit, Fraction(limit, 2), *near]
            figures = [each for each in figures if COMPARISONS[test.sense](each, limit)]
            trials += [moved for each in figures[:2] for moved in self._moved(event, test, each)]
        return next((each for each in trials if self._value(each, condition) is True), None)

    def _levers(self, node: Node) -> list[str]:
        """The facts that an expression rests on: amounts first, and last those that follow another by default."""
        facts = [each for name, each in self._program.variables.items() if name in self._program.facts_under(node)]
        facts.sort(key=lambda e: (e.name == EVENT_DATE, bool(e.default and e.default.names()), e.type.kind != "money"))
        return [each.name for each in facts if "." not in each.name]

    def _moved(self, event: Event, test: LimitTest, wanted: Number) -> Iterator[Event]:
        """The event with one fact moved, so that the subject comes to a figure. It must be linear in that fact."""
        for name in self._levers(test.subject):
            type = self._program.variables[name].type
            if not type.is_ordered or type.kind == "rate":
                continue
            currency = next((c for c in (*test.limit.type.currencies, *type.currencies) if c in type.currencies), "")

            def at(figure: Number, name: str = name, kind: str = type.kind, currency: str = currency) -> Event:
                value: Value = date.fromordinal(int(figure)) if kind in ("date", "month") else figure
                return self._with(event, name, Money(value, currency) if currency else value)

            def measure(trial: Event) -> Number | None:
                return _number(self._value(trial, test.subject))

            with contextlib.suppress(ValueError, OverflowError):
                figure = wanted
                if (test.subject.operator, test.subject.detail) != ("name", name):
                    start = _number(self._named(event, name)) or 1
                    first, second = measure(at(start)), measure(at(start + 1))
                    if first is None or second is None or first == second:
                        continue
                    figure = start + Fraction(wanted - first) / (second - first)
                if measure(moved := self._completed(at(figure))) == wanted:
                    yield moved

    def _completed(self, event: Event) -> Event:
        """An example gives only the facts that it needs, and once moved it may need others."""
        for answer in self._pair.answers(event):
            if isinstance(answer, Verdict) and answer.status == "needs_facts" and answer.program:
                for fact in (answer.program.variables[name] for name in answer.missing if "." not in name):
                    usual = [] if fact.fields else [*fact.type.finite_values] or [*usual_values(fact.type)]
                    event = event | {fact.name: to_json(usual[0], fact.type)} if usual else event
        return event


def _expressions(program: Program) -> list[Node]:
    nodes = (node for each in program.variables.values() for node in each.expressions())
    return [*nodes, *(each.condition for each in program.gates)]


def _comparisons(node: Node) -> Iterator[Node]:
    """The tests within an expression that can be worked out for the event as a whole."""
    if node.operator in ("and", "or", "not"):
        yield from (each for operand in node.operands for each in _comparisons(operand))
    elif node.type == YES_NO and node.operands:
        yield node


def _is_stopped(answer: Answer, gate: Gate) -> bool:
    """By that gate, or by one that does the same."""
    if not isinstance(answer, Verdict):
        return gate.kind == "invalid"
    return any((each.kind, each.authority) == (gate.kind, gate.authority) for each, _ in answer.stops)


def _is_per_item(node: Node) -> bool:
    return node.operator in ("field", "per_item", "field_given")


def _plain(value: Value) -> Value:
    return value.amount if isinstance(value, Money) else value


def _number(value: Value) -> Number | None:
    value = value.toordinal() if isinstance(value, date) else _plain(value)
    return value if isinstance(value, int | Fraction) else None


def _ends(interval: Interval, kind: str) -> list[Number]:
    """An end that is left out is replaced by a round figure just within it."""
    low, high = _number(interval.low) or 0, _number(interval.high) or 0
    if low == high:
        return [low]
    steps = (Fraction(1, 10**places) for places in count(0 if kind in ("time", "duration", "date", "month") else 2))
    step = next(each for each in steps if 5 * each <= high - low)
    return [low if interval.has_low else low + step, high if interval.has_high else high - step]
