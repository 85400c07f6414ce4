"""Bring a cell into the plain form that the engine reads, by the type of its fact."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, TypeGuard

from inforce.base.diagnostics import InforceError, Source, quoted
from inforce.engine.model import limits
from inforce.engine.model.event_values import Figures, matching_key, placed
from inforce.engine.model.program import CONTRACT, EXPECTED, Variable

from . import dates, figures
from .messages import say
from .ratios import refuse_if_rounded
from .single import parse_json
from .tables import MERGED, is_error_value
from .units import HeadingUnit

Tidy = Callable[[Any], Any]

DECIMAL_MARKS = {"comma": ",", "point": "."}
_NO_TEXT = frozenset(
    (
        "",
        "-",
        "--",
        "---",
        "–",
        "—",
        "n/a",
        "n.a.",
        "null",
        "(null)",
        "<null>",
        "\\n",
        "nan",
        "<na>",
        "s/o",
        "s.o.",
        "s. o.",
        "n/d",
        "n.d.",
        "n. d.",
        "(blank)",
        "(vide)",
    )
)
MISSING = _NO_TEXT | {
    "na",
    "nd",
    "none",
    "nil",
    "nat",
    "néant",
    "not applicable",
    "not available",
    "sans objet",
    "non disponible",
    "$-",
    "$ -",
    "- $",
}
"""The ways of writing that there is no value, without their case."""
_YES_NO = {"y": "yes", "o": "yes", "1": "yes", "n": "no", "0": "no"}


@dataclass(frozen=True, slots=True)
class Conventions:
    """What the user says of a file's figures and dates, where the file itself leaves a doubt."""

    decimal: figures.Mark = ""
    order: dates.Order = ""
    day_zero: date = dates.EXCEL_DAY_ZERO


@dataclass(frozen=True, slots=True)
class Peers:
    """What the other cells of the file show. It is asked only of a cell that could be read two ways."""

    mark: Callable[[], figures.Mark] = str
    order: Callable[[], dates.Order] = str

    @staticmethod
    def among(cells: Sequence[object]) -> "Peers":
        lines = cache(lambda: "\n".join(cell for cell in cells if type(cell) is str))
        return Peers(
            cache(lambda: figures.agreed_mark(set(figures.marks_in(lines())))),
            cache(lambda: dates.agreed_order(set(dates.orders_in(lines())))),
        )


ALONE = Peers()
NO_UNIT = HeadingUnit()


def missing_spellings(key: str, variable: Variable | None) -> frozenset[str]:
    """A word that may be a name, a choice or a result is not taken for a missing value: NA is a bank's symbol."""
    if key == "id":
        return frozenset()
    if key == CONTRACT or (variable and variable.type.kind == "text"):
        return _NO_TEXT
    options = variable.type.options if variable else {}
    if not (options or key.startswith(EXPECTED)):
        return MISSING
    taken = {
        text.casefold()
        for name, label in options.items()
        for text in (name, name.replace("_", " "), label.en, label.fr)
    }
    return MISSING - taken - ({"none"} if key.startswith(EXPECTED) else set())


def refusing_errors(tidy: Tidy) -> Tidy:
    def checked(cell: object) -> object:
        if type(cell) is str and ("#" in cell or ":" in cell) and is_error_value(cell):
            raise say.error("merged_across") if cell == MERGED else say.error("error_value", text=quoted(cell))
        return tidy(cell)

    return checked


def tidier(
    variable: Variable,
    conventions: Conventions,
    peers: Peers = ALONE,
    *,
    is_ratio: bool = False,
    unit: HeadingUnit = NO_UNIT,
) -> Tidy:
    kind = variable.type.kind
    if kind == "list":
        return lambda cell: _list(cell, variable, conventions)
    if unit.order and not conventions.order:
        conventions = replace(conventions, order=unit.order)
    # A count in thousands may have decimals.
    tidy = _for_text("number" if unit.power and kind == "whole number" else kind, conventions, peers)

    def tidied(cell: object) -> object:
        if unit.refusal:
            raise say.error(unit.refusal, label=variable.label)
        if not _is_text(cell):
            return cell
        plain = tidy(cell if isinstance(cell, Figures) else cell.strip())
        return unit.scaled(plain) if unit.power else plain

    def exact(cell: object) -> object:
        if isinstance(plain := tidied(cell), str | float | Decimal):
            refuse_if_rounded(str(plain))
        return plain

    return exact if is_ratio else tidied


def _is_text(cell: Any) -> TypeGuard[str]:
    return isinstance(cell, str) and len(cell) <= limits.TEXT_CHARACTERS


def _for_text(kind: str, conventions: Conventions, peers: Peers) -> Callable[[str], str]:
    if kind in ("date", "month"):
        plain = dates.plain_date if kind == "date" else dates.plain_month
        return lambda text: plain(text, conventions.order, peers.order, conventions.day_zero)
    if kind == "time":
        return dates.plain_time
    if kind == "yes/no":
        return lambda text: _YES_NO.get(text.lower(), text)
    if kind in ("one of", "text", "duration"):
        return str

    def figure(text: str) -> str:
        if figures.is_plain(text) or isinstance(text, Figures):
            return text
        return figures.plain_figure(text, kind, conventions.decimal, peers.mark)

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
    missing = {name: missing_spellings("", field) for name, field in variable.fields.items()}

    def tidied(item: Mapping[str, object]) -> dict[str, object]:
        found = {}
        for key, value in item.items():
            name = key if key in tidiers else names.get(matching_key(str(key)), key)
            if name in tidiers and isinstance(value, str) and value.strip().casefold() in missing[name]:
                continue
            try:
                found[key if name in found else name] = tidiers[name](value) if name in tidiers else value
            except InforceError as error:
                raise placed(error, quoted(key)) from None
        return found

    return [tidied(item) if isinstance(item, Mapping) else item for item in items]
