"""A verdict as JSON. Keys and names are the same in every language; only prose follows `lang`."""

from collections.abc import Iterator, Mapping
from typing import Any

from inforce.base.diagnostics import InforceError
from inforce.base.text import Lang, Text
from inforce.engine.evaluation.decide import known, status_of
from inforce.engine.evaluation.verdict import Remark, Verdict
from inforce.engine.model.notation import to_json
from inforce.engine.model.program import Program
from inforce.engine.model.types import DATE
from inforce.engine.model.values import Undecided, Value
from inforce.engine.model.worked import Worked

from .messages import say
from .phrases import Phrases

Data = dict[str, Any]


def as_data(verdict: Verdict, lang: Lang, *, trace: bool = True) -> Data:
    event, version = verdict.event, verdict.event.selection.version
    data: Data = {
        "id": event.id,
        "rulebook": event.rulebook.name,
        "decision": event.decision,
        "date": to_json(event.date, DATE),
        "version": version.name if version else None,
        "digest": version.digest if version else None,
        **result_as_data(verdict, lang),
        "unused": verdict.unused,
        "notes": notes_as_data(verdict, lang),
    }
    if verdict.general and verdict.program:
        recorded = {name: value for name, value in event.facts.items() if verdict.program.variables[name].exception}
        data["exception"] = {
            "given": _values(recorded, verdict.program),
            "general": result_as_data(verdict.general, lang),
        }
    if event.expected:
        data["differences"] = list(_differences(verdict))
    if trace:
        data["trace"] = list(_trace(verdict, verdict.program, lang)) if verdict.program else []
    return data


def invalid_as_data(written: Mapping[str, object], error: InforceError, lang: Lang) -> Data:
    """A replay's line for an event that could not be read, with its rulebook, decision and date as written."""
    return {
        "id": None,
        **written,
        "version": None,
        "digest": None,
        "status": "invalid",
        "error": error.summary(lang),
        "outputs": {},
        **{key: [] for key in ("alternatives", "missing", "clauses", "unused", "notes")},
    }


def notes_as_data(verdict: Verdict, lang: Lang) -> list[Data]:
    return [
        {"kind": remark.kind, "name": remark.name, "clause": remark.clause or None, "text": worded(remark)[lang]}
        for remark in verdict.remarks
    ]


def worded(remark: Remark) -> Text:
    return say("remark_default", text=remark.text) if remark.kind == "default" else remark.text


def result_as_data(verdict: Verdict, lang: Lang) -> Data:
    data: Data = {
        "status": verdict.status,
        "outputs": outputs_as_data(verdict.outputs, verdict),
        "alternatives": [],
        "missing": list(verdict.missing),
        "clauses": verdict.clauses,
    }
    if program := verdict.program:
        for each in verdict.alternatives:
            given, status = _values(each.given, program), status_of(each.outputs.values(), program)
            data["alternatives"].append(
                {"given": given, "status": status, "outputs": outputs_as_data(each.outputs, verdict)}
            )
        if verdict.referrals:
            data["left_to"] = [
                {
                    "who": program.authorities[each.authority][lang],
                    "clause": each.clause or None,
                    "what": each.subject or None,
                }
                for each in verdict.referrals
            ]
    if verdict.obstacles:
        data["reason"] = " ".join(obstacle[lang] for obstacle in verdict.obstacles)
    return data


def outputs_as_data(outputs: Mapping[str, Value], verdict: Verdict) -> Data:
    terms = verdict.event.question.outputs if verdict.event.question else {}
    return {name: to_json(value, terms[name].type) for name, value in known(outputs).items()}


def _values(values: Mapping[str, Value], program: Program) -> Data:
    return {name: to_json(value, program.variables[name].type) for name, value in values.items()}


def _differences(verdict: Verdict) -> Iterator[Data]:
    terms = verdict.event.question.outputs if verdict.event.question else {}
    for each in verdict.differences:
        expected, decided = (to_json(value, terms[each.output].type) for value in (each.expected, each.decided))
        yield {"output": each.output, "expected": expected, "decided": decided, "clauses": list(each.clauses)}


def _trace(verdict: Verdict, program: Program, lang: Lang) -> Iterator[Data]:
    phrases = Phrases(program)

    def entry(clause: str, term: str | None, value: object, condition: Worked, worked: Worked | None = None) -> Data:
        because = list(phrases.reasons(condition))
        if worked and worked.type.kind == "yes/no":
            because += phrases.reasons(worked)
        elif worked and not isinstance(worked.value, Undecided):
            because += filter(None, [phrases.calculation(worked)])
        used = {
            part.detail: to_json(part.value, part.type)
            for whole in filter(None, (condition, worked))
            for part in whole.walk()
            if part.operator == "name"
        }
        return {
            "clause": clause or None,
            "term": term,
            "value": value,
            "used": used,
            "why": [each[lang] for each in because],
        }

    for step in verdict.steps:
        type = program.variables[step.name].type
        context: Data = {"assuming": _values(step.assuming, program)} if step.assuming else {}
        context |= {"item": step.item[1]} if step.item else {}
        for ground in step.set_aside:
            yield entry(ground.rule.clause, step.name, None, ground.condition) | context | {"applies": False}
        for ground in step.grounds:
            applies = True if ground.condition.value is True else None
            value = to_json(ground.value.value, type) if ground.value and applies else None
            yield (
                entry(ground.rule.clause, step.name, value, ground.condition, ground.value)
                | context
                | {"applies": applies}
            )
    for gate, condition in verdict.stops:
        yield entry(gate.clause, None, gate.kind, condition) | {"applies": True}
