"""The whole report: what was found, what was proved, and what was not."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from inforce.base.text import Lang, Text, joined, listing
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.impact.findings import Answer, Clauses, Findings, Open
from inforce.engine.model.notation import number_in_words
from inforce.renderers.decision.data import as_data, invalid_as_data
from inforce.renderers.results import messages as results
from inforce.renderers.results.chart import Point, chart

from .items import Items
from .messages import say
from .model import ReplayCounts, ReportTable, Section

_KINDS = ("changed", "decided", "needs_facts")


class ImpactReport:
    def __init__(self, findings: Findings, names: tuple[str, str], replayed: ReplayCounts | None = None) -> None:
        self.findings, self.names, self.replayed = findings, names, replayed
        self._items = Items(findings, names)
        self.title = findings.programs[1].version.title
        self.subject = say("subject", old=names[0], new=names[1])

    @property
    def summary(self) -> Text:
        """One or two sentences. They say "no change" only of what is proved."""
        found, undecided = len(self.findings.differences), len(self.findings.undecided)
        old, new = self.names
        if not found:
            first = say("found_none" if undecided else "proved_same", old=old, new=new)
        else:
            first = say("found", count=found, old=old, new=new)
        if undecided:
            return joined([first, say("undecided_questions", count=undecided)], " ")
        return joined([first, say("no_other")], " ") if found else first

    def sections(self, lang: Lang) -> list[Section]:
        findings = self.findings
        lines = [self.summary]
        if findings.unchanged and (findings.differences or findings.undecided):
            lines.append(say("unchanged", labels=joined([*map(self._items.decision, findings.unchanged)], " · ")))
        if findings.new_facts:
            labels = [self._items.variable(name).label for name in findings.new_facts]
            lines.append(say("new_facts", version=self.names[1], labels=joined(labels, " · ")))
        found = [Section(say("heading_summary")[lang], 1, tuple(line[lang] for line in lines))]
        if self.replayed:
            found.append(self._real_events(self.replayed, lang))
        if findings.differences:
            found.append(Section(say("heading_differences")[lang], 1, (say("differences_intro")[lang],)))
            found += [self._items.section(number, each, lang) for number, each in enumerate(findings.differences, 1)]
        if findings.undecided:
            questions = tuple(self._question(each)[lang] for each in findings.undecided)
            found.append(Section(say("heading_undecided")[lang], 1, questions))
        return [*found, Section(say("heading_method")[lang], 1, (say("method")[lang],))]

    def to_dict(self, lang: Lang) -> dict[str, Any]:
        findings, items = self.findings, self._items
        data: dict[str, Any] = {
            "differences": [
                {
                    "event": each.event,
                    "old": self._decided(each.answers[0], each.event, 0, lang),
                    "new": self._decided(each.answers[1], each.event, 1, lang),
                    **_clauses(each.clauses),
                    "kind": each.kind,
                    "decisions": each.decisions,
                    "names": each.names,
                    "only_where": each.scope,
                    "title": items.title(each)[lang],
                    "message": joined([items.cause(each), *items.scope(each)], " ")[lang],
                }
                for each in findings.differences
            ],
            "undecided": [
                {"decision": each.decision, "reason": each.reason, **_clauses(each.clauses), "names": list(each.names)}
                | {"message": self._question(each)[lang]}
                for each in findings.undecided
            ],
            "unchanged": findings.unchanged,
            "new_facts": findings.new_facts,
            "rulebook": findings.programs[1].version.rulebook,
            "versions": {
                side: {"name": name, "digest": program.version.digest}
                for side, name, program in zip(("old", "new"), self.names, findings.programs, strict=True)
            },
            "summary": self.summary[lang],
        }
        if real := self.replayed:
            counts = ("events", "changed", "incomparable", "invalid", "missing", "rows", "errors")
            data["events"] = {name: getattr(real, name) for name in counts}
            data["events"]["reading"] = real.tally.account_as_dict(lang)
        return data

    def _decided(self, answer: Answer, event: dict[str, object], side: int, lang: Lang) -> dict[str, Any]:
        if isinstance(answer, Verdict):
            return as_data(answer, lang, trace=False)
        written = {key: event.get(key) for key in ("rulebook", "decision", "date")}
        return invalid_as_data(written, answer, lang) | {"version": self.findings.programs[side].version.name}

    def _question(self, question: Open) -> Text:
        labels = [self._items.variable(name).label for name in question.names]
        subject = joined([self._items.decision(question.decision), *([listing(labels)] if labels else [])], " — ")
        parts = [say(f"open_{question.reason}", subject=subject)]
        parts += [say("open_clauses", clauses=self._items.cited(question.clauses))] if any(question.clauses) else []
        return joined(parts, " ")

    def _real_events(self, real: ReplayCounts, lang: Lang) -> Section:
        def number(count: int) -> str:
            return number_in_words(count)[lang]

        old, new = self.names
        lines = [say("real_count", changed=real.changed, events=real.events, old=old, new=new)]
        if real.incomparable:
            lines.append(say("real_incomparable", count=real.incomparable))
        if real.incomparable and real.missing:
            lines.append(say("real_missing", names=listing(real.missing)))
        if real.invalid:
            first = real.errors[0]
            lines.append(say("real_invalid", count=real.invalid, line=first["line"], error=first["error"]))
        lines += real.tally.account()
        blocks: list[str | ReportTable] = [line[lang] for line in lines]
        labels = {kind: results.say(f"against_{kind}")[lang] for kind in _KINDS} | {
            "changed": say("real_changed")[lang]
        }
        points, years = Counter[Point](), Counter[tuple[int, str]]()
        for (day, version, kind, _), count in real.points.items():
            points[day, version, kind, labels[kind]] += count
            years[day.year, kind] += count
        if years:
            rows = (
                (str(year), *(number(years[year, kind]) for kind in _KINDS)) for year in sorted({y for y, _ in years})
            )
            blocks.append(
                ReportTable((say("column_year")[lang], *labels.values()), tuple(rows), (0.16, 0.28, 0.28, 0.28))
            )
        if real.rows:
            header = (say("column_event")[lang], say("column_date")[lang], old, new)
            blocks.append(
                say("real_listed" if len(real.rows) == real.changed else "real_first", count=len(real.rows))[lang]
            )
            blocks.append(ReportTable(header, tuple(self._real_rows(real, lang)), (0.2, 0.14, 0.33, 0.33)))
        drawn = chart(points, lang)
        heading = say("heading_real", source=real.source)[lang]
        return Section(heading, 1, tuple(blocks), drawn and replace(drawn, versions=[]))

    def _real_rows(self, real: ReplayCounts, lang: Lang) -> Iterator[tuple[str, ...]]:
        for row in real.rows:
            names = [row.get("id"), *list(row.get("carried", {}).values())[:1]]
            sides, cells = (row, row["against"]), []
            for side, (own, other) in enumerate((sides, sides[::-1])):
                changed = {name: value for name, value in own["outputs"].items() if other["outputs"].get(name) != value}
                parts = [say(f"status_{own['status']}")] if own["status"] != other["status"] else []
                parts += self._items.outputs(side, row["decision"], dict(list(changed.items())[:2]))
                cells.append(joined(parts, " · ")[lang] or "—")
            yield " · ".join(str(each) for each in names if each not in (None, "")) or "—", row["date"], *cells


def _clauses(clauses: Clauses) -> dict[str, list[str]]:
    old, new = clauses
    return {"clauses": list(dict.fromkeys([*new, *old])), "old_clauses": old, "new_clauses": new}
