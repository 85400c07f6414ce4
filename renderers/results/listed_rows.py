"""A row in words: what it was about, what was decided, and what a reader should know of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from inforce.base.diagnostics import InforceError
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.event_values import read_value
from inforce.engine.model.notation import in_words
from inforce.engine.model.program import CONTRACT, EVENT_KEYS, EXPECTED, Variable
from inforce.engine.model.values import Value
from inforce.engine.model.version import Version
from inforce.engine.replay.results import Result
from inforce.engine.replay.rows import CellCache
from inforce.renderers.decision.memo import differences

from .messages import say
from .overview import varies
from .sheet import Sheet, as_written

LONGEST_TEXT = 200


@dataclass(slots=True)
class ListedRow:
    line: int
    event: str
    date: str
    facts: list[tuple[str, str, bool]]
    """Each label and value, and whether the fact bore on the decision."""
    points: list[str]
    version: str = ""
    status: str = "invalid"
    results: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    clauses: tuple[str, ...] = ()
    against: list[str] = field(default_factory=list)
    """The other version's status and results, unless they are the same."""


class ListedRows:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._lang = sheet, sheet.lang
        self._given: CellCache[tuple[Variable, str, str | None], str] = CellCache(lambda key: self._read(*key))
        self._stated: CellCache[tuple[Variable, Value], str] = CellCache(lambda key: self._labelled(*key))
        self._cited: CellCache[tuple[Version, str], str] = CellCache(lambda key: key[0].cite(key[1])[self._lang])

    def of(self, result: Result) -> ListedRow:
        """Its plan has no slots."""
        layout, cells, verdict = result.layout, result.cells, result.plan.verdict
        names = [layout.cell("id", cells), layout.cell(CONTRACT, cells)]
        names += [cell for column, cell in zip(layout.columns, cells, strict=True) if column.is_only_carried][:1]
        names += [layout.place[self._lang]] if layout.place else []
        event = " · ".join(filter(None, map(self._shortened, names)))
        if verdict is None:
            day, error = self._shortened(layout.cell("date", cells)), self._sheet.complaint(result)
            return ListedRow(result.line, event, day, list(self._facts_as_written(result)), [error])
        version = verdict.event.selection.version
        return ListedRow(
            result.line,
            event,
            str(verdict.event.date),
            list(self._facts(result, verdict)),
            list(self._points(verdict)),
            version.name if version else "",
            verdict.status,
            list(self._results(verdict)),
            list(dict.fromkeys(self._remarks(result))),
            tuple(self._cited[version, each] for each in verdict.clauses) if version else (),
            list(self._against(result)),
        )

    def _shortened(self, cell: object) -> str:
        text = as_written(cell)
        if len(text) <= LONGEST_TEXT:
            return text
        return text[:LONGEST_TEXT] + say("cut_text", count=len(text))[self._lang]

    def _facts_as_written(self, result: Result) -> Iterator[tuple[str, str, bool]]:
        for column, cell in zip(result.layout.columns, result.cells, strict=True):
            if column.key and column.key not in EVENT_KEYS and (text := self._shortened(cell)):
                yield column.heading, text, True

    def _facts(self, result: Result, verdict: Verdict) -> Iterator[tuple[str, str, bool]]:
        """Those that the row or the request gave, then the lists from tables, and the terms from an earlier event."""
        event, program = verdict.event, verdict.program
        variables, currency = (
            program.variables if program else {},
            (event.selection.version or event.rulebook.latest).currency,
        )
        given = result.layout.record(result.cells)
        for key, raw in given.items():
            if (
                key not in EVENT_KEYS
                and not key.startswith(EXPECTED)
                and (fact := variables.get(key) or self._sheet.fact_of(key))
            ):
                text = self._given[fact, raw, currency] if isinstance(raw, str) else self._read(fact, raw, currency)
                yield fact.label[self._lang], text, key not in verdict.unused
        for name, value in event.facts.items():
            if name not in given and name in variables and (fact := variables[name]).fields:
                yield fact.label[self._lang], in_words(value, fact.type)[self._lang], name not in verdict.unused
        if any(remark.name == "carried_forward" for remark in verdict.remarks):
            defaults = {remark.name for remark in verdict.remarks if remark.kind == "default"}
            for name, value in verdict.facts.items():
                if name not in given and name not in defaults and name not in verdict.unused:
                    yield variables[name].label[self._lang], in_words(value, variables[name].type)[self._lang], True

    def _read(self, fact: Variable, raw: object, currency: str | None) -> str:
        try:
            # A list is told by its length, so its items need not be read.
            is_list = fact.type.kind == "list" and isinstance(raw, list | tuple)
            return self._shortened(in_words(raw if is_list else read_value(raw, fact, currency), fact.type)[self._lang])
        except InforceError:  # A value that only another version knows.
            return self._shortened(raw)

    def _labelled(self, term: Variable, value: Value) -> str:
        return say("labelled", label=term.label, value=in_words(value, term.type))[self._lang]

    def _results(self, verdict: Verdict) -> Iterator[str]:
        """The first output, and the others that say something: a term that changed, or a value that is not nil."""
        terms = verdict.event.question.outputs if verdict.event.question else {}
        for place, (name, term) in enumerate(terms.items()):
            if name in verdict.outputs and (
                not place or verdict.outputs[name] != verdict.facts.get(term.changes or "", 0)
            ):
                yield self._stated[term, verdict.outputs[name]]

    def _remarks(self, result: Result) -> Iterator[str]:
        for verdict in filter(None, (result.plan.verdict, result.against.verdict if result.against else None)):
            for each in verdict.remarks:
                if varies(each, verdict):
                    yield (say("worked_out", text=each.text) if each.kind == "default" else each.text)[self._lang]

    def _points(self, verdict: Verdict) -> Iterator[str]:
        lang, program = self._lang, verdict.program
        yield from (obstacle[lang] for obstacle in verdict.obstacles)
        if program:
            yield from (say("needs", fact=program.label(name))[lang] for name in verdict.missing)
            if verdict.status == "discretion":
                who = dict.fromkeys(program.authorities[each.authority] for each in verdict.referrals)
                yield from (say("left_to", who=each)[lang] for each in who)
        yield from (text[lang] for text in differences(verdict))

    def _against(self, result: Result) -> Iterator[str]:
        if result.against and result.changed is not False:
            yield say(f"status_{result.against.status}")[self._lang]
            yield from self._results(result.against.verdict) if result.against.verdict else ()
