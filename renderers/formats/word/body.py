"""A publication's bands, as the body of a Word file."""

from collections.abc import Sequence

from inforce.renderers.formats.layout import Band, Element, Panel, PrintedWording, Prose, Publication

from .markup import Identifiers, Node, Pen, add, cell, table
from .provisions import IN_PLACE, presence, write_wording

GUTTER = 240
CELL_MARGIN = 100


def write_body(body: Node, publication: Publication, identifiers: Identifiers, width: int) -> None:
    first, *others = publication.heads
    pen = Pen(identifiers, first, width)
    if not others:
        _write(pen, body, list(publication.elements(first)))
    else:
        # The cells' margins make the gutter, and stand outside the text's width at either edge.
        column = (width + 2 * GUTTER) // len(publication.heads)
        columns = table(body, "InforceColumns", [column] * len(publication.heads), -GUTTER)
        for band in publication.bands:
            row = pen.row(columns, _row_revisions(band))
            for lang in publication.heads:
                own, node = Pen(identifiers, lang, column - 2 * GUTTER, in_row=True), cell(row, column)
                _write(own, node, band.get(lang, ()))
                own.spacer(node, _row_revisions(band))
    pen.spacer(body)


def _row_revisions(band: Band) -> tuple[str, ...]:
    """A row comes or goes with its clauses. That of a move stays, so that the move is not shown as a deletion."""
    ops = {
        presence(element)
        if isinstance(element, PrintedWording) and not (element.clause.moved or element.cautions or element.aside)
        else "equal"
        for elements in band.values()
        for element in elements
    }
    return IN_PLACE["insert" if ops == {"insert"} else "delete" if ops == {"delete"} else "equal"]


def _write(pen: Pen, parent: Node, elements: Sequence[Element]) -> None:
    for element in elements:
        if isinstance(element, PrintedWording):
            write_wording(pen, parent, element)
        elif isinstance(element, Panel):
            _panel(pen, parent, element)
        else:
            _prose(pen, parent, element)


def _prose(pen: Pen, parent: Node, prose: Prose) -> None:
    paragraph = pen.paragraph(parent, f"InforceFront{prose.role.title()}")
    if prose.role == "point":
        pen.text(paragraph, "–")
        add(add(paragraph, "r"), "tab")
    for text, look, link in prose.spans:
        holder = (
            paragraph if link is None else add(paragraph, "hyperlink", anchor=pen.identifiers.bookmark(pen.lang, link))
        )
        if look == "barred":
            pen.text(holder, "|\u00a0", "InforceFrontStrong")
        pen.text(holder, text, "" if look in ("plain", "barred") else f"InforceFront{look.title()}")


def _panel(pen: Pen, parent: Node, panel: Panel) -> None:
    widths = [round(share * pen.width) for share in panel.shares]
    node = table(parent, f"InforceFront{panel.kind.title()}", widths)
    for index, cells in enumerate(panel.rows):
        row = pen.row(node, header=panel.kind == "data" and index == 0)
        for paragraphs, width in zip(cells, widths, strict=True):
            _write(pen, cell(row, width), paragraphs or [Prose("small", ())])
    pen.paragraph(parent, "InforceFrontGap")
