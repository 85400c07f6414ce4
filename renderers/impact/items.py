"""One difference in words: its cause, the kind of event, and an event decided under both versions."""

from collections.abc import Iterator
from datetime import date

from inforce.base.diagnostics import InforceError
from inforce.base.text import CountedText, Lang, Text, joined, listing
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.impact.findings import Answer, Clauses, Difference, Findings
from inforce.engine.interpreter.trace import Step
from inforce.engine.model.event_values import read_value
from inforce.engine.model.notation import in_words
from inforce.engine.model.program import Program, Variable
from inforce.engine.model.values import NOTHING, Blocked, Fraction, Undecided, Unknown, Value
from inforce.renderers.decision.phrases import Phrases

from .messages import say
from .model import ReportTable, Section

_MOST_OPTIONS = 8
_MOST_CLAUSES = 6


class Items:
    def __init__(self, findings: Findings, names: tuple[str, str]) -> None:
        """`names` are the versions', as the reader knows them."""
        self._programs, self._names = findings.programs, names

    def section(self, number: int, difference: Difference, lang: Lang) -> Section:
        lines = [self.cause(difference), *self.scope(difference), self._event(difference)]
        table = ReportTable(("", *self._names), tuple(self._rows(difference, lang)), (0.24, 0.38, 0.38))
        heading = f"{number}. {self.title(difference)[lang]}"
        return Section(heading, 2, (*(line[lang] for line in lines), table), event=difference.event)

    def title(self, difference: Difference) -> Text:
        single = [(name, only[0]) for name, only in difference.scope.items() if len(only) == 1]
        kinds = [in_words(value, self.variable(n).type) for n, value in single if self.variable(n).type.options]
        title, stopped = self._change(difference), difference.answers[difference.side]
        if difference.kind == "admission" and isinstance(stopped, Verdict) and stopped.stops and stopped.obstacles:
            return say("title_gate", version=self._names[difference.side], reason=stopped.obstacles[0])
        return say("title_of_kind", title=title, kind=joined(kinds[:2], ", ")) if kinds else title

    def _change(self, difference: Difference) -> Text:
        having, lacking = self._names[difference.side], self._names[1 - difference.side]
        if difference.kind == "decision":
            return say("title_decision", label=self.decision(difference.decisions[0]), version=having)
        if difference.declared:
            named = [self.variable(name).label for name in difference.names]
            return say(f"title_{difference.declared}", label=(named or [self.decision(difference.decisions[0])])[0])
        if difference.kind == "facts":
            return say("title_facts", version=having, labels=listing(self.variable(n).label for n in difference.names))
        if difference.kind == "outputs":
            outputs = self._programs[difference.side].questions[difference.decisions[0]].outputs
            return say(
                "title_outputs", labels=joined([outputs[n].label for n in difference.names], ", "), version=having
            )
        if difference.kind == "admission":
            status = _status(difference.answers[difference.side])
            if status in ("invalid", "not_covered", "discretion"):
                return say(f"title_{status}", version=having, other=lacking)
        if difference.kind != "term":
            return say("title_other", label=self.decision(difference.decisions[0]))
        name = difference.names[0]
        term = self.variable(name)
        values: list[Value] = [each.value if each else None for each in difference.steps]
        old, new = (_worded(values[side], name, self._programs[side]) for side in (0, 1))
        title = say("title_term", label=term.label, old=old, new=new)
        computed = any(g.rule.value.operator != "constant" for each in difference.steps if each for g in each.grounds)
        if computed and all(isinstance(each, int | Fraction | date) for each in values) and term.type.is_ordered:
            # The figures are only the example's. What holds of every such event is the direction.
            senses = ("earlier", "later") if term.type.kind in ("date", "month", "time") else ("lower", "higher")
            title = say(f"title_{senses[values[1] > values[0]]}", label=term.label)
        return title

    def cause(self, difference: Difference) -> Text:
        parts = []
        if (
            len(self._programs[0].questions.keys() & self._programs[1].questions.keys()) > 1
            and difference.kind != "decision"
        ):
            labels = joined([self.decision(each) for each in difference.decisions], " · ")
            parts.append(say("in_decisions", labels=labels))
        if any(difference.clauses):
            parts.append(say("cause", clauses=self.cited(difference.clauses)))
        elif difference.names and difference.kind != "outputs":
            parts.append(say("cause_declared", labels=listing(self.variable(n).label for n in difference.names)))
        else:
            parts.append(say("cause_outside_clauses"))
        return joined(parts, " ")

    def cited(self, clauses: Clauses) -> Text:
        def listed(side: int) -> Text:
            cited = [self._programs[side].version.cite(each) for each in clauses[side]]
            more = [say("more", count=len(cited) - _MOST_CLAUSES)] if len(cited) > _MOST_CLAUSES + 1 else []
            return listing([*cited[:_MOST_CLAUSES], *more] if more else cited)

        if clauses[0] == clauses[1]:
            return listed(1)
        sides = [say("in_version", clauses=listed(side), version=self._names[side]) for side in (0, 1) if clauses[side]]
        both = joined(sides, "; ")
        return CountedText(both.en, both.fr, len({*clauses[0], *clauses[1]}))

    def scope(self, difference: Difference) -> Iterator[Text]:
        parts = []
        for name, values in difference.scope.items():
            declared = [each.variables[name] for each in reversed(self._programs) if name in each.variables]
            words = {value: in_words(value, each.type) for each in declared for value in each.type.finite_values}
            others = [text for value, text in words.items() if value not in values]
            kept = joined([words[value] for value in values], " / ")
            if len(values) > _MOST_OPTIONS:
                kept = say("other_than", values=joined(others, " / "))
            if min(len(values), len(others)) <= _MOST_OPTIONS:
                parts.append(say("labelled", label=declared[0].label, value=kept))
        if parts:
            yield say("scope", facts=joined(parts, " · "))

    def decision(self, name: str) -> Text:
        return next(each.questions[name].label for each in reversed(self._programs) if name in each.questions)

    def variable(self, name: str) -> Variable:
        return next(each.variables[name] for each in reversed(self._programs) if name in each.variables)

    def outputs(self, side: int, decision: str, written: dict[str, object]) -> Iterator[Text]:
        """A decision's outputs, from their JSON form."""
        program = self._programs[side]
        for name, raw in written.items():
            term = program.questions[decision].outputs[name]
            yield say("labelled", label=term.label, value=_given(raw, [term]))

    def _event(self, difference: Difference) -> Text:
        parts = []
        for name, raw in difference.event.items():
            if declared := [each.variables[name] for each in self._programs if name in each.variables]:
                parts.append(say("labelled", label=declared[-1].label, value=_given(raw, declared)))
        return say("example", facts=joined(parts, " · "))

    def _rows(self, difference: Difference, lang: Lang) -> Iterator[tuple[str, ...]]:
        answers = difference.answers
        statuses = [say(f"status_{_status(each)}")[lang] for each in answers]
        if statuses[0] != statuses[1]:
            yield say("row_status")[lang], *statuses
        who = [_left_to(each)[lang] for each in answers]
        if who[0] != who[1]:
            yield say("row_left_to")[lang], *(each or "—" for each in who)
        questions = [each.questions.get(difference.decisions[0]) for each in self._programs]
        for name, term in {n: term for each in questions if each for n, term in each.outputs.items()}.items():
            cells = [_output(each, name)[lang] for each in answers]
            if cells[0] != cells[1] and not {*cells} <= {"—", in_words(NOTHING, term.type)[lang]}:
                yield term.label[lang], *cells
        reasons = [_reason(each, step)[lang] for each, step in zip(answers, difference.steps, strict=True)]
        if any(reasons):
            yield say("row_reason")[lang], *(each or "—" for each in reasons)


def _status(answer: Answer) -> str:
    return answer.status if isinstance(answer, Verdict) else "invalid"


def _left_to(answer: Answer) -> Text:
    if not isinstance(answer, Verdict) or answer.status != "discretion" or answer.program is None:
        return Text.same("")
    return listing(dict.fromkeys(answer.program.authorities[each.authority] for each in answer.referrals))


def _given(raw: object, declared: list[Variable]) -> Text:
    """A value that one version refuses is read as the other declares it."""
    if isinstance(raw, list):
        items = [
            joined(
                [
                    say("labelled", label=fields[-1].label, value=_given(value, fields))
                    for name, value in item.items()
                    if (fields := [each.fields[name] for each in declared if name in each.fields])
                ],
                ", ",
            )
            for item in raw
        ]
        return joined([say("bracketed", text=each) for each in items], ", ") if items else say("no_items")
    for variable in reversed(declared):
        try:
            return in_words(read_value(raw, variable, None), variable.type)
        except InforceError:
            continue
    return Text.same(str(raw))


def _worded(value: Value, name: str, program: Program) -> Text:
    if isinstance(value, Unknown):
        who = {program.variables[each].left_to for each in value.missing}
        left = [program.authorities[each] for each in sorted(filter(None, who))]
        return say("left_to", who=listing(left)) if left and None not in who else say("value_missing")
    if isinstance(value, Blocked):
        if who := {cause.subject for cause in value.causes if cause.kind == "left_open"}:
            return say("left_to", who=listing(program.authorities[each] for each in sorted(map(str, who))))
        return say("value_conflict" if value.has("conflict") else "value_gap")
    return say("value_gap") if value is None else in_words(value, program.variables[name].type)


def _output(answer: Answer, name: str) -> Text:
    question = answer.event.question if isinstance(answer, Verdict) else None
    if not isinstance(answer, Verdict) or question is None or name not in question.outputs:
        return Text.same("—")
    type = question.outputs[name].type
    if name in answer.outputs:
        return in_words(answer.outputs[name], type)
    values = list(dict.fromkeys(each.outputs[name] for each in answer.alternatives if _is_value(each.outputs[name])))
    if values:
        return listing((in_words(each, type) for each in values), "or")
    return in_words(NOTHING, type) if answer.status == "decided" else Text.same("—")


def _is_value(value: Value) -> bool:
    return not isinstance(value, Undecided)


def _reason(answer: Answer, step: Step | None) -> Text:
    """Why the term at cause came out as it did, or what stopped the decision."""
    if not isinstance(answer, Verdict):
        return Text(answer.summary("en"), answer.summary("fr"))
    program, reasons = answer.program, list(answer.obstacles)
    if program and not reasons:
        phrases, grounds = Phrases(program), step.grounds if step else []
        for ground in [each for each in grounds if each.condition.value is True][:2]:
            why = list(phrases.reasons(ground.condition))
            if ground.value and ground.value.type.kind == "yes/no":
                why += phrases.reasons(ground.value)
            elif ground.value and _is_value(ground.value.value):
                why += filter(None, [phrases.calculation(ground.value)])
            reasons.append(
                joined([program.version.cite(ground.rule.clause), *([joined(why, " · ")] if why else [])], " — ")
            )
        reasons += [gate.reason for gate, _ in answer.stops if gate.reason]
        reasons += [say("needs", label=program.label(name)) for name in answer.missing]
    return joined(reasons, "; ")
