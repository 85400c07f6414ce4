"""`--list` and `--group-by`: read the lists' tables, and choose the rows that are decided together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from inforce.base.diagnostics import nearest, quoted
from inforce.base.text import listing
from inforce.engine.checking.variables import event_date
from inforce.engine.model.program import CONTRACT, EVENT_DATE, Program, Question, Variable
from inforce.engine.replay.account import ReadingNote
from inforce.engine.replay.lists.deciding import ListedEvents
from inforce.engine.replay.lists.members import NAMING_KINDS, members_of
from inforce.engine.replay.lists.tables import ListTable
from inforce.engine.replay.lists.tapes import oldest_first, without_overlap
from inforce.engine.replay.lists.ungrouped import ROWS_EXAMINED, ungrouped
from inforce.engine.replay.replayer import Replayer
from inforce.messages import say
from inforce.readers.events.files import EventFile
from inforce.readers.events.headings import ReadOptions
from inforce.readers.events.lists.columns import ListShape, split_maps
from inforce.readers.events.lists.files import ListFile, refuse_if_unread, says_nothing
from inforce.readers.events.names import comparable

Asking = Sequence[tuple[Program, Question]]
"""Each decision of a file, in each version that has it."""


class ListSources:
    def __init__(self, lists: Mapping[str, Sequence[Path]], group_by: Sequence[str], options: ReadOptions) -> None:
        general, own = split_maps(options.maps, lists)
        options = replace(options, maps=general)
        self._group_by = group_by
        self._files = [
            (name, ListFile(path, options, own[name]))
            for name, paths in lists.items()
            for path in {each.resolve(): each for each in paths}.values()
        ]
        self.paths = [file.path for _, file in self._files]
        self.options = replace(options, elsewhere=[heading for _, file in self._files for heading in file.headings])
        """Those for the file of events."""

    def events(
        self, events: EventFile, replayers: Sequence[Replayer], *, trace: bool, with_records: bool
    ) -> list[ListedEvents]:
        """One for each replayer. None at all where each row is decided alone, from its own cells."""
        asking = asked_in(events)
        if not (self._files or self._group_by or _groups_unasked(events, asking)):
            return []
        has_terms = any(term.changes for _, question in asking for term in question.outputs.values())
        if has_terms and any(column.key == CONTRACT for column in events.all_columns()):
            raise say.error("lists_in_a_chain")
        columns = list(dict.fromkeys(self._column(name, events) for name in self._group_by))
        tables = [self._table(name, file, asking, columns) for name, file in self._files]
        for name in dict.fromkeys(name for name, _ in self._files):
            without_overlap([table for table in tables if table.fact.name == name])
        for table in tables:
            oldest_first(table)
        has_group = any(program.group_list(question) for program, question in asking)
        for column in columns:
            if not (has_group or any(column in table.keys for table in tables)):
                raise say.error("nothing_to_group", name=quoted(column))
        listed = [
            ListedEvents(each, members_of(events.rows(), each, says_nothing), tables, columns, trace, with_records)
            for each in replayers
        ]
        refuse_if_unread(events.notes if listed[0].groups else (), events.path)
        asked = [each.asked for each in listed[0].members if each.asked]
        for (name, file), table in zip(self._files, tables, strict=True):
            file.refuse_other_days(table, {each.event.date for each in asked if name in each.question.facts})
        left_out = events.unselected() if has_group else None
        listed[0].try_other_readings(members_of(left_out or (), replayers[0], says_nothing))
        return listed

    def _column(self, name: str, events: EventFile) -> str:
        """A key, or the heading of a column that is carried through."""
        columns = [each for each in events.all_columns() if each.heading]
        if found := next((each for each in columns if comparable(each.heading) == comparable(name)), None):
            return found.key or found.heading
        present = {*(each.key for each in columns), *map(events.headings.key, self.options.supplied)}
        if (key := events.headings.key(name)) and key in present:
            return key
        headings = [each.heading for each in columns]
        hint = nearest(name, headings) or say("group_columns_are", names=listing(map(quoted, headings)))
        raise say.error("no_group_column", hint=hint, name=quoted(name), path=events.path)

    def _table(self, name: str, file: ListFile, asking: Asking, columns: Sequence[str]) -> ListTable:
        shape, program = shape_of(name, asking, columns)
        file.own_maps_must_fit(shape)
        return file.table(shape, program.version.currency)


def shape_of(name: str, asking: Asking, columns: Sequence[str] = ()) -> tuple[ListShape, Program]:
    """By the latest version that has the list."""
    lists = {
        each.name: (each, program) for program, question in asking for each in _facts(program, question) if each.fields
    }
    if name not in lists:
        hint = nearest(name, lists) or (say("lists_are", names=listing(lists, "or")) if lists else None)
        raise say.error("no_such_list", hint=hint, name=quoted(name))
    fact, program = lists[name]
    facts = [each for own in asking if name in own[1].facts for each in _facts(*own)]
    naming: dict[str, Variable | None] = {EVENT_DATE: event_date()}
    naming |= {each.name: each for each in facts if each.type.kind in NAMING_KINDS or each.name in columns}
    return ListShape(fact, naming | {each: None for each in columns if each not in naming}), program


def _facts(program: Program, question: Question) -> Iterator[Variable]:
    return (each for each in program.facts_of(question) if each.role == "fact")


def asked_in(events: EventFile) -> Asking:
    return [
        (program, question)
        for rulebook, decision in events.decisions()
        for program in map(rulebook.program, filter(rulebook.counts, rulebook.versions))
        if (question := program.questions.get(decision or program.version.default_decision))
    ]


def _groups_unasked(events: EventFile, asking: Asking) -> bool:
    lists = filter(None, (program.group_list(question) for program, question in asking))
    keys = {column.key for column in events.all_columns()}
    return any(each.grouped_given in keys for each in lists if each.grouped_given)


def ungrouped_rows(events: EventFile, replayer: Replayer, listed: Sequence[ListedEvents]) -> list[ReadingNote]:
    """Of the file's first rows, those that plainly belong together and are each decided alone."""
    if listed:
        return list(ungrouped(islice(listed[0].alone(), ROWS_EXAMINED)))
    lists = [each for own in asked_in(events) for each in _facts(*own) if each.fields]
    count = ROWS_EXAMINED if any(each.holds_group for each in lists) else int(bool(lists))
    return list(ungrouped(members_of(islice(events.rows(), count), replayer, says_nothing)))
