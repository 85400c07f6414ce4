"""Cut a file into a tree of statements, wording and table rows, by indentation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from inforce.base.diagnostics import Source, Span
from inforce.grammar import limits
from inforce.grammar.messages import say

WORDING_KEY = re.compile(r"(?:(heading|help|cite)\s+)?(en|fr)(?:\s*\((official|restated)\))?\s*:")
_LINE = re.compile(r"^([^\S\n]*)(\S[^\n]*)", re.MULTILINE)
_OPENS_AS_CONTINUATION = re.compile(r"(and|or|where|over|weighted|rounded)\b|[-+*/()<>]")
_ENDS_UNFINISHED = re.compile(r"(\b(and|or|is|means|when|where|over)|[-+*/,(<>=])$")
_STRING_OR_COMMENT = re.compile(r'"[^"\n]*"|#[^\n]*')


@dataclass(slots=True)
class Line:
    """A statement, a piece of wording or a row, with the lines that continue it, and what is indented under it."""

    kind: Literal["statement", "wording", "row"]
    span: Span
    indent: int
    children: list["Line"] = field(default_factory=list)
    open_brackets: int = 0
    unfinished: bool = False

    def take_in(self, part: Span) -> None:
        """Extend it to the end of one more line of the file, or note how its first line ends."""
        self.span = Span(self.span.source, self.span.start, part.end)
        if self.kind == "statement":
            code = _STRING_OR_COMMENT.sub(lambda match: "" if match[0][0] == "#" else "x", part.text).rstrip()
            self.open_brackets += code.count("(") - code.count(")")
            self.unfinished = bool(_ENDS_UNFINISHED.search(code[-8:]))

    def goes_on_with(self, text: str) -> bool:
        """Whether a line that is indented further continues it."""
        if self.kind != "statement":
            return self.kind == "wording"
        if text.startswith("#") or _kind(text) != "statement":
            return False
        return self.open_brackets > 0 or self.unfinished or bool(_OPENS_AS_CONTINUATION.match(text))

    @property
    def extent(self) -> Span:
        return Span(self.span.source, self.span.start, self.children[-1].extent.end) if self.children else self.span


def outline(source: Source) -> list[Line]:
    root = Line("statement", Span(source, 0, 0), -1)
    open_lines = [root]
    for indent, span in physical_lines(source, 0, len(source.text)):
        last, text = open_lines[-1], span.text
        if last is not root and indent > last.indent and last.goes_on_with(text):
            last.take_in(span)
            _check_length(last)
        elif not text.startswith("#"):
            line = Line(_kind(text), span, indent)
            line.take_in(span)
            _check_length(line)
            while open_lines[-1].indent >= indent:
                open_lines.pop()
            siblings = open_lines[-1].children
            if siblings and siblings[0].indent != indent:
                raise say.error("uneven_indent", span, line=siblings[0].span.line)
            siblings.append(line)
            open_lines.append(line)
            if len(open_lines) > limits.NESTING:
                raise say.error("too_deep", span, limit=limits.NESTING)
    return root.children


def cells(row: Span) -> list[Span]:
    """The cells of `| a | b |`, without the space around them."""
    parts = row.text.split("|")[1:]
    if not parts[-1].strip():
        parts.pop()
    found, start = [], row.start + 1
    for part in parts:
        first = start + len(part) - len(part.lstrip())
        found.append(Span(row.source, first, first + len(part.strip())))
        start += len(part) + 1
    return found


def physical_lines(source: Source, start: int, end: int) -> Iterator[tuple[int, Span]]:
    """The indentation and the text of each line that begins within a stretch, and is not blank."""
    for match in _LINE.finditer(source.text, start, end):
        yield len(match[1].expandtabs(4)), Span(source, match.start(2), match.start(2) + len(match[2].rstrip()))


def _kind(text: str) -> Literal["statement", "wording", "row"]:
    return "wording" if WORDING_KEY.match(text) else "row" if text.startswith("|") else "statement"


def _check_length(line: Line) -> None:
    if line.kind != "wording" and line.span.end - line.span.start > limits.STATEMENT_CHARACTERS:
        raise say.error("statement_too_long", line.span, limit=limits.STATEMENT_CHARACTERS)
