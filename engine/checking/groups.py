"""Check the list in which a decision finds the other rows of its group."""

from inforce.base.diagnostics import quoted
from inforce.engine.messages import say
from inforce.engine.model.program import Program, Question, Variable
from inforce.grammar import syntax

from .typecheck import known


def check_group(question: Question, program: Program) -> None:
    lists = [each for each in program.facts_of(question) if each.holds_group]
    if not lists:
        return
    written, decision = program.version.declared(syntax.Variable)[lists[-1].name], quoted(question.name)
    if len(lists) > 1:
        raise say.error("two_group_lists", written.name.span, decision=decision, other=quoted(lists[0].name))
    if written.grouped_given:
        known(written.grouped_given, lists[0].fields, "field")
    for name in (each.name for each in written.fields):
        field, source = lists[0].fields[name.text], source_of(name.text, question, program)
        if not (field.type.accepts(source.type) if source else field.optional or field.default):
            raise say.error("group_field_unfilled", name.span, name=quoted(name.text), decision=decision)


def source_of(field: str, question: Question, program: Program) -> Variable | None:
    """What fills a field of the group's list: the other row's fact of the same name, or else its output."""
    return program.variables[field] if field in question.facts else question.outputs.get(field)
