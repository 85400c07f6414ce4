"""Decide rows: by a shortcut where the row's path is known, and otherwise by the interpreter, which records it."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby, repeat
from operator import itemgetter
from typing import Any

from inforce.base.diagnostics import InforceError
from inforce.engine.evaluation.decide import decide
from inforce.engine.evaluation.event import Event, Settings, read_event
from inforce.engine.evaluation.series import look_up
from inforce.engine.interpreter.interpreter import Interpreter
from inforce.engine.model.event_values import as_text, read_date
from inforce.engine.model.program import CONTRACT, EVENT_DATE, EXPECTED, Program
from inforce.engine.model.types import DATE
from inforce.engine.model.values import Value
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Rulebooks

from .columns import FigureColumn
from .paths import Recorder, lift, packed
from .plans import Decided, Plan
from .rows import REMEMBERED, CellCache, Cells, InputColumn, Record, Row, RowLayout
from .shortcuts import Shortcut

KINDS_ON_TRUST = 8
MOST_KINDS = 2_000

Day = tuple[Any, ...]
"""What a row's date settles: the versions chosen, the date, then for each version each series' day and value."""

# A bad cell, a division by zero or a list. The interpreter says which.
_NO_SHORTCUT = (InforceError, ArithmeticError, TypeError, AttributeError)


class Replayer:
    def __init__(
        self, store: Rulebooks, settings: Settings, *, against: str | None = None, shortcuts: bool = True
    ) -> None:
        """With `against`, each row is also decided under that version, along the same recorded path."""
        self.store, self.settings, self._shortcuts = store, settings, shortcuts
        self.sides = [settings, replace(settings, version=against)] if against else [settings]
        self.recording: CellCache[Program, Interpreter] = CellCache(lambda program: Interpreter(program, lift))
        self._deciders: CellCache[tuple[RowLayout, object], _Decider | None] = CellCache(
            lambda key: self._decider(*key)
        )
        self._layouts: CellCache[tuple[str, ...], RowLayout] = CellCache(
            lambda keys: RowLayout(tuple(InputColumn(key, key) for key in keys))
        )

    def of_rows(self, rows: Sequence[Row]) -> list[Decided]:
        decided: list[Decided] = []
        for layout, run in groupby(rows, key=itemgetter(1)):
            index = layout.index("rulebook")
            rulebook: Callable[[Cells], Any] = (lambda cells: None) if index is None else itemgetter(index)
            for name, same in groupby(map(itemgetter(2), run), key=rulebook):
                decider, own = self._deciders[layout, name] if isinstance(name, str | None) else None, list(same)
                decided += decider.decide(own) if decider else (self.interpreted(layout, cells) for cells in own)
        return decided

    def of_record(self, record: Record) -> Decided:
        return self.of_rows([(0, self._layouts[tuple(record)], tuple(record.values()))])[0]

    def event(self, layout: RowLayout, cells: Cells, settings: Settings) -> Event:
        """A row's `id` is for whoever writes the result: a plan serves many rows."""
        return read_event(layout.record(cells) | {"id": None}, self.store, settings)

    def interpreted(self, layout: RowLayout, cells: Cells) -> Decided:
        return Plan.compared(*(self._interpreted(layout, cells, each) for each in self.sides)), ()

    def _interpreted(self, layout: RowLayout, cells: Cells, settings: Settings) -> Plan:
        try:
            return Plan(decide(self.event(layout, cells, settings)))
        except InforceError as error:
            if error.problems[0].span and not layout.error:
                raise  # The rulebook is at fault, and not the row.
            return Plan(None, error)

    def _decider(self, layout: RowLayout, cell: object) -> "_Decider | None":
        name = layout.value_of("rulebook", cell)
        if not self._shortcuts or layout.error or name not in self.store.names:
            return None
        return _Decider(self, layout, self.store.rulebook(str(name)))


class _Decider:
    """Rows of one layout and rulebook. Those that agree in every cell but their figures and dates are of one kind."""

    def __init__(self, replayer: Replayer, layout: RowLayout, rulebook: Rulebook) -> None:
        self._replayer, self._layout, self._rulebook = replayer, layout, rulebook
        self._figures: list[FigureColumn] = []
        self._fixed: list[int] = []
        for index, column in enumerate(layout.columns):
            if column.key and column.key not in ("id", "rulebook", CONTRACT, EVENT_DATE):
                if figures := FigureColumn.of(layout, index, rulebook):
                    self._figures.append(figures)
                else:
                    self._fixed.append(index)
        self._kinds: dict[object, tuple[CellCache[object, Day], dict[object, Shortcut]]] = {}
        self._days: dict[str, CellCache[object, Day]] = {}
        self._met: set[int] = set()

    def decide(self, rows: list[Cells]) -> list[Decided]:
        decided: list[Decided] = []
        known, date = self._kinds, self._layout.index(EVENT_DATE)
        kinds: Iterable[object] = map(itemgetter(*self._fixed), rows) if self._fixed else repeat(None)
        dates: Iterable[object] = repeat(None) if date is None else map(itemgetter(date), rows)
        columns = zip(*(column.read(rows) for column in self._figures), strict=True) if self._figures else repeat(())
        for cells, kind, written, figures in zip(rows, kinds, dates, columns, strict=False):
            try:
                days, shortcuts = known[kind]
                day = days[written]
                found: Any = shortcuts[day[0]].run(figures, day)
            except KeyError:
                found = None
            except _NO_SHORTCUT:
                found = False
            if found is None:
                found = self._learn(cells, kind, written, figures)
            decided.append(found or self._replayer.interpreted(self._layout, cells))
        return decided

    def _learn(self, cells: Cells, kind: object, written: object, figures: tuple[object, ...]) -> Any:
        if not self._is_worth_recording(kind):
            return None
        try:
            events = [self._replayer.event(self._layout, cells, each) for each in self._replayer.sides]
            if not all(event.selection.version for event in events):
                return None
            days, shortcuts = self._kinds.setdefault(kind, (self._days_of(cells), {}))
            day = days[written]
            shortcut = shortcuts.setdefault(day[0], Shortcut())
            self._record(events, cells, shortcut)
            return shortcut.run(figures, day)
        except _NO_SHORTCUT:
            return None

    def _is_worth_recording(self, kind: object) -> bool:
        """Recording costs more than deciding, so beyond the first few kinds, it waits for a kind to come again."""
        if kind in self._kinds or len(self._kinds) < KINDS_ON_TRUST:
            return True
        if len(self._kinds) >= MOST_KINDS:
            return False
        if len(self._met) >= REMEMBERED:
            self._met.clear()
        is_met = hash(kind) in self._met
        self._met.add(hash(kind))
        return is_met

    def _days_of(self, cells: Cells) -> CellCache[object, Day]:
        rulebook, layout, sides = self._rulebook, self._layout, self._replayer.sides
        own = sides[0].version or as_text(layout.record(cells).get("version") or "")

        def settled(cell: object) -> Day:
            day = read_date(as_text(layout.value_of(EVENT_DATE, cell)))
            chosen, series = [], list[object]()
            for settings in sides:
                selection = rulebook.select(day, settings.version or own, include_proposed=settings.include_proposed)
                if (version := selection.version) is None:
                    return (None,)
                chosen.append(id(selection))
                found = look_up(settings.series, rulebook.interpreter(version), day) if settings.series else {}
                for name in settings.series:
                    series += [packed(part, version.currency) for part in found.get(name, (None, None))]
            return sys.intern(str(chosen)), day, *series

        return self._days.setdefault(own, CellCache(settled))

    def _record(self, events: list[Event], cells: Cells, shortcut: Shortcut) -> None:
        recorder = Recorder(shortcut.names)
        slots = {EVENT_DATE: recorder.given("day[1]", events[0].date, DATE)}
        for place, column in enumerate(self._figures):
            slots[self._layout.columns[column.index].key or ""] = recorder.given(
                f"figures[{place}]", column.value(cells[column.index]), column.variable.type, column.currency
            )
        places = count(2)
        slotted = [self._with_slots(event, slots, recorder, places) for event in events]
        try:
            verdicts = [decide(event, self._replayer.recording[program]) for event, program in slotted]
            is_plain = not any(verdict.general for verdict in verdicts)
            plan = Plan.compared(*map(Plan, verdicts)).with_slots() if is_plain else None
        except Exception:
            # Whatever a slot cannot do, the interpreter does with real values. The path will lead there.
            plan = None
        shortcut.add(recorder.path, plan)

    def _with_slots(
        self, event: Event, slots: dict[str, Value], recorder: Recorder, places: Iterator[int]
    ) -> tuple[Event, Program]:
        """`places` runs through the places of the series in a Day."""
        assert event.selection.version
        interpreter = self._rulebook.interpreter(event.selection.version)
        program, series, looked_up = interpreter.program, self._replayer.settings.series, {}

        def slotted(values: dict[str, Value], prefix: str) -> dict[str, Value]:
            return {
                name: value if slots.get(prefix + name) is None else slots[prefix + name]
                for name, value in values.items()
            }

        facts, found = slotted(event.facts, ""), look_up(series, interpreter, event.date)
        for name in series:
            of_day, of_value = f"day[{next(places)}]", f"day[{next(places)}]"
            if name in program.variables:
                sought, value = found.get(name, (None, None))
                sought = recorder.given(of_day, sought, DATE)
                value = recorder.given(of_value, value, program.variables[name].type, program.version.currency)
                if name in event.looked_up:
                    looked_up[name] = sought, value
                    facts |= {} if value is None else {name: value}
        expected = slotted(event.expected, EXPECTED)
        return replace(event, date=facts[EVENT_DATE], facts=facts, expected=expected, looked_up=looked_up), program
