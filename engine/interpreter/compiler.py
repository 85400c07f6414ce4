"""Compile typed expressions to Python functions, in a logic of three values: yes, no, and undecided."""

from functools import cache, lru_cache
from itertools import compress

from inforce.engine.model.calendars import BeyondCalendarError
from inforce.engine.model.program import Node, Program
from inforce.engine.model.values import (
    COMPARISONS,
    NOTHING,
    UNDECIDED,
    Blocked,
    Cause,
    Undecided,
    Unknown,
    Value,
    missing_from,
    undecided,
)
from inforce.engine.operators.arithmetic import conversion
from inforce.engine.operators.entry import FaultError, NoValueError, Operation
from inforce.engine.operators.table import OPERATORS, OVER_LISTS, Lift, operation

from .scope import Run, Scope
from .source import FunctionSource

_FAULTS = {ZeroDivisionError: "division_by_zero", BeyondCalendarError: "beyond_calendar"}
_CLOSURES = OVER_LISTS | {"per_item", "field", "field_given", "exists", "convert", "compare_at"}
_DEEPEST = 8
"""Levels of an expression in one function. Python's own parser takes only so many brackets."""


class Compiler:
    def __init__(self, program: Program, lift: Lift) -> None:
        self._program, self.lift = program, lift
        self._business_days = program.business_days
        self.function = cache(self._function)
        """The same as calling the compiler, and quicker."""

    def __call__(self, node: Node) -> Run:
        return self.function(node)

    def _function(self, node: Node) -> Run:
        source = FunctionSource()
        return self._closure(node) or source.function([f"return {self.code(node, source)}"])

    def code(self, node: Node, source: FunctionSource, depth: int = 0) -> str:
        """A Python expression. A call costs more than most tests do, so the usual forms are written out in place."""
        name, detail = node.operator, node.detail
        if name in _CLOSURES or depth > _DEEPEST:
            return f"{source.name(self(node))}(scope)"
        match name:
            case "constant":
                return source.name(detail)
            case "left_to":
                return source.name(Blocked.by(Cause("left_open", detail, -1)))
            case "given":
                return f"({source.name(detail)} in scope.given)"
            case "name" if self._program.variables[detail].role != "term":
                return f"scope[{source.name(detail)}]"
            case "name":
                value, read = source.variable(), f"scope[{source.name(detail)}]"
                return f"({value} if ({value} := {read}) is not {source.name(NOTHING)} else {source.name(gap(detail))})"
            case "and" | "or":
                return _connective([self.code(each, source, depth + 1) for each in node.operands], name == "or", source)
        subject, *others = node.operands
        general = source.name(_strict((name, detail), operation(node, self._business_days, self.lift), len(others) + 1))
        first, value = self.code(subject, source, depth + 1), source.variable()
        if name == "not":
            return f"(not {value} if type({value} := {first}) is bool else {general}({value}))"
        if name == "one_of" and subject.type.kind == "one of" and all(each.operator == "constant" for each in others):
            options = source.name(tuple(each.detail for each in others))
            return f"({value} in {options} if type({value} := {first}) is str else {general}({value}, *{options}))"
        return f"{general}({', '.join([first, *(self.code(each, source, depth + 1) for each in others)])})"

    def _closure(self, node: Node) -> Run | None:
        name, detail = node.operator, node.detail
        if name not in _CLOSURES:
            return None
        runs = [self(operand) for operand in node.operands]
        match name:
            case "per_item":
                list_name, absent = node.operands[0].detail, gap(detail)
                return lambda scope: absent if (value := scope.for_item(list_name)[detail]) is NOTHING else value
            case "field":
                return lambda scope: scope.resolvers[detail](scope)
            case "field_given":
                field = detail.partition(".")[2]
                return lambda scope: field in scope.item.fields
            case "exists":
                return _exists(node.operands[0], runs[0])
            case "convert" | "compare_at":
                return _at_rate(node, runs, self.lift, self._program.version.currency)
        return _over_list(name, runs[0], runs[1:])


@lru_cache(maxsize=4_096)
def gap(term: str) -> Blocked:
    """Also what a term that is `none` gives to whatever computes with it, so that nothing passes in silence."""
    return Blocked.by(Cause("gap", term))


def _exists(node: Node, subject: Run) -> Run:
    """A gap in another term, which this one needed, is no answer: it stays a gap, and is reported."""
    absences = gap("").causes | gap(node.detail if node.operator in ("name", "per_item") else "").causes

    def run(scope: Scope) -> Value:
        value = subject(scope)
        if type(value) not in UNDECIDED:
            return True
        return False if type(value) is Blocked and value.causes & absences else undecided("exists", (value,))

    return run


def _connective(operands: list[str], decisive: bool, source: FunctionSource) -> str:
    """One `no` settles an `and`, and one `yes` an `or`, whatever else is undecided."""
    values = [source.variable() for _ in operands]
    settled = " or ".join(f"({value} := {code}) is {decisive}" for value, code in zip(values, operands, strict=True))
    known = " and ".join(f"{value} is {not decisive}" for value in values)
    doubted = f"{source.name(_in_doubt)}({decisive}, {', '.join(values)})"
    return f"({decisive} if {settled} else {not decisive} if {known} else {doubted})"


def _in_doubt(decisive: bool, *values: Value) -> Value:
    doubts = tuple([value for value in values if isinstance(value, Undecided)])
    if len(doubts) < 2:
        return doubts[0] if doubts else not decisive
    missing = missing_from(*doubts)
    return Unknown(missing, (decisive, doubts)) if missing else undecided(decisive, doubts)


def _strict(operator: object, operation: Operation, operands: int) -> Operation:
    """An operation that needs every operand. Most have two, and are the quicker for making no list of them."""

    def of_two(left: Value, right: Value) -> Value:
        if type(left) in UNDECIDED or type(right) in UNDECIDED:
            return undecided(operator, (left, right))
        try:
            return operation(left, right)
        except ArithmeticError as error:
            return _fault(error)

    def of_any(*values: Value) -> Value:
        if not UNDECIDED.isdisjoint(map(type, values)):
            return undecided(operator, values)
        try:
            return operation(*values)
        except ArithmeticError as error:
            return _fault(error)

    return of_two if operands == 2 else of_any


def _at_rate(node: Node, runs: list[Run], lift: Lift, usual: str | None) -> Run:
    """The rate is asked for only where currencies differ. A missing amount is expected in the `usual` one."""
    *amounts, rate_of = runs
    paid = node.operands[-1].type.currencies[0]
    expected = [(usual,) if usual in each.type.currencies else each.type.currencies for each in node.operands[:-1]]

    def run(scope: Scope) -> Value:
        values = tuple([amount(scope) for amount in amounts])
        if type(values[0]) in UNDECIDED or type(values[-1]) in UNDECIDED:
            possible = set(node.type.currencies).union(
                *(
                    each if isinstance(value, Undecided) else [value.currency]
                    for value, each in zip(values, expected, strict=True)
                )
            )
            return undecided((node.detail, node.type), (*values, rate_of(scope)) if len(possible) > 1 else values)
        currency = node.type.currencies[0] if node.operator == "convert" else values[0].currency
        converted = values[-1].amount
        if values[-1].currency != currency:
            rate = rate_of(scope)
            if isinstance(rate, Undecided):
                return undecided((node.detail, node.type), (*values, rate))
            converted = lift(conversion(currency, paid))(converted, rate)
        return converted if node.operator == "convert" else lift(COMPARISONS[node.detail])(values[0].amount, converted)

    return run


def _over_list(name: str, items_of: Run, per_item: list[Run]) -> Run:
    aggregate = OPERATORS[name].value

    def run(scope: Scope) -> Value:
        items = items_of(scope)
        if isinstance(items, Undecided):
            # Nothing was worked out for the items, so this residual is equal to no other.
            return undecided(object(), (items,))
        outer, rows = scope.item, []
        for scope.item in items:
            rows.append(tuple(each(scope) for each in per_item))
        scope.item = outer
        if any(isinstance(value, Undecided) for row in rows for value in row):
            return undecided((name, items), tuple(value for row in rows for value in row))
        try:
            result = aggregate(rows)
        except ArithmeticError as error:
            return _fault(error)
        return tuple(compress(items, result)) if name == "where" else result

    return run


def _fault(error: ArithmeticError) -> Blocked:
    if isinstance(error, NoValueError):
        return gap("")
    reason = error.args[0] if isinstance(error, FaultError) else _FAULTS.get(type(error), "too_large")
    return Blocked.by(Cause("fault", reason))
