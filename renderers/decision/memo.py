"""What a memo says of a verdict: the result, the version, the reasons, and what remains to be done."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from string import ascii_lowercase

from inforce.base.diagnostics import printable
from inforce.base.text import Text, joined, listing
from inforce.engine.evaluation.verdict import Referral, Verdict
from inforce.engine.interpreter.trace import Ground, Step
from inforce.engine.model.notation import date_in_words, in_words
from inforce.engine.model.program import Program, Question
from inforce.engine.model.values import NOTHING, Undecided, Value

from .messages import say
from .phrases import Phrases

BLANK = Text.same("")
_NOT_YET = Undecided()


@dataclass(frozen=True, slots=True)
class MemoEntry:
    text: Text
    clauses: tuple[str, ...] = ()
    details: tuple[Text, ...] = ()


@dataclass(slots=True)
class MemoSection:
    title: Text
    entries: list[MemoEntry] = field(default_factory=list)
    numbered: bool = False


@dataclass(slots=True)
class Memo:
    title: Text
    subtitle: Text
    headline: list[Text]
    table: list[list[Text]] = field(default_factory=list)
    """The first row is the header."""
    sections: list[MemoSection] = field(default_factory=list)
    footer: Text | None = None


def memo(verdict: Verdict) -> Memo:
    event, program = verdict.event, verdict.program
    question = event.question
    title = question.label if question else Text.same(event.decision)
    parts = [(event.selection.version or event.rulebook.latest).title, date_in_words(event.date)]
    subtitle = joined([*parts, Text.same(printable(str(event.id)))] if event.id is not None else parts, " · ")
    written = Memo(title, subtitle, [say(f"status_{verdict.status}"), *verdict.obstacles])
    if program is None:
        return written
    sections = [MemoSection(say("version"), [MemoEntry(event.selection.reason)])]
    if question:
        writer = _Writer(verdict, program, question)
        written.headline, written.table = writer.headline(), writer.table()
        sections = [*writer.open_points(), *sections, *writer.reasons()]
    notes = [
        MemoEntry(say(f"remark_{remark.kind}", text=remark.text), (remark.clause,) if remark.clause else ())
        for remark in verdict.remarks
        if remark.kind != "default"
    ]
    defaults = [MemoEntry(remark.text) for remark in verdict.remarks if remark.kind == "default"]
    sections += [MemoSection(say("defaults"), defaults), _unused(verdict), MemoSection(say("notes"), notes)]
    written.sections = [section for section in sections if section.entries]
    cited = (program.version.clauses[clause].wording.values() for clause in verdict.clauses)
    if any(not wording.official for wordings in cited for wording in wordings):
        written.footer = say("restated")
    return written


def _unused(verdict: Verdict) -> MemoSection:
    """Where no rule was reached, it goes without saying that no fact was used."""
    facts = (verdict.event.rulebook.declared(name) for name in verdict.unused if verdict.steps or verdict.stops)
    entries = [MemoEntry(say("unused_fact", label=fact.label, name=fact.name)) for fact in facts if fact]
    return MemoSection(say("unused"), entries)


class _Writer:
    def __init__(self, verdict: Verdict, program: Program, question: Question) -> None:
        self._verdict, self._program, self._question = verdict, program, question
        self._phrases = Phrases(program)
        self._first = next(iter(question.outputs))

    def _stated(self, name: str, value: Value) -> Text:
        variable = self._program.variables[name]
        return say("labelled", label=variable.label, value=in_words(value, variable.type))

    def _stated_all(self, values: Mapping[str, Value]) -> Text:
        return joined([self._stated(name, value) for name, value in values.items()], "; ")

    def headline(self) -> list[Text]:
        verdict, lines = self._verdict, []
        if self._first in verdict.outputs:
            lines.append(self._stated(self._question.outputs[self._first].name, verdict.outputs[self._first]))
        if verdict.status != "decided" or not lines:
            lines.append(say(f"status_{verdict.status}"))
        return [*lines, *verdict.obstacles]

    def table(self) -> list[list[Text]]:
        """The terms before, then after: one column, or one for each alternative, and one for the general rule."""
        verdict = self._verdict
        changed = any(term.changes in verdict.facts for term in self._question.outputs.values())
        columns = [(_letter(index), each.outputs) for index, each in enumerate(verdict.alternatives)]
        if not columns:
            columns = [(say("column_after") if changed else BLANK, verdict.outputs)]
        if verdict.general:
            columns.append((say("general_rule"), verdict.general.outputs))
        rows = []
        for name, term in self._question.outputs.items():
            values = [outputs.get(name, NOTHING) for _, outputs in columns]
            in_headline = name == self._first and all(value == values[0] for value in values)
            fact = self._program.variables[term.changes] if term.changes in verdict.facts and term.changes else None
            if fact and verdict.status == "needs_facts" and values[0] is NOTHING:
                values[0] = _NOT_YET
            elif in_headline or all(value is NOTHING or isinstance(value, Undecided) for value in values):
                continue
            before = [in_words(verdict.facts[fact.name], fact.type) if fact else BLANK] if changed else []
            cells = [Text.same("—") if value is NOTHING else in_words(value, term.type) for value in values]
            rows.append([(fact or term).label, *before, *cells])
        header = [BLANK, *([say("column_before")] if changed else []), *(title for title, _ in columns)]
        return [header, *rows] if rows else []

    def open_points(self) -> Iterator[MemoSection]:
        verdict, program = self._verdict, self._program
        missing = [
            MemoEntry(say("missing_fact", label=program.label(name), name=name), tuple(clauses), _help(program, name))
            for name, clauses in verdict.missing.items()
        ]
        yield MemoSection(say("missing"), missing)
        options = [
            MemoEntry(joined([_letter(index), self._stated_all(each.given)], " "))
            for index, each in enumerate(verdict.alternatives)
        ]
        yield MemoSection(say("alternatives"), options)
        yield MemoSection(say("left_open_later" if verdict.missing else "left_open"), list(self._referrals()))
        yield MemoSection(say("exception"), list(self._exception()))
        yield MemoSection(say("differences"), [MemoEntry(text) for text in differences(verdict)])

    def _referrals(self) -> Iterator[MemoEntry]:
        groups: dict[tuple[str, str], list[Referral]] = {}
        for referral in self._verdict.referrals:
            groups.setdefault((referral.authority, referral.clause), []).append(referral)
        for (authority, clause), referrals in groups.items():
            subjects = [self._program.label(each.subject) for each in referrals if each.subject]
            who = self._program.authorities[authority]
            text = say("left_to", subject=listing(subjects), who=who) if subjects else say("wholly_left_to", who=who)
            yield MemoEntry(text, (clause,) if clause else ())

    def _exception(self) -> Iterator[MemoEntry]:
        general = self._verdict.general
        if general:
            for name, value in self._verdict.event.facts.items():
                if self._program.variables[name].exception:
                    yield MemoEntry(self._stated(name, value))
            status = say("labelled", label=say("general_rule"), value=say(f"status_{general.status}"))
            yield MemoEntry(status, tuple(general.clauses), tuple(general.obstacles))

    def reasons(self) -> Iterator[MemoSection]:
        """The steps that hold in any case, then those that hold under each assumption."""
        groups: dict[Text, MemoSection] = {BLANK: MemoSection(say("reasons"), numbered=True)}
        said: set[Text] = set()
        for step in self._verdict.steps:
            assumed = self._stated_all({name: step.assuming[name] for name in sorted(step.assuming, reverse=True)})
            for entry in self._entries(step, said):
                groups.setdefault(assumed, MemoSection(say("reasons_if", assumed=assumed), numbered=True))
                groups[assumed].entries.append(entry)
        for gate, condition in self._verdict.stops:
            who = self._program.authorities.get(gate.authority)
            text = say("wholly_left_to", who=who) if who else say("status_not_covered")
            details = (
                *dict.fromkeys(self._phrases.reasons(condition)),
                *([gate.reason] if who and gate.reason else []),
            )
            groups[BLANK].entries.append(MemoEntry(text, (gate.clause,) if gate.clause else (), details))
        yield from groups.values()

    def _entries(self, step: Step, said: set[Text]) -> Iterator[MemoEntry]:
        grounds = [ground for ground in step.grounds if ground.condition.value is True]
        if not step.grounds:
            details = dict.fromkeys(text for each in step.set_aside for text in self._phrases.reasons(each.condition))
            yield MemoEntry(
                say("no_rule", label=self._program.label(step.name)), _clauses(step.set_aside), tuple(details)
            )
        elif grounds and not isinstance(step.value, Undecided) and not self._goes_without_saying(step):
            stated = self._stated(step.name, step.value)
            if step.item:
                stated = say("for_item", text=stated, number=step.item[1], list=self._program.label(step.item[0]))
            yield MemoEntry(stated, _clauses(grounds), tuple(self._details(step, grounds, said)))
            said.add(stated)

    def _goes_without_saying(self, step: Step) -> bool:
        """An output that no clause touched is plain from the table, and a step that hands a value on adds nothing."""
        names = [term.name for term in self._question.outputs.values()]
        if step.set_aside or step.name == names[0]:
            return False
        if step.name in names:
            return all(each.rule.otherwise and not each.rule.value.operands for each in step.grounds)
        return all(_hands_on(each) for each in step.grounds)

    def _details(self, step: Step, grounds: list[Ground], said: set[Text]) -> Iterator[Text]:
        """A finding is given once in a memo, unless it is all that a step rests on."""
        found: list[Text] = []
        worked: list[Text] = []
        for ground in grounds:
            found += self._phrases.reasons(ground.condition)
            if ground.value and ground.value.type.kind == "yes/no":
                found += self._phrases.reasons(ground.value)
            elif ground.value and (calculation := self._phrases.calculation(ground.value)):
                worked.append(calculation)
        fresh = [text for text in dict.fromkeys(found) if text not in said] or ([] if worked else found[-1:])
        said.update(fresh)
        yield from (*fresh, *dict.fromkeys(worked))
        for ground in step.set_aside:
            because = listing(self._phrases.reasons(ground.condition))
            yield say("set_aside", clause=self._program.version.cite(ground.rule.clause), because=because)


def differences(verdict: Verdict) -> list[Text]:
    """Each output that is not what the event expected, with the clauses that decided it."""
    question, program, found = verdict.event.question, verdict.program, []
    if question is None or program is None:
        return []
    for each in verdict.differences:
        term = question.outputs[each.output]
        text = say(
            "differs_from_all" if isinstance(each.decided, Undecided) else "differs",
            label=term.label,
            expected=in_words(each.expected, term.type),
            decided=in_words(each.decided, term.type),
        )
        found.append(say("cited", text=text, clauses=joined([program.version.cite(c) for c in each.clauses], ", ")))
    return found


def _hands_on(ground: Ground) -> bool:
    """Whether a rule with no condition of its own only renames a value, or filters nothing out of a list."""
    worked = ground.value
    if worked is None or ground.condition.operator != "constant":
        return False
    return worked.operator == "name" or (worked.operator == "where" and worked.value == worked.operands[0].value)


def _clauses(grounds: list[Ground]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(ground.rule.clause for ground in grounds))


def _help(program: Program, name: str) -> tuple[Text, ...]:
    text = program.variables[name].help
    return (text,) if text else ()


def _letter(index: int) -> Text:
    letter = ascii_lowercase[index] if index < len(ascii_lowercase) else index + 1
    return Text(f"({letter})", f"{letter})")
