"""Whether an item moves an output one way only. If not, find an event that it moves the other way."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import cache
from itertools import permutations
from typing import NamedTuple

import z3

from inforce.engine.impact.changes import Changes
from inforce.engine.impact.contrast import ADMISSION, SIDES, Contrast
from inforce.engine.impact.findings import Answer, Difference, values_of
from inforce.engine.impact.sampling import Sampler, has_remote_date
from inforce.engine.impact.survey import ITEMS
from inforce.engine.impact.version_pair import VersionPair
from inforce.engine.model.calendars import add_months
from inforce.engine.model.notation import with_currency
from inforce.engine.model.program import Program
from inforce.engine.model.values import NOTHING, Value
from inforce.engine.proofs.functions import mended
from inforce.engine.proofs.lists import item_by_item
from inforce.engine.proofs.logic import Formula
from inforce.engine.proofs.prover import Prover
from inforce.engine.proofs.space import Slot, Space, is_so
from inforce.engine.proofs.witnesses import Event, Facts, Witnesses

_EVENTS_TRIED = 120
_DAYS_A_STEP = 11
_LESSONS = 20
_MOST_ORDERED = 40


class OutputMove(NamedTuple):
    """How an output of a decision goes: from one of its few values to another, or else up (no to yes) or down."""

    decision: str
    output: str
    old: Value
    new: Value

    @property
    def reverse(self) -> "OutputMove":
        return self._replace(old=self.new, new=self.old)


def moves(programs: tuple[Program, Program], decision: str, answers: tuple[Answer, Answer]) -> Iterator[OutputMove]:
    """Of each output that both versions settle, to values that differ and can be compared."""
    before, after = (each.questions[decision].outputs if decision in each.questions else {} for each in programs)
    for name in (name for name in after if name in before):
        values, was, type = [values_of(each, name) for each in answers], before[name].type, after[name].type
        is_alike = was.kind == type.kind or (was.is_plain_number and type.is_plain_number)
        if not is_alike or [*map(len, values)] != [1, 1] or [NOTHING] in values:
            continue
        (old,), (new,) = values
        if type.kind == "money":
            (old, was_in), (new, is_in) = with_currency(old, was), with_currency(new, type)
            if was_in != is_in:
                continue
        if old != new and (type.finite_values or type.is_ordered):
            yield OutputMove(decision, name, *((old, new) if type.finite_values else (old > new, new > old)))


class Directions:
    """An item answers for the events in which it is a cause, but for those where another item changes another term."""

    def __init__(self, changes: Changes, pair: VersionPair, differences: Sequence[Difference]) -> None:
        self._changes, self._pair, self._differences = changes, pair, differences
        self._solving = cache(self._new_solving)

    def is_in_question(self, move: OutputMove, own: Sequence[Difference]) -> bool:
        """A title that names two values claims no direction, so their reverse is sought only where that is quick.

        Where the changed term is the output itself, each pair of its values has a difference already.
        """
        term = self._changes.programs[1].questions[move.decision].outputs[move.output]
        if not term.type.finite_values:
            return True
        return self._changes.is_small(move.decision) and any(
            each.names != [term.name] or each.may_differ_otherwise for each in own
        )

    def sought(self, move: OutputMove, own: Sequence[Difference]) -> tuple[bool, Event | None]:
        """Whether the move is ruled out, and otherwise an event that shows it, if one is found."""

        def answer() -> tuple[bool, Event | None]:
            return (True, None) if self._is_ruled_out(move, own) else (False, self._showing(move, own))

        return self._pair.cached("direction", repr((move, [(each.names, each.clauses) for each in own])), answer)

    def _is_ruled_out(self, move: OutputMove, own: Sequence[Difference]) -> bool:
        """Whether it is proved that the item with these differences never makes the move."""
        with contextlib.suppress(z3.Z3Exception):
            contrast, prover = self._solving(move.decision, None)
            condition = self._condition(contrast, move, own)
            if prover.is_ruled_out(condition, *_keeping_order(contrast.space)):
                return True
            is_arithmetic = not any(each.function for each in contrast.space.applications.values())
            return is_arithmetic and prover.exactly(condition).status == "impossible"
        return False

    def _showing(self, move: OutputMove, own: Sequence[Difference]) -> Event | None:
        """An event on which the interpreter sees the item make the move."""
        with contextlib.suppress(z3.Z3Exception):
            for event in self._candidates(move, own):
                if self.shows(move, event):
                    return event
        return None

    def shows(self, move: OutputMove, event: Event) -> bool:
        return move in moves(self._changes.programs, move.decision, self._pair.answers(event))

    def _candidates(self, move: OutputMove, own: Sequence[Difference]) -> Iterator[Event]:
        """The solver's, then seeded ones: it knows too little of calendars to find every case."""
        contrast, prover = self._solving(move.decision, ITEMS)
        space, condition = contrast.space, self._condition(contrast, move, own)
        answer = prover.given(condition, lessons=_LESSONS).ask(thorough=False, afresh=True)
        if answer.status == "impossible":
            return
        if answer.status == "found":
            witness = Witnesses(prover, move.decision).find(condition)
            event = self._pair.confirmed(witness) if witness.status == "found" else None
            if event and not has_remote_date(event):
                yield event
        sampler = Sampler(self._changes, move.decision)
        tried = {name: slot.type.finite_values[0] for name, slot in space.slots.items() if slot.type.finite_values}
        for count, plain in enumerate(sampler.plain_events(_EVENTS_TRIED, ITEMS)):
            event = sampler.written(facts := _later(plain, count, space.slots))
            if self.shows(move, event) and is_so(mended(space, space.model_of(facts, tried)), condition):
                yield self._pair.smallest(event)

    def _new_solving(self, decision: str, items: int | None) -> tuple[Contrast, Prover]:
        contrast = Contrast(self._changes, decision, items)
        if items is None:
            contrast.space.domain += list(item_by_item(contrast.space))
        return contrast, Prover(contrast.space)

    def _condition(self, contrast: Contrast, move: OutputMove, own: Sequence[Difference]) -> Formula:
        space, (old, new) = contrast.space, (each.outputs[move.output] for each in contrast.outcomes)
        type = contrast.questions[1].outputs[move.output].type
        if type.finite_values:
            values = (space.constant(each, type).value for each in (move.old, move.new))
            made = space.all(*map(space.equal, (old.value, new.value), values))
        else:
            made = new.value > old.value if move.new else new.value < old.value
        if old.currency is not None and new.currency is not None:
            made = space.all(made, space.equal(old.currency, new.currency))
        settled = contrast.both_open, space.decided(old), space.decided(new)
        return space.all(*settled, made, self._at_cause(contrast, move.decision, own))

    def _at_cause(self, contrast: Contrast, decision: str, own: Sequence[Difference]) -> Formula:
        space = contrast.space
        others = [e for e in self._differences if decision in e.decisions and not any(e is mine for mine in own)]
        terms, theirs = ({name for e in each if e.kind == "term" for name in e.names} for each in (own, others))
        if not (theirs and terms and terms <= contrast.roots.keys()) or any(each.kind == "other" for each in own):
            return space.true
        clauses = [{clause for each in own for clause in each.clauses[side]} for side in SIDES]

        def is_root(term: str) -> Formula:
            """Where another item changes the term too, a rule of this one must stand."""
            rulings = ((side, *each) for side in SIDES for each in contrast.standing(side, term).items())
            stands = [holds for side, rule, holds in rulings if rule.clause in clauses[side]]
            return space.all(contrast.roots[term], space.any(*stands) if term in theirs and stands else space.true)

        at_cause = space.any(*map(is_root, sorted(terms)))
        alone = space.no(*(root for term, root in contrast.roots.items() if term in theirs - terms - {ADMISSION}))
        # Two causes that only ever meet together answer for each other.
        is_ever_alone = any(not _moves_any(self._pair, each, theirs - terms) for each in own)
        return space.all(at_cause, alone) if is_ever_alone else at_cause


def _keeping_order(space: Space) -> Iterator[Formula]:
    """The solver does not know that a product, a quotient or a rounding grows with what it is made from."""
    unknown = [each for each in space.applications.values() if not each.function]
    for small, large in permutations(unknown, 2) if len(unknown) <= _MOST_ORDERED else ():
        if small.operator != large.operator:
            continue
        (a, *rest), (c, *others) = small.operands, large.operands
        if small.operator == "multiply":
            below = (space.all(a <= first, rest[0] <= second) for first, second in permutations(large.operands))
            grows = space.all(a >= 0, rest[0] >= 0, space.any(*below))
        elif small.operator == "divide":
            grows = space.all(a >= 0, a <= c, others[0] > 0, others[0] <= rest[0])
        else:
            grows = a <= c
        yield z3.Implies(grows, small.result <= large.result)


def _later(facts: Facts, steps: int, slots: Mapping[str, Slot]) -> Facts:
    """With its months and its days moved on, so that the events run through the calendar."""
    moved = dict(facts)
    for name, value in facts.items():
        if isinstance(value, date) and name in slots:
            with contextlib.suppress(ArithmeticError, ValueError):
                is_month = slots[name].type.kind == "month"
                moved[name] = add_months(value, steps) if is_month else value + timedelta(_DAYS_A_STEP * steps)
    return moved


def _moves_any(pair: VersionPair, difference: Difference, terms: set[str]) -> bool:
    steps = (pair.steps(difference.answers, name) for name in terms)
    return any(old and new and old.value != new.value for old, new in steps)
