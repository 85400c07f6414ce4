"""WordprocessingML's elements: runs, paragraphs, tables, bookmarks and revisions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import count

from lxml import etree

from inforce.base.document_markup import W
from inforce.base.text import Lang
from inforce.renderers.formats.html import displayable

Node = etree._Element
Revisions = tuple[str, ...]
"""Among `ins`, `del`, `moveFrom` and `moveTo`, the outermost first."""

AUTHOR = "inforce"
_APART = timedelta(minutes=2)
_KEEP_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


def add(parent: Node, tag: str, /, **attributes: object) -> Node:
    return etree.SubElement(parent, W + tag, {W + name: displayable(str(value)) for name, value in attributes.items()})


def locale(lang: Lang) -> str:
    return f"{lang}-CA"


@dataclass(slots=True)
class Identifiers:
    """What must be unique throughout a file."""

    now: datetime
    paragraphs: int = 0
    ids: "count[int]" = field(default_factory=lambda: count(1))
    bookmarks: dict[tuple[Lang, int], str] = field(default_factory=dict)
    variables: dict[str, str] = field(default_factory=dict)
    revised: bool = False

    def bookmark(self, lang: Lang, number: int) -> str:
        return self.bookmarks.setdefault((lang, number), f"_inforce_{len(self.bookmarks) + 1}")

    def revision(self, parent: Node, tag: str, **attributes: object) -> Node:
        self.revised = True
        # Where one change ends a paragraph and a like one of the same minute opens the next, LibreOffice takes the
        # break between them into the change. So neighbouring paragraphs are dated apart.
        date = (self.now - self.paragraphs % 2 * _APART).strftime("%Y-%m-%dT%H:%M:%SZ")
        return add(parent, tag, id=next(self.ids), author=AUTHOR, date=date, **attributes)


@dataclass(frozen=True, slots=True)
class Pen:
    """Writes in one language, across a width in twentieths of a point."""

    identifiers: Identifiers
    lang: Lang
    width: int
    in_row: bool = False
    """In a table, keeping a paragraph with the next binds whole rows, and leaves pages half empty."""

    def paragraph(
        self,
        parent: Node,
        style: str,
        mark: Revisions = (),
        *,
        former_style: str | None = None,
        keep_with_next: bool = False,
        outline: int | None = None,
        indent: tuple[int, int] | None = None,
    ) -> Node:
        self.identifiers.paragraphs += 1
        paragraph = add(parent, "p")
        properties = add(paragraph, "pPr")
        add(properties, "pStyle", val=style)
        if keep_with_next:
            add(properties, "keepNext")
        if indent:
            add(properties, "ind", left=indent[0], hanging=indent[1])
        if outline is not None:
            add(properties, "outlineLvl", val=outline)
        mark_properties = add(properties, "rPr")
        for tag in mark:
            self.identifiers.revision(mark_properties, tag)
        add(mark_properties, "lang", val=locale(self.lang))
        if former_style:
            add(add(self.identifiers.revision(properties, "pPrChange"), "pPr"), "pStyle", val=former_style)
        return paragraph

    def spacer(self, parent: Node, mark: Revisions = (), *, keep_with_next: bool = False) -> None:
        """A paragraph mark cannot be removed before a table, or at the end of a cell or of the file, so this one stays.

        It holds a space: LibreOffice would give an empty one the style of a removed paragraph before it.
        """
        keep_with_next &= not self.in_row
        self.text(self.paragraph(parent, "InforceFrontSpacer", mark, keep_with_next=keep_with_next), " ", "", mark)

    def run(self, parent: Node, style: str = "", revisions: Revisions = ()) -> Node:
        for tag in revisions:
            parent = self.identifiers.revision(parent, tag)
        run = add(parent, "r")
        properties = add(run, "rPr")
        if style:
            add(properties, "rStyle", val=style)
        add(properties, "lang", val=locale(self.lang))
        return run

    def text(self, parent: Node, text: str, style: str = "", revisions: Revisions = ()) -> None:
        if not text:
            return
        run = self.run(parent, style, revisions)
        for index, line in enumerate(displayable(text).split("\n")):
            if index:
                add(run, "br")
            node = add(run, "delText" if "del" in revisions else "t")
            node.set(_KEEP_SPACE, "preserve")
            node.text = line

    def field(self, parent: Node, instruction: str) -> None:
        self.text(add(parent, "fldSimple", instr=instruction), "1")

    def row(self, table: Node, revisions: Revisions = (), *, header: bool = False, whole: bool = False) -> Node:
        row = add(table, "tr")
        properties = add(row, "trPr")
        if whole:
            add(properties, "cantSplit")
        if header:
            add(properties, "tblHeader")
        for tag in revisions:
            self.identifiers.revision(properties, tag)
        return row


def table(parent: Node, style: str, widths: Sequence[int], indent: int = 0) -> Node:
    node = add(parent, "tbl")
    properties = add(node, "tblPr")
    add(properties, "tblStyle", val=style)
    add(properties, "tblW", w=sum(widths), type="dxa")
    add(properties, "tblInd", w=indent, type="dxa")
    add(properties, "tblLayout", type="fixed")
    add(properties, "tblLook", val="0620", firstRow=1, noHBand=1, noVBand=1)
    grid = add(node, "tblGrid")
    for width in widths:
        add(grid, "gridCol", w=width)
    return node


def cell(row: Node, width: int) -> Node:
    node = add(row, "tc")
    add(add(node, "tcPr"), "tcW", w=width, type="dxa")
    return node
