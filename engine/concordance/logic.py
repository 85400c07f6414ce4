"""Find the figures in a clause's logic that its wording does not state."""

from collections.abc import Iterator
from dataclasses import replace

from inforce.base.text import Text
from inforce.engine.checking.acknowledgements import Fault
from inforce.engine.model.program import Program
from inforce.engine.model.values import Fraction, decimal
from inforce.grammar import syntax
from inforce.grammar.syntax import Apply, Constant, Expression

from .figures import Figure, Sense, clock, period
from .messages import say
from .passages import Passage, Reader


def faults_of_figures(program: Program, reader: Reader) -> Iterator[Fault]:
    for citation, clause in program.version.clauses.items():
        if clause.tables or any(each.blocks for each in clause.wording.values()):
            yield from _unstated(clause, citation, program, reader)


def _unstated(clause: syntax.Clause, citation: str, program: Program, reader: Reader) -> Iterator[Fault]:
    version = program.version
    statements: list[syntax.Rule | syntax.Gate] = [*clause.rules, *clause.gates]
    used = [(each, constant, figure) for each in statements for constant, figure in _figures(each)]
    if not used:
        return
    own = stated_in(reader.passages(citation))
    # An item goes on from the sentence that opens its list.
    opening = [each for holder in list(version.ancestry(citation))[1:] for each in stated_in(reader.passages(holder))]
    rows = _rows(clause, reader)
    for statement, constant, figure in used:
        readings = [program.notes[name.text] for name in (*statement.see, *(note.name for note in clause.notes))]
        explained = [reader.passage(each.text, citation, clause.extent) for each in readings if each.kind == "reading"]
        stated = rows.get(constant, own)
        if any(map(figure.agrees, [*stated, *opening, *stated_in(explained)])):
            continue
        idle = [each for each in stated if not any(other.agrees(each) for _, _, other in used)]
        rival = _rival(figure, idle)
        cited, written = version.cite(citation), figure.written
        if rival:
            problem = say.problem("logic_differs", constant.span, clause=cited, figure=written, stated=rival)
        else:
            problem = say.problem("not_in_wording", constant.span, clause=cited, figure=written).as_warning()
        yield Fault("figure", citation, (written,), problem)


def _rival(figure: Figure, idle: list[Figure]) -> Text | None:
    """The figure that the logic should have had, if the wording has just one of its kind that no rule uses."""
    kinds = ("number", "money") if figure.kind == "number" else (figure.kind,)
    found = [each for each in idle if each.kind in kinds and not each.faint]
    # The English comes first, and the French last.
    return Text(found[0].written, found[-1].written) if found and all(map(found[0].agrees, found)) else None


def stated_in(passages: list[Passage]) -> list[Figure]:
    return [as_in_logic(figure) for passage in passages for side in passage.values() for figure in side.figures]


def as_in_logic(figure: Figure) -> Figure:
    """Logic may write 5% as 0.05, 5 basis points as 0.05 of a price, and two weeks as 14 days."""
    others: list[Sense] = [(Fraction(value, 100), "") for value, unit in figure.senses if unit == "%"]
    others += [(value * 7, "day") for value, unit in figure.senses if unit == "week"]
    if figure.faint and (Fraction(1, 2), "") in figure.senses:
        others += [(2, ""), (50, "%")]
    if figure.faint and (Fraction(1, 4), "") in figure.senses:
        others += [(4, ""), (25, "%")]
    return replace(figure, senses=(*figure.senses, *others))


def _rows(clause: syntax.Clause, reader: Reader) -> dict[Constant, list[Figure]]:
    """A cell that prints in words of its own is held to its row, since its figure may well be in another."""
    found: dict[Constant, list[Figure]] = {}
    for table in clause.tables:
        for row in table.rows:
            passage = {
                lang: reader.side(" | ".join([*cells, *table.header_wording.get(lang, ())]), lang, "", clause.extent)
                for lang, cells in row.wording.items()
            }
            for column, cell in enumerate(row.cells):
                if cell and row.wording and all(cells[column] for cells in row.wording.values()):
                    found |= dict.fromkeys(_constants(cell), stated_in([passage]))
    return found


def _figures(statement: syntax.Rule | syntax.Gate) -> Iterator[tuple[Constant, Figure]]:
    value = [statement.value] if isinstance(statement, syntax.Rule) else []
    for constant in (each for expression in (*statement.conditions, *value) for each in _constants(expression)):
        if (figure := figure_of(constant)) and not goes_unsaid(figure):
            yield constant, figure


def _constants(expression: Expression) -> Iterator[Constant]:
    if isinstance(expression, Constant):
        yield expression
    elif isinstance(expression, Apply):
        for operand in expression.operands:
            yield from _constants(operand)


def figure_of(constant: Constant) -> Figure | None:
    senses: tuple[Sense, ...]
    match constant.kind:
        case "date":
            senses = ((constant.written, "date"),)
        case "time":
            senses = (clock(*map(int, constant.written.split(":"))),)
        case "duration":
            senses = period(decimal(constant.written), constant.unit)
        case "number" | "percent" | "money":
            senses = ((decimal(constant.written), "%" if constant.kind == "percent" else constant.unit),)
        case _:
            return None
    return Figure("period" if constant.kind == "duration" else constant.kind, constant.span.text, senses)


def goes_unsaid(figure: Figure) -> bool:
    """Wording says 0, 1 and 100% as "no", "next", "whole" or "all"."""
    return figure.senses[0][0] == 0 or figure.senses[0] in ((1, ""), (100, "%"))
