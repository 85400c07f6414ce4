"""Decide events of contracts with the terms that earlier events left them, and find the terms that they leave."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from operator import itemgetter
from typing import Any, NamedTuple

from inforce.base.diagnostics import InforceError, quoted
from inforce.base.text import Text, listing
from inforce.engine.evaluation.verdict import Remark, Verdict
from inforce.engine.messages import say
from inforce.engine.model.event_values import read_value
from inforce.engine.model.notation import to_json
from inforce.engine.model.program import Variable
from inforce.engine.model.types import WHOLE, Type
from inforce.engine.model.values import Money, Value
from inforce.engine.operators.ratios import Ratio

from .paths import Names, Recorded, Recorder, number
from .plans import Decided, Figures, Plan, SlottedText
from .replayer import Replayer
from .rows import CellCache, Cells, InputColumn, Record, Row, RowLayout

Link = tuple[int, Record | None]
"""What an event gets from the earlier ones of its contract: the line of the one before, and the terms as JSON has them.
Once a chain has stopped, it is the line at which it did, and None."""

_TEXT = Type("text")
Written = Callable[[Figures], object]


class _Terms(NamedTuple):
    """How a plan's rows write their terms, before the event and after it."""

    before: dict[str, Written]
    fixed: Record
    varying: list[tuple[str, Written]]


class Linker:
    def __init__(self, replayer: Replayer) -> None:
        self._replayer = replayer
        self._columns: CellCache[RowLayout, dict[str, int]] = CellCache(
            lambda layout: {column.key: index for index, column in enumerate(layout.columns) if column.key}
        )
        self._shared: CellCache[tuple[Any, ...], list[tuple[str, int]]] = CellCache(self._shared_columns)
        self._layouts: CellCache[tuple[Any, ...], RowLayout] = CellCache(_with_carried_columns)
        self._terms: CellCache[Plan, _Terms] = CellCache(self._terms_of)
        self._texts: CellCache[tuple[Any, ...], CellCache[Any, object]] = CellCache(lambda form: _texts(*form))
        self._reread: CellCache[tuple[Variable, str | None, object], object] = CellCache(lambda key: _reread(*key))
        self._plans: CellCache[tuple[Any, ...], Plan] = CellCache(lambda key: _linked(*key))

    def with_terms(self, row: Row, link: Link | None) -> tuple[Row, list[str]]:
        """The row with a cell more for each term, and the terms for which it has a value of its own, which wins."""
        if not (link and (terms := link[1])):
            return row, []
        line, layout, cells = row
        key = layout, *terms
        own = [
            name
            for name, index in self._shared[key]
            if cells[index] != "" and not layout.columns[index].is_missing(cells[index])
        ]
        return (line, self._layouts[key, *own], [*cells, *terms.values()]), own

    def decide(self, rows: Sequence[Row], links: Sequence[Link | None]) -> Iterator[tuple[Decided, Link]]:
        """Each row's decision, and the link that it leaves for its contract's next event."""
        carrying = list(map(self.with_terms, rows, links))
        by_layout: dict[RowLayout, list[int]] = {}
        for place, (row, _) in enumerate(carrying):
            by_layout.setdefault(row[1], []).append(place)
        found: dict[int, Decided] = {}
        for places in by_layout.values():
            found.update(zip(places, self._replayer.of_rows([carrying[place][0] for place in places]), strict=True))
        for place, ((line, layout, cells), link) in enumerate(zip(rows, links, strict=True)):
            plan, figures = found[place]
            terms = link[1] if link else {}
            if link and terms is None:
                yield self._stopped(plan, figures, link[0], layout, cells), link
                continue
            assert terms is not None
            written, after = self._terms[plan] if figures else self._terms_of(plan), None
            if plan.status == "decided":
                after = terms | written.fixed
                for name, write in written.varying:
                    after[name] = write(figures)
            if link and (verdict := plan.verdict):
                own = carrying[place][1]
                replaced = self._replaced(verdict, written, figures, terms, own) if own else []
                yield self._noted(plan, figures, link[0], replaced), (line, after)
            else:
                yield (plan, figures), (line, after)

    def _shared_columns(self, key: tuple[Any, ...]) -> list[tuple[str, int]]:
        columns = self._columns[key[0]]
        return [(name, columns[name]) for name in key[1:] if name in columns]

    def _replaced(
        self, verdict: Verdict, written: _Terms, figures: Figures, terms: Record, own: list[str]
    ) -> list[tuple[Variable, object]]:
        replaced = []
        for name in own:
            if name in written.before and (given := written.before[name](figures)) != terms[name]:
                assert verdict.program
                fact = verdict.program.variables[name]
                # An earlier version may have written the same value in another way.
                if self._reread[fact, verdict.program.version.currency, terms[name]] != given:
                    replaced.append((fact, terms[name]))
        return replaced

    def _noted(self, plan: Plan, figures: Figures, line: int, replaced: list[tuple[Variable, object]]) -> Decided:
        if not replaced:
            return self._with_line(plan, figures, line, (), None)
        # Figures take slots. Any other value may need escaping, and so is part of the plan.
        shown = tuple((fact.name, None if fact.type.is_ordered else value) for fact, value in replaced)
        slotted = tuple(value for fact, value in replaced if fact.type.is_ordered)
        return self._with_line(plan, figures, line, shown, None, slotted)

    def _stopped(self, plan: Plan, figures: Figures, line: int, layout: RowLayout, cells: Cells) -> Decided:
        if plan.verdict is None:
            return plan, figures
        question, columns = plan.verdict.event.question, self._columns[layout]
        terms = [term.changes for term in question.outputs.values() if term.changes] if question else []
        own = {name for name, index in columns.items() if not layout.columns[index].is_missing(cells[index])}
        missing = [name for name in terms if name not in own] or terms
        return self._with_line(plan, figures, line, (), tuple(missing))

    def _with_line(
        self,
        plan: Plan,
        figures: Figures,
        line: int,
        replaced: tuple[tuple[str, object], ...],
        missing: tuple[str, ...] | None,
        slotted: Figures = (),
    ) -> Decided:
        if figures:
            return self._plans[plan, replaced, missing], (*figures, line, *slotted)
        return _linked(plan, replaced, missing).for_row((line, *slotted)), ()

    def _terms_of(self, plan: Plan) -> _Terms:
        verdict = plan.verdict
        if not (verdict and verdict.program and verdict.event.question):
            return _Terms({}, {}, [])
        variables, after = verdict.program.variables, dict(verdict.facts)
        for name, term in verdict.event.question.outputs.items():
            if term.changes and name in verdict.outputs:
                after[term.changes] = verdict.outputs[name]
        before = {name: self._writer(plan, value, variables[name].type) for name, value in verdict.facts.items()}
        varying = [name for name, value in after.items() if isinstance(_amount(value), Recorded)]
        # Those that vary hold their place among the others, since the terms keep their order.
        fixed = {name: None if name in varying else to_json(each, variables[name].type) for name, each in after.items()}
        return _Terms(
            before, fixed, [(name, self._writer(plan, after[name], variables[name].type)) for name in varying]
        )

    def _writer(self, plan: Plan, value: Value, type: Type) -> Written:
        slot = _amount(value)
        if not isinstance(slot, Recorded):
            return lambda figures: to_json(value, type)
        currency = value.currency if isinstance(value, Money) else None
        texts = self._texts[type, currency, *(part if isinstance(part, int) else None for part in slot.parts)]
        # A product with 0 has no part that varies, and any of the row's figures will do.
        own = itemgetter(*[plan.slots[part] for part in slot.parts if isinstance(part, str)] or [0])
        return lambda figures: texts[own(figures)]


def _amount(value: Value) -> Value:
    return value.amount if isinstance(value, Money) else value


def _texts(type: Type, currency: str | None, *form: int | None) -> CellCache[Any, object]:
    """`form` has a slot's parts, with None for each that a row gives."""

    def text(given: Any) -> object:
        own = iter(given if isinstance(given, tuple) else [given])
        parts = [next(own) if part is None else part for part in form]
        value = number(*parts) if len(parts) == 2 else parts[0]
        return to_json(Money(value, currency) if currency else value, type)

    return CellCache(text)


def _reread(fact: Variable, currency: str | None, written: object) -> object:
    try:
        return to_json(read_value(written, fact, currency), fact.type)
    except InforceError:
        return None


def _with_carried_columns(key: tuple[Any, ...]) -> RowLayout:
    (_, *terms), *own = key
    layout: RowLayout = key[0][0]
    columns = [
        replace(each, key=None) if each.key in terms and each.key not in own else each for each in layout.columns
    ]
    return replace(layout, columns=(*columns, *(InputColumn(name, None if name in own else name) for name in terms)))


def _linked(plan: Plan, replaced: tuple[tuple[str, object], ...], missing: tuple[str, ...] | None) -> Plan:
    """The plan with what its chain has to say. It takes more figures: the link's line, then each replaced figure."""
    assert plan.verdict
    verdict, recorder, slots = plan.verdict, Recorder(Names()), plan.slots | {"line": len(plan.slots)}
    line = Recorded(recorder, Ratio("line", 1), 0, 0)

    def at_line(key: str) -> Text:
        return SlottedText.of(lambda line: say(key, line=to_json(line, WHOLE)), line)

    if missing is not None:
        waiting, obstacles = {name: list[str]() for name in missing}, [at_line("chain_stopped")]
        stopped = Verdict(verdict.event, "needs_facts", verdict.program, missing=waiting, obstacles=obstacles)
        return Plan(stopped, slots=slots)
    remarks, values = [Remark("note", "carried_forward", at_line("carried_forward"))], []
    for _, value in replaced:
        if value is None:
            slots[code := f"carried{len(slots)}"] = len(slots)
        values.append(Recorded(recorder, code, "", 0) if value is None else value)

    def overridden(*carried: Value) -> Text:
        pairs = zip(replaced, carried, strict=True)
        terms = [say("with_detail", value=quoted(name), detail=to_json(value, _TEXT)) for (name, _), value in pairs]
        return say("chain_overridden", terms=listing(terms))

    if replaced:
        remarks.append(Remark("caveat", "chain_overridden", SlottedText.of(overridden, *values)))
    unused = [name for name in verdict.unused if name not in verdict.facts]  # The chain uses every term.
    return Plan(replace(verdict, remarks=[*remarks, *verdict.remarks], unused=unused), slots=slots)
