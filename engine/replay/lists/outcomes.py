"""What became of each group as a whole: for which of them an output is yes, and which were not decided."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from inforce.base.diagnostics import printable, quoted
from inforce.base.text import Text, listing
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.messages import say
from inforce.engine.replay.account import ReadingNote
from inforce.engine.replay.tally import SETTLED

from .groups import RowGroup

GROUPS_LISTED = 50


@dataclass(slots=True)
class _Outcome:
    names: dict[str, str]
    date: str
    rows: int
    settled: bool = True
    yes: dict[str, None] = field(default_factory=dict)
    """The outputs that are yes for at least one of its rows."""


class GroupOutcomes:
    def __init__(self, columns: Sequence[str]) -> None:
        self._columns = columns
        self._found: dict[RowGroup, _Outcome] = {}
        self._labels: dict[str, Text] = {}

    def add(self, group: RowGroup, verdict: Verdict | None) -> None:
        first = group.members[0]
        if not (self._columns and first.asked):
            return
        if group not in self._found:
            names = {column: str(first.written(column)).strip() for column in self._columns}
            self._found[group] = _Outcome(names, first.asked.event.date.isoformat(), len(group.members))
        outcome = self._found[group]
        outcome.settled &= bool(verdict and verdict.status in SETTLED)
        for name, term in first.asked.question.outputs.items():
            self._labels[name] = term.label
            if verdict and verdict.outputs.get(name) is True:
                outcome.yes[name] = None

    def as_data(self) -> list[dict[str, Any]]:
        return [
            {"group": each.names, "date": each.date, "rows": each.rows, "settled": each.settled, "yes": list(each.yes)}
            for each in self._found.values()
        ]

    def notes(self) -> Iterator[ReadingNote]:
        outcomes = list(self._found.values())
        if outcomes:
            yield ReadingNote(
                "groups", say("groups_formed", count=len(outcomes), columns=listing(map(quoted, self._columns)))
            )
        has_days = len({each.date for each in outcomes}) > 1
        lines = [(label, [each for each in outcomes if name in each.yes]) for name, label in self._labels.items()]
        for label, own in (*lines, (say("groups_unsettled"), [each for each in outcomes if not each.settled])):
            names: list[object] = [
                printable(" ".join(each.names.values())) + f" ({each.date})" * has_days for each in own[:GROUPS_LISTED]
            ]
            names += [say("more_groups", count=len(own) - len(names))] * (len(own) > len(names))
            if names:
                yield ReadingNote("groups", say("groups_with", label=label, names=listing(names)))
