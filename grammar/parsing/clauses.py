"""Build a clause: its wording, rules, tables, notes and gates."""

from dataclasses import dataclass, replace
from typing import cast

from inforce.base.diagnostics import Span, quoted
from inforce.base.text import Lang, listing
from inforce.grammar.messages import say
from inforce.grammar.syntax import (
    Acknowledgement,
    Apply,
    Cells,
    Clause,
    Column,
    Expression,
    Gate,
    GateKind,
    Name,
    Note,
    Row,
    Rule,
    Table,
)

from .body import Body, row_of
from .expressions import cell_test, expression
from .outline import Line, cells
from .statements import Parsed, parse_statement

GATES = ("invalid", "not_covered", "left_open")
FAULTS_OF_WORDING = ("citation", "difference", "amendment", "figure", "wording")
FAULTS_OF_LOGIC = ("conflict", "gap", "unreachable")


@dataclass(frozen=True, slots=True)
class _Qualifiers:
    """What a `when` block or a table passes down to the rules in it."""

    conditions: tuple[Expression, ...] = ()
    despite: tuple[Name, ...] = ()
    subject_to: tuple[Name, ...] = ()
    see: tuple[Name, ...] = ()
    printed: bool = True

    def when(self, node: Parsed | None) -> "_Qualifiers":
        return replace(self, conditions=(*self.conditions, expression(node))) if node else self

    def rule(self, target: Name, value: Expression, span: Span, clause: str) -> Rule:
        return Rule(target, value, span, clause, self.conditions, self.despite, self.subject_to, self.see)


def clause(citation: Name, body: Body, *, rewords: bool) -> Clause:
    built = Clause(citation, body.line.extent, rewords, body.phrases("heading"), body.wording(), body.phrases("cite"))
    if not rewords:
        body.expect_both(set(built.heading))
        body.expect_both(set(built.wording))
    for node, inner in body.statements("provision"):
        if node.kind == "acknowledgement":
            built.acknowledgements.append(acknowledgement(node, inner))
        elif rewords:
            raise body.misplaced(inner.line.span)
        elif node.kind in ("under", "after", "formerly"):
            setattr(built, node.kind, node.parts[0])
        else:
            _provision(node, inner, body, _Qualifiers(), built)
    return built


def note(node: Parsed, body: Body, citation: str = "", outer: _Qualifiers | None = None) -> Note:
    kind, name, when = node.parts
    qualifiers = _qualified((outer or _Qualifiers()).when(when), body, ("when",))
    text = body.text()
    if text is None:
        raise say.error("no_text", name.span, name=quoted(name.text))
    return Note(kind.text, name, citation, qualifiers.conditions, text)


def gate(node: Parsed, body: Body, citation: str = "", outer: _Qualifiers | None = None) -> Gate:
    *authority, decisions, when = node.parts
    qualifiers = _qualified((outer or _Qualifiers()).when(when), body, ("when", "see"))
    reason = body.text()
    if not qualifiers.conditions:
        raise say.error("no_condition", node.span)
    if reason is None and node.kind == "invalid":
        raise say.error("no_text", node.span, name=quoted("invalid"))
    return Gate(
        cast(GateKind, node.kind),
        node.span,
        citation,
        qualifiers.conditions,
        tuple(decisions.parts) if decisions else (),
        authority[0] if authority else None,
        reason,
        qualifiers.see,
    )


def acknowledgement(node: Parsed, body: Body) -> Acknowledgement:
    kind, subject, when = node.parts
    kinds = (*FAULTS_OF_WORDING, *FAULTS_OF_LOGIC)
    if kind.text not in kinds:
        raise say.error("unknown_fault", kind.span, name=quoted(kind.text), kinds=listing(map(quoted, kinds), "or"))
    conditions = _qualified(_Qualifiers().when(when), body, ("when",)).conditions
    if conditions and kind.text not in ("conflict", "gap"):
        raise say.error("fault_without_condition", conditions[0].span)
    reason = body.text()
    if reason is None:
        raise say.error("no_reason", node.span)
    return Acknowledgement(kind.text, subject, node.span, conditions, reason)


def _provision(node: Parsed, body: Body, parent: Body, outer: _Qualifiers, into: Clause) -> None:
    citation = into.citation.text
    if node.kind in ("rule", "left_rule"):
        otherwise, *targets, last, when = node.parts
        value = expression(last) if node.kind == "rule" else Apply("left_to", (), node.span, last)
        qualifiers = _qualified(outer.when(when), body, ("when", "despite", "subject_to", "see"))
        for target in targets:
            into.rules.append(replace(qualifiers.rule(target, value, node.span, citation), otherwise=bool(otherwise)))
    elif node.kind == "when":
        _block(node, body, outer, into)
    elif node.kind == "table":
        _table(body, _qualified(outer, body, ("when", "despite", "subject_to", "see", "not_printed")), into)
    elif node.kind == "note":
        into.notes.append(note(node, body, citation, outer))
    elif node.kind in GATES:
        into.gates.append(gate(node, body, citation, outer))
    else:
        raise parent.misplaced(node.span)


def _block(node: Parsed, body: Body, outer: _Qualifiers, into: Clause) -> None:
    """A `despite`, `subject to` or `see` anywhere in the block bears on every rule in it."""
    qualifiers = outer.when(node.parts[0])
    members = []
    for line in body.take("statement"):
        member, inner = parse_statement(line.span, "provision"), body.under(line)
        if member.kind in ("despite", "subject_to", "see"):
            qualifiers = _with(qualifiers, member)
            inner.close()
        else:
            members.append((member, inner))
    if not members:
        raise say.error("empty_when", node.span)
    for member, inner in members:
        _provision(member, inner, body, qualifiers, into)
        inner.close()


def _qualified(qualifiers: _Qualifiers, body: Body, allowed: tuple[str, ...]) -> _Qualifiers:
    for node, _ in body.statements("provision"):
        if node.kind not in allowed:
            raise body.misplaced(node.span)
        qualifiers = _with(qualifiers, node)
    return qualifiers


def _with(qualifiers: _Qualifiers, node: Parsed) -> _Qualifiers:
    match node.kind:
        case "when":
            return qualifiers.when(node.parts[0])
        case "despite":
            return replace(qualifiers, despite=(*qualifiers.despite, *node.parts[0].parts))
        case "subject_to":
            return replace(qualifiers, subject_to=(*qualifiers.subject_to, *node.parts[0].parts))
        case "see":
            return replace(qualifiers, see=(*qualifiers.see, *node.parts[0].parts))
    return replace(qualifiers, printed=False)


def _table(body: Body, qualifiers: _Qualifiers, into: Clause) -> None:
    lines = body.take("row")
    if len(lines) < 2:
        raise say.error("empty_table", body.line.span)
    columns = tuple(map(_column, cells(lines[0].span)))
    rows = []
    for line in lines[1:]:
        row = tuple(_cell(span, column) for span, column in zip(row_of(line, len(columns)), columns, strict=True))
        rows.append(Row(row, _row_wording(body, line, len(columns))))
        tests = tuple(cell for cell, column in zip(row, columns, strict=True) if cell and column.is_condition)
        in_row = replace(qualifiers, conditions=qualifiers.conditions + tests)
        for cell, column in zip(row, columns, strict=True):
            if cell and column.name and not column.is_condition:
                into.rules.append(in_row.rule(column.name, cell, line.span, into.citation.text))
    header_wording = _row_wording(body, lines[0], len(columns))
    if qualifiers.printed:
        into.tables.append(Table(columns, header_wording, tuple(rows)))


def _column(span: Span) -> Column:
    if not span.text:
        return Column(None, is_condition=False)
    when, name = parse_statement(span, "column").parts
    return Column(name, is_condition=bool(when))


def _cell(span: Span, column: Column) -> Expression | None:
    if not span.text:
        return None
    if column.name is None:
        raise say.error("logic_in_wording_column", span)
    if column.is_condition:
        return cell_test(parse_statement(span, "cell"), column.name)
    return expression(parse_statement(span, "expression"))


def _row_wording(table: Body, line: Line, width: int) -> dict[Lang, Cells]:
    body = table.under(line)
    found = {}
    for lang, wording in body.wording().items():
        match wording.blocks:
            case ((tuple() as row,),) if len(row) == width:
                found[lang] = row
            case _:
                raise say.error("row_wording", wording.span, width=width)
    body.expect_both(set(found))
    body.close()
    return found
