"""Cut a clause into the passages that must say the same in English and French, and read their figures."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from inforce.base.diagnostics import Span
from inforce.base.text import LANGS, Lang, Text
from inforce.base.typography import plain_typography
from inforce.engine.model.document import Provision, Table
from inforce.engine.model.program import Program
from inforce.engine.store.wording import document
from inforce.grammar import syntax

from .figures import Figure, figures_in
from .references import Index, Reference

_DOLLARS = ("CAD", "USD", "AUD")


@dataclass(frozen=True, slots=True)
class Side:
    """A passage in one language."""

    text: str
    figures: list[Figure]
    references: list[Reference]
    within: Span

    def span_of(self, figure: Figure) -> Span:
        source, start = self.within.source, self.within.start
        first_line = Span(source, start, start + len(self.within.text.partition("\n")[0]))
        return span_within(figure.written, self.within) or first_line


def span_within(words: str, within: Span) -> Span | None:
    pattern = r"\s+".join(re.escape(word) for word in words.split())
    found = re.search(rf"(?<![\w.,]){pattern}(?![.,]?\d|(?<=[^\W\d])\w)", within.text) if words else None
    return Span(within.source, within.start + found.start(), within.start + found.end()) if found else None


Passage = dict[Lang, Side]


class Reader:
    """A version's wording as it prints."""

    def __init__(self, program: Program) -> None:
        self.program, self.version = program, (version := program.version)
        self._index = Index(version)
        self.dollar = version.currency if version.currency in _DOLLARS else "$"
        self.printed = {lang: {each.key: each for each in document(program, lang).provisions} for lang in LANGS}
        self._passages: dict[str, list[Passage]] = {}

    def is_mixed(self, citation: str) -> bool:
        """Whether a clause is the official text in one language, and a restatement in the other."""
        return self.printed["en"][citation].official != self.printed["fr"][citation].official

    def side(self, text: str, lang: Lang, citation: str, within: Span) -> Side:
        references, rest = self._index.read(text := plain_typography(text), citation)
        return Side(text, list(figures_in(rest, lang, self.dollar)), references, within)

    def text(self, citation: str, lang: Lang) -> str:
        """A clause's heading, paragraphs and tables, in plain typography."""
        provision = self.printed[lang][citation]
        blocks = (each if isinstance(each, str) else " ".join(map(" ".join, each.rows)) for each in provision.blocks)
        return plain_typography(" ".join([provision.heading, *blocks]))

    def uncited(self, text: str, citation: str) -> str:
        """The text in plain typography, with a section sign for each citation."""
        return self._index.read(plain_typography(text), citation, marked=True)[1]

    def passage(self, text: Text, citation: str, within: Span) -> Passage:
        return {lang: self.side(text[lang], lang, citation, within) for lang in LANGS}

    def passages(self, citation: str) -> list[Passage]:
        """The heading, the paragraphs together, and each row of the tables."""
        if citation not in self._passages:
            self._passages[citation] = list(self._cut(self.version.clauses[citation]))
        return self._passages[citation]

    def _cut(self, clause: syntax.Clause) -> Iterator[Passage]:
        citation = clause.citation.text
        printed = {lang: self.printed[lang][citation] for lang in LANGS}
        rows = {lang: _rows(printed[lang]) for lang in LANGS}
        aligned = len(rows["en"]) == len(rows["fr"])
        spans = {lang: clause.wording[lang].span if lang in clause.wording else clause.extent for lang in LANGS}
        if any(each.heading for each in printed.values()):
            yield self.passage(Text(printed["en"].heading, printed["fr"].heading), citation, clause.extent)
        paragraphs = {lang: [block for block in printed[lang].blocks if isinstance(block, str)] for lang in LANGS}
        yield {
            lang: self.side(" ; ".join(paragraphs[lang] + ([] if aligned else rows[lang])), lang, citation, spans[lang])
            for lang in LANGS
        }
        for pair in zip(rows["en"], rows["fr"], strict=True) if aligned else ():
            yield {
                lang: self.side(row, lang, citation, _row_span(row, spans[lang], clause.extent))
                for lang, row in zip(LANGS, pair, strict=True)
            }


def _rows(provision: Provision) -> list[str]:
    return [" | ".join(row) for block in provision.blocks if isinstance(block, Table) for row in block.rows]


def _row_span(row: str, wording: Span, extent: Span) -> Span:
    """The line that holds a row's wording, if it is written out."""
    pattern = r"\s*".join(map(re.escape, row.split()))
    for span in (wording, extent):
        if found := re.search(pattern, span.text):
            return Span(span.source, span.start + found.start(), span.start + found.end())
    return extent
