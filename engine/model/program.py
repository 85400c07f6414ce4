"""A checked version: typed expressions, with each term's rules in order of priority."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from inforce.base.diagnostics import Problem, Span
from inforce.base.text import LANGS, Text
from inforce.base.typography import plain_typography, without_case_or_accents
from inforce.engine.messages import say
from inforce.grammar import syntax

from .calendars import BusinessDays, HolidaySource, installed_holidays
from .types import Type
from .values import Value
from .version import Version

EVENT_DATE = "date"
CONTRACT = "contract_id"
EVENT_KEYS = ("rulebook", "decision", "version", "id", CONTRACT, EVENT_DATE)
EXPECTED = "expected_"
NAMING_OPERATORS = ("name", "field", "per_item")
"""Those of a node whose `detail` is the fact, the field or the term that it stands for."""


@dataclass(frozen=True, slots=True, eq=False)
class Node:
    """A typed expression. Beside the language's operators, `operator` may be `constant`, `name`, `field`,
    `per_item` (a term decided for one item) or `with_currency` (money joins a type of several currencies)."""

    operator: str
    type: Type
    operands: tuple["Node", ...] = ()
    detail: Value = None
    """A constant's value, a name, a calendar, a weekday, an authority, or the sense of a comparison at a rate."""
    decimals: int = 0
    """How many a constant was written with."""

    def walk(self) -> Iterator["Node"]:
        pending = [self]
        while pending:
            part = pending.pop()
            yield part
            pending += part.operands[::-1]

    def names(self) -> set[str]:
        return {node.detail for node in self.walk() if node.operator in ("name", "per_item", "given")}


@dataclass(slots=True, eq=False)
class Rule:
    target: str
    clause: str
    condition: Node
    value: Node
    span: Span
    see: tuple[str, ...]
    otherwise: bool
    superiors: frozenset["Rule"] = frozenset()
    """The rules that override it, directly or through others."""


@dataclass(frozen=True, slots=True)
class Lookup:
    """How a fact is found in dated data. `day` rests on the event's date alone."""

    day: Node
    latest: bool
    column: str | None


@dataclass(slots=True, eq=False)
class Variable:
    name: str
    """A list's field is named `list.field`."""
    role: str
    type: Type
    label: Text
    help: Text | None = None
    bounds: list[tuple[str, Node]] = field(default_factory=list)
    default: Node | None = None
    optional: bool = False
    exception: bool = False
    kept: bool = False
    holds_group: bool = False
    grouped_given: str | None = None
    perhaps_earlier: bool = False
    lookup: Lookup | None = None
    changes: str | None = None
    fields: dict[str, "Variable"] = field(default_factory=dict)
    left_to: str | None = None
    under: str | None = None
    rules: list[Rule] = field(default_factory=list)
    facts: frozenset[str] = frozenset()
    """Every fact and choice that its value may rest on, itself included."""

    @property
    def is_required(self) -> bool:
        """Whether a complete event gives it."""
        return self.role != "choice" and not (self.optional or self.default)

    def expressions(self) -> list[Node]:
        nodes = [node for rule in self.rules for node in (rule.condition, rule.value)]
        return [*nodes, self.default] if self.default else nodes


@dataclass(frozen=True, slots=True, eq=False)
class Gate:
    index: int
    kind: syntax.GateKind
    clause: str
    condition: Node
    span: Span
    authority: str
    reason: Text | None
    see: tuple[str, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Note:
    kind: str
    name: str
    clause: str
    condition: Node
    text: Text


@dataclass(slots=True, eq=False)
class Question:
    """What the language calls a decision: the outputs that an event asks for."""

    name: str
    label: Text
    help: Text | None
    outputs: dict[str, Variable]
    see: list[str]
    gates: list[Gate] = field(default_factory=list)
    facts: frozenset[str] = frozenset()


@dataclass(slots=True, eq=False)
class Program:
    version: Version
    variables: dict[str, Variable] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)
    gates: list[Gate] = field(default_factory=list)
    notes: dict[str, Note] = field(default_factory=dict)
    authorities: dict[str, Text] = field(default_factory=dict)
    calendars: dict[str, syntax.Calendar] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)
    holidays: HolidaySource = installed_holidays
    traps: list[Problem] = field(default_factory=list)
    """Errors that leave the version able to decide: logic that reads, but not as its drafter can have meant."""

    @property
    def business_days(self) -> dict[str, BusinessDays]:
        return {name: BusinessDays(calendar, self.holidays) for name, calendar in self.calendars.items()}

    def facts_of(self, question: Question) -> list[Variable]:
        """In the order of their declaration, without the event's date."""
        return [each for name, each in self.variables.items() if name in question.facts and name != EVENT_DATE]

    def may_be_left_out(self, fact: Variable, question: Question) -> bool:
        """An optional fact that only other decisions test with `is given` is one that this decision needs."""
        nodes = [gate.condition for gate in question.gates] + [note.condition for note in self.notes.values()]
        pending, met = [term.name for term in question.outputs.values()], set[str]()
        pending += (name for gate in question.gates for name in gate.condition.names())
        while pending and fact.optional:
            if (name := pending.pop()) not in met and fact.name in self.variables[name].facts:
                met.add(name)
                nodes += (own := self.variables[name].expressions())
                pending += (needed for node in own for needed in node.names())
        tests = (part for node in nodes for part in node.walk() if part.operator == "given")
        return bool(fact.default) or (fact.optional and any(part.detail == fact.name for part in tests))

    def identity_of(self, authority: str | None) -> tuple[str, ...]:
        """An authority as a reader knows it: by its label, whatever its case and accents."""
        return (
            tuple(without_case_or_accents(plain_typography(self.authorities[authority][lang])) for lang in LANGS)
            if authority
            else ()
        )

    def group_list(self, question: Question) -> Variable | None:
        """The list in which a row finds the other rows of its group."""
        return next((each for each in self.facts_of(question) if each.holds_group), None)

    def label(self, name: str) -> Text:
        """A field's label names its list too."""
        holder, _, field = name.partition(".")
        label = self.variables[name].label
        return say("field_label", field=label, list=self.variables[holder].label) if field else label

    def facts_under(self, node: Node) -> frozenset[str]:
        return frozenset().union(*(self.variables[name].facts for name in node.names()))
