"""A version compiled once: how each fact and term gets its value, and how rules that apply together are settled."""

from collections.abc import Mapping

from inforce.engine.model import limits
from inforce.engine.model.program import Program, Rule, Variable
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


class Interpreter:
    def __init__(self, program: Program, lift: Lift = unrecorded) -> None:
        self.program = program
        self.compiled = Compiler(program, lift)
        self._resolvers = {name: self._resolver(variable) for name, variable in program.variables.items()}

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
    def run(scope: Scope) -> Value:
        applying: set[Rule] = set()
        rulings = scope.rulings[name] = []
        for rule, condition, value in rules:
            if applying.isdisjoint(rule.superiors) and (holds := condition(scope)) is not False:
                if holds is True:
                    applying.add(rule)
                rulings.append(Ruling(rule, holds, value(scope)))
        result = _settled(name, rulings, bool(applying))
        return _TOO_LARGE if _is_too_large(result) else result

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
    number = value.amount if isinstance(value, Money) else value
    if not isinstance(number, int | Fraction):
        return False
    return max(number.numerator.bit_length(), number.denominator.bit_length()) > limits.RESULT_BITS
