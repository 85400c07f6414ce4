"""What the rows of a replay add up to: their outcomes over time, and what their decisions rest on."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from operator import itemgetter

from inforce.base.text import Text, listing
from inforce.engine.evaluation.verdict import Remark, Verdict
from inforce.engine.model.notation import in_words, to_json
from inforce.engine.model.program import Program
from inforce.engine.model.types import DATE, MONTH
from inforce.engine.replay.plans import Decided, Plan
from inforce.engine.replay.rows import CellCache
from inforce.renderers.formats.json_text import plain

from .chart import Point, TimeInForce
from .messages import say
from .sheet import Sheet
from .stencils import Stencils

MOST_ROW_NOTES = 40
"""A note that quotes its row is like no other, and memory must not grow with the file."""

Mention = tuple[str, str]
"""A kind and a text."""


@dataclass(slots=True)
class Overview:
    """Each counter counts events."""

    rulebooks: Counter[str] = field(default_factory=Counter)
    versions: Counter[str] = field(default_factory=Counter)
    other_versions: Counter[str] = field(default_factory=Counter)
    notes: Counter[Mention] = field(default_factory=Counter)
    row_notes: Counter[Mention] = field(default_factory=Counter)
    notes_left_off: int = 0
    points: Counter[str] = field(default_factory=Counter)
    dated: Counter[str] = field(default_factory=Counter)
    terms: set[tuple[str, TimeInForce | None]] = field(default_factory=set)
    """Each rulebook with each version used. None stands for a version used on a day when it was not in force."""

    def add(self, other: "Overview") -> None:
        for name in ("rulebooks", "versions", "other_versions", "notes", "points", "dated", "terms"):
            getattr(self, name).update(getattr(other, name))
        for note, events in other.row_notes.items():
            if note in self.row_notes or len(self.row_notes) < MOST_ROW_NOTES:
                self.row_notes[note] += events
            else:
                self.notes_left_off += events

    def all_notes(self) -> list[tuple[Mention, int]]:
        return (self.notes + self.row_notes).most_common()

    def compared_with(self, asked: str) -> Text:
        """The version as it was asked for, and its name where that was by a date or a revision."""
        names = listing(name for name in self.other_versions if name != asked)
        return say("asked_as", names=names, asked=asked) if names.en else Text.same(asked)

    def chart_points(self) -> Counter[Point]:
        found = ((json.loads(text), events) for text, events in self.points.items() if text)
        return Counter({(date.fromisoformat(f"{at[0]}-01"), at[1], at[2], at[3]): events for at, events in found})

    def times_in_force(self) -> list[TimeInForce]:
        """Empty unless the versions follow one another in one rulebook, and each was used in its own time."""
        times = [time for _, time in self.terms if time]
        return sorted(times) if len(times) == len(self.terms) and len(dict(self.terms)) == 1 else []

    def outcomes(self) -> list[tuple[str, int]]:
        totals: Counter[str] = Counter()
        for (*_, label), events in self.chart_points().items():
            totals[label] += events
        return totals.most_common()

    def dated_values(self) -> list[tuple[str, str, str, int]]:
        """Each label, day and value, with the events that used it."""
        totals: Counter[tuple[str, str, str]] = Counter()
        for text, events in self.dated.items():
            totals.update(dict.fromkeys(map(tuple, json.loads(text)), events))
        return [(*used, events) for used, events in sorted(totals.items())]


class Overviews:
    """Gives the overview of a batch, at the cost of one look at each plan."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._lang = sheet, sheet.lang
        self._points, self._dated = Stencils(self._point), Stencils(self._dated_values)
        self._row_notes = Stencils(self._row_mentions)
        self._notes: CellCache[Plan, list[Mention]] = CellCache(self._mentions)

    def of(self, decided: Sequence[Decided]) -> Overview:
        found = Overview(points=Counter(self._points.texts(decided)))
        found.dated.update(self._dated.texts(decided) if self._sheet.series else ())
        plans = Counter(map(itemgetter(0), decided))
        if noted := {plan for plan in plans if plan.verdict and _quoting(plan.verdict)}:
            for text in self._row_notes.texts(each for each in decided if each[0] in noted):
                found.row_notes.update(map(tuple, json.loads(text)))
        for plan, events in plans.items():
            if verdict := plan.verdict:
                version = verdict.event.selection.version
                found.rulebooks[(version or verdict.event.rulebook.latest).title[self._lang]] += events
                if version:
                    rulebook, time = verdict.event.rulebook, None
                    if "not_in_force" not in dict(verdict.event.selection.caveats):
                        time = (version.first_day or date.min, rulebook.last_day(version) or date.max, version.name)
                    found.terms.add((rulebook.name, time))
                for note in self._notes[plan] if plan.slots else self._mentions(plan):
                    found.notes[note] += events
            for versions, side in ((found.versions, plan), (found.other_versions, plan.against)):
                if side and side.verdict and (chosen := side.verdict.event.selection.version):
                    versions[chosen.name] += events
        return found

    def _point(self, plan: Plan) -> str:
        if (verdict := plan.verdict) is None:
            return ""
        version = verdict.event.selection.version
        return plain([to_json(verdict.event.date, MONTH), version.name if version else "", *self._kind(plan, verdict)])

    def _kind(self, plan: Plan, verdict: Verdict) -> tuple[str, str]:
        """The chart's category: the first output where it is a choice or a yes or no, else the status."""
        question = verdict.event.question
        if plan.against:
            kind = {True: "changed", False: "decided", None: "needs_facts"}[plan.changed]
            return kind, say("changed_under" if plan.changed else f"against_{kind}", version=self._sheet.against)[
                self._lang
            ]
        if question and verdict.status == "decided":
            name, term = next(iter(question.outputs.items()))
            if term.type.finite_values and name in verdict.outputs:
                value = in_words(verdict.outputs[name], term.type)
                return "decided", say("labelled", label=term.label, value=value)[self._lang]
        return verdict.status, say(f"status_{verdict.status}")[self._lang]

    def _dated_values(self, plan: Plan) -> str:
        verdicts = filter(None, (plan.verdict, plan.against.verdict if plan.against else None))
        return plain(
            [
                [each.wording[self._lang], to_json(each.day, DATE), in_words(each.value, each.type)[self._lang]]
                for verdict in verdicts
                for each in verdict.remarks
                if each.kind == "data" and each.type and each.value is not None
            ]
        )

    def _row_mentions(self, plan: Plan) -> str:
        assert plan.verdict
        return plain([(say(f"note_{each.kind}")[self._lang], each.text[self._lang]) for each in _quoting(plan.verdict)])

    def _mentions(self, plan: Plan) -> list[Mention]:
        assert plan.verdict
        return list(dict.fromkeys(self._each_mention(plan.verdict)))

    def _each_mention(self, verdict: Verdict) -> Iterator[Mention]:
        for remark in verdict.remarks:
            if remark.kind != "data" and not quotes_its_row(remark, verdict):
                is_own = varies(remark, verdict)
                kind = "worked_out" if is_own and remark.kind == "default" else remark.kind
                text = say("varies", label=remark.wording) if is_own else remark.text
                yield say(f"note_{kind}")[self._lang], text[self._lang]


def varies(remark: Remark, verdict: Verdict) -> bool:
    """Whether its text depends on the row, as with a dated value or a default that rests on a fact given."""
    if remark.kind == "default" and verdict.program:
        facts = _facts_under_default(verdict.program, remark.name)
        return bool(facts and facts.difference(each.name for each in verdict.remarks if each.kind == "default"))
    return remark.type is not None or quotes_its_row(remark, verdict)


@lru_cache(maxsize=1_024)
def _facts_under_default(program: Program, name: str) -> frozenset[str]:
    default = program.variables[name].default
    return program.facts_under(default) if default else frozenset()


def quotes_its_row(remark: Remark, verdict: Verdict) -> bool:
    """Whether it comes from the row's place among others, and not from the rulebook or the choice of a version."""
    program = verdict.program
    if remark.type or (program and (remark.name in program.notes or remark.name in program.variables)):
        return False
    return all(name != remark.name for name, _ in verdict.event.selection.caveats)


def _quoting(verdict: Verdict) -> list[Remark]:
    return [each for each in verdict.remarks if each.name != "carried_forward" and quotes_its_row(each, verdict)]
