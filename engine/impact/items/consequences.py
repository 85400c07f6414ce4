"""What a moved threshold does to the events between its two figures, as far as the rules' form tells."""

from collections.abc import Iterator

from inforce.engine.impact.changes import Statement
from inforce.engine.model.program import Gate, Node, Program, Rule
from inforce.engine.model.types import YES_NO
from inforce.engine.proofs.shapes import shape

from .edits import Consequence, LogicEdit, bare, statements_of

Reached = tuple[Statement, Node | None, bool | None]
"""A rule or a gate, its value, and whether it now gives that to more events. None where it goes both ways."""


def reached(program: Program, statement: Statement, widens: bool | None, *, in_value: bool) -> list[Reached]:
    """The rules that feel a change to a test, past the yes/no terms that only carry it."""
    outputs = {term.name for each in program.questions.values() for term in each.outputs.values()}
    statements = statements_of(program)
    found: list[Reached] = []
    seen: set[tuple[str, bool | None]] = set()
    pending = [(statement, widens, in_value)]
    while pending:
        each, more, in_value = pending.pop()
        if isinstance(each, Gate):
            found.append((each, None, more))
        elif each.target in outputs or program.variables[each.target].type != YES_NO:
            value = Node("constant", YES_NO, detail=bool(more)) if in_value else bare(each.value)
            found.append((each, value, None if more is None else more or in_value))
        else:
            gives = True if in_value else each.value.detail if each.value.operator == "constant" else None
            towards_yes = _agree(more, gives if isinstance(gives, bool) else None)
            if (each.target, towards_yes) not in seen:
                seen.add((each.target, towards_yes))
                pending += _readers(statements, each.target, towards_yes)
    return found


def _agree(one: bool | None, other: bool | None) -> bool | None:
    return None if one is None or other is None else one == other


def _readers(
    statements: list[Statement], name: str, towards_yes: bool | None
) -> Iterator[tuple[Statement, bool | None, bool]]:
    for each in statements:
        for node, in_value in ((each.condition, False), *([(each.value, True)] if isinstance(each, Rule) else [])):
            yield from ((each, _agree(towards_yes, upright), in_value) for upright in _senses(node, name, True))


def _senses(node: Node, name: str, upright: bool | None) -> Iterator[bool | None]:
    """For each place where a test reads a term: whether a yes helps it to hold, or None where that cannot be told."""
    if node.operator in ("name", "per_item") and node.detail == name:
        yield upright if node.operator == "name" else None
    inner = upright if node.operator in ("and", "or") else _agree(upright, False) if node.operator == "not" else None
    for operand in node.operands:
        yield from _senses(operand, name, inner)


def expected(programs: tuple[Program, Program], edit: LogicEdit, others: list[LogicEdit]) -> Consequence | None:
    """None unless every rule that feels the edit moves one term in one direction."""
    ends = _ends(programs[1], edit)
    kinds = {(_subject(each), value and shape(value), more): value for each, value, more in ends}
    if len(kinds) == 2:
        # One rule applies on each side of the threshold.
        (term, first, gains), (other_term, second, other_gains) = kinds
        if isinstance(term, str) and term == other_term and first != second and {gains, other_gains} == {True, False}:
            values = [*kinds.values()]
            return Consequence(term, values[bool(gains)], values[not gains]) if term in programs[0].variables else None
    if len(kinds) != 1:
        return None
    statement, value, more = ends[0]
    if more is None:
        return None
    if isinstance(statement, Gate):
        return Consequence("", gate=statement, stops=more)
    if value is None or statement.target not in programs[0].variables:
        return None
    # Two rows of a table that share a limit: what one loses, the other gains.
    mirrors = [
        own
        for other in others
        if other is not edit and other.signature == edit.signature and _context(other) == _context(edit)
        for each, own, gains in _ends(programs[1], other)
        if _subject(each) == statement.target and gains is (not more)
    ]
    other = mirrors[0] if len(mirrors) == 1 else _only_other(programs[0 if more else 1], statement.target, value)
    return Consequence(statement.target, *((other, value) if more else (value, other)))


def _ends(program: Program, edit: LogicEdit) -> list[Reached]:
    statement = edit.reader or edit.statements[1]
    if statement is None or not (edit.alone or _only_thresholds(edit)):
        return []
    return reached(program, statement, edit.widens, in_value=edit.in_value)


def _only_thresholds(edit: LogicEdit) -> bool:
    """Whether its rule still gives the same value, as a table's row does when both of its limits move."""
    old, new = edit.statements
    return not (isinstance(old, Rule) and isinstance(new, Rule)) or shape(old.value) == shape(new.value)


def _subject(statement: Statement) -> object:
    return statement.target if isinstance(statement, Rule) else (statement.kind, statement.authority)


def _context(edit: LogicEdit) -> set[str]:
    """Its rule's conditions on anything but what the threshold measures."""
    measured = edit.tests[1].subject.names() if edit.tests[1] else set()
    return {shape(each) for each in edit.context if each.names() != measured}


def _only_other(program: Program, name: str, value: Node) -> Node | None:
    """The one other value that the term can have, if there is just one."""
    term = program.variables[name]
    listed = [Node("constant", term.type, detail=each) for each in term.type.finite_values]
    values = listed if len(listed) == 2 else [bare(rule.value) for rule in term.rules]
    others = {shape(each): each for each in values if shape(each) != shape(value)}
    return next(iter(others.values())) if len(others) == 1 else None
