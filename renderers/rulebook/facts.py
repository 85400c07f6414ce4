"""What a decision asks for and gives: as text, as JSON, and as a JSON Schema for its events."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from inforce.base.diagnostics import printable
from inforce.base.text import Lang, Text, joined, listing
from inforce.engine.model.notation import in_words, to_json
from inforce.engine.model.program import EXPECTED, Program, Question, Variable
from inforce.renderers.formats.plain import WIDTH, wrapped

from .messages import say

Data = dict[str, Any]

_JSON_BOUNDS = {
    "at_least": "minimum",
    "more_than": "exclusiveMinimum",
    "at_most": "maximum",
    "less_than": "exclusiveMaximum",
}


def as_text(program: Program, questions: list[Question], lang: Lang, width: int = WIDTH) -> str:
    parts = []
    for question in questions:
        lines = [say("decision_line", name=question.name, label=question.label, version=program.version.name)[lang]]
        lines += [wrapped(question.help[lang], width=width)] if question.help else []
        lines += ["", say("facts")[lang]]
        for fact in _facts(program, question):
            lines += _lines(fact.name, fact, program, lang, "  ", width)
        lines += ["", say("outputs")[lang]]
        for name, term in question.outputs.items():
            lines += _lines(name, term, program, lang, "  ", width)
        parts.append("\n".join(lines))
    return printable("\n\n".join(parts)) + "\n"


def as_data(program: Program, question: Question, lang: Lang) -> Data:
    return {
        "decision": question.name,
        "label": question.label[lang],
        "facts": [_described(fact.name, fact, program, lang) for fact in _facts(program, question)],
        "outputs": [_described(name, term, program, lang) for name, term in question.outputs.items()],
    }


def schema(program: Program, questions: list[Question], lang: Lang) -> Data:
    """No fact is required: a decision says which it lacks. Other keys pass, since another version may know them."""
    version = program.version
    properties: Data = {
        "rulebook": {"const": version.rulebook},
        "date": {"type": "string", "format": "date"},
        "decision": {"enum": [question.name for question in questions]},
        "version": {"type": ["string", "integer"]},
        "id": {"type": ["string", "integer"]},
    }
    for question in questions:
        properties |= {fact.name: _property(fact, lang) for fact in program.facts_of(question)}
        properties |= {EXPECTED + name: _property(term, lang) for name, term in question.outputs.items()}
    implied = version.default_decision in properties["decision"]["enum"]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"{version.title[lang]} ({version.name})",
        "type": "object",
        "required": ["rulebook", "date", *([] if implied else ["decision"])],
        "properties": properties,
    }


def _facts(program: Program, question: Question) -> Iterator[Variable]:
    """A fact may be optional for one decision, and needed by another."""
    group = program.group_list(question)
    for fact in program.facts_of(question):
        has_meaning = fact.exception or (group and group.grouped_given == fact.name)
        is_needed = fact.optional and not (has_meaning or program.may_be_left_out(fact, question))
        yield replace(fact, optional=False) if is_needed else fact


def _lines(name: str, variable: Variable, program: Program, lang: Lang, indent: str, width: int) -> Iterator[str]:
    yield wrapped(variable.label[lang], f"{indent}{name}  ", width=width)
    for text in filter(None, (joined(list(_traits(variable, program)), "; "), variable.help)):
        yield wrapped(text[lang], f"{indent}    ", width=width)
    for field_name, field in variable.fields.items():
        yield from _lines(field_name, field, program, lang, f"{indent}    ", width)


def _traits(variable: Variable, program: Program) -> Iterator[Text]:
    options = (
        Text.same(name) if label == Text.same(name) else say("option_line", name=name, label=label)
        for name, label in variable.type.options.items()
    )
    yield listing(options, "or") if variable.type.options else variable.type.describe()
    for sense, limit in variable.bounds:
        yield say(f"bound_{sense}", limit=in_words(limit.detail, limit.type))
    if default := _default(variable, program):
        yield say("by_default", value=default)
    elif variable.optional:
        yield say("optional")
    if variable.left_to:
        yield say("chosen_by", who=program.authorities[variable.left_to])


def _default(variable: Variable, program: Program) -> Text | None:
    node = variable.default
    if node is None:
        return None
    if node.operator == "with_currency":
        node = node.operands[0]
    if node.operator == "constant":
        return in_words(node.detail, node.type)
    sources = listing(sorted(node.names()))
    return sources if node.operator == "name" else say("worked_from", names=sources)


def _described(name: str, variable: Variable, program: Program, lang: Lang) -> Data:
    type, default = variable.type, _default(variable, program)
    extras = {
        "help": variable.help and variable.help[lang],
        "currencies": list(type.currencies),
        "options": {option: label[lang] for option, label in type.options.items()},
        "bounds": {sense: to_json(limit.detail, limit.type) for sense, limit in variable.bounds},
        "default": default and default[lang],
        "optional": variable.optional,
        "left_to": variable.left_to and program.authorities[variable.left_to][lang],
        "changes": variable.changes,
        "fields": [_described(each, field, program, lang) for each, field in variable.fields.items()],
    }
    return {"name": name, "label": variable.label[lang], "type": type.kind} | {k: v for k, v in extras.items() if v}


def _property(variable: Variable, lang: Lang) -> Data:
    type = variable.type
    found: Data = {"title": variable.label[lang]} | ({"description": variable.help[lang]} if variable.help else {})
    if type.kind == "one of":
        return found | {"enum": list(type.options)}
    if type.kind == "yes/no":
        return found | {"type": "boolean"}
    if type.kind == "list":
        fields = {name: _property(field, lang) for name, field in variable.fields.items()}
        return found | {
            "type": "array",
            "items": {"type": "object", "properties": fields, "additionalProperties": False},
        }
    if not (type.is_plain_number or type.kind == "money"):
        return found | {"type": "string"} | ({"format": "date"} if type.kind == "date" else {})
    whole_bounds = {_JSON_BOUNDS[sense]: int(limit.detail) for sense, limit in variable.bounds if limit.detail % 1 == 0}
    return found | {"type": ["integer" if type.kind == "whole number" else "number", "string"]} | whole_bounds
