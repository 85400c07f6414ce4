"""What the interpreter answers for an event."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from inforce.base.text import Text
from inforce.engine.interpreter.search import Alternative
from inforce.engine.interpreter.trace import Step
from inforce.engine.messages import say
from inforce.engine.model.notation import date_in_words, in_words
from inforce.engine.model.program import Gate, Program, Rule
from inforce.engine.model.types import Type
from inforce.engine.model.values import Value
from inforce.engine.model.worked import Worked

from .event import Event

Status = Literal["decided", "discretion", "needs_facts", "not_covered", "conflict"]


@dataclass(frozen=True, slots=True)
class Remark:
    kind: str
    """`reading`, `note`, `caveat`, `default` or `data`."""
    name: str
    wording: Text
    """The whole text, or for a fact's value, the fact's label."""
    clause: str = ""
    type: Type | None = None
    value: Value = None
    day: Value = None

    @property
    def text(self) -> Text:
        if self.type is None:
            return self.wording
        if self.value is None:
            return say("no_data", label=self.wording, date=date_in_words(self.day))
        stated = say("default_used", label=self.wording, value=in_words(self.value, self.type))
        return say("from_data", text=stated, date=date_in_words(self.day)) if self.day else stated


@dataclass(frozen=True, slots=True)
class Referral:
    """Something that is left to an authority: a declared choice, a term, or with no subject, the whole matter."""

    authority: str
    clause: str
    subject: str = ""


@dataclass(frozen=True, slots=True)
class Mismatch:
    output: str
    expected: Value
    decided: Value
    """Unknown where the value lies with a choice, and no alternative fits all that was expected."""
    clauses: tuple[str, ...]


@dataclass(slots=True)
class Verdict:
    event: Event
    status: Status
    program: Program | None = None
    outputs: dict[str, Value] = field(default_factory=dict)
    alternatives: list[Alternative] = field(default_factory=list)
    missing: dict[str, list[str]] = field(default_factory=dict)
    """Each missing fact, with the clauses that wait on it."""
    unused: list[str] = field(default_factory=list)
    """The facts that the event gave and that did not bear on the decision."""
    referrals: list[Referral] = field(default_factory=list)
    obstacles: list[Text] = field(default_factory=list)
    """Why the event is not covered, or which rules conflict."""
    clauses: list[str] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    applied: set[Rule] = field(default_factory=set)
    stops: list[tuple[Gate, Worked]] = field(default_factory=list)
    facts: dict[str, Value] = field(default_factory=dict)
    """The terms before the event: the facts that outputs change, or that are kept, as given or by default."""
    general: "Verdict | None" = None
    """Where the event records an exception, what the general rule gives without it."""
    differences: list[Mismatch] = field(default_factory=list)
    _reasons: "Callable[[], Verdict] | Verdict | None" = field(default=None, init=False, repr=False, compare=False)

    @staticmethod
    def unexplained(
        event: Event, status: Status, program: Program, outputs: dict[str, Value], explain: "Callable[[], Verdict]"
    ) -> "Verdict":
        """Reasons cost several times what the answer does, so `explain` is called only once another field is read."""
        verdict = object.__new__(Verdict)
        verdict.event, verdict.status, verdict.program, verdict.outputs = event, status, program, outputs
        verdict.general, verdict._reasons = None, explain
        return verdict

    if not TYPE_CHECKING:  # A type checker would let any name pass.

        def __getattr__(self, name: str) -> object:
            if name == "_reasons" or name not in self.__slots__:
                raise AttributeError(name)
            if callable(reasons := self._reasons):
                reasons = self._reasons = reasons()
            setattr(self, name, value := getattr(reasons, name))
            return value
