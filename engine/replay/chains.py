"""Carry a contract's terms from each of its events to the next, by date."""

import marshal
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from operator import itemgetter
from typing import Any

from inforce.base.diagnostics import InforceError
from inforce.engine.model.event_values import is_blank
from inforce.engine.model.program import CONTRACT, EVENT_DATE

from .account import ReadingNote
from .gaps import DAY, LEFT_OUT, STOP, ChainEvent, Gaps, chain_key, day_of, may_have_slipped
from .links import Link, Linker
from .plans import Decided, Figures, Plan
from .replayer import Replayer
from .rows import CellCache, Cells, Record, Row, RowLayout
from .same_day import SameDay
from .sorting import sorted_on_disk

_DECIDED_TOGETHER = 2_000

_Outcome = tuple[int, int | None, Figures, Link | None]
"""A place in the file, then the number of a plan and its figures, or else the link with which to decide the row."""


class Chains:
    """The rows are sorted by contract and date, decided, and sorted back, all on disk so that memory stays flat."""

    def __init__(
        self,
        replayer: Replayer,
        rows: Iterable[Row],
        *,
        left_out: Iterable[Row] | None = None,
        with_records: bool = False,
    ) -> None:
        self._linker, self._with_records = Linker(replayer), with_records
        self._layouts: list[RowLayout] = []
        self._plans: list[Plan] = []
        self.same_day, self._gaps = SameDay(replayer, self._linker), Gaps()
        absent = ((key, LEFT_OUT, line, None, ()) for key, _, line, _, _ in self._keyed(left_out or (), Gaps()))
        self._events = self._gaps.in_order(chain(absent, self._keyed(rows, self._gaps)))
        kept = self._events if left_out is None else self._gaps.without_left_out(self._events)
        self._outcomes = sorted_on_disk(self._decided(self._without_repeats(kept)))

    def notes(self) -> list[ReadingNote]:
        """Complete once every row is decided."""
        return [*self.same_day.notes, *self._gaps.notes()]

    def close(self) -> None:
        self._outcomes.close()
        self._events.close()

    def decide(self, rows: Sequence[Row]) -> tuple[list[Decided], list[Record | None]]:
        """The file's next rows. With `with_records`, also each event as it was decided, unless its chain stopped."""
        outcomes, plans = list(islice(self._outcomes, len(rows))), self._plans
        left = [(row, link) for row, (_, plan, _, link) in zip(rows, outcomes, strict=True) if plan is None]
        again = self._linker.decide([row for row, _ in left], [link for _, link in left])
        decided = [next(again)[0] if plan is None else (plans[plan], figures) for _, plan, figures, _ in outcomes]
        if self.same_day.flagged:
            decided = list(map(self.same_day.marked, map(itemgetter(0), outcomes), decided))
        if not self._with_records:
            return decided, []
        links = map(itemgetter(3), outcomes)
        return decided, list(map(self._record, rows, map(itemgetter(0), decided), links))

    def _record(self, row: Row, plan: Plan, link: Link | None) -> Record | None:
        if plan.error or (link and link[1] is None):
            return None
        _, layout, cells = self._linker.with_terms(row, link)[0]
        return layout.record(cells)

    def _keyed(self, rows: Iterable[Row], gaps: Gaps) -> Iterator[ChainEvent]:
        """A row with no contract has no key. Nor has one whose contract is in doubt, which `gaps` is told of."""
        known: CellCache[RowLayout, tuple[int | None, int | None, int | None, CellCache[object, str]]]
        known = CellCache(self._how_to_key)
        for place, row in enumerate(rows):
            line, layout, cells = row
            number, of_contract, of_date, days = known[layout]
            if not (contract := _contract(row, of_contract)):
                if contract is None:
                    gaps.doubt(place, row)
                yield "", place, line, None, ()
                continue
            written = None if of_date is None else cells[of_date]
            day = days[written] if type(written) is str else day_of(layout, written)
            yield chain_key(contract) + day, place, line, number, _packed(cells)

    def _how_to_key(self, layout: RowLayout) -> tuple[int | None, int | None, int | None, CellCache[object, str]]:
        self._layouts += [] if layout.error else [layout]
        number = None if layout.error else len(self._layouts) - 1
        return number, layout.index(CONTRACT), layout.index(EVENT_DATE), CellCache(lambda cell: day_of(layout, cell))

    def _without_repeats(self, events: Iterator[ChainEvent]) -> Iterator[ChainEvent]:
        """A repeat loses its layout, and so stops its chain as any bad row does."""
        # Rows with no contract have nothing in common, and so each is keyed by its own place.
        for _, run in groupby(events, key=lambda event: event[0] or event[1]):
            if len(day := list(run)) > 1:
                rows = {at: self._row(line, own, cells) for _, at, line, own, cells in day if own is not None}
                repeats = self.same_day.repeats(rows)
                yield from ((*each[:3], None, ()) if each[1] in repeats else each for each in day)
            else:
                yield day[0]

    def _row(self, line: int, layout: int, cells: Cells | bytes) -> Row:
        return line, self._layouts[layout], marshal.loads(cells) if isinstance(cells, bytes) else cells

    def _decided(self, events: Iterator[ChainEvent]) -> Iterator[_Outcome]:
        """Many contracts go forward together, an event at a time, since rows are the quicker for coming in numbers."""
        links: dict[str, Link] = {}
        numbers: dict[Plan, int] = {}
        while some := list(islice(events, _DECIDED_TOGETHER)):
            rounds: dict[int, list[tuple[str, ChainEvent]]] = {}
            for contract, own in groupby(some, key=lambda event: event[0][:-DAY]):
                for step, event in enumerate(own):
                    rounds.setdefault(step if contract else 0, []).append((contract, event))
            for entries in rounds.values():
                yield from self._round(entries, links, numbers)
            links = {contract: links[contract]} if contract in links else {}

    def _round(
        self, entries: list[tuple[str, ChainEvent]], links: dict[str, Link], numbers: dict[Plan, int]
    ) -> list[_Outcome]:
        outcomes: list[_Outcome] = []
        rows: list[Row] = []
        waiting: list[tuple[str, int, Any]] = []
        flagged = self.same_day.flagged
        for contract, (_, place, line, layout, cells) in entries:
            link = links.get(contract)
            if place in self.same_day.untried:
                self.same_day.try_day(place, link)
            if layout is not None and not (flagged and isinstance(flagged.get(place), InforceError)):
                rows.append(self._row(line, layout, cells))
                waiting.append((contract, place, link))
                continue
            if place != STOP:
                outcomes.append((place, None, (), link))
            if contract and not (link and link[1] is None):
                links[contract] = line, None
        decided = self._linker.decide(rows, list(map(itemgetter(2), waiting)))
        for (contract, place, link), ((plan, figures), after) in zip(waiting, decided, strict=True):
            links[contract] = after
            if not figures:  # The plan is this row's alone, and cannot be written to disk.
                outcomes.append((place, None, (), link))
                continue
            if plan not in numbers:
                numbers[plan] = len(self._plans)
                self._plans.append(plan)
            outcomes.append((place, numbers[plan], figures, link if self._with_records else None))
        return outcomes


def _packed(cells: Any) -> Cells | bytes:
    """One object is much quicker to sort and to store than one for each cell."""
    try:
        return marshal.dumps(cells)
    except ValueError:  # A number from JSON is text of its own class.
        return list(cells)


def _contract(row: Row, at: int | None) -> str | None:
    """Empty if the row names none, and None if it cannot be told."""
    _, layout, cells = row
    if layout.error and may_have_slipped(row):
        return None
    try:
        value = layout.supplied.get(CONTRACT) if at is None else layout.value(at, cells[at])
    except InforceError:
        return None
    if type(value) is str:
        return value.strip()
    return None if isinstance(value, list | dict) else "" if is_blank(value) else str(value).strip()
