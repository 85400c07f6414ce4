"""The syntax tree of a .rules file."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from inforce.base.diagnostics import Problem, Span
from inforce.base.text import Lang, Text

# Expressions

SUFFIX = ".rules"


@dataclass(frozen=True, slots=True)
class Name:
    """A word as written: the name of something, a citation, or a value in an example."""

    text: str
    span: Span


@dataclass(frozen=True, slots=True)
class Constant:
    kind: Literal["number", "percent", "money", "duration", "date", "time", "text", "yes/no", "none"]
    written: str
    span: Span
    unit: str = ""
    """The currency of money, or the unit of a duration."""


@dataclass(frozen=True, slots=True)
class Its:
    """A field of the item at hand, or a term decided for that item."""

    name: Name
    span: Span


@dataclass(frozen=True, slots=True)
class Apply:
    operator: str
    operands: tuple["Expression", ...]
    span: Span
    detail: Name | None = None
    """A word that the operator takes and does not evaluate: a currency, a calendar, a weekday."""


Expression = Name | Constant | Its | Apply

# Clauses


@dataclass(frozen=True, slots=True)
class Rule:
    target: Name
    value: Expression
    span: Span
    clause: str
    conditions: tuple[Expression, ...] = ()
    despite: tuple[Name, ...] = ()
    subject_to: tuple[Name, ...] = ()
    see: tuple[Name, ...] = ()
    otherwise: bool = False


GateKind = Literal["invalid", "not_covered", "left_open"]


@dataclass(frozen=True, slots=True)
class Gate:
    """A statement that stops a whole decision: the event is invalid, not covered, or left to someone."""

    kind: GateKind
    span: Span
    clause: str
    conditions: tuple[Expression, ...]
    decisions: tuple[Name, ...]
    authority: Name | None
    reason: Text | None
    see: tuple[Name, ...]


@dataclass(frozen=True, slots=True)
class Note:
    kind: str
    """`reading`, `note` or `caveat`."""
    name: Name
    clause: str
    conditions: tuple[Expression, ...]
    text: Text


@dataclass(frozen=True, slots=True, eq=False)
class Acknowledgement:
    """A known fault, which `check` is not to report."""

    kind: str
    subject: Name
    span: Span
    conditions: tuple[Expression, ...]
    reason: Text


Cells = tuple[str, ...]
Grid = tuple[Cells, ...]


@dataclass(frozen=True, slots=True)
class Column:
    name: Name | None
    """None for a column that holds wording alone."""
    is_condition: bool


@dataclass(frozen=True, slots=True)
class Row:
    cells: tuple[Expression | None, ...]
    wording: dict[Lang, Cells]


@dataclass(frozen=True, slots=True)
class Table:
    columns: tuple[Column, ...]
    header_wording: dict[Lang, Cells]
    rows: tuple[Row, ...]


@dataclass(frozen=True, slots=True)
class Wording:
    blocks: tuple[str | Grid, ...]
    official: bool | None
    span: Span


@dataclass(slots=True)
class Clause:
    citation: Name
    extent: Span
    """From its first line to its last."""
    rewords: bool = False
    """True where only the wording of an inherited clause is replaced."""
    heading: dict[Lang, str] = field(default_factory=dict)
    wording: dict[Lang, Wording] = field(default_factory=dict)
    cited_as: dict[Lang, str] = field(default_factory=dict)
    under: Name | None = None
    after: Name | None = None
    formerly: Name | None = None
    rules: list[Rule] = field(default_factory=list)
    gates: list[Gate] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    """The printed ones. Every table's rows are also among `rules`."""
    acknowledgements: list[Acknowledgement] = field(default_factory=list)


# Declarations


@dataclass(frozen=True, slots=True)
class TypeName:
    kind: str
    span: Span
    words: tuple[Name, ...] = ()
    """The currencies of money or of a rate, or the name after `like`."""


@dataclass(frozen=True, slots=True)
class Bound:
    operator: str
    limit: Expression


@dataclass(frozen=True, slots=True)
class Series:
    """A fact may come from dated data: the value on a day, or the latest as of that day."""

    day: Expression
    latest: bool
    column: str | None


@dataclass(slots=True)
class Variable:
    role: str
    """`fact`, `choice`, `term` or `field`."""
    name: Name
    type: TypeName
    label: Text
    help: Text | None = None
    bounds: list[Bound] = field(default_factory=list)
    default: Expression | None = None
    optional: bool = False
    exception: bool = False
    """It records a departure from the general rule, so the event is also decided without it."""
    kept: bool = False
    """In a chain of events, it keeps the value that it had in the one before."""
    holds_group: bool = False
    """In a replay, this list holds the other rows of each row's group."""
    grouped_given: Name | None = None
    """A fact whose presence makes a day's rows one group, though none was asked for."""
    perhaps_earlier: bool = False
    """A list's time that may be of a day before the event's."""
    series: Series | None = None
    changes: Name | None = None
    options: dict[str, Text] = field(default_factory=dict)
    fields: list["Variable"] = field(default_factory=list)
    left_to: Name | None = None
    under: Name | None = None


@dataclass(frozen=True, slots=True)
class Output:
    term: Name
    name: str


@dataclass(slots=True)
class Decision:
    name: Name
    label: Text
    help: Text | None = None
    outputs: list[Output] = field(default_factory=list)
    by_default: bool = False
    see: list[Name] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Authority:
    name: Name
    label: Text


@dataclass(frozen=True, slots=True)
class Closure:
    kind: Literal["market", "country", "date"]
    code: Name
    category: str | None = None


@dataclass(frozen=True, slots=True)
class Calendar:
    name: Name
    label: Text
    closures: tuple[Closure, ...]


@dataclass(slots=True)
class Example:
    name: Name
    only_in: list[Name] = field(default_factory=list)
    only_from: list[Name] = field(default_factory=list)
    given: dict[str, str | list[dict[str, str]]] = field(default_factory=dict)
    expected: dict[str, Name] = field(default_factory=dict)
    alternatives: list[dict[str, Name]] = field(default_factory=list)
    missing: list[Name] = field(default_factory=list)
    clauses: list[Name] = field(default_factory=list)
    notes: list[Name] = field(default_factory=list)


Declaration = Variable | Decision | Authority | Calendar | Note | Example


@dataclass(frozen=True, slots=True)
class Repeal:
    kind: str
    name: Name


@dataclass(frozen=True, slots=True)
class Standing:
    status: Literal["in_force", "proposed", "draft"]
    span: Span
    day: date | None = None
    after: bool = False
    """In force from the day that follows `day`."""


@dataclass(frozen=True, slots=True)
class Swallowed:
    """Lines of wording that read as a statement. They are one if the version declares all that they name."""

    span: Span
    kind: str
    """`rule`, `when`, `field`…, or `wording` for the start of another text, or `option` for a row of a `one of`."""
    wording: Span
    within: Span
    """The statement at the margin that they stand under, with all its lines."""
    term: str
    """That of a rule."""
    needs: tuple[str, ...]


@dataclass(slots=True)
class Module:
    """One version as written, from its file or its folder of files."""

    rulebook: Name | None = None
    title: Text | None = None
    version: Name | None = None
    standing: Standing | None = None
    until: date | None = None
    based_on: Name | None = None
    currency: str | None = None
    source: Text | None = None
    official: dict[Lang, bool] = field(default_factory=dict)
    declarations: list[Declaration] = field(default_factory=list)
    clauses: list[Clause] = field(default_factory=list)
    gates: list[Gate] = field(default_factory=list)
    acknowledgements: list[Acknowledgement] = field(default_factory=list)
    repeals: list[Repeal] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    swallowed: list[Swallowed] = field(default_factory=list)
