"""Read plain text or Markdown, such as a converter makes of a PDF."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from inforce.base.document_markup import MARKDOWN_TEXT_BEGINS

from . import own_markdown
from .content import Content, Piece, SourceParagraph, SourceTable, View, single_spaced
from .labels import leading_labels
from .markup import GONE, hide_escapes, in_view, literal, unmarked
from .messages import say
from .prose import rejoined

Ranges = Sequence[tuple[int, int]]

_PREFIX = re.compile(r"(?:(?P<heading>#{1,6}(?:\s+|$))|(?P<bullet>[-*+•▪◦](?:\s+|$)))")
_RULED = re.compile(r"[\s|]*|(?=.*(?:---|===|\*\*\*|:-|-:))[-=*\s|:]*")
_PAGE_NUMBER = re.compile(r"(?i:page)\s+\d+(?:\s*(?:of|de|sur|/)\s*\d+)?|[-–—]\s*\d{1,4}\s*[-–—]")
# A converter runs bold headings that follow one another into one line.
_GLUED_HEADINGS = re.compile(r"(?<=[^\s*])\*{4}(?=[^\s*])|(?<=[A-ZÀ-Ý]{2})\*\*(?=[A-ZÀ-Ý][a-z])")
_FEWEST_PAGES = 3


def read(text: str, view: View, ranges: Ranges, name: str) -> Content:
    numbered = _selected(text, ranges, name)
    chosen = hide_escapes("\n".join(line for _, line in numbered))
    own = MARKDOWN_TEXT_BEGINS in text
    shown, deletions, insertions = in_view(own_markdown.without_break_signs(chosen, view) if own else chosen, view)
    lines = list(zip((number for number, _ in numbered), shown.split("\n"), strict=True))
    content = Content({}, deletions=deletions, insertions=insertions)
    if own:
        content.caveats.append(say("own_front_matter"))
        content.texts = {lang: _pieces(part, paged=False) for lang, part in own_markdown.texts(lines).items()}
        return content
    left_out = _page_headers_and_footers(lines)
    if left_out:
        content.caveats.append(say("page_furniture", count=len(left_out)))
    content.texts[None] = rejoined(_pieces([(number, "" if number in left_out else line) for number, line in lines]))
    return content


def _selected(text: str, ranges: Ranges, name: str) -> list[tuple[int, str]]:
    lines = list(enumerate(text.removesuffix("\n").split("\n"), 1))
    for first, last in ranges:
        if not 1 <= first <= last <= len(lines):
            raise say.error("no_such_lines", path=name, first=first, last=last, end=len(lines))
    return [line for first, last in ranges for line in (*lines[first - 1 : last], (last, ""))] or lines


def _page_headers_and_footers(lines: list[tuple[int, str]]) -> set[int]:
    """The lines that hold a page number, or a running head or foot beside a form feed."""
    found = {number for number, line in lines if len(line) < 200 and _PAGE_NUMBER.fullmatch(line.strip())}
    edges: dict[int, str] = {}
    last, turned = (0, ""), False
    for number, line in lines:
        if "\f" in line:
            edges[last[0]], turned = last[1], True
        if line.strip():
            last = (number, line)
            if turned:
                edges[number], turned = line, False
    shapes = {number: re.sub(r"\d+", "0", " ".join(line.split())) for number, line in edges.items()}
    repeats = Counter(shapes.values())
    heads = {shape for shape, times in repeats.items() if times >= _FEWEST_PAGES and not shape.endswith((".", ";"))}
    return found | {number for number, shape in shapes.items() if shape == "0" or shape in heads}


def _pieces(lines: list[tuple[int, str]], *, paged: bool = True) -> list[Piece]:
    pieces: list[Piece] = []
    apart = True
    for number, line in _footnote_stars(lines):
        emptied = GONE in line
        line = line.replace(GONE, "").replace("\f", "").strip(" ")
        prefix = _PREFIX.match(line.lstrip())
        body = line.lstrip()[prefix.end() :] if prefix else line
        if not line.strip():
            apart = apart or not emptied
        elif _RULED.fullmatch(body):
            if not apart and set(body) == {"="} and isinstance(pieces[-1], SourceParagraph):
                pieces[-1].heading = True
        elif row := _row(body):
            _add_row(pieces, row, number, apart, paged)
            apart = False
        else:
            heading, bullet = (bool(prefix and prefix[kind]) for kind in ("heading", "bullet"))
            for text, glued in _parts(body):
                pieces.append(SourceParagraph(text, number, heading=heading or glued, bullet=bullet, apart=apart))
                apart = False
    return pieces


def _footnote_stars(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """An unpaired asterisk is a footnote mark, except in a list item, where converters leave stray ones."""
    unpaired = {number for number, line in lines if line.count("**") % 2}
    listed = [number for number, line in lines if line.lstrip().startswith("* ")]
    starred = {number for pair in pairwise(listed) if pair[1] - pair[0] <= 2 for number in pair}
    for number, line in lines:
        alone = number in unpaired and not {number - 1, number + 1} & unpaired and not line.lstrip().startswith("- ")
        yield number, literal(line) if alone or (line.startswith("* ") and number not in starred) else line


def _parts(body: str) -> Iterator[tuple[str, bool]]:
    parts = _GLUED_HEADINGS.split(body) if "****" in body else [body]
    for part in parts:
        if text := single_spaced(unmarked(part)):
            yield text, len(parts) > 1


def _row(body: str) -> tuple[str, ...] | None:
    """Cells stand between bars, or between tabs. A tab that indents, or follows a label, makes no cell."""
    if body.startswith("|") and body.count("|") > 1:
        cells = body[1:].rstrip().removesuffix("|").split("|")
    elif "\t" in body:
        cells = body.split("\t")
        worded = [cell for cell in cells if leading_labels(unmarked(cell).strip())[1]]
        figures = [cell for cell in cells[1:] if cell.strip() and not any(map(str.isalpha, cell))]
        if not figures and len(worded) < 2 and not (len(cells) > 2 and not cells[-1]):
            return None
    else:
        return None
    return tuple(single_spaced(unmarked(cell)) for cell in cells)


def _add_row(pieces: list[Piece], row: tuple[str, ...], number: int, apart: bool, paged: bool) -> None:
    """A table goes on over a page break, after which it may repeat its header."""
    last = pieces[-1] if pieces else None
    if not isinstance(last, SourceTable) or (apart and (not paged or len(row) != len(last.rows[0]))):
        pieces.append(SourceTable([row], [number]))
    elif not (apart and row == last.rows[0]):
        last.rows.append(row)
        last.lines.append(number)
