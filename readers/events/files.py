"""A file of events in any format, as rows for the engine."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, islice, product
from operator import itemgetter
from pathlib import Path

from inforce.base.diagnostics import InforceError
from inforce.engine.model.program import EVENT_DATE, EVENT_KEYS
from inforce.engine.replay.account import ReadingNote, added
from inforce.engine.replay.rows import Batch, CellCache, Cells, InputColumn, Row, RowLayout, Rows
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Rulebooks

from .evidence import FileEvidence
from .headings import Headings, ReadOptions, are_results, rulebooks_named
from .messages import say
from .names import Mappings, comparable, general_names
from .preparation import SHEET, RowPreparer
from .selection import check_columns, conditions
from .single import Record
from .sources import open_source
from .tables import EVERY_SHEET, InputTable, RowRun, is_error_value
from .units import scale_in_title
from .vocabulary import Subject

FIRST_ROWS = 200


class EventFile:
    """Opening it reads its headers, and its first rows for its rulebooks. `survey` reads all, where more may come."""

    def __init__(self, path: Path, store: Rulebooks, options: ReadOptions) -> None:
        self.path, self._store, self._options = path, store, options
        self._where = conditions(options.where)
        self._wrappers: CellCache[tuple[str, tuple[tuple[str, bool], ...]], bool] = CellCache(self._holds_facts)
        self.source = open_source(
            path, Mappings(options.maps).recognises, sheet=options.sheet, ragged=options.ragged, is_event=self._is_event
        )
        self.survey(whole=not self.source.tables)

    def survey(self, *, whole: bool = True) -> None:
        """Find the rulebooks, decisions and columns that the file holds."""
        self._subjects: dict[Subject, None] = {}
        self._samples: dict[InputTable, list[Cells]] = {table: [] for table in self.source.tables}
        # No rulebook is known yet, so these layouts hold only the keys that every event has.
        unbound = Headings(self._store, [], self._options)
        layouts: CellCache[InputTable, RowLayout] = CellCache(lambda table: _layout_or_refusal(unbound, table))
        names = {name: None for table in self._samples for name in table.header}
        for batch in islice(self.source.batches(), None if whole else 1):
            rows: list[Row] = []
            for run in batch():
                own = run.rows if whole else run.rows[:FIRST_ROWS]
                rows += [(0, layouts[run.table], cells) for cells in own]
                names |= dict.fromkeys(run.table.header)
                if not (run.error or self._samples.get(run.table)) and (
                    run.table.line or len(self._samples) < FIRST_ROWS
                ):
                    self._samples[run.table] = own[:FIRST_ROWS]
            self._subjects |= dict.fromkeys(sorted(self.subjects_of(rows)))
        if supplied := unbound.layout(()).supplied.get("rulebook"):
            self._store.rulebook(str(supplied))
            self._subjects |= (
                dict.fromkeys(self.subjects_of([(0, unbound.layout(()), ())])) if not self._subjects else {}
            )
        self.is_surveyed, self._tables = whole, self.source.tables or list(layouts)
        self.rulebooks = rulebooks_named(self._store, (rulebook for rulebook, _ in self._subjects))
        self.headings = Headings(self._store, self.rulebooks, self._options, self._subjects)
        self._evidence = FileEvidence(self.source, lambda heading: bool(self.headings.key_for(heading)))
        self._preparers: CellCache[InputTable, RowPreparer] = CellCache(self._preparer)
        keys = [key for name in names if (key := self.headings.key_for(name))]
        self.headings.mappings.check_used([*names, *self._options.elsewhere], keys)
        check_columns(self._where, [name for name in names if name], [*keys, *[SHEET] * self._names_sheets])
        if self.source.tables:
            self.layout = self._preparers[self.source.tables[0]].layout
            if self.layout.error:
                raise self.layout.error
        self.notes = added([*self.source.notes, *self._notes_on_columns()])
        """Those on the file as a whole. Each batch brings its own."""

    @property
    def _names_sheets(self) -> bool:
        return self._options.sheet == EVERY_SHEET and any(table.sheet for table in self.source.tables)

    def _preparer(self, table: InputTable) -> RowPreparer:
        """A fault in a later header, or in a record's keys, spoils only its own rows."""
        samples, peers = self._samples.get(table, ()), partial(self._evidence.peers, table)
        try:
            layout = self.headings.layout(table.header, peers, lambda at: map(itemgetter(at), samples), table.day_zero)
        except InforceError as error:
            layout = self.headings.refusing(table.header, error)
        for key in ("rulebook", EVENT_DATE) if table.line else ():
            if not layout.error and layout.index(key) is None and key not in layout.supplied:
                layout = replace(layout, error=say.error(f"no_{key}_column", path=self.path, line=table.line))
        return RowPreparer(
            table,
            layout,
            self.headings,
            peers,
            self._where,
            names_sheet=self._names_sheets,
            titles=[*self.source.titles, table.sheet, self.path.stem],
            first_row=next(iter(samples), ()),
        )

    def _notes_on_columns(self) -> Iterator[ReadingNote]:
        for table in self.source.tables:
            preparer = self._preparers[table]
            if are_results(table.header) and preparer.layout.index("version") is None:
                yield ReadingNote("results_file", say("results_file"), hint=say.hint("results_file"))
            if preparer.layout.index("version") is not None:
                yield ReadingNote("version_column", say("version_column"))
        for title in self.source.titles:
            yield from scale_in_title(title)

    def _is_event(self, record: Record) -> bool:
        named = (value for name, value in record.items() if general_names().get(comparable(name)) == "rulebook")
        rulebook = str(next(named, self._options.supplied.get("rulebook", "")))
        return self._wrappers[rulebook, tuple((name, isinstance(value, list)) for name, value in record.items())]

    def _holds_facts(self, shape: tuple[str, tuple[tuple[str, bool], ...]]) -> bool:
        """An object that wraps events may have a date, or a fact, but not both; and its arrays are no facts."""
        headings = Headings(self._store, rulebooks_named(self._store, shape[:1]), ReadOptions(maps=self._options.maps))
        keys = [(headings.key_for(name), is_list) for name, is_list in shape[1]]
        facts = [is_list for key, is_list in keys if key and key not in EVENT_KEYS]
        return any(facts) or (bool(facts) and ((EVENT_DATE, False) in keys or EVENT_DATE in self._options.supplied))

    def subjects_of(self, rows: Sequence[Row]) -> set[Subject]:
        """Each rulebook that some rows name, with each decision that they name."""
        by_layout: dict[RowLayout, list[Cells]] = {}
        for layout, run in groupby(rows, key=itemgetter(1)):
            by_layout.setdefault(layout, []).extend(map(itemgetter(2), run))
        return {
            (comparable(rulebook), decision)
            for layout, own in by_layout.items()
            for rulebook, decision in product(*(_distinct(layout, key, own) for key in ("rulebook", "decision")))
        }

    def foresaw(self, subjects: set[Subject]) -> bool:
        return not subjects or self.is_surveyed or self._named(subjects) <= self._named(self._subjects)

    def _named(self, subjects: Iterable[Subject]) -> set[Subject]:
        return {(rulebook, self.headings.decision_named(decision)) for rulebook, decision in subjects}

    def decisions(self) -> Iterator[tuple[Rulebook, str]]:
        for name, decision in self._subjects:
            for rulebook in rulebooks_named(self._store, [name]):
                yield rulebook, self.headings.decision_named(decision)

    def all_columns(self) -> list[InputColumn]:
        """Those of every table, once each."""
        if len(self.source.tables) == 1:
            return list(self.layout.columns)
        columns = (column for table in self._tables for column in self._preparers[table].layout.columns)
        return list({column.key or column.heading: column for column in columns}.values())

    def batches(self) -> Iterator[Batch]:
        return (partial(self._rows_of, batch) for batch in self.source.batches())

    def rows(self) -> Iterator[Row]:
        return (row for batch in self.batches() for row in batch())

    def unselected(self) -> Iterator[Row] | None:
        """The events that `--where` leaves out, if it is given."""
        runs = (run for batch in self.source.batches() for run in batch())
        return (row for run in runs for row in self._preparers[run.table].unselected(run)) if self._where else None

    def _rows_of(self, batch: Callable[[], list[RowRun]]) -> Rows:
        rows, notes = Rows(), list[ReadingNote]()
        for run in batch():
            rows += self._preparers[run.table].rows(run, notes)
        rows.notes = added(notes)
        return rows


def _layout_or_refusal(headings: Headings, table: InputTable) -> RowLayout:
    try:
        return headings.layout(table.header)
    except InforceError as error:
        return headings.refusing(table.header, error)


def _distinct(layout: RowLayout, key: str, rows: list[Cells]) -> set[str]:
    index = layout.index(key)
    if index is None:
        return {str(layout.supplied.get(key, ""))}
    try:
        cells = set(map(itemgetter(index), rows))
    except TypeError:  # A list, from JSON, names nothing.
        cells = {row[index] for row in rows if not isinstance(row[index], list | dict)}
    return {str(layout.value(index, cell) or "").strip() for cell in cells if not is_error_value(cell)}
