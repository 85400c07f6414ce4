"""Turn conditions into a small, realistic event: defaults left out, and figures like those of the examples."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import z3

from inforce.base.diagnostics import InforceError
from inforce.engine.evaluation.examples import event_of, examples_of
from inforce.engine.model.event_values import read_value
from inforce.engine.model.notation import to_json
from inforce.engine.model.program import EVENT_DATE, Program, Variable
from inforce.engine.model.types import DATE, Type
from inforce.engine.model.values import Fraction, Money, Value

from .logic import Formula
from .preferences import Preference, best_model
from .prover import Prover
from .space import Slot, is_so

Event = dict[str, object]
Facts = dict[str, Value]
_HINTS = 5
_LESSONS = 100
_GRIDS = (1, Fraction(1, 20), Fraction(1, 100), Fraction(1, 1000))
_EXAMPLES = 25
_ROUND = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000)
_WEAK, _KIND, _RARE, _FREE = 2.4, 2.7, 6, 9


@dataclass(frozen=True, slots=True)
class Witness:
    status: Literal["found", "impossible", "unknown"]
    event: Event
    """As `evaluate` takes it, without a version. It gives every required fact: see `pruned`."""
    tried: Event
    """The value at which the model holds each open choice, and each absent fact of few values."""
    model: z3.ModelRef = None


class Witnesses:
    """For one decision. Make it after the decision's `outcome`, which brings its facts into the Space."""

    def __init__(self, prover: Prover, decision: str) -> None:
        self._prover, self._space, self._decision = prover, prover.space, decision
        programs = [each for each in self._space.programs if decision in each.questions]
        facts = self._space.also_checked.union(*(each.questions[decision].facts for each in programs))
        self.slots = {name: slot for name, slot in self._space.slots.items() if name in facts}
        self._examples = list(
            example_facts(programs, decision, {n: each.declared[-1] for n, each in self.slots.items()})
        )
        self._rungs: dict[tuple[str, object], Formula] = {}

    def find(
        self, *conditions: Formula, preferences: Sequence[Formula] = (), weak_preferences: Sequence[Formula] = ()
    ) -> Witness:
        """`preferences` are dropped where they cannot be met. `weak_preferences` yield even to a default."""
        rough = self._prover.afresh(*conditions)
        if rough.status != "found":
            return Witness(rough.status, {}, {})
        prover = self._prover.given(*conditions, lessons=_LESSONS)
        space = self._space
        extra = [Preference([(0, each), (4, space.true)]) for each in preferences]
        extra += [Preference([(0, each), (_WEAK, space.true)]) for each in weak_preferences]
        kinds = {
            name: self._preference(each, self._examples) for name, each in self.slots.items() if each.type.finite_values
        }
        absent = [each for name, each in self.slots.items() if each.given is not space.true and name not in kinds]
        sizes = [Preference([(0, space.no(each.given)), (_cost(each), space.true)]) for each in absent]
        rough, examples = best_model([*extra, *kinds.values(), *sizes], prover.allows), self._examples
        if rough.status == "found":
            examples = self._nearest(rough.model)
            met = [each.rungs[each.at][1] for each in (*extra, *kinds.values())]
            fitting = self._fitting(examples, prover, met)
            if not fitting and prover.is_ruled_out():
                return Witness("impossible", {}, {})
            examples = [*fitting, *examples]
        every = [*extra, *kinds.values(), *self._preferences(examples)]
        prover = self._prover.given(*conditions, lessons=_LESSONS)
        answer = best_model(every, lambda *asked: prover.ask(*asked, thorough=False))
        if answer.status == "unknown":
            answer = self._prover.given(*conditions, lessons=_LESSONS / 2).ask(afresh=True)
            if answer.status == "found":
                prover, near = self._prover.given(*conditions), list(self._near(answer.model, examples))
                plainer = best_model(near, lambda *asked: prover.ask(*asked, thorough=False))
                answer = plainer if plainer.status == "found" else answer
        return self.of(answer.model) if answer.status == "found" else Witness(answer.status, {}, {})

    def of(self, model: z3.ModelRef) -> Witness:
        space = self._space
        event: Event = {"rulebook": space.programs[0].version.rulebook, "decision": self._decision}
        tried: Event = {}
        for name, slot in self.slots.items():
            if is_so(model, slot.given):
                event[name] = written(space.value_in(model, slot, slot.type), slot)
            elif slot.type.finite_values and not all(each.default for each in slot.declared):
                tried[name] = space.value_in(model, slot, slot.type)
        return Witness("found", event, tried, model)

    def _near(self, model: z3.ModelRef, examples: list[Facts]) -> Iterator[Preference]:
        """Single values only, ending with a model's own, so that the solver has only to try them."""
        space = self._space
        for name, slot in self.slots.items():
            value = space.value_in(model, slot, slot.type)
            plain = list(dict.fromkeys(each[name] for each in examples if name in each and not slot.items))[:2]
            if isinstance(value, Money | Fraction):
                scaled = [Fraction(round(_figure(value) * 10**decimals), 10**decimals) for decimals in (0, 2, 4, 6)]
                plain += [value._replace(amount=each) for each in scaled] if isinstance(value, Money) else scaled
            rungs = [space.no(slot.given)] + [self._is(slot, each) for each in plain]
            own = space.all(slot.given, space.is_set_to(slot, value)) if is_so(model, slot.given) else rungs[0]
            yield Preference([(_cost(slot), each) for each in (*rungs, own) if each is not space.false])

    def _preferences(self, examples: list[Facts]) -> Iterator[Preference]:
        for name, slot in self.slots.items():
            if not slot.type.finite_values:
                yield self._preference(slot, examples)
            items = [item.fields for each in examples for item in each.get(name, ())] if slot.items else []
            for fields in slot.items if self._space.items else ():
                yield from (self._preference(each, items, field) for field, each in fields.items())

    def _preference(self, slot: Slot, examples: list[Facts], name: str = "") -> Preference:
        space, name, type = self._space, name or slot.name, slot.type
        seen = [each[name] for each in examples if name in each]
        cost = _cost(slot)
        rungs: list[tuple[float, Formula]] = [] if slot.given is space.true else [(0, space.no(slot.given))]
        if type.kind == "list":
            sizes = range(space.items + 1) if space.items else ()
            return Preference(
                [*rungs, *((cost + size // 2, slot.value == 2**size - 1) for size in sizes), (_FREE, space.true)]
            )
        if type.finite_values:
            hints = [value for value, _ in Counter(seen).most_common(_HINTS)] if not rungs else []
            return Preference([*rungs, *((cost, self._is(slot, each)) for each in hints), (cost, space.true)])
        if name == EVENT_DATE:
            seen = [usual_day(space.programs), *seen]
        plain = sorted(list(dict.fromkeys(seen))[: 2 * _HINTS], key=_roughness)[:_HINTS]
        plain = plain if name == EVENT_DATE else list(dict.fromkeys([*seen[:1], *plain]))
        rungs += [(cost, self._is(slot, each)) for each in plain or usual_values(slot.type)]
        if type.is_ordered:
            rungs += self._ranges(slot, seen, cost + 1)
        return Preference([*rungs, (_FREE, space.true)])

    def _is(self, slot: Slot, value: Value) -> Formula:
        if (slot.name, value) not in self._rungs:
            self._rungs[slot.name, value] = self._space.all(slot.given, self._space.is_set_to(slot, value))
        return self._rungs[slot.name, value]

    def _ranges(self, slot: Slot, seen: list[Value], cost: float) -> Iterator[tuple[float, Formula]]:
        """Round figures within the examples' range, then round figures anywhere."""
        space, kind = self._space, slot.type.kind
        figures = [_figure(each) for each in seen or usual_values(slot.type) if not isinstance(each, str)]
        low, high = space.number(min(figures)), space.number(max(figures))
        within = space.all(slot.given, slot.value >= low, slot.value <= high)
        if kind in ("date", "month"):
            yield cost, within
            for years in (1, 5, 20):
                yield cost, space.all(slot.value >= low - 366 * years, slot.value <= high + 366 * years)
            return
        if kind == "rate":
            # A product of two free unknowns is hard to solve, so the usual factors are offered single values first.
            yield from ((7, self._is(slot, _figure(min(figures)) * Fraction(share, 10))) for share in (8, 12, 6, 15))
            cost = 8
        elif kind == "whole number":
            nearby = sorted(_ROUND, key=lambda each: abs(each - figures[0]))
            yield from ((cost, self._is(slot, each)) for each in nearby)
        grids = {"whole number": (50, 10, 1), "time": (60, 1), "duration": (60, 1)}.get(kind, _GRIDS)
        steps = z3.ToReal(z3.Int(f"steps of {slot.name}", space.context))
        on_grid = [slot.value == steps * space.number(each) for each in grids]
        yield from ((cost, space.all(within, each)) for each in on_grid)
        near = space.all(slot.value > 0, slot.value <= high * 100)
        yield from ((8 if kind == "rate" else max(cost, 5), space.all(near, each)) for each in on_grid)
        yield 8, slot.value == steps / 1_000_000

    def _fitting(self, examples: list[Facts], prover: Prover, preferences: list[Formula]) -> list[Facts]:
        """An example whose figures will do as they are, since figures that belong together read best."""
        figures = {name: each for name, each in self.slots.items() if each.type.is_ordered and name != EVENT_DATE}
        absent = [self._space.no(each.given) for each in self.slots.values() if _cost(each) == _RARE]
        absent += [self._space.no(each.given) for each in figures.values() if each.given is not self._space.true]
        for example in examples[:_EXAMPLES]:
            own = {name: each for name, each in figures.items() if each.given is self._space.true}
            usual = {name: next((each[name] for each in (example, *examples) if name in each), None) for name in own}
            pins = [self._is(own[name], value) for name, value in usual.items() if value is not None]
            if prover.ask(*preferences, *absent, *pins, thorough=False).status == "found":
                return [example]
        return []

    def _nearest(self, model: z3.ModelRef) -> list[Facts]:
        kind = self._space.given_in(model, {name: each for name, each in self.slots.items() if each.type.finite_values})

        def distance(example: Facts) -> tuple[int, int]:
            return sum(-2 if example[name] == kind[name] else 1 for name in kind.keys() & example.keys()), len(example)

        return sorted(self._examples, key=distance)


def example_facts(programs: Sequence[Program], decision: str, declared: Mapping[str, Variable]) -> Iterator[Facts]:
    """What the versions' own examples of a decision give of some facts."""
    versions = [each.version for each in programs]
    for example, version in {id(e): (e, each) for each in versions for e in examples_of(each)}.values():
        given, status = event_of(example, version), example.expected.get("status")
        if given.get("decision", version.default_decision) == decision and not status:
            facts = {}
            for name in (name for name in declared if name in given):
                with contextlib.suppress(InforceError):
                    facts[name] = read_value(given[name], declared[name], version.currency)
            yield {name: value for name, value in facts.items() if _is_round(value, declared[name].type)}


def usual_day(programs: Sequence[Program]) -> date:
    """The first weekday on which the later version applies."""
    days = [_weekday_from(day) for each in programs if (day := each.version.first_day)]
    return max(days, default=usual_values(DATE)[0])


def _cost(slot: Slot) -> float:
    """Of giving a fact one of the examples' values."""
    if any(each.exception for each in slot.declared):
        return _RARE
    if any(each.default or each.optional for each in slot.declared):
        return 3
    if slot.name == EVENT_DATE:
        return 4
    if slot.type.finite_values:
        return _KIND
    return 2 if slot.declared[0].role == "choice" or slot.type.kind == "rate" else 1


def written(value: Value, slot: Slot) -> object:
    """As an event gives it."""
    if slot.type.kind != "list":
        return to_json(value, slot.type)
    return [{name: written(each, slot.items[0][name]) for name, each in item.fields.items()} for item in value]


def pruned(event: Mapping[str, object], shows: Callable[[Event], bool]) -> Event:
    """Without the facts that it can do without. `shows` decides an event, and says whether it still makes the point."""
    kept = dict(event)
    for name in reversed(list(event)):
        shorter = {key: value for key, value in kept.items() if key != name}
        if name not in ("rulebook", "decision", EVENT_DATE) and shows(shorter):
            kept = shorter
    return kept


def _figure(value: Value) -> Value:
    return value.toordinal() if isinstance(value, date) else value.amount if isinstance(value, Money) else value


def _is_round(value: Value, type: Type) -> bool:
    """An example that probes a boundary may hold an amount that no one would pay."""
    return type.kind != "money" or 1000 % _figure(value).denominator == 0


def _weekday_from(day: date) -> date:
    return day + timedelta(days=7 - day.weekday()) if day.isoweekday() > 5 else day


def _roughness(value: Value) -> int:
    """Cents are as plain as whole amounts, so that the nearest example keeps its place."""
    return 0 if isinstance(value, str) else 2 * (100 % _figure(value).denominator != 0) + (_figure(value) == 0)


def usual_values(type: Type) -> list[Value]:
    """Where no example gives the fact."""
    special: dict[str, list[Value]] = {
        "date": [date(2020, 6, 15)],
        "month": [date(2020, 6, 1)],
        "time": [10 * 3600],
        "duration": [60],
        "rate": [Fraction(5, 4)],
        "percent": [Fraction(1, 10)],
        "text": ["text"],
    }
    return special.get(type.kind, [10, 100, 1])
