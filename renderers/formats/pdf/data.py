"""A publication as the data that the typst template reads. Lengths are in points."""

import re
from collections.abc import Iterator
from typing import Any

from inforce.base.text import Lang
from inforce.comparison import Grid, Paragraph
from inforce.comparison.model import Run, Runs, any_change
from inforce.renderers.formats.html import displayable
from inforce.renderers.formats.layout import Band, Element, Panel, PrintedWording, Prose, Publication, placed

Data = dict[str, Any]

_ONE_COLUMN = {"width": 468, "margin": 72, "gutter": 0, "step": 18, "hang": 28, "size": 11}
_TWO_COLUMNS = {"width": 330, "margin": 50, "gutter": 32, "step": 12, "hang": 24, "size": 10}
_LEAD_TOP, _LEAD_HEADING = 9, 4
_CHARACTER = 4.5
_CELL_INSETS = 8
_SMALLEST_SCALE = 0.5
_DEEPEST_BOOKMARKED = 1
# typst would let a word that is wider than its column run off the page.
_UNBROKEN = re.compile(r"\S{30}(?=\S{5})")


def as_data(publication: Publication) -> Data:
    langs = list(publication.heads)
    measures = _TWO_COLUMNS if len(langs) > 1 else _ONE_COLUMN
    columns = [_Column(lang, measures, leading=lang == langs[0]) for lang in langs]
    bands = [
        {"cells": [column.cell(band) for column in columns], "sticky": _introduces(band)} for band in publication.bands
    ]
    heads = [[_text(head.short_title), _text(head.detail)] for head in publication.heads.values()]
    title = displayable(publication.title)
    places = {column.lang: column.places for column in columns}
    return {"title": title, "langs": langs, "heads": heads, "bands": bands, "places": places, **measures}


def _introduces(band: Band) -> bool:
    """Whether it should not end a page."""
    return any(
        (isinstance(element, PrintedWording) and not element.departed and not element.clause.blocks)
        or (isinstance(element, Prose) and element.role.endswith("heading") and len(elements) == 1)
        for elements in band.values()
        for element in elements
    )


def _text(text: str) -> str:
    return _UNBROKEN.sub("\\g<0>\u200b", displayable(text))


class _Column:
    """The leading one gives the file its bookmarks. `places` are the citations for the footers."""

    def __init__(self, lang: Lang, measures: dict[str, int], leading: bool) -> None:
        self.lang, self.measures, self.leading = lang, measures, leading
        self.places: list[str] = []
        self.open_depths: list[int] = []

    def cell(self, band: Band) -> list[Data]:
        return [self._element(element) for element in band.get(self.lang, ())]

    def _element(self, element: Element) -> Data:
        if isinstance(element, PrintedWording):
            return self._wording(element)
        if isinstance(element, Panel):
            rows = [[[*map(self._element, cell)] for cell in row] for row in element.rows]
            return {"type": "panel", "kind": element.kind, "shares": list(element.shares), "rows": rows}
        spans = [[_text(text), look, self._anchor(link)] for text, look, link in element.spans]
        level = {"heading": 1, "subheading": 2}.get(element.role)
        bookmark = [level, displayable(element.text)] if level and self.leading else None
        return {"type": "prose", "role": element.role, "spans": spans, "bookmark": bookmark}

    def _anchor(self, number: int | None) -> str | None:
        return None if number is None else f"{self.lang}-{number}"

    def _wording(self, wording: PrintedWording) -> Data:
        clause = wording.clause
        placed_here = bool(wording.citation) and not wording.departed
        if placed_here:
            self.places.append(_text(wording.citation))
        indent, hang = wording.depth * self.measures["step"], self.measures["hang"]
        if wording.unlabelled:
            indent, hang = indent - self.measures["step"] + hang if indent else 0, 0
        return {
            "type": "wording",
            "anchor": self._anchor(wording.number) if wording.verdict else None,
            "other_end": self._anchor(wording.other_end),
            "bookmark": self._bookmark(wording),
            "placed_in": self.lang if placed_here else None,
            "change": "departed" if wording.departed else clause.change,
            "citation": _text(wording.citation),
            "verdict": _text(wording.verdict),
            "cautions": [*map(_text, wording.cautions)],
            "lead": _LEAD_TOP if wording.depth == 0 and hang else _LEAD_HEADING if clause.heading else 0,
            "indent": indent,
            "hang": hang,
            "label": _runs(clause.label),
            "blocks": [] if wording.departed else list(self._blocks(wording, indent + hang)),
        }

    def _blocks(self, wording: PrintedWording, indent: int) -> Iterator[Data]:
        """The first is a paragraph, which the label opens."""
        clause = wording.clause
        throughout = clause.change in ("inserted", "deleted", "moved")
        # A clause whose citation changed only with its parent's has nothing marked, and so no bar.
        relabelled = any_change(clause.label) or bool(clause.old and clause.old.depth != clause.provision.depth)
        if clause.heading or not (clause.blocks and isinstance(clause.blocks[0], Paragraph)):
            barred = throughout or relabelled or any_change(clause.heading)
            yield {"runs": _runs(clause.heading), "heading": bool(clause.heading), "barred": barred}
        for index, block in enumerate(clause.blocks):
            if isinstance(block, Paragraph):
                runs = (*block.runs, Run.of(block.mark, "¶")) if block.splits else block.runs
                barred = throughout or block.changed or (relabelled and index == 0 and not clause.heading)
                yield {"runs": _runs(runs), "heading": False, "barred": barred}
            elif any(row.cells for row in block.rows):
                yield self._table(block, indent, throughout)

    def _table(self, grid: Grid, indent: int, throughout: bool) -> Data:
        left, widths = placed(grid, indent, self.measures["width"], _CHARACTER)
        rows = [
            {
                "barred": throughout or row.changed,
                "cells": [[row.op if cell.op == "equal" else cell.op, _runs(cell.runs)] for cell in row.cells]
                + [[row.op, []]] * (len(widths) - len(row.cells)),
            }
            for row in grid.rows
        ]
        return {"rows": rows, "left": left, "widths": widths, "scale": _scale(grid, widths)}

    def _bookmark(self, wording: PrintedWording) -> list[object] | None:
        """The main provisions, and every changed one under the nearest of them."""
        if not self.leading or wording.departed:
            return None
        provision = wording.clause.provision
        while self.open_depths and self.open_depths[-1] >= wording.depth:
            self.open_depths.pop()
        main = wording.depth == 0 or (bool(provision.heading) and wording.depth <= _DEEPEST_BOOKMARKED)
        name = " ".join(filter(None, (wording.citation, provision.heading)))
        if not (name and (main or wording.verdict)):
            return None
        self.open_depths.append(wording.depth)
        return [len(self.open_depths), displayable(" — ".join(filter(None, (name, wording.verdict))))]


def _scale(grid: Grid, widths: list[int]) -> float:
    """By how much a crowded table's type must shrink for each word to fit its cell, and not run over the next."""
    fits = (
        (width - _CELL_INSETS) / (len(word) * _CHARACTER)
        for row in grid.rows
        for cell, width in zip(row.cells, widths, strict=False)
        for run in cell.runs
        for word in re.findall("[^ \u200b]+", _text(run.text))
    )
    return max(_SMALLEST_SCALE, min(1.0, min(fits, default=1.0)))


def _runs(runs: Runs) -> list[list[str]]:
    return [[_text(run.text), run.op] for run in runs if run.text]
