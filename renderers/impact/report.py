"""The whole report: what was found, what was proved, and what was not."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

from inforce.base.text import Lang, Text, joined, listing
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.impact.findings import Answer, Findings, Open
from inforce.engine.impact.items.itemizing import Itemized
from inforce.engine.model.notation import date_in_words, number_in_words
from inforce.engine.model.program import EVENT_DATE
from inforce.renderers.decision.data import as_data, invalid_as_data
from inforce.renderers.results import messages as results
from inforce.renderers.results.chart import Point, chart

from . import wording
from .examples import Examples
from .item_data import clauses_as_data, item_as_data, statement_as_data
from .items import ItemWords, WordedItem, example_number
from .messages import say
from .model import ReplayCounts, ReportLine, ReportTable, Section
from .names import ReportNames

_KINDS = ("changed", "decided", "needs_facts")
_LEFT_OUT = ("incomplete", "large", "notes", "wording")


class ImpactReport:
    def __init__(
        self, findings: Findings, names: tuple[str, str], replayed: ReplayCounts | None, itemized: Itemized
    ) -> None:
        self.findings, self.names, self.replayed, self.itemized = findings, names, replayed, itemized
        self._words = ReportNames(findings.programs, names)
        self._items, self._examples = ItemWords(findings, self._words), Examples(self._words)
        self.title = findings.programs[1].version.title
        self.subject = say("subject", old=names[0], new=names[1])

    @cached_property
    def items(self) -> list[WordedItem]:
        return [self._items.worded(number, each) for number, each in enumerate(self.itemized.items, 1)]

    @property
    def summary(self) -> Text:
        """A few sentences. They say "no change" only of what is proved, where no clause is reworded."""
        return wording.summary(self._of_decisions, self.findings, self.names)

    @property
    def _of_decisions(self) -> Text:
        found, undecided = len(self.itemized.items), len(self.findings.undecided)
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
            lines.append(say("unchanged", labels=joined([*map(self._words.decision, findings.unchanged)], " · ")))
        if findings.new_facts:
            labels = [self._words.variable(name).label for name in findings.new_facts]
            lines.append(say("new_facts", version=self.names[1], labels=joined(labels, " · ")))
        found = [Section(say("heading_summary")[lang], 1, tuple(line[lang] for line in lines))]
        if changes := self.changes(lang):
            found.append(Section(say("heading_changes")[lang], 1, changes))
        found += wording.sections(findings, lang)
        if findings.undecided:
            questions = tuple(ReportLine.of("point", self._question(each)[lang]) for each in findings.undecided)
            found.append(Section(say("heading_undecided")[lang], 1, questions))
        if self.replayed:
            found.append(self._real_events(self.replayed, lang))
        if self.items:
            found.append(Section(say("heading_examples")[lang], 1, (say("examples_intro")[lang],)))
            found += [self._examples_of(number, each, lang) for number, each in enumerate(self.items, 1)]
        return [*found, Section(say("heading_method")[lang], 1, tuple(self._limits(lang)))]

    def changes(self, lang: Lang) -> tuple[str, ...]:
        """What the report opens with: each item's title, whom it reaches, and what changes."""
        return tuple(self._changes(lang))

    def _changes(self, lang: Lang) -> Iterator[str]:
        for number, item in enumerate(self.items, 1):
            yield ReportLine.of("title", f"{number}. {item.title[lang]}", number)
            yield from (
                ReportLine.of("point", each[lang]) for each in (*item.reach, *(e.text for e in item.statements))
            )
        if unshown := self._items.unshown(self.itemized.unshown):
            yield ReportLine.of("title", say("unshown")[lang])
            yield from (ReportLine.of("point", each.text[lang]) for each in unshown)

    def _examples_of(self, number: int, item: WordedItem, lang: Lang) -> Section:
        blocks: list[str | ReportTable] = []
        for place, each in enumerate(item.examples, 1):
            name = say("example", number=example_number(number, place, item.examples))
            caption = joined([name, self._items.titles.of_example(each)], " ")
            blocks += [ReportLine.of("caption", caption[lang]), self._examples.facts(each.event)[lang]]
            day = self.itemized.day
            if day and date.fromisoformat(str(each.event.get(EVENT_DATE, day))) < day:
                blocks.append(say("example_own_date", date=date_in_words(day))[lang])
            blocks.append(self._examples.table(each, lang))
        return Section(f"{number}. {item.title[lang]}", 2, tuple(blocks), event=item.examples[0].event)

    def _limits(self, lang: Lang) -> Iterator[str]:
        findings = self.findings
        covers = [say("proof_covers"), say("proof_dates")]
        covers += [say("proof_but_open", count=len(findings.undecided))] if findings.undecided else []
        yield joined(covers, " ")[lang]
        yield say("proof_leaves")[lang]
        yield from (ReportLine.of("point", say(f"proof_leaves_{each}")[lang]) for each in _LEFT_OUT)
        checks = [say("proof_tried", count=findings.tried)] if findings.tried else []
        checks += (
            [say("proof_ranges")] if any(e.consequence for each in self.itemized.items for e in each.edits) else []
        )
        checks += [say("proof_examples")] if self.items else []
        if checks:
            yield joined(checks, " ")[lang]

    def to_dict(self, lang: Lang) -> dict[str, Any]:
        findings, items = self.findings, self._items
        numbers = {at: number for number, each in enumerate(self.itemized.items, 1) for at in each.places}
        data: dict[str, Any] = {
            "items": [item_as_data(number, each, findings, lang) for number, each in enumerate(self.items, 1)],
            "other_changes": [statement_as_data(each, lang) for each in items.unshown(self.itemized.unshown)],
            "differences": [
                {
                    "event": each.event,
                    "old": self._decided(each.answers[0], each.event, 0, lang),
                    "new": self._decided(each.answers[1], each.event, 1, lang),
                    **clauses_as_data(each.clauses),
                    "kind": each.kind,
                    "decisions": each.decisions,
                    "names": each.names,
                    "only_where": each.scope,
                    "title": items.titles.of_example(each)[lang],
                    "message": items.cause(each)[lang],
                    "item": numbers[at],
                }
                for at, each in enumerate(findings.differences)
            ],
            "undecided": [
                {
                    "decision": each.decision,
                    "reason": each.reason,
                    **clauses_as_data(each.clauses),
                    "names": list(each.names),
                }
                | {"message": self._question(each)[lang]}
                for each in findings.undecided
            ],
            "unchanged": findings.unchanged,
            "wording": wording.as_data(findings, lang),
            "reworded": wording.reworded_as_data(findings),
            "new_facts": findings.new_facts,
            "rulebook": findings.programs[1].version.rulebook,
            "versions": {
                side: {"name": name, "digest": program.version.digest}
                for side, name, program in zip(("old", "new"), self.names, findings.programs, strict=True)
            },
            "summary": self.summary[lang],
            "limits": [str(each) for each in self._limits(lang)],
            "tried": findings.tried,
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
        labels = [self._words.quoted(name) for name in question.names]
        subject = joined([self._words.decision(question.decision), *([listing(labels)] if labels else [])], " — ")
        parts = [say(f"open_{question.reason}", subject=subject)]
        parts += [say("open_clauses", clauses=self._words.cited(question.clauses))] if any(question.clauses) else []
        return joined(parts, " ")

    def _real_events(self, real: ReplayCounts, lang: Lang) -> Section:
        def number(count: int) -> str:
            return number_in_words(count)[lang]

        old, new = self.names
        lines = [say("real_count", changed=real.changed, events=real.events, old=old, new=new)]
        if real.incomparable:
            lines.append(say("real_incomparable", count=real.incomparable))
        if real.incomparable and real.missing:
            lines.append(say("real_missing", names=listing(map(self._label, real.missing))))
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
            key = "real_listed" if len(real.rows) == real.changed else "real_first"
            blocks.append(ReportLine.of("caption", say(key, count=len(real.rows))[lang]))
            blocks.append(ReportTable(header, tuple(self._real_rows(real, lang)), (0.17, 0.19, 0.32, 0.32)))
        drawn = chart(points, lang)
        heading = say("heading_real", source=real.source)[lang]
        return Section(heading, 1, tuple(blocks), drawn and replace(drawn, versions=[]))

    def _label(self, name: str) -> Text:
        return next((e.label(name) for e in reversed(self.findings.programs) if name in e.variables), Text.same(name))

    def _real_rows(self, real: ReplayCounts, lang: Lang) -> Iterator[tuple[str, ...]]:
        for row in real.rows:
            names = [row.get("id"), *list(row.get("carried", {}).values())[:1]]
            sides, cells = (row, row["against"]), []
            for side, (own, other) in enumerate((sides, sides[::-1])):
                changed = {name: value for name, value in own["outputs"].items() if other["outputs"].get(name) != value}
                parts = [say(f"status_{own['status']}")] if own["status"] != other["status"] else []
                parts += self._examples.outputs(side, row["decision"], dict(list(changed.items())[:2]))
                cells.append(joined(parts, " · ")[lang] or "—")
            yield (
                " · ".join(str(each) for each in names if each not in (None, "")) or "—",
                date_in_words(date.fromisoformat(row["date"]))[lang],
                *cells,
            )
