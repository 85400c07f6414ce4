"""A decision as a ledger keeps it: a form that many records share, and the values that are the record's own.

Which values are its own follows from their types alone, so that a decision has one form however it was reached. The
form has null in the place of each.
"""

from collections.abc import Mapping
from typing import Any

from inforce.engine.evaluation.decide import known, status_of
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.notation import to_json
from inforce.engine.model.types import DATE
from inforce.engine.model.values import Value
from inforce.engine.replay.ledger_records import compact
from inforce.engine.replay.plans import Figures, Plan
from inforce.engine.replay.rows import CellCache

from .overview import quotes_its_row, varies
from .stencils import Stencil, stencil

Shape = dict[str, Any]


class DecisionForms:
    def __init__(self, *, with_notes: bool) -> None:
        """Without notes, it gives only what an audit compares."""
        self._written = _with_notes if with_notes else _without_notes
        self._shared: CellCache[Plan, tuple[str, Stencil]] = CellCache(self._of_plan)

    def of(self, plan: Plan, figures: Figures) -> tuple[str, str]:
        """The form, and the record's values. With notes, theirs come on a second line."""
        if not figures:
            assert plan.verdict
            return self._written(plan.verdict)
        form, values = self._shared[plan]
        return form, values(figures, "")

    def _of_plan(self, plan: Plan) -> tuple[str, Stencil]:
        forms = []

        def render(holed: Plan) -> str:
            assert holed.verdict
            form, values = self._written(holed.verdict)
            forms.append(form)
            return values

        values = stencil(plan, render)
        return forms[0], values


def _without_notes(verdict: Verdict) -> tuple[str, str]:
    values: list[object] = []
    return compact(_decision(verdict, values)), compact(values)


def _with_notes(verdict: Verdict) -> tuple[str, str]:
    values: list[object] = []
    noted: list[object] = []
    form = {"decision": _decision(verdict, values), "notes": _notes(verdict, noted)}
    return compact(form), f"{compact(values)}\n{compact(noted)}"


def _decision(verdict: Verdict, values: list[object]) -> Shape:
    version, program = verdict.event.selection.version, verdict.program
    return {
        "version": version.name if version else None,
        "digest": version.digest if version else None,
        "status": verdict.status,
        "outputs": _outputs(verdict.outputs, verdict, values),
        "alternatives": [
            {
                "given": dict(each.given),
                "status": status_of(each.outputs.values(), program),
                "outputs": _outputs(_unsettled(each.outputs, verdict), verdict, values),
            }
            for each in verdict.alternatives
            if program
        ],
        "missing": list(verdict.missing),
        "clauses": verdict.clauses,
    }


def _unsettled(outputs: Mapping[str, Value], verdict: Verdict) -> dict[str, Value]:
    return {name: value for name, value in outputs.items() if name not in verdict.outputs}


def _outputs(outputs: Mapping[str, Value], verdict: Verdict, values: list[object]) -> Shape:
    terms, shape = verdict.event.question.outputs if verdict.event.question else {}, {}
    for name, value in known(outputs).items():
        type = terms[name].type
        shape[name] = value if type.finite_values else None
        values += [] if type.finite_values else [to_json(value, type)]
    return shape


def _notes(verdict: Verdict, values: list[object]) -> Shape:
    """A note's wording is left out, since it follows from its name and the rulebook."""
    remarks = []
    for remark in verdict.remarks:
        named: list[object] = [remark.kind, remark.name, remark.clause]
        remarks.append(named)
        stated: list[Any] = [to_json(remark.value, remark.type)] if remark.type and remark.value is not None else []
        stated += [to_json(remark.day, DATE)] if remark.day else []
        stated += [remark.text.en] if quotes_its_row(remark, verdict) else []
        is_own = varies(remark, verdict)
        values += stated if is_own else []
        named += [None] * len(stated) if is_own else stated
    shape = {
        "remarks": remarks,
        "left_to": [[each.authority, each.clause, each.subject] for each in verdict.referrals],
        "unused": sorted(verdict.unused),
        "differences": [each.output for each in verdict.differences],
        "general": verdict.general and _decision(verdict.general, values),
        "reasons": [None] * len(verdict.obstacles),
    }
    values += [each.en for each in verdict.obstacles]
    return {key: value for key, value in shape.items() if value}
