"""Sort a table's rows into groups, and make of each row an item of its companions' list."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from inforce.base.diagnostics import InforceError, quoted
from inforce.engine.checking.groups import source_of
from inforce.engine.messages import say
from inforce.engine.model import limits
from inforce.engine.model.event_values import placed, read_value
from inforce.engine.model.program import Variable
from inforce.engine.model.values import Value
from inforce.engine.replay.rows import Record

from .members import Asked, Member, may_be_same
from .tables import ListRow, cause_of


@dataclass(slots=True, eq=False)
class RowGroup:
    """Rows that ask the same of one rulebook on one day, and agree in the columns grouped by."""

    members: list[Member] = field(default_factory=list)
    strays: list[Member] = field(default_factory=list)
    """Bad rows that may belong to it."""


def groups_of(members: Sequence[Member], columns: Sequence[str]) -> Iterator[RowGroup]:
    """With no `columns`, a day's rows are a group only where one gives the fact that the rulebook names for that."""
    groups: dict[tuple[Value, ...], RowGroup] = {}
    strays: list[tuple[tuple[Value, ...], Member]] = []
    for member in members:
        event = member.asked.event if member.asked else None
        subject = (event.rulebook.name, event.decision, event.date) if event else (None, None, None)
        names = (*subject, *map(member.name, columns))
        if member.asked and not member.asked.group_list:
            continue
        if member.error or None in names:
            strays.append((names if member.asked or not member.error else (None,) * len(names), member))
        else:
            groups.setdefault(names, RowGroup()).members.append(member)
    for names, member in strays:
        # The cells of a ragged row may have slipped. A name that no other row has may be a piece of another.
        doubtful = (*names[:3], *[None] * len(columns)) if member.error and names not in groups else names
        for own, group in groups.items() if None in doubtful else [(names, groups[names])]:
            if may_be_same(doubtful, own):
                group.strays.append(member)
    return (group for group in groups.values() if columns or _needs_no_asking(group))


def _needs_no_asking(group: RowGroup) -> bool:
    asked = group.members[0].asked
    given = asked and asked.group_list and asked.group_list.grouped_given
    return bool(given) and any(given in member.record or given in member.faults for member in group.members)


class Companions:
    """A group's rows as one version reads them."""

    def __init__(self, group: RowGroup, asked: Asked, fact: Variable) -> None:
        self.fact, self._currency = fact, asked.program.version.currency
        sources = {name: source_of(name, asked.question, asked.program) for name in fact.fields}
        self.passed = [name for name, source in sources.items() if source and source.role == "term"]
        """The fields that hold another row's outputs."""
        self._facts = {name: source for name, source in sources.items() if source and source.role != "term"}
        self.rows = {member: self._row(member) for member in group.members}
        self.refusal = self._refusal(group)
        """Why no row can be decided."""
        self.doubt = next(self._doubts(group), None)
        """Why no result can stand, though a row may still say what it lacks itself."""

    def _row(self, member: Member) -> ListRow:
        item: Record = {name: member.record[name] for name in self._facts if name in member.record}
        fields, error = {}, next((member.faults[name] for name in self._facts if name in member.faults), None)
        for name, raw in item.items():
            try:
                fields[name] = read_value(raw, self.fact.fields[name], self._currency)
            except InforceError as unread:
                error = error or placed(unread, quoted(name))
        return ListRow(member.line, {}, item, fields, error)

    def _refusal(self, group: RowGroup) -> InforceError | None:
        if len(group.members) > limits.GROUP_ROWS:
            return say.error("group_too_large", count=len(group.members), limit=limits.GROUP_ROWS)
        if bad := next((row for row in self.rows.values() if row.error), None):
            return say.error("group_row_bad", line=bad.line, cause=cause_of(bad.error))
        if group.strays:
            return say.error("group_row_unplaced", line=group.strays[0].line)
        return None

    def _doubts(self, group: RowGroup) -> Iterator[InforceError]:
        """A field's default must not stand in for a fact that its own row is asked for."""
        for name, source in self._facts.items():
            if self.fact.fields[name].default and not (source.default or source.optional):
                lacking = (member for member in group.members if name not in member.record)
                yield from (say.error("group_row_lacks", line=each.line, name=quoted(name)) for each in lacking)
