"""Try each value of what is left open, to find the alternatives and the facts that can really matter."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from inforce.engine.model import limits
from inforce.engine.model.program import Gate, Question
from inforce.engine.model.values import Blocked, Cause, Undecided, Unknown, Value, missing_from

from .interpreter import Interpreter
from .scope import Scope


@dataclass(slots=True)
class Case:
    """One pass over the event, under some assumptions."""

    scope: Scope
    outputs: dict[str, Value]
    gates: list[Gate]
    """The gates that stopped the decision, or that may."""


@dataclass(slots=True)
class Alternative:
    given: dict[str, Value]
    outputs: dict[str, Value]


@dataclass(slots=True)
class Exploration:
    alternatives: list[Alternative]
    """One, with nothing given, where no choice is open."""
    cases: list[Case]
    """The passes that led to them."""
    barred: list[Case] = field(default_factory=list)
    """The passes in which a choice's value made the event invalid."""

    def agreed(self, output: str) -> Value:
        """The value on which all alternatives agree, or else an Unknown that waits on the choices."""
        values = [each.outputs[output] for each in self.alternatives]
        if all(value == values[0] for value in values[1:]):
            return values[0]
        choices = frozenset().union(*(each.given for each in self.alternatives))
        residual = [(each.given, each.outputs[output]) for each in self.alternatives]
        return Unknown(choices | missing_from(*values), residual)

    def all_agreed(self) -> dict[str, Value]:
        first = self.alternatives[0].outputs
        return first if len(self.alternatives) == 1 else {name: self.agreed(name) for name in first}

    @property
    def is_invalid(self) -> bool:
        for each in self.alternatives:
            for value in each.outputs.values():
                if not (isinstance(value, Blocked) and value.has("invalid")):
                    return False
        return True


class Search:
    def __init__(self, interpreter: Interpreter, question: Question, given: Mapping[str, Value]) -> None:
        self._interpreter, self._question, self._given = interpreter, question, given
        self._variables = interpreter.program.variables
        self._budget = limits.CASES
        self.root = self._case({})

    def run(self) -> Exploration:
        return self._explore(self.root)

    def _case(self, assumed: dict[str, Value]) -> Case:
        self._budget -= 1
        scope, question = self._interpreter.scope(self._given, assumed), self._question
        stop: Blocked | None = None
        doubts: dict[Gate, Value] = {}
        gates: list[Gate] = []
        for of_one_kind in self._interpreter.gates(question):
            unsure: dict[Gate, Value] = {}
            for gate, condition in of_one_kind:
                holds = condition(scope)
                if holds is True:
                    gates.append(gate)
                # An event is valid until the facts show otherwise; the other gates hold back every output.
                elif holds is not False and gate.kind != "invalid" and isinstance(holds, Undecided):
                    unsure[gate] = holds
            if gates:
                stop = Blocked(frozenset(Cause(gate.kind, gate.authority, gate.index) for gate in gates))
                break
            doubts |= unsure
        outputs = {name: stop or scope[term.name] for name, term in question.outputs.items()}
        if doubts:
            outputs = {name: _held_back(value, tuple(doubts.values())) for name, value in outputs.items()}
        return Case(scope, outputs, [*gates, *doubts])

    def _explore(self, case: Case) -> Exploration:
        name = self._next_to_try(case)
        if name is None:
            return Exploration([Alternative({}, case.outputs)], [case])
        values = self._variables[name].type.finite_values
        cases = [self._case({**case.scope.assumed, name: value}) for value in values]
        explorations = dict(zip(values, map(self._explore, cases), strict=True))
        if self._variables[name].role == "choice":
            return _merged_choice(name, explorations)
        return _merged_fact(name, list(explorations.values()), case.outputs)

    def _next_to_try(self, case: Case) -> str | None:
        """Facts come before choices, and among either, the one that holds back the most outputs."""
        if Unknown not in map(type, case.outputs.values()):
            return None
        waiting = Counter([name for value in case.outputs.values() if type(value) is Unknown for name in value.missing])
        candidates = [
            name
            for name in self._variables
            if name in waiting
            and self._variables[name].role != "field"
            and 0 < len(self._variables[name].type.finite_values) <= self._budget
        ]
        return min(candidates, key=lambda name: (self._variables[name].role == "choice", -waiting[name]), default=None)


def _held_back(value: Value, doubts: tuple[Value, ...]) -> Undecided:
    if missing_from(*doubts):
        return Unknown(missing_from(value, *doubts), (doubts, value))
    return Blocked(frozenset().union(*(doubt.causes for doubt in doubts)))


def _joined(alternatives: list[Alternative], explorations: list[Exploration], barred: list[Case]) -> Exploration:
    cases = [case for each in explorations for case in each.cases]
    return Exploration(alternatives, cases, barred + [case for each in explorations for case in each.barred])


def _merged_choice(name: str, explorations: dict[Value, Exploration]) -> Exploration:
    barred = [case for each in explorations.values() if each.is_invalid for case in each.cases]
    allowed = {value: each for value, each in explorations.items() if not each.is_invalid}
    if not allowed:
        return next(iter(explorations.values()))
    first, *others = allowed.values()
    alternatives = first.alternatives
    if any(each.alternatives != alternatives for each in others):
        alternatives = [
            Alternative({name: value, **alternative.given}, alternative.outputs)
            for value, each in allowed.items()
            for alternative in each.alternatives
        ]
    return _joined(alternatives, list(allowed.values()), barred)


def _merged_fact(name: str, explorations: list[Exploration], outputs: Mapping[str, Value]) -> Exploration:
    first, *others = explorations
    if all(each.alternatives == first.alternatives for each in others) or all(each.is_invalid for each in explorations):
        return _joined(first.alternatives, explorations, [])
    merged = {}
    for output, before in outputs.items():
        values = [each.agreed(output) for each in explorations]
        if not isinstance(before, Undecided):
            merged[output] = before
        elif all(value == values[0] for value in values[1:]):
            merged[output] = values[0]
        else:
            merged[output] = Unknown(missing_from(*values) | {name}, (name, values))
    if name not in missing_from(*merged.values()):
        # The outputs agree one by one, and yet the alternatives open to the chooser differ.
        output = next(iter(merged))
        merged[output] = Unknown(missing_from(merged[output]) | {name}, object())
    return _joined([Alternative({}, merged)], explorations, [])
