"""Carry a contract's terms from each of its events to the next, by date."""

import pickle
import sqlite3
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby

from inforce.base.diagnostics import InforceError, quoted
from inforce.base.text import listing
from inforce.engine.evaluation.verdict import Remark, Verdict
from inforce.engine.messages import say
from inforce.engine.model.event_values import as_text, is_blank, read_date, read_value
from inforce.engine.model.notation import to_json
from inforce.engine.model.program import CONTRACT, EVENT_DATE

from .plans import Plan
from .replayer import Replayer
from .rows import Cells, Record, Row, RowLayout


@dataclass(frozen=True, slots=True)
class Link:
    """What an event gets from the earlier ones of its contract."""

    line: int
    """That of the event before, or of the one that stopped the chain."""
    terms: Record = field(default_factory=dict)
    stopped: bool = False


class Chains:
    """The rows are sorted in a temporary database, so that memory does not grow with the file."""

    def __init__(self, replayer: Replayer, rows: Iterable[Row]) -> None:
        self._replayer = replayer
        self._store = sqlite3.connect("")
        self._store.execute("CREATE TABLE events (place INTEGER PRIMARY KEY, contract, day, line, written)")
        self._store.execute("CREATE TABLE links (place INTEGER PRIMARY KEY, link)")
        events = (_stored(place, *row) for place, row in enumerate(rows))
        self._store.executemany("INSERT INTO events VALUES (?, ?, ?, ?, ?)", filter(None, events))
        ordered = self._store.execute("SELECT contract, place, line, written FROM events ORDER BY contract, day, place")
        for _, chain in groupby(ordered, key=lambda row: row[0]):
            link = None
            for _, place, line, written in chain:
                if link:
                    self._store.execute("INSERT INTO links VALUES (?, ?)", (place, pickle.dumps(link)))
                if not (link and link.stopped):
                    link = self._next(link, line, pickle.loads(written))

    def close(self) -> None:
        self._store.close()

    def decide(self, place: int, layout: RowLayout, cells: Cells) -> tuple[Plan, Record | None]:
        """The row's plan, with no slots, and the event as it was decided."""
        found = self._store.execute("SELECT link FROM links WHERE place = ?", (place,)).fetchone()
        link: Link | None = pickle.loads(found[0]) if found else None
        try:
            own = _own(layout, cells)
        except InforceError as error:
            return Plan(None, error), None
        record = dict(layout.supplied) | (link.terms if link else {}) | own
        plan, figures = self._replayer.of_record(record)
        verdict = plan.filled(figures)
        if verdict is None or link is None:
            return Plan(verdict, plan.error), record
        if link.stopped:
            return Plan(_stopped(verdict, link, own)), None
        return Plan(replace(verdict, remarks=[*_remarks(verdict, link, own), *verdict.remarks])), record

    def _next(self, link: Link | None, line: int, written: tuple[Record, Record] | None) -> Link:
        terms = link.terms if link else {}
        if written:
            plan, figures = self._replayer.of_record(written[0] | terms | written[1])
            verdict = plan.filled(figures)
            if verdict and verdict.status == "decided":
                return Link(line, terms | _terms_after(verdict))
        return Link(line, stopped=True)


def _own(layout: RowLayout, cells: Cells) -> Record:
    return replace(layout, supplied={}).record(cells)


def _stored(place: int, line: int, layout: RowLayout, cells: Cells) -> tuple[int, str, str, int, bytes] | None:
    """An event whose date cannot be read could be the first, so it sorts first and stops its whole chain."""
    contract = layout.cell(CONTRACT, cells)
    if is_blank(contract):
        return None
    day, written = "", None
    try:
        day = str(read_date(as_text(layout.value_of(EVENT_DATE, layout.cell(EVENT_DATE, cells)))))
        written = dict(layout.supplied), _own(layout, cells)
    except InforceError:
        pass
    return place, ascii(str(contract).strip()), day, line, pickle.dumps(written)


def _terms_after(verdict: Verdict) -> Record:
    assert verdict.program and verdict.event.question
    values = dict(verdict.facts)
    for name, term in verdict.event.question.outputs.items():
        if term.changes and name in verdict.outputs:
            values[term.changes] = verdict.outputs[name]
    return {name: to_json(value, verdict.program.variables[name].type) for name, value in values.items()}


def _stopped(verdict: Verdict, link: Link, own: Mapping[str, object]) -> Verdict:
    question = verdict.event.question
    terms = [term.changes for term in question.outputs.values() if term.changes] if question else []
    missing: dict[str, list[str]] = {name: [] for name in [name for name in terms if name not in own] or terms}
    return Verdict(
        verdict.event, "needs_facts", verdict.program, missing=missing, obstacles=[say("chain_stopped", line=link.line)]
    )


def _remarks(verdict: Verdict, link: Link, own: Mapping[str, object]) -> list[Remark]:
    remarks = [Remark("note", "carried_forward", say("carried_forward", line=link.line))]
    if program := verdict.program:
        facts = [program.variables[name] for name in link.terms if name in own and name in verdict.facts]
        replaced = [
            say("with_detail", value=quoted(fact.name), detail=link.terms[fact.name])
            for fact in facts
            if read_value(link.terms[fact.name], fact, program.version.currency) != verdict.facts[fact.name]
        ]
        if replaced:
            remarks.append(Remark("caveat", "chain_overridden", say("chain_overridden", terms=listing(replaced))))
    return remarks
