"""Build facts, terms, decisions, calendars and examples."""

import re
from typing import Any

from inforce.base.diagnostics import Span, quoted
from inforce.base.text import Text, french_spacing
from inforce.grammar.messages import say
from inforce.grammar.syntax import Calendar, Closure, Decision, Example, Name, Output, Series, TypeName, Variable

from .body import Body, row_of
from .expressions import bound, expression
from .outline import cells
from .statements import Parsed, calendar_day

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_NEVER_A_VALUE = frozenset({"any", "empty", "given", "in", "its", "no", "none", "not", "whole", "yes"})
_NEVER_A_NAME = _NEVER_A_VALUE | {
    *("after", "and", "caveat", "despite", "formerly", "invalid", "left", "note", "or", "otherwise", "over"),
    *("reading", "rounded", "see", "subject", "table", "under", "weighted", "when", "where"),
}
_QUALIFIERS = {
    "fact": ("bound", "default", "optional", "exception", "kept"),
    "field": ("bound", "default", "optional", "earlier"),
    "choice": ("bound",),
    "term": ("changes",),
}


def variable(role: str, node: Parsed, body: Body) -> Variable:
    name, type_node, *qualifiers = node.parts
    if name.text in _NEVER_A_NAME:
        raise say.error("reserved_word", name.span, name=quoted(name.text))
    built = Variable(role, name, _type(type_node), body.label(name.text), body.text("help"))
    for qualifier in qualifiers:
        if qualifier.kind not in _QUALIFIERS[role]:
            raise say.error("qualifier_misplaced", qualifier.span, role=quoted(role))
        if qualifier.kind == "bound":
            built.bounds.append(bound(qualifier))
        elif qualifier.kind == "default":
            built.default = expression(qualifier.parts[0])
        elif qualifier.kind == "changes":
            built.changes = qualifier.parts[0]
        elif qualifier.kind == "kept":
            built.kept = True
        elif qualifier.kind == "earlier":
            if built.type.kind != "time":
                raise say.error("earlier_needs_time", qualifier.span)
            built.perhaps_earlier = True
        else:
            built.optional = True
            built.exception |= qualifier.kind == "exception"
    if built.type.kind == "one of":
        _options(built, type_node, body)
    for detail, inner in body.statements("detail"):
        if detail.kind == "field" and built.type.kind == "list" and role == "fact":
            built.fields.append(variable("field", detail.parts[0], inner))
        elif detail.kind in ("series_on", "series_as_of") and role == "fact" and not built.fields:
            column, day = detail.parts
            built.series = Series(expression(day), detail.kind == "series_as_of", column.text if column else None)
        elif detail.kind == "holds_group" and built.type.kind == "list" and role == "fact":
            built.holds_group, built.grouped_given = True, detail.parts[0]
        elif detail.kind == "left_to" and role == "choice":
            built.left_to, built.under = detail.parts
        else:
            raise body.misplaced(detail.span)
    if role == "choice" and built.left_to is None:
        raise say.error("choice_without_chooser", name.span, name=quoted(name.text))
    if built.type.kind == "list" and not built.fields:
        raise say.error("list_without_fields", type_node.span)
    return built


def _type(node: Parsed) -> TypeName:
    words = tuple(part for part in node.parts if isinstance(part, Name))
    if node.kind == "plain_type":
        return TypeName(words[0].text, node.span)
    return TypeName("one of" if node.kind == "choice_type" else node.kind.removesuffix("_type"), node.span, words)


def _options(built: Variable, type_node: Parsed, body: Body) -> None:
    """Codes are listed in brackets; words have a row each, with their labels."""
    listed = type_node.parts[0].parts if type_node.parts[0] else []
    options: list[tuple[Span, Text]] = [(code.span, Text.same(code.text)) for code in listed]
    for line in body.take("row"):
        value, english, french = row_of(line, 3)
        body.under(line).close()
        options.append((value, Text(english.text or value.text, french_spacing(french.text or value.text))))
    if not options:
        raise say.error("no_options", type_node.span)
    for value, label in options:
        if not _NAME.fullmatch(value.text):
            raise say.error("not_a_name", value, name=quoted(value.text))
        if value.text in _NEVER_A_VALUE:
            raise say.error("reserved_word", value, name=quoted(value.text))
        if value.text in built.options:
            raise say.error("listed_twice", value, name=quoted(value.text))
        built.options[value.text] = label


def decision(name: Name, body: Body) -> Decision:
    built = Decision(name, body.label(name.text), body.text("help"))
    for detail, _ in body.statements("detail"):
        if detail.kind == "gives":
            for term, alias in (output.parts for output in detail.parts):
                if any(output.name == (alias or term).text for output in built.outputs):
                    raise say.error("listed_twice", (alias or term).span, name=quoted((alias or term).text))
                built.outputs.append(Output(term, (alias or term).text))
        elif detail.kind == "by_default":
            built.by_default = True
        elif detail.kind == "see":
            built.see += detail.parts[0].parts
        else:
            raise body.misplaced(detail.span)
    if not built.outputs:
        raise say.error("no_outputs", name.span, name=quoted(name.text))
    return built


def calendar(name: Name, body: Body) -> Calendar:
    closures = []
    for detail, _ in body.statements("detail"):
        if detail.kind == "closed_market":
            closures.append(Closure("market", detail.parts[0]))
        elif detail.kind == "closed_country":
            code, category = detail.parts
            closures.append(Closure("country", code, category.text if category else None))
        elif detail.kind == "closed_dates":
            closures += [Closure("date", day) for day in detail.parts if calendar_day(day)]
        else:
            raise body.misplaced(detail.span)
    return Calendar(name, body.label(name.text), tuple(closures))


def example(name: Name, body: Body) -> Example:
    built = Example(name)
    for detail, inner in body.statements("detail"):
        first: Any = next(iter(detail.parts), None)
        match detail.kind:
            case "only_in":
                built.only_in += detail.parts
            case "only_from":
                built.only_from += detail.parts
            case "given":
                built.given |= {key: value.text for key, value in _pairs(first, set(built.given)).items()}
            case "given_list":
                built.given[first.text] = _records(inner)
            case "expect":
                built.expected |= _pairs(first, set(built.expected))
            case "expect_alternative":
                built.alternatives.append(_pairs(first, set()))
            case "expect_missing":
                built.missing += first.parts
            case "expect_clause":
                built.clauses += first.parts
            case "expect_note":
                built.notes += first.parts
            case _:
                raise body.misplaced(detail.span)
    if not (built.expected or built.alternatives or built.missing):
        raise say.error("expects_nothing", name.span)
    return built


def _pairs(node: Parsed, taken: set[str]) -> dict[str, Name]:
    found: dict[str, Name] = {}
    for key, value in zip(node.parts[::2], node.parts[1::2], strict=True):
        if key.text in found or key.text in taken:
            raise say.error("listed_twice", key.span, name=quoted(key.text))
        found[key.text] = value
    return found


def _records(body: Body) -> list[dict[str, str]]:
    lines = body.take("row")
    header = [cell.text for cell in cells(lines[0].span)] if lines else []
    return [
        {name: cell.text for name, cell in zip(header, row_of(line, len(header)), strict=True) if cell.text}
        for line in lines[1:]
    ]
