"""A redline as JSON."""

from typing import Any

from inforce.comparison import Clause
from inforce.comparison.flat import flat_runs
from inforce.engine.model.document import Document

from .report import LanguageColumn, RedlineReport


def as_data(report: RedlineReport) -> dict[str, Any]:
    columns = report.columns
    return {
        "languages": {column.lang: [_clause(each, column) for each in column.comparison.clauses] for column in columns},
        "versions": {
            column.lang: {"old": _version(column.comparison.old), "new": _version(column.comparison.new)}
            for column in columns
        },
        "summary": {column.lang: {kind: len(clauses) for kind, clauses in column.tallies} for column in columns},
        "notices": {
            column.lang: [{"kind": notice.kind, "message": notice.text} for notice in column.notices]
            for column in columns
        },
    }


def _clause(clause: Clause, column: LanguageColumn) -> dict[str, Any]:
    runs = flat_runs(clause)
    data = {
        "old_label": clause.old.citation if clause.old else None,
        "new_label": clause.new.citation if clause.new else None,
        "change": clause.change,
        "renumbered": clause.renumbered,
        "runs": [{"op": run.op, "text": run.text} for run in runs if run.text],
    }
    if column.marks:
        data["impact"] = column.impact(clause)
    if any(run.op == "equal" and run.old != run.new for run in runs):
        # The runs carry the new text's typography, so they cannot give these very characters back.
        data["old_text"] = "".join(run.old for run in runs)
    return data


def _version(document: Document) -> dict[str, Any]:
    return {
        "title": document.title,
        "name": document.name,
        "status": document.status,
        "in_force": document.in_force,
        "source": document.source,
        "caveats": list(document.caveats),
    }
