"""A version compiled once: how each fact and term gets its value, and how rules that apply together are settled."""

from collections.abc import Mapping

from inforce.engine.model import limits
from inforce.engine.model.program import Gate, Program, Question, Rule, Variable
from inforce.engine.model.values import (
    Blocked,
    Cause,
    Fraction,
    Money,
    Undecided,
    Unknown,
    Value,
    missing_from,
    undecided,
)
from inforce.engine.operators.table import Lift, unrecorded

from .compiler import Compiler
from .scope import Ruling, Run, Scope

_TOO_LARGE = Blocked.by(Cause("fault", "too_large"))
_FIGURES = frozenset({int, Fraction, Money})


class Interpreter:
    def __init__(self, program: Program, lift: Lift = unrecorded) -> None:
        self.program = program
        self.compiled = Compiler(program, lift)
        self._resolvers = {name: self._resolver(variable) for name, variable in program.variables.items()}
        self._gates: dict[Question, list[list[tuple[Gate, Run]]]] = {}

    def gates(self, question: Question) -> list[list[tuple[Gate, Run]]]:
        """A question's gates with their conditions, kind by kind, in the order in which they are tried."""
        if question not in self._gates:
            self._gates[question] = [
                [(gate, self.compiled(gate.condition)) for gate in question.gates if gate.kind == kind]
                for kind in ("invalid", "not_covered", "left_open")
            ]
        return self._gates[question]

    def scope(self, given: Mapping[str, Value], assumed: Mapping[str, Value]) -> Scope:
        return Scope(self.program, self._resolvers, given, assumed)

    def _resolver(self, variable: Variable) -> Run:
        if variable.role == "term":
            rules = [(rule, self.compiled(rule.condition), self.compiled(rule.value)) for rule in variable.rules]
            return _term(variable.name, rules)
        default = self.compiled(variable.default) if variable.default else None
        if variable.role == "field":
            return _field(variable.name, default)
        unknown = Unknown(frozenset({variable.name}), variable.name)
        return default or (lambda scope: unknown)


def _field(name: str, default: Run | None) -> Run:
    field = name.partition(".")[2]

    def run(scope: Scope) -> Value:
        if field in scope.item.fields:
            return scope.item.fields[field]
        if default:
            scope.defaulted.add(name)
            return default(scope)
        return Unknown(frozenset({name}), (name, scope.item.number))

    return run


def _term(name: str, rules: list[tuple[Rule, Run, Run]]) -> Run:
    # Each rule is a bit, so that one test tells whether any of a rule's superiors applies.
    bits = {rule: 1 << place for place, (rule, _, _) in enumerate(rules)}
    ranked = [
        (sum(bits.get(each, 0) for each in rule.superiors), condition, value, rule, bits[rule])
        for rule, condition, value in rules
    ]
    # Ruling's own constructor is written in Python, and takes twice as long.
    make = tuple.__new__

    def run(scope: Scope) -> Value:
        applying = 0
        rulings = scope.rulings[name] = []
        for superiors, condition, value, rule, bit in ranked:
            if not applying & superiors and (holds := condition(scope)) is not False:
                if holds is True:
                    applying |= bit
                result = value(scope)
                rulings.append(make(Ruling, (rule, holds, result)))
        if not applying or len(rulings) > 1:
            result = _settled(name, rulings, bool(applying))
        return _TOO_LARGE if type(result) in _FIGURES and _is_too_large(result) else result

    return run


def _settled(name: str, rulings: list[Ruling], one_applies: bool) -> Value:
    if not rulings:
        return Blocked.by(Cause("gap", name))
    first = rulings[0].value
    if one_applies and all(ruling.value == first for ruling in rulings[1:]):
        return first
    conditions, values = [ruling.holds for ruling in rulings], [ruling.value for ruling in rulings]
    if missing_from(*conditions):
        residual = tuple(
            (holds, value, [other.rule in rule.superiors for other in rulings]) for rule, holds, value in rulings
        )
        return Unknown(missing_from(*conditions, *values), residual)
    if any(isinstance(holds, Blocked) for holds in conditions):
        return undecided(name, tuple(conditions))
    known = [value for value in values if not isinstance(value, Undecided)]
    if any(value != known[0] for value in known) or (known and any(map(_is_left_open, values))):
        return Blocked.by(Cause("conflict", name))
    return undecided("agree", tuple(values))


def _is_left_open(value: Value) -> bool:
    return isinstance(value, Blocked) and value.has("left_open")


def _is_too_large(value: Value) -> bool:
    number = value.amount if type(value) is Money else value
    if type(number) is int:
        return number.bit_length() > limits.RESULT_BITS
    return type(number) is Fraction and (abs(number.numerator) | number.denominator).bit_length() > limits.RESULT_BITS
