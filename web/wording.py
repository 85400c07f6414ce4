"""Wording as HTML: its cross-references are links, and the words sought are marked."""

from collections.abc import Callable
from itertools import pairwise

from markupsafe import Markup, escape

from inforce.redlining import Redline
from inforce.showing import AnnotatedWording

from .embedding import embedded


def linked(wording: AnnotatedWording, address: Callable[[str], str], text: str, clause: str) -> Markup:
    """`clause` is the one in which the text stands, and `address` gives the page of a clause that it cites."""
    marks, parts, at = wording.search.places(text), [], 0
    for start, end, target in wording.references(text, clause):
        link = Markup('<a href="{}">{}</a>').format(address(target), _marked(text, start, end, marks))
        parts += [_marked(text, at, start, marks), link]
        at = end
    return Markup().join([*parts, _marked(text, at, len(text), marks)])


def changed_lines(redline: Redline, prefix: str = "") -> list[Markup]:
    lines = zip(redline.lines, embedded(redline.to_html(), prefix).lines, strict=True)
    return [written for line, written in lines if line.changed]


def _marked(text: str, start: int, end: int, marks: list[tuple[int, int]]) -> Markup:
    cuts = sorted({start, end, *(edge for mark in marks for edge in mark if start < edge < end)})
    return Markup().join(
        Markup("<mark>{}</mark>").format(text[first:last])
        if any(low <= first < high for low, high in marks)
        else escape(text[first:last])
        for first, last in pairwise(cuts)
    )
