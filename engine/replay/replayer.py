"""Decide rows: by a shortcut where the row's path is known, and otherwise by the interpreter, which records it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, repeat
from operator import itemgetter
from typing import Any

from inforce.base.diagnostics import InforceError
from inforce.engine.evaluation.decide import decide, under
from inforce.engine.evaluation.event import Event, Settings, checked_event
from inforce.engine.evaluation.series import look_up
from inforce.engine.interpreter.interpreter import Interpreter
from inforce.engine.model.event_values import as_text, read_date
from inforce.engine.model.program import CONTRACT, EVENT_DATE, EXPECTED, Program
from inforce.engine.model.types import DATE
from inforce.engine.store.rulebook import Rulebook, Selection
from inforce.engine.store.store import Rulebooks

from .columns import FigureColumn
from .paths import Recorder, lift, packed
from .plans import Decided, Plan
from .rows import REMEMBERED, CellCache, Cells, Row, RowLayout
from .shortcuts import Shortcut

ON_TRUST = 2
"""A replay's first layout and first kind of row, which nearly always come again."""
MOST_KINDS = 2_000

Day = tuple[Any, ...]
"""What a row's date settles: the version, the date, why that version was chosen, then each series' day and value."""

# A bad cell, a division by zero or a list. The interpreter says which.
_NO_SHORTCUT = (InforceError, ArithmeticError, TypeError, AttributeError)


class Replayer:
    def __init__(self, store: Rulebooks, settings: Settings, *, shortcuts: bool = True) -> None:
        self.store, self.settings, self._shortcuts = store, settings, shortcuts
        self._trust, self._met = ON_TRUST, set[int]()
        self.recording: CellCache[Program, Interpreter] = CellCache(lambda program: Interpreter(program, lift))
        self._deciders: CellCache[tuple[RowLayout, object], _Decider | None] = CellCache(
            lambda key: self._decider(*key)
        )

    def of_rows(self, rows: Sequence[Row]) -> list[Decided]:
        decided: list[Decided] = []
        for layout, run in groupby(rows, key=itemgetter(1)):
            index = layout.index("rulebook")
            rulebook: Callable[[Cells], Any] = (lambda cells: None) if index is None else itemgetter(index)
            for name, same in groupby(map(itemgetter(2), run), key=rulebook):
                own, decider = list(same), None
                if isinstance(name, str | None) and (len(own) > 1 or self.comes_again(layout, name)):
                    decider = self._deciders[layout, name]
                decided += decider.decide(own) if decider else (self.interpreted(layout, cells) for cells in own)
        return decided

    def comes_again(self, *key: object) -> bool:
        """Making a shortcut costs more than deciding a row, so it waits for a second row that could use it."""
        if hash(key) in self._met:
            return True
        if len(self._met) >= REMEMBERED:
            self._met.clear()
        self._met.add(hash(key))
        self._trust -= 1
        return self._trust >= 0

    def event_of(self, layout: RowLayout, cells: Cells) -> Event:
        """Without the row's `id`, which is for whoever writes the result: a plan serves many rows."""
        return checked_event(layout.record(cells) | {"id": None}, self.store, self.settings)

    def interpreted(self, layout: RowLayout, cells: Cells, shortcut: Callable[[Event], Any] | None = None) -> Decided:
        """`shortcut` has the first try at the row's event."""
        try:
            event = self.event_of(layout, cells)
            return (shortcut and shortcut(event)) or (Plan(decide(event)), ())
        except InforceError as error:
            if error.problems[0].span and not layout.error:
                raise  # The rulebook is at fault, and not the row.
            return Plan(None, error), ()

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
        self._selections: dict[int, Selection] = {}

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
            if not found:
                learn = partial(self._learn, cells, kind, written, figures) if found is None else None
                found = self._replayer.interpreted(self._layout, cells, learn)
            decided.append(found)
        return decided

    def _learn(self, cells: Cells, kind: object, written: object, figures: tuple[object, ...], event: Event) -> Any:
        if event.selection.version is None:
            return None
        if kind not in self._kinds and not (len(self._kinds) < MOST_KINDS and self._replayer.comes_again(self, kind)):
            return None
        try:
            days, shortcuts = self._kinds.setdefault(kind, (self._days_of(cells), {}))
            shortcut = shortcuts.setdefault(days[written][0], Shortcut("figures, day"))
            self._record(event, self._rulebook.program(event.selection.version), cells, shortcut)
            return shortcut.run(figures, days[written])
        except _NO_SHORTCUT:
            return None

    def _days_of(self, cells: Cells) -> CellCache[object, Day]:
        rulebook, settings, layout = self._rulebook, self._replayer.settings, self._layout
        pinned = settings.version or as_text(layout.record(cells).get("version") or "")
        index = layout.index(EVENT_DATE)

        def settled(cell: object) -> Day:
            day = read_date(as_text(layout.supplied.get(EVENT_DATE) if index is None else layout.value(index, cell)))
            selection = rulebook.select(day, pinned, include_proposed=settings.include_proposed)
            if (version := selection.version) is None:
                return (None,)
            self._selections[id(selection)] = selection
            if not settings.series:
                return version, day, id(selection)
            found = look_up(settings.series, rulebook.interpreter(version), day)
            series = (part for name in settings.series for part in found.get(name, (None, None)))
            return version, day, id(selection), *(packed(part, version.currency) for part in series)

        return self._days.setdefault(pinned, CellCache(settled))

    def _record(self, event: Event, program: Program, cells: Cells, shortcut: Shortcut) -> None:
        recorder = Recorder(shortcut.names)
        if not all(_reads_alike(column, program) for column in self._figures):
            shortcut.add([], None)
            return
        slotted = self._with_slots(event, program, cells, recorder)
        try:
            plan = Plan(decide(slotted, self._replayer.recording[program])).with_slots()
        except Exception:
            # Whatever a slot cannot do, the interpreter does with real values. The path will lead there.
            shortcut.add(recorder.path, None)
            return
        # The grounds on which a version was chosen change a caveat, and not the path.
        plans: CellCache[int, Plan] = CellCache(
            lambda grounds: replace(plan, verdict=plan.verdict and under(plan.verdict, self._selections[grounds]))
        )
        shortcut.add(recorder.path, plan, f"{shortcut.names.of(plans)}[day[2]]")

    def _with_slots(self, event: Event, program: Program, cells: Cells, recorder: Recorder) -> Event:
        facts, expected, looked_up = dict(event.facts), dict(event.expected), {}
        facts[EVENT_DATE] = recorder.given("day[1]", event.date, DATE)
        for place, column in enumerate(self._figures):
            key = self._layout.columns[column.index].key or ""
            name, into = (key.removeprefix(EXPECTED), expected) if key.startswith(EXPECTED) else (key, facts)
            slot = recorder.given(
                f"figures[{place}]", column.value(cells[column.index]), column.variable.type, column.currency
            )
            if slot is not None and name in into:
                into[name] = slot
        series = self._replayer.settings.series
        found = look_up(series, self._rulebook.interpreter(program.version), event.date)
        for place, name in enumerate(series, 1):
            if name in program.variables:
                sought, value = found.get(name, (None, None))
                sought = recorder.given(f"day[{2 * place + 1}]", sought, DATE)
                value = recorder.given(
                    f"day[{2 * place + 2}]", value, program.variables[name].type, program.version.currency
                )
                if name in event.looked_up:
                    looked_up[name] = sought, value
                    facts |= {} if value is None else {name: value}
        return replace(event, date=facts[EVENT_DATE], facts=facts, expected=expected, looked_up=looked_up)


def _reads_alike(column: FigureColumn, program: Program) -> bool:
    """A column is read as the rulebook's versions read it, but a version from another revision is none of them."""
    fact = program.variables.get(column.variable.name)
    if fact is None:
        return True
    bounds = [[(sense, limit.detail) for sense, limit in each.bounds] for each in (fact, column.variable)]
    return (fact.type, program.version.currency, bounds[0]) == (column.variable.type, column.currency, bounds[1])
