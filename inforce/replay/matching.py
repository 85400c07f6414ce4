"""Help someone match a file's columns to facts, before it is replayed."""

from collections.abc import Collection, Sequence
from pathlib import Path

from inforce.engine.model.event_values import as_text
from inforce.engine.model.program import EVENT_DATE, EVENT_KEYS, EXPECTED, Variable
from inforce.library import Library
from inforce.readers.events.headings import Headings, ReadOptions, rulebooks_named
from inforce.readers.events.names import comparable
from inforce.readers.events.preview import VALUES_KEPT, Preview, preview
from inforce.readers.events.purposes import CURRENCY, UNSETTLED_CURRENCY, currency_of, pair_of, purpose_named
from inforce.readers.events.renaming import names_a_choice
from inforce.readers.events.tidying import missing_spellings

__all__ = [
    "CURRENCY",
    "EVENT_DATE",
    "EVENT_KEYS",
    "EXPECTED",
    "UNSETTLED_CURRENCY",
    "ColumnMatcher",
    "Preview",
    "fact_as_typed",
    "read_columns",
]


def read_columns(events: Path, sheet: str | None) -> Preview:
    return preview(events, sheet)


def fact_as_typed(value: object) -> str | None:
    """None for a list, which no single field holds."""
    return None if isinstance(value, list | dict) else as_text(value)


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
        decisions = [decision] * bool(decision or not named["decision"]) + named["decision"]
        subjects = [(comparable(book.name), each) for book in self.rulebooks for each in decisions]
        self._headings = Headings(library.store, self.rulebooks, ReadOptions(), subjects)
        self.facts = self._facts(list(map(self._headings.decision_named, decisions)))
        """By key, the facts and the expected outputs of the file's decisions."""
        values = list(columns.values.values())
        targets = self._headings.targets(list(columns.values), values.__getitem__)
        self._suggested = dict(zip(columns.values, targets, strict=True))

    def ratios(self, held: Collection[str]) -> dict[str, tuple[str, str]]:
        """What a column of ratios may hold, either way up, with its two facts. `held` is what the columns hold now."""
        own = [pair for pair in self._headings.vocabulary.ratios.pairs if self.facts.keys() >= set(pair)]
        pairs = [*own, *(pair[::-1] for pair in own), *filter(None, map(pair_of, sorted(held)))]
        return {"/".join(pair): pair for pair in pairs}

    def currencies(self, held: Collection[str]) -> dict[str, Variable]:
        """What a column of one amount's currency may hold, with that amount."""
        named = {currency_of(key): fact for key, fact in self.facts.items()}
        return {name: fact for name, fact in named.items() if fact.type.has_several_currencies or name in held}

    def filled_by(self, held: Collection[str]) -> set[str]:
        return {key for each in held for key in pair_of(each) or [each]}

    def heading_named(self, name: str) -> str | None:
        return next((each for each in self._suggested if comparable(each) == comparable(name)), None)

    def key(self, heading: str, chosen: str | None) -> str:
        """What a column holds: `chosen` if it is known or empty, else what the heading means, else nothing."""
        return (self._suggested[heading] or "") if chosen is None or (chosen and not self.target(chosen)) else chosen

    def target(self, name: str) -> str | None:
        """The key, the currency or the ratio that a name stands for."""
        return self._headings.key(name) or purpose_named(name, self._headings.vocabulary)

    def needs_saying(self, heading: str, key: str, present: Collection[str]) -> bool:
        """Whether a replay must be told. Next month's file may lack a column that is only carried."""
        if key:
            return key != UNSETTLED_CURRENCY
        is_doubtful = self._headings.misspelt_key(heading, present) or heading.lower().startswith(EXPECTED)
        return bool(self._suggested[heading] or (self._suggested[heading] is None and is_doubtful))

    def variable(self, key: str) -> Variable | None:
        return self._headings.variable(key) if key in self._headings.vocabulary.labels else None

    def unknown_values(self, fact: Variable, values: Sequence[str]) -> dict[int, str]:
        """By position, a column's values that are none of the fact's options. Empty if the column has too many."""
        if not fact.type.finite_values or len(values) > VALUES_KEPT:
            return {}
        missing = missing_spellings(fact.name, fact)
        given = ((index, value) for index, value in enumerate(values) if value.casefold() not in missing)
        return {index: value for index, value in given if not names_a_choice(value, fact)}

    def _facts(self, decisions: Sequence[str]) -> dict[str, Variable]:
        found: dict[str, Variable] = {}
        for book in self.rulebooks:
            questions = [question for decision in dict.fromkeys(decisions) for question in book.questions(decision)]
            used = {name for question in questions for name in question.facts}
            used |= {EXPECTED + name for question in questions for name in question.outputs}
            declared = ((key, book.declared(key)) for key in self._headings.keys if key in used)
            found |= {key: variable for key, variable in declared if variable}
        return found
