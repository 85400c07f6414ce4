"""List the ways in which one decision differs, until the solver proves that there is no other."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import z3

from inforce.engine.model.values import Value
from inforce.engine.proofs.lists import item_by_item
from inforce.engine.proofs.logic import BLOCKED, UNKNOWN, Formula
from inforce.engine.proofs.prover import Prover
from inforce.engine.proofs.space import is_so
from inforce.engine.proofs.witnesses import Event, Witness, Witnesses

from .changes import Changes, Statement
from .contrast import ADMISSION, SIDES, Contrast, Way
from .findings import Clauses, Difference, Findings, Open, Reason
from .marks import Marker
from .version_pair import VersionPair, applied

ITEMS = 2
"""The longest list that an event found by the solver holds."""
MOST_WAYS, MOST_FOR_A_TERM = 40, 20
"""For one decision. Past them, the rest is left undecided."""


@dataclass(frozen=True, slots=True)
class _Shown:
    way: Way
    difference: Difference
    model: z3.ModelRef
    conditions: list[Formula]
    """Of its way, and of those that joined it."""


class Survey:
    def __init__(self, changes: Changes, pair: VersionPair, decision: str, findings: Findings, effort: int) -> None:
        self._changes, self._pair, self._decision, self._findings = changes, pair, decision, findings
        self._effort = effort
        self._contrast = contrast = Contrast(changes, decision, ITEMS)
        self._space, self._prover = contrast.space, Prover(contrast.space, effort)
        self._witnesses = Witnesses(self._prover, decision)
        self._outputs = frozenset(contrast.questions[0].outputs.keys() & contrast.questions[1].outputs.keys())
        self._ways: list[Way] = []
        self._shown: list[_Shown] = []
        self._merged: list[tuple[Difference, Difference]] = []
        self._settled = self._space.no(*self._chosen())
        values = [value for each in contrast.outcomes for value in each.outputs.values()]
        self._complete = self._space.no(*(self._space.flagged(each, ["missing"]) for each in values))
        self._plain = self._space.no(*(self._space.flagged(each, (*BLOCKED, *UNKNOWN)) for each in values))

    def run(self, admissions: dict[Way, Difference]) -> None:
        """`admissions` holds what earlier decisions found at their gates, since one gate may stop several."""
        ways = [way for term in self._contrast.roots for way in self._ways_of(term)]
        for way in sorted(ways, key=lambda way: sum(map(len, way.clauses))):
            if not self._joins_another(way):
                self._show(way, admissions if way.term == ADMISSION else {})
        for each in self._shown:
            each.difference.scope = self._scope(self._space.any(*each.conditions), each.difference.event, each.model)
        for first, again in self._merged:
            shared = (name for name in first.scope if name in again.scope)
            first.scope = {name: list(dict.fromkeys(first.scope[name] + again.scope[name])) for name in shared}
        self._rest()
        for side in SIDES:
            self._lone_outputs(side)
        Marker(self._pair, self._findings, self._contrast, self._prover, self._witnesses).run(*self._for_any_list())
        if self._space.retyped:
            self._leave("retyped", self._all_clauses(), sorted(self._space.retyped))

    def _chosen(self) -> Iterator[Formula]:
        """Where a rule takes its value from someone's choice. An example reads better without."""
        for side, encoding in enumerate(self._contrast.encodings):
            variables = encoding.program.variables
            for name in self._changes.under(side, self._contrast.questions[side]):
                for rule in variables[name].rules:
                    if rule.value.operator == "name" and variables[rule.value.detail].role == "choice":
                        yield encoding.term(name).rulings[rule].applies

    def _ways_of(self, term: str) -> Iterator[Way]:
        contrast, others = self._contrast, list[Formula]()
        while (answer := self._prover.afresh(contrast.roots[term], *others)).status == "found":
            if len(others) == MOST_FOR_A_TERM or len(self._ways) == MOST_WAYS:
                break
            self._ways.append(way := contrast.way(term, answer.model))
            others.append(self._space.no(contrast.condition(way)))
            yield way
        if answer.status != "impossible":
            reason: Reason = "effort" if answer.status == "unknown" else "too_many"
            self._leave(reason, self._changed(term), [term])

    def _joins_another(self, way: Way) -> bool:
        """One item serves for the terms that one change moves together, and for a change met along with others."""
        condition = self._contrast.condition(way)
        blamed = {clause for each in self._shown for clauses in each.way.clauses for clause in clauses}
        for each in self._shown:
            together = each.way.clauses == way.clauses and each.way.term and way.term and is_so(each.model, condition)
            if together or (way.is_case_of(each.way) and (not way.term or blamed >= way.clauses[0] | way.clauses[1])):
                each.conditions.append(condition)
                each.difference.names += [way.term] if together else []
                return True
        return False

    def _show(self, way: Way, earlier: dict[Way, Difference]) -> None:
        space, contrast, condition = self._space, self._contrast, self._contrast.condition(way)
        alone = space.no(*(root for term, root in contrast.roots.items() if term != way.term))
        admitted = space.any(*(each.reached for each in contrast.outcomes)) if not way.term else contrast.both_open
        witness = self._witnesses.find(
            condition, preferences=(self._complete, admitted, alone, self._plain), weak_preferences=[self._settled]
        )
        if event := self._confirmed(witness, self._changed(way.term), way.term, self._outputs):
            difference = self._described(way, event, witness)
            self._shown.append(_Shown(way, difference, witness.model, [condition]))
            if earlier.setdefault(way, difference) is difference:
                self._findings.differences.append(difference)
            else:
                earlier[way].decisions.append(self._decision)
                self._merged.append((earlier[way], difference))

    def _confirmed(self, witness: Witness, clauses: Clauses, term: str, outputs: frozenset[str] | None) -> Event | None:
        event = self._pair.confirmed(witness, outputs) if witness.status == "found" else None
        if event is None and witness.status != "impossible":
            self._leave("effort" if witness.status == "unknown" else "unconfirmed", clauses, [term])
        return event

    def _described(self, way: Way, event: Event, witness: Witness) -> Difference:
        contrast, answers = self._contrast, self._pair.answers(event)
        causes = []
        for side in SIDES:
            standing = [e for e, stands in contrast.standing(side, way.term).items() if is_so(witness.model, stands)]
            helpers = [each for each in contrast.helpers(side, way.term, standing) if each in applied(answers[side])]
            causes.append([each for each in standing if each in self._changes.statements[side]] + helpers)
        difference = Difference("term", [self._decision], event, answers, self._cited(*causes), [way.term])
        if way.term == ADMISSION:
            difference.kind, difference.names = "admission", sorted({each[2:] for each in way.traits})
            stopped = bool(way.clauses[1]) or any(each[0] == "1" for each in way.traits)
            difference.side = int(stopped or is_so(witness.model, contrast.outcomes[0].open))
        else:
            old, new = (side.step(each, way.term) for side, each in zip(self._pair.sides, answers, strict=True))
            difference.steps = old, new
        return difference

    def _scope(self, condition: Formula, event: Event, model: z3.ModelRef) -> dict[str, list[Value]]:
        """For each fact of few values that the event gives, those that cannot be ruled out, unless that is all."""
        space, prover, found = self._space, self._prover.given(condition), {}
        for name, slot in self._witnesses.slots.items():
            if name in event and slot.type.finite_values and not any(e.optional or e.left_to for e in slot.declared):
                side = int(name in self._changes.programs[1].variables)
                value, seen = self._contrast.encodings[side].value(name), list[Value]()
                answer_model, status = model, "found"
                while status == "found":
                    seen.append(space.value_in(answer_model, value, slot.type))
                    others = (space.no(space.equal(value.value, space.constant(e, slot.type).value)) for e in seen)
                    answer = prover.allows(*others)
                    answer_model, status = answer.model, answer.status
                if status == "impossible" and len(seen) < len(slot.type.finite_values):
                    found[name] = [each for each in slot.type.finite_values if each in seen]
        return found

    def _rest(self) -> None:
        """A difference that no one term accounts for, as where an output is now given by another term."""
        contrast = self._contrast
        witness = self._witnesses.find(contrast.differs, self._space.no(*contrast.roots.values()))
        if event := self._confirmed(witness, self._all_clauses(), "", self._outputs):
            answers = self._pair.answers(event)
            causes = (applied(answers[side]) & self._changes.statements[side] for side in SIDES)
            self._findings.differences.append(
                Difference("other", [self._decision], event, answers, self._cited(*causes))
            )

    def _lone_outputs(self, side: int) -> None:
        space, outcome, program = self._space, self._contrast.outcomes[side], self._changes.programs[side]
        lone = {name: value for name, value in outcome.outputs.items() if name not in self._outputs}
        if not lone:
            return
        terms = [self._contrast.questions[side].outputs[name] for name in lone]
        own = self._changes.local(side, [node for term in terms for node in term.expressions()])[0]
        names = own | {term.name for term in terms}
        rules = [r for name in names for r in program.variables[name].rules if r in self._changes.statements[side]]
        clauses = self._cited(*((rules, []) if side == 0 else ([], rules)))
        felt = space.any(*(space.no(space.flagged(each, ["none"])) for each in lone.values()))
        preferences = (self._complete, space.no(self._contrast.differs), space.any(*map(space.decided, lone.values())))
        witness = self._witnesses.find(self._contrast.both_open, felt, preferences=preferences)
        if event := self._confirmed(witness, clauses, "", None):
            answers = self._pair.answers(event)
            found = Difference("outputs", [self._decision], event, answers, clauses, list(lone), side=side)
            self._findings.differences.append(found)

    def _for_any_list(self) -> tuple[Contrast, Prover]:
        """The search went over short lists. This proves that longer ones add nothing, or says that it cannot."""
        if not any(slot.items for slot in self._space.slots.values()):
            return self._contrast, self._prover
        contrast = Contrast(self._changes, self._decision, None)
        contrast.space.domain += list(item_by_item(contrast.space))
        prover, listed = Prover(contrast.space, self._effort), map(contrast.condition, self._ways)
        rest = contrast.space.all(contrast.differs, contrast.space.no(*listed))
        if prover.afresh(rest).status != "impossible":
            suspects = [
                term for term, root in contrast.roots.items() if prover.afresh(rest, root).status != "impossible"
            ]
            old, new = ([each for term in suspects for each in self._contrast.statements(side, term)] for side in SIDES)
            self._leave("lists", self._cited(old, new), suspects)
        return contrast, prover

    def _changed(self, term: str) -> Clauses:
        return self._cited(self._contrast.statements(0, term), self._contrast.statements(1, term))

    def _all_clauses(self) -> Clauses:
        old, new = (
            [e for term in self._contrast.roots for e in self._contrast.statements(side, term)] for side in SIDES
        )
        return self._cited(old, new)

    def _cited(self, old: Iterable[Statement], new: Iterable[Statement]) -> Clauses:
        return cited(self._changes, old, new)

    def _leave(self, reason: Reason, clauses: Clauses, names: list[str]) -> None:
        question = Open(self._decision, reason, clauses, tuple(filter(None, names)))
        if question not in self._findings.undecided:
            self._findings.undecided.append(question)


def cited(changes: Changes, old: Iterable[Statement], new: Iterable[Statement]) -> Clauses:
    """Their clauses, in reading order."""
    wanted = [{each.clause for each in statements} for statements in (old, new)]
    before, after = ([c for c in changes.programs[side].version.clauses if c in wanted[side]] for side in SIDES)
    return before, after
