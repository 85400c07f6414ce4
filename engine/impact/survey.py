"""List the ways in which one decision differs, until the solver proves that there is no other."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import z3

from inforce.engine.proofs.lists import item_by_item
from inforce.engine.proofs.logic import BLOCKED, UNKNOWN, Formula
from inforce.engine.proofs.prover import Prover
from inforce.engine.proofs.space import is_so
from inforce.engine.proofs.witnesses import Event, Witness, Witnesses

from .changes import Changes, Statement
from .contrast import ADMISSION, SIDES, Contrast, Way
from .drawn_ways import drawn_ways
from .findings import Clauses, Difference, Findings, Open, Reason
from .marks import Marker
from .priorities import amended_clauses
from .sampling import DOZEN, Sampler, has_remote_date
from .scope import scope
from .version_pair import VersionPair, applied

UNEXPLAINED = "?"
"""Stands for a term's name where no one term accounts for a difference."""
ITEMS = 2
"""The longest list in the solver's first search."""
MOST_WAYS, MOST_FOR_A_TERM = 40, 20
"""For one decision. Past them, the rest is left undecided."""


@dataclass(frozen=True, slots=True)
class _Shown:
    difference: Difference
    model: z3.ModelRef
    ways: list[Way]
    """Its own, then those that joined it."""

    @property
    def way(self) -> Way:
        return self.ways[0]


class Survey:
    def __init__(
        self,
        changes: Changes,
        pair: VersionPair,
        decision: str,
        findings: Findings,
        effort: int,
        progress: Callable[[], None],
    ) -> None:
        self._changes, self._pair, self._decision, self._findings = changes, pair, decision, findings
        self._effort, self._progress = effort, progress
        old, new = (each.questions[decision].outputs for each in changes.programs)
        self._outputs = frozenset(old.keys() & new.keys())
        self._shown: list[_Shown] = []
        self._merged: list[tuple[Difference, Difference]] = []
        self._unsettled: list[Way] = []
        """Those that are listed as undecided already."""
        self._bound(ITEMS)

    def _bound(self, items: int) -> None:
        """From here on, search the events whose lists hold so many items at most."""
        self._contrast = contrast = Contrast(self._changes, self._decision, items)
        self._space, self._prover = contrast.space, Prover(contrast.space, self._effort)
        self._witnesses = Witnesses(self._prover, self._decision)
        self._settled = self._space.no(*self._chosen())
        values = [value for each in contrast.outcomes for value in each.outputs.values()]
        self._complete = self._space.no(*(self._space.flagged(each, ["missing"]) for each in values))
        self._plain = self._space.no(*(self._space.flagged(each, (*BLOCKED, *UNKNOWN)) for each in values))

    def run(self, sampler: Sampler, admissions: dict[Way, Difference]) -> None:
        """`admissions` holds what earlier decisions found at their gates, since one gate may stop several."""
        drawn = drawn_ways(self._contrast, self._pair, sampler, self._outputs, self._preferences, self._settled)
        self._list(self._contrast.roots, drawn, admissions)
        self._rest()
        lone = [side for side in SIDES if not self._lone_outputs(side)]
        marker = Marker(self._pair, self._findings, self._contrast, self._prover, self._witnesses)
        proof, prover = self._contrast, self._prover
        if any(slot.items for slot in self._space.slots.values()):
            proof = Contrast(self._changes, self._decision, None)
            proof.space.domain += list(item_by_item(proof.space))
            prover = Prover(proof.space, self._effort)
            self._longer_lists(proof, prover, lone, admissions)
        for each in self._shown:
            self._progress()
            each.difference.scope = scope(proof, prover, each.ways, each.difference.event, each.model)
        for first, again in self._merged:
            shared = (name for name in first.scope if name in again.scope)
            first.scope = {name: list(dict.fromkeys(first.scope[name] + again.scope[name])) for name in shared}
        marker.run(proof, prover)

    def _list(self, terms: Iterable[str], drawn: dict[Way, z3.ModelRef], admissions: dict[Way, Difference]) -> None:
        """Show the ways in which some terms differ: those drawn already, and those that the solver adds."""
        ways = [*drawn, *(way for term in terms for way in self._ways_of(term, [*drawn, *self._accounted()]))]
        for way in sorted(ways, key=lambda way: (way.has_fault, sum(map(len, way.clauses)))):
            self._progress()
            if not self._joins_another(way):
                self._show(way, drawn.get(way), admissions if way.term == ADMISSION else {})

    def _accounted(self) -> list[Way]:
        return [*self._unsettled, *(way for each in self._shown for way in each.ways)]

    def _chosen(self) -> Iterator[Formula]:
        """Where a rule takes its value from someone's choice. An example reads better without."""
        for side, encoding in enumerate(self._contrast.encodings):
            variables = encoding.program.variables
            for name in self._changes.under(side, self._contrast.questions[side]):
                for rule in variables[name].rules:
                    if rule.value.operator == "name" and variables[rule.value.detail].role == "choice":
                        yield encoding.term(name).rulings[rule].applies

    def _ways_of(self, term: str, known: list[Way]) -> Iterator[Way]:
        contrast = self._contrast
        others = [self._space.no(contrast.condition(each)) for each in known if each.term == term]
        while (answer := self._prover.afresh(contrast.roots[term], *others)).status == "found":
            self._progress()
            if len(others) >= MOST_FOR_A_TERM:
                break
            way = contrast.way(term, answer.model)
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
            together = bool(each.way.clauses == way.clauses and each.way.term and way.term)
            together = together and each.model.ctx is self._space.context and is_so(each.model, condition)
            if together or (way.is_case_of(each.way) and (not way.term or blamed >= way.clauses[0] | way.clauses[1])):
                each.ways.append(way)
                each.difference.names += [way.term] if together else []
                return True
        return False

    def _preferences(self, term: str) -> tuple[Formula, ...]:
        """What makes a clear example of a difference in a term."""
        space, contrast = self._space, self._contrast
        alone = space.no(*(root for other, root in contrast.roots.items() if other != term))
        admitted = space.any(*(each.reached for each in contrast.outcomes)) if not term else contrast.both_open
        return self._complete, admitted, alone, self._plain

    def _show(self, way: Way, model: z3.ModelRef | None, earlier: dict[Way, Difference]) -> None:
        if len(self._shown) >= MOST_WAYS:
            self._unsettled.append(way)
            self._leave("too_many", self._changed(way.term), [way.term])
            return
        if model is None:
            condition, preferences = self._contrast.condition(way), self._preferences(way.term)
            witness = self._witnesses.find(condition, preferences=preferences, weak_preferences=[self._settled])
        else:
            witness = self._witnesses.of(model)
        event = self._confirmed(witness, self._changed(way.term), way.term, self._outputs)
        if event is None:
            self._unsettled += [way] if witness.status != "impossible" else []
            return
        alike = [each for each in self._shown if (each.way.term, each.way.clauses) == (way.term, way.clauses)]
        if alike and way.has_fault and has_remote_date(witness.event):
            # A longer period also reaches the end of the calendar sooner, which is no second cause.
            alike[0].ways.append(way)
            return
        difference = self._described(way, event, witness)
        self._shown.append(_Shown(difference, witness.model, [way]))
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
            difference.steps = self._pair.steps(answers, way.term)
        return difference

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

    def _lone_outputs(self, side: int) -> bool:
        """Show the outputs that only one version has. False if they have no value in any event within the bound."""
        space, lone = self._space, self._lone(side)
        if not lone:
            return True
        outputs = self._contrast.outcomes[side].outputs
        preferences = (
            self._complete,
            space.no(self._contrast.differs),
            space.any(*(space.decided(outputs[n]) for n in lone)),
        )
        witness = self._witnesses.find(self._contrast.gives_any(side, lone), preferences=preferences)
        if event := self._confirmed(witness, self._lone_clauses(side), "", None):
            answers = self._pair.answers(event)
            found = Difference("outputs", [self._decision], event, answers, self._lone_clauses(side), lone, side=side)
            self._findings.differences.append(found)
        return witness.status != "impossible"

    def _lone(self, side: int) -> list[str]:
        return [name for name in self._contrast.questions[side].outputs if name not in self._outputs]

    def _lone_clauses(self, side: int) -> Clauses:
        terms = [self._contrast.questions[side].outputs[name] for name in self._lone(side)]
        own = self._changes.local(side, [node for term in terms for node in term.expressions()])[0]
        variables = (self._changes.programs[side].variables[name] for name in own | {term.name for term in terms})
        rules = [rule for each in variables for rule in each.rules if rule in self._changes.statements[side]]
        return self._cited(*((rules, []) if side == 0 else ([], rules)))

    def _longer_lists(
        self, proof: Contrast, prover: Prover, lone: list[int], admissions: dict[Way, Difference]
    ) -> None:
        """Prove that lists of any length add nothing to what was shown, or search further, or say that it is not known.

        A way that was only ruled out for short lists proves nothing here, so it is not set aside.
        """

        def suspects() -> list[str]:
            self._progress()
            rest = proof.space.all(proof.differs, proof.space.no(*map(proof.condition, self._accounted())))
            if prover.afresh(rest).status == "impossible":
                return []
            causes = proof.roots | {UNEXPLAINED: proof.space.no(*proof.roots.values())}
            return [term for term, root in causes.items() if prover.afresh(rest, root).status != "impossible"]

        lone = [side for side in lone if prover.afresh(proof.gives_any(side, self._lone(side))).status != "impossible"]
        terms = suspects()
        if (terms or lone) and self._changes.is_small(self._decision):
            self._bound(DOZEN)
            self._list([each for each in terms if each in proof.roots], {}, admissions)
            lone, terms = [side for side in lone if not self._lone_outputs(side)], suspects()
        for side in lone:
            self._leave(
                "lists",
                self._lone_clauses(side),
                [self._contrast.questions[side].outputs[n].name for n in self._lone(side)],
            )
        if UNEXPLAINED in terms or ADMISSION in terms:
            self._leave("lists", self._all_clauses(), [])
        elif terms:
            old, new = ([each for term in terms for each in proof.statements(side, term)] for side in SIDES)
            self._leave("lists", self._cited(old, new), terms)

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
    wanted = [{c for each in own for c in amended_clauses(changes, side, each)} for side, own in enumerate((old, new))]
    before, after = ([c for c in changes.programs[side].version.clauses if c in wanted[side]] for side in SIDES)
    return before, after
