"""A redline, as the Python API returns it."""

import copy
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from inforce.comparison import compare_translations
from inforce.engine.model.document import Document

from . import terminal
from .data import as_data
from .edition import Edition
from .lines import LevelClauses
from .messages import say
from .report import Marks, RedlineReport

if TYPE_CHECKING:
    from rich.console import Console


class Redline(Edition):
    """The changes between two versions, given as one (old, new) pair of documents for each language."""

    def __init__(self, pairs: Sequence[tuple[Document, Document]], impact: Marks | None = None) -> None:
        """`impact` says what the change to each clause does to decisions."""
        self._impact = impact
        langs = [new.lang for _, new in pairs]
        if not pairs or len(set(langs)) < len(langs) or any(old.lang != new.lang for old, new in pairs):
            raise say.error("bad_languages")
        self.comparisons = compare_translations(pairs)

    @property
    def changed(self) -> bool:
        """Whether wording, numbering or order differs in any language."""
        return any(comparison.changed for comparison in self.comparisons)

    @property
    def lines(self) -> list[LevelClauses]:
        """Each clause, in every language that has it, in the order shown."""
        return self._report.lines

    def with_impact(self, impact: Marks) -> "Redline":
        """The same comparison, with each changed clause marked by what it does to decisions."""
        marked = copy.copy(self)
        marked._impact = impact
        vars(marked).pop("_report", None)
        return marked

    @cached_property
    def _report(self) -> RedlineReport:
        return RedlineReport(self.comparisons, impact=self._impact)

    def to_dict(self) -> dict[str, Any]:
        return as_data(self._report)

    def to_text(self, *, show_all: bool = True) -> str:
        """Plain text, with changes marked [-deleted-] and {+inserted+}."""
        return terminal.as_text(self._report, show_all)

    def print(self, console: "Console", *, show_all: bool = False) -> None:
        """Show the changed clauses, or all; in colour where the console has it, and marked as text where not."""
        terminal.show(self._report, console, show_all)
