"""The canonical layout of a .rules file. Only white space changes, and the bars that close a table's rows."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest

from inforce.base.diagnostics import Source, Span
from inforce.grammar.meaning import meaning
from inforce.grammar.parsing.outline import WORDING_KEY, Line, outline
from inforce.grammar.parsing.parser import parse

from .rewording import wrapped

STEP = "  "
LONGEST_LINE = 120
WIDEST_TABLE = 200
"""Padding a wider table would only make it harder to read."""

_DERIVED = ("warnings", "swallowed")
_SET_APART = re.compile(r"(clause|reword|example|decision)\s")
_SPACES = re.compile(r'("[^"]*"|#.*)|[ \t]+(?![ \t]*#)')


def formatted(source: Source) -> str | None:
    """The formatted source, or None if formatting would change its meaning. A source that does not parse raises."""
    module = parse([source])
    before = meaning(module, _DERIVED)
    layout = _Layout(source, {each.wording for each in module.swallowed})
    text = "".join(f"{line}\n" for line in _spaced(layout.lines()))
    if text == source.text:
        return text
    same = (
        _without_layout(text) == _without_layout(source.text)
        and meaning(parse([Source(source.path, text)]), _DERIVED) == before
    )
    return text if same else None


class _Layout:
    def __init__(self, source: Source, suspect: set[Span]) -> None:
        self._source, self._suspect = source, suspect
        self._at = 0
        self._open: list[Line] = []

    def lines(self) -> Iterator[str]:
        yield from self._block(outline(self._source), 0)
        yield from self._gap(len(self._source.text))

    def _block(self, lines: Sequence[Line], depth: int) -> Iterator[str]:
        margin = STEP * depth
        rows = iter(_aligned([line.span.text for line in lines if line.kind == "row"]))
        for line in lines:
            gap = self._gap(line.span.start)
            if not depth and line.children and _SET_APART.match(line.span.text) and "" not in gap:
                gap.insert(sum(each.startswith(" ") for each in gap), "")
            yield from gap
            if line.kind == "row":
                yield margin + next(rows)
            elif line.span in self._suspect:
                yield from _shifted(line, margin)
            else:
                yield from (_wording if line.kind == "wording" else _statement)(line.span.text, margin)
            self._at, self._open[depth:] = line.span.end, [line]
            yield from self._block(line.children, depth + 1)

    def _gap(self, end: int) -> list[str]:
        """The blank lines and comments up to a place. A comment stays under the line that it was under."""
        between = self._source.text[self._at : end].split("\n")
        found = []
        for line in between[1 if self._open else 0 : None if end == len(self._source.text) else -1]:
            depth = sum(each.indent < _indent(line) for each in self._open)
            found.append(STEP * depth + line.strip() if line.strip() else "")
        return found


def _statement(text: str, margin: str) -> Iterator[str]:
    """Lay out a statement. Its continuation lines keep their indentation relative to each other."""
    first, *rest = text.split("\n")
    least = min((_indent(line) for line in rest if line.strip()), default=0)
    yield margin + (first.strip() if first.startswith("source") else _single_spaced(first))
    yield from (margin + STEP + " " * (_indent(line) - least) + _single_spaced(line) for line in rest if line.strip())


def _shifted(wording: Line, margin: str) -> Iterator[str]:
    """Wording that may have swallowed a statement keeps its lines, which refilling would run into the prose."""
    first, *rest = wording.span.text.split("\n")
    least = min(_indent(line) for line in rest if line.strip())
    yield margin + first.strip()
    yield from (line.strip() and margin + STEP + " " * (_indent(line) - least) + line.strip() for line in rest)


def _wording(text: str, margin: str) -> Iterator[str]:
    """A paragraph keeps its line breaks unless a line is too long, so that an edit gives a small diff in git."""
    key = WORDING_KEY.match(text)
    assert key
    opening = f"{margin}{' '.join(filter(None, (key[1], key[2], key[3] and f'({key[3]})')))}: "
    inner = margin + STEP
    lines = [line.strip() for line in text[key.end() :].split("\n")]
    if not lines[0] or (lines[0].startswith("|") and len(lines) > 1):
        yield opening.rstrip()
        opening, lines = inner, lines if lines[0] else lines[1:]
    for first, group in groupby(lines, key=lambda line: line[:1] == "|" if line else None):
        block = list(group)
        block = _aligned(block) if first else block
        laid = [(inner if at else opening) + line if line else "" for at, line in enumerate(block)]
        if first is False and max(map(len, laid)) > LONGEST_LINE:
            refilled = wrapped(" ".join(block), opening, inner)
            if " ".join(map(str.strip, refilled.removeprefix(opening).split("\n"))) == " ".join(block):
                laid = refilled.split("\n")
        yield from laid
        opening = inner


def _aligned(rows: Sequence[str]) -> list[str]:
    grid = [[cell.strip() for cell in row[1:].removesuffix("|").split("|")] for row in rows]
    widths = [max(map(len, column)) for column in zip_longest(*grid, fillvalue="")]
    if sum(widths) + 3 * len(widths) > WIDEST_TABLE:
        widths = [0] * len(widths)
    padded = ([cell.ljust(size) for cell, size in zip(row, widths, strict=False)] for row in grid)
    return ["|" + "".join(f" {cell} |" if cell else " |" for cell in row) for row in padded]


def _spaced(lines: Iterator[str]) -> list[str]:
    """The lines with no two blank lines together, and none at either end."""
    kept: list[str] = []
    for line in lines:
        if line or (kept and kept[-1]):
            kept.append(line)
    return kept[:-1] if kept and not kept[-1] else kept


def _single_spaced(line: str) -> str:
    return _SPACES.sub(lambda found: found[1] or " ", line.strip())


def _indent(line: str) -> int:
    return len(line[: len(line) - len(line.lstrip())].expandtabs(4))


def _without_layout(text: str) -> str:
    """The text without spaces and bars. It is compared because the syntax tree holds no comments."""
    return re.sub(r"[\s|]", "", text)
