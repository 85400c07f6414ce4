"""A publication laid out for paper, in one language or two side by side. Word, PDF and Markdown each set it."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from inforce.base.text import Lang
from inforce.comparison import Clause, Grid
from inforce.engine.model.document import Provision

Look = Literal["plain", "strong", "quiet", "caution", "deleted", "inserted", "moved", "barred"]
Role = Literal[
    "kicker", "title", "subtitle", "heading", "subheading", "name",
    "lead", "body", "point", "small", "notice", "warning",
]  # fmt: skip

DEEPEST = 8
_LONGEST_HEAD = 80
_FULL = 0.99
_HEADER_LINES = 2.5
_CELL_PADDING = 3
_LONGEST_UNBROKEN = 24


class StyledText(NamedTuple):
    text: str
    look: Look = "plain"
    link: int | None = None
    """The `number` of a PrintedWording in the same language."""


@dataclass(frozen=True, slots=True)
class Prose:
    """A paragraph or a heading that is no part of a rule's text."""

    role: Role
    spans: Sequence[StyledText]

    @staticmethod
    def of(role: Role, text: str, look: Look = "plain") -> "Prose":
        return Prose(role, (StyledText(text, look),))

    @property
    def text(self) -> str:
        return "".join(span.text for span in self.spans)


@dataclass(frozen=True, slots=True)
class Panel:
    """A table that is no part of a rule's text: boxed cards, an index, or data under a header row."""

    kind: Literal["cards", "index", "data"]
    rows: Sequence[Sequence[Sequence[Prose]]]
    shares: Sequence[float]
    """Each column's part of the width."""


@dataclass(frozen=True, slots=True)
class PrintedWording:
    """A provision with its changes, if any, and what is said of them."""

    clause: Clause
    number: int
    citation: str = ""
    verdict: str = ""
    cautions: Sequence[str] = ()
    departed: bool = False
    """It stands at the place that a moved clause left."""
    other_end: int | None = None
    """Of a move: the `number` at which it arrived, or from which it left."""
    aside: str = ""
    """The part of the verdict that tracked changes cannot show by themselves."""

    @property
    def provision(self) -> Provision:
        return self.clause.old if self.departed and self.clause.old else self.clause.provision

    @property
    def depth(self) -> int:
        return min(self.provision.depth, DEEPEST)

    @property
    def unlabelled(self) -> bool:
        """It is set as one more paragraph of the provision above it."""
        return not self.clause.label


Element = Prose | Panel | PrintedWording
Band = Mapping[Lang, Sequence[Element]]
"""The elements that are set side by side, in each language."""


class RunningHead(NamedTuple):
    title: str
    detail: str

    @property
    def short_title(self) -> str:
        return textwrap.shorten(self.title, _LONGEST_HEAD, placeholder="…")


@dataclass(frozen=True, slots=True)
class Publication:
    heads: Mapping[Lang, RunningHead]
    """One for each language, in the order of their columns."""
    bands: Sequence[Band]

    @property
    def title(self) -> str:
        return " / ".join(" — ".join(filter(None, head)) for head in self.heads.values())

    def elements(self, lang: Lang) -> Iterator[Element]:
        return (element for band in self.bands for element in band.get(lang, ()))


def placed(grid: Grid, indent: int, width: int, character: float) -> tuple[int, list[int]]:
    """A table's indent and its columns' widths. It stands under its text if it fits there, or else takes the width."""
    if sum(_shares(grid, (width - indent) / character)) > _FULL:
        indent = 0
    room = width - indent
    return indent, [round(share * room) for share in _shares(grid, room / character)]


def _shares(grid: Grid, room: float) -> list[float]:
    """Each column's part of a width that holds `room` characters. A table that needs less takes less."""
    count = max((len(row.cells) for row in grid.rows), default=0)
    least, most = [1.0 + _CELL_PADDING] * count, [1.0 + _CELL_PADDING] * count
    for number, row in enumerate(grid.rows):
        lines = 1 if number or len(grid.rows) == 1 else _HEADER_LINES
        for index, cell in enumerate(row.cells):
            text = "".join(run.text for run in cell.runs)
            word = min(max(map(len, text.split(" "))), _LONGEST_UNBROKEN)
            least[index] = max(least[index], word + _CELL_PADDING)
            most[index] = max(most[index], least[index], min(len(text) / lines, room) + _CELL_PADDING)
    slack = sum(most) - sum(least)
    stretch = min(1.0, max(0.0, room - sum(least)) / slack) if slack else 0.0
    widths = [low + stretch * (high - low) for low, high in zip(least, most, strict=True)]
    return [width / max(room, sum(widths)) for width in widths]
