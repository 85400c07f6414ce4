"""The form in which a file's columns are matched to facts, and the replay options that it gives."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from inforce.arguments import DATE_ORDERS, DECIMALS
from inforce.base.text import Lang
from inforce.library import Library
from inforce.replay.matching import (
    CURRENCY,
    EVENT_DATE,
    EVENT_KEYS,
    EXPECTED,
    UNSETTLED_CURRENCY,
    ColumnMatcher,
    Preview,
)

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
            "keys_of_purposes": self._purposes(labels),
        }

    def _purposes(self, labels: Mapping[str, str]) -> dict[str, str]:
        held = {column.key for column in self.columns}
        has_amounts = any(fact.type.kind == "money" for fact in self.facts.values())
        found = {CURRENCY: say("key_currency")} if has_amounts else {}
        for key, fact in self._matcher.currencies(held).items():
            found[key] = say("key_currency_of", label=fact.label)
        found |= {UNSETTLED_CURRENCY: say("key_unsettled_currency")} if UNSETTLED_CURRENCY in held else {}
        for key, (first, second) in self._matcher.ratios(held).items():
            found[key] = say("key_ratio", first=labels.get(first, first), second=labels.get(second, second))
        return {key: label[self._lang] for key, label in found.items()}

    def settings(self) -> list[Field]:
        """A field for each fact that no column holds, or that was given a value for its blanks."""
        found, taken = [], self._matcher.filled_by([column.key for column in self.columns])
        wanted = [*[EVENT_DATE] * (EVENT_DATE not in taken), *self._given()]
        others = {key: fact for key in wanted if (fact := self._matcher.variable(key))}
        for key, fact in (others | self.facts).items():
            if not ((key in taken and key not in others) or key.startswith(EXPECTED) or fact.fields):
                found.append(plain_field(f"set-{key}", fact, self._sent.get(f"set-{key}", ""), self._lang))
                found[-1].group = "other" if fact.default or fact.optional or fact.exception else "main"
        codes = [
            code for fact in self.facts.values() if fact.type.has_several_currencies for code in fact.type.currencies
        ]
        if value := self._sent.get(f"set-{CURRENCY}", ""):
            codes.append(value)
        if codes and (value or CURRENCY not in taken):
            label, options = say("key_currency")[self._lang], dict(zip(codes, codes, strict=True))
            found.append(Field(f"set-{CURRENCY}", label, "one of", value, options, group="other"))
        return found

    def _given(self) -> list[str]:
        return [name.removeprefix("set-") for name, value in self._sent.items() if name.startswith("set-") and value]

    def settable(self, name: str) -> str | None:
        """The key of the field that a supplied fact would go in."""
        key = self._matcher.target(name)
        return key if key and (key == CURRENCY or self._matcher.variable(key)) else None

    def heading_named(self, name: str) -> str | None:
        columns = (each for each in self.columns if name == each.key or name.casefold() == each.heading.casefold())
        return next((each.heading for each in columns), None)

    def answers_for(self, maps: Iterable[str]) -> dict[str, str]:
        """What `--map` options come to. Those that have no field of their own are left as lines, under `maps`."""
        found, others = {}, []
        columns: dict[str | None, MatchedColumn] = {column.heading: column for column in self.columns}
        for each in maps:
            source, _, target = (part.strip() for part in each.rpartition("="))
            heading, _, old = source.rpartition(":")
            column = columns.get(source if heading else self._matcher.heading_named(source))
            renamed = columns.get(self._matcher.heading_named(heading))
            values = renamed.values if renamed else []
            value = next((one for one in values if one.label.casefold() == old.strip().casefold()), None)
            if column and (key := target and self._matcher.target(target)) is not None:
                found[column.name] = key
            elif value and target:
                found[value.name] = target
            else:
                others.append(each)
        return found | {"maps": "\n".join(others)}

    def options(self) -> dict[str, Any]:
        """As keyword arguments of `Library.replay`."""
        if not self.rulebooks:
            raise say.error("no_subject")
        supplied = {each.name.removeprefix("set-"): each.value for each in self.settings()}
        supplied |= {"rulebook": self.rulebook, "decision": self.decision}
        held = {column.key for column in self.columns}
        maps = [
            f"{each.heading}={each.key}"
            for each in self.columns
            if self._matcher.needs_saying(each.heading, each.key, held)
        ]
        maps += self._lines("maps")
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
            "where": self._lines("where"),
            "group_by": [each for each in [self._sent.get("group_by")] if each],
            "ragged": bool(self._sent.get("ragged")),
        }

    def _lines(self, name: str) -> list[str]:
        return [line.strip() for line in self._sent.get(name, "").splitlines() if line.strip()]

    def _column(self, name: str, heading: str, values: list[str]) -> MatchedColumn:
        key = self._matcher.key(heading, self._sent.get(name))
        column = MatchedColumn(name, heading, values[:_SAMPLES], key)
        if fact := self._matcher.variable(key):
            for index, value in self._matcher.unknown_values(fact, values).items():
                own = f"{name}-{key}-{index}"
                column.values.append(plain_field(own, fact, self._sent.get(own, ""), self._lang))
                column.values[-1].label = value
        return column
