"""The columns of a table of results, and what a result puts in them. CSV and workbooks share it."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from inforce.base.diagnostics import InforceError, Problem
from inforce.base.text import Lang, Text
from inforce.engine.evaluation.decide import known
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.event_values import as_text, read_as
from inforce.engine.model.program import CONTRACT, EVENT_DATE, EXPECTED, Variable
from inforce.engine.model.types import DATE, YES_NO, Type
from inforce.engine.model.values import Money, Value
from inforce.engine.replay.columns import shapes
from inforce.engine.replay.plans import Plan
from inforce.engine.replay.results import Result
from inforce.engine.replay.rows import InputColumn, RowLayout
from inforce.renderers.formats.json_text import dumps

from .messages import say
from .naming import TableNames
from .stencils import is_figure

_FIGURE = re.compile(r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)")
_AMOUNT = re.compile(r"-?[0-9]+\.[0-9]+ [A-Z]{3}")
_LEADING = ("rulebook", "decision", EVENT_DATE)
_OUTCOME = ("clauses", "alternatives", "missing")
_REASONS = ("notes", "reason", "unused")

Heading = tuple[str, Text]
"""A column's name and its label."""


class CellStyle(ABC):
    @abstractmethod
    def text(self, text: str) -> str: ...

    @abstractmethod
    def value(self, value: Value, type: Type) -> str: ...

    @abstractmethod
    def figure(self, digits: str, type: Type) -> str:
        """A figure that the event gave, with the decimals that it was given with."""

    @abstractmethod
    def inline(self, value: Value, type: Type) -> str:
        """A value within a longer text."""


@dataclass(frozen=True)
class Sheet:
    lang: Lang
    inputs: Sequence[InputColumn]
    """The file's columns, once each."""
    fact_of: Callable[[str], Variable | None]
    outputs: Mapping[str, Variable]
    against: str | None
    advise: Callable[[Problem], Problem] | None = None
    series: Sequence[str] = ()
    """The facts for which there is dated data."""
    naming: type[TableNames] = TableNames

    @cached_property
    def _words(self) -> TableNames:
        return self.naming(self.lang)

    @cached_property
    def _dated(self) -> list[Variable]:
        return list(filter(None, map(self.fact_of, self.series)))

    @cached_property
    def echoed(self) -> list[InputColumn]:
        return [column for column in self.inputs if column.key not in (*_LEADING, "version") and column.heading]

    @cached_property
    def _compares(self) -> bool:
        return any((column.key or "").startswith("expected_") for column in self.inputs)

    @cached_property
    def header(self) -> list[str]:
        return [self._words.heading(*each) for each in self._headings]

    @cached_property
    def names(self) -> list[str]:
        return [name for name, _ in self._headings]

    @cached_property
    def _headings(self) -> list[Heading]:
        outputs = (each for name, term in self.outputs.items() for each in _with_currency(name, term.label, term.type))
        outcome = [*_fixed("version", "status"), *outputs, *_fixed(*_OUTCOME)]
        results = [*outcome, *_fixed(*_REASONS), *(_fixed("differences") if self._compares else ())]
        dated = [
            heading
            for fact in self._dated
            for heading in (
                *_with_currency(f"used_{fact.name}", say("column_used", label=fact.label), fact.type),
                (f"used_{fact.name}_date", say("column_used_date", label=fact.label)),
            )
        ]
        if self.against:
            results += [*_fixed("changed"), *self._of_other_version(outcome)]
        results += [*dated, *(self._of_other_version(dated) if self.against else ())]
        taken = {*_LEADING, *(name for name, _ in results)}
        return [*_fixed(*_LEADING), *(self._echoed_heading(column, taken) for column in self.echoed), *results]

    def _of_other_version(self, headings: list[Heading]) -> list[Heading]:
        return [
            (f"against_{name}", say("column_against", label=label, version=self.against)) for name, label in headings
        ]

    def _echoed_heading(self, column: InputColumn, taken: set[str]) -> Heading:
        name, fact = column.key or column.heading, self.fact_of(column.key) if column.key else None
        label = fact.label if fact else say(f"column_{name}") if column.key in ("id", CONTRACT) else None
        if label and name.startswith(EXPECTED):
            label = say("column_expected", label=label)
        return f"input_{name}" if name in taken else name, label or Text.same(column.heading)

    def places(self, layout: RowLayout) -> list[int | None]:
        """Where each echoed column is in a layout."""
        if list(layout.columns) == list(self.inputs):
            return [next(index for index, each in enumerate(self.inputs) if each is column) for column in self.echoed]
        found = {column.key or column.heading: index for index, column in enumerate(layout.columns)}
        return [found.get(column.key or column.heading) for column in self.echoed]

    def echo(self, layout: RowLayout, index: int | None, cell: object, style: CellStyle) -> str:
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
                if is_figure(fact.type) and _FIGURE.fullmatch(plain):
                    return style.figure(plain, fact.type)
                if not is_figure(fact.type):
                    return style.value(read_as(plain, fact.type, None), fact.type)
                cell = plain.replace(".", ",") if self.lang == "fr" and _AMOUNT.fullmatch(plain) else plain
            except InforceError:
                pass
        return style.text(as_written(cell))

    def leading(self, result: Result, style: CellStyle) -> list[str]:
        if verdict := result.plan.verdict:
            event, decision = verdict.event, self._words.decision(verdict)
            return [style.text(event.rulebook.name), style.text(decision), style.value(event.date, DATE)]
        return [style.text(as_written(result.layout.cell(key, result.cells))) for key in _LEADING]

    def complaint(self, result: Result) -> str:
        """What is wrong with a row, if anything is."""
        if not result.plan.error:
            return ""
        problems = result.layout.by_heading(result.plan.error).problems
        return InforceError(*(map(self.advise, problems) if self.advise else problems)).summary(self.lang)

    def decided(self, result: Result, style: CellStyle) -> list[str]:
        verdict, error = result.plan.verdict, self.complaint(result)
        reason = say("on_line", line=result.line, error=error)[self.lang] if error else ""
        if verdict:
            reason = " ".join(obstacle[self.lang] for obstacle in verdict.obstacles)
        notes, unused = (self._words.notes(verdict), self._listed(verdict.unused, verdict)) if verdict else ("", "")
        cells = [*self._outcome(result.plan, style), style.text(notes), style.text(reason), style.text(unused)]
        if self._compares:
            cells.append(style.text(" | ".join(self._differences(verdict, style)) if verdict else ""))
        if result.against:
            changed = result.changed
            cells += [
                style.text("") if changed is None else style.value(changed, YES_NO),
                *self._outcome(result.against, style),
            ]
        for plan in filter(None, (result.plan, result.against)) if self._dated else ():
            cells += self._dated_values(plan.verdict, style)
        return cells

    def _outcome(self, plan: Plan, style: CellStyle) -> Iterator[str]:
        verdict, words = plan.verdict, self._words
        version = verdict.event.selection.version if verdict else None
        yield from (style.text(version.name if version else ""), style.text(words.status(plan.status)))
        types, outputs = _types(verdict), verdict.outputs if verdict else {}
        for name, term in self.outputs.items():
            yield from _value_cells(outputs.get(name), types.get(name, term.type), term.type, style)
        yield style.text("; ".join(words.clause(each, verdict) for each in verdict.clauses) if verdict else "")
        yield style.text(" | ".join(self._alternatives(verdict, style)) if verdict else "")
        yield style.text(self._listed(verdict.missing, verdict) if verdict else "")

    def _dated_values(self, verdict: Verdict | None, style: CellStyle) -> Iterator[str]:
        used = {each.name: each for each in verdict.remarks if each.kind == "data"} if verdict else {}
        for fact in self._dated:
            remark = used.get(fact.name)
            value, type = (remark.value, remark.type or fact.type) if remark else (None, fact.type)
            yield from _value_cells(value, type, fact.type, style)
            yield style.value(remark.day, DATE) if remark and value is not None else style.text("")

    def _listed(self, names: Iterable[str], verdict: Verdict) -> str:
        return "; ".join(self._words.variable(name, verdict) for name in names)

    def _alternatives(self, verdict: Verdict, style: CellStyle) -> Iterator[str]:
        types, words = _types(verdict), self._words
        for each in verdict.alternatives:
            own = {name: value for name, value in known(each.outputs).items() if name not in verdict.outputs}
            pairs = ((words.variable(name, verdict), _inline(value, types[name], style)) for name, value in own.items())
            yield words.alternative(each.given, words.values(pairs), verdict)

    def _differences(self, verdict: Verdict, style: CellStyle) -> Iterator[str]:
        types, words = _types(verdict), self._words
        for each in verdict.differences:
            values = known({"expected": each.expected, "decided": each.decided})
            shown = {
                side: _inline(values[side], types[each.output], style) if side in values else "—"
                for side in ("expected", "decided")
            }
            clauses = "; ".join(words.clause(clause, verdict) for clause in each.clauses)
            yield say("difference", output=words.variable(each.output, verdict), **shown, clauses=clauses)[self.lang]


def _fixed(*names: str) -> list[Heading]:
    return [(name, say(f"column_{name}")) for name in names]


def _with_currency(name: str, label: Text, type: Type) -> list[Heading]:
    currency = [(f"{name}_currency", say("column_currency", label=label))] if type.has_several_currencies else []
    return [(name, label), *currency]


def _value_cells(value: Value, type: Type, column_type: Type, style: CellStyle) -> Iterator[str]:
    amount, currency = value if isinstance(value, Money) else (value, "".join(type.currencies))
    yield style.text("") if value is None else style.value(amount, type)
    if column_type.has_several_currencies:
        yield style.text("" if value is None else currency)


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


def _inline(value: Value, type: Type, style: CellStyle) -> str:
    if isinstance(value, Money):
        return f"{style.inline(value.amount, type)} {value.currency}"
    return style.inline(value, type)
