"""Dated data: the Bank of Canada's Valet downloads, or a plain table of dates and values."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from inforce.base.decoding import read_text
from inforce.base.diagnostics import InforceError, Source, nearest, quoted
from inforce.base.text import Text, listing
from inforce.engine.checking.variables import event_date
from inforce.engine.evaluation.series import Series
from inforce.engine.model.event_values import Figures, as_text, placed, read_date, read_value
from inforce.engine.model.program import EVENT_DATE, Variable
from inforce.engine.store.rulebook import Rulebook

from .dates import EXCEL_DAY_ZERO, is_date
from .headers import is_value, trimmed
from .messages import say
from .names import comparable
from .series_names import names_of, said_by, series_column
from .single import parse_json
from .sources import open_grid
from .tables import EVERY_SHEET, InputTable, Line
from .tidying import MISSING, Conventions, Peers, refusing_errors, tidier

JSON_BYTES = 100_000_000

Point = tuple[Text, Any, Any, tuple[str, ...]]
"""A place in a file, a date, a value and the header above them."""

_NO_VALUE = MISSING | {"bank holiday", "jour férié", "jour ferie", "."}
_SUMMARIES = ("total", "average", "mean", "moyenne", "high", "low", "min", "max", "minimum", "maximum")
_VALET_PARTS = ("TERMS AND CONDITIONS", "SERIES", "ERRORS", "ERREURS", "OBSERVATIONS")


def data_paths(data: Mapping[str, Sequence[Path]]) -> dict[str, list[Path]]:
    """A shell does not expand the pattern in `name=*.json`, so it is expanded here."""
    return {name: [each for path in paths for each in _matching(path)] for name, paths in data.items()}


def _matching(path: Path) -> list[Path]:
    return (
        [path] if path.exists() or not path.name else sorted(path.parent.glob(re.sub(r"\*+", "*", path.name))) or [path]
    )


def read_series(
    data: Mapping[str, Sequence[Path]], rulebooks: Sequence[Rulebook], conventions: Conventions
) -> dict[str, Series]:
    found = {}
    for name, paths in data_paths(data).items() if rulebooks else ():
        rulebook, fact = _fact(name, rulebooks)
        values: dict[date, str] = {}
        for path in paths:
            _add(values, list(_points(path, fact)), fact, rulebook.latest.currency, conventions, path)
        found[name] = Series(values)
    return found


def _fact(name: str, rulebooks: Sequence[Rulebook]) -> tuple[Rulebook, Variable]:
    dated = {
        fact.name: (rulebook, fact)
        for rulebook in rulebooks
        for version in rulebook.versions
        if rulebook.counts(version)
        for fact in rulebook.program(version).variables.values()
        if fact.lookup
    }
    if name not in dated:
        hint = nearest(name, dated) or (say("series_are", names=listing(dated, "or")) if dated else None)
        raise say.error(
            "not_a_series", hint=hint, name=quoted(name), rulebooks=listing(each.name for each in rulebooks)
        )
    return dated[name]


def _add(
    values: dict[date, str],
    points: list[Point],
    fact: Variable,
    currency: str | None,
    conventions: Conventions,
    path: Path,
) -> None:
    points = [point for point in points if point[2] is not None and str(point[2]).strip().casefold() not in _NO_VALUE]
    if not points:
        raise say.error("no_observations", path=path, name=fact.name)
    # Downloads that are joined under different headers may each write dates and figures their own way.
    parts = {header: [point for point in points if point[3] == header] for header in {point[3] for point in points}}
    tidiers = {
        header: (
            tidier(event_date(), conventions, Peers.among([point[1] for point in own])),
            refusing_errors(tidier(fact, conventions, Peers.among([point[2] for point in own]))),
        )
        for header, own in parts.items()
    }
    days = set()
    for place, written_day, written_value, header in points:
        day_of, value_of = tidiers[header]
        try:
            day, text = read_date(as_text(day_of(written_day))), as_text(value_of(written_value))
            value = read_value(text, fact, currency)
            days.add(day)
            if read_value(values.setdefault(day, text), fact, currency) != value:
                raise say.error("series_disagree", date=day, first=values[day], second=text)
        except InforceError as error:
            raise placed(error, place) from None
    # A monthly average bears the date of the month's first day, and is not that day's value.
    is_monthly = all(day.day == 1 for day in days) and all((b - a).days <= 31 for a, b in pairwise(sorted(days)))
    if len(days) > 2 and is_monthly and fact.lookup and not fact.lookup.latest:
        raise say.error("monthly_series", path=path, name=fact.name)


def _points(path: Path, fact: Variable) -> Iterator[Point]:
    if path.suffix.lower() == ".json":
        yield from _from_json(path, fact)
        return
    names = names_of(fact) | {EVENT_DATE}
    grid = open_grid(path, lambda name: comparable(name) in names, sheet=EVERY_SHEET)
    for table, found in groupby(grid.every_row(), key=lambda each: each[0]):
        rows = [(line, cells) for _, (line, written) in found if (cells := trimmed(written))]
        shift = table.day_zero - EXCEL_DAY_ZERO
        for line, day, value, header in _observations(rows, table, fact, path):
            if shift and isinstance(day, Figures) and day.isdigit():
                day = Figures(int(day) + shift.days)
            yield Text.same(f"{path}:{line}"), day, value, header


def _observations(
    rows: Sequence[Line], table: InputTable, fact: Variable, path: Path
) -> Iterator[tuple[int, str, str, tuple[str, ...]]]:
    """Downloads may be joined end to end, so each header is held to the fact in turn, with every line of text."""
    of_valet = list(_of_valet(rows))
    header_line, texts = 0 if of_valet else table.line, [table.sheet]
    parts: list[tuple[list[str], list[Line]]] = []
    for line, cells in of_valet or rows:
        has_values = any(is_value(cell) or is_date(cell) for cell in cells)
        if not has_values and line >= header_line and sum(map(bool, cells)) > 1:
            parts.append((cells, []))
        elif not has_values or (line < header_line and not is_date(cells[0])):
            texts.append(" ".join(cells))
        elif comparable(next(filter(None, cells))) not in _SUMMARIES:
            parts = parts or [([EVENT_DATE, *[""] * (len(cells) - 1)], [])]
            parts[-1][1].append((line, cells))
    texts += (" ".join(header) for header, own in parts if not own)
    for header, own in (part for part in parts if part[1]):
        dates, values = _columns(header, fact, path, texts)
        for line, cells in own:
            if len(cells) > len(header):
                error = say.error("row_too_wide", found=len(cells), width=len(header))
                raise placed(error, Text.same(f"{path}:{line}"))
            cells = cells + [""] * (len(header) - len(cells))
            yield line, cells[dates], cells[values], tuple(header)


def _of_valet(rows: Sequence[Line]) -> Iterator[Line]:
    """Valet puts its terms and a list of its series before the observations, and any errors after them."""
    part = ""
    for line, cells in rows:
        if len(cells) == 1 and (name := cells[0].strip('\ufeff"')) in _VALET_PARTS:
            part = name
        elif part == "OBSERVATIONS":
            yield line, cells


def _columns(header: Sequence[str], fact: Variable, path: Path, titles: Sequence[str]) -> tuple[int, int]:
    """That of the dates, and that of the values."""
    named = (at for at, name in enumerate(header) if EVENT_DATE in comparable(name).split())
    dates = next(named, next((at for at, name in enumerate(header) if name), 0))
    return dates, series_column([None if at == dates else name for at, name in enumerate(header)], fact, path, titles)


def _from_json(path: Path, fact: Variable) -> Iterable[Point]:
    content = parse_json(Source(str(path), read_text(path, JSON_BYTES)))
    observations = content.get("observations") if isinstance(content, dict) else content
    if not isinstance(observations, list) or not all(isinstance(each, dict) for each in observations):
        raise say.error("not_observations", path=path)
    keys = list({key: None for each in observations for key in each if key not in ("d", EVENT_DATE)})
    texts = list(said_by(content)) if isinstance(content, dict) else []
    key = keys[series_column(keys, fact, path, texts)] if keys else ""
    for number, each in enumerate(observations, 1):
        value = each.get(key)
        place = say("at_observation", path=path, number=number)
        yield place, each.get("d", each.get(EVENT_DATE)), value.get("v") if isinstance(value, dict) else value, ()
