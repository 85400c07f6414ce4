"""What a list's rows say when read together: which way their times run, and which were exported twice."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from inforce.engine.messages import say
from inforce.engine.replay.account import LINES_LISTED, ReadingNote

from .tables import ListRow, ListTable

_MOSTLY = 3
"""How many steps back there must be for each step forward, as there is one where two exports are joined."""


def oldest_first(table: ListTable) -> None:
    """The order counts only among an event's rows that have the same time."""
    times = [name for name, each in table.fact.fields.items() if each.type.kind == "time"]
    if len(times) != 1:
        return
    whole: list[Any] = []
    by_event: dict[frozenset[object], list[Any]] = {}
    for row in table.rows:
        if times[0] in row.fields:
            whole.append(moment := (str(row.days.get(times[0], "")), row.fields[times[0]]))
            by_event.setdefault(frozenset(row.names.items()), []).append(moment)
    if all(len(set(own)) == len(own) for own in by_event.values()):
        return
    steps = _steps(list(by_event.values())) or _steps([whole])
    if steps[False] > _MOSTLY * steps[True] or (
        steps[False] > steps[True] == len({row.part for row in table.rows}) - 1
    ):
        table.rows.reverse()
        table.notes.append(ReadingNote("newest_first", say("list_newest_first")))


def _steps(runs: list[list[Any]]) -> Counter[bool]:
    """How many go forward in time, and how many back."""
    return Counter(one < other for run in runs for one, other in pairwise(run) if one != other)


def without_overlap(tables: Sequence[ListTable]) -> None:
    """Of one list's files. Two equal rows may be two real trades, unless they bear the same identifier."""
    seen: dict[object, tuple[ListTable, ListRow]] = {}
    for table in tables:
        if len(tables) == 1 and not any(row.identifier or row.part for row in table.rows):
            return
        lines: dict[str, list[int]] = {"list_repeats": [], "list_same_identifier": [], "list_may_overlap": []}
        kept = []
        for row in table.rows:
            content = frozenset(row.fields.items()), frozenset(row.days.items())
            key = frozenset(row.names.items()), row.identifier or (content, row.others)
            source, first = (table, row) if row.error else seen.setdefault(key, (table, row))
            if first is not row and row.identifier:
                if (first.fields, first.days) == (row.fields, row.days) and _agree(first, row):
                    lines["list_repeats"].append(row.line)
                    continue
                lines["list_same_identifier"].append(row.line)
            elif first is not row and (source is not table or first.part != row.part):
                lines["list_may_overlap"].append(row.line)
            kept.append(row)
        table.rows = kept
        for kind, own in lines.items():
            if own:
                note = ReadingNote(kind, say(kind), len(own), tuple(sorted(own)[:LINES_LISTED]))
                is_sure = kind == "list_repeats"
                table.notes.append(replace(note, is_left_out=is_sure, needs_attention=not is_sure))


def _agree(first: ListRow, second: ListRow) -> bool:
    """In the columns that are not read, and that both have. One may say that the trade was cancelled."""
    others = dict(first.others)
    return all(others.get(heading, cell) == cell for heading, cell in second.others)
