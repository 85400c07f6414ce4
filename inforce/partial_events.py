"""Decide an event that someone is still filling in: what is wrong with it, what it still needs, and its result."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from inforce.base.diagnostics import InforceError
from inforce.base.text import Text, listing
from inforce.engine.evaluation.decide import decide, known
from inforce.engine.evaluation.event import Event, Settings, checked_event
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.event_values import read_as, read_date
from inforce.engine.model.notation import in_words
from inforce.engine.model.program import EVENT_DATE, EVENT_KEYS, Program, Variable
from inforce.engine.model.values import Value
from inforce.engine.model.version import Version
from inforce.grammar import syntax
from inforce.readers.events.headings import plain_event
from inforce.readers.events.tidying import Conventions
from inforce.renderers.decision.memo import Memo, memo
from inforce.renderers.decision.messages import say

from .facts import FactList
from .library import Library

__all__ = [
    "EVENT_DATE",
    "PartialEvent",
    "Program",
    "Variable",
    "VersionResult",
    "is_date",
    "option_meant",
    "serves_an_exception",
]


@dataclass(frozen=True, slots=True)
class VersionResult:
    """The same event under one version."""

    version: Version
    outcome: Verdict | InforceError
    memo: Memo | None
    differences: list[Text]
    """Its outputs, other than the headline, that differ from those of the version that applies."""


class PartialEvent:
    """Nothing that the event says raises an error: it is kept in `error`, or by fact in `unreadable`."""

    def __init__(self, library: Library, rulebook: str, decision: str, given: Mapping[str, object]) -> None:
        """Some version of the rulebook must have the decision."""
        self._store, self._book = library.store, library.rulebook(rulebook)
        self._given = {**given, "rulebook": rulebook, "decision": decision}
        self.unreadable: dict[str, InforceError] = {}
        self._outcome: Verdict | InforceError
        """That of the facts that could be read."""
        frame, applied = {key: value for key, value in self._given.items() if key in EVENT_KEYS}, None
        try:
            applied = self._read(frame).selection.version
        except InforceError as error:
            self._outcome = error
        else:
            self._outcome = self._decide_readable(frame)
        candidates = (applied, self._book.latest, *reversed(self._book.versions))
        program = self._book.program(
            next(each for each in candidates if each and decision in each.declared(syntax.Decision))
        )
        self.facts = FactList(program, [program.questions[decision]])
        """Those of the version that applies or, failing that, of the latest that has the decision."""

    @property
    def verdict(self) -> Verdict | None:
        """None while any fact cannot be read."""
        return self._outcome if isinstance(self._outcome, Verdict) and not self.unreadable else None

    @property
    def error(self) -> InforceError | None:
        """What is wrong, apart from the values of the decision's own facts."""
        own = {fact.name for fact in self.facts.program.facts_of(self.facts.questions[0])}
        if problems := [each for name, error in self.unreadable.items() if name not in own for each in error.problems]:
            return InforceError(*problems)
        return self._outcome if isinstance(self._outcome, InforceError) and not self.unreadable else None

    @cached_property
    def memo(self) -> Memo | None:
        return memo(self.verdict) if self.verdict else None

    @property
    def version_title(self) -> Text:
        """The title of the memo's section on the version."""
        return say("version")

    @property
    def missing_lines(self) -> dict[Text, str]:
        """The memo's line for each missing fact, with the fact's name."""
        if not (self.verdict and (program := self.verdict.program)):
            return {}
        return {say("missing_fact", label=program.label(name), name=name): name for name in self.verdict.missing}

    @property
    def needed(self) -> set[str] | None:
        """The facts and choices not yet given that could change the result. None where that cannot be told."""
        if isinstance(self._outcome, InforceError):
            return None
        verdicts = filter(None, (self._outcome, self._outcome.general))
        names = (name for each in verdicts for name in (*each.missing, *(one.subject for one in each.referrals)))
        return {name.partition(".")[0] for name in names if name}

    @property
    def assumed(self) -> set[str]:
        """The facts whose defaults the result uses."""
        remarks = self._outcome.remarks if isinstance(self._outcome, Verdict) else []
        return {remark.name for remark in remarks if remark.kind == "default"}

    def under_each_version(self) -> Iterator[VersionResult]:
        if verdict := self.verdict:
            for version in self._book.versions:
                outcome = self._decide(self._given, version.name)
                if isinstance(outcome, Verdict):
                    yield VersionResult(version, outcome, memo(outcome), list(_differences(outcome, verdict)))
                else:
                    yield VersionResult(version, outcome, None, [])

    def _decide_readable(self, frame: dict[str, object]) -> Verdict | InforceError:
        for key in (key for key in self._given if key not in frame):
            try:
                self._read(frame | {key: self._given[key]})
            except InforceError as error:
                self.unreadable[key] = error
        return self._decide({key: value for key, value in self._given.items() if key not in self.unreadable})

    def _read(self, given: Mapping[str, object], version: str | None = None) -> Event:
        return checked_event(plain_event(given, self._store, Conventions()), self._store, Settings(version))

    def _decide(self, given: Mapping[str, object], version: str | None = None) -> Verdict | InforceError:
        try:
            return decide(self._read(given, version))
        except InforceError as error:
            return error


def is_date(text: str) -> bool:
    with contextlib.suppress(InforceError):
        return bool(read_date(text))
    return False


def option_meant(fact: Variable, written: str) -> str | None:
    """The option, or `yes` or `no`, that a text stands for, if any."""
    try:
        read = read_as(written, fact.type, None)
    except InforceError:
        return None
    return ("yes" if read else "no") if isinstance(read, bool) else str(read)


def serves_an_exception(fact: Variable, program: Program) -> bool:
    """Every rule that reads it applies only to a recorded exception."""
    rules = [rule for each in program.variables.values() for rule in each.rules if fact.name in rule.value.names()]
    return bool(rules) and all(
        any(program.variables[name].exception for name in rule.condition.names()) for rule in rules
    )


def _differences(other: Verdict, verdict: Verdict) -> Iterator[Text]:
    terms = other.event.question.outputs if other.event.question else {}
    for name, term in list(terms.items())[1:]:
        if (values := _possible(other, name)) and values != _possible(verdict, name):
            stated = listing((in_words(value, term.type) for value in values), "or")
            yield say("labelled", label=term.label, value=stated)


def _possible(verdict: Verdict, name: str) -> list[Value]:
    cases = [known(each.outputs) for each in verdict.alternatives] or [verdict.outputs]
    return list(dict.fromkeys(outputs[name] for outputs in cases if name in outputs))
