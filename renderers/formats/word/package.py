"""The parts of a Word file around its body: styles, settings, the page, its header and its footer."""

import io
from datetime import UTC, datetime
from pathlib import Path

import docx
from docx.document import Document
from docx.enum.section import WD_ORIENTATION
from docx.oxml import parse_xml
from docx.shared import Twips

from inforce.base.formats import STORED_FORMATS
from inforce.renderers.formats.html import displayable, render_page
from inforce.renderers.formats.layout import DEEPEST, Publication

from .body import CELL_MARGIN, GUTTER, write_body
from .markup import AUTHOR, Identifiers, Node, Pen, add, locale
from .provisions import HANG, STEP

TEMPLATES = Path(__file__).with_name("templates")

_LETTER = (12240, 15840)
_LONGEST_PROPERTY = 255
_UNUSED_PARTS = ("thumbnail", "stylesWithEffects", "customXml", "numbering")


def as_docx(publication: Publication) -> bytes:
    now = datetime.now(UTC).replace(microsecond=0)
    identifiers = Identifiers(now)
    document = docx.Document()
    wide = len(publication.heads) > 1
    width = _set_page(document, wide)
    _write_margins(document, publication, identifiers, width)

    body = document.element.body
    page = body[-1]
    write_body(body, publication, identifiers, width)
    body.append(page)

    lang = locale(next(iter(publication.heads)))
    measures = {"step": STEP, "hang": HANG, "gutter": GUTTER, "margin": CELL_MARGIN, "width": width}
    _fill(document.styles.element, "styles.xml", lang=lang, wide=wide, depths=range(DEEPEST + 1), **measures)
    _fill(document.settings.element, "settings.xml", lang=lang, identifiers=identifiers, format=STORED_FORMATS["word"])
    properties = document.core_properties
    properties.title = displayable(publication.title)[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = AUTHOR
    properties.created = properties.modified = now
    properties.language, properties.comments = lang, ""
    for relations in (document.part.rels, document.part.package.rels):
        for key in [key for key, relation in relations.items() if relation.reltype.endswith(_UNUSED_PARTS)]:
            del relations[key]
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def _set_page(document: Document, wide: bool) -> int:
    """Gives the width of the text."""
    section = document.sections[0]
    (width, height), margin = (_LETTER[::-1], 1000) if wide else (_LETTER, 1440)
    section.orientation = WD_ORIENTATION.LANDSCAPE if wide else WD_ORIENTATION.PORTRAIT
    section.page_width, section.page_height = Twips(width), Twips(height)
    section.left_margin = section.right_margin = Twips(margin)
    section.top_margin, section.bottom_margin = Twips(1300), Twips(1150)
    section.header_distance = section.footer_distance = Twips(620)
    return width - 2 * margin


def _write_margins(document: Document, publication: Publication, identifiers: Identifiers, width: int) -> None:
    section = document.sections[0]
    header, footer = (part.part.element for part in (section.header, section.footer))
    del header[:], footer[:]
    for lang, head in publication.heads.items():
        pen = Pen(identifiers, lang, width)
        line = pen.paragraph(header, "InforceFrontHeader")
        pen.text(line, head.short_title)
        add(pen.run(line), "tab")
        pen.text(line, head.detail)
    pen = Pen(identifiers, next(iter(publication.heads)), width)
    line = pen.paragraph(footer, "InforceFrontFooter")
    pen.field(line, "PAGE")
    pen.text(line, " / ")
    pen.field(line, "NUMPAGES")


def _fill(part: Node, template: str, **values: object) -> None:
    part[:] = list(parse_xml(render_page(TEMPLATES, template, **values)))
