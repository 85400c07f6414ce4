"""Parse one statement with lark, and word its syntax errors."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Literal

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from inforce.base.cache import cache_folder
from inforce.base.diagnostics import InforceError, Span, nearest, quoted
from inforce.base.text import Text, listing
from inforce.grammar import limits
from inforce.grammar.messages import say
from inforce.grammar.syntax import Name

from .hints import usual_mistake

Place = Literal["declaration", "provision", "detail", "column", "cell", "expression"]

_PLACES = ["declaration", "provision", "detail", "column", "cell", "expression"]
_SUGGESTIONS = 8
_WORD = re.compile(r"\w+|\S")
_TYPES = ["yes/no", "whole number", "number", "percent", "money", "rate", "date", "month", "time", "duration", "text"]
_TYPES += ["one of", "list", "like"]


@cache
def _parser() -> Lark:
    folder = cache_folder()
    return Lark(
        Path(__file__).parent.with_name("rules.lark").read_text("utf-8"),
        parser="lalr",
        start=_PLACES,
        propagate_positions=True,
        cache=str(folder / "grammar") if folder else False,
    )


@dataclass(frozen=True, slots=True)
class Parsed:
    """A node of lark's tree, with its position in the file."""

    tree: Tree[Token]
    statement: Span

    @property
    def kind(self) -> str:
        return str(self.tree.data)

    @property
    def span(self) -> Span:
        return self._at(self.tree.meta.start_pos, self.tree.meta.end_pos)

    @property
    def parts(self) -> list[Any]:
        """A Name for each token, a Parsed for each subtree, and None for each optional part left out."""
        return [self._wrap(child) for child in self.tree.children]

    def _wrap(self, child: Token | Tree[Token] | None) -> "Name | Parsed | None":
        if isinstance(child, Token):
            start, text = child.start_pos or 0, child.rstrip()
            span = self._at(start, start + len(text))
            return Name(text[1:-1] if text.startswith('"') and child.type != "REST" else " ".join(text.split()), span)
        return None if child is None else Parsed(child, self.statement)

    def _at(self, start: int, end: int) -> Span:
        return Span(self.statement.source, self.statement.start + start, self.statement.start + end)


def parse_statement(span: Span, place: Place) -> Parsed:
    _check_brackets(span)
    try:
        return Parsed(_parser().parse(span.text, start=place), span)
    except UnexpectedInput as error:
        raise _syntax_error(error, span, place) from None


def calendar_day(written: Name) -> date:
    try:
        return date.fromisoformat(written.text)
    except ValueError:
        raise say.error("no_such_date", written.span, text=written.text) from None


def _check_brackets(span: Span) -> None:
    depth = 0
    for bracket in re.finditer(r"[()]", span.text):
        depth += 1 if bracket[0] == "(" else -1
        if depth > limits.NESTING:
            at = span.start + bracket.start()
            raise say.error("too_deep", Span(span.source, at, at + 1), limit=limits.NESTING)


def _syntax_error(error: UnexpectedInput, span: Span, place: Place) -> InforceError:
    expected = set(getattr(error, "accepts", None) or getattr(error, "allowed", None) or ())
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        last = Span(span.source, span.end - 1, span.end)
        unclosed = span.text.count("(") > span.text.count(")")
        hint = say("close_bracket") if unclosed else _expectation(expected, "")
        return say.error("unfinished", last, hint=usual_mistake(span.text, len(span.text), place) or hint)
    start = error.pos_in_stream or 0
    match = _WORD.match(span.text, start)
    word = match[0] if match else ""
    at = Span(span.source, span.start + start, span.start + start + len(word))
    if usual := usual_mistake(span.text, start, place):
        hint = usual
    elif word in ("$", ",", "=", "“", "«"):
        hint = {"$": say("write_currency"), "=": say("write_is"), ",": say("write_point")}.get(word, say("write_quote"))
    elif start == 0 and place == "declaration":
        hint = nearest(word, _keywords(expected)) or say("indent_in_clause")
    elif place == "provision" and "MEANS" in expected:
        first = span.text.split()[0]
        hint = nearest(first, ("when", "despite", "subject", "otherwise", "reading", "table")) or say("rule_shape")
    else:
        hint = _expectation(expected, word)
    return say.error("unexpected", at, hint=hint, word=quoted(word))


def _keywords(expected: set[str]) -> Iterator[str]:
    for terminal in _parser().terminals:
        if terminal.name in expected and terminal.pattern.type == "str":
            yield terminal.pattern.value


def _expectation(expected: set[str], word: str) -> Text:
    if "PLAIN_TYPE" in expected:
        return say("expected", words=listing(map(quoted, _TYPES), "or"))
    if {"NAME", "NUMBER"} <= expected:
        return say("expected_value")
    keywords = sorted(_keywords(expected))
    described = {
        "NAME": say("a_name"),
        "TITLE": say("a_name"),
        "NUMBER": say("a_number"),
        "DATE": say("a_date"),
        "CURRENCY": say("a_currency"),
        "CITATION": say("a_citation"),
        "STRING": say("a_string"),
        "VALUE": say("a_value"),
        "BOUND": say("a_bound"),
    }
    words = [*(text for name, text in described.items() if name in expected), *map(quoted, keywords)]
    if suggestion := nearest(word, keywords):
        return suggestion
    if 0 < len(words) <= _SUGGESTIONS:
        return say("expected", words=listing(words, "or"))
    return say("expected_operator")
