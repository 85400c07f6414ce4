"""Redline two versions of a rulebook, or one of their clauses."""

from collections.abc import Sequence
from dataclasses import replace

from inforce.base.text import Lang
from inforce.engine.model.document import Document
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Store
from inforce.engine.store.wording import document
from inforce.renderers.redline import Redline
from inforce.renderers.rulebook.wording import excerpt

from .display import short_commit

__all__ = ["Redline", "clause_redline", "default_versions", "draft_clause_redline", "redline", "version_redline"]

ClauseInVersion = tuple[Version, str | None]
"""A version, and the clause's key in it: None if it lacks the clause."""


def redline(store: Store, rulebook: str, old: str, new: str, langs: Sequence[Lang]) -> Redline:
    before, after = (_wording(store, rulebook, str(name), langs) for name in (old, new))
    return Redline(list(zip(before, after, strict=True)))


def version_redline(book: Rulebook, old: Version, new: Version, langs: Sequence[Lang]) -> Redline:
    """For versions already found, with the languages in any order."""
    return Redline([(document(book.program(old), lang), document(book.program(new), lang)) for lang in langs])


def _wording(store: Store, rulebook: str, wanted: str, langs: Sequence[Lang]) -> list[Document]:
    """A version from git is named with its commit, since the other may have the same name."""
    book, version = store.version(rulebook, wanted)
    commit = store.holding(wanted)[0].commit
    name = f"{version.name}@{short_commit(commit)}" if commit else version.name
    return [replace(document(book.program(version), lang), name=name) for lang in langs]


def default_versions(book: Rulebook) -> tuple[Version, Version]:
    """The last version and, before it, the one that it amends. A draft counts only where there is nothing else."""
    published = [each for each in book.versions if each.status != "draft"]
    versions = published if len(published) > 1 else book.versions
    return versions[-1].base or versions[-2:][0], versions[-1]


def clause_redline(
    book: Rulebook, old: ClauseInVersion, new: ClauseInVersion, langs: Sequence[Lang], *, subclauses: bool = True
) -> Redline:
    def text(version: Version, key: str | None, lang: Lang) -> Document:
        full = document(book.program(version), lang)
        provisions = excerpt(full, key).provisions[: None if subclauses else 1] if key else ()
        return replace(full, provisions=tuple(replace(p, depth=p.depth - provisions[0].depth) for p in provisions))

    return Redline([(text(*old, lang), text(*new, lang)) for lang in langs])


def draft_clause_redline(book: Rulebook, draft: Version, key: str, langs: Sequence[Lang]) -> Redline:
    """One clause of a draft, without its sub-clauses, against the version that the draft amends."""
    base, formerly = draft.base or draft, draft.clauses[key].formerly
    former = formerly.text if formerly and formerly.text in base.clauses else key
    before = former if draft.base and former in base.clauses else None
    return clause_redline(book, (base, before), (draft, key), langs, subclauses=False)
