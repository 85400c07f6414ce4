"""A version made whole: its own clauses and declarations laid over those of the version it is based on."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any, TypeVar

from inforce.base.diagnostics import InforceError, Problem, Source, nearest, quoted
from inforce.base.text import LANGS, Lang, Text
from inforce.engine.messages import say
from inforce.grammar import syntax

from . import citations
from .notation import date_in_words

Declared = TypeVar("Declared", bound=syntax.Declaration)

_KINDS = {
    syntax.Variable: "fact",
    syntax.Decision: "decision",
    syntax.Authority: "authority",
    syntax.Calendar: "calendar",
    syntax.Note: "note",
    syntax.Example: "example",
}
_SAME_NAMESPACE = {"choice": "fact", "term": "fact", "reading": "note"}


@dataclass(eq=False)
class Version:
    rulebook: str
    name: str
    title: Text
    standing: syntax.Standing
    module: syntax.Module
    sources: tuple[Source, ...]
    base: "Version | None"
    currency: str | None
    declarations: dict[tuple[str, str], syntax.Declaration] = field(default_factory=dict)
    clauses: dict[str, syntax.Clause] = field(default_factory=dict)
    parents: dict[str, str | None] = field(default_factory=dict)
    gates: list[syntax.Gate] = field(default_factory=list)
    digest: str = ""
    _by_kind: dict[type, dict[str, Any]] = field(default_factory=dict)

    @property
    def status(self) -> str:
        return self.standing.status

    @property
    def first_day(self) -> date | None:
        """The first day in force, or the day on which a proposal was published."""
        day = self.standing.day
        return day + timedelta(days=1) if day and self.standing.after and day < date.max else day

    @property
    def default_decision(self) -> str:
        """The one marked so, or the only one. Empty where there is neither."""
        written = self.declared(syntax.Decision)
        candidates = [name for name, each in written.items() if each.by_default] or list(written)
        return candidates[0] if len(candidates) == 1 else ""

    def describe_status(self, last_day: date | None = None) -> Text:
        day = self.standing.day
        if day is None:
            return say("status_draft" if self.status == "draft" else "status_proposed")
        key = "status_proposed_on" if self.status == "proposed" else "status_in_force_from"
        phrase = say("status_in_force_after" if self.standing.after else key, date=date_in_words(day))
        until = last_day or self.module.until
        return say("status_until", status=phrase, date=date_in_words(until)) if until else phrase

    def declared(self, kind: type[Declared]) -> dict[str, Declared]:
        if kind not in self._by_kind:
            self._by_kind[kind] = {
                name: each for (_, name), each in self.declarations.items() if isinstance(each, kind)
            }
        return self._by_kind[kind]

    def lineage(self) -> Iterator["Version"]:
        version: Version | None = self
        while version:
            yield version
            version = version.base

    def ancestry(self, citation: str) -> Iterator[str]:
        """The clause, then each clause that holds it."""
        current: str | None = citation
        while current:
            yield current
            current = self.parents.get(current)

    def cite(self, citation: str) -> Text:
        def written(lang: Lang) -> str:
            for holder in self.ancestry(citation):
                own = self.clauses[holder].cited_as.get(lang) if holder in self.clauses else None
                if own and citation.startswith(holder):
                    return own + citation[len(holder) :]
            return citation

        return Text(*(citations.localized_citation(written(lang), lang) for lang in LANGS))

    def find_clause(self, typed: str) -> str:
        """The clause that a user means, cited in either language."""
        wanted = citations.loosely(typed)
        for citation in self.clauses:
            if any(wanted == citations.loosely(self.cite(citation)[lang]) for lang in LANGS):
                return citation
        hint = nearest(typed, self.clauses)
        raise say.error("unknown_clause", hint=hint, citation=quoted(typed), version=self.name)


def assemble(module: syntax.Module, sources: Sequence[Source], base: Version | None) -> Version:
    assert module.rulebook and module.version and module.standing
    title = module.title or (base.title if base else Text.same(module.rulebook.text))
    currency = module.currency or (base.currency if base else None)
    version = Version(
        module.rulebook.text, module.version.text, title, module.standing, module, tuple(sources), base, currency
    )
    if base:
        version.declarations = {key: each for key, each in base.declarations.items() if not _is_caveat(each)}
        version.clauses, version.parents, version.gates = dict(base.clauses), dict(base.parents), list(base.gates)
    version.gates += module.gates
    problems = [*_repeal(version), *_declare(version), *_lay_clauses(version)]
    if problems:
        raise InforceError(*problems)
    texts = [source.text for each in reversed(list(version.lineage())) for source in each.sources]
    version.digest = hashlib.sha256("\0".join(texts).encode()).hexdigest()
    return version


def _is_caveat(declaration: syntax.Declaration) -> bool:
    return isinstance(declaration, syntax.Note) and declaration.kind == "caveat"


def _repeal(version: Version) -> Iterator[Problem]:
    for repeal in version.module.repeals:
        name, kind = repeal.name, _SAME_NAMESPACE.get(repeal.kind, repeal.kind)
        known = version.clauses if kind == "clause" else [key[1] for key in version.declarations if key[0] == kind]
        if name.text not in known:
            yield say.problem("nothing_to_repeal", name.span, hint=nearest(name.text, known), name=quoted(name.text))
        elif kind == "clause":
            _drop(version, name.text)
        else:
            del version.declarations[kind, name.text]


def _drop(version: Version, citation: str) -> None:
    for gone in [each for each in version.clauses if citation in version.ancestry(each)]:
        del version.clauses[gone], version.parents[gone]


def _declare(version: Version) -> Iterator[Problem]:
    own: dict[tuple[str, str], syntax.Name] = {}
    for declaration in version.module.declarations:
        key = _KINDS[type(declaration)], declaration.name.text
        if key in own:
            yield say.problem("declared_twice", declaration.name.span, name=quoted(key[1]), place=own[key].span.place)
        own[key] = declaration.name
        version.declarations[key] = declaration


def _lay_clauses(version: Version) -> Iterator[Problem]:
    module, own = version.module, dict[str, syntax.Name]()
    inherited = version.base.clauses if version.base else {}
    restated = {clause.citation.text for clause in module.clauses}
    for clause in module.clauses:
        if clause.formerly and clause.formerly.text not in restated:
            _drop(version, clause.formerly.text)
    for clause in module.clauses:
        citation = clause.citation
        if citation.text in own:
            earlier = own[citation.text].span.place
            yield say.problem("declared_twice", citation.span, name=quoted(citation.text), place=earlier)
            continue
        own[citation.text] = citation
        clause = _marked(clause, version)
        references = [(clause.under, version.clauses), (clause.after, version.clauses)]
        references += [(citation if clause.rewords else None, version.clauses)]
        references += [(clause.formerly if version.base else None, inherited)]
        unknown = [
            _unknown_clause(name, known, version) for name, known in references if name and name.text not in known
        ]
        if unknown:
            yield from unknown
        elif clause.rewords:
            version.clauses[citation.text] = _reworded(version.clauses[citation.text], clause)
        else:
            yield from _place(clause, version)


def _unknown_clause(name: syntax.Name, known: dict[str, syntax.Clause], version: Version) -> Problem:
    hint = nearest(name.text, known)
    return say.problem("unknown_clause", name.span, hint=hint, citation=quoted(name.text), version=version.name)


def _marked(clause: syntax.Clause, version: Version) -> syntax.Clause:
    """Wording is a restatement unless its own line or its own version says that it is official."""
    official = version.module.official
    wording = {
        lang: replace(each, official=official.get(lang, False)) if each.official is None else each
        for lang, each in clause.wording.items()
    }
    return replace(clause, wording=wording)


def _reworded(old: syntax.Clause, new: syntax.Clause) -> syntax.Clause:
    return replace(
        old, heading=old.heading | new.heading, wording=old.wording | new.wording, cited_as=old.cited_as | new.cited_as
    )


def _place(clause: syntax.Clause, version: Version) -> Iterator[Problem]:
    """A new clause follows the one it names with `after`, or else the last clause under its parent."""
    citation = clause.citation.text
    if citation in version.clauses:
        if clause.after or (clause.under and clause.under.text != version.parents[citation]):
            yield say.problem("cannot_move", clause.citation.span)
        version.clauses[citation] = clause
        return
    by_prefix = next((prefix for prefix in citations.prefixes(citation) if prefix in version.clauses), None)
    parent = clause.under.text if clause.under else by_prefix
    if clause.after and parent is None:
        parent = version.parents[clause.after.text]
    anchor = clause.after.text if clause.after else parent
    order = list(version.clauses)
    at = len(order)
    if version.base and anchor:
        at = order.index(anchor) + 1
        first_child = clause.after is not None and anchor == parent
        while at < len(order) and not first_child and anchor in version.ancestry(order[at]):
            at += 1
    version.parents[citation] = parent
    version.clauses[citation] = clause
    for later in order[at:]:
        version.clauses[later] = version.clauses.pop(later)
