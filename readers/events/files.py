"""A file of events in any format, as rows for the engine."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, islice, product, repeat
from operator import itemgetter
from pathlib import Path

from inforce.base.diagnostics import InforceError
from inforce.base.text import listing
from inforce.engine.model.event_values import is_blank
from inforce.engine.replay.account import ReadingNote
from inforce.engine.replay.rows import Batch, CellCache, Cells, InputColumn, Row, RowLayout
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Rulebooks

from .grids import DelimitedGrid, EventGrid, Lines, Recognises
from .headings import Headings, Mappings, ReadOptions, comparable, general_names, rulebooks_named
from .messages import say
from .records import Records, json_array, json_lines
from .tidying import Peers

Subject = tuple[str, str]
"""A rulebook and a decision."""

FIRST_ROWS = 200

DELIMITED = (".csv", ".tsv", ".tab", ".txt")
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
JSON = {".jsonl": json_lines, ".ndjson": json_lines, ".json": json_array}


def open_grid(path: Path, recognises: Recognises, sheet: str | None = None) -> EventGrid:
    if path.suffix.lower() in WORKBOOKS:
        from .workbooks import WorkbookGrid

        return WorkbookGrid(path, recognises, sheet)
    return DelimitedGrid(path, recognises)


class EventFile:
    """Opening it reads its first rows, to learn its rulebooks. `survey` reads all, where more may come."""

    def __init__(self, path: Path, store: Rulebooks, options: ReadOptions) -> None:
        suffix = path.suffix.lower()
        if suffix not in (*DELIMITED, *WORKBOOKS, *JSON):
            raise say.error(
                "unknown_input", path=path, extensions=listing((".csv", ".tsv", ".xlsx", ".json", ".jsonl"), "or")
            )
        self.path, self._store, self._options = path, store, options
        self.notes: list[ReadingNote] = []
        """Those on the file as a whole. Each batch brings its own."""
        known = {*general_names(), *Mappings(options.maps).columns}
        self.grid = None if suffix in JSON else open_grid(path, lambda name: comparable(name) in known, options.sheet)
        self.survey(whole=self.grid is None)

    def survey(self, *, whole: bool = True) -> None:
        """Find the rulebooks, decisions and columns that the file holds."""
        self._subjects: dict[Subject, None] = {}
        names: dict[str, None] = dict.fromkeys(self.grid.header if self.grid else ())
        # No rulebook is known yet, so these layouts hold only the keys that every event has.
        unbound = Headings(self._store, [], self._options)
        layouts: CellCache[tuple[str, ...], RowLayout] = CellCache(unbound.as_far_as_possible)
        for lines in self._raw(whole):
            rows = [self._fitted(0, layouts[headings], cells) for headings, cells in lines]
            self._subjects |= dict.fromkeys(sorted(self.subjects_of(rows)))
            names |= {} if self.grid else {name: None for headings, _ in lines for name in headings}
        if supplied := unbound.layout(()).supplied.get("rulebook"):
            self._store.rulebook(str(supplied))
            self._subjects |= (
                dict.fromkeys(self.subjects_of([(0, unbound.layout(()), ())])) if not self._subjects else {}
            )
        self._is_surveyed, self._names = whole, list(names)
        self.rulebooks = rulebooks_named(self._store, (rulebook for rulebook, _ in self._subjects))
        self.headings = Headings(self._store, self.rulebooks, self._options)
        self._layouts: CellCache[tuple[str, ...], RowLayout] = CellCache(self._record_layout)
        self.headings.mappings.check_used(self._names, filter(None, map(self.headings.key_for, self._names)))
        if self.grid:
            self.layout = self.headings.layout(self.grid.header, self._peers)
            for key in ("rulebook", "date"):
                if self.layout.index(key) is None and key not in self.layout.supplied:
                    raise say.error(f"no_{key}_column", path=self.path, line=self.grid.header_line)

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
        return not subjects or self._is_surveyed or self._named(subjects) <= self._named(self._subjects)

    def _named(self, subjects: Iterable[Subject]) -> set[Subject]:
        return {(rulebook, self.headings.decision_named(decision)) for rulebook, decision in subjects}

    def decisions(self) -> Iterator[tuple[Rulebook, str]]:
        for name, decision in self._subjects:
            for rulebook in rulebooks_named(self._store, [name]):
                yield rulebook, self.headings.decision_named(decision)

    def all_columns(self) -> list[InputColumn]:
        if self.grid:
            return list(self.layout.columns)
        columns = (InputColumn(name, self.headings.key_for(name)) for name in self._names)
        return list({column.key or column.heading: column for column in columns}.values())

    def _raw(self, whole: bool = True) -> Iterator[list[tuple[tuple[str, ...], Cells]]]:
        """Each batch, as headings with cells."""
        if self.grid:
            for batch in islice(self.grid.batches(), None if whole else 1):
                yield list(zip(repeat(tuple(self.grid.header)), batch()[1][: None if whole else FIRST_ROWS]))
        else:
            for records in JSON[self.path.suffix.lower()](self.path):
                yield [(tuple(each), tuple(each.values())) for _, each in records() if isinstance(each, dict)]

    def _peers(self, index: int) -> Peers:
        def column(holding: str) -> Iterator[str]:
            for lines in self._raw() if self.grid and self.grid.may_hold(holding) else ():
                yield from {cells[index] for _, cells in lines if index < len(cells) and type(cells[index]) is str}

        return column

    def _record_peers(self, name: str) -> Peers:
        def column(holding: str) -> Iterator[str]:
            for lines in self._raw():
                cells = (cells[names.index(name)] for names, cells in lines if name in names)
                yield from (cell for cell in cells if type(cell) is str)

        return column

    def batches(self) -> Iterator[Batch]:
        if self.grid:
            return (partial(self._of_lines, batch) for batch in self.grid.batches())
        return (partial(self._of_records, batch) for batch in JSON[self.path.suffix.lower()](self.path))

    def rows(self) -> Iterator[Row]:
        return (row for batch in self.batches() for row in batch())

    def _of_lines(self, batch: Callable[[], Lines]) -> list[Row]:
        (lines, rows), width = batch(), len(self.layout.columns)
        if set(map(len, rows)) <= {width}:
            return list(zip(lines, repeat(self.layout), rows))
        return [self._fitted(line, self.layout, cells) for line, cells in zip(lines, rows, strict=True)]

    def _fitted(self, line: int, layout: RowLayout, cells: Cells) -> Row:
        width = len(layout.columns)
        if not all(map(is_blank, cells[width:])):
            layout = replace(layout, error=say.error("row_too_wide", found=len(cells), width=width))
        return line, layout, [*cells[:width], *[""] * (width - len(cells))]

    def _of_records(self, batch: Callable[[], Records]) -> list[Row]:
        return [
            (line, RowLayout((), error=each), ())
            if isinstance(each, InforceError)
            else (line, self._layouts[tuple(each)], tuple(each.values()))
            for line, each in batch()
        ]

    def _record_layout(self, names: tuple[str, ...]) -> RowLayout:
        """A misspelt key spoils its own event, where a misspelt heading would spoil every row."""
        return self.headings.as_far_as_possible(names, lambda index: self._record_peers(names[index]))


def _distinct(layout: RowLayout, key: str, rows: list[Cells]) -> set[str]:
    index = layout.index(key)
    if index is None:
        return {str(layout.supplied.get(key, ""))}
    try:
        cells = set(map(itemgetter(index), rows))
    except TypeError:  # A list, from JSON, names nothing.
        cells = {row[index] for row in rows if not isinstance(row[index], list | dict)}
    return {str(layout.value(index, cell) or "").strip() for cell in cells}
