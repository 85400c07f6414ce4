"""Prove that no event meets a conflict or a gap, and that each rule can apply; or else show an event that fails."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial

import z3

from inforce.engine.model.program import Program, Question, Rule
from inforce.grammar.syntax import Acknowledgement

from .blame import KINDS, Site, Suspects
from .functions import roundings_agree
from .logic import Formula
from .prover import Prover
from .regions import Region, region_of
from .shapes import names_under
from .space import Space, is_so
from .witnesses import Event, Witnesses

EFFORT = 10_000_000
"""z3's resource limit for one check."""
ITEMS = 3
"""The longest list in an event that shows a fault."""
SHOWN_FOR_A_TERM = 8


@dataclass(frozen=True, slots=True)
class Unproved:
    kind: str
    """`conflict`, `gap` or `unreachable`."""
    reason: str
    """`effort`, `long_lists`, `unconfirmed`, `too_many` or `inexpressible`."""
    decision: str = ""
    term: str = ""


@dataclass(slots=True)
class Proofs:
    proved: int = 0
    """For each decision, that it has no conflict and that it has no gap, those acknowledged aside."""
    shown: list[tuple[Region, Event]] = field(default_factory=list)
    unreachable: list[Rule] = field(default_factory=list)
    unproved: list[Unproved] = field(default_factory=list)


Confirm = Callable[[Region, Event, Event], Event | None]
"""From an event and the values tried for what it leaves open, the smallest that the interpreter fails on, if any."""


class _Decision:
    def __init__(self, program: Program, question: Question, items: int | None = None) -> None:
        self.space = space = Space([program], items)
        self.encoding = Suspects(space, program)
        self.outcome = outcome = self.encoding.outcome(question)
        space.domain += list(roundings_agree(space))
        self.sites = list(self.encoding.sites)
        self.prover, self.name, self._question = Prover(space, EFFORT), question.name, question
        self._events: list[z3.ModelRef] = []
        self._trouble = {
            kind: space.all(
                outcome.open, space.any(*(space.flagged(each, [kind]) for each in outcome.outputs.values()))
            )
            for kind in KINDS
        }

    @cached_property
    def witnesses(self) -> Witnesses:
        return Witnesses(self.prover, self.name)

    @cached_property
    def concrete(self) -> "_Decision":
        """The same decision with its lists bounded, so that a model is an event."""
        program = self.encoding.program
        has_lists = any(program.variables[name].fields for name in self._question.facts)
        return _Decision(program, self._question, ITEMS) if has_lists else self

    def suspect(self, model: z3.ModelRef) -> Site:
        return next(each for each in self.sites if is_so(model, each.blamed))

    def may(self, *conditions: Formula) -> bool:
        return self.prover.ask(*conditions, thorough=False).status != "impossible"

    def chance(self, reached: Formula, applies: Formula) -> str:
        """An event that made one rule apply often makes many others apply, and trying it is far quicker than asking."""
        if any(is_so(model, self.space.all(reached, applies)) for model in self._events):
            return "found"
        answer = self.prover.ask(reached, applies)
        if answer.status == "found":
            self._events = [answer.model, *self._events[:2]]
        return answer.status

    def outside(self, kind: str, regions: list[Region]) -> list[Formula]:
        """That an output fails in this way, for a cause that lies in none of the regions."""
        return [self._trouble[kind], *(self.space.no(self._blaming(each)) for each in regions if each.kind == kind)]

    def inside(self, region: Region) -> list[Formula]:
        return [self._trouble[region.kind], self._blaming(region)]

    def _blaming(self, region: Region) -> Formula:
        sites = (each for each in self.sites if each.name == region.term)
        return self.space.any(*(self.space.all(each.blamed, region.contains(each)) for each in sites))


class FaultFinder:
    """`known` holds the regions that the rulebook acknowledges, and `used` gets those that may hold a fault."""

    def __init__(
        self, program: Program, known: dict[Acknowledgement, Region], used: set[Acknowledgement], confirm: Confirm
    ) -> None:
        self._program, self._known, self._used, self._confirm = program, known, used, confirm
        self._settled = list(known.values())
        self._proofs = Proofs()

    def run(self, doubtful: list[Rule]) -> Proofs:
        """`doubtful` are the rules that no example has shown to apply."""
        try:
            self._run(doubtful)
        except z3.Z3Exception:
            self._used.update(self._known)
            self._proofs.unproved += [Unproved(kind, "inexpressible") for kind in (*KINDS, "unreachable")]
        return self._proofs

    def _run(self, doubtful: list[Rule]) -> None:
        decisions = {each: _Decision(self._program, each) for each in self._program.questions.values()}
        for decision in decisions.values():
            self._decision(decision)
        # The last come first: in a chain, an event that reaches the last rule has passed the others.
        chances = {rule: set(self._chances(rule, decisions)) for rule in reversed(doubtful)}
        for rule, answers in reversed(chances.items()):
            if answers == {"impossible"}:
                self._proofs.unreachable.append(rule)
            elif "found" not in answers:
                self._proofs.unproved.append(Unproved("unreachable", "effort", term=rule.target))

    def _decision(self, decision: _Decision) -> None:
        for kind in KINDS:
            before = len(self._proofs.unproved)
            cleared: list[Region] = []
            while (
                answer := decision.prover.allows(*decision.outside(kind, self._settled + cleared))
            ).model is not None:
                suspect = Region(kind, decision.suspect(answer.model).name)
                if reason := self._examine(suspect, decision):
                    self._proofs.unproved.append(Unproved(kind, reason, decision.name, suspect.term))
                cleared.append(suspect)
            if answer.status == "unknown":
                self._proofs.unproved.append(Unproved(kind, "effort", decision.name))
            shown = (decision.inside(region) for region, _ in self._proofs.shown if region.kind == kind)
            sound = all(decision.prover.allows(*each).status == "impossible" for each in shown)
            self._proofs.proved += sound and before == len(self._proofs.unproved)
        for acknowledgement, region in self._known.items():
            if acknowledgement not in self._used and decision.may(*decision.inside(region)):
                self._used.add(acknowledgement)

    def _examine(self, suspect: Region, general: _Decision) -> str:
        """Show each of a term's faults, and set its region aside. Returns why there may be others, if there may."""
        for _ in range(SHOWN_FOR_A_TERM):
            if not general.may(*general.outside(suspect.kind, self._settled), *general.inside(suspect)):
                return ""
            concrete = general.concrete
            witness = concrete.witnesses.find(*concrete.outside(suspect.kind, self._settled), *concrete.inside(suspect))
            if witness.status == "impossible":
                return "" if concrete is general else "long_lists"
            if witness.status == "unknown":
                return "effort"
            region = region_of(suspect.kind, concrete.suspect(witness.model), partial(is_so, witness.model))
            event = self._confirm(region, witness.event, witness.tried)
            if event is None:
                return "unconfirmed"
            self._proofs.shown.append((region, event))
            self._settled.append(region)
        return "too_many"

    def _chances(self, rule: Rule, decisions: dict[Question, _Decision]) -> Iterator[str]:
        """Whether the rule can apply, in each decision that has its term; or in any event, if none has."""
        asked = False
        for question, decision in decisions.items():
            space, outcome = decision.space, decision.outcome
            sites = [each for each in decision.sites if each.name == rule.target]
            gated = names_under(
                self._program, sorted(name for each in question.gates for name in each.condition.names())
            )
            reached = space.no(outcome.refused) if rule.target in gated else outcome.open
            if sites:
                asked = True
                applies = space.any(*(each.encoding.term(rule.target).rulings[rule].applies for each in sites))
                yield decision.chance(reached, applies)
        if not asked:
            space = Space([self._program])
            yield Prover(space).ask(Suspects(space, self._program).term(rule.target).rulings[rule].applies).status
