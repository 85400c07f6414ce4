"""Read a Word file: its paragraphs, tables and automatic numbers, as accepted or as rejected."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

from inforce.base.document_markup import W
from inforce.base.formats import require_known_format
from inforce.base.text import LANGS, Lang, listing
from inforce.engine.model.citations import loosely

from .content import Content, Piece, SourceParagraph, SourceTable, View, single_spaced
from .messages import say
from .numbering import Numbering, Styles
from .package import Element, Package, value, whole
from .prose import language_of, rejoined
from .runs import DELETED, INSERTED, RunReader, Words

_OWN_LEVEL = re.compile(r"inforcelevel(\d)")
_CONTENTS = re.compile(r"(?:toc|contents)\d")
# The only front matter that inforce sets among the provisions. Words in any other style there are someone's addition.
_REMARKS = ("inforcefrontremark", "inforcefrontsmall")
_UNREAD = ("footnotes", "comments", "headers", "text_boxes", "pictures", "hidden_text", "contents", "embedded")
_LONGEST_LABEL = 80
_WIDEST_SPAN = 63


def read(package: Package, view: View, *, redline: bool) -> Content:
    body = package.body
    deletions, insertions = (next(body.iter(*tags), None) is not None for tags in (DELETED, INSERTED))
    reader = _Reader(package, view, formatted=redline and not (deletions or insertions))
    texts = reader.texts(body)
    met = reader.runs.met
    if any(text.text for kind in ("header", "footer") for part in package.parts(kind) for text in part.iter(f"{W}t")):
        met.update(() if reader.own else ("headers",))
    content = Content(texts, own=reader.own, exact_breaks=True)
    content.deletions, content.insertions = deletions or "struck" in met, insertions or "underlined" in met
    if unread := [say(kind) for kind in _UNREAD if kind in met]:
        content.caveats.append(say("not_read", parts=listing(unread)))
    if reader.own:
        content.caveats.append(say("own_front_matter"))
    if "underlined" in met:
        content.caveats.append(say("underlined"))
    if "equations" in met:
        content.caveats.append(say("equations"))
    if reader.numbering.approximate:
        content.caveats.append(say("numbers_in_digits"))
    return content


class _Reader:
    def __init__(self, package: Package, view: View, *, formatted: bool) -> None:
        found = (each for part in package.parts("settings") for each in part.iter(f"{W}docVar"))
        variables = {each.get(f"{W}name", ""): each.get(f"{W}val", "") for each in found}
        require_known_format("word", variables.get("inforce_format", 1), package.name)
        self.view = view
        self.styles = Styles(package)
        self.numbering = Numbering(package, self.styles)
        self.own = self._holds_provisions(package.body)
        self.runs = RunReader(self.styles, view, formatted=formatted and not self.own)
        marks = {each.get(f"{W}name") for each in package.body.iter(f"{W}bookmarkStart")}
        self.keys = {name: key for name, key in variables.items() if name.removesuffix("_old") in marks}
        self.columns: dict[int | None, list[Piece]] = {}
        self.languages: dict[int | None, Counter[str]] = {}
        self.column: int | None = None
        self.begun: set[int | None] = set()

    def texts(self, body: Element) -> dict[Lang | None, list[Piece]]:
        for piece in self._pieces(body):
            # What stands outside the columns of a bilingual file belongs to both.
            for column in [*self.columns] if self.column is None and self.columns else [self.column]:
                self.columns.setdefault(column, []).append(piece)
        if not self.own:
            return {None: rejoined(self.columns.get(None, []))}
        before = self.columns.pop(None, [])
        if not self.columns:
            return {self._language(None, before): before}
        first = self._language(0, self.columns.get(0, []))
        order = LANGS[::-1] if first == LANGS[1] else LANGS
        return {lang: [*before, *self.columns.get(column, [])] for column, lang in enumerate(order)}

    def _language(self, column: int | None, pieces: list[Piece]) -> Lang | None:
        stated = max(LANGS, key=lambda lang: self.languages.get(column, Counter())[lang])
        return (
            stated if self.languages.get(column, Counter())[stated] else language_of(" ".join(p.text for p in pieces))
        )

    def _holds_provisions(self, holder: Element) -> bool:
        names = (self.styles.name(style.get(f"{W}val", "")) for style in holder.iter(f"{W}pStyle"))
        return any(map(_OWN_LEVEL.fullmatch, names))

    def _within(self, holder: Element, *tags: str) -> Iterator[Element]:
        """Its children of these kinds, through content controls and the like."""
        for child in holder:
            if child.tag in tags:
                yield child
            elif child.tag in (f"{W}bookmarkStart", f"{W}bookmarkEnd"):
                self.runs.bookmark(child)
            elif child.tag == f"{W}altChunk":
                self.runs.met.add("embedded")
            elif child.tag not in self.runs.gone:
                yield from self._within(child, *tags)

    def _pieces(self, holder: Element) -> Iterator[Piece]:
        """A paragraph whose mark is deleted joins the next one, and takes its number."""
        words, opening = Words(), ""
        for child in self._within(holder, f"{W}p", f"{W}tbl"):
            properties = child.find(f"{W}pPr")
            mark_gone = properties is not None and self.runs.is_gone(properties.find(f"{W}rPr"))
            if self.view == "rejected" and properties is not None:
                former = properties.find(f"{W}pPrChange/{W}pPr")
                properties = properties if former is None else former
            style = value(properties, "pStyle") or ""
            if child.tag == f"{W}tbl" or self._is_front(style):
                yield from self._paragraph(words, opening, None)
                words, opening = Words(), ""
                yield from self._table(child) if child.tag == f"{W}tbl" else ()
                continue
            if not any(words.parts):
                opening = style
            self.runs.read(child, words)
            if not mark_gone:
                yield from self._paragraph(words, opening if self.own else style, properties)
                words, opening = Words(), ""
        yield from self._paragraph(words, opening, None)

    def _is_front(self, style: str) -> bool:
        name = self.styles.name(style)
        if _CONTENTS.fullmatch(name):
            self.runs.met.add("contents")
            return True
        begun = self.column in self.begun or (self.column is None and bool(self.begun))
        return self.own and name.startswith("inforcefront") and (name in _REMARKS or not begun)

    def _paragraph(self, words: Words, style: str, properties: Element | None) -> Iterator[SourceParagraph]:
        text = unicodedata.normalize("NFC", words.text)
        if properties is None and not text:
            return
        number = self.numbering.next(properties, style)
        self.languages.setdefault(self.column, Counter()).update(words.languages)
        level = _OWN_LEVEL.fullmatch(self.styles.name(style)) if self.own else None
        label, tab, rest = text.partition("\t")
        if tab and len(label) <= _LONGEST_LABEL and (words.bookmark or (level and (label.strip() or not self.keys))):
            self.begun.add(self.column)
            label = single_spaced(f"{number.text} {label}")
            depth, key = int(level[1]) if level else 0, self._key(words.bookmark, label)
            yield SourceParagraph(single_spaced(rest), number=label, heading=words.heading, depth=depth, key=key)
        elif single_spaced(text) or number.text:
            outlined = value(properties, "outlineLvl") or self.styles.setting(style, "pPr/outlineLvl")
            titled = whole(outlined, 9) < 9 or self.styles.name(style).startswith(("heading", "title"))
            # Contracts often number their sentences with heading styles.
            heading = titled and not self.own and not text.rstrip().endswith((".", ";", ":"))
            yield SourceParagraph(single_spaced(text), None, number.text, number.roman, heading, number.bullet)

    def _key(self, bookmark: str, label: str) -> str:
        key, former = self.keys.get(bookmark, ""), self.keys.get(f"{bookmark}_old")
        if former is None:
            return key
        # After changes are rejected in a word processor, only the label shows which key applies.
        fits_new, fits_old = (loosely(each).endswith(loosely(label) or "¶") for each in (key, former))
        return former if self.view == "rejected" or (not fits_new and (fits_old or not label)) else key

    def _table(self, table: Element) -> Iterator[Piece]:
        side_by_side = self.own and self.column is None and self._holds_provisions(table)
        rows = []
        for row in self._within(table, f"{W}tr"):
            if self.runs.is_gone(row.find(f"{W}trPr")):
                continue
            cells: list[str] = []
            kept = (cell for cell in self._within(row, f"{W}tc") if not self.runs.is_gone(cell.find(f"{W}tcPr")))
            for index, cell in enumerate(kept):
                if side_by_side:
                    self.column = min(index, len(LANGS) - 1)
                    yield from self._pieces(cell)
                    self.column = None
                else:
                    cells.append(" ".join(map(_flattened, self._pieces(cell))))
                    cells += [""] * (min(whole(value(cell, "tcPr/gridSpan"), 1), _WIDEST_SPAN) - 1)
            if cells:
                rows.append(tuple(cells))
        if any(map(any, rows)):
            yield SourceTable(rows)


def _flattened(piece: Piece) -> str:
    return f"{piece.number} {piece.text}".strip() if isinstance(piece, SourceParagraph) else piece.text
