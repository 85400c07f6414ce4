"""Find the figures in a clause's logic that its wording does not state, in that unit and for that case."""

from collections.abc import Iterator
from functools import cache

from inforce.base.text import LANGS, Text
from inforce.engine.checking.acknowledgements import Fault
from inforce.engine.model.program import Program
from inforce.grammar import syntax
from inforce.grammar.syntax import Constant

from .figures import Figure
from .logic_figures import LogicFigure, as_in_logic, figures_of, goes_unsaid
from .messages import say
from .named_values import figures_by_value
from .passages import Passage, Reader
from .pieces import restrictions

Statement = syntax.Rule | syntax.Gate
Used = list[tuple[Statement, Constant, LogicFigure]]


def faults_of_figures(program: Program, reader: Reader) -> Iterator[Fault]:
    for citation, clause in program.version.clauses.items():
        if clause.tables or any(each.blocks for each in clause.wording.values()):
            yield from _unstated(clause, citation, program, reader)


def _unstated(clause: syntax.Clause, citation: str, program: Program, reader: Reader) -> Iterator[Fault]:
    version = program.version
    statements: list[Statement] = [*clause.rules, *clause.gates]
    used: Used = [(each, constant, figure) for each in statements for constant, figure in _figures(each)]
    if not used:
        return
    own = stated_in(reader.passages(citation))
    # An item goes on from the sentence that opens its list.
    opening = [each for holder in list(version.ancestry(citation))[1:] for each in stated_in(reader.passages(holder))]
    rows, misplaced = _rows(clause, reader), dict(_misplaced(used, citation, reader))
    for statement, constant, figure in used:
        readings = [program.notes[name.text] for name in (*statement.see, *(note.name for note in clause.notes))]
        explained = [reader.passage(each.text, citation, clause.extent) for each in readings if each.kind == "reading"]
        stated, rival = rows.get(constant, own), misplaced.get(constant)
        if any(map(figure.agrees, [*([] if rival else stated), *opening, *stated_in(explained)])):
            continue
        idle = [each for each in stated if not each.faint and not any(other.agrees(each) for _, _, other in used)]
        rival = rival or _rival([each for each in idle if each.senses[0][0] == figure.senses[0][0]])
        if not rival and goes_unsaid(figure):
            continue
        rival = rival or _rival([each for each in idle if _is_like(figure, each)])
        cited, written = version.cite(citation), figure.written
        if rival:
            problem = say.problem("logic_differs", constant.span, clause=cited, figure=written, stated=rival)
        else:
            problem = say.problem("not_in_wording", constant.span, clause=cited, figure=written).as_warning()
        yield Fault("figure", citation, (written, constant.span.text), problem)


def _is_like(figure: Figure, stated: Figure) -> bool:
    if figure.kind != "number":
        return stated.kind == figure.kind
    unit = figure.senses[0][1]
    return stated.kind == "number" or (stated.senses[0][1] == unit if unit else stated.kind == "money")


def _rival(found: list[Figure]) -> Text | None:
    """The figure that the logic should have had, if these are all one. The English comes first, and the French last."""
    return Text(found[0].written, found[-1].written) if found and all(map(found[0].equals, found)) else None


def _misplaced(used: Used, citation: str, reader: Reader) -> Iterator[tuple[Constant, Text]]:
    """The figures of a rule for one value of a fact that the wording gives to another, each with the right one."""
    variables = reader.program.variables
    by_value = cache(lambda fact, lang: figures_by_value(reader, citation, variables[fact].type.options, lang))
    only_for = {id(each): restrictions(reader.program, each.conditions) for each, _, _ in used}
    for statement, constant, figure in used if len(used) > 1 else ():
        for fact, values in only_for[id(statement)].items():
            if len(values) != 1 or fact not in variables or not variables[fact].type.options:
                continue
            (value,), wanted = values, list[Figure]()
            for given in (by_value(fact, lang) for lang in LANGS):
                holders = {name for name, figures in given.items() if any(map(figure.agrees, figures))}
                if holders and holders.isdisjoint((value, "")):
                    its = [other for each, _, other in used if value in only_for[id(each)].get(fact, values)]
                    like = (each for each in given.get(value, ()) if _is_like(figure, each))
                    wanted += [each for each in like if not any(other.agrees(each) for other in its)]
            if rival := _rival(wanted):
                yield constant, rival


def stated_in(passages: list[Passage]) -> list[Figure]:
    return [as_in_logic(figure) for passage in passages for side in passage.values() for figure in side.figures]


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
                    found |= dict.fromkeys(figures_of(cell), stated_in([passage]))
    return found


def _figures(statement: Statement) -> Iterator[tuple[Constant, LogicFigure]]:
    value = [statement.value] if isinstance(statement, syntax.Rule) else []
    for expression in (*statement.conditions, *value):
        yield from figures_of(expression).items()
