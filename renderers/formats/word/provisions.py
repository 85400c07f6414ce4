"""A provision as tracked changes: accepted they leave its new wording, and rejected its old."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from inforce.base.document_markup import W
from inforce.comparison import Clause, Grid, Op, Paragraph
from inforce.comparison.model import Runs
from inforce.comparison.tables import one_side
from inforce.renderers.formats.layout import DEEPEST, PrintedWording, placed

from .markup import Node, Pen, Revisions, add, cell, table

STEP = 360
HANG = 660
_BARE_TAB = 20
_CHARACTER = 92
_SHORT_LABEL = 4
_DEEPEST_OUTLINED = 1

Tracking = Mapping[Op, Revisions]
IN_PLACE: Tracking = {"equal": (), "insert": ("ins",), "delete": ("del",)}
# Each end of a move holds one side's words. LibreOffice loses a deletion that is nested in a move, as Word writes it.
_LEAVING: Tracking = {"equal": ("moveFrom",), "delete": ("del",)}
_ARRIVING: Tracking = {"equal": ("moveTo",), "insert": ("ins",)}


def presence(wording: PrintedWording) -> Op:
    """Whether anything stands at this place in the old text only, in the new only, or in both."""
    clause = wording.clause
    if wording.departed or clause.new is None:
        return "delete"
    return "insert" if clause.moved or clause.old is None else "equal"


def write_wording(pen: Pen, parent: Node, wording: PrintedWording) -> None:
    if wording.cautions or wording.aside:
        remark = pen.paragraph(parent, "InforceFrontRemark")
        pen.text(remark, " · ".join(filter(None, [wording.aside.capitalize(), *wording.cautions])))
    tracking = _LEAVING if wording.departed else _ARRIVING if wording.clause.moved else IN_PLACE
    _Writer(pen, parent, wording, tracking).write()


@dataclass(frozen=True, slots=True)
class _Writer:
    pen: Pen
    parent: Node
    wording: PrintedWording
    tracking: Tracking
    """What is absent from it is not written."""

    @property
    def clause(self) -> Clause:
        return self.wording.clause

    @property
    def op(self) -> Op:
        return "insert" if self.clause.old is None else "delete" if self.clause.new is None else "equal"

    @property
    def indent(self) -> int:
        depth = self.wording.depth
        return (depth - self.wording.unlabelled) * STEP + HANG if depth or self.clause.label else _BARE_TAB

    def write(self) -> None:
        blocks = self._blocks()
        move = None
        # Whether the paragraph that the label opens is still running on, in the old text and in the new.
        old_opening = new_opening = True
        for index, block in enumerate(blocks):
            if isinstance(block, Grid):
                for grid in self._trackable(block):
                    self._table(grid)
                continue
            if self.clause.moved and (index == 0 or isinstance(blocks[index - 1], Grid)):
                self._buffer()
            titled = index == 0 and any(run.op in self.tracking for run in self.clause.heading)
            introduces = titled or any(isinstance(after, Grid) for after in blocks[index + 1 : index + 2])
            style, former = self._styles(block.mark, old_opening, new_opening, first=index == 0)
            paragraph = self.pen.paragraph(
                self.parent,
                style,
                self.tracking[block.mark],
                former_style=former,
                indent=(self.indent, _BARE_TAB if index == 0 else 0) if self.wording.unlabelled else None,
                keep_with_next=not self.clause.blocks or (introduces and not self.pen.in_row),
                outline=self.wording.depth if titled and self.wording.depth <= _DEEPEST_OUTLINED else None,
            )
            if index == 0:
                move = self._open_move(paragraph)
                self._label(paragraph)
            self._runs(paragraph, block.runs, "InforceHeading" if titled else "", self.tracking)
            old_opening &= block.mark == "insert"
            new_opening &= block.mark == "delete"
        if move is not None:
            tag = "moveFromRangeEnd" if self.wording.departed else "moveToRangeEnd"
            add(self.parent, tag, id=move)
            self.pen.spacer(self.parent)

    def _buffer(self) -> None:
        """LibreOffice passes the style of a paragraph that it removes in pieces to the next, so a spacer goes first."""
        mark = IN_PLACE[presence(self.wording)]
        self.pen.text(self.pen.paragraph(self.parent, "InforceFrontSpacer", mark), " ")

    def _blocks(self) -> list[Paragraph | Grid]:
        """Heading first. Each text that has the label has a paragraph mark to end it, before any table."""
        blocks = list(self.clause.blocks)
        if heading := self.clause.heading:
            in_old, in_new = any(run.old for run in heading), any(run.new for run in heading)
            blocks.insert(0, Paragraph(heading, "equal" if in_old and in_new else "delete" if in_old else "insert"))
        if self.clause.moved:
            blocks = list(self._own_side(blocks))
        leading = []
        while blocks and isinstance(blocks[0], Paragraph):
            leading.append(blocks[0])
            del blocks[0]
        if not leading:
            leading = [Paragraph((), self.op)]
        elif {paragraph.mark for paragraph in leading} in ({"insert"}, {"delete"}):
            leading[-1] = Paragraph(leading[-1].runs, self.op)
        return [*leading, *blocks]

    def _own_side(self, blocks: list[Paragraph | Grid]) -> Iterator[Paragraph | Grid]:
        running: Runs = ()
        for block in blocks:
            if isinstance(block, Grid):
                if block.op in self.tracking:
                    yield one_side(block, presence(self.wording))
                continue
            running += block.runs
            if block.mark in self.tracking:
                yield Paragraph(running, block.mark)
                running = ()

    def _styles(self, mark: Op, old_opening: bool, new_opening: bool, first: bool) -> tuple[str, str | None]:
        """Paragraphs that run together keep the style of the last in Word, and of the first in LibreOffice."""
        old, new = (
            f"Inforce{'Level' if opening else 'Text'}{min((provision or self.clause.provision).depth, DEEPEST)}"
            for provision, opening in ((self.clause.old, old_opening), (self.clause.new, new_opening))
        )
        if self.clause.moved:
            return old if self.wording.departed else new, None
        if self.op == "equal" and (mark == "equal" or first):
            return new, old if old != new else None
        return old if mark == "delete" else new, None

    def _open_move(self, paragraph: Node) -> str | None:
        if not self.wording.clause.moved:
            return None
        tag = "moveFromRangeStart" if self.wording.departed else "moveToRangeStart"
        start = self.pen.identifiers.revision(
            paragraph, tag, name=f"move_{self.pen.lang}_{self.wording.clause.old_index}"
        )
        return start.get(W + "id")

    def _label(self, paragraph: Node) -> None:
        identifiers, clause = self.pen.identifiers, self.clause
        name, identity = identifiers.bookmark(self.pen.lang, self.wording.number), next(identifiers.ids)
        identifiers.variables[name] = self.wording.provision.key
        if clause.old and clause.old.key != self.wording.provision.key:
            identifiers.variables[f"{name}_old"] = clause.old.key
        add(paragraph, "bookmarkStart", id=identity, name=name)
        self._runs(paragraph, clause.label, "InforceLabel" if clause.heading else "", self.tracking)
        if sum(len(run.text) for run in clause.label) > _SHORT_LABEL:
            # It may end just short of a tab stop, and would touch what follows.
            self.pen.text(paragraph, " ", "", self.tracking[self.op])
        add(self.pen.run(paragraph, "", self.tracking[self.op]), "tab")
        add(paragraph, "bookmarkEnd", id=identity)

    def _runs(self, paragraph: Node, runs: Runs, style: str, tracking: Tracking) -> None:
        for run in runs:
            if run.op in tracking:
                self.pen.text(paragraph, run.text, style, tracking[run.op])

    def _trackable(self, grid: Grid) -> Iterator[Grid]:
        """Word processors agree on tracked rows, but not on tracked columns."""
        if any(each.op != "equal" for row in grid.rows for each in row.cells):
            yield from (one_side(grid, "delete"), one_side(grid, "insert"))
        else:
            yield grid

    def _table(self, grid: Grid) -> None:
        rows = [row for row in grid.rows if row.cells]
        if not rows:
            return
        indent, widths = placed(grid, self.indent, self.pen.width, _CHARACTER)
        self.pen.spacer(self.parent, keep_with_next=True)
        node = table(self.parent, "InforceTable", widths, indent)
        for index, row in enumerate(rows):
            revisions = IN_PLACE[row.op]
            line = self.pen.row(node, revisions, header=index == 0, whole=True)
            for each, width in zip(row.cells, widths, strict=False):
                style = "InforceCell" if index else "InforceCellHead"
                self._runs(self.pen.paragraph(cell(line, width), style, revisions), each.runs, "", IN_PLACE)
        self.pen.paragraph(self.parent, "InforceFrontGap")
