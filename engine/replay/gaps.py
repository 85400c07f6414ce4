"""Rows that a chain may lack: a bad one whose contract is in doubt, and one that `--where` left out."""

from collections.abc import Generator, Iterable, Iterator
from itertools import chain, groupby

from inforce.base.diagnostics import InforceError
from inforce.engine.messages import say
from inforce.engine.model.event_values import as_text, read_date
from inforce.engine.model.program import CONTRACT, EVENT_DATE

from .account import LINES_LISTED, ReadingNote
from .rows import Cells, Row, RowLayout, spans_lines
from .sorting import sorted_on_disk

ChainEvent = tuple[str, int, int, int | None, Cells | bytes]
"""Its contract and its date as one text, its place in the file, its line, its layout's number and its cells."""

DAY = len("2021-06-15")
STOP, LEFT_OUT = -1, -2
"""The places of what is sorted with the events and has no result."""

_FIRST_DAY = " " * DAY
_RAGGED = ("row_too_wide", "row_too_short")
_SHORT_NUMBER = 3

_Stop = tuple[str, int, int]
"""A bad row's day, place and line."""


def chain_key(contract: str) -> str:
    """The length keeps each contract's events together, whatever another's name begins with."""
    return f"{len(contract)} {contract}"


def day_of(layout: RowLayout, cell: object) -> str:
    """An event whose date cannot be read could be the first, so it sorts first and stops its whole chain."""
    try:
        return read_date(as_text(layout.value_of(EVENT_DATE, cell))).isoformat()
    except InforceError:
        return _FIRST_DAY


def may_have_slipped(row: Row) -> bool:
    """Whether a bad row's cells may be under the wrong headings."""
    layout = row[1]
    return bool(layout.error) and (_fault(layout) in _RAGGED or layout.index(CONTRACT) is None or spans_lines(row))


def _fault(layout: RowLayout) -> str:
    return layout.error.problems[0].kind if layout.error else ""


class Gaps:
    def __init__(self) -> None:
        self._doubts: list[tuple[_Stop, set[str], bool]] = []
        """Each with the chains that its cells name, and whether it is surely of one of them."""
        self._lines: list[int] = []
        self._left_out = 0

    def doubt(self, place: int, row: Row) -> None:
        line, layout, cells = row
        at, of_date = layout.index(CONTRACT), layout.index(EVENT_DATE)
        texts = [str(cell).strip() for cell in cells]
        names, is_sure = list[str](), False
        if spans_lines(row):
            days = []
        elif not may_have_slipped(row):
            days = [day_of(layout, None if of_date is None else cells[of_date])]
        else:
            days = [day_of(layout, cell) for cell in cells]
            if at is None and CONTRACT in layout.supplied:
                names, is_sure = [str(layout.supplied[CONTRACT]).strip()], True
            elif at == 0 and texts[0]:
                # The first cell cannot have moved, though a comma may have cut it in two.
                names, is_sure = [texts[0], *(mark.join(texts[:2]) for mark in (",", ", "))], True
            elif not (at == len(texts) - 1 and _fault(layout) == "row_too_wide"):
                # A short number is as likely a count of shares as the name of a contract.
                names = [text for text in texts if not (text.isdigit() and len(text) <= _SHORT_NUMBER)]
        day = min(set(days) - {_FIRST_DAY}, default=_FIRST_DAY)
        self._doubts.append(((day, place, line), set(map(chain_key, names)), is_sure))

    def in_order(self, events: Iterable[ChainEvent]) -> Generator[ChainEvent, None, None]:
        """Sorted, with a stop in each chain that a row in doubt may belong to. Reading `events` finds those rows."""
        ordered = sorted_on_disk(events)
        first = next(ordered, None)
        if first is None:
            return
        if self._doubts:
            yield from self._with_stops(first, ordered)
        else:
            yield first
            yield from ordered

    def _with_stops(self, first: ChainEvent, others: Iterator[ChainEvent]) -> Iterator[ChainEvent]:
        named, real = {name for _, names, _ in self._doubts for name in names}, set[str]()

        def watched() -> Iterator[ChainEvent]:
            for event in chain([first], others):
                if event[0][:-DAY] in named:
                    real.add(event[0][:-DAY])
                yield event

        # Sorting again reads every event before it gives one, so that the real contracts are known by then.
        again = sorted_on_disk(watched())
        first = next(again)
        stops: dict[str | None, _Stop] = {}
        for stop, names, is_sure in sorted(self._doubts, key=lambda doubt: doubt[0], reverse=True):
            stops |= dict.fromkeys(names & real or ([] if is_sure else [None]), stop)
        for contract, own in groupby(chain([first], again), key=lambda event: event[0][:-DAY]):
            due = min((stops[each] for each in (contract, None) if contract and each in stops), default=None)
            for event in own:
                if due and (event[0][-DAY:], event[1]) > due[:2]:
                    yield contract + due[0], STOP, due[2], None, ()
                    due = None
                yield event

    def without_left_out(self, events: Iterable[ChainEvent]) -> Iterator[ChainEvent]:
        """A row that was left out matters only if a kept row of its contract comes on its day or later."""
        for contract, own in groupby(events, key=lambda event: event[0][:-DAY]):
            waiting: list[int] = []
            for event in own:
                if event[1] == LEFT_OUT:
                    waiting += [event[2]] if contract else []
                    continue
                if waiting:
                    self._left_out += len(waiting)
                    self._lines, waiting = sorted(self._lines + waiting)[:LINES_LISTED], []
                yield event

    def notes(self) -> Iterator[ReadingNote]:
        if self._left_out:
            text, hint = say("where_cuts_chain"), say.hint("where_cuts_chain")
            yield ReadingNote("where_cuts_chain", text, self._left_out, tuple(self._lines), False, True, hint)
