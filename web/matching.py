"""The form in which a file's columns are matched to facts, and the options that it comes to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from inforce.arguments import DATE_ORDERS, DECIMALS
from inforce.base.text import Lang
from inforce.library import Library
from inforce.replay.matching import EVENT_DATE, EVENT_KEYS, EXPECTED, ColumnMatcher, Preview

from .form import Field, plain_field
from .messages import say

_SAMPLES = 3


@dataclass(slots=True)
class MatchedColumn:
    name: str
    heading: str
    samples: list[str]
    key: str
    values: list[Field] = field(default_factory=list)
    """Those that the fact does not know, each to be matched to one that it does."""


class MatchingForm:
    """`sent` is the form. A column that it does not mention is matched by its heading."""

    def __init__(self, library: Library, preview: Preview, sent: Mapping[str, str], lang: Lang) -> None:
        self._sent, self._lang = sent, lang
        self.rulebook, _, self.decision = sent.get("subject", "").partition("/")
        self._matcher = matcher = ColumnMatcher(library, preview, self.rulebook, self.decision)
        self.names_its_rulebook, self.rulebooks, self.facts = (
            matcher.names_its_rulebook,
            matcher.rulebooks,
            matcher.facts,
        )
        self.columns = [
            self._column(f"column-{index}", heading, list(values))
            for index, (heading, values) in enumerate(preview.values.items() if self.rulebooks else ())
        ]

    def choices(self) -> dict[str, dict[str, str]]:
        """What a column may hold, under a title for each kind."""
        labels = {key: variable.label[self._lang] for key, variable in self.facts.items()}
        for key in (column.key for column in self.columns if column.key not in (*labels, *EVENT_KEYS)):
            if variable := self._matcher.variable(key):
                labels[key] = variable.label[self._lang]
        expected = {key: label for key, label in labels.items() if key.startswith(EXPECTED)}
        return {
            "keys_of_events": {key: say(f"key_{key}")[self._lang] for key in (EVENT_DATE, *EVENT_KEYS)},
            "keys_of_facts": {key: label for key, label in labels.items() if key not in expected},
            "keys_expected": {key: say("as_decided", label=label)[self._lang] for key, label in expected.items()},
        }

    def settings(self) -> list[Field]:
        """A field for each fact that no column holds."""
        found, taken = [], {column.key for column in self.columns}
        for key, fact in self.facts.items():
            if not (key in taken or key.startswith(EXPECTED) or fact.fields):
                found.append(plain_field(f"set-{key}", fact, self._sent.get(f"set-{key}", ""), self._lang))
                found[-1].group = "other" if fact.default or fact.optional or fact.exception else "main"
        return found

    def options(self) -> dict[str, Any]:
        """As keyword arguments of `Library.replay`."""
        if not self.rulebooks:
            raise say.error("no_subject")
        supplied = {each.name.removeprefix("set-"): each.value for each in self.settings()}
        supplied |= {"rulebook": self.rulebook, "decision": self.decision}
        maps = [f"{column.heading}={column.key}" for column in self.columns]
        maps += [
            f"{column.heading}:{each.label}={each.value}"
            for column in self.columns
            for each in column.values
            if each.value
        ]
        decimal, dates = self._sent.get("decimal"), self._sent.get("dates")
        return {
            "facts": {name: value for name, value in supplied.items() if value},
            "maps": maps,
            "decimal": decimal if decimal in DECIMALS else None,
            "dates": dates if dates in DATE_ORDERS else None,
            "sheet": self._sent.get("sheet") or None,
        }

    def _column(self, name: str, heading: str, values: list[str]) -> MatchedColumn:
        key = self._matcher.key(heading, self._sent.get(name))
        column = MatchedColumn(name, heading, values[:_SAMPLES], key)
        if fact := self._matcher.variable(key):
            for index, value in self._matcher.unknown_values(fact, values).items():
                own = f"{name}-{key}-{index}"
                column.values.append(plain_field(own, fact, self._sent.get(own, ""), self._lang))
                column.values[-1].label = value
        return column
