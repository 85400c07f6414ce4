"""What each operator does to values that are decided, as formulas."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import reduce

import z3

from inforce.engine.model.calendars import BusinessDays
from inforce.engine.model.program import Node, Program
from inforce.engine.model.values import COMPARISONS, Fraction, Value
from inforce.engine.operators import operations

from .logic import Formula, Symbolic, as_number
from .space import Application, Space


def product(space: Space, left: Formula, right: Formula) -> Formula:
    """A product of two unknowns is left as a function, which the prover defines only as far as it must."""
    if z3.is_rational_value(left) or z3.is_rational_value(right):
        both = z3.is_rational_value(left) and z3.is_rational_value(right)
        return space.number(as_number(left) * as_number(right)) if both else left * right
    return _applied(space, "multiply", left, right)


def quotient(space: Space, left: Formula, right: Formula) -> Formula:
    if z3.is_rational_value(right) and as_number(right):
        return product(space, left, space.number(Fraction(1) / as_number(right)))
    return _applied(space, "divide", left, right)


def floor(space: Space, value: Formula) -> Formula:
    return _applied(space, "floor", value)


def is_zero(space: Space, value: Formula) -> Formula:
    return space.truth(as_number(value) == 0) if z3.is_rational_value(value) else value == 0


def operate(space: Space, program: Program, node: Node, operands: Sequence[Symbolic]) -> tuple[Formula, Formula]:
    """The result of an operator that needs all its operands, and where it is a fault."""
    name, values = node.operator, [each.value for each in operands]
    first, last = values[0], values[-1]
    match name:
        case "divide":
            return quotient(space, first, last), is_zero(space, last)
        case "round" | "round_down" | "round_up":
            steps = quotient(space, first, last)
            if name == "round_up":
                whole = -floor(space, -steps)
            else:
                whole = floor(space, steps + space.number(Fraction(1, 2)) if name == "round" else steps)
            bad = space.truth(as_number(last) <= 0) if z3.is_rational_value(last) else last <= 0
            return product(space, whole, last), bad
        case "in_currency":
            return space.equal(operands[0].currency, space.code(node.detail)), space.false
    plain = _plain(space, name, values)
    return _opaque(space, program, node, values) if plain is None else (plain, space.false)


def _plain(space: Space, name: str, values: list[Formula]) -> Formula:
    first, last = values[0], values[-1]
    if name in COMPARISONS:
        return COMPARISONS[name](first, last)
    forms: dict[str, Callable[[], Formula]] = {
        "not": lambda: space.no(first),
        "one_of": lambda: space.any(*(space.equal(first, option) for option in values[1:])),
        "add": lambda: first + last,
        "subtract": lambda: first - last,
        "multiply": lambda: product(space, first, last),
        "negate": lambda: -first,
        "absolute_value": lambda: space.pick(first < 0, -first, first),
        "greater": lambda: reduce(lambda a, b: space.pick(b > a, b, a), values),
        "lesser": lambda: reduce(lambda a, b: space.pick(b < a, b, a), values),
        "whole": lambda: floor(space, first) == first,
        "count": lambda: count(space, first),
        "empty": lambda: count(space, first) == 0,
        "days_from": lambda: last - first,
        "days_after": lambda: last + first,
        "days_before": lambda: last - first,
    }
    if name in ("first_day", "with_currency", "without_currency"):
        return first
    return forms[name]() if name in forms else None


def count(space: Space, items: Formula) -> Formula:
    one, zero = space.number(1), space.number(0)
    if space.items:
        return z3.Sum([space.pick(space.present(items, index), one, zero) for index in range(space.items)])
    length = z3.ToReal(space.function("count", z3.IntSort(space.context), items))
    space.domain.append(length >= 0)
    return length


def _applied(space: Space, name: str, *operands: Formula) -> Formula:
    result = space.function(name, operands[0].sort(), *operands)
    space.applications.setdefault(result.get_id(), Application(name, operands, result))
    return result


def _opaque(space: Space, program: Program, node: Node, values: list[Formula]) -> tuple[Formula, Formula]:
    """Calendars, months and roots. Calendars are told apart by the days that they close, not by their names."""
    calendar = program.calendars[node.detail] if "business" in node.operator else None
    detail = (
        sorted((each.kind, each.code.text, each.category or "") for each in calendar.closures) if calendar else None
    )
    name = f"{node.operator} {detail or node.detail}"
    result, fault = space.function(name, space.sort(node.type), *values), space.false
    if node.operator == "root":
        fault = space.any(values[0] < 0, values[1] <= 0)
    elif calendar or node.operator.endswith(("before", "after")):
        fault = space.function(f"fault of {name}", space.false.sort(), *values)
    if result.get_id() not in space.applications:
        days = {node.detail: BusinessDays(calendar)} if calendar else {}
        operation = operations.operation(node, days, operations.unrecorded)

        def compute(*figures: Value) -> Formula:
            typed = (
                date.fromordinal(int(figure)) if operand.type.kind in ("date", "month") else figure
                for figure, operand in zip(figures, node.operands, strict=True)
            )
            return space.constant(operation(*typed), node.type).value

        space.applications[result.get_id()] = Application(node.operator, tuple(values), result, fault, compute)
        if node.operator == "month_number":
            space.domain.append(space.any(*(result == month for month in range(1, 13))))
    return result, fault
