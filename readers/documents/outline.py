"""Recover a document's provisions, with their depth and citation, from the labels that open its paragraphs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest

from inforce.base.text import Lang
from inforce.engine.model.citations import localized_citation
from inforce.engine.model.document import Provision

from .content import Piece, SourceParagraph, SourceTable
from .labels import Count, Label, first_label, inline_items, leading_labels
from .prose import is_heading, is_unpunctuated

_LOOKAHEAD = 40
_DEEPEST = 12
_CITED_HEADING = 40


@dataclass(slots=True)
class OutlineSection:
    """A provision as found, each part with its place in the file."""

    label: str
    citation: str
    """In English form."""
    depth: int
    line: int | None
    heading: str = ""
    pieces: list[Piece] = field(default_factory=list)
    stated: bool = False
    """The file itself gives the citation."""

    def provision(self, lang: Lang) -> Provision:
        # A paragraph's position is not used as its key, since inserting one before it must not renumber it.
        key = self.citation if self.stated or "¶" not in self.citation else ""
        blocks = tuple(piece.table if isinstance(piece, SourceTable) else piece.text for piece in self.pieces)
        cited = localized_citation(self.citation, lang)
        return Provision(key, cited, self.label, self.depth, self.heading, blocks, official=True)

    def parts(self) -> Iterator[tuple[str, str, int | None, bool]]:
        """Its wording, label included, in the smallest parts that can be cited.

        Each is a citation, a text, its line, and whether it opens a paragraph: an item within a sentence does not.
        """
        label = self.label
        if self.heading or (label and not (self.pieces and isinstance(self.pieces[0], SourceParagraph))):
            yield self.citation or self.heading, f"{label} {self.heading}".strip(), self.line, True
            label = ""
        for piece in self.pieces:
            if isinstance(piece, SourceTable):
                for row, line in zip_longest(piece.rows, piece.lines):
                    yield self.citation, " ".join(filter(None, row)), line, True
                continue
            items = [("", 0), *((f"({name})", start) for name, start in inline_items(piece.text))]
            for (name, start), (_, end) in pairwise([*items, ("", len(piece.text))]):
                if text := f"{label} {piece.text[start:end]}".strip():
                    yield self.citation + name, text, piece.line, not start
                label = ""


@dataclass(slots=True)
class _Level:
    """A provision that is still open, and so can take others under it."""

    label: Label
    section: OutlineSection
    count: Count | None = None
    paragraphs: int = 1
    under: str | None = None
    """What its items are cited under, where that is a heading or an unnumbered paragraph."""
    names: set[str] = field(default_factory=set)
    last_unnumbered: str = ""


def outline(pieces: Sequence[Piece]) -> list[OutlineSection]:
    builder = _Builder()
    parsed = [_parsed(piece) for piece in pieces]
    labels = [label for found, _ in parsed for label in found]
    seen = 0
    for found, piece in parsed:
        if not found:
            builder.unnumbered(piece, labels[seen] if seen < len(labels) else None)
            continue
        assert isinstance(piece, SourceParagraph)
        for label in found:
            seen += 1
            builder.open(label, piece, labels[seen : seen + _LOOKAHEAD] if len(label.counts) > 1 else ())
        builder.begin(piece)
    return builder.sections


def stated_outline(pieces: Sequence[Piece]) -> list[OutlineSection]:
    """Of a Word file that inforce wrote. A paragraph that someone added opens a provision only if it has a label."""
    sections: list[OutlineSection] = []
    for piece in pieces:
        label, depth, key = "", sections[-1].depth if sections else 0, ""
        if isinstance(piece, SourceParagraph) and piece.depth is not None:
            label, depth, key = piece.number, piece.depth, piece.key
        elif isinstance(piece, SourceParagraph) and (found := _added_label(piece)):
            label, piece = found[0], SourceParagraph(found[1])
        elif sections:
            if isinstance(piece, SourceParagraph) and piece.number:
                piece = SourceParagraph(f"{piece.number} {piece.text}")
            sections[-1].pieces.append(piece)
            continue
        section = OutlineSection(label, key or _cited(label, depth, sections), depth, None, stated=bool(key))
        if isinstance(piece, SourceParagraph) and piece.heading:
            section.heading = piece.text
        elif piece.text:
            section.pieces.append(piece)
        sections.append(section)
    return sections


def _added_label(paragraph: SourceParagraph) -> tuple[str, str] | None:
    found = first_label(paragraph.text)
    typed = found and found[0].shape.endswith(")") and not paragraph.number
    return (found[0].text, found[1]) if found and typed else None


def _cited(label: str, depth: int, earlier: list[OutlineSection]) -> str:
    found = first_label(f"{label} X")
    if not found or found[0].rank != "item":
        return label
    return next((each.citation for each in reversed(earlier) if each.depth < depth), "") + f"({found[0].name})"


def _parsed(piece: Piece) -> tuple[list[Label], Piece]:
    if isinstance(piece, SourceTable):
        return [], piece
    if piece.number:
        found = first_label(f"{piece.number} X")
        label = found[0] if found and found[1] == "X" else Label("", piece.number.rstrip(".:"), "section")
        return [label._replace(text=piece.number)], piece
    labels, rest = leading_labels(piece.text)
    return labels, SourceParagraph(rest, piece.line, heading=piece.heading, bullet=piece.bullet) if labels else piece


class _Builder:
    def __init__(self) -> None:
        self.sections: list[OutlineSection] = []
        self.levels = [_Level(Label("", "", "division"), OutlineSection("", "", -1, None))]

    def open(self, label: Label, paragraph: SourceParagraph, ahead: Sequence[Label]) -> None:
        count = None
        if label.rank == "item" or self._is_listed(label):
            label = label._replace(rank="item")
            count, keep = self._item_place(label, paragraph.roman, ahead)
        else:
            keep = self._section_place(label)
        del self.levels[min(keep, _DEEPEST) :]
        parent = self.levels[-1]
        citation = label.name
        if count:
            if label.name in parent.names and parent.last_unnumbered:
                parent.under, parent.names = parent.last_unnumbered, set()
            parent.names.add(label.name)
            holder = parent.under or ("" if parent.label.rank == "division" else parent.section.citation)
            citation = f"{holder}({label.name})" if holder or label.shape != "." else label.name
        parent.last_unnumbered = ""
        self.sections.append(OutlineSection(label.text, citation, len(self.levels) - 1, paragraph.line))
        self.levels.append(_Level(label, self.sections[-1], count))

    def begin(self, paragraph: SourceParagraph) -> None:
        """Give the provision just opened the words that follow its label."""
        level = self.levels[-1]
        if paragraph.heading or (level.label.rank != "item" and is_heading(paragraph.text.lstrip("-–— "))):
            level.section.heading = paragraph.text
        elif paragraph.text:
            level.section.pieces.append(replace(paragraph, number="") if paragraph.number else paragraph)

    def unnumbered(self, piece: Piece, coming: Label | None) -> None:
        last = self.sections[-1] if self.sections else None
        level = self.levels[-1]
        titled = isinstance(piece, SourceParagraph) and (piece.heading or (not piece.bullet and is_heading(piece.text)))
        if last is level.section and titled and level.label.rank != "item" and not (last.heading or last.pieces):
            last.heading = piece.text
        elif last and (isinstance(piece, SourceTable) or self._belongs_to(last, piece, titled, coming)):
            last.pieces.append(piece)
        else:
            self._stand_alone(piece, coming, titled)

    def _belongs_to(self, last: OutlineSection, paragraph: SourceParagraph, titled: bool, coming: Label | None) -> bool:
        """Whether the paragraph is the text that a label, a title or a colon introduced."""
        before = last.pieces[-1] if last.pieces else None
        if not last.label or paragraph.heading or isinstance(before, SourceTable):
            return False
        if before is None:
            return not titled
        if len(last.pieces) == 1 and self.levels[-1].count and is_unpunctuated(before.text):
            lone_word = paragraph.text.isupper() and " " not in paragraph.text
            if lone_word or (is_heading(before.text) and not titled):
                return True
        if not before.text.endswith(":") or paragraph.bullet:
            return False
        sentence = paragraph.text[:1].isupper() or paragraph.text[:1] in '“«"'
        return not sentence or self._goes_on(coming, self.levels[-1])

    def _stand_alone(self, piece: Piece, coming: Label | None, titled: bool) -> None:
        """An unnumbered paragraph is a provision, under the innermost one that it does not end."""
        level = self.levels[-1]
        if level.count and not self._goes_on(coming, level):
            closes_all = titled and (piece.text.isupper() or (isinstance(piece, SourceParagraph) and piece.heading))
            if closes_all and not any(self._goes_on(coming, each) for each in self.levels):
                self.levels = [each for each in self.levels if not each.count]
            elif level.count.series != "1" and not self._nests_under(coming, level):
                self.levels.pop()
        level = self.levels[-1]
        holder = level.section.citation
        if titled:
            section = OutlineSection("", "", max(level.section.depth, 0), piece.line, heading=piece.text)
            # A heading is placed no deeper than the provision that follows it.
            if not coming or coming.rank != "item":
                section.depth = 0
            if len(piece.text) <= _CITED_HEADING:
                level.last_unnumbered = f"{holder} {piece.text}".strip()
        else:
            level.paragraphs += 1
            citation = f"{holder} ¶{level.paragraphs}" if holder else ""
            section = OutlineSection("", citation, level.section.depth + 1, piece.line, pieces=[piece])
            level.last_unnumbered = citation
        self.sections.append(section)

    @staticmethod
    def _goes_on(coming: Label | None, level: _Level) -> bool:
        return bool(coming and level.count and any(count.follows(level.count) for count in coming.counts))

    def _nests_under(self, coming: Label | None, level: _Level) -> bool:
        """Whether the next label begins a series that is not yet open."""
        open_series = {each.count.series for each in self.levels if each.count}
        firsts = [count for count in coming.counts if count.value == 1] if coming and coming.rank == "item" else []
        return any(count.series not in open_series for count in firsts)

    def _is_listed(self, label: Label) -> bool:
        """Whether `1.` numbers an item of a list within a provision, and not a section."""
        if label.shape != "." or not label.name.isdecimal():
            return False
        if label.name == "1":
            return self.levels[-1].label.rank != "division" and bool(
                self.sections[-1].label or self.sections[-1].pieces
            )
        return any(level.label.shape == "." and self._goes_on(label, level) for level in self.levels)

    def _section_place(self, label: Label) -> int:
        """How many open levels stay open.

        Sections are not nested in parts, or a new part would shift all that follow.
        """
        for index, level in reversed(list(enumerate(self.levels))):
            # Section 15.1 of a statute follows 15, which has text of its own; 4.1 of a manual is under its heading.
            holds = level.label.rank == "section" and label.name.startswith(f"{level.label.name}.")
            if holds and (level.section.heading or level.label.shape):
                return index + 1
        return 1

    def _item_place(self, label: Label, roman: bool | None, ahead: Sequence[Label]) -> tuple[Count, int]:
        """The label's series, and how many levels stay open.

        The next label distinguishes letter (i) from numeral (i).
        """
        counts = [count for count in label.counts if roman is None or roman == (count.series in "iI")] or label.counts
        options = []
        for count in counts:
            same = [(at, level) for at, level in enumerate(self.levels) if level.count and level.count[0] == count[0]]
            shaped = [(at, level) for at, level in same if level.label.shape == label.shape]
            after = [at for at, level in shaped or same if level.count and count.follows(level.count)]
            if after:
                evidence, keep = (3 if shaped else 1), after[-1]
            elif count.value == 1:
                evidence, keep = 2, shaped[-1][0] if shaped else len(self.levels)
            else:
                evidence, keep = (0, (shaped or same)[-1][0]) if same else (-1, len(self.levels))
            alike = (each for each in ahead if each.rank == "item" and each.name.islower() == label.name.islower())
            following = next((each for each in alike if each.name[0].isalpha()), None)
            confirmed = evidence > 0 and bool(following and any(each.follows(count) for each in following.counts))
            options.append((confirmed, evidence, keep, -count.value, count))
        *_, keep, _, count = max(options)
        return count, keep
