"""Compile typed expressions to closures, in a logic of three values: yes, no, and undecided."""

from itertools import compress
from operator import itemgetter

from inforce.engine.model.calendars import BeyondCalendarError
from inforce.engine.model.program import Node, Program
from inforce.engine.model.values import (
    COMPARISONS,
    NOTHING,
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

_FAULTS = {ZeroDivisionError: "division_by_zero", BeyondCalendarError: "beyond_calendar"}


class Compiler:
    def __init__(self, program: Program, lift: Lift) -> None:
        self._program, self.lift = program, lift
        self._business_days = program.business_days
        self._compiled: dict[Node, Run] = {}

    def __call__(self, node: Node) -> Run:
        run = self._compiled.get(node)
        if run is None:
            run = self._compiled[node] = self._compile(node)
        return run

    def _compile(self, node: Node) -> Run:
        name, detail = node.operator, node.detail
        runs = [self(operand) for operand in node.operands]
        match name:
            case "constant":
                return lambda scope: detail
            case "left_to":
                left = Blocked.by(Cause("left_open", detail, -1))
                return lambda scope: left
            case "name" if self._program.variables[detail].role != "term":
                return itemgetter(detail)
            case "name":
                return _term_named(detail)
            case "per_item":
                list_name = node.operands[0].detail
                return _reading_term(lambda scope: scope.for_item(list_name)[detail], detail)
            case "field":
                return lambda scope: scope.resolvers[detail](scope)
            case "given":
                return lambda scope: detail in scope.given
            case "field_given":
                field = detail.partition(".")[2]
                return lambda scope: field in scope.item.fields
            case "exists":
                return _exists(node.operands[0], runs[0])
            case "and" | "or":
                return _connective(runs, decisive=name == "or")
            case "convert" | "compare_at":
                return _at_rate(node, runs, self.lift, self._program.version.currency)
        if name in OVER_LISTS:
            return _over_list(name, runs[0], runs[1:])
        general = _strict((name, detail), operation(node, self._business_days, self.lift), runs)
        return _testing_option(node, general) or general


def _reading_term(read: Run, name: str) -> Run:
    """A term that is `none` cannot be computed with: it stops what uses it, so that nothing passes in silence."""
    gap = Blocked.by(Cause("gap", name))

    def run(scope: Scope) -> Value:
        value = read(scope)
        return gap if value is NOTHING else value

    return run


def _term_named(name: str) -> Run:
    """As `_reading_term`, in one call."""
    gap = Blocked.by(Cause("gap", name))
    return lambda scope: gap if (value := scope[name]) is NOTHING else value


def _testing_option(node: Node, general: Run) -> Run | None:
    """The commonest test of all, `action is split`, in one call wherever its subject is known."""
    if node.operator != "one_of":
        return None
    subject, *options = node.operands
    if subject.operator != "name" or any(each.operator != "constant" for each in options):
        return None
    name, wanted = subject.detail, tuple(each.detail for each in options)
    return lambda scope: value in wanted if type(value := scope[name]) is str else general(scope)


def _exists(node: Node, subject: Run) -> Run:
    """A gap in another term, which this one needed, is no answer: it stays a gap, and is reported."""
    absences = {Cause("gap"), Cause("gap", node.detail if node.operator in ("name", "per_item") else "")}

    def run(scope: Scope) -> Value:
        value = subject(scope)
        if isinstance(value, Blocked) and value.causes & absences:
            return False
        return undecided("exists", (value,)) if isinstance(value, Undecided) else True

    return run


def _connective(runs: list[Run], decisive: bool) -> Run:
    """One `no` settles an `and`, and one `yes` an `or`, whatever else is undecided."""

    neutral = not decisive

    def run(scope: Scope) -> Value:
        doubts: tuple[Value, ...] = ()
        for operand in runs:
            value = operand(scope)
            if value is decisive:
                return decisive
            if value is not neutral and isinstance(value, Undecided):
                doubts += (value,)
        if len(doubts) < 2:
            return doubts[0] if doubts else neutral
        missing = missing_from(*doubts)
        return Unknown(missing, (decisive, doubts)) if missing else undecided(decisive, doubts)

    return run


def _strict(operator: object, operation: Operation, runs: list[Run]) -> Run:
    """Nearly every operation has one operand or two, and is much the quicker for making no list of them."""
    first, last = runs[0], runs[-1]

    def of_one(scope: Scope) -> Value:
        value = first(scope)
        if isinstance(value, Undecided):
            return undecided(operator, (value,))
        try:
            return operation(value)
        except ArithmeticError as error:
            return _fault(error)

    def of_two(scope: Scope) -> Value:
        left, right = first(scope), last(scope)
        if isinstance(left, Undecided) or isinstance(right, Undecided):
            return undecided(operator, (left, right))
        try:
            return operation(left, right)
        except ArithmeticError as error:
            return _fault(error)

    def of_any(scope: Scope) -> Value:
        values = [operand(scope) for operand in runs]
        for value in values:
            if isinstance(value, Undecided):
                return undecided(operator, tuple(values))
        try:
            return operation(*values)
        except ArithmeticError as error:
            return _fault(error)

    return {1: of_one, 2: of_two}.get(len(runs), of_any)


def _at_rate(node: Node, runs: list[Run], lift: Lift, usual: str | None) -> Run:
    """The rate is asked for only where currencies differ. A missing amount is expected in the `usual` one."""
    *amounts, rate_of = runs
    paid = node.operands[-1].type.currencies[0]
    expected = [(usual,) if usual in each.type.currencies else each.type.currencies for each in node.operands[:-1]]

    def run(scope: Scope) -> Value:
        values = tuple([amount(scope) for amount in amounts])
        if isinstance(values[0], Undecided) or isinstance(values[-1], Undecided):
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
        return Blocked.by(Cause("gap"))
    reason = error.args[0] if isinstance(error, FaultError) else _FAULTS.get(type(error), "too_large")
    return Blocked.by(Cause("fault", reason))
