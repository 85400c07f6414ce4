"""What logic is made of, apart from where it is written."""

from collections.abc import Iterable, Iterator

from inforce.engine.model.program import Node, Program
from inforce.engine.operators.table import calendars_of


def shape(node: Node) -> str:
    """Equal for two expressions that do the same with the same names."""
    joins = node.operator in ("and", "or")
    operands = ", ".join(sorted(map(shape, _joined(node))) if joins else map(shape, node.operands))
    return f"{node.operator}[{node.detail!s} {' '.join(node.type.currencies)}]({operands})"


def form(program: Program, node: Node) -> str:
    """Its shape, with what its calendars and authorities are in one version."""
    calendars = [program.business_days[name].signature for name in sorted(calendars_of(node))]
    return f"{shape(node)} {calendars} {program.identity_of(node.detail) if node.operator == 'left_to' else ''}"


def _joined(node: Node) -> Iterator[Node]:
    """Neither the order of conditions nor their grouping means anything."""
    for operand in node.operands:
        yield from _joined(operand) if operand.operator == node.operator else [operand]


def names_under(program: Program, names: Iterable[str]) -> list[str]:
    """These facts and terms and all that they rest on, each after those that it reads."""
    found: dict[str, None] = {}

    def visit(name: str) -> None:
        if name not in found:
            for needed in sorted(set().union(*(node.names() for node in program.variables[name].expressions()))):
                visit(needed)
            found[name] = None

    for name in names:
        visit(name)
    return list(found)
