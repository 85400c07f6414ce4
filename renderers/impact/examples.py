"""An example in words: the event, and what each version makes of it."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby

from inforce.base.diagnostics import InforceError
from inforce.base.text import Lang, Text, joined, listing
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.impact.findings import Answer, Difference, values_of
from inforce.engine.interpreter.trace import Step
from inforce.engine.model.event_values import read_value
from inforce.engine.model.notation import in_words
from inforce.engine.model.program import Variable
from inforce.engine.model.values import NOTHING, Undecided

from .amounts import AnnexPhrases
from .logic_words import sentence
from .messages import say, sides
from .model import ReportTable
from .names import ReportNames, status_of, who_decides

_DASH = Text.same("—")
_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")


class Examples:
    def __init__(self, names: ReportNames) -> None:
        self._words, self._programs, self._written = names, names.programs, names.amounts.written

    def facts(self, event: Mapping[str, object]) -> Text:
        parts = []
        for name, raw in event.items():
            if declared := [each.variables[name] for each in self._programs if name in each.variables]:
                parts.append(say("labelled", label=declared[-1].label, value=self._given(raw, declared)))
        return say("example_facts", facts=joined(parts, " · "))

    def table(self, difference: Difference, lang: Lang) -> ReportTable:
        rows = tuple(tuple(cell[lang] or "—" for cell in row) for row in self._rows(difference))
        return ReportTable(("", *self._words.versions), rows, (0.24, 0.38, 0.38), difference.event)

    def outputs(self, side: int, decision: str, written: dict[str, object]) -> Iterator[Text]:
        """A decision's outputs, from their JSON form."""
        for name, raw in written.items():
            term = self._programs[side].questions[decision].outputs[name]
            yield say("labelled", label=term.label, value=self._given(raw, [term]))

    def _rows(self, difference: Difference) -> Iterator[tuple[Text, ...]]:
        answers = difference.answers
        statuses = [say(f"status_{status_of(each)}") for each in answers]
        if statuses[0] != statuses[1]:
            yield say("row_status"), *statuses
        if who_decides(answers[0]) != who_decides(answers[1]):
            yield say("row_left_to"), *map(sentence, sides(*map(who_decides, answers)).values())
        questions = [each.event.question for each in answers if isinstance(each, Verdict)]
        if len({each.name for each in questions if each}) == 2:
            yield say("row_decision"), *(each.label for each in questions if each)
        generals = [each.general if isinstance(each, Verdict) else None for each in answers]
        terms = {name: term for each in questions if each for name, term in each.outputs.items()}
        labels = Counter(each.label for each in terms.values())
        for name, term in terms.items():
            cells = [self._output(each, name) for each in answers]
            if cells[0] != cells[1] and not {*cells} <= {_DASH, in_words(NOTHING, term.type)}:
                label = (
                    term.label if labels[term.label] == 1 else joined([term.label, say("bracketed", text=name)], " ")
                )
                yield label, *sides(*cells).values()
            beside = [self._output(each, name) if each else _DASH for each in generals]
            if difference.declared == "exception" and beside[0] != beside[1]:
                yield say("row_general", label=term.label), *beside
        reasons = [self._reason(difference, side) for side in (0, 1)]
        if any(each.en for each in reasons):
            yield say("row_reason"), *reasons

    def _given(self, raw: object, declared: list[Variable]) -> Text:
        """A value that one version refuses is read as the other declares it. One they read apart stays as given."""
        if isinstance(raw, list):
            items = [say("bracketed", text=self._item(each, declared)) for each in raw]
            runs = [(text, len(list(same))) for text, same in groupby(items)]
            said = [say("repeated", count=count, item=text) if count > 1 else text for text, count in runs]
            return joined(said, ", ") if said else say("no_items")
        readings = []
        for variable, program in zip(reversed(declared), reversed(self._programs), strict=False):
            with contextlib.suppress(InforceError):
                value = read_value(raw, replace(variable, bounds=[]), program.version.currency)
                readings.append(self._written(value, variable.type))
        is_name = isinstance(raw, str) and any(raw in each.type.options for each in declared)
        if readings and (is_name or len({*readings}) == 1):
            return readings[0]
        return say("as_given", text=Text(str(raw), _DECIMAL_POINT.sub(",", str(raw))))

    def _item(self, item: Mapping[str, object], declared: list[Variable]) -> Text:
        parts = [
            say("labelled", label=fields[-1].label, value=self._given(value, fields))
            for name, value in item.items()
            if (fields := [each.fields[name] for each in declared if name in each.fields])
        ]
        return joined(parts, ", ")

    def _output(self, answer: Answer, name: str) -> Text:
        if not isinstance(answer, Verdict) or answer.event.question is None:
            return _DASH
        term = answer.event.question.outputs.get(name)
        open_ended = (each.outputs[name] for each in answer.alternatives if term)
        values = values_of(answer, name) or [*dict.fromkeys(e for e in open_ended if not isinstance(e, Undecided))]
        return listing((self._written(each, term.type) for each in values), "or") if term and values else _DASH

    def _reason(self, difference: Difference, side: int) -> Text:
        """Why the term at cause came out as it did, or what stopped the decision."""
        answer = difference.answers[side]
        if not isinstance(answer, Verdict):
            return self._refusal(answer, difference, side)
        if difference.kind == "decision" and side != difference.side:
            return say("no_such_decision")
        program, reasons = answer.program, [*map(self._words.amounts.restyled, answer.obstacles)]
        if program and not reasons:
            reasons += self._grounds(difference.steps[side], side)
            reasons += [gate.reason for gate, _ in answer.stops if gate.reason]
            reasons += [say("needs", label=program.label(name)) for name in answer.missing]
        return joined(reasons, "; ")

    def _grounds(self, step: Step | None, side: int) -> Iterator[Text]:
        phrases = AnnexPhrases(self._programs[side], self._words.amounts)
        for ground in [each for each in (step.grounds if step else []) if each.condition.value is True][:2]:
            why = list(phrases.reasons(ground.condition))
            if ground.value and ground.value.type.kind == "yes/no":
                why += phrases.reasons(ground.value)
            elif ground.value and not isinstance(ground.value.value, Undecided):
                why += filter(None, [phrases.calculation(ground.value)])
            clause = self._words.listed(side, [ground.rule.clause])
            yield sentence(joined([clause, *([joined(why, " · ")] if why else [])], " — "))

    def _refusal(self, error: InforceError, difference: Difference, side: int) -> Text:
        """The error itself names facts by their identifiers."""
        if gates := [each.message for each in error.problems if each.kind == "invalid_event"]:
            return joined(gates, " ")
        program = self._programs[side]
        for name, raw in difference.event.items():
            if (fact := program.variables.get(name)) and fact.role != "term":
                try:
                    read_value(raw, fact, program.version.currency)
                except InforceError as refusal:
                    key = "refused_bound" if refusal.problems[0].kind.startswith("must_be_") else "refused_form"
                    return say(key, label=self._words.quoted(name))
        return say("refused_no_decision") if "decision" not in difference.event else error.problems[0].message
