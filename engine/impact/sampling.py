"""Seeded events for one decision of two versions: plain ones to serve as examples, and harsh ones to test a proof."""

import contextlib
import random
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil, floor

from inforce.engine.model.notation import to_json
from inforce.engine.model.program import EVENT_DATE, Variable
from inforce.engine.model.values import COMPARISONS, Fraction, Item, Money, Value
from inforce.engine.proofs.witnesses import Event, Facts, example_facts, usual_day, usual_values

from .changes import Changes
from .figures import RuleFigures, neighbours

DOZEN = 12
LONGEST_LIST = 1001
_EXTREME_DATES = (date.min, date(1899, 12, 31), date(2000, 2, 29), date(2023, 12, 31), date(2200, 1, 31), date.max)
_EXTREME_NUMBERS = (0, -1, 1, Fraction(1, 3), Fraction(1, 10**6), 10**6, 10**15, -(10**6))
_DAY = 86_400


@dataclass(frozen=True, slots=True)
class _Pool:
    """The values that a fact or a field is given."""

    declared: list[Variable]
    usual: list[Value]
    """The examples' own."""
    near: list[Value]
    """The figures that it is set against, and their neighbours."""
    far: list[Value]
    """Derived figures, extremes, and what one version refuses."""

    @property
    def is_required(self) -> bool:
        return all(each.is_required for each in self.declared)


class Sampler:
    """The same versions and decision always give the same events."""

    def __init__(self, changes: Changes, decision: str) -> None:
        self._programs, self._decision, self._chance = changes.programs, decision, random.Random(0)
        self.harsh_count = 0
        """How many harsh events have been drawn."""
        questions = [each.questions[decision] for each in self._programs]
        names = questions[0].facts | questions[1].facts | changes.refused_otherwise
        self._declared = {
            name: declared
            for name in dict.fromkeys(name for each in self._programs for name in each.variables)
            if name.partition(".")[0] in names and (declared := changes.declarations(name))
        }
        self._facts = [name for name in self._declared if "." not in name]
        self._examples = list(example_facts(self._programs, decision, {n: self._declared[n][-1] for n in self._facts}))
        self._figures = RuleFigures(
            (each, changes.expressions(side, decision)) for side, each in enumerate(self._programs)
        )
        self._pools = {name: self._pool(name) for name in self._declared}
        # Most changes to an event go to the facts that a changed rule reads.
        self._focus = [name for name in self._facts if name in changes.facts_at_stake] or self._facts

    def plain_events(self, count: int, items: int) -> Iterator[Facts]:
        """Complete and likely ones: the examples, then crosses of them. No list is longer than `items`."""
        for number in range(count):
            own = self._examples[number] if number < len(self._examples) else None
            facts = self._crossed(harsh=False) if own is None else self._completed(dict(own))
            if self._chance.random() < 0.9 or facts[EVENT_DATE].isoweekday() > 5:
                facts[EVENT_DATE] = self._pools[EVENT_DATE].usual[0]
            yield {name: value[:items] if self._declared[name][-1].fields else value for name, value in facts.items()}

    def harsh_events(self, count: int) -> Iterator[Event]:
        """With long lists, figures on an edge, extreme dates, and values written in other ways."""
        for _ in range(count):
            self.harsh_count += 1
            event = self.written(self._crossed(harsh=True))
            if self._chance.random() < 0.15:
                name = self._chance.choice(self._facts)
                event = self._chance.choice([event, *self.rewritings(event, name)])
            yield event

    def without_some_facts(self, event: Event) -> Event:
        given = [name for name in self._facts if name in event and name != EVENT_DATE]
        left_out = self._chance.sample(given, min(len(given), self._chance.choice((1, 1, 2))))
        return {name: value for name, value in event.items() if name not in left_out}

    def written(self, facts: Mapping[str, Value]) -> Event:
        """As `evaluate` takes it."""
        event: Event = {"rulebook": self._programs[0].version.rulebook, "decision": self._decision}
        return event | {name: self._written(name, facts[name]) for name in self._facts if name in facts}

    def rewritings(self, event: Event, name: str) -> Iterator[Event]:
        """The event with a fact, or a field of each item, written in each other way that a version reads."""
        holder, _, field = name.partition(".")
        given = event.get(holder)
        if isinstance(given, list):
            for each in [field] if field else dict.fromkeys(key for item in given for key in item):
                ways = [self._spellings(f"{holder}.{each}", item[each]) if each in item else [] for item in given]
                for at in range(max(map(len, ways), default=0)):
                    items = [
                        item | {each: own[at]} if own[at:] else item for item, own in zip(given, ways, strict=True)
                    ]
                    yield event | {holder: items}
        elif given is not None and name != EVENT_DATE:
            yield from (event | {name: each} for each in self._spellings(name, given))

    def giving(self, event: Event, name: str) -> Iterator[Event]:
        """The event with a fact at a few of its values."""
        pool = self._pools[name]
        return (event | {name: self._written(name, each)} for each in [*pool.usual[:4], *pool.near[:2]])

    def oddness(self, facts: Mapping[str, Value]) -> int:
        """How far an event is from one that a reader would expect."""
        odd = 0
        for name, value in facts.items():
            pool = self._pools[name]
            odd += 2 * (not pool.is_required) + 4 * any(each.exception for each in pool.declared)
            if pool.declared[-1].fields:
                odd += sum(1 + self.oddness({f"{name}.{key}": v for key, v in each.fields.items()}) for each in value)
            elif pool.is_required and pool.declared[-1].type.options:
                odd += 5 * (10 * sum(each.get(name) == value for each in self._examples) < len(self._examples))
            elif value not in pool.usual[: 1 if name == EVENT_DATE else None]:
                odd += 1
            amount = value.amount if isinstance(value, Money) else value
            if isinstance(amount, int | Fraction):
                odd += (100 % amount.denominator != 0) + (1000 % amount.denominator != 0) + 3 * (amount <= 0)
        return odd

    def _crossed(self, *, harsh: bool) -> Facts:
        chance = self._chance
        from_example = self._examples and chance.random() < (0.6 if harsh else 1)
        facts = dict(chance.choice(self._examples)) if from_example else {}
        changed = [
            chance.choice(chance.choice((self._focus, self._focus, self._facts))) for _ in range(chance.randint(1, 4))
        ]
        if not from_example:
            changed += [name for name in self._facts if self._pools[name].is_required or chance.random() < 0.3]
        for name in changed:
            if name in facts and not self._pools[name].is_required and chance.random() < 0.3:
                del facts[name]
            else:
                facts[name] = self._value(name, facts, harsh=harsh)
        return self._completed(facts)

    def _completed(self, facts: Facts) -> Facts:
        for name in self._facts:
            if name not in facts and self._pools[name].is_required:
                usual = self._pools[name].usual
                facts[name] = self._chance.choice(usual[:3]) if usual else ()
            elif name in facts and self._declared[name][-1].fields:
                facts[name] = tuple(Item(each.number, self._item(name, each.fields)) for each in facts[name])
        return facts

    def _item(self, name: str, given: Mapping[str, Value]) -> Facts:
        fields = (each for each in self._pools if each.startswith(f"{name}.") and self._pools[each].is_required)
        return {each.partition(".")[2]: self._pools[each].usual[0] for each in fields} | dict(given)

    def _value(self, name: str, others: Facts, *, harsh: bool) -> Value:
        chance, pool = self._chance, self._pools[name]
        type = pool.declared[-1].type
        if type.kind == "list":
            return self._list(name, others, harsh=harsh)
        if harsh and type.is_ordered and chance.random() < 0.15 and (related := self._related(name, others)):
            return related[0]
        kinds = [pool.usual, pool.near, *([pool.near, pool.far] if harsh else [pool.usual])]
        return chance.choice(chance.choice([each for each in kinds if each]))

    def _related(self, name: str, others: Facts) -> list[Value]:
        """Another fact's value, or one of the rule's figures away from it."""
        type, chance = self._declared[name][-1].type, self._chance
        alike = [others[each] for each in self._facts if each in others and self._declared[each][-1].type == type]
        steps = [each for each in self._figures.near[name] if isinstance(each, int | Fraction)]
        if not alike:
            return []
        start, step = (
            chance.choice(alike),
            chance.choice([0, *steps]) * chance.choice((1, -1)) + chance.choice((0, 1, -1)),
        )
        with contextlib.suppress(OverflowError):
            if isinstance(start, date):
                return self._fitting(name, [start + timedelta(days=int(step) * chance.choice((1, 1, 30, 365)))])
        return self._fitting(name, [start + step]) if isinstance(start, int | Fraction) else [start]

    def _list(self, name: str, others: Facts, *, harsh: bool) -> tuple[Item, ...]:
        """Of a few kinds of item, each repeated, so that a filter keeps many or none."""
        chance, pool = self._chance, self._pools[name]
        length = chance.randint(0, DOZEN if harsh else 3)
        if harsh and pool.near and chance.random() < 0.4:
            length = min(chance.choice(pool.near), chance.choice((DOZEN, 101, 101, LONGEST_LIST)))
        fields = [each for each in self._pools if each.startswith(f"{name}.")]
        kinds = [
            {
                each.partition(".")[2]: self._value(each, others, harsh=harsh)
                for each in fields
                if self._pools[each].is_required or chance.random() < 0.4
            }
            for _ in range(chance.choice((1, 1, 2, 3, DOZEN)))
        ]
        return tuple(Item(number, chance.choice(kinds)) for number in range(1, length + 1))

    def _pool(self, name: str) -> _Pool:
        declared, (holder, _, field) = self._declared[name], name.partition(".")
        type, figures = declared[-1].type, self._figures
        if type.kind == "list":
            counts = [
                ceil(each) for each in (*figures.near[name], *figures.derived[name]) if isinstance(each, int | Fraction)
            ]
            lengths = [each + step for each in counts for step in (0, 1, -1) if 0 <= each + step <= LONGEST_LIST]
            return _Pool(declared, [each[name] for each in self._examples if name in each], lengths, [])
        if type.finite_values:
            every = dict.fromkeys(value for each in declared for value in each.type.finite_values)
            shared = [value for value in every if all(value in each.type.finite_values for each in declared)]
            return _Pool(declared, shared or list(every), list(every), [])
        records = [item.fields for each in self._examples for item in each.get(holder, ())] if field else self._examples
        seen = [each[field or name] for each in records if (field or name) in each]
        seen = [usual_day(self._programs), *seen] if name == EVENT_DATE else seen
        near, derived = (self._around(name, each[name]) for each in (figures.near, figures.derived))
        near = [each for each in near if _is_within(each, declared, any)]
        usual = [
            each
            for each in seen or [*self._fitting(name, usual_values(type)), *near]
            if _is_within(each, declared, all)
        ]
        far = [*derived, *self._fitting(name, [*_EXTREME_DATES, *_EXTREME_NUMBERS, _DAY - 1, "other"])]
        usual = list(dict.fromkeys(usual[: None if seen else 3])) or near or self._fitting(name, usual_values(type))
        return _Pool(
            declared,
            usual,
            near if type.kind != "rate" else [],
            [each for each in far if _is_within(each, declared, any)],
        )

    def _around(self, name: str, figures: Mapping[Value, None]) -> list[Value]:
        kind = self._declared[name][-1].type.kind
        return self._fitting(name, [each for figure in figures for each in (figure, *neighbours(figure, kind))])

    def _fitting(self, name: str, figures: list[Value]) -> list[Value]:
        """Those that are of the fact's type, or can be made so."""
        type = self._declared[name][-1].type
        if type.kind in ("date", "month"):
            days = [each for each in figures if isinstance(each, date)]
            return [each.replace(day=1) for each in days] if type.kind == "month" else days
        if type.kind == "text":
            return [each for each in figures if isinstance(each, str) and each.strip()]
        numbers = [each for each in figures if isinstance(each, int | Fraction)]
        if all(each.type.kind == "whole number" for each in self._declared[name]):
            return [whole(each) for each in numbers for whole in (floor, ceil)]
        if type.kind == "time":
            return [floor(each) for each in numbers if 0 <= each < _DAY]
        if type.has_several_currencies:
            return [Money(each, currency) for each in numbers for currency in type.currencies]
        return numbers

    def _written(self, name: str, value: Value) -> object:
        if self._declared[name][-1].fields:
            return [{key: self._written(f"{name}.{key}", each) for key, each in item.fields.items()} for item in value]
        return to_json(value, self._declared[name][-1].type)

    def _spellings(self, name: str, written: object) -> list[str]:
        found = []
        for type in (each.type for each in self._declared[name]):
            if isinstance(written, str) and written in type.options:
                found += [type.options[written].en, type.options[written].fr]
            elif type.kind in ("money", "percent", "duration"):
                figure = str(written).split()[0]
                units = {"money": [f" {each}" for each in type.currencies], "percent": ["%"], "duration": [" seconds"]}
                found += [figure + unit for unit in ("", *units[type.kind])]
        return [each for each in dict.fromkeys(found) if each != written]


def has_remote_date(event: Event) -> bool:
    """Whether it holds a date that no real event would."""
    return any(not 1900 <= int(year) < 2100 for year in re.findall(r"'(\d{4})-\d\d", repr(event)))


def _is_within(value: Value, declared: list[Variable], versions: Value) -> bool:
    """Whether `all` the versions' bounds allow it, or `any` version's."""
    amount = value.amount if isinstance(value, Money) else value
    alike = (
        (each for each in declared if each.type.kind in ("date", "month"))
        if isinstance(amount, date)
        else (each for each in declared if each.type.kind not in ("date", "month"))
    )
    return bool(
        versions(all(COMPARISONS[sense](amount, limit.detail) for sense, limit in each.bounds) for each in alike)
    )
