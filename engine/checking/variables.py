"""Check the declarations of facts, choices, terms and fields."""

from inforce.base.diagnostics import nearest, quoted
from inforce.engine.messages import say
from inforce.engine.model.program import EVENT_DATE, EVENT_KEYS, EXPECTED, Lookup, Node, Program, Variable
from inforce.engine.model.types import DATE, NUMBER, Type, money
from inforce.grammar import syntax
from inforce.grammar.syntax import Name

from .typecheck import Typer, known


def event_date() -> Variable:
    return Variable(EVENT_DATE, "fact", DATE, say("event_date"))


def declare(written: syntax.Variable, program: Program) -> None:
    """Enter a variable and its fields with their types. `qualify` completes them once all are entered."""
    name = written.name.text
    if name == EVENT_DATE or (written.role != "term" and (name in EVENT_KEYS or name.startswith(EXPECTED))):
        raise say.error("event_key", written.name.span, name=quoted(name))
    variable = _entered(name, written, program)
    for field in written.fields:
        if field.name.text in variable.fields:
            earlier = next(each.name.span.place for each in written.fields if each.name.text == field.name.text)
            raise say.error("declared_twice", field.name.span, name=quoted(field.name.text), place=earlier)
        variable.fields[field.name.text] = _entered(f"{name}.{field.name.text}", field, program)


def qualify(written: syntax.Variable, variable: Variable, typer: Typer) -> None:
    program = typer.program
    if variable.type.kind == "rate":
        variable.bounds.append(("more_than", Node("constant", NUMBER, detail=0)))
    for bound in written.bounds:
        limit = typer.typed(bound.limit, variable.type)
        if limit.operator != "constant" or not variable.type.is_ordered:
            raise say.error("bound_not_constant", bound.limit.span)
        if variable.type.has_several_currencies and limit.detail != 0:
            raise say.error("mixed_currencies", bound.limit.span, currencies=" / ".join(variable.type.currencies))
        typer.expecting(bound.limit, variable.type if variable.type.kind != "rate" else NUMBER)
        variable.bounds.append((bound.operator, limit))
    if written.default:
        variable.default = typer.expecting(written.default, variable.type)
        if variable.role == "field" and variable.default.names():
            raise say.error("bound_not_constant", written.default.span)
    if series := written.series:
        variable.lookup = Lookup(typer.expecting(series.day, DATE), series.latest, series.column)
        if variable.lookup.day.names() - {EVENT_DATE} or variable.default or not variable.type.is_ordered:
            raise say.error("bad_series", series.day.span)
    if written.changes:
        Typer(program).expecting(written.name, typer.variable(written.changes).type)
        variable.changes = written.changes.text
    if written.left_to:
        variable.left_to = typer.authority(written.left_to)
    if written.under:
        variable.under = clause_named(written.under, program)
    for field in written.fields:
        qualify(field, variable.fields[field.name.text], typer)


def clause_named(citation: Name, program: Program) -> str:
    version = program.version
    if citation.text not in version.clauses:
        hint = nearest(citation.text, version.clauses)
        raise say.error(
            "unknown_clause", citation.span, hint=hint, citation=quoted(citation.text), version=version.name
        )
    return citation.text


def _entered(name: str, written: syntax.Variable, program: Program) -> Variable:
    variable = Variable(name, written.role, _type(name, written, program), written.label, written.help)
    variable.optional, variable.exception, variable.kept = written.optional, written.exception, written.kept
    variable.holds_group, variable.perhaps_earlier = written.holds_group, written.perhaps_earlier
    variable.grouped_given = written.grouped_given.text if written.grouped_given else None
    if variable.type.kind == "list" and written.role != "term" and not written.fields:
        raise say.error("list_fact_needs_fields", written.type.span)
    program.variables[name] = variable
    return variable


def _type(name: str, written: syntax.Variable, program: Program) -> Type:
    declared, followed = program.version.declared(syntax.Variable), {name}
    while written.type.kind == "like":
        model = written.type.words[0]
        name = known(model, declared, "fact")
        if name in followed:
            raise say.error("cycle", model.span, path=" → ".join([*sorted(followed), name]))
        followed.add(name)
        written = declared[name]
    kind, currencies = written.type.kind, tuple(dict.fromkeys(word.text for word in written.type.words))
    if kind == "money":
        default = program.version.currency
        if not (currencies or default):
            raise say.error("no_currency", written.type.span)
        return money(*currencies) if currencies else money(str(default))
    if kind == "rate" and len(currencies) != 2:
        raise say.error("rate_needs_two", written.type.span)
    return Type(kind, currencies, name if kind in ("one of", "list") else "", written.options)
