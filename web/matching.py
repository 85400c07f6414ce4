"""The form in which a file's columns are matched to facts, and the options that it comes to."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from inforce.base.diagnostics import InforceError
from inforce.base.text import Lang
from inforce.engine.model.event_values import read_as
from inforce.engine.model.program import EVENT_DATE, EVENT_KEYS, EXPECTED, Variable
from inforce.engine.store.store import Store
from inforce.readers.events.headings import Headings, ReadOptions, rulebooks_named
from inforce.readers.events.preview import VALUES_KEPT, Preview
from inforce.readers.events.tidying import DECIMAL_MARKS, Conventions, tidier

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


class Matching:
    """`sent` is the form. Where it says nothing of a column, the heading's own meaning stands."""

    def __init__(self, store: Store, preview: Preview, sent: Mapping[str, str], lang: Lang) -> None:
        self._sent, self._lang = sent, lang
        self.rulebook, _, self.decision = sent.get("subject", "").partition("/")
        general = Headings(store, [], ReadOptions())
        named = {
            key: [
                value for heading, values in preview.values.items() if general.key(heading) == key for value in values
            ]
            for key in ("rulebook", "decision")
        }
        self.names_its_rulebook = bool(named["rulebook"])
        self.rulebooks = rulebooks_named(store, [self.rulebook, *named["rulebook"]])
        self._headings = Headings(store, self.rulebooks, ReadOptions())
        self._decisions = [self.decision, *map(self._headings.decision_named, named["decision"])]
        self.facts = self._facts()
        self.columns = [
            self._column(f"column-{index}", heading, list(values))
            for index, (heading, values) in enumerate(preview.values.items() if self.rulebooks else ())
        ]

    def choices(self) -> dict[str, dict[str, str]]:
        """What a column may hold, under a title for each kind."""
        labels = {key: variable.label[self._lang] for key, variable in self.facts.items()}
        for key in (column.key for column in self.columns if column.key not in (*labels, *EVENT_KEYS)):
            if variable := key and self._headings.variable(key):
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

    def options(self) -> ReadOptions:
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
        order = self._sent.get("dates", "")
        conventions = Conventions(
            DECIMAL_MARKS.get(self._sent.get("decimal", ""), ""), order if order in ("dmy", "mdy") else ""
        )
        given = {name: value for name, value in supplied.items() if value}
        return ReadOptions(given, maps, conventions, self._sent.get("sheet") or None)

    def _facts(self) -> dict[str, Variable]:
        found: dict[str, Variable] = {}
        for book in self.rulebooks:
            questions = [
                question for decision in dict.fromkeys(self._decisions) for question in book.questions(decision)
            ]
            used = {name for question in questions for name in question.facts}
            used |= {EXPECTED + name for question in questions for name in question.outputs}
            declared = ((key, book.declared(key)) for key in self._headings.keys if key in used)
            found |= {key: variable for key, variable in declared if variable}
        return found

    def _column(self, name: str, heading: str, values: list[str]) -> MatchedColumn:
        key = self._sent.get(name)
        if key is None or (key and key not in self._headings.keys):
            key = self._headings.key(heading) or ""
        column, fact = (
            MatchedColumn(name, heading, values[:_SAMPLES], key),
            self._headings.variable(key) if key else None,
        )
        if fact and fact.type.finite_values and len(values) <= VALUES_KEPT:
            for index, value in enumerate(values):
                if not _is_known(value, fact):
                    own = f"{name}-{key}-{index}"
                    column.values.append(plain_field(own, fact, self._sent.get(own, ""), self._lang))
                    column.values[-1].label = value
        return column


def _is_known(value: str, fact: Variable) -> bool:
    try:
        read_as(tidier(fact, Conventions())(value), fact.type, None)
    except InforceError:
        return False
    return True
