"""Write an XLSX workbook from rows that are already XML.

Libraries take a call for each cell, which costs several times what the rest of a replay does. Rows and cells here have
no address, which the format allows, so the XML of one row serves any other.
"""

import re
import shutil
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from html import escape
from typing import IO

MOST_ROWS = 1_048_576
MOST_COLUMNS = 16_384
LONGEST_CELL = 32_767
"""In UTF-16 units."""
FIRST_DATE = date(1900, 3, 1)
"""Excel takes 1900 for a leap year, and other programs do not."""
EMPTY_CELL = "<c/>"
LINE_HEIGHT = 15
"""A table's row is one line high, so a wrapped text keeps to its own column."""
ROW_START, ROW_END = f'<row ht="{LINE_HEIGHT}" customHeight="1">', "</row>"

_DAY_ZERO = date(1899, 12, 30).toordinal()
_NUMBER_FORMATS = {
    "money": "0.00########",
    "date": "yyyy\\-mm\\-dd",
    "month": "yyyy\\-mm",
    "time": "[hh]:mm:ss",
    "percent": "0.00##%",
    # Excel words a yes or no by itself. LibreOffice would show 1 or 0.
    "yes/no": "&quot;TRUE&quot;;&quot;TRUE&quot;;&quot;FALSE&quot;",
}
_TOP = '<alignment vertical="top" wrapText="1"/>'
_LOOKS = {
    "plain": ("", ""),
    **{kind: (f'numFmtId="{164 + place}" applyNumberFormat="1"', "") for place, kind in enumerate(_NUMBER_FORMATS)},
    "count": ('numFmtId="3" applyNumberFormat="1" applyAlignment="1"', _TOP),
    "heading": ('fontId="1" fillId="2" applyFont="1" applyFill="1" applyAlignment="1"', _TOP),
    "title": ('fontId="2" applyFont="1"', ""),
    "wrapped": ('applyAlignment="1"', _TOP),
    "marked": ('fillId="3" applyFill="1" applyAlignment="1"', _TOP),
}
_OPENINGS = {look: f'<c s="{place}"' if place else "<c" for place, look in enumerate(_LOOKS)}
MARKED_CELL = _OPENINGS["marked"]

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONSHIPS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_NOT_XML = "[\0-\x08\x0b-\x1f\ufffe\uffff]"
# Those characters are written as _x0001_. So is an underscore that would otherwise seem to begin such an escape.
_ESCAPED = re.compile(f"{_NOT_XML}|_(?=x[0-9A-Fa-f]{{4}}(?:_|{_NOT_XML}))")
_SHARED_CELL = re.compile(rb'(?<= t="s"><v>)[0-9]+')


@dataclass(slots=True)
class Worksheet:
    name: str
    widths: Sequence[int]
    rows: IO[bytes]
    row_count: int = 0
    is_table: bool = True
    """Its first row then stays in view, with a filter on each column."""


def text_cell(text: str, look: str = "plain") -> str:
    """Text is never a formula."""
    return f'{_OPENINGS[look]} t="inlineStr"><is>{_text(text)}</is></c>' if text else f"{_OPENINGS[look]}/>"


def plain_text_cells(texts: Iterable[str]) -> list[str]:
    """For short texts that need no escaping."""
    return [f'<c t="inlineStr"><is><t>{text}</t></is></c>' if text else EMPTY_CELL for text in texts]


def tall_row(cells: str, lines: int) -> str:
    """The format allows 409 points."""
    return f'<row ht="{min(409, lines * LINE_HEIGHT)}" customHeight="1">{cells}{ROW_END}'


def shared_cell(index: int) -> str:
    return f'{_OPENINGS["wrapped"]} t="s"><v>{index}</v></c>'


def renumbered(rows: bytes, indexes: dict[int, int]) -> bytes:
    """The same rows, where their shared texts have other places."""
    if all(old == new for old, new in indexes.items()):
        return rows
    return _SHARED_CELL.sub(lambda found: b"%d" % indexes[int(found[0])], rows)


def shared_indexes(rows: bytes) -> set[int]:
    return set(map(int, set(re.findall(rb' t="s"><v>([0-9]+)', rows))))


def number_cell(look: str) -> Callable[[object], str]:
    return f"{_OPENINGS.get(look, '<c')}><v>{{}}</v></c>".format


def yes_no_cell(value: bool) -> str:
    return f'{_OPENINGS["yes/no"]} t="b"><v>{value:d}</v></c>'


def serial(day: date) -> int:
    return day.toordinal() - _DAY_ZERO


def write_workbook(file: IO[bytes], sheets: Sequence[Worksheet], shared: Iterable[str]) -> None:
    """It opens on the first sheet."""
    parts = [(f"worksheets/sheet{number}.xml", "worksheet") for number in range(1, len(sheets) + 1)]
    parts += [("styles.xml", "styles"), ("sharedStrings.xml", "sharedStrings")]
    texts = {
        "[Content_Types].xml": _content_types(parts),
        "_rels/.rels": _relationships([("xl/workbook.xml", "officeDocument")]),
        "xl/workbook.xml": _workbook(sheets),
        "xl/_rels/workbook.xml.rels": _relationships(parts),
        "xl/styles.xml": _styles(),
        "xl/sharedStrings.xml": f"<sst {_MAIN}>{''.join(f'<si>{_text(text)}</si>' for text in shared)}</sst>",
    }
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        for name, text in texts.items():
            with package.open(name, "w") as part:
                part.write((_DECLARATION + text).encode("utf-8", "replace"))
        for place, sheet in enumerate(sheets):
            # Some programs refuse the 64-bit form, so it is kept for a sheet that needs it.
            is_large = sheet.rows.seek(0, 2) > 0.9 * zipfile.ZIP64_LIMIT
            with package.open(f"xl/{parts[place][0]}", "w", force_zip64=is_large) as part:
                before, after = _around(sheet, is_active=place == 0)
                part.write(before.encode())
                sheet.rows.seek(0)
                shutil.copyfileobj(sheet.rows, part, 1 << 20)
                part.write(after.encode())


def _text(text: str) -> str:
    escaped = _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text, quote=False))
    return f"<t>{escaped}</t>" if text == text.strip() else f'<t xml:space="preserve">{escaped}</t>'


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""


def _around(sheet: Worksheet, *, is_active: bool) -> tuple[str, str]:
    area = f"A1:{_letters(len(sheet.widths))}{sheet.row_count}"
    pane = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' if sheet.is_table else ""
    view = f'<sheetView showGridLines="{sheet.is_table:d}" tabSelected="{is_active:d}" workbookViewId="0">'
    columns = (
        f'<col min="{at}" max="{at}" width="{width}" customWidth="1"/>' for at, width in enumerate(sheet.widths, 1)
    )
    before = (
        f'{_DECLARATION}<worksheet {_MAIN}><sheetPr><pageSetUpPr fitToPage="{not sheet.is_table:d}"/></sheetPr>'
        f'<dimension ref="{area}"/><sheetViews>{view}{pane}</sheetView></sheetViews>'
        f'<sheetFormatPr defaultRowHeight="{LINE_HEIGHT}" customHeight="1"/>'
        f"<cols>{''.join(columns)}</cols><sheetData>"
    )
    after = f'<autoFilter ref="{area}"/>' if sheet.is_table else '<pageSetup fitToHeight="0"/>'
    return before, f"</sheetData>{after}</worksheet>"


def _workbook(sheets: Sequence[Worksheet]) -> str:
    listed = (f'<sheet name="{escape(each.name)}" sheetId="{at}" r:id="rId{at}"/>' for at, each in enumerate(sheets, 1))
    filters = "".join(
        f'<definedName name="_xlnm._FilterDatabase" localSheetId="{place}" hidden="1">'
        f"'{escape(each.name)}'!$A$1:${_letters(len(each.widths))}${each.row_count}</definedName>"
        for place, each in enumerate(sheets)
        if each.is_table
    )
    return (
        f'<workbook {_MAIN} xmlns:r="{_RELATIONSHIPS}"><bookViews><workbookView activeTab="0"/></bookViews>'
        f"<sheets>{''.join(listed)}</sheets>{filters and f'<definedNames>{filters}</definedNames>'}</workbook>"
    )


def _content_types(parts: Sequence[tuple[str, str]]) -> str:
    overrides = (
        f'<Override PartName="/xl/{name}" ContentType="{_CONTENT}.{kind}+xml"/>'
        for name, kind in [("workbook.xml", "sheet.main"), *parts]
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{"".join(overrides)}</Types>'
    )


def _relationships(parts: Sequence[tuple[str, str]]) -> str:
    each = (
        f'<Relationship Id="rId{number}" Type="{_RELATIONSHIPS}/{kind}" Target="{name}"/>'
        for number, (name, kind) in enumerate(parts, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(each)}</Relationships>'


def _styles() -> str:
    formats = (
        f'<numFmt numFmtId="{at}" formatCode="{code}"/>' for at, code in enumerate(_NUMBER_FORMATS.values(), 164)
    )
    fonts = (
        f'<font>{weight}<sz val="{size}"/><name val="Calibri"/><family val="2"/></font>'
        for weight, size in (("", 11), ("<b/>", 11), ("<b/>", 14))
    )
    # The first two fills are fixed by the format.
    fills = [f'<patternFill patternType="{kind}"/>' for kind in ("none", "gray125")]
    fills += [
        f'<patternFill patternType="solid"><fgColor rgb="FF{rgb}"/></patternFill>' for rgb in ("E8ECF2", "FFE8A3")
    ]
    groups = {
        "numFmts": list(formats),
        "fonts": list(fonts),
        "fills": [f"<fill>{each}</fill>" for each in fills],
        "borders": ["<border><left/><right/><top/><bottom/><diagonal/></border>"],
        "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
        "cellXfs": [_cell_format(*look) for look in _LOOKS.values()],
        "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
    }
    body = (f'<{tag} count="{len(items)}">{"".join(items)}</{tag}>' for tag, items in groups.items())
    return f"<styleSheet {_MAIN}>{''.join(body)}</styleSheet>"


def _cell_format(attributes: str, alignment: str) -> str:
    usual = (f'{name}="0"' for name in ("numFmtId", "fontId", "fillId", "borderId", "xfId") if name not in attributes)
    return f"<xf {' '.join(usual)} {attributes}>{alignment}</xf>"
