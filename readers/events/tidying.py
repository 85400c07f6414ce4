"""Bring a cell into the plain form that the engine reads, by the type of its fact."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeGuard

from inforce.base.diagnostics import InforceError, Source, quoted
from inforce.engine.model import limits
from inforce.engine.model.event_values import Figures, matching_key, placed
from inforce.engine.model.program import Variable

from . import dates, figures
from .single import parse_json

Tidy = Callable[[Any], Any]
Peers = Callable[[str], Iterable[str]]
"""The other cells of the column, or nothing where none can hold the given character."""

DECIMAL_MARKS = {"comma": ",", "point": "."}
_YES_NO = {"y": "yes", "o": "yes", "1": "yes", "n": "no", "0": "no"}


@dataclass(frozen=True, slots=True)
class Conventions:
    """What the user says of a file's figures and dates, where the file itself leaves a doubt."""

    decimal: figures.Mark = ""
    order: dates.Order = ""


def alone(holding: str) -> Iterable[str]:
    return ()


def tidier(variable: Variable, conventions: Conventions, peers: Peers = alone) -> Tidy:
    kind = variable.type.kind
    if kind == "list":
        return lambda cell: _list(cell, variable, conventions)
    tidy = _for_text(kind, conventions, peers)

    def tidied(cell: object) -> object:
        return tidy(cell if isinstance(cell, Figures) else cell.strip()) if _is_text(cell) else cell

    return tidied


def _is_text(cell: Any) -> TypeGuard[str]:
    return isinstance(cell, str) and len(cell) <= limits.TEXT_CHARACTERS


def _for_text(kind: str, conventions: Conventions, peers: Peers) -> Callable[[str], str]:
    if kind in ("date", "month"):
        order = cache(lambda: dates.order_shown(peers("")))
        plain = dates.plain_date if kind == "date" else dates.plain_month
        return lambda text: plain(text, conventions.order, order)
    if kind == "time":
        return dates.plain_time
    if kind == "yes/no":
        return lambda text: _YES_NO.get(text.lower(), text)
    if kind in ("one of", "text", "duration"):
        return str

    @cache
    def mark() -> figures.Mark:
        return figures.mark_shown(peers(","))

    def figure(text: str) -> str:
        if figures.is_plain(text) or isinstance(text, Figures):
            return text
        return figures.plain_figure(text, kind, conventions.decimal, mark)

    return figure


def _list(cell: object, variable: Variable, conventions: Conventions) -> object:
    """In a table, a list is JSON within one cell."""
    items = cell
    if isinstance(cell, str):
        try:
            items = parse_json(Source("", cell))
        except InforceError:
            return cell
    if not isinstance(items, list | tuple) or len(items) > limits.LIST_ITEMS:
        return items
    names = {
        matching_key(text): name
        for name, each in variable.fields.items()
        for text in (each.label.en, each.label.fr, name)
    }
    tidiers = {name: tidier(field, conventions) for name, field in variable.fields.items()}

    def tidied(item: Mapping[str, object]) -> dict[str, object]:
        found = {}
        for key, value in item.items():
            name = key if key in tidiers else names.get(matching_key(str(key)), key)
            try:
                found[key if name in found else name] = tidiers[name](value) if name in tidiers else value
            except InforceError as error:
                raise placed(error, quoted(key)) from None
        return found

    return [tidied(item) if isinstance(item, Mapping) else item for item in items]
