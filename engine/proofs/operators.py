"""An operator's formula, from the table of operators, at one place in a version."""

from collections.abc import Sequence

from inforce.engine.model.program import Node, Program
from inforce.engine.operators.entry import Fallible
from inforce.engine.operators.table import OPERATORS, details

from .logic import Symbolic
from .space import Space


def formula_of(space: Space, program: Program, node: Node, operands: Sequence[object]) -> Fallible:
    found = OPERATORS[node.operator].formula(space, *details(node, program.business_days), *operands)
    return found if isinstance(found, Fallible) else Fallible(found, space.false)


def operate(space: Space, program: Program, node: Node, operands: Sequence[Symbolic]) -> Symbolic:
    """Of an operator that needs all its operands."""
    values = [each.currency if node.operator == "in_currency" else each.value for each in operands]
    value, fault = formula_of(space, program, node, values)
    flags = space.strictly(*((space.true, each) for each in operands))
    flags = space.merged(flags, {"fault": space.all(fault, space.no(*flags.values()))})
    if node.operator == "with_currency":
        return Symbolic(value, flags, space.code(node.detail))
    kept = (each.currency for each in operands if each.currency is not None and node.type.has_several_currencies)
    return Symbolic(value, flags, next(kept, None))
