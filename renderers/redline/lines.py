"""Set the clauses of each language level with one another."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from inforce.base.text import Lang
from inforce.comparison import Clause, Comparison, Departure

Entry = Clause | Departure


@dataclass(frozen=True, slots=True)
class LevelClauses:
    """One clause in every language that has it."""

    number: int
    entries: dict[Lang, Entry]
    changed_only_in: Lang | None

    @property
    def changed(self) -> bool:
        return any(map(_changed, self.entries.values()))

    @property
    def keys(self) -> tuple[str | None, str | None]:
        """The clause's key in the old version and in the new. The place that a moved clause left has neither."""
        entry = next(iter(self.entries.values()))
        if isinstance(entry, Departure):
            return None, None
        return entry.old.key if entry.old else None, entry.new.key if entry.new else None


def level_lines(comparisons: Sequence[Comparison]) -> list[LevelClauses]:
    """In the first language's order. A clause that it lacks follows the one that it follows in its own language."""
    first, *others = comparisons
    rows = {identity: {first.new.lang: entry} for identity, entry in _identified(first)}
    followers: defaultdict[object, list[dict[Lang, Entry]]] = defaultdict(list)
    for other in others:
        last: object = None
        for identity, entry in _identified(other):
            if identity in rows:
                rows[identity][other.new.lang] = entry
                last = identity
            else:
                followers[last].append({other.new.lang: entry})
    ordered = followers[None] + [row for identity in rows for row in (rows[identity], *followers[identity])]
    return [
        LevelClauses(number, row, _changed_only_in(row) if others else None) for number, row in enumerate(ordered, 1)
    ]


def _identified(comparison: Comparison) -> Iterator[tuple[object, Entry]]:
    """An entry is known by its key; where keys repeat or are missing, by its turn after the last key as well."""
    turns: Counter[object] = Counter()
    last_key = ""
    for entry in comparison.entries:
        provision = entry.clause.old if isinstance(entry, Departure) else entry.provision
        assert provision
        last_key = provision.key or last_key
        name = (isinstance(entry, Clause) and entry.new is not None, provision.key, last_key)
        turns[name] += 1
        yield (name, turns[name]), entry


def _changed(entry: Entry) -> bool:
    return isinstance(entry, Departure) or entry.changed


def _changed_only_in(row: dict[Lang, Entry]) -> Lang | None:
    """Only a key proves that two clauses are one. Order is left out, as each language sorts its own definitions."""
    clauses = {lang: entry for lang, entry in row.items() if isinstance(entry, Clause) and entry.provision.key}
    changed = [lang for lang, clause in clauses.items() if clause.reworded or not (clause.old and clause.new)]
    return changed[0] if len(changed) == 1 else None
