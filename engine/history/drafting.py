"""The text of a draft: its header, the clauses copied into it, and one clause edited."""

import hashlib
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, replace

from inforce.base.diagnostics import Source, quoted
from inforce.base.formats import STORED_FORMATS
from inforce.base.text import LANGS, Lang
from inforce.engine.git.messages import say as git_says
from inforce.engine.model.version import Version, assemble
from inforce.grammar import limits
from inforce.grammar.editing.passages import Passage, passages, with_passages
from inforce.grammar.editing.rewording import WIDTH, indent_of
from inforce.grammar.parsing.outline import outline
from inforce.grammar.parsing.parser import parse
from inforce.grammar.syntax import Decision, Gate, Note, Rule

from .messages import say

_FORMAT = f"format {STORED_FORMATS['rulebook']}"
COPIED_WHOLE = 150
"""A new draft of a rulebook with no more clauses than this starts with them all."""

_NAME = re.compile(r"[A-Za-z0-9]([A-Za-z0-9_.-]{0,58}[A-Za-z0-9])?")


@dataclass(frozen=True, slots=True)
class ClauseText:
    """A clause as someone edits it. In wording, a blank line parts paragraphs and `| a | b |` is a table's row."""

    citation: str
    heading_en: str = ""
    heading_fr: str = ""
    en: str = ""
    fr: str = ""
    logic: str = ""
    token: str = ""
    """Stands for the clause as it was read. Hand it back with the edit."""


def checked_name(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise say.error("bad_name", name=quoted(name))
    return name


def guidance(lang: Lang) -> str:
    """The comment that opens a new draft."""
    return textwrap.fill(say("draft_guidance")[lang], WIDTH, initial_indent="# ", subsequent_indent="# ") + "\n"


def new_draft(base: Version, name: str, lang: Lang) -> str:
    official = [each for each in LANGS if base.module.official.get(each)]
    wording = ["wording official"] if len(official) > 1 else [f"wording {each} official" for each in official]
    header = [_FORMAT, f"rulebook {base.rulebook}", f"version {name}", "draft", f"based on {base.name}", *wording]
    return "\n".join([*header, "", *_caveats_relied_on(base), guidance(lang)])


def _caveats_relied_on(base: Version) -> Iterator[str]:
    """A caveat at the margin is never inherited, so one that a `see` points to is written again."""
    parts: list[Rule | Gate | Decision] = [*base.gates, *base.declared(Decision).values()]
    for clause in base.clauses.values():
        parts += [*clause.rules, *clause.gates]
    seen = {name.text for each in parts for name in each.see}
    for note in base.declared(Note).values():
        if note.kind == "caveat" and note.name.text in seen:
            at = note.name.span
            line = next(each for each in outline(at.source) if each.span.start <= at.start < each.span.end)
            yield textwrap.dedent(indent_of(line) + line.extent.text) + "\n"


def laid_over(base: Version | None, sources: Sequence[Source]) -> Version:
    return assemble(parse(sources), sources, base)


def new_rulebook(rulebook: str, name: str) -> str:
    return f"{_FORMAT}\nrulebook {rulebook}\nversion {name}\ndraft\n"


def with_subclauses(version: Version, typed: Iterable[str]) -> list[str]:
    wanted = {version.find_clause(each) for each in typed}
    return [citation for citation in version.clauses if wanted.intersection(version.ancestry(citation))]


class Clauses:
    """The text of each clause of a version, wherever in its lineage the parts were written."""

    def __init__(self, version: Version) -> None:
        self.version = version
        self._written = [passages(each.sources) for each in version.lineage()]
        self.own = self._written[0]

    def passage(self, citation: str) -> Passage:
        """The whole clause, as it would be written in this version."""
        layers: list[Passage] = []
        for written in self._written:
            if citation in written and (not layers or layers[-1].rewords):
                layers.append(written[citation])
        whole = layers.pop()
        if whole is self.own.get(citation):
            return whole
        for layer in reversed(layers):
            whole = whole.reworded(layer)
        for lang, wording in self.version.clauses[citation].wording.items():
            usual = self.version.module.official.get(lang, False)
            whole = whole.marked(lang, None if wording.official == usual else wording.official)
        return replace(whole, placement=())

    def text(self, citation: str) -> ClauseText:
        passage = self.passage(citation)
        heading_en, heading_fr, en, fr = (passage.words(part, lang) for part in ("heading", None) for lang in LANGS)
        text = ClauseText(citation, heading_en, heading_fr, en, fr, passage.logic)
        state = repr((self.version.rulebook, self.version.name, astuple(text)))
        return replace(text, token=hashlib.sha256(state.encode()).hexdigest())

    def copied(self, citations: Iterable[str]) -> list[Source]:
        """The version's files, holding these clauses in full. One that they already hold stays as it is."""
        wanted = [each for each in citations if each not in self.own or self.own[each].rewords]
        return with_passages(self.version.sources, {each: self.passage(each) for each in wanted})

    def edited(self, edit: ClauseText) -> list[Source]:
        if sum(len(part.encode(errors="replace")) for part in astuple(edit)) > limits.FILE_BYTES:
            raise git_says.error("blob_too_large", path=edit.citation, limit=limits.FILE_BYTES // 1_000_000)
        before = self.passage(edit.citation)
        after = before.with_logic(edit.logic)
        for lang, heading, wording in zip(LANGS, (edit.heading_en, edit.heading_fr), (edit.en, edit.fr), strict=True):
            after = after.with_words("heading", lang, heading).with_words(None, lang, wording)
        return with_passages(self.version.sources, {} if after == before else {edit.citation: after})
