"""Results as a page: the count, a chart over time and version, and the rows that need attention first."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import BinaryIO

from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.notation import in_words, number_in_words
from inforce.engine.model.program import CONTRACT
from inforce.engine.replay.plans import Decided
from inforce.engine.replay.results import Result, filled_results
from inforce.engine.replay.rows import Row
from inforce.engine.replay.tally import SETTLED, Tally
from inforce.renderers.decision.memo import differences
from inforce.renderers.formats.html import render_page

from .chart import Point, chart
from .messages import say
from .sheet import Sheet, as_written

ROWS_SHOWN = 2_000
"""Of those that need attention, and of the others."""
TEMPLATES = Path(__file__).with_name("templates")


@dataclass(slots=True)
class ListedRow:
    line: int
    event: str
    date: str
    version: str
    status: str
    results: list[str]
    clauses: str
    points: list[str]


@dataclass(slots=True)
class Part:
    points: Counter[Point] = field(default_factory=Counter)
    attention: list[ListedRow] = field(default_factory=list)
    others: list[ListedRow] = field(default_factory=list)
    needing_attention: int = 0
    notes: Counter[tuple[str, str]] = field(default_factory=Counter)
    rulebooks: dict[str, None] = field(default_factory=dict)


class ResultsReport:
    def __init__(self, sheet: Sheet, source: str) -> None:
        self._sheet, self._source, self._lang = sheet, source, sheet.lang
        self._listed: Counter[bool] = Counter()

    def encode(self, rows: Sequence[Row], decided: Sequence[Decided]) -> Part:
        results = filled_results(rows, decided)
        part, lang = Part(), self._lang
        for result in results:
            verdict = result.plan.verdict
            unsettled = result.plan.status not in SETTLED or bool(verdict and verdict.differences)
            attention = unsettled or bool(result.against and result.changed is not False)
            part.needing_attention += attention
            self._listed[attention] += 1
            if self._listed[attention] <= ROWS_SHOWN:
                (part.attention if attention else part.others).append(self._line(result))
            if verdict:
                version = verdict.event.selection.version
                part.points[verdict.event.date, version.name if version else "", *self._kind(result, verdict)] += 1
                part.rulebooks[(version or verdict.event.rulebook.latest).title[lang]] = None
                for remark in verdict.remarks:
                    if remark.kind in ("reading", "caveat", "note") and remark.name != "carried_forward":
                        part.notes[say(f"note_{remark.kind}")[lang], remark.wording[lang]] += 1
                    elif remark.kind == "default":
                        part.notes[say("note_default")[lang], remark.wording[lang]] += 1
        return part

    def write(self, file: BinaryIO, batches: Iterable[Part], tally: Tally) -> None:
        whole, lang = Part(), self._lang
        for part in batches:
            whole.points += part.points
            whole.notes += part.notes
            whole.rulebooks |= part.rulebooks
            whole.needing_attention += part.needing_attention
            whole.attention += part.attention[: ROWS_SHOWN - len(whole.attention)]
            whole.others += part.others[: ROWS_SHOWN - len(whole.others)]
        page = render_page(
            TEMPLATES,
            "report.html",
            lang=lang,
            say=lambda key, **arguments: say(key, **arguments)[lang],
            number=lambda count: number_in_words(count)[lang],
            source=self._source,
            tally=tally,
            against=self._sheet.against,
            whole=whole,
            chart=chart(whole.points, lang),
        )
        file.write(page.encode())

    def _kind(self, result: Result, verdict: Verdict) -> tuple[str, str]:
        """The chart's category: the first output where it is a choice or a yes or no, else the status."""
        question = verdict.event.question
        if result.against:
            kind = {True: "changed", False: "decided", None: "needs_facts"}[result.changed]
            return kind, say(f"against_{kind}")[self._lang]
        if question and verdict.status == "decided":
            name, term = next(iter(question.outputs.items()))
            if term.type.finite_values and name in verdict.outputs:
                return "decided", self._stated(verdict, name)
        return verdict.status, say(f"status_{verdict.status}")[self._lang]

    def _stated(self, verdict: Verdict, name: str) -> str:
        assert verdict.event.question
        term = verdict.event.question.outputs[name]
        return say("labelled", label=term.label, value=in_words(verdict.outputs[name], term.type))[self._lang]

    def _results(self, verdict: Verdict) -> Iterator[str]:
        """The first output, and the others that say something: a term that changed, or a value that is not nil."""
        terms = verdict.event.question.outputs if verdict.event.question else {}
        for place, (name, term) in enumerate(terms.items()):
            if name in verdict.outputs and (
                not place or verdict.outputs[name] != verdict.facts.get(term.changes or "", 0)
            ):
                yield self._stated(verdict, name)

    def _line(self, result: Result) -> ListedRow:
        layout, cells, verdict, lang = result.layout, result.cells, result.plan.verdict, self._lang
        names = [layout.cell("id", cells), layout.cell(CONTRACT, cells)]
        names += [cell for column, cell in zip(layout.columns, cells, strict=True) if column.key is None][:1]
        event = " · ".join(filter(None, map(as_written, names)))[:120]
        if verdict is None:
            error = self._sheet.complaint(result)
            return ListedRow(
                result.line, event, as_written(layout.cell("date", cells))[:40], "", "invalid", [], "", [error]
            )
        version = verdict.event.selection.version
        clauses = (
            ", ".join(version.cite(each)[lang].replace(" ", "\u00a0") for each in verdict.clauses) if version else ""
        )
        day: date = verdict.event.date
        results, points = list(self._results(verdict)), list(self._points(result, verdict))
        return ListedRow(
            result.line, event, str(day), version.name if version else "", verdict.status, results, clauses, points
        )

    def _points(self, result: Result, verdict: Verdict) -> Iterator[str]:
        lang, program = self._lang, verdict.program
        yield from (obstacle[lang] for obstacle in verdict.obstacles)
        if program:
            yield from (say("needs", fact=program.label(name))[lang] for name in verdict.missing)
            if verdict.status == "discretion":
                who = dict.fromkeys(program.authorities[each.authority] for each in verdict.referrals)
                yield from (say("left_to", who=each)[lang] for each in who)
        yield from (text[lang] for text in differences(verdict))
        other = result.against.verdict if result.against else None
        if other and other.event.selection.version and result.changed is not False:
            found = "; ".join([say(f"status_{other.status}")[lang], *self._results(other)])
            yield say("under_version", version=other.event.selection.version.name, result=found)[lang]
