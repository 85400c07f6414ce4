"""A row of events, read as far as it can be, so that even a bad one can be placed among the others."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from inforce.base.diagnostics import InforceError, quoted
from inforce.engine.evaluation.event import Event, Settings, checked_event
from inforce.engine.model.event_values import as_text, is_blank, placed, read_value
from inforce.engine.model.program import EVENT_DATE, Program, Question, Variable
from inforce.engine.model.values import Value
from inforce.engine.replay.replayer import Replayer
from inforce.engine.replay.rows import CellCache, Record, Row, spans_lines
from inforce.engine.store.store import Rulebooks

NAMING_KINDS = ("date", "month", "one of", "text")
"""Facts of these types say which thing an event is about. A figure only describes it."""

_DECIMAL = re.compile(r"([0-9]+)[.,]([0-9]*?)0*")
_SUBJECT_KEYS = ("rulebook", "decision", "version", EVENT_DATE)


@dataclass(frozen=True, slots=True)
class Asked:
    """What a row asks, of which version and for which day."""

    event: Event
    """With no fact but its date."""
    program: Program
    question: Question
    group_list: Variable | None


@dataclass(slots=True, eq=False)
class Member:
    row: Row
    record: Record
    """The cells that could be read, in plain form."""
    faults: dict[str, InforceError]
    """By key, why the others could not."""
    says_nothing: Callable[[object], bool]
    """Whether a cell that is only carried through is one of the ways of giving no value."""
    asked: Asked | None = None
    names: dict[str, Value] = field(default_factory=dict)

    @property
    def line(self) -> int:
        return self.row[0]

    @property
    def error(self) -> InforceError | None:
        """Why none of its cells can be trusted."""
        return self.row[1].error

    def carried_columns(self) -> list[str]:
        return [column.heading for column in self.row[1].columns if column.is_only_carried]

    def written(self, column: str) -> object:
        """`column` is a key, or the heading of a column that is carried through."""
        _, layout, cells = self.row
        found = (cell for each, cell in zip(layout.columns, cells, strict=True) if (each.key or each.heading) == column)
        cell = next(found, None)
        return self.record.get(column) if self.says_nothing(cell) else cell

    def name(self, column: str) -> Value:
        """What it holds there, in a form that is equal however it was written. None if it is blank or unreadable."""
        if column not in self.names:
            fact = self.asked.program.variables.get(column) if self.asked else None
            is_read = fact and (column in self.record or column in self.faults)
            raw = self.record.get(column) if is_read else self.written(column)
            self.names[column] = name_of(raw, fact if is_read else None)
        return self.names[column]


def name_of(raw: object, fact: Variable | None) -> Value:
    """Text is compared without its case or its spacing, and a figure without the zeros that end its decimals."""
    try:
        if is_blank(raw):
            return None
        if fact and fact.type.kind != "text":
            return read_value(raw, fact, None)
        text = " ".join(unicodedata.normalize("NFKC", as_text(raw)).casefold().split())
        return ".".join(filter(None, parts.groups())) if (parts := _DECIMAL.fullmatch(text)) else text
    except InforceError:
        return None


def may_be_same(first: Iterable[Value], second: Iterable[Value]) -> bool:
    """None could be anything."""
    return all(one is None or other is None or one == other for one, other in zip(first, second, strict=True))


def members_of(rows: Iterable[Row], replayer: Replayer, says_nothing: Callable[[object], bool]) -> Iterator[Member]:
    store, settings = replayer.store, replayer.settings
    subjects: CellCache[tuple[str, ...], Asked | None] = CellCache(lambda cells: _asked(cells, store, settings))
    for row in rows:
        member = Member(row, *_read(row), says_nothing)
        if not spans_lines(row) and member.faults.keys().isdisjoint(_SUBJECT_KEYS):
            member.asked = subjects[tuple(str(member.record.get(key, "")) for key in _SUBJECT_KEYS)]
        yield member


def _read(row: Row) -> tuple[Record, dict[str, InforceError]]:
    _, layout, cells = row
    try:
        return layout.record(cells), {}
    except InforceError:
        record, faults = dict(layout.supplied), {}
    for column, cell in zip(layout.columns, cells, strict=True):
        if column.key and not column.is_missing(cell):
            try:
                record[column.key] = column.tidy(cell)
            except InforceError as error:
                record.pop(column.key, None)
                faults[column.key] = placed(error, quoted(column.heading))
    return record, faults


def _asked(cells: tuple[str, ...], store: Rulebooks, settings: Settings) -> Asked | None:
    try:
        event = checked_event(dict(zip(_SUBJECT_KEYS, cells, strict=True)), store, settings)
    except InforceError:
        return None
    if event.question is None:
        return None
    program = event.rulebook.program(event.selection.version or event.rulebook.latest)
    return Asked(event, program, event.question, program.group_list(event.question))
