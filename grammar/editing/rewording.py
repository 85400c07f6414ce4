"""Set a clause's wording in the text of a .rules file, and leave every other character as it is."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from inforce.base.diagnostics import Source
from inforce.base.text import LANGS, Lang
from inforce.grammar.parsing.outline import WORDING_KEY, Line, outline
from inforce.grammar.parsing.statements import parse_statement
from inforce.grammar.syntax import Grid

WIDTH = 115
# The language has no escapes, so a bar that would make or cut a table is written as its look-alike.
LOOKALIKE_BAR = "\u2223"
PLACEMENTS = ("under ", "after ", "formerly ")

_CLAUSE = re.compile(r"(?:clause|reword)\s")
_BREAKS = re.compile(r"[ \t\n\r\f\v\0\x1a\x1c-\x1f\x85\u2028\u2029]+")
_GLUE = "\0"

Blocks = tuple[str | Grid, ...]


@dataclass(frozen=True, slots=True)
class Rewording:
    """A clause's words in one language. What is None stays as it is."""

    citation: str
    lang: Lang
    blocks: Blocks | None = None
    heading: str | None = None
    official: bool | None = None
    """If None, the version's `wording` line decides."""


def storable(blocks: Iterable[str | Grid]) -> Blocks:
    """The blocks as they will read once written: in single spaces, with no empty paragraph and no stray bar."""
    found: list[str | Grid] = []
    for block in blocks:
        if isinstance(block, str):
            text = _one_line(block)
            found.append(LOOKALIKE_BAR + text[1:] if text.startswith("|") else text)
        else:
            found.append(
                tuple(tuple(_one_line(cell).replace("|", LOOKALIKE_BAR) for cell in row) for row in block if row)
            )
    return tuple(block for block in found if block)


def clause_lines(sources: Sequence[Source]) -> dict[str, tuple[int, Line]]:
    """Each `clause` or `reword` by its citation, with the index of its file."""
    return {
        parse_statement(line.span, "declaration").parts[0].text: (index, line)
        for index, source in enumerate(sources)
        for line in outline(source)
        if line.kind == "statement" and _CLAUSE.match(line.span.text)
    }


def reword(sources: Sequence[Source], rewordings: Iterable[Rewording]) -> list[Source]:
    """The files of one version, reworded. A clause that none of them holds gets a `reword` after the last clause.

    Of two rewordings of a clause in one language, the later counts. Parse the result before trusting it: whether the
    version inherits a citation is not known here.
    """
    clauses = clause_lines(sources)
    wanted: dict[str, dict[Lang, Rewording]] = {}
    for each in rewordings:
        wanted.setdefault(each.citation, {})[each.lang] = each
    edits: list[list[tuple[int, int, str]]] = [[] for _ in sources]
    added = ""
    for citation, by_lang in wanted.items():
        entries = sorted(
            (entry for each in by_lang.values() for entry in _entries(each)), key=lambda entry: entry.order
        )
        if citation in clauses:
            index, line = clauses[citation]
            edits[index] += (_edit(line, entry) for entry in entries)
        elif entries:
            added += f"\n\nreword {citation}" + "".join(f"\n  {entry.written('  ')}" for entry in entries)
    if added:
        index, end = len(sources) - 1, len(sources[-1].text.rstrip())
        margin = next((indent_of(line) for line in outline(sources[index])), "")
        if clauses:
            index, last = max(clauses.values(), key=lambda found: (found[0], found[1].span.start))
            end, margin = end_of(last), indent_of(last)
        edits[index].append((end, end, textwrap.indent(added, margin)))
    return [Source(source.path, applied(source.text, own)) for source, own in zip(sources, edits, strict=True)]


@dataclass(frozen=True, slots=True)
class Entry:
    """One `en:`, `fr:` or `heading` line, with those that continue it."""

    purpose: str | None
    lang: Lang
    blocks: Blocks
    official: bool | None = None

    @property
    def order(self) -> tuple[int, int]:
        return entry_order(self.purpose, self.lang)

    def written(self, indent: str) -> str:
        mark = {None: "", True: " (official)", False: " (restated)"}[self.official]
        key = f"{self.purpose or ''} {self.lang}{mark}:".lstrip()
        inner = indent + "  "
        parts: list[str] = []
        for block in self.blocks:
            if isinstance(block, str):
                parts.append(wrapped(block, inner if parts else f"{indent}{key} ", inner))
            else:
                rows = "\n".join(f"{inner}| {' | '.join(row)} |" for row in block)
                parts.append(rows if parts else f"{indent}{key}\n{rows}")
        return "\n\n".join(parts).lstrip() or key


def _entries(rewording: Rewording) -> Iterator[Entry]:
    if rewording.heading is not None:
        yield Entry("heading", rewording.lang, storable([rewording.heading]))
    if rewording.blocks is not None:
        yield Entry(None, rewording.lang, storable(rewording.blocks), rewording.official)


def entry_order(purpose: str | None, lang: str) -> tuple[int, int]:
    return {"cite": 0, "heading": 1}.get(purpose or "", 2), int(lang != LANGS[0])


def _edit(clause: Line, entry: Entry) -> tuple[int, int, str]:
    """Replace the entry's line, or add it in the usual order of entries."""
    indent = indent_of(clause.children[0]) if clause.children else indent_of(clause) + "  "
    after = clause.span.end
    for line in clause.children:
        key = WORDING_KEY.match(line.span.text) if line.kind == "wording" else None
        if key and (key[1], key[2]) == (entry.purpose, entry.lang):
            return line.span.start, line.span.end, entry.written(indent_of(line))
        if (key and entry_order(key[1], key[2]) < entry.order) or line.span.text.startswith(PLACEMENTS):
            after = line.extent.end
    # A deeper comment just below would read as more of the wording.
    after = _past_comments(clause.span.source.text, after, len(indent.expandtabs(4)))
    return after, after, f"\n{indent}{entry.written(indent)}"


def end_of(clause: Line) -> int:
    return _past_comments(clause.span.source.text, clause.extent.end, clause.indent)


def _past_comments(text: str, at: int, indent: int) -> int:
    comment = re.compile(r"\s*\n([^\S\n]*)#[^\n]*")
    while (found := comment.match(text, at)) and len(found[1].expandtabs(4)) > indent:
        at = found.end()
    return at


def indent_of(line: Line) -> str:
    return line.span.source.text[line.span.start - line.span.column + 1 : line.span.start]


def _one_line(text: str) -> str:
    return _BREAKS.sub(" ", text).strip()


def wrapped(text: str, first: str, rest: str) -> str:
    """Wrap a paragraph so that no line begins with a bar, or begins or ends with a space that must be kept."""
    glued = re.sub(r" (?=[|\s])|(?<=\s) ", _GLUE, text)
    lines = textwrap.wrap(
        glued, WIDTH, initial_indent=first, subsequent_indent=rest, break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(lines).replace(_GLUE, " ")


def applied(text: str, edits: list[tuple[int, int, str]]) -> str:
    parts, at = [], 0
    for start, end, replacement in sorted(edits, key=lambda edit: edit[0]):
        parts += [text[at:start], replacement]
        at = end
    return "".join(parts) + text[at:]
