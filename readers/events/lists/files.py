"""A file of a list's items, in any format that events may have."""

from bisect import bisect
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

from inforce.base.diagnostics import InforceError, quoted
from inforce.base.text import Text, listing
from inforce.engine.checking.variables import event_date
from inforce.engine.model.event_values import as_text, placed, read_date, read_value
from inforce.engine.model.program import EVENT_DATE, Variable
from inforce.engine.model.types import Type
from inforce.engine.model.values import Value
from inforce.engine.replay.account import ReadingNote, added
from inforce.engine.replay.lists.members import name_of
from inforce.engine.replay.lists.tables import ListRow, ListTable
from inforce.engine.replay.rows import CellCache, Cells, InputColumn, Record
from inforce.readers.events.dates import is_date
from inforce.readers.events.evidence import FileEvidence
from inforce.readers.events.headings import ReadOptions
from inforce.readers.events.names import Mappings
from inforce.readers.events.renaming import Renaming
from inforce.readers.events.sources import WORKBOOKS, open_source
from inforce.readers.events.tables import EVERY_SHEET, InputTable, is_error_value, noted
from inforce.readers.events.tidying import ALONE, missing_spellings, refusing_errors, tidier
from inforce.readers.events.totals import is_total
from inforce.readers.events.units import scale_in_title, unit_of

from .columns import ListShape, check_columns, targets_of
from .messages import say
from .timestamps import split_timestamp

_DATES_EXAMINED = 200
_ANY_TEXT = Variable("", "fact", Type("text"), Text.same(""))
_NAME = InputColumn("", missing=missing_spellings("", _ANY_TEXT))


@dataclass(frozen=True, slots=True)
class _Reading:
    """What one cell says."""

    plain: object
    value: Value
    day: date | None = None
    zone: str = ""


class ListFile:
    """It is read whole, and before the events, since `--map` may name its columns."""

    def __init__(self, path: Path, options: ReadOptions, own_maps: Sequence[str]) -> None:
        (self.path, self._sheet), self._options = file_and_sheet(path), options
        self._own, self._general = Mappings(own_maps), Mappings(options.maps)
        # The list's fields are not yet known, so any sheet with a header may be the one.
        is_workbook = self.path.suffix.lower() in WORKBOOKS

        def recognises(heading: str) -> bool:
            return is_workbook or self._own.recognises(heading) or self._general.recognises(heading)

        sheet = self._sheet or EVERY_SHEET
        self._source = open_source(self.path, recognises, sheet=sheet, ragged=options.ragged, is_event=_is_item)
        self._runs = [run for batch in self._source.batches() for run in batch()]
        self._tables = list(dict.fromkeys([*self._source.tables, *(run.table for run in self._runs)]))
        self.headings = list(dict.fromkeys(heading for table in self._tables for heading in table.header))

    def _keep_own_sheets(self, shape: ListShape) -> list[ReadingNote]:
        """Those that have the list's columns. The others are named as left out."""
        fitting = [each for each in self._tables if set(shape.needed) <= set(self._targets(each.header, shape))]
        sheets = list(dict.fromkeys(each.sheet for each in fitting or self._tables[:1]))
        if len(sheets) > 1 and not self._sheet:
            names, file = listing(map(quoted, sheets)), self.path.name
            raise say.error("which_list_sheet", file=file, names=names, sheet=sheets[0], list=shape.fact.name)
        others = [run for run in self._runs if run.table.sheet not in sheets]
        self._runs = [run for run in self._runs if run.table.sheet in sheets]
        self._tables = [each for each in self._tables if each.sheet in sheets]
        return [
            ReadingNote("other_sheet", say("sheet_of_no_items", name=quoted(run.table.sheet)), len(run.rows), (), True)
            for run in others
            if run.rows
        ]

    def own_maps_must_fit(self, shape: ListShape) -> None:
        self._own.check_used(self.headings, filter(None, map(shape.named, self.headings)))

    def table(self, shape: ListShape, currency: str | None) -> ListTable:
        notes = [*self._source.notes, *self._keep_own_sheets(shape)]
        # The keys of JSON records vary from one to the next, so they are checked as one header.
        is_json = not self._source.tables
        for header in [tuple(self.headings)] * bool(self._runs) if is_json else (each.header for each in self._tables):
            check_columns(header, self._targets(header, shape), shape, partial(self._texts, header), self.path.name)
        evidence = FileEvidence(self._source, lambda heading: bool(shape.named(heading)))
        readers = {table: self._reader(table, shape, evidence, currency) for table in self._tables}
        rows: list[ListRow] = []
        headers = sorted(
            line for run in self._runs for note in run.notes if note.kind == "header" for line in note.lines
        )
        sheets = list(dict.fromkeys(table.sheet for table in self._tables))
        for run in self._runs:
            notes += run.notes
            first_part = sheets.index(run.table.sheet) * (len(headers) + 1)
            for line, cells in zip(run.lines, run.rows, strict=True):
                row = readers[run.table].row(line, cells, run.error, first_part + bisect(headers, line))
                if (row.error or not row.names) and is_total(cells, readers[run.table].takes_no_name):
                    notes.append(noted("total_row", say("total_is_no_item"), [line], left_out=True))
                else:
                    rows.append(row)
        refuse_if_unread(notes, self.path)
        notes += (note for title in self._source.titles for note in scale_in_title(title))
        notes += (note for reader in readers.values() for note in reader.notes)
        keys = {key: heading for reader in readers.values() for key, heading in reader.keys.items()}
        rows = [_with_every_key(row, keys) for row in rows]
        if zones := sorted({zone for reader in readers.values() for zone in reader.zones}):
            notes.append(ReadingNote("time_zone", say("zone_as_written", zones=listing(zones))))
        carried = dict.fromkeys(heading for reader in readers.values() for heading in reader.unread)
        return ListTable(shape.fact, self.path.name, keys, rows, list(carried), added(notes))

    def _targets(self, header: Sequence[str], shape: ListShape) -> list[str | None]:
        return targets_of(header, shape, self._own, self._general)

    def _texts(self, header: Sequence[str], at: int) -> list[str]:
        runs = [(run, run.table.header.index(header[at])) for run in self._runs if header[at] in run.table.header]
        cells = (row[own] for run, own in runs if not run.error for row in run.rows)
        return list(filter(None, dict.fromkeys(str(cell).strip() for cell in cells if isinstance(cell, str | int))))

    def refuse_other_days(self, table: ListTable, days: Collection[date]) -> None:
        """`days` are the events'. An unread column of dates may be all that tells one day's rows from another's."""
        if EVENT_DATE in table.keys or not days:
            return
        evidence = FileEvidence(self._source, lambda heading: True)
        for heading in table.carried:
            texts = [each for each in self._texts([heading], 0) if not says_nothing(each)]
            dates = [each for each in texts[:_DATES_EXAMINED] if is_date(each)]
            if 2 * len(dates) <= len(texts[:_DATES_EXAMINED]) and not (dates and len(texts) <= 2):
                continue
            first, *others = {each.export: each for each in self._tables if heading in each.header}.values()
            plain = tidier(event_date(), self._options.conventions, ALONE if others else evidence.peers(first, heading))
            with suppress(InforceError):
                if len({*days, *(read_date(as_text(plain(each))) for each in filter(is_date, texts))}) == 1:
                    continue
            raise say.error(
                "list_column_of_days", file=table.file, list=table.fact.name, name=quoted(heading), heading=heading
            )

    def _reader(
        self, table: InputTable, shape: ListShape, evidence: FileEvidence, currency: str | None
    ) -> "_RowReader":
        if table.has_currency_formats and any(each.type.has_several_currencies for each in shape.fact.fields.values()):
            raise say.error("list_currency_formats", file=self.path.name)
        conventions = replace(self._options.conventions, day_zero=table.day_zero)

        def reading(heading: str, key: str) -> Callable[[object], _Reading | None]:
            variable, peers = shape.variable(key), evidence.peers(table, heading)
            values = self._general.renamed(heading, key) | self._own.renamed(heading, key)
            column = InputColumn(heading, key, missing=missing_spellings(key, variable or _ANY_TEXT) - values.keys())
            tidy = refusing_errors(
                tidier(variable or _ANY_TEXT, conventions, peers, unit=unit_of(heading, variable or _ANY_TEXT))
            )
            plain_day, renamed = tidier(event_date(), conventions, peers), Renaming(values, variable)

            def read(cell: object) -> _Reading | None:
                if column.is_missing(cell) or (cell := renamed(cell) if values else cell) == "":
                    return None
                day, zone = "", ""
                if variable and variable.type.kind == "time":
                    day, cell, zone = split_timestamp(cell)
                plain = tidy(cell)
                value = read_value(plain, variable, currency) if variable else plain
                value = value if key in shape.fact.fields else name_of(plain, variable)
                return _Reading(plain, value, read_date(as_text(plain_day(day))) if day else None, zone)

            return read

        return _RowReader(table.header, self._targets(table.header, shape), shape, reading)


class _RowReader:
    def __init__(
        self,
        header: Sequence[str],
        targets: Sequence[str | None],
        shape: ListShape,
        reading: Callable[[str, str], Callable[[object], _Reading | None]],
    ) -> None:
        self._fields = shape.fact.fields
        named = [(at, heading, key) for at, (heading, key) in enumerate(zip(header, targets, strict=True)) if key]
        self._columns = [
            (at, heading, key, read := reading(heading, key), CellCache(read)) for at, heading, key in named
        ]
        self.keys = {key: heading for _, heading, key in named if key not in self._fields}
        """Grows with the date, once a timestamp has shown one."""
        self.unread = [heading for heading, key in zip(header, targets, strict=True) if heading and key is None]
        self._others = [(at, heading) for at, heading in enumerate(header) if heading and not targets[at]]
        self._identifier = next(
            (at for at, each in self._others if each in self.unread and shape.identifies(each)), None
        )
        own = [(at, heading, self._fields[key]) for at, heading, key in named if key in self._fields]
        self.takes_no_name = {at for at, _, key in named} - {at for at, _, field in own if field.type.kind == "text"}
        self.notes = [note for _, heading, field in own for note in unit_of(heading, field).notes(field)]
        self.zones: set[str] = set()

    def row(self, line: int, cells: Cells, error: InforceError | None, part: int) -> ListRow:
        if error and any(isinstance(cell, str) and "\n" in cell for cell in cells):
            return ListRow(line, {}, {}, {}, error)  # It may have swallowed rows of any event.
        item: Record = {}
        fields, names, days = dict[str, Value](), dict[str, Value](), dict[str, date]()
        stamped = None
        for at, heading, key, read, remembered in self._columns:
            try:
                found = remembered[cell] if type(cell := cells[at]) is str else read(cell)
            except InforceError as unread:
                error = error or placed(unread, quoted(heading))
                continue
            if found is None:
                continue
            if key not in self._fields:
                names[key] = found.value
                continue
            item[key], fields[key] = found.plain, found.value
            if found.zone:
                self.zones.add(found.zone)
            if found.day and self._fields[key].perhaps_earlier:
                days[key] = found.day
            elif found.day:
                stamped = heading, found.day
        if stamped:
            self.keys.setdefault(EVENT_DATE, stamped[0])
            if names.setdefault(EVENT_DATE, stamped[1]) != stamped[1]:
                error = error or say.error("two_days", name=quoted(stamped[0]))
        identifier = None if self._identifier is None else cells[self._identifier]
        identifier = "" if says_nothing(identifier) else str(identifier).strip()
        others = tuple([(heading, str(cells[at])) for at, heading in self._others])
        return ListRow(line, names, item, fields, error, days, identifier, others, part)


def _with_every_key(row: ListRow, keys: dict[str, str]) -> ListRow:
    if row.error or len(row.names) == len(keys):
        return row
    key = next(key for key in keys if key not in row.names)
    return replace(row, error=say.error("row_lacks_key", name=quoted(keys[key]), key=key))


def file_and_sheet(path: Path) -> tuple[Path, str]:
    """A workbook's name may be followed by `#` and a sheet's, or by `#*` for all those that have the list."""
    name, mark, sheet = path.name.rpartition("#")
    return (path.with_name(name), sheet) if mark and Path(name).suffix.lower() in WORKBOOKS else (path, "")


def refuse_if_unread(notes: Iterable[ReadingNote], path: Path) -> None:
    """Rows that were not read, and may be real, could belong to any event or group."""
    for note in (note for note in notes if note.is_left_out and note.needs_attention):
        raise say.error("rows_of_any_event", file=path.name, text=note.text)


def says_nothing(cell: object) -> bool:
    """Of a cell that should name a group."""
    return _NAME.is_missing(cell) or is_error_value(cell)


def _is_item(record: Record) -> bool:
    """An object that wraps the items holds an array of objects, which an item has no use for."""
    return not any(
        isinstance(value, list) and any(isinstance(each, dict) for each in value) for value in record.values()
    )
