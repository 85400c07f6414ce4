"""Give each event the rows of a list's table that are its own, and account for every row."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from inforce.base.diagnostics import InforceError, quoted
from inforce.base.text import LANGS, Text, joined, listing
from inforce.engine.messages import say
from inforce.engine.model.event_values import matching_key
from inforce.engine.model.program import EVENT_DATE, Variable
from inforce.engine.model.values import Value
from inforce.engine.replay.account import LINES_LISTED, ReadingNote
from inforce.engine.replay.rows import Record

from .members import NAMING_KINDS, Member, may_be_same

START_OF_DAY = "00:00:00"
_NAMES_LISTED = 5

Names = tuple[Value, ...]


@dataclass(frozen=True, slots=True, eq=False)
class ListRow:
    line: int
    names: Mapping[str, Value]
    """Which events it belongs to. A key that it lacks could be anything, and makes it a bad row."""
    item: Record
    """In plain form, as a ledger keeps it."""
    fields: dict[str, Value]
    error: InforceError | None = None
    days: Mapping[str, date] = field(default_factory=dict)
    """The day of each time that may be earlier than the event's."""
    identifier: str = ""
    others: tuple[tuple[str, str], ...] = ()
    """The cells that are not read, by their headings."""
    part: int = 0
    """Which of the exports that were joined in its file it comes from."""

    def on(self, day: date) -> "ListRow":
        """What began on an earlier day has stood since the start of this one."""
        earlier = [name for name, own in self.days.items() if own < day]
        if not earlier:
            return self
        item, fields = self.item | dict.fromkeys(earlier, START_OF_DAY), self.fields | dict.fromkeys(earlier, 0)
        return ListRow(self.line, self.names, item, fields, self.error)


@dataclass(slots=True)
class ListTable:
    fact: Variable
    file: str
    keys: dict[str, str]
    """The columns that say which events a row belongs to, each with its heading."""
    rows: list[ListRow]
    carried: list[str]
    """The headings of the columns that are not read."""
    notes: list[ReadingNote]
    """The reader's own, such as on a repeated header."""


class Allotment:
    """One table, shared out among the events whose decision has its list and that do not give it themselves."""

    def __init__(self, table: ListTable, members: Sequence[Member], *, lasting: bool = False) -> None:
        """With `lasting`, a row that is dated only by when it began goes to every later day, and not just the first."""
        self.table, self._lasting = table, lasting
        self.spans_days = False
        """Whether `lasting` would give some event more rows."""
        self._placed: dict[Names, list[ListRow]] = {}
        self._unplaced: list[tuple[Names, ListRow]] = []
        for row in table.rows:
            names = tuple(row.names.get(key) for key in table.keys)
            if None in names:
                self._unplaced.append((names, row))
            else:
                self._placed.setdefault(names, []).append(row)
        self._found: dict[Member, list[ListRow] | InforceError] = {}
        self._met: set[ListRow] = set()
        alike: dict[Names, list[Member]] = {}
        for member in members:
            if member.asked and table.fact.name in member.asked.question.facts and table.fact.name not in member.record:
                alike.setdefault(tuple(map(member.name, table.keys)), []).append(member)
        for names, sharing in alike.items():
            self._share(names, sharing)

    def rows_of(self, member: Member) -> list[ListRow] | None:
        """None where the table is not for this event. Raises where the event cannot be given all of its rows."""
        found = self._found.get(member)
        if isinstance(found, InforceError):
            raise InforceError(*found.problems)
        return found

    def _share(self, names: Names, members: list[Member]) -> None:
        table = self.table
        rows = [*self._placed.get(names, ()), *(row for own, row in self._unplaced if may_be_same(own, names))]
        refusal = None
        if None in names:
            key = list(table.keys)[names.index(None)]
            refusal = say.error(
                "list_key_not_given", file=table.file, name=quoted(key), list=table.fact.name, heading=table.keys[key]
            )
        elif rows and (column_name := self._unlike(members, by_day=not _are_dated(rows))):
            kind = "list_mixes_columns" if column_name in members[0].carried_columns() else "list_mixes_events"
            refusal = say.error(kind, file=table.file, name=quoted(column_name), key=column_name, list=table.fact.name)
        days = sorted({member.asked.event.date for member in members if member.asked})
        for member in members:
            self._found[member] = refusal or self._taken(rows, member, days)

    def _unlike(self, members: list[Member], *, by_day: bool) -> str | None:
        """What sets apart events that would get the same rows, such as their month."""
        asked = members[0].asked
        assert asked
        facts = (each for each in asked.program.facts_of(asked.question) if each.role == "fact")
        naming = [EVENT_DATE, *(each.name for each in facts if each.type.kind in NAMING_KINDS)]
        naming = [each for each in naming if by_day or each != EVENT_DATE]
        own = set(map(matching_key, self.table.carried))
        naming += [heading for heading in members[0].carried_columns() if matching_key(heading) in own]
        return next((each for each in naming if len({member.name(each) for member in members} - {None}) > 1), None)

    def _taken(self, rows: list[ListRow], member: Member, days: list[date]) -> list[ListRow] | InforceError:
        assert member.asked
        day = member.asked.event.date
        own = [row for row in rows if all(since <= day for since in row.days.values())]
        if (at := days.index(day)) and not self._lasting:
            new = [row for row in own if not row.days or max(row.days.values()) > days[at - 1]]
            self.spans_days |= len(new) < len(own)
            own = new
        self._met.update(own)
        if bad := sorted((row for row in own if row.error), key=lambda row: row.line):
            kind = "list_row_bad" if len(bad[0].names) == len(self.table.keys) else "list_row_unplaced"
            return say.error(kind, file=self.table.file, line=bad[0].line, cause=cause_of(bad[0].error))
        return [row.on(day) for row in own]

    def _sorted(self) -> tuple[list[ListRow], list[ListRow], list[ListRow]]:
        """Those used, those refused, and those of no event."""
        rows = sorted(self.table.rows, key=lambda row: (row.part, row.line))
        met, others = [row for row in rows if row in self._met], [row for row in rows if row not in self._met]
        return [row for row in met if not row.error], [row for row in met if row.error], others

    def counts(self) -> dict[str, Any]:
        used, refused, left_out = map(len, self._sorted())
        left_out += sum(note.rows for note in self.table.notes if note.is_left_out)
        counts = {"read": used + refused + left_out, "used": used, "refused": refused, "left_out": left_out}
        return {"list": self.table.fact.name, "file": self.table.file, **counts}

    @property
    def is_used(self) -> bool:
        return bool(self._met)

    def _is_of_other_months(self, rows: list[ListRow]) -> bool:
        """Or of other products: they agree with the events on the day, and on any name that could be misspelt."""
        asked = self._found and next(iter(self._found)).asked
        if not asked:
            return False
        variables, last = asked.program.variables, max(each.asked.event.date for each in self._found if each.asked)
        for key in self.table.keys:
            is_chosen = key in variables and variables[key].type.kind in ("month", "one of")
            own = {member.name(key) for member in self._found}
            if not is_chosen and own.isdisjoint(row.names.get(key) for row in rows):
                return False
        return all(day <= last for row in rows for day in row.days.values())

    def notes(self, *, any_is_used: bool) -> Iterator[ReadingNote]:
        """`any_is_used` is of all the run's lists."""
        table, counts = self.table, self.counts()
        used, refused, left_out = self._sorted()

        def note(kind: str, text: Text, attention: bool = False) -> ReadingNote:
            return ReadingNote(kind, say("in_list_file", file=table.file, text=text), needs_attention=attention)

        yield note("list_account", say("list_account", count=counts.pop("read"), **counts))
        for row in refused[:LINES_LISTED]:
            yield note("list_refused", say("list_refused", line=row.line, cause=cause_of(row.error)), True)
        if left_out:
            lines = tuple(row.line for row in left_out[:LINES_LISTED])
            rows = ReadingNote("", self._why_left_out(left_out), len(left_out), lines, is_left_out=True)
            # A file of which nothing is used may be the wrong one, unless the market was only quiet in these months.
            is_right = bool(used) or (any_is_used and self._is_of_other_months(left_out))
            yield note("list_left_out", rows.text, attention=not is_right)
        for each in table.notes:
            yield note(each.kind, each.text, each.needs_attention)
        if table.carried:
            yield note("list_columns", say("list_columns_unread", names=listing(map(quoted, table.carried))))

    def _why_left_out(self, rows: list[ListRow]) -> Text:
        facts = self._found and next(iter(self._found)).asked
        variables = facts.program.variables if facts else {}

        def shown(key: str, value: Value) -> str:
            return f"{value:%Y-%m}" if key in variables and variables[key].type.kind == "month" else str(value)

        found = Counter(" ".join(shown(*each) for each in row.names.items()) for row in rows)
        names = [Text.same(name) for name, _ in found.most_common(_NAMES_LISTED) if name]
        if not names:
            return say("list_rows_of_no_event")
        return say("list_rows_of_others", names=joined([*names, *[Text.same("…")] * (len(found) > len(names))], "; "))


def _are_dated(rows: list[ListRow]) -> bool:
    """By when each began. Two that are equal may be one order, in the books of two days."""
    if not all(row.days or row.error for row in rows):
        return False
    return len({(row.identifier, *row.fields.items(), *row.days.items()) for row in rows}) == len(rows)


def cause_of(error: InforceError | None) -> Text:
    assert error
    return Text(*(error.summary(lang) for lang in LANGS))
