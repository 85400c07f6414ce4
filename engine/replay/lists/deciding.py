"""Decide a table's rows with their lists filled in."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from inforce.base.diagnostics import InforceError, quoted
from inforce.engine.evaluation.decide import decide
from inforce.engine.evaluation.event import Event, at_key
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.messages import say
from inforce.engine.model import limits
from inforce.engine.model.event_values import read_value
from inforce.engine.model.notation import to_json
from inforce.engine.model.program import Variable
from inforce.engine.model.values import Item, Value
from inforce.engine.replay.account import LINES_LISTED, ReadingNote
from inforce.engine.replay.plans import Decided, Plan
from inforce.engine.replay.replayer import Replayer
from inforce.engine.replay.rows import AllBut, Record, Row
from inforce.engine.replay.tally import SETTLED
from inforce.grammar.syntax import SUFFIX

from .groups import Companions, RowGroup, groups_of
from .lookalikes import lookalikes
from .members import Asked, Member
from .outcomes import GroupOutcomes
from .tables import Allotment, ListRow, ListTable

Lists = dict[str, list[ListRow]]
Outcome = tuple[Plan, Lists]


class ListedEvents:
    """The events and the lists are held in memory. Rows are decided as they are asked for, a group at a time."""

    def __init__(
        self,
        replayer: Replayer,
        members: Iterator[Member],
        tables: Sequence[ListTable],
        columns: Sequence[str],
        trace: bool,
        with_records: bool,
        *,
        lasting: bool = False,
    ) -> None:
        """`columns` are those to group by: each a key, or the heading of a column that is carried through."""
        self._replayer, self.columns, self._trace, self._with_records = replayer, columns, trace, with_records
        self.members = list(members)
        self._next = iter(self.members)
        self._allotments = [Allotment(table, self.members, lasting=lasting) for table in tables]
        self._from_tables = {table.fact.name for table in tables}
        own = [each for each in self.members if not each.asked or self._wants_group(each.asked)]
        self.groups = {member: group for group in groups_of(own, columns) for member in group.members}
        self._ahead: dict[Member, Outcome] = {}
        self._outcomes = GroupOutcomes(columns)
        self._tables = tables
        self._otherwise: dict[str, tuple[ListedEvents, set[Member], list[int]]] = {}
        """By a warning's key: another way to read the files, the rows to try it on, and the lines that it changes."""

    def try_other_readings(self, left_out: Iterable[Member]) -> None:
        """Where the user may have meant something else, warn of each result that would then differ.

        `left_out` are the rows that `--where` did not keep.
        """
        if any(each.spans_days for each in self._allotments):
            lasting = self._with(self.members, lasting=True)
            self._otherwise["list_may_last"] = lasting, set(self.members), []
        absent = [each for each in left_out if each.asked and None not in map(each.name, self.columns)]
        if absent:
            whole, known = self._with([*self.members, *absent]), set(absent)
            cut = {group for member, group in whole.groups.items() if member in known}
            self._otherwise["where_cuts_group"] = whole, {each for group in cut for each in group.members}, []

    def _with(self, members: list[Member], *, lasting: bool = False) -> "ListedEvents":
        return ListedEvents(self._replayer, iter(members), self._tables, self.columns, False, False, lasting=lasting)

    def _wants_group(self, asked: Asked) -> bool:
        return bool(asked.group_list and asked.group_list.name not in self._from_tables)

    def decide(self, rows: Sequence[Row]) -> tuple[list[Decided], list[Record | None]]:
        """The file's next rows. With `with_records`, also each event as it was decided, lists and all."""
        decided: list[Decided] = []
        records: list[Record | None] = []
        for member in islice(self._next, len(rows)):
            plan, lists = self._outcome(member)
            if group := self.groups.get(member):
                self._outcomes.add(group, plan.verdict)
            for other, concerned, lines in self._otherwise.values():
                if member in concerned and _result(other._outcome(member)[0]) != _result(plan):
                    lines.append(member.line)
            decided.append((plan, ()))
            if self._with_records:
                records.append(member.record | {name: _as_written(own) for name, own in lists.items()})
        return decided, records

    def _outcome(self, member: Member) -> Outcome:
        if not (group := self.groups.get(member)):
            return self._alone(member)
        self._ahead |= {} if member in self._ahead else self._together(group)
        return self._ahead.pop(member)

    def alone(self) -> Iterator[Member]:
        """The rows that are in no group, though none was asked for and no table stands in for it."""
        rows = (each for each in self.members if each.asked and self._wants_group(each.asked) and not self.columns)
        return (each for each in rows if each not in self.groups)

    def notes(self) -> list[ReadingNote]:
        """Complete once every row is decided."""
        any_is_used = any(each.is_used for each in self._allotments)
        notes = [note for each in self._allotments for note in each.notes(any_is_used=any_is_used)]
        notes += [*self._outcomes.notes(), *lookalikes(dict.fromkeys(self.groups.values()), self.columns)]
        for kind, (_, _, lines) in self._otherwise.items():
            if lines:
                some = tuple(lines[:LINES_LISTED])
                notes.append(ReadingNote(kind, say(kind), len(lines), some, needs_attention=True, hint=say.hint(kind)))
        return notes

    def summary(self) -> dict[str, Any]:
        return {"lists": [each.counts() for each in self._allotments], "groups": self._outcomes.as_data()}

    def _alone(self, member: Member) -> Outcome:
        try:
            event, lists = self._event(member)
            if member.asked and self._wants_group(member.asked):
                for column in (each for each in self.columns if member.name(each) is None):
                    raise say.error("no_group", name=quoted(column))
            return self._plan(decide(event)), lists
        except InforceError as error:
            return _refused(error), {}

    def _event(self, member: Member) -> tuple[Event, Lists]:
        """With the lists that come from tables."""
        _, layout, cells = member.row
        event = self._replayer.event_of(layout, cells)
        lists: Lists = {}
        read_by: dict[str, Variable] = {}
        for allotment in self._allotments:
            if (rows := allotment.rows_of(member)) is not None:
                lists.setdefault(allotment.table.fact.name, []).extend(rows)
                read_by[allotment.table.fact.name] = allotment.table.fact
        program = event.rulebook.program(event.selection.version or event.rulebook.latest)
        for name, rows in list(lists.items()):
            fact = program.variables.get(name)
            # That an optional list is absent has a meaning, and an event with no rows of its own has not given it.
            if fact is None or (fact.optional and not rows):
                del lists[name]
            elif fact is read_by[name] and len(rows) <= limits.LIST_ITEMS:
                event.facts[name] = _items(rows)
            else:
                with at_key(name):
                    event.facts[name] = read_value([row.item for row in rows], fact, program.version.currency)
        return event, lists

    def _together(self, group: RowGroup) -> dict[Member, Outcome]:
        found: dict[Member, Outcome] = {}
        events: dict[Member, tuple[Event, Lists]] = {}
        for member in group.members:
            try:
                events[member] = self._event(member)
            except InforceError as error:
                found[member] = _refused(error), {}
        asked = group.members[0].asked
        assert asked and asked.group_list
        companions = Companions(group, asked, asked.group_list)
        outputs: dict[Member, dict[str, Value]] = {member: {} for member in events}
        # An output is known once those that it rests on are, so each round settles at least one more row.
        for _ in range(len(events) + 2):
            rows = {
                member: _with_outputs(row, outputs.get(member, {}), companions.fact)
                for member, row in companions.rows.items()
            }
            earlier, outputs, whole = outputs, {}, list(rows.values())
            places = {member: place for place, member in enumerate(rows)}
            for member, (event, lists) in events.items():
                others = AllBut(whole, places.get(member, len(whole)))
                plan = self._among(event, others, companions)
                found[member] = plan, lists | {companions.fact.name: others}
                given = plan.verdict.outputs if plan.verdict else {}
                outputs[member] = {name: given[name] for name in companions.passed if name in given}
            if outputs == earlier:
                return found
        return found | {member: (_refused(say.error("group_unsteady")), {}) for member in events}

    def _among(self, event: Event, others: list[ListRow], companions: Companions) -> Plan:
        name = companions.fact.name
        if name in event.facts:
            return _refused(say.error("group_list_given", name=quoted(name)))
        if companions.refusal:
            return _refused(companions.refusal)
        try:
            verdict = decide(replace(event, facts=event.facts | {name: _items(others)}))
        except InforceError as error:
            return _refused(error)
        if companions.doubt and verdict.status in SETTLED:
            return _refused(companions.doubt)
        # Reasons are worked out when they are read, and most of a round's verdicts never are.
        return Plan(verdict) if companions.passed else self._plan(verdict)

    def _plan(self, verdict: Verdict) -> Plan:
        """A trace holds a step for each item, which is too much to keep for a whole batch."""
        return Plan(verdict if self._trace else replace(verdict, steps=[], stops=[], applied=set()))


def _result(plan: Plan) -> object:
    return plan.status, plan.verdict and plan.verdict.outputs


def _refused(error: InforceError) -> Plan:
    if error.problems[0].span and error.problems[0].span.source.path.endswith(SUFFIX):
        raise error  # The rulebook is at fault, and not the row.
    return Plan(None, error)


def _as_written(rows: list[ListRow]) -> list[Any]:
    if isinstance(rows, AllBut):
        return AllBut([row.item for row in rows.whole], rows.place)
    return [row.item for row in rows]


def _items(rows: Sequence[ListRow]) -> tuple[Item, ...]:
    return tuple(Item(number, row.fields) for number, row in enumerate(rows, 1))


def _with_outputs(row: ListRow, outputs: Mapping[str, Value], fact: Variable) -> ListRow:
    if not outputs:
        return row
    plain = {name: to_json(value, fact.fields[name].type) for name, value in outputs.items()}
    return replace(row, item=row.item | plain, fields=row.fields | dict(outputs))
