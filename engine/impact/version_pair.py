"""Decide one event under both versions. The interpreter, not the solver, has the last word on every difference."""

from collections.abc import Mapping
from dataclasses import dataclass

from inforce.base.diagnostics import InforceError
from inforce.engine.evaluation.decide import decide, known
from inforce.engine.evaluation.event import read_event
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.interpreter.trace import Step, Tracer
from inforce.engine.model.notation import to_json
from inforce.engine.model.program import EVENT_KEYS, Gate, Rule
from inforce.engine.model.values import Value
from inforce.engine.model.version import Version
from inforce.engine.proofs.witnesses import Event, Witness, pruned
from inforce.engine.store.rulebook import Rulebook

from .findings import Answer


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
        facts = {key: value for key, value in event.items() if key in EVENT_KEYS or self.book.declared(key)}
        try:
            return decide(read_event(facts | {"version": self.version.name}, self))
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

    def answers(self, event: Mapping[str, object]) -> tuple[Answer, Answer]:
        return self.sides[0].answer(event), self.sides[1].answer(event)

    def differs(self, event: Mapping[str, object], outputs: frozenset[str] | None = None) -> bool:
        """In status, in the alternatives, or in the values of `outputs`; by default, of all."""
        old, new = (_gist(each, outputs) for each in self.answers(event))
        return old != new

    def confirmed(self, witness: Witness, outputs: frozenset[str] | None = None) -> Event | None:
        """The witness as a small event that the two versions do decide differently, if it is one."""
        events = (each for each in (witness.event, witness.event | witness.tried) if self.differs(each, outputs))
        if (event := next(events, None)) is None:
            return None
        for name, value in witness.tried.items():
            # A choice is left open only where the difference turns on it.
            declared = self.sides[1].book.declared(name) or self.sides[0].book.declared(name)
            options = [value, *declared.type.finite_values] if declared else []
            valid = [each for each in options if self._is_valid(event | {name: each})]
            if name not in event and valid and all(self.differs(event | {name: each}, outputs) for each in valid):
                settled = event | {name: valid[0]}
                event = settled if self._known(event) <= self._known(settled) else event
        whole = self._essence(event)
        return pruned(event, lambda shorter: self._essence(shorter) == whole)

    def _is_valid(self, event: Event) -> bool:
        return all(isinstance(each, Verdict) for each in self.answers(event))

    def _known(self, event: Event) -> set[object]:
        verdicts = ((side, each) for side, each in enumerate(self.answers(event)) if isinstance(each, Verdict))
        return {(side, *pair) for side, each in verdicts for pair in each.outputs.items()}

    def _essence(self, event: Event) -> object:
        return [(_gist(each, None), applied(each)) for each in self.answers(event)]


def applied(answer: Answer) -> set[Rule | Gate]:
    return {*answer.applied, *(gate for gate, _ in answer.stops)} if isinstance(answer, Verdict) else set()


def _gist(answer: Answer, outputs: frozenset[str] | None) -> object:
    if not isinstance(answer, Verdict):
        return "invalid"
    terms = answer.event.question.outputs if answer.event.question else {}

    def written(values: Mapping[str, Value]) -> frozenset[object]:
        kept = ((name, value) for name, value in known(values).items() if outputs is None or name in outputs)
        return frozenset((n, v if terms[n].type.is_plain_number else to_json(v, terms[n].type)) for n, v in kept)

    return answer.status, written(answer.outputs), {written(each.outputs) for each in answer.alternatives}
