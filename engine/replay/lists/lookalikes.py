"""Groups whose names differ so little that they may be one."""

import re
from collections.abc import Iterable, Iterator, Sequence

from inforce.base.diagnostics import quoted
from inforce.base.text import listing
from inforce.engine.messages import say
from inforce.engine.model.event_values import matching_key
from inforce.engine.model.values import Value
from inforce.engine.replay.account import ReadingNote

from .groups import RowGroup

_PARTS = re.compile(r"[^\W\d_]|[0-9]+")


def lookalikes(groups: Iterable[RowGroup], columns: Sequence[str]) -> Iterator[ReadingNote]:
    found: dict[tuple[object, ...], list[str]] = {}
    for group in groups:
        first = group.members[0]
        assert first.asked
        event = first.asked.event
        key = event.rulebook.name, event.decision, event.date, *(_loosely(first.name(each)) for each in columns)
        found.setdefault(key, []).append(" ".join(str(first.written(each)).strip() for each in columns))
    for names in found.values():
        if len(names) > 1:
            text = say("groups_alike", names=listing(map(quoted, names)))
            yield ReadingNote("groups_alike", text, needs_attention=True, hint=say.hint("groups_alike"))


def _loosely(name: Value) -> object:
    """Without accents, punctuation or spaces. A number may have lost its first zeros in a spreadsheet."""
    if not isinstance(name, str):
        return name
    if not any(map(str.isalpha, name)):
        return name.lstrip("0")
    return tuple(_PARTS.findall(matching_key(name)))
