"""What is indented under a statement: its wording in each language, its rows, and further statements."""

from collections.abc import Iterator
from itertools import groupby
from typing import cast

from inforce.base.diagnostics import InforceError, Problem, Span, quoted
from inforce.base.text import LANGS, Lang, Text, french_spacing
from inforce.grammar.messages import say
from inforce.grammar.syntax import Cells, Grid, Wording

from .outline import WORDING_KEY, Line, cells
from .statements import Parsed, Place, parse_statement


class Body:
    """A statement's indented lines. Callers take the parts that they use, and `close` reports any that remain."""

    def __init__(self, line: Line, warnings: list[Problem]) -> None:
        self.line = line
        self.warnings = warnings
        self._left = list(line.children)

    def under(self, line: Line) -> "Body":
        return Body(line, self.warnings)

    def take(self, kind: str) -> list[Line]:
        taken = [line for line in self._left if line.kind == kind]
        self._left = [line for line in self._left if line.kind != kind]
        return taken

    def statements(self, place: Place) -> Iterator[tuple[Parsed, "Body"]]:
        for line in self.take("statement"):
            body = self.under(line)
            yield parse_statement(line.span, place), body
            body.close()

    def wording(self, purpose: str | None = None) -> dict[Lang, Wording]:
        """The `en:` and `fr:` lines, or those that begin with `purpose`, such as `heading en:`."""
        found: dict[Lang, Wording] = {}
        left = []
        for line in self._left:
            key = WORDING_KEY.match(line.span.text) if line.kind == "wording" else None
            if not key or key[1] != purpose:
                left.append(line)
                continue
            lang = cast(Lang, key[2])
            if lang in found:
                raise say.error("said_twice", line.span, what=quoted(key[0]), line=found[lang].span.line)
            official = key[3] == "official" if key[3] else None
            found[lang] = Wording(blocks_of(line.span.text[key.end() :]), official, line.span)
        self._left = left
        return found

    def phrases(self, purpose: str | None = None) -> dict[Lang, str]:
        return {lang: _flattened(wording) for lang, wording in self.wording(purpose).items()}

    def text(self, purpose: str | None = None) -> Text | None:
        """The text in both languages. If one is missing, the other is used, with a warning."""
        phrases = {lang: phrase for lang, phrase in self.phrases(purpose).items() if phrase}
        if not phrases:
            return None
        self.expect_both(set(phrases))
        english, french = (phrases.get(lang) or next(iter(phrases.values())) for lang in LANGS)
        return Text(english, french_spacing(french))

    def label(self, name: str) -> Text:
        text = self.text()
        if text is None:
            self.warnings.append(say.problem("no_label", self.line.span, name=quoted(name)).as_warning())
        return text or Text.same(name.replace("_", " "))

    def expect_both(self, written: set[Lang]) -> None:
        if len(written) == 1:
            problem = say.problem("no_french" if "en" in written else "no_english", self.line.span)
            self.warnings.append(problem.as_warning())

    def close(self) -> None:
        if self._left:
            raise self.misplaced(self._left[0].span)

    def misplaced(self, span: Span) -> InforceError:
        return say.error("misplaced", span, parent=quoted(self.line.span.text))


def row_of(line: Line, width: int) -> list[Span]:
    found = cells(line.span)
    if len(found) != width:
        raise say.error("row_width", line.span, found=len(found), width=width)
    return found


def blocks_of(text: str) -> tuple[str | Grid, ...]:
    """Lines join into a paragraph, a blank line ends it, and lines that begin with a bar are a table."""
    blocks: list[str | Grid] = []
    for kind, lines in groupby(map(str.strip, text.split("\n")), key=lambda line: line[:1] == "|" if line else None):
        if kind:
            blocks.append(tuple(map(_cells, lines)))
        elif kind is not None:
            blocks.append(" ".join(lines))
    return tuple(blocks)


def _cells(line: str) -> Cells:
    return tuple(cell.strip() for cell in line[1:].removesuffix("|").split("|"))


def _flattened(wording: Wording) -> str:
    return " ".join(block if isinstance(block, str) else " ".join(map(" | ".join, block)) for block in wording.blocks)
