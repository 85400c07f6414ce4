"""A clause's text taken apart, so that it can be copied, edited and put back with its comments."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

from inforce.base.diagnostics import Source
from inforce.base.text import Lang
from inforce.grammar.parsing.body import blocks_of
from inforce.grammar.parsing.outline import WORDING_KEY, Line, outline

from .rewording import PLACEMENTS, Entry, applied, clause_lines, end_of, entry_order, indent_of, storable

_Key = tuple[str | None, Lang]
_UNSTORABLE = re.compile(r"[\0\x1a\ud800-\udfff]")


@dataclass(frozen=True, slots=True)
class Passage:
    """Each part is held as written, without the clause's own indentation."""

    opening: str
    placement: tuple[str, ...]
    entries: Mapping[_Key, str]
    """The `cite`, `heading` and wording lines."""
    logic: str

    @property
    def rewords(self) -> bool:
        return self.opening.startswith("reword")

    @property
    def gist(self) -> tuple[object, ...]:
        """Its words and logic, whatever their layout."""
        words = sorted((entry_order(*key), *self.words(*key).split()) for key in self.entries)
        return *self.opening.split(), *words, *self.logic.split()

    def reads_as(self, other: "Passage") -> bool:
        return (self.gist, self.placement, self._marks()) == (other.gist, other.placement, other._marks())

    def words(self, purpose: str | None, lang: Lang) -> str:
        """The entry's text, with each paragraph on one line."""
        blocks = blocks_of(self.entries.get((purpose, lang), "").partition(":")[2])
        return "\n\n".join(
            block if isinstance(block, str) else "\n".join(f"| {' | '.join(row)} |" for row in block)
            for block in blocks
        )

    def with_words(self, purpose: str | None, lang: Lang, text: str) -> "Passage":
        blocks = storable(blocks_of(_plain(text)))
        if blocks == storable(blocks_of(self.words(purpose, lang))):
            return self
        entries = {key: each for key, each in self.entries.items() if key != (purpose, lang)}
        if blocks:
            written = Entry(purpose, lang, blocks, self._marks().get((purpose, lang))).written("  ")
            entries[purpose, lang] = textwrap.dedent(f"  {written}")
        return replace(self, entries=entries)

    def with_logic(self, text: str) -> "Passage":
        lines = textwrap.dedent(_plain(text).expandtabs(4)).strip().split("\n")
        # Until the first statement, an indented line would read as more of the wording.
        first = next((at for at, line in enumerate(lines) if line.strip()[:1] not in ("", "#")), len(lines))
        logic = "\n".join(line.strip() if at <= first else line.rstrip() for at, line in enumerate(lines))
        return replace(self, logic=logic)

    def marked(self, lang: Lang, official: bool | None) -> "Passage":
        key = Entry(None, lang, (), official).written("")
        return replace(self, entries={**self.entries, (None, lang): key + self.entries[None, lang].partition(":")[2]})

    def reworded(self, later: "Passage") -> "Passage":
        logic = "\n".join(filter(None, (later.logic, self.logic)))
        return replace(self, entries={**self.entries, **later.entries}, logic=logic)

    def written(self) -> str:
        entries = (self.entries[key] for key in sorted(self.entries, key=lambda key: entry_order(*key)))
        body = "\n\n".join(filter(None, ("\n".join([*self.placement, *entries]), self.logic)))
        return f"{self.opening}\n{_indented(body, '  ')}".rstrip()

    def _marks(self) -> dict[_Key, bool]:
        keys = {key: WORDING_KEY.match(text) for key, text in self.entries.items()}
        return {key: found[3] == "official" for key, found in keys.items() if found and found[3]}


def passages(sources: Sequence[Source]) -> dict[str, Passage]:
    """The clauses that these files write, by citation."""
    return {citation: _passage(line) for citation, (_, line) in clause_lines(sources).items()}


def with_passages(sources: Sequence[Source], changes: Mapping[str, Passage | None]) -> list[Source]:
    """Each passage takes the place of its clause, or else follows the last clause. None removes a clause."""
    lines = clause_lines(sources)
    edits: list[list[tuple[int, int, str]]] = [[] for _ in sources]
    for citation in changes.keys() & lines.keys():
        (index, line), passage = lines[citation], changes[citation]
        start = line.span.start if passage else len(sources[index].text[: line.span.start].rstrip())
        text = _indented(passage.written(), indent_of(line)).lstrip() if passage else ""
        edits[index].append((start, end_of(line), text))
    if added := [each.written() for citation, each in changes.items() if each and citation not in lines]:
        index, end = len(sources) - 1, len(sources[-1].text.rstrip())
        if lines:
            index, last = max(lines.values(), key=lambda found: (found[0], found[1].span.start))
            end = end_of(last)
        margin = next(map(indent_of, outline(sources[index])), "")
        edits[index].append((end, end, _indented("".join(f"\n\n{each}" for each in added), margin)))
    return [Source(source.path, applied(source.text, own)) for source, own in zip(sources, edits, strict=True)]


def _passage(clause: Line) -> Passage:
    text, at = clause.span.source.text, clause.span.end
    placement, entries, rest = [], dict[_Key, str](), ""
    for line in clause.children:
        key = WORDING_KEY.match(line.span.text) if line.kind == "wording" else None
        if key:
            entries[key[1], cast(Lang, key[2])] = "\n".join(_outdented(indent_of(line) + line.span.text, line.indent))
        elif line.span.text.startswith(PLACEMENTS):
            placement.append(line.span.text)
        else:
            continue
        rest += text[at : line.span.start].rstrip()
        at = line.span.end
    depth = clause.children[0].indent if clause.children else clause.indent
    logic = "\n".join(_outdented(rest + text[at : end_of(clause)], depth))
    return Passage(clause.span.text, tuple(placement), entries, "").with_logic(logic)


def _outdented(text: str, depth: int) -> Iterator[str]:
    for line in text.split("\n"):
        indent = len(line[: len(line) - len(line.lstrip())].expandtabs(4))
        yield (" " * (indent - depth) + line.strip()).rstrip()


def _indented(text: str, margin: str) -> str:
    return "\n".join(margin + line if line else line for line in text.split("\n"))


def _plain(text: str) -> str:
    """The text as it will be read back from a file."""
    return unicodedata.normalize("NFC", _UNSTORABLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n"))
