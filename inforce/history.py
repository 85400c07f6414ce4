"""The history of a clause, with the redline of what each version changed in it."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass

from inforce.base.diagnostics import InforceError
from inforce.base.text import Lang
from inforce.engine.history.provenance import history_of
from inforce.engine.history.record import History, Stage
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook

from .library import Library
from .redlining import ClauseInVersion, Redline, clause_redline

__all__ = ["ClauseHistory", "History", "Stage", "clause_history"]


@dataclass(frozen=True, slots=True)
class ClauseHistory:
    history: History
    changes: list[tuple[Stage, Redline | None]]
    """Each version, with the redline of the clause and its sub-clauses if it changed them."""


def clause_history(library: Library, version: Version, key: str, langs: Sequence[Lang]) -> ClauseHistory | None:
    history = history_of(library.store, version, key)
    if history is None:
        return None
    book, stages = library.rulebook(version.rulebook), {stage.version: stage for stage in history.versions}
    changes = [(each, _change(book, stages.get(each.compared_with or ""), each, langs)) for each in stages.values()]
    return ClauseHistory(history, changes)


def _change(book: Rulebook, before: Stage | None, after: Stage, langs: Sequence[Lang]) -> Redline | None:
    def side(stage: Stage) -> ClauseInVersion:
        version = book.version(stage.version)
        return version, version.find_clause(stage.citation.en) if stage.citation else None

    if before and after.changes and (after.citation or before.citation):
        # A draft with errors has no redline, and the versions in force are still shown.
        with contextlib.suppress(InforceError):
            return clause_redline(book, side(before), side(after), langs)
    return None
