"""What comparing two versions' decisions finds."""

from dataclasses import dataclass, field
from typing import Literal

from inforce.base.diagnostics import InforceError
from inforce.engine.concordance.amendments import Amendment
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.interpreter.trace import Step
from inforce.engine.model.program import Program
from inforce.engine.model.values import NOTHING, Undecided, Value

Answer = Verdict | InforceError
"""A version's decision, or its refusal of the event as invalid."""
Mark = Literal["changes_decisions", "wording_only", "not_proved", "not_encoded"]
Reason = Literal[
    "effort", "lists", "unconfirmed", "too_many", "inexpressible",
    "retyped", "authority", "series", "role", "labels", "exception", "chains", "tables", "currency", "default_decision",
]  # fmt: skip
"""Why a question is left open: a limit of the solver's, or from `retyped` on, a declaration that changed."""
Marks = tuple[dict[str, Mark], dict[str, Mark]]
"""For each version's clauses. One that is absent is `wording_only`."""
Clauses = tuple[list[str], list[str]]
"""Those of the old version, and those of the new."""


@dataclass(slots=True)
class Difference:
    kind: Literal["term", "admission", "outputs", "decision", "declaration", "facts", "other"]
    decisions: list[str]
    """The event is for the first. One cause may bear on several."""
    event: dict[str, object]
    answers: tuple[Answer, Answer]
    clauses: Clauses
    """The clauses whose change is the cause."""
    names: list[str] = field(default_factory=list)
    """The terms that come out otherwise, the facts that are refused, or the outputs that one version lacks."""
    steps: tuple[Step | None, Step | None] = (None, None)
    """How the first term comes out under each version, with every open choice left open."""
    side: int = 0
    """The version that has the outputs or the decision, or that stops the event."""
    scope: dict[str, list[Value]] = field(default_factory=dict)
    """The only values of some facts at which it arises."""
    may_differ_otherwise: bool = False
    """Whether the same cause may also move the term in a way that no event shows, such as the other direction."""
    declared: Reason | None = None
    """For a `declaration`, what changed in it."""


@dataclass(frozen=True, slots=True)
class Open:
    """A question that was left undecided: decisions may or may not differ here."""

    decision: str
    reason: Reason
    clauses: Clauses
    names: tuple[str, ...] = ()


@dataclass(slots=True)
class Findings:
    programs: tuple[Program, Program]
    differences: list[Difference] = field(default_factory=list)
    undecided: list[Open] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    """The decisions proved to be the same for every complete event."""
    new_facts: list[str] = field(default_factory=list)
    """The facts with no default that only the new version asks for."""
    tried: int = 0
    """How many seeded events the interpreter was given, as a second look."""
    marks: Marks = field(default_factory=lambda: ({}, {}))
    amendments: list[Amendment] = field(default_factory=list)
    """The changes of substance in the wording, each with what the logic does about it."""
    reworded: list[tuple[str | None, str | None]] = field(default_factory=list)
    """The clauses whose words change in some other way, which only a reader can judge."""

    def mark(self, old: str | None, new: str | None) -> Mark:
        return clause_mark(self.marks, old, new)


def clause_mark(marks: Marks, old: str | None, new: str | None) -> Mark:
    """From a clause's citation in each version that has it."""
    return strongest(marks[0].get(old or ""), marks[1].get(new or ""))


def strongest(*marks: Mark | None) -> Mark:
    ranked: tuple[Mark, ...] = ("changes_decisions", "not_proved", "not_encoded")
    return next((each for each in ranked if each in marks), "wording_only")


def values_of(answer: Answer, name: str) -> list[Value]:
    """An output's value, or those among which a discretion may choose."""
    if not isinstance(answer, Verdict) or answer.event.question is None or name not in answer.event.question.outputs:
        return []
    if name in answer.outputs:
        return [answer.outputs[name]]
    found = dict.fromkeys(each.outputs[name] for each in answer.alternatives)
    if any(isinstance(each, Undecided) for each in found):
        return []
    return list(found) or ([NOTHING] if answer.status == "decided" else [])
