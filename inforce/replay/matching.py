"""Help someone match a file's columns to facts, before it is replayed."""

from collections.abc import Sequence
from pathlib import Path

from inforce.engine.model.program import EVENT_DATE, EVENT_KEYS, EXPECTED, Variable
from inforce.library import Library
from inforce.readers.events.headings import Headings, ReadOptions, rulebooks_named
from inforce.readers.events.preview import VALUES_KEPT, Preview, preview
from inforce.readers.events.renaming import names_a_choice

__all__ = ["EVENT_DATE", "EVENT_KEYS", "EXPECTED", "ColumnMatcher", "Preview", "read_columns"]


def read_columns(events: Path, sheet: str | None) -> Preview:
    return preview(events, sheet)


class ColumnMatcher:
    """`rulebook` and `decision` may be empty, where the file has columns that name them."""

    def __init__(self, library: Library, columns: Preview, rulebook: str, decision: str) -> None:
        general = Headings(library.store, [], ReadOptions())
        named = {
            key: [
                value for heading, values in columns.values.items() if general.key(heading) == key for value in values
            ]
            for key in ("rulebook", "decision")
        }
        self.names_its_rulebook = bool(named["rulebook"])
        self.rulebooks = rulebooks_named(library.store, [rulebook, *named["rulebook"]])
        self._headings = Headings(library.store, self.rulebooks, ReadOptions())
        self.facts = self._facts([decision, *map(self._headings.decision_named, named["decision"])])
        """By key, the facts and the expected outputs of the file's decisions."""

    def key(self, heading: str, chosen: str | None) -> str:
        """What a column holds: `chosen` if it is a known key or empty, else what the heading means, else nothing."""
        if chosen is None or (chosen and chosen not in self._headings.keys):
            return self._headings.key(heading) or ""
        return chosen

    def variable(self, key: str) -> Variable | None:
        return self._headings.variable(key) if key else None

    def unknown_values(self, fact: Variable, values: Sequence[str]) -> dict[int, str]:
        """By position, a column's values that are none of the fact's options. Empty if the column has too many."""
        if not fact.type.finite_values or len(values) > VALUES_KEPT:
            return {}
        return {index: value for index, value in enumerate(values) if not names_a_choice(value, fact)}

    def _facts(self, decisions: Sequence[str]) -> dict[str, Variable]:
        found: dict[str, Variable] = {}
        for book in self.rulebooks:
            questions = [question for decision in dict.fromkeys(decisions) for question in book.questions(decision)]
            used = {name for question in questions for name in question.facts}
            used |= {EXPECTED + name for question in questions for name in question.outputs}
            declared = ((key, book.declared(key)) for key in self._headings.keys if key in used)
            found |= {key: variable for key, variable in declared if variable}
        return found
