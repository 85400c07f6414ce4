"""The table of operators, and an operator made ready for one place in a version."""

from collections.abc import Callable, Mapping
from functools import partial

from inforce.engine.model.calendars import BusinessDays
from inforce.engine.model.program import Node
from inforce.engine.model.values import Money, Value

from .arithmetic import ARITHMETIC
from .conditions import CONDITIONS
from .dates import DATES
from .entry import Operation, Replayed
from .lists import LISTS

OPERATORS = ARITHMETIC | CONDITIONS | DATES | LISTS
OVER_LISTS = frozenset(name for name, each in OPERATORS.items() if each.over_list)
FORMS = frozenset(
    {"constant", "name", "field", "per_item", "left_to"}
    | {"and", "or", "given", "field_given", "exists", "convert", "compare_at"}
)
"""The rest of what a Node may be: its leaves, and the forms that can do without an operand. Each pass knows them."""

Lift = Callable[[Operation], Operation]
"""Wraps each operation on figures and dates, so that a replay can record them."""


def unrecorded(plain: Operation) -> Operation:
    return plain


def details(node: Node, calendars: Mapping[str, BusinessDays]) -> tuple[Value, ...]:
    """What its operator's `value` and `formula` take before the operands."""
    kind = OPERATORS[node.operator].detail
    return (calendars[node.detail] if kind == "calendar" else node.detail,) if kind else ()


def calendars_of(node: Node) -> list[str]:
    """Those that an expression names."""
    named = (part for part in node.walk() if part.operator in OPERATORS)
    return [part.detail for part in named if OPERATORS[part.operator].detail == "calendar"]


def operation(node: Node, calendars: Mapping[str, BusinessDays], lift: Lift) -> Operation:
    operator = OPERATORS[node.operator]
    plain = partial(operator.value, *details(node, calendars)) if operator.detail else operator.value
    if operator.fast is Replayed.ONCE:
        return plain
    return _keeping_currency(lift(plain)) if node.type.has_several_currencies else lift(plain)


def _keeping_currency(plain: Operation) -> Operation:
    def on_money(*operands: Value) -> Money:
        currency = next(each.currency for each in operands if isinstance(each, Money))
        return Money(plain(*(each.amount if isinstance(each, Money) else each for each in operands)), currency)

    return on_money
