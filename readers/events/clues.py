"""Signs that a column which is not read holds a fact, which would then take its default unseen."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from operator import itemgetter

from inforce.base.diagnostics import quoted
from inforce.base.text import LANGS
from inforce.engine.model.event_values import matching_key
from inforce.engine.model.program import Variable
from inforce.engine.replay.account import ReadingNote
from inforce.engine.replay.rows import Cells, RowLayout

from .headings import Headings, are_results
from .messages import say
from .names import comparable
from .tidying import MISSING

_NO = frozenset(("n", "no", "non", "false", "faux", "f", "0"))
_YES = frozenset(("y", "yes", "o", "oui", "true", "vrai", "t", "v", "1", "x"))
_STEM = 4

Renames = dict[str, str]
"""Cells as written, each with the value that it seems to stand for."""


def _default(fact: Variable) -> object:
    return fact.default.detail if fact.default and fact.default.operator == "constant" else None


def _other_values(key: str, fact: Variable) -> Iterator[tuple[str, list[str]]]:
    """Each value but the default, with the name and then the labels that stand for it."""
    if fact.type.kind == "yes/no" and _default(fact) is False:
        yield "yes", [key, *(fact.label[lang] for lang in LANGS)]
    for name, label in fact.type.options.items():
        if name != _default(fact):
            yield name, [name, *(label[lang] for lang in LANGS)]


def _flags(cells: Iterable[str], fact: Variable, value: str) -> Renames:
    """For a column that is headed by a value, and says of each row whether it has it."""
    other = _default(fact) or "no"
    found = {
        cell: str(other) if cell.casefold() in _NO else value
        for cell in sorted(cells, key=lambda cell: (cell.casefold() in _NO, cell))
    }
    return found if value in found.values() else {}


def hidden_values(heading: str, cells: Collection[str], key: str, field: Variable) -> Renames:
    """Of a list's column, whose distinct `cells` are given. “Bloc” is enough for “opération en bloc”."""
    cells = [cell for cell in cells if cell.casefold() not in MISSING]
    phrases: dict[str, str] = {}
    for value, names in _other_values(key, field):
        whole = [matching_key(name) for name in names]
        akin = [word for each in whole for word in each.split() if word[:_STEM] == whole[0][:_STEM]]
        phrases |= {f" {each} ": value for each in (*whole, *(akin if " " not in whole[0] else ()))}

    def named(text: str) -> str | None:
        words = f" {comparable(text)} "
        return next((value for phrase, value in phrases.items() if phrase in words), None)

    worded = (cell for cell in cells if not any(map(str.isdigit, cell))) if phrases else ()
    if found := {cell: own for cell in sorted(worded) if (own := named(cell))}:
        return found
    return _flags(cells, field, flag) if (flag := named(heading)) else {}


class HiddenFacts:
    """The same for a table of events. It has many more facts and rows, so only a whole name or label counts."""

    def __init__(self, layout: RowLayout, headings: Headings) -> None:
        given = {*layout.supplied, *(column.key for column in layout.columns)}
        absent = (key for key in sorted(headings.vocabulary.own_keys - given))
        spellings = {
            spelling: (key, value)
            for key in absent
            if (fact := headings.variable(key)) and fact.default and not fact.exception
            for value, names in _other_values(key, fact)
            for name in (*names, names[0].replace("_", " "))
            for spelling in (name, name.lower(), name.upper(), name.title(), name.capitalize())
        }
        self._columns: list[tuple[int, str, dict[str, tuple[str, str]], frozenset[str]]] = []
        if are_results(column.heading for column in layout.columns):
            return
        for at, column in enumerate(layout.columns):
            if spellings and column.is_only_carried and headings.mappings.target(column.heading) is None:
                own = spellings
                if flag := spellings.get(column.heading):
                    own = {each: flag for word in _YES for each in (word, word.upper(), word.title())}
                self._columns.append((at, column.heading, own, frozenset(own)))

    def notes(self, rows: Sequence[Cells]) -> Iterator[ReadingNote]:
        for at, heading, meanings, spellings in self._columns:
            try:
                found = spellings.intersection(map(itemgetter(at), rows))
            except TypeError:  # JSON holds lists too.
                found = spellings.intersection(str(cells[at]) for cells in rows)
            for key in sorted({meanings[cell][0] for cell in found}):
                text = say("hidden_fact", name=quoted(heading), key=key)
                hint = say.hint("hidden_fact", heading=heading, key=key)
                yield ReadingNote("hidden_fact", text, needs_attention=True, hint=hint)
