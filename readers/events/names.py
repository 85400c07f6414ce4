"""How headings are compared, and what `--map` says about them."""

import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from inforce.base.diagnostics import nearest, quoted
from inforce.base.text import LANGS, listing
from inforce.engine.model.event_values import matching_key
from inforce.engine.model.program import EVENT_KEYS

from .messages import say


@lru_cache(maxsize=4_096)
def comparable(heading: str) -> str:
    """The same for `Cash per share`, `cash_per_share` and `cashPerShare`."""
    return matching_key(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", heading))


@cache
def general_names() -> dict[str, str]:
    """The keys of every event, by each of their names."""
    labels = {key: say(f"heading_{key}") for key in EVENT_KEYS}
    names = {comparable(label[lang]): key for key, label in labels.items() for lang in LANGS}
    return names | {comparable(key): key for key in EVENT_KEYS}


class Mappings:
    """`--map "Column=fact"` renames a column, and `--map "Column:old=new"` one of its values."""

    def __init__(self, written: Sequence[str]) -> None:
        self.columns: dict[str, tuple[str, str]] = {}
        self.values: dict[str, dict[str, str]] = {}
        for each in written:
            source, equals, target = each.rpartition("=")
            if not (equals and source.strip()):
                raise say.error("bad_map", text=quoted(each))
            self.columns[_mapped_name(source)] = source.strip(), target.strip()
            column, colon, old = source.rpartition(":")
            if colon:
                self.values.setdefault(comparable(column), {})[old.strip().casefold()] = target.strip()

    def target(self, heading: str) -> str | None:
        """What the user said that a column holds; empty to carry it through."""
        found = self.columns.get(_mapped_name(heading))
        return found[1] if found else None

    def renamed(self, heading: str, key: str) -> dict[str, str]:
        return self.values.get(comparable(key), {}) | self.values.get(comparable(heading), {})

    def recognises(self, heading: str) -> bool:
        return comparable(heading) in general_names() or comparable(heading) in self.columns

    def check_used(self, headings: Iterable[str], keys: Iterable[str]) -> None:
        headings = list(headings)
        present = {_mapped_name(each) for each in headings}
        renamable = {comparable(each) for each in (*headings, *keys)}
        for name, (source, _) in self.columns.items():
            if name not in present and not (":" in source and comparable(source.rpartition(":")[0]) in renamable):
                hint = nearest(source, headings) or say("columns_are", names=listing(map(quoted, headings)))
                raise say.error("no_such_column", hint=hint, name=quoted(source))


def _mapped_name(heading: str) -> str:
    """A colon and what follows it count, so that `Column:*` is not taken for `Column`."""
    name, colon, rest = heading.rpartition(":")
    return comparable(name) + colon + rest.strip().casefold() if colon else comparable(heading)
