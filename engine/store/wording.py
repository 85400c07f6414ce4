"""Lay a version's wording out as a Document in one language. Tables of logic print from their own cells."""

from inforce.base.text import NBSP, Lang, Text, french_spacing, joined
from inforce.engine.checking.typecheck import Typer
from inforce.engine.messages import say
from inforce.engine.model import citations
from inforce.engine.model.document import Block, Document, Provision, Table
from inforce.engine.model.notation import counted, in_words
from inforce.engine.model.program import Program
from inforce.engine.model.types import Type
from inforce.engine.model.values import COMPARISONS, decimal
from inforce.engine.operators.words import SIGNS
from inforce.grammar import syntax
from inforce.grammar.syntax import Apply, Constant, Expression, Its, Name


def document(program: Program, lang: Lang) -> Document:
    version = program.version
    caveats = (note for note in version.declared(syntax.Note).values() if note.kind == "caveat" and not note.conditions)
    return Document(
        lang,
        version.title[lang],
        version.name,
        tuple(_provision(clause, program, lang) for clause in version.clauses.values()),
        status=version.describe_status()[lang],
        in_force=version.status == "in_force",
        source=version.module.source[lang] if version.module.source else "",
        caveats=tuple(note.text[lang] for note in caveats),
        first_day=version.first_day if version.status == "in_force" else None,
    )


def _provision(clause: syntax.Clause, program: Program, lang: Lang) -> Provision:
    version, key = program.version, clause.citation.text
    parent, citation = version.parents[key], version.cite(key)[lang]
    label = citations.label(citation, version.cite(parent)[lang] if parent else None)
    wording = clause.wording.get(lang)
    blocks: list[Block] = []
    if wording:
        blocks = [_typeset(block, lang) if isinstance(block, str) else _grid(block, lang) for block in wording.blocks]
    elif clause.wording:
        blocks = [say("no_wording")[lang]]
    if not any(isinstance(block, Table) for block in blocks):
        blocks += [_table(table, program, lang) for table in clause.tables]
    return Provision(
        key,
        citation,
        label,
        depth=len(list(version.ancestry(key))) - 1,
        heading=_typeset(clause.heading.get(lang, ""), lang),
        blocks=tuple(blocks),
        formerly=clause.formerly.text if clause.formerly else None,
        official=bool(wording.official) if wording else version.module.official.get(lang, False),
    )


def _typeset(text: str, lang: Lang) -> str:
    return french_spacing(text) if lang == "fr" else text


def _grid(rows: syntax.Grid, lang: Lang) -> Table:
    width = max(map(len, rows))
    return Table(tuple((*(_typeset(cell, lang) for cell in row), *[""] * (width - len(row))) for row in rows))


def _table(table: syntax.Table, program: Program, lang: Lang) -> Table:
    def line(printed: list[str], own: dict[Lang, syntax.Cells]) -> syntax.Cells:
        return tuple(text or cell for text, cell in zip(own.get(lang, [""] * len(printed)), printed, strict=True))

    variables = [program.variables[column.name.text] if column.name else None for column in table.columns]
    rows = [line([each.label[lang] if each else "" for each in variables], table.header_wording)]
    for row in table.rows:
        printed = [
            _cell(cell, variable.type, program)[lang] if cell and variable else "—" if variable else ""
            for cell, variable in zip(row.cells, variables, strict=True)
        ]
        rows.append(line(printed, row.wording))
    return _grid(tuple(rows), lang)


def _cell(cell: Expression, type: Type, program: Program) -> Text:
    """A cell in words. One that says more than arithmetic prints as written, unless its row has wording."""
    match cell:
        case Name(text):
            return type.options.get(text) or program.variables[text].label
        case Constant("none"):
            return say("no_value")
        case Constant("duration", written):
            return counted(cell.unit, decimal(written))
        case Constant():
            node = Typer(program).typed(cell, type)
            return in_words(node.detail, node.type, node.decimals)
        case Its():
            return Text.same(cell.span.text)
    parts = [_bracketed(operand, cell, _cell(operand, type, program)) for operand in cell.operands]
    if cell.operator == "one_of":
        return joined(parts[1:], ", ")
    if cell.operator in COMPARISONS:
        return say(f"cell_{cell.operator}", value=parts[1])
    if cell.operator == "and":
        low, high = cell.operands[0], cell.operands[-1]
        if (
            isinstance(low, Apply)
            and isinstance(high, Apply)
            and (low.operator, high.operator) == ("at_least", "at_most")
        ):
            return say(
                "cell_range", low=_cell(low.operands[1], type, program), high=_cell(high.operands[1], type, program)
            )
        return joined(parts, ", ")
    if cell.operator == "not":
        return say("cell_other_than", value=parts[0])
    return joined(parts, f"{NBSP}{SIGNS[cell.operator]} ") if cell.operator in SIGNS else Text.same(cell.span.text)


def _bracketed(operand: Expression, within: Apply, text: Text) -> Text:
    nested = isinstance(operand, Apply) and operand.operator in SIGNS and within.operator in SIGNS
    return say("in_brackets", text=text) if nested else text
