"""Turn the runs of one table into rows for the engine, and account for those that are not events."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import compress, repeat
from operator import itemgetter

from inforce.base.diagnostics import InforceError, quoted
from inforce.base.text import Text
from inforce.engine.model.program import EVENT_DATE
from inforce.engine.replay.account import ReadingNote
from inforce.engine.replay.rows import CellCache, Cells, InputColumn, Row, RowLayout

from .amounts import AmountCurrencies
from .clues import HiddenFacts
from .currencies import currency_named
from .dates import is_date
from .headings import Headings
from .mentions import CurrencyMentions
from .messages import say
from .names import comparable
from .purposes import CURRENCY, pair_of
from .renaming import ANY_VALUE, Renaming
from .selection import RowCondition
from .tables import MERGED, InputTable, RowRun, column_letters, is_error_value, noted
from .tidying import MISSING, Peers
from .totals import Totals
from .units import FIGURE_KINDS, is_unit, scale_in_title

SHEET = "sheet"

_SEPARATORS = re.compile(r"[\t;,|](?! )")


class RowPreparer:
    """Its layout is the table's own columns, then those that are drawn from them."""

    def __init__(
        self,
        table: InputTable,
        layout: RowLayout,
        headings: Headings,
        peers: Callable[[str], Peers],
        where: Sequence[RowCondition],
        *,
        names_sheet: bool = False,
        titles: Sequence[str] = (),
        first_row: Cells = (),
    ) -> None:
        self._added: list[Callable[[Cells], object]] = []
        self._units = list(first_row) if table.line and _are_units(first_row, layout, headings) else []
        columns, self._of_headings = list(layout.columns), list[ReadingNote]()
        for at, column in enumerate(layout.columns):
            if column.key and (fact := headings.variable(column.key)):
                below = self._units[at].strip() if self._units and not column.is_missing(self._units[at]) else ""
                self._of_headings += headings.unit(column.heading, column.key, below).notes(fact)
                if below:
                    own = peers(column.heading)
                    columns[at] = headings.column(column.heading, column.key, own, day_zero=table.day_zero, below=below)
        for at, column in enumerate(layout.columns):
            for part, key in enumerate(pair_of(column.purpose) or ()):
                columns.append(headings.column(column.heading, key, peers(column.heading), part=part))
                self._added.append(itemgetter(at))
        if headings.currencies or any(column.purpose.endswith(CURRENCY) for column in columns):
            # An amount that the user supplied takes the row's currency too.
            for key in (key for key in layout.supplied if layout.index(key) is None):
                if (fact := headings.variable(key)) and fact.type.has_several_currencies:
                    columns.append(headings.column(key, key))
                    self._added.append(lambda cells: "")
        if names_sheet:
            columns.append(InputColumn(SHEET, purpose=SHEET))
            self._added.append(lambda cells: table.sheet)
        place = say("in_sheet", name=quoted(table.sheet)) if names_sheet else None
        self.layout = layout = replace(layout, columns=tuple(columns), place=place)
        self.currencies = AmountCurrencies(layout, headings, table.has_currency_formats, self._units)
        self._mentions = CurrencyMentions(layout, headings, self.currencies, titles)
        self._totals = Totals(layout, headings, len(table.header))
        self._date = layout.index(EVENT_DATE)
        self._unnamed = [at for at, heading in enumerate(table.header) if not heading]
        self._hidden = HiddenFacts(layout, headings)
        self._where = []
        for each in where:
            named = headings.key_for(each.column)
            self._where.append((each, each.test(layout, named, headings.variable(named or ""), headings.conventions)))
        renamings = ((at, headings.renaming(each.heading, each.key)) for at, each in enumerate(columns) if each.key)
        self._wildcards = [
            (at, CellCache(partial(_taken_as_any, columns[at], each)))
            for at, each in renamings
            if ANY_VALUE in each.values
        ]
        self._selecting = [
            at
            for at, each in enumerate(columns)
            if any(comparable(each.heading) == comparable(one.column) for one in where)
        ]

    def rows(self, run: RowRun, notes: list[ReadingNote]) -> list[Row]:
        """`notes` gains what there is to say of the run."""
        notes += run.notes
        notes += self._of_headings
        lines, rows, doubts = run.lines, run.rows, dict[int, RowLayout]()
        if (run.may_hold_remarks or self._units) and (not run.error or run.error.problems[0].kind == "row_too_short"):
            lines, rows = self._without_remarks(lines, rows, notes, doubts)
        if self._added:
            rows = [[*cells, *[add(cells) for add in self._added]] for cells in rows]
        if run.error:
            return list(zip(lines, repeat(replace(self.layout, error=run.error)), rows))
        for condition, keeps in self._where:
            kept = list(map(keeps, rows))
            if not all(kept):
                dropped = (line for line, is_kept in zip(lines, kept, strict=True) if not is_kept)
                notes.append(noted("where", condition.reason, dropped, left_out=True))
                lines, rows = list(compress(lines, kept)), list(compress(rows, kept))
        self._note_cells(lines, rows, notes)
        notes += self._mentions.in_rows(lines, rows)
        if self.layout.error or not (self.currencies or self._selecting or doubts):
            return list(zip(lines, repeat(self.layout), rows))
        return [
            (line, doubts[line], cells) if line in doubts else self._row(line, cells, notes)
            for line, cells in zip(lines, rows, strict=True)
        ]

    def unselected(self, run: RowRun) -> list[Row]:
        """The events that `--where` leaves out."""
        whole = copy(self)
        whole._where = []
        rows = [] if run.error else whole.rows(run, [])
        return [row for row in rows if not all(keeps(row[2]) for _, keeps in self._where)]

    def _row(self, line: int, cells: Cells, notes: list[ReadingNote]) -> Row:
        remarks: list[Text] = []
        try:
            for at in self._selecting:
                if is_error_value(cells[at]):
                    raise say.error("error_value", text=quoted(cells[at]))
            found = self.currencies.applied(cells, remarks)
        except InforceError as error:
            return line, replace(self.layout, error=error), cells
        if remarks:
            notes += (noted("currency", remark, [line]) for remark in remarks)
        return line, self.layout, found

    def _note_cells(self, lines: Sequence[int], rows: list[Cells], notes: list[ReadingNote]) -> None:
        notes += self._hidden.notes(rows)
        for at in self._unnamed:
            if filled := [line for line, cells in zip(lines, rows, strict=True) if cells[at] not in ("", MERGED)]:
                notes.append(noted("no_heading", say("no_heading", column=column_letters(at)), filled))
        for at, taken in self._wildcards:
            try:
                counts = Counter(map(itemgetter(at), rows))
            except TypeError:  # JSON holds lists too.
                counts = Counter(str(cells[at]) for cells in rows if cells[at] is not None)
            for cell, count in counts.items():
                if cell is not None and (message := taken[str(cell)]):
                    notes.append(ReadingNote("wildcard", message, count))

    def _without_remarks(
        self, lines: Sequence[int], rows: list[Cells], notes: list[ReadingNote], doubts: dict[int, RowLayout]
    ) -> tuple[Sequence[int], list[Cells]]:
        """`doubts` gains, by line, the layout that refuses each row that may or may not be a total."""
        # Most rows are known for events at a glance.
        date = self._date
        kinds = [None if date is not None and cells[date][:1].isdigit() else self._remark(cells) for cells in rows]
        for index, doubt in self._totals.among(rows).items():
            if doubt:
                doubts[lines[index]] = doubt
            else:
                kinds[index] = "total_row"
        for kind in ("total_row", "text_row", "units_row"):
            if kind in kinds:
                own = (line for line, each in zip(lines, kinds, strict=True) if each == kind)
                notes.append(noted(kind, say(kind), own, left_out=True))
        for cells in (cells for cells, kind in zip(rows, kinds, strict=True) if kind in ("text_row", "total_row")):
            notes += [*self._mentions.in_text(cells), *scale_in_title(" ".join(cells))]
        kept = [not kind for kind in kinds]
        return list(compress(lines, kept)), list(compress(rows, kept))

    def _remark(self, cells: Cells) -> str | None:
        """A row of units, or a line of text such as a footnote. An event that lacks its date is neither."""
        if cells == self._units:
            return "units_row"
        filled = [cell.strip() for cell in cells if cell != MERGED and cell.strip().casefold() not in MISSING]
        if not filled or (self._date is not None and is_date(cells[self._date])):
            return None
        first, *others = filled
        is_prose = " " in first and sum(map(str.isalpha, first)) > sum(map(str.isdigit, first))
        is_banner = sum(cell == MERGED for cell in cells) > 1
        is_text = not others and len(cells) > 2 and (is_banner or (is_prose and len(_SEPARATORS.findall(first)) < 2))
        return "text_row" if is_text and (self._date is not None or is_banner) else None


def _are_units(cells: Cells, layout: RowLayout, headings: Headings) -> bool:
    """A row with no figure, in which an amount's column holds only a currency, or a figure's only a scale."""
    filled = [
        (column, cell) for column, cell in zip(layout.columns, cells, strict=False) if not column.is_missing(cell)
    ]
    return not any(character.isdigit() for _, cell in filled if not is_unit(cell) for character in cell) and any(
        (
            headings.vocabulary.kind(column.key) == "money"
            and currency_named(cell.strip("()[] "), strict=True) is not None
        )
        or (headings.vocabulary.kind(column.key) in FIGURE_KINDS and is_unit(cell))
        for column, cell in filled
    )


def _taken_as_any(column: InputColumn, renaming: Renaming, cell: str) -> Text | None:
    if column.is_missing(cell) or is_error_value(cell) or not renaming.takes_as_any(cell):
        return None
    return say("taken_by_wildcard", name=quoted(column.heading), old=quoted(cell.strip()), new=quoted(renaming(cell)))
