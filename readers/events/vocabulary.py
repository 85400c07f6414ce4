"""The keys that the events of some rulebooks may have, and the names that people give them."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from inforce.base.text import LANGS
from inforce.engine.checking.variables import event_date
from inforce.engine.model.program import EVENT_DATE, EVENT_KEYS, EXPECTED, Question, Variable
from inforce.engine.replay.rows import CellCache
from inforce.engine.store.rulebook import Rulebook
from inforce.grammar import syntax

from .names import comparable, general_names
from .ratios import RatioFacts, ratio_facts

Subject = tuple[str, str]
"""A rulebook and a decision."""


class Vocabulary:
    """`subjects` limit the facts that a heading is taken for; with none, it may be any of the rulebooks'."""

    def __init__(self, rulebooks: Sequence[Rulebook], subjects: Iterable[Subject] = ()) -> None:
        self.rulebooks, self._subjects = rulebooks, list(subjects)
        self._variables: CellCache[str, Variable | None] = CellCache(self._declared)

    @cached_property
    def labels(self) -> dict[str, set[str]]:
        """By key, for every decision."""
        found: dict[str, set[str]] = {key: set() for key in EVENT_KEYS}
        for version in (version for rulebook in self.rulebooks for version in rulebook.versions):
            for name, written in version.declared(syntax.Variable).items():
                if written.role != "term":
                    found.setdefault(name, set()).update(written.label[lang] for lang in LANGS)
            for decision in version.declared(syntax.Decision).values():
                found |= {EXPECTED + output.name: set() for output in decision.outputs}
        return found

    @cached_property
    def decisions(self) -> dict[str, str]:
        """By each of their names."""
        return {
            comparable(text): name
            for rulebook in self.rulebooks
            for version in rulebook.versions
            for name, decision in version.declared(syntax.Decision).items()
            for text in (decision.label.en, decision.label.fr, name)
        }

    @cached_property
    def own_keys(self) -> set[str]:
        """Those of the subjects. A column named like another decision's fact is just a column."""
        found = {key for key in self.labels if key in EVENT_KEYS or key.startswith(EXPECTED)}
        for rulebook in self.rulebooks:
            written = (each for book, each in self._subjects if book == comparable(rulebook.name))
            named = {self.decisions.get(comparable(each), each) for each in written}
            questions = [question for decision in named for question in rulebook.questions(decision)]
            if not questions:
                return set(self.labels)
            found |= {name for question in questions for name in question.facts}
            found |= self.labels.keys() & _facts_of_no_decision(rulebook, questions)
        return found

    @cached_property
    def names(self) -> dict[str, str]:
        return self._names_of(self.labels)

    @cached_property
    def own_names(self) -> dict[str, str]:
        return self._names_of([key for key in self.labels if key in self.own_keys])

    def _names_of(self, keys: Collection[str]) -> dict[str, str]:
        """A name wins over a label, and a label that two facts share stands for neither."""
        labelled: dict[str, set[str]] = {}
        for key in keys:
            for label in self.labels[key]:
                labelled.setdefault(comparable(label), set()).add(key)
        names = general_names() | {label: min(own) for label, own in labelled.items() if len(own) == 1}
        return names | {comparable(key): key for key in keys}

    def key(self, name: str) -> str | None:
        """The key, among those of every decision, that the user means by a name or a label."""
        return name if name in self.labels else self.own_names.get(comparable(name), self.names.get(comparable(name)))

    def own_key(self, heading: str) -> str | None:
        return heading if heading in self.own_keys else self.own_names.get(comparable(heading))

    def variable(self, key: str) -> Variable | None:
        return self._variables[key]

    def _declared(self, key: str) -> Variable | None:
        if key == EVENT_DATE:
            return event_date()
        return next(filter(None, (each.declared(key) for each in self.rulebooks)), None)

    def kind(self, key: str | None) -> str:
        """That of a key's type, if it has one."""
        return fact.type.kind if key and (fact := self.variable(key)) else ""

    @cached_property
    def home_currencies(self) -> set[str]:
        """Those of amounts that name none."""
        return {each.latest.currency for each in self.rulebooks if each.latest.currency}

    @cached_property
    def ratios(self) -> RatioFacts:
        found = RatioFacts()
        for own in map(ratio_facts, self.rulebooks):
            found.pairs |= own.pairs
            found.facts |= own.facts
        return found

    def is_ratio(self, key: str) -> bool:
        return self.kind(key) == "number" and key in self.ratios.facts


def _facts_of_no_decision(rulebook: Rulebook, questions: Sequence[Question]) -> set[str]:
    """In the versions that ask those questions. No other decision has a claim on them, so they are given and unused."""
    names, found = {question.name for question in questions}, set[str]()
    for version in rulebook.versions:
        if not names.isdisjoint(version.declared(syntax.Decision)) and rulebook.counts(version):
            used = {name for question in rulebook.program(version).questions.values() for name in question.facts}
            found |= {name for name, each in version.declared(syntax.Variable).items() if each.role != "term"} - used
    return found
