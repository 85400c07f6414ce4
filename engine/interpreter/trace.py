"""Say why: go back over a finished pass, and keep the steps and figures that settled each value."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from inforce.engine.model.program import Gate, Node, Rule
from inforce.engine.model.types import money
from inforce.engine.model.values import COMPARISONS, Blocked, Undecided, Unknown, Value
from inforce.engine.model.worked import Worked
from inforce.engine.operators.arithmetic import conversion
from inforce.engine.operators.table import OVER_LISTS

from .interpreter import Interpreter
from .scope import ItemScope, Scope

_MEASURES = frozenset({*COMPARISONS, "empty"})


@dataclass(slots=True)
class Ground:
    """A rule, as it bore on the event."""

    rule: Rule
    condition: Worked
    value: Worked | None = None
    """None for a rule that did not apply."""


@dataclass(slots=True, eq=False)
class Step:
    name: str
    value: Value
    item: tuple[str, int] | None = None
    """The list and the place in it, for a term decided item by item."""
    grounds: list[Ground] = field(default_factory=list)
    """The rules that applied, or may."""
    set_aside: list[Ground] = field(default_factory=list)
    """The exceptions that failed on a figure or a date, or for a gap, every rule."""
    shown: list["Step"] = field(default_factory=list)
    """The earlier steps that a reader needs."""
    assuming: dict[str, Value] = field(default_factory=dict)
    defaults: dict[str, Value] = field(default_factory=dict)
    measured: bool = False


class Tracer:
    """The steps of one pass."""

    def __init__(self, interpreter: Interpreter, scope: Scope) -> None:
        self._compiled, self._lift = interpreter.compiled.function, interpreter.compiled.lift
        self._variables, self._tests_of, self.scope = interpreter.program.variables, interpreter.tests_of, scope
        self._steps: dict[tuple[int, str], Step] = {}

    def step(self, name: str, scope: Scope | None = None) -> Step:
        scope = (self.scope if scope is None else scope).owner(name)
        step = self._steps.get(key := (id(scope), name))
        if step is None:
            step = self._steps[key] = self._step(name, scope)
        return step

    def applied(self) -> set[Rule]:
        """Every rule that bore on the steps asked for so far, shown or not."""
        return {each.rule for step in self._steps.values() for each in step.grounds if each.condition.value is True}

    def consulted(self) -> set[str]:
        return {name for _, name in self._steps}

    def gate(self, gate: Gate) -> tuple[Worked, Step]:
        """A gate's condition, and a nameless step that holds what it rests on."""
        holder, sources = Step("", None), list[Step]()
        condition = self._worked(gate.condition, self.scope, sources)
        _lean_on(holder, sources, show=True)
        return condition, holder

    def _step(self, name: str, scope: Scope) -> Step:
        variable = self._variables[name]
        item = (scope.list_name, scope.item.number) if isinstance(scope, ItemScope) else None
        step = Step(name, scope[name], item)
        if variable.role == "term":
            self._rules(step, scope)
        elif name in scope.assumed:
            step.assuming[name] = step.value
        elif (
            variable.default and name not in scope.given and not (isinstance(scope, ItemScope) and name in scope.fields)
        ):
            sources: list[Step] = []
            self._worked(variable.default, scope, sources)
            _lean_on(step, sources, show=True)
            if not isinstance(step.value, Undecided):
                step.defaults[name] = step.value
        return step

    def _rules(self, step: Step, scope: Scope) -> None:
        rulings = scope.rulings[step.name]
        standing = {ruling.rule for ruling in rulings}
        if not isinstance(step.value, Undecided):
            rulings = [ruling for ruling in rulings if ruling.holds is True]
        elif isinstance(step.value, Blocked) and any(isinstance(ruling.holds, Blocked) for ruling in rulings):
            rulings = [ruling for ruling in rulings if isinstance(ruling.holds, Blocked)]
        applied = {ruling.rule for ruling in rulings if ruling.holds is True}
        for rule, holds, _ in rulings:
            sources: list[Step] = []
            condition = self._worked(rule.condition, scope, sources)
            value = self._worked(rule.value, scope, sources if not isinstance(holds, Blocked) else [])
            step.grounds.append(Ground(rule, condition, value))
            _lean_on(step, sources, show=True)
            step.measured |= step.value is False and _is_measured(value, sources)
        winners = frozenset[Rule]().union(*[rule.superiors for rule in applied])
        for rule in self._variables[step.name].rules:
            if not standing or (rule in winners and rule not in standing):
                self._set_aside(step, rule, scope, is_gap=not standing)

    def _set_aside(self, step: Step, rule: Rule, scope: Scope, *, is_gap: bool) -> None:
        # Most exceptions fail on their subject, and are not shown, so nothing need be written out for them.
        for test, subject in () if is_gap else self._tests_of(rule):
            if test(scope) is False:
                if subject and not (source := self.step(subject, scope)).measured:
                    _lean_on(step, [source], show=False)
                    return
                break
        sources: list[Step] = []
        condition = self._worked(rule.condition, scope, sources)
        measured = _is_measured(condition, sources)
        _lean_on(step, sources, show=is_gap or measured)
        if is_gap or measured:
            step.set_aside.append(Ground(rule, condition))
            step.measured |= measured

    def _worked(self, node: Node, scope: Scope, sources: list[Step]) -> Worked:
        operator, operands = node.operator, node.operands
        if operator == "constant":
            return Worked(operator, node.type, node.detail, (), node.detail, node.decimals)
        value = self._compiled(node)(scope)
        if operator == "name":
            sources.append(self.step(node.detail, scope))
        elif operator == "per_item":
            sources.append(self.step(node.detail, scope.for_item(operands[0].detail)))
            operands = ()
        elif operator in ("with_currency", "without_currency"):
            return self._worked(operands[0], scope, sources)
        elif operator in ("and", "or"):
            operands = self._settling(node, value, scope)
        elif operator in ("convert", "compare_at"):
            return self._at_rate(node, value, scope, sources)
        elif operator in OVER_LISTS:
            return self._over_list(node, value, scope, sources)
        elif operator == "exists" and value is False:
            # What does not exist has no steps to show, though it may rest on defaults and assumptions.
            hidden: list[Step] = []
            worked = Worked(operator, node.type, value, (self._worked(operands[0], scope, hidden),))
            sources.append(_lean_on(Step("", None), hidden, show=False))
            return worked
        parts = tuple([self._worked(operand, scope, sources) for operand in operands]) if operands else ()
        return Worked(operator, node.type, value, parts, node.detail, node.decimals)

    def _settling(self, node: Node, value: Value, scope: Scope) -> tuple[Node, ...]:
        if value is not (node.operator == "or"):
            return node.operands
        for operand in node.operands:
            if self._compiled(operand)(scope) is value:
                break
        return (operand,)

    def _at_rate(self, node: Node, value: Value, scope: Scope, sources: list[Step]) -> Worked:
        *amounts, rate_node = node.operands
        parts = [self._worked(amount, scope, sources) for amount in amounts]
        first, last = (self._compiled(amount)(scope) for amount in (amounts[0], amounts[-1]))
        if isinstance(first, Undecided) or isinstance(last, Undecided):
            parts.append(self._worked(rate_node, scope, sources))
            return Worked(node.operator, node.type, value, tuple(parts), node.detail)
        currency = node.type.currencies[0] if node.operator == "convert" else first.currency
        if last.currency != currency:
            rate, paid = self._worked(rate_node, scope, sources), rate_node.type.currencies[0]
            convert = self._lift(conversion(currency, paid))
            converted = rate.value if isinstance(rate.value, Undecided) else convert(last.amount, rate.value)
            operator = "multiply" if currency == paid else "divide"
            parts[-1] = Worked(operator, money(currency), converted, (parts[-1], rate))
        return parts[0] if node.operator == "convert" else Worked(node.detail, node.type, value, tuple(parts))

    def _over_list(self, node: Node, value: Value, scope: Scope, sources: list[Step]) -> Worked:
        """The list, then for each item what was worked out for it."""
        items, outer = self._worked(node.operands[0], scope, sources), scope.item
        parts = [items]
        for scope.item in () if isinstance(items.value, Undecided) else items.value:
            parts += [self._worked(operand, scope, sources) for operand in node.operands[1:]]
        scope.item = outer
        return Worked(node.operator, node.type, value, tuple(parts), len(node.operands) - 1)


def in_order(last: Iterable[Step]) -> list[Step]:
    """The steps of terms, each after those that it rests on."""
    found: dict[Step, None] = {}

    def visit(step: Step) -> None:
        if step not in found:
            for earlier in step.shown:
                visit(earlier)
            found[step] = None

    for step in last:
        visit(step)
    return [step for step in found if step.grounds or step.set_aside]


def waiting_on(worked: Worked) -> set[str]:
    """The missing facts that an expression reads directly."""
    return {
        part.detail
        for part in worked.walk()
        if part.operator in ("name", "field") and isinstance(part.value, Unknown) and part.detail in part.value.missing
    }


def _lean_on(step: Step, sources: list[Step], *, show: bool) -> Step:
    for source in sources:
        if source.assuming or source.defaults:
            step.assuming |= source.assuming
            step.defaults |= source.defaults
    if show:
        step.shown += sources
    return step


def _is_measured(worked: Worked, sources: list[Step]) -> bool:
    """Whether a figure, a date or a list was tested. An exception that fails on its subject is not worth a line."""
    return any(source.measured for source in sources) or any(part.operator in _MEASURES for part in worked.walk())
