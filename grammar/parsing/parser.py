"""Parse the files of one version into a Module, reporting every statement that is at fault."""

import re
from collections.abc import Sequence
from typing import cast

from inforce.base.diagnostics import InforceError, Problem, Source, Span, quoted
from inforce.base.formats import is_format_refusal, require_known_format
from inforce.base.text import LANGS, Lang, Text
from inforce.grammar import limits
from inforce.grammar.messages import say
from inforce.grammar.syntax import Authority, Module, Repeal, Standing

from . import clauses, declarations
from .body import Body
from .outline import Line, outline
from .statements import Parsed, calendar_day, parse_statement
from .swallowed import explaining, swallowed_in

_FORMAT = re.compile(r"^format[^\S\n]+([0-9][^\s#]*)", re.MULTILINE)
_STANDINGS = ("in_force_from", "in_force_after", "proposed", "draft")
_SAID_ONCE = ("rulebook", "version", "until", "based_on", "currency", "source", *_STANDINGS)


def parse(sources: Sequence[Source]) -> Module:
    # Looked for first: a file in another format may not even have an outline in this one.
    for source in sources:
        for found in _FORMAT.finditer(source.text):
            require_known_format("rulebook", found[1], source.path, Span(source, *found.span()))
    module = Module()
    problems: list[Problem] = []
    said: dict[str, Span] = {}
    for source in sources:
        for line in outline(source):
            try:
                _statement(line, module, said)
            except InforceError as error:
                problems += explaining(error, line)
                if is_format_refusal(error) or len(problems) >= limits.PROBLEMS_SHOWN:
                    raise InforceError(*problems) from None
    if problems:
        raise InforceError(*problems)
    return module


def _statement(line: Line, module: Module, said: dict[str, Span]) -> None:
    if line.kind != "statement":
        raise say.error("loose_wording", line.span)
    node, body = parse_statement(line.span, "declaration"), Body(line, module.warnings)
    if node.kind in _SAID_ONCE:
        subject = "standing" if node.kind in _STANDINGS else node.kind
        if subject in said:
            raise say.error("already_stated", node.span, earlier=quoted(said[subject].text), place=said[subject].place)
        said[subject] = node.span
    _header(node, body, module)
    _content(node, body, module)
    body.close()
    module.swallowed += swallowed_in(line)


def _header(node: Parsed, body: Body, module: Module) -> None:
    match node.kind, node.parts:
        case "format", [number]:
            require_known_format("rulebook", number.text, node.span.source.path, node.span)
        case "rulebook", [name]:
            module.rulebook, module.title = name, body.text()
        case "version", [name]:
            module.version = name
        case "in_force_from" | "in_force_after", [day]:
            module.standing = Standing("in_force", node.span, calendar_day(day), node.kind == "in_force_after")
        case "proposed", [day]:
            module.standing = Standing("proposed", node.span, calendar_day(day) if day else None)
        case "draft", []:
            module.standing = Standing("draft", node.span)
        case "until", [day]:
            module.until = calendar_day(day)
        case "based_on", [name]:
            module.based_on = name
        case "currency", [code]:
            module.currency = code.text
        case "source", [text]:
            module.source = body.text() or (Text.same(text.text) if text else None)
        case "wording", [lang, provenance]:
            for each in (cast(Lang, lang.text),) if lang else LANGS:
                module.official[each] = provenance.text == "official"


def _content(node: Parsed, body: Body, module: Module) -> None:
    match node.kind, node.parts:
        case "fact" | "choice" | "term", [variable]:
            module.declarations.append(declarations.variable(node.kind, variable, body))
        case "decision", [name]:
            module.declarations.append(declarations.decision(name, body))
        case "authority", [name]:
            module.declarations.append(Authority(name, body.label(name.text)))
        case "calendar", [name]:
            module.declarations.append(declarations.calendar(name, body))
        case "example", [name]:
            module.declarations.append(declarations.example(name, body))
        case "note", _:
            module.declarations.append(clauses.note(node, body))
        case "clause" | "reword", [citation]:
            module.clauses.append(clauses.clause(citation, body, rewords=node.kind == "reword"))
        case "repeal_clause" | "repeal_example", [name]:
            module.repeals.append(Repeal(node.kind.removeprefix("repeal_"), name))
        case "repeal_name", [kind, names]:
            module.repeals += [Repeal(kind.text, name) for name in names.parts]
        case "acknowledgement", _:
            module.acknowledgements.append(clauses.acknowledgement(node, body))
        case kind, _ if kind in clauses.GATES:
            module.gates.append(clauses.gate(node, body))
