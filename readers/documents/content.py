"""What a reader finds in a file, before its numbering is understood."""

from dataclasses import dataclass, field
from typing import Literal

from inforce.base.text import Lang, Text
from inforce.engine.model.document import Table

View = Literal["accepted", "rejected"]
"""A file's text with all its marked changes made, or with none."""


@dataclass(slots=True)
class SourceParagraph:
    text: str
    line: int | None = None
    number: str = ""
    """Word's automatic number. A typed one is part of the text."""
    roman: bool | None = None
    """Whether that number is a numeral, where Word says."""
    heading: bool = False
    """The file sets it as a heading."""
    bullet: bool = False
    apart: bool = True
    """False where the line before it is not blank."""
    depth: int | None = None
    """In a file that inforce wrote, the depth of the provision that this paragraph opens."""
    key: str = ""


@dataclass(slots=True)
class SourceTable:
    rows: list[tuple[str, ...]]
    lines: list[int] = field(default_factory=list)

    @property
    def line(self) -> int | None:
        return self.lines[0] if self.lines else None

    @property
    def table(self) -> Table:
        width = max(map(len, self.rows))
        return Table(tuple((*row, *[""] * (width - len(row))) for row in self.rows))

    @property
    def text(self) -> str:
        return " ".join(cell for row in self.rows for cell in row if cell)


Piece = SourceParagraph | SourceTable


@dataclass(slots=True)
class Content:
    texts: dict[Lang | None, list[Piece]]
    """The text by language. The key is None if the file does not state its language."""
    caveats: list[Text] = field(default_factory=list)
    own: bool = False
    """Written by inforce, so the file states its provisions and they need not be inferred."""
    deletions: bool = False
    insertions: bool = False
    exact_breaks: bool = False
    """Its paragraphs end where the author ended them, and not where a page did."""


def single_spaced(text: str) -> str:
    """Collapse white space to single spaces, and keep non-breaking spaces."""
    text = text.replace("\t", " ").replace("\n", " ").strip()
    return " ".join(filter(None, text.split(" "))) if "  " in text else text
