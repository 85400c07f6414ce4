"""Changes to declarations that the formulas do not hold, as `coverage` lists them, and events that show them."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import chain, islice

from inforce.engine.model.program import Program, Variable
from inforce.engine.proofs.encoding import Encoding
from inforce.engine.proofs.logic import Symbolic
from inforce.engine.proofs.prover import Prover
from inforce.engine.proofs.space import Space
from inforce.engine.proofs.witnesses import Event, Witnesses

from .changes import Changes
from .contrast import SIDES
from .coverage import COVERAGE, Compared
from .findings import Reason
from .sampling import Sampler
from .version_pair import VersionPair

_EVENTS = 40
_NO_EVENT_SHOWS = ("series", "chains", "tables")
"""These bear on dated data, on later events and on the rows of a table, which one event does not hold."""


@dataclass(frozen=True, slots=True)
class Redeclaration:
    reason: Reason
    name: str = ""
    """Of the fact, the field or the term. Empty for a change to the version itself."""


def redeclarations(changes: Changes, decision: str) -> list[Redeclaration]:
    """Those that bear on a decision."""
    old, new = programs = changes.programs
    questions = [each.questions[decision] for each in programs]
    names = {name for side in SIDES for name in (*changes.under(side, questions[side]), *questions[side].facts)}
    # A chain carries these from one event to the next, whichever decision is asked.
    names |= {name for each in programs for name, variable in each.variables.items() if variable.kept}
    found = []
    if decision == old.version.default_decision:
        found += [Redeclaration(each) for each in _reasons(old.version, new.version, programs)]
    for name, before in old.variables.items():
        after = new.variables.get(name)
        if after and name.partition(".")[0] in names and (before.role == "term") == (after.role == "term"):
            reasons = _reasons(before, after, programs)
            if before.role != "term" or any(before is each for each in questions[0].outputs.values()):
                reasons += [
                    each
                    for each in _reasons(before.type, after.type, programs)
                    if before.role != "term" or each == "labels"
                ]
            found += [Redeclaration(each, name) for each in reasons if each != "authority" or "role" not in reasons]
    for name in sorted(changes.refused_otherwise - names):
        if "retyped" in _reasons(old.variables[name], new.variables[name], programs):
            found.append(Redeclaration("retyped", name))
    outputs = [(term, questions[1].outputs[n]) for n, term in questions[0].outputs.items() if n in questions[1].outputs]
    for before, after in (each for each in outputs if each[0].name != each[1].name):
        found += [Redeclaration(each, after.name) for each in _reasons(before, after, programs) if each == "chains"]
    return list(dict.fromkeys(found))


def _reasons(old: object, new: object, programs: tuple[Program, Program]) -> list[Reason]:
    entries = (COVERAGE[type(old)][each.name] for each in fields(old))  # type: ignore[arg-type]
    return [each.reason for each in entries if isinstance(each, Compared) and each.differs(old, new, programs)]


def showing(
    change: Redeclaration, changes: Changes, decision: str, pair: VersionPair, sampler: Sampler
) -> Event | None:
    """An event that the versions decide differently, though they agree once that one fact is given otherwise."""
    fact = change.name.partition(".")[0]
    declared = changes.declarations(fact)
    if change.reason in _NO_EVENT_SHOWS or (fact and not declared):
        return None
    events = map(sampler.written, sampler.plain_events(_EVENTS, 2))
    for event in chain(
        events, _turning_on(declared, changes, decision), islice(sampler.harsh_events(_EVENTS), _EVENTS)
    ):
        variants = [event, {key: value for key, value in event.items() if key != (fact or "decision")}]
        if fact:
            given = [event] if fact in event else list(sampler.giving(event, fact))
            variants += [*given, *(other for each in given for other in sampler.rewritings(each, change.name))]
        differing = [each for each in variants if pair.differs(each) and not pair.waits(each)]
        if differing and not all(map(pair.differs, variants)):
            return differing[0]
    return None


class _Varying(Encoding):
    """The same event, but for one fact of few values."""

    def __init__(self, space: Space, program: Program, name: str) -> None:
        super().__init__(space, program)
        self._name = name

    def value(self, name: str) -> Symbolic:
        if name != self._name:
            return super().value(name)
        type = self.program.variables[name].type
        options = [self.space.constant(each, type).value for each in type.finite_values]
        other = self.space.function(f"other {name}", self.space.sort(type))
        self.space.domain.append(self.space.any(*(self.space.equal(other, each) for each in options)))
        return (
            Symbolic(other, currency=super().value(name).currency)
            if options
            else self.space.without_value(type, "missing")
        )


def _turning_on(declared: list[Variable], changes: Changes, decision: str) -> Iterator[Event]:
    """From the solver, an event whose result turns on a fact, for where that is too rare to be drawn."""
    program = changes.programs[0]
    if not declared or declared[0].fields or declared[0] is not program.variables.get(declared[0].name):
        return
    space, question = Space([program], 2), program.questions[decision]
    one, other = (
        each.outcome(question) for each in (Encoding(space, program), _Varying(space, program, declared[0].name))
    )
    turns = space.no(space.all(*(space.same(one.outputs[name], other.outputs[name]) for name in one.outputs)))
    witness = Witnesses(Prover(space), decision).find(one.open, space.any(space.no(other.open), turns))
    if witness.status == "found":
        yield witness.event | witness.tried
