"""The columns of a table of results, and what a result puts in them. CSV and workbooks share it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

from inforce.base.diagnostics import InforceError, Problem
from inforce.base.text import Lang
from inforce.engine.evaluation.decide import known
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.event_values import as_text, read_as
from inforce.engine.model.program import EVENT_DATE, Variable
from inforce.engine.model.types import DATE, YES_NO, Type
from inforce.engine.model.values import Money, Value
from inforce.engine.replay.columns import shapes
from inforce.engine.replay.plans import Plan
from inforce.engine.replay.results import Result
from inforce.engine.replay.rows import InputColumn, RowLayout
from inforce.renderers.formats.json_text import dumps

from .messages import say

_AMOUNT = re.compile(r"-?[0-9]+\.[0-9]+ [A-Z]{3}")
_LEADING = ("rulebook", "decision", EVENT_DATE)
_REASONS = ("clauses", "alternatives", "missing", "notes", "reason", "unused")


class Style(Protocol):
    def text(self, text: str) -> Any: ...

    def value(self, value: Value, type: Type) -> Any: ...

    def figure(self, digits: str, type: Type) -> Any:
        """A figure that the event gave, with the decimals that it was given with."""

    def inline(self, value: Value, type: Type) -> str:
        """A value within a longer text."""


@dataclass(frozen=True)
class Sheet:
    lang: Lang
    inputs: Sequence[InputColumn]
    """The file's columns, once each."""
    fact_of: Callable[[str], Variable | None]
    outputs: Mapping[str, Variable]
    against: bool
    advise: Callable[[Problem], Problem] | None = None

    @cached_property
    def echoed(self) -> list[InputColumn]:
        return [column for column in self.inputs if column.key not in (*_LEADING, "version") and column.heading]

    @cached_property
    def _compares(self) -> bool:
        return any((column.key or "").startswith("expected_") for column in self.inputs)

    @cached_property
    def header(self) -> list[str]:
        decided = ["version", "status", *self._output_names()]
        results = [*decided, *_REASONS, *(["differences"] if self._compares else [])]
        if self.against:
            results += ["changed", *(f"against_{name}" for name in (*decided, "clauses", "alternatives", "missing"))]
        names = [column.key or column.heading for column in self.echoed]
        return [*_LEADING, *(f"input_{name}" if name in (*results, *_LEADING) else name for name in names), *results]

    def _output_names(self) -> Iterator[str]:
        for name, term in self.outputs.items():
            yield from (name, f"{name}_currency") if term.type.has_several_currencies else (name,)

    def places(self, layout: RowLayout) -> list[int | None]:
        """Where each echoed column is in a layout."""
        if list(layout.columns) == list(self.inputs):
            return [next(index for index, each in enumerate(self.inputs) if each is column) for column in self.echoed]
        found = {column.key or column.heading: index for index, column in enumerate(layout.columns)}
        return [found.get(column.key or column.heading) for column in self.echoed]

    def echo(self, layout: RowLayout, index: int | None, cell: object, style: Style) -> Any:
        """A fact is written back in plain form, so that the results do not depend on how the file was saved."""
        key = None if index is None else layout.columns[index].key
        fact = self.fact_of(key) if key else None
        if fact and index is not None and fact.type.kind not in ("list", "text"):
            if (
                is_figure(fact.type)
                and isinstance(cell, str)
                and "\n" not in cell
                and is_as_written(layout.columns[index], cell)
            ):
                return style.figure(cell, fact.type)
            try:
                plain = as_text(layout.value(index, cell))
                if is_figure(fact.type) and plain.removeprefix("-").replace(".", "", 1).isdecimal():
                    return style.figure(plain, fact.type)
                if not is_figure(fact.type):
                    return style.value(read_as(plain, fact.type, None), fact.type)
                cell = plain.replace(".", ",") if self.lang == "fr" and _AMOUNT.fullmatch(plain) else plain
            except InforceError:
                pass
        return style.text(as_written(cell))

    def row(self, result: Result, style: Style) -> list[Any]:
        layout, cells = result.layout, result.cells
        echoes = [self.echo(layout, at, None if at is None else cells[at], style) for at in self.places(layout)]
        return [*self.leading(result, style), *echoes, *self.decided(result, style)]

    def leading(self, result: Result, style: Style) -> list[Any]:
        if verdict := result.plan.verdict:
            event = verdict.event
            return [style.text(event.rulebook.name), style.text(event.decision), style.value(event.date, DATE)]
        return [style.text(as_written(result.layout.cell(key, result.cells))) for key in _LEADING]

    def complaint(self, result: Result) -> str:
        """What is wrong with a row, if anything is."""
        if not result.plan.error:
            return ""
        problems = result.layout.by_heading(result.plan.error).problems
        return InforceError(*(map(self.advise, problems) if self.advise else problems)).summary(self.lang)

    def decided(self, result: Result, style: Style) -> list[Any]:
        verdict, error = result.plan.verdict, self.complaint(result)
        reason = say("on_line", line=result.line, error=error)[self.lang] if error else ""
        if verdict:
            reason = " ".join(obstacle[self.lang] for obstacle in verdict.obstacles)
        notes = "; ".join(f"{each.kind} {each.name}" for each in verdict.remarks) if verdict else ""
        cells = [*self._outcome(result.plan, style), style.text(notes), style.text(reason)]
        cells.append(style.text("; ".join(verdict.unused) if verdict else ""))
        if self._compares:
            cells.append(style.text(" | ".join(_differences(verdict, style, self.lang)) if verdict else ""))
        if result.against:
            changed = result.changed
            cells += [
                style.text("") if changed is None else style.value(changed, YES_NO),
                *self._outcome(result.against, style),
            ]
        return cells

    def _outcome(self, plan: Plan, style: Style) -> Iterator[Any]:
        verdict = plan.verdict
        version = verdict.event.selection.version if verdict else None
        yield from (style.text(version.name if version else ""), style.text(plan.status))
        types = _types(verdict)
        for name, term in self.outputs.items():
            value, currency = (
                verdict.outputs.get(name) if verdict else None,
                "".join(types.get(name, term.type).currencies),
            )
            if isinstance(value, Money):
                value, currency = value
            yield style.text("") if value is None else style.value(value, types[name])
            if term.type.has_several_currencies:
                yield style.text("" if value is None else currency)
        yield style.text("; ".join(verdict.clauses) if verdict else "")
        yield style.text(" | ".join(_alternatives(verdict, style)) if verdict else "")
        yield style.text("; ".join(verdict.missing) if verdict else "")


def is_figure(type: Type) -> bool:
    return type.kind == "money" or type.is_plain_number


def is_as_written(column: InputColumn, lines: str) -> bool:
    """Whether a column's figures, one on each line, are already in plain form."""
    return column.takes_plain_figures and shapes(lines) is not None


def as_written(cell: object) -> str:
    if isinstance(cell, list | dict):
        return dumps(cell)
    return "" if cell is None else str(cell).lower() if isinstance(cell, bool) else str(cell).strip()


def _types(verdict: Verdict | None) -> dict[str, Type]:
    question = verdict.event.question if verdict else None
    return {name: term.type for name, term in question.outputs.items()} if question else {}


def _inline(value: Value, type: Type, style: Style) -> str:
    if isinstance(value, Money):
        return f"{style.inline(value.amount, type)} {value.currency}"
    return style.inline(value, type)


def _alternatives(verdict: Verdict, style: Style) -> Iterator[str]:
    types = _types(verdict)
    for each in verdict.alternatives:
        given = " ".join(f"{name}={as_written(value)}" for name, value in each.given.items())
        own = {name: value for name, value in known(each.outputs).items() if name not in verdict.outputs}
        yield f"{given}: " + " ".join(f"{name}={_inline(value, types[name], style)}" for name, value in own.items())


def _differences(verdict: Verdict, style: Style, lang: Lang) -> Iterator[str]:
    types = _types(verdict)
    for each in verdict.differences:
        values = known({"expected": each.expected, "decided": each.decided})
        shown = {
            side: _inline(values[side], types[each.output], style) if side in values else "—"
            for side in ("expected", "decided")
        }
        yield say("difference", output=each.output, **shown, clauses="; ".join(each.clauses))[lang]
