"""The two sides of an import: the document's paragraphs, and the clauses that can take them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from inforce.engine.model.document import Block, Provision, Table
from inforce.readers.documents import OutlineSection
from inforce.readers.documents.content import Piece, SourceTable
from inforce.readers.documents.labels import first_label, inline_labels

_NAME = re.compile(r"\w+(?:[.‑-]\w+)*")
_ENGLISH = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
_FRENCH = "une? deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize"
IN_WORDS = {
    str(number): "|".join(words) for number, words in enumerate(zip(_ENGLISH.split(), _FRENCH.split(), strict=True), 1)
}
"""A pattern for each small number, spelled out."""


def name_in(label: str) -> str:
    """A label without its punctuation or word: `ii` for `(ii)` and `ii)`, `12` for `Article 12.`"""
    return "".join(_NAME.findall(label)[-1:]).replace("‑", "-")


def text_of(block: Block) -> str:
    return block if isinstance(block, str) else " ".join(cell for row in block.rows for cell in row if cell)


@dataclass(eq=False, slots=True)
class Unit:
    """A heading, a paragraph or a table of the document."""

    block: Block
    section: OutlineSection
    line: int | None
    label: str = ""
    heading: bool = False

    @property
    def text(self) -> str:
        return text_of(self.block)

    @property
    def whole(self) -> Block:
        """The text with its label, used when the label opens no clause."""
        return f"{self.label} {self.block}".strip() if isinstance(self.block, str) else self.block


@dataclass(eq=False, slots=True)
class TargetClause:
    """A clause as it now reads, and the units that it has been given."""

    provision: Provision
    children: list["TargetClause"] = field(default_factory=list)
    units: list[Unit] = field(default_factory=list)

    @property
    def name(self) -> str:
        return name_in(self.provision.label)

    @property
    def parts(self) -> list[str]:
        return [text for text in (self.provision.heading, *map(text_of, self.provision.blocks)) if text]

    def family_text(self) -> str:
        return " ".join((*self.parts, *(child.family_text() for child in self.children)))

    def runs_in(self, name: str) -> bool:
        """Whether its own wording holds an item with this label."""
        opening = (name_in(found[0].text) for part in self.parts if (found := first_label(part)))
        return name in opening or any(name == found for part in self.parts for found, _, _ in inline_labels(part))

    def after_label(self, text: str) -> str | None:
        """The rest of a text that opens with this clause's label, however that is spaced and dashed."""
        label = self.provision.label
        if not label or label[0].casefold() != text[:1].casefold() or label.endswith(")"):
            return None
        words = (f"(?:{word}|{IN_WORDS[word]})" if word in IN_WORDS else word for word in re.findall(r"\w+", label))
        found = re.match(r"\W{1,3}".join(words) + r"(?![.,]?\w)[\s.:–—-]*", text, re.IGNORECASE)
        return text[found.end() :] if found and not text[found.end() :][:1].islower() else None


def targets_of(provisions: Sequence[Provision]) -> list[TargetClause]:
    targets: list[TargetClause] = []
    holders: list[TargetClause] = []
    for provision in provisions:
        targets.append(TargetClause(provision))
        del holders[provision.depth :]
        if holders:
            holders[-1].children.append(targets[-1])
        holders.append(targets[-1])
    return targets


def units_of(section: OutlineSection, keys: Sequence[str]) -> Iterator[Unit]:
    pieces = list(section.pieces)
    if section.heading:
        yield Unit(section.heading, section, section.line, section.label, heading=True)
    elif pieces and not isinstance(pieces[0], SourceTable):
        yield Unit(pieces.pop(0).text, section, section.line, section.label)
    elif section.label or section.stated:
        yield Unit("", section, section.line, section.label)
    for piece in pieces:
        yield from _rows_as_clauses(piece, section, keys) or [Unit(_block(piece), section, piece.line)]


def _block(piece: Piece) -> str | Table:
    return piece.table if isinstance(piece, SourceTable) else piece.text


def _rows_as_clauses(piece: Piece, section: OutlineSection, keys: Sequence[str]) -> list[Unit]:
    """Split a table that only lays out a lettered list into units, if the rulebook has a clause for each item."""
    if not isinstance(piece, SourceTable) or section.stated:
        return []
    holder = section.citation.partition(" ¶")[0]
    units, known = [], 0
    for index, row in enumerate(piece.rows):
        found = first_label(row[0])
        if not found:
            return []
        line = piece.lines[index] if piece.lines else None
        item = OutlineSection(found[0].text, f"{holder}({found[0].name})", section.depth + 1, line)
        known += any(key.endswith(item.citation) for key in keys)
        first, *others = [cell for cell in (found[1], *row[1:]) if cell] or [""]
        units += [Unit(first, item, line, item.label), *(Unit(cell, item, line) for cell in others)]
    return units if known * 2 > len(piece.rows) else []
