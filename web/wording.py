"""A version's wording for a page: its citations are links, and the words sought are marked."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from markupsafe import Markup, escape

from inforce.base.text import Lang
from inforce.engine.concordance.links import Links
from inforce.engine.model.document import Document
from inforce.engine.model.program import Program
from inforce.engine.model.version import Version
from inforce.engine.store.wording import document
from inforce.renderers.redline import Redline
from inforce.renderers.rulebook.search import WordSearch
from inforce.renderers.rulebook.wording import excerpt

from .embedding import embedded


class Setter:
    def __init__(self, version: Version, address: Callable[[str], str], search: WordSearch | None = None) -> None:
        self._links, self._address, self._search = Links(version), address, search or WordSearch("")

    def __call__(self, text: str, clause: str) -> Markup:
        """`clause` is the one in which the text stands."""
        marks, parts, at = self._search.places(text), [], 0
        for start, end, target in self._links.within(text, clause):
            link = Markup('<a href="{}">{}</a>').format(self._address(target), _marked(text, start, end, marks))
            parts += [_marked(text, at, start, marks), link]
            at = end
        return Markup().join([*parts, _marked(text, at, len(text), marks)])


Side = tuple[Program, str | None]
"""A version, and the clause in it, if it has it."""


def changed_lines(old: Side, new: Side, langs: Sequence[Lang], prefix: str = "", *, whole: bool = True) -> list[Markup]:
    """The redline of one clause, with or without those under it, leaving out what did not change."""

    def text(side: Side, lang: Lang) -> Document:
        full = document(side[0], lang)
        provisions = excerpt(full, side[1]).provisions[: None if whole else 1] if side[1] else ()
        return replace(full, provisions=tuple(replace(p, depth=p.depth - provisions[0].depth) for p in provisions))

    compared = Redline([(text(old, lang), text(new, lang)) for lang in langs])
    lines = zip(compared._report.lines, embedded(compared.to_html(), prefix).lines, strict=True)
    return [written for line, written in lines if line.changed]


def _marked(text: str, start: int, end: int, marks: list[tuple[int, int]]) -> Markup:
    cuts = sorted({start, end, *(edge for mark in marks for edge in mark if start < edge < end)})
    return Markup().join(
        Markup("<mark>{}</mark>").format(text[first:last])
        if any(low <= first < high for low, high in marks)
        else escape(text[first:last])
        for first, last in pairwise(cuts)
    )
