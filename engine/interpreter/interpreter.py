"""A version compiled once: how each fact and term gets its value, and how rules that apply together are settled."""

from collections.abc import Callable, Mapping

from inforce.engine.model import limits
from inforce.engine.model.program import Gate, Node, Program, Question, Rule, Variable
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

from .compiler import Compiler, gap
from .scope import Ruling, Run, Scope
from .source import FunctionSource

_TOO_LARGE = Blocked.by(Cause("fault", "too_large"))
_FIGURES = frozenset({int, Fraction, Money})


class _Resolvers(dict[str, Run]):
    """Each fact and term is compiled when an event first needs it."""

    def __init__(self, compile: Callable[[str], Run]) -> None:
        self._compile = compile

    def __missing__(self, name: str) -> Run:
        run = self[name] = self._compile(name)
        return run


class Interpreter:
    def __init__(self, program: Program, lift: Lift = unrecorded) -> None:
        self.program = program
        self.compiled = Compiler(program, lift)
        self._resolvers = _Resolvers(lambda name: self._resolver(program.variables[name]))
        self._gates: dict[Question, list[list[tuple[Gate, Run]]]] = {}
        self._tests: dict[Rule, list[tuple[Run, str]]] = {}

    def tests_of(self, rule: Rule) -> list[tuple[Run, str]]:
        """The tests that a rule's condition joins by `and`, each with its subject if it has just one."""
        if rule not in self._tests:
            self._tests[rule] = [(self.compiled(test), _subject(test)) for test in _joined_tests(rule.condition)]
        return self._tests[rule]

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
            return _term(variable, self.compiled)
        default = self.compiled(variable.default) if variable.default else None
        if variable.role == "field":
            return _field(variable.name, default)
        unknown = Unknown(frozenset({variable.name}), variable.name)
        return default or (lambda scope: unknown)


def _joined_tests(node: Node) -> list[Node]:
    return [test for each in node.operands for test in _joined_tests(each)] if node.operator == "and" else [node]


def _subject(test: Node) -> str:
    """The name in `x`, `not x` or `x is one of (a, b)`."""
    if test.operator in ("not", "one_of") and all(each.operator == "constant" for each in test.operands[1:]):
        return _subject(test.operands[0])
    return str(test.detail) if test.operator == "name" else ""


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


def _term(term: Variable, compiled: Compiler) -> Run:
    source = FunctionSource()
    name, places = source.name(term.name), {rule: place for place, rule in enumerate(term.rules)}
    # Ruling's own constructor is written in Python, and takes twice as long.
    ruling = f"{source.name(tuple.__new__)}({source.name(Ruling)}"
    # Each rule is a bit of `applying`, so that one test tells whether any of a rule's superiors applies.
    lines = ["applying = 0", f"rulings = scope.rulings[{name}] = []"]
    for rule, place in places.items():
        superiors = sum(1 << places[each] for each in rule.superiors if each in places)
        free = f"not applying & {superiors:#x} and " if superiors else ""
        lines += [
            f"if {free}(holds := {compiled.code(rule.condition, source)}) is not False:",
            f" if holds is True: applying |= {1 << place:#x}",
            f" result = {compiled.code(rule.value, source)}",
            f" rulings.append({ruling}, ({source.name(rule)}, holds, result)))",
        ]
    is_too_large = f"type(result) in {source.name(_FIGURES)} and {source.name(_is_too_large)}(result)"
    lines += [
        f"if not rulings: return {source.name(gap(term.name))}",
        f"if not applying or len(rulings) > 1: result = {source.name(_settled)}({name}, rulings, applying > 0)",
        f"return {source.name(_TOO_LARGE)} if {is_too_large} else result",
    ]
    return source.function(lines)


def _settled(name: str, rulings: list[Ruling], one_applies: bool) -> Value:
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
