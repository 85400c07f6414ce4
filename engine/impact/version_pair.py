"""Decide one event under both versions. The interpreter, not the solver, has the last word on every difference."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from importlib import metadata
from typing import cast

from inforce.base.cache import Kept, cached, code_digest
from inforce.base.diagnostics import InforceError
from inforce.engine.evaluation.decide import decide, known
from inforce.engine.evaluation.event import checked_event
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.interpreter.trace import Step, Tracer
from inforce.engine.model.notation import to_json
from inforce.engine.model.program import EVENT_KEYS, Gate, Rule
from inforce.engine.model.types import Type
from inforce.engine.model.values import Value
from inforce.engine.model.version import Version
from inforce.engine.proofs.witnesses import Event, Witness, pruned
from inforce.engine.store.rulebook import Rulebook

from .findings import Answer

_ANSWERS_KEPT = 200
_CUTS = 16
"""How many stretches of one size are tried for removal from a list."""


@dataclass(frozen=True, slots=True)
class PinnedVersion:
    """A version with its rulebook, which the other's need not be: either may come from git."""

    book: Rulebook
    version: Version

    @property
    def names(self) -> list[str]:
        return [self.book.name]

    def rulebook(self, name: str) -> Rulebook:
        return self.book

    def answer(self, event: Mapping[str, object]) -> Answer:
        """What only the other version knows is left out, as it is when both stand in one rulebook."""
        facts: dict[str, object] = {}
        for key, value in event.items():
            if key in EVENT_KEYS or self.book.declared(key):
                own = self.book.program(self.version).variables.get(key)
                if own and own.fields and isinstance(value, list):
                    value = [{name: each for name, each in item.items() if name in own.fields} for item in value]
                facts[key] = value
        try:
            return decide(checked_event(facts | {"version": self.version.name}, self))
        except InforceError as error:
            return error

    def step(self, answer: Answer, name: str) -> Step | None:
        """Of a fact or a term, with every open choice left open."""
        if not isinstance(answer, Verdict):
            return None
        interpreter = self.book.interpreter(self.version)
        return Tracer(interpreter, interpreter.scope(answer.event.facts, {})).step(name)


class VersionPair:
    def __init__(self, old: PinnedVersion, new: PinnedVersion) -> None:
        self.sides = old, new
        self._last: dict[str, tuple[Answer, Answer]] = {}
        self._programs = [each.book.program(each.version) for each in self.sides]
        self._shared = self._programs[0].variables.keys() & self._programs[1].variables.keys()

    def answers(self, event: Mapping[str, object]) -> tuple[Answer, Answer]:
        key = repr(event)
        if key not in self._last:
            if len(self._last) == _ANSWERS_KEPT:
                del self._last[next(iter(self._last))]
            self._last[key] = self.sides[0].answer(event), self.sides[1].answer(event)
        return self._last[key]

    def cached(self, kind: str, question: str, answer: Callable[[], Kept]) -> Kept:
        """An answer about these two versions, kept under their digests until the code or a library changes."""
        key = [code_digest("base", "grammar", "engine", nested=True), *map(metadata.version, ("z3-solver", "holidays"))]
        return cached(kind, [*(each.version.digest for each in self.sides), question], key, answer)

    def steps(self, answers: tuple[Answer, Answer], name: str) -> tuple[Step | None, Step | None]:
        return self.sides[0].step(answers[0], name), self.sides[1].step(answers[1], name)

    def differs(self, event: Mapping[str, object], outputs: frozenset[str] | None = None) -> bool:
        """In status, in the alternatives, in who decides, or in the values of `outputs`; by default, of all."""
        old, new = (self._gist(each, outputs) for each in self.answers(event))
        return old != new

    def differs_at_a_glance(self, event: Mapping[str, object], outputs: frozenset[str]) -> bool:
        """In status or in outputs, which are known without working out the reasons."""
        old, new = (_at_a_glance(each, outputs) for each in self.answers(event))
        return old != new

    def waits(self, event: Mapping[str, object]) -> bool:
        """Whether both versions ask for more facts, so that neither has answered."""
        return all(isinstance(each, Verdict) and each.status == "needs_facts" for each in self.answers(event))

    def confirmed(self, witness: Witness, outputs: frozenset[str] | None = None) -> Event | None:
        """The witness as a small event that the two versions do decide differently, if it is one."""
        events = (each for each in (witness.event, witness.event | witness.tried) if self.differs(each, outputs))
        if (event := next(events, None)) is None:
            return None
        for name, value in witness.tried.items():
            # A choice is left open only where the difference turns on it.
            declared = self.sides[1].book.declared(name) or self.sides[0].book.declared(name)
            if declared and name not in event and name in self._awaited(event):
                valid = [each for each in (value, *declared.type.finite_values) if self._is_valid(event | {name: each})]
                if valid and all(self.differs(event | {name: each}, outputs) for each in valid):
                    settled = event | {name: valid[0]}
                    event = settled if self._known(event) <= self._known(settled) else event
        return self._pruned(event)

    def smallest(self, event: Event, outputs: frozenset[str] | None = None) -> Event:
        """An event that the versions decide differently, with its lists cut short and its needless facts left out."""
        statuses = self._statuses(event)
        for name in [name for name, value in event.items() if isinstance(value, list)]:
            items = cast(list[object], event[name])
            size = len(items)
            while size:
                for start in reversed(range(0, len(items), size)[:_CUTS]):
                    shorter = event | {name: items[:start] + items[start + size :]}
                    if self.differs(shorter, outputs) and self._statuses(shorter) == statuses:
                        event, items = shorter, items[:start] + items[start + size :]
                size //= 2
        return self._pruned(event)

    def _pruned(self, event: Event) -> Event:
        """Without the facts that it could leave out, and then without those that neither version used."""

        def essence(each: Event) -> object:
            return [(self._gist(answer, None), applied(answer)) for answer in self.answers(each)]

        def is_decided_alike(other: Event) -> bool:
            glances = ([_at_a_glance(answer, None) for answer in self.answers(each)] for each in (other, event))
            return next(glances) == next(glances) and essence(other) == essence(event)

        if len(list(self._verdicts(event))) < len(self.sides):
            return pruned(event, is_decided_alike)
        # Leaving out a needed fact sets off a search of all that is missing, so those are not tried one by one.
        declared = [each.variables for each in self._programs]
        required = {name for name in event if all(each[name].is_required for each in declared if name in each)}
        event = pruned(event, lambda shorter: required <= shorter.keys() and is_decided_alike(shorter))
        used = {name for each in self._verdicts(event) for name in each.event.facts if name not in each.unused}
        shorter = {name: value for name, value in event.items() if name in used or name in EVENT_KEYS}
        return shorter if is_decided_alike(shorter) else pruned(event, is_decided_alike)

    def _verdicts(self, event: Event) -> Iterator[Verdict]:
        return (each for each in self.answers(event) if isinstance(each, Verdict))

    def _statuses(self, event: Event) -> list[str]:
        return [each.status for each in self._verdicts(event)]

    def _awaited(self, event: Event) -> set[str]:
        """The open choices and the missing facts on which a result waits."""
        waiting = [each for each in self._verdicts(event) if each.status != "decided"]
        return {name for each in waiting for name in (*each.missing, *(one.subject for one in each.referrals))}

    def _is_valid(self, event: Event) -> bool:
        return all(isinstance(each, Verdict) for each in self.answers(event))

    def _known(self, event: Event) -> set[object]:
        verdicts = ((side, each) for side, each in enumerate(self.answers(event)) if isinstance(each, Verdict))
        return {(side, *pair) for side, each in verdicts for pair in each.outputs.items()}

    def _gist(self, answer: Answer, outputs: frozenset[str] | None) -> object:
        if not isinstance(answer, Verdict):
            return "invalid"
        terms, program = answer.event.question.outputs if answer.event.question else {}, answer.program

        def written(values: Mapping[str, Value]) -> frozenset[object]:
            kept = ((name, value) for name, value in known(values).items() if outputs is None or name in outputs)
            return frozenset((n, _as_compared(value, terms[n].type)) for n, value in kept)

        referrals = answer.referrals if answer.status == "discretion" else []
        who = {
            (program.identity_of(e.authority), e.subject if e.subject in self._shared else "")
            for e in referrals
            if program
        }
        alternatives = (
            {written(each.outputs) for each in answer.alternatives} if answer.status == "discretion" else None
        )
        general = answer.general and self._gist(answer.general, outputs)
        return answer.event.decision, answer.status, written(answer.outputs), alternatives, who, general


def applied(answer: Answer) -> set[Rule | Gate]:
    return {*answer.applied, *(gate for gate, _ in answer.stops)} if isinstance(answer, Verdict) else set()


def _at_a_glance(answer: Answer, outputs: frozenset[str] | None) -> object:
    if not isinstance(answer, Verdict):
        return "invalid"
    return answer.status, {name: value for name, value in answer.outputs.items() if outputs is None or name in outputs}


def _as_compared(value: Value, type: Type) -> object:
    if type.is_plain_number:
        return "number", value
    return "text" if type.options else type.kind, to_json(value, type)
