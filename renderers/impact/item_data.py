"""A numbered item as JSON."""

from collections.abc import Sequence
from typing import Any

from inforce.base.text import Lang
from inforce.engine.impact.findings import Clauses, Findings
from inforce.engine.impact.items.edits import LimitTest, LogicEdit
from inforce.engine.model.notation import to_json
from inforce.engine.model.program import Node

from .edit_words import Told
from .items import WordedItem


def clauses_as_data(clauses: Clauses) -> dict[str, list[str]]:
    old, new = clauses
    return {"clauses": list(dict.fromkeys([*new, *old])), "old_clauses": old, "new_clauses": new}


def item_as_data(number: int, worded: WordedItem, findings: Findings, lang: Lang) -> dict[str, Any]:
    item = worded.item
    return {
        "number": number,
        "title": worded.title[lang],
        **clauses_as_data(item.clauses),
        "decisions": list(dict.fromkeys(name for at in item.places for name in findings.differences[at].decisions)),
        "only_where": item.only,
        "reach": " ".join(each[lang] for each in worded.reach),
        "changes": [statement_as_data(each, lang) for each in worded.statements],
        "differences": item.places,
        "examples": [each.event for each in worded.examples],
    }


def statement_as_data(told: Told, lang: Lang) -> dict[str, Any]:
    """Its figures are those of its first edit: the others are the same change, written elsewhere."""
    edit = told.edits[0] if told.edits else None
    clauses = (each for own in told.edits for each in reversed(own.clauses) if each)
    return {
        "kind": edit.kind if edit else "other",
        "message": told.text[lang],
        "clauses": list(dict.fromkeys(clauses)),
        "figures": _figures(edit) if edit else [],
        "range": _range(edit) if edit else None,
    }


def _figures(edit: LogicEdit) -> list[dict[str, object]]:
    limits = [each.limit if isinstance(each, LimitTest) else None for each in edit.tests]
    pairs: list[Sequence[Node | None]] = [limits, edit.parts, *((each.old, each.new) for each in edit.figures)]
    return [
        {"old": to_json(old.detail, old.type), "new": to_json(new.detail, new.type)}
        for old, new in pairs
        if old and new and old.operator == new.operator == "constant"
    ]


def _range(edit: LogicEdit) -> dict[str, object] | None:
    interval, test = edit.interval, edit.tests[1]
    if interval is None or test is None:
        return None
    return {
        "from": to_json(interval.low, test.limit.type),
        "from_included": interval.has_low,
        "to": to_json(interval.high, test.limit.type),
        "to_included": interval.has_high,
        "confirmed_by": edit.ends,
    }
