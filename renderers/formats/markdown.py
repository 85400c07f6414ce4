"""Set a publication as Markdown: `~~` around what is deleted, `<u>` around what is inserted, and all else escaped."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from inforce.base.document_markup import MARKDOWN_TEXT_BEGINS
from inforce.comparison import Clause, Grid, Paragraph
from inforce.comparison.documents import whole_clause
from inforce.comparison.model import Run, Runs

from .html import displayable
from .layout import Element, Panel, PrintedWording, Prose, Publication, StyledText

_SIGN = re.compile(r"[\\`*_~\[\]<>|#$&{}^]")
# What would open a list, a rule or a heading's underline, were it first on its line.
_OPENING = re.compile(r"^(?:\d+(?=[.)](?: |$))|(?=[-+=]))")
_PREFIXES = {"title": "# ", "heading": "## ", "subheading": "### ", "point": "- ", "notice": "> ", "warning": "> "}
_LOOKS = {"deleted": ("~~", "~~"), "inserted": ("<u>", "</u>"), "strong": ("**", "**"), "caution": ("**", "**")}
_DEEPEST_HEADING = 6
_JOINER = "\u2060"


def as_markdown(publication: Publication) -> str:
    """Markdown has no columns, so each language follows the other whole."""
    texts = ("\n\n".join(filter(None, _blocks([*publication.elements(lang)]))) for lang in publication.heads)
    return "\n\n---\n\n".join(texts) + "\n"


def _escaped(text: str) -> str:
    return _SIGN.sub(r"\\\g<0>", displayable(text)).replace("\n", "<br>")


def _line(text: str) -> str:
    return _OPENING.sub(r"\g<0>\\", text.strip(" "))


def _enclosed(pieces: Sequence[tuple[str, str]]) -> str:
    """Each text between the Markdown signs for its style."""
    groups = groupby((piece for piece in pieces if piece[0]), key=lambda piece: _LOOKS.get(piece[1], ("", "")))
    texts = [(_escaped("".join(text for text, _ in group)), signs) for signs, group in groups]
    line = ""
    for index, (text, (opening, closing)) in enumerate(texts):
        if opening not in ("~~", "**"):
            line += opening + text + closing
            continue
        following = "".join((signs[0] or words)[0] for words, signs in texts[index + 1 : index + 2])
        before = after = ""
        if text.strip(" ") and (line[-1:] in " " or following == " "):
            # A space stands here in any case, so one more outside the signs changes nothing.
            before, after, text = " " * text.startswith(" "), " " * text.endswith(" "), text.strip(" ")
        start, end = _hug(text[0], (line + before)[-1:]), _hug(text[-1], after or following)
        line += before + opening + start + text + end + closing + after
    return line


def _hug(inside: str, outside: str) -> str:
    """Doubled signs count only when they hug a word. An invisible joiner makes them count beside anything."""
    return "" if inside.isalnum() or (not inside.isspace() and outside in " .,;:()<>") else _JOINER


def _blocks(elements: Sequence[Element]) -> Iterator[str]:
    begun = False
    for element in elements:
        if isinstance(element, PrintedWording):
            if not begun:
                yield MARKDOWN_TEXT_BEGINS
            begun = True
            yield from _wording(element)
        elif isinstance(element, Panel):
            yield from _panel(element)
        else:
            yield ("> " if begun else _PREFIXES.get(element.role, "")) + _prose(element)


def _prose(prose: Prose) -> str:
    spans: Sequence[StyledText] = [span for span in prose.spans if span.look not in ("moved", "barred")]
    strong = prose.role in ("kicker", "name", "lead", "warning")
    return _line(_enclosed([(span.text, "strong" if strong else span.look) for span in spans]).rstrip())


def _panel(panel: Panel) -> Iterator[str]:
    rows = [[[*map(_prose, cell)] for cell in row] for row in panel.rows]
    if panel.kind == "index":
        yield " · ".join(entry for row in rows for cell in row for entry in cell)
    elif panel.kind == "cards":
        cards = [cell for row in rows for cell in row]
        yield _table([[card[0] for card in cards], ["<br>".join(card[1:]) for card in cards]])
    else:
        yield _table([["<br>".join(cell) for cell in row] for row in rows])


def _table(rows: Sequence[Sequence[str]]) -> str:
    width = max(map(len, rows), default=0)
    lines = [[*row, *[""] * (width - len(row))] for row in (*rows[:1], ["---"] * width, *rows[1:])]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines) if width else ""


def _marked(runs: Runs) -> str:
    return _enclosed([(run.text, {"delete": "deleted", "insert": "inserted"}.get(run.op, "")) for run in runs])


def _wording(wording: PrintedWording) -> Iterator[str]:
    """A move is struck where it left and underlined where it arrived, as there is no third mark."""
    clause = wording.clause
    if remarks := [*filter(None, [wording.verdict]), *wording.cautions]:
        yield "> " + _line(_enclosed([(wording.citation, "strong"), (" " + " · ".join(remarks), "")]))
    if wording.departed and clause.old:
        clause = whole_clause("delete", clause.old)
    elif clause.moved:
        clause = whole_clause("insert", clause.provision)
    yield from _clause(clause, wording.depth)


def _clause(clause: Clause, depth: int) -> Iterator[str]:
    label = (*clause.label, Run.of("equal", " ")) if clause.label else ()
    blocks = list(clause.blocks)
    if clause.heading:
        yield f"{'#' * min(depth + 3, _DEEPEST_HEADING)} {_marked((*label, *clause.heading))}"
        label = ()
    elif not blocks or isinstance(blocks[0], Grid):
        blocks.insert(0, Paragraph((), "equal"))
    for block in blocks:
        if isinstance(block, Grid):
            yield _table([[_marked(cell.runs) for cell in row.cells] for row in block.rows])
        else:
            sign = (Run.of(block.mark, "¶"),) if block.splits else ()
            yield _line(_marked((*label, *block.runs, *sign)))
        label = ()
