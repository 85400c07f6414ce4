"""Dated data: the Bank of Canada's Valet downloads, or a plain table of dates and values."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from inforce.base.decoding import read_text
from inforce.base.diagnostics import InforceError, Source, nearest, quoted
from inforce.base.text import Text, listing
from inforce.engine.checking.variables import event_date
from inforce.engine.evaluation.series import Series
from inforce.engine.model.event_values import as_text, is_blank, placed, read_date, read_value
from inforce.engine.model.program import EVENT_DATE, Variable
from inforce.engine.store.rulebook import Rulebook

from .files import open_grid
from .headings import comparable
from .messages import say
from .single import parse_json
from .tidying import Conventions, tidier

JSON_BYTES = 100_000_000

Point = tuple[Text, Any, Any]
"""A place in a file, a date and a value."""

_NO_VALUE = ("bank holiday", "jour ferie", "na", "n a", "nd", "n d")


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
    points = [point for point in points if not is_blank(point[2]) and comparable(str(point[2])) not in _NO_VALUE]
    if not points:
        raise say.error("no_observations", path=path, name=fact.name)
    day_of = tidier(event_date(), conventions, lambda holding: [str(point[1]) for point in points])
    value_of = tidier(fact, conventions, lambda holding: [str(point[2]) for point in points])
    for place, written_day, written_value in points:
        try:
            day, text = read_date(as_text(day_of(written_day))), as_text(value_of(written_value))
            value = read_value(text, fact, currency)
            if read_value(values.setdefault(day, text), fact, currency) != value:
                raise say.error("series_disagree", date=day, first=values[day], second=text)
        except InforceError as error:
            raise placed(error, place) from None


def _points(path: Path, fact: Variable) -> Iterator[Point]:
    code = fact.lookup.column if fact.lookup else None
    names = {comparable(name) for name in (code, fact.name, fact.label.en, fact.label.fr) if name}
    if path.suffix.lower() == ".json":
        yield from _from_json(path, names)
        return
    grid = open_grid(path, lambda name: comparable(name) == EVENT_DATE or comparable(name) in names)
    rows = [row for batch in grid.batches() for row in zip(*batch(), strict=True)]
    header = grid.header
    # Valet puts its terms and a list of its series before the observations.
    starts = [index for index, (_, cells) in enumerate(rows) if [each for each in cells if each] == ["OBSERVATIONS"]]
    if starts:
        header, rows = rows[starts[0] + 1][1], rows[starts[0] + 2 :]
    elif header and header[0].strip()[:1].isdigit():
        header, rows = [EVENT_DATE, *[""] * (len(header) - 1)], [(grid.header_line, header), *rows]
    dates = next((index for index, name in enumerate(header) if comparable(name) == EVENT_DATE), 0)
    column = _column([name if index != dates else None for index, name in enumerate(header)], names, path)
    for line, cells in rows:
        if [each for each in cells if each] in (["ERRORS"], ["ERREURS"]):
            break
        if any(not is_blank(cell) for cell in cells[len(header) :]):
            raise placed(say.error("row_too_wide", found=len(cells), width=len(header)), Text.same(f"{path}:{line}"))
        yield Text.same(f"{path}:{line}"), cells[dates], cells[column] if column < len(cells) else None


def _column(header: Sequence[str | None], names: set[str], path: Path) -> int:
    """The one named for the fact or, in a plain table, the only one. Another Valet series is never taken for it."""
    named = [index for index, name in enumerate(header) if name and comparable(name) in names]
    others = [index for index, name in enumerate(header) if name or (name == "" and index == 1)]
    if named or (len(others) == 1 and not _is_valet_code(header[others[0]] or "")):
        return (named or others)[0]
    raise say.error("no_series_column", path=path, names=listing(map(quoted, filter(None, header))))


def _is_valet_code(name: str) -> bool:
    return len(name) == len("FXUSDCAD") and name.isupper() and name.startswith("FX")


def _from_json(path: Path, names: set[str]) -> Iterable[Point]:
    content = parse_json(Source(str(path), read_text(path, JSON_BYTES)))
    observations = content.get("observations") if isinstance(content, dict) else content
    if not isinstance(observations, list) or not all(isinstance(each, dict) for each in observations):
        raise say.error("not_observations", path=path)
    keys = list({key: None for each in observations for key in each if key not in ("d", EVENT_DATE)})
    key = keys[_column(keys, names, path)] if keys else ""
    for number, each in enumerate(observations, 1):
        value = each.get(key)
        place = say("at_observation", path=path, number=number)
        yield place, each.get("d", each.get(EVENT_DATE)), value.get("v") if isinstance(value, dict) else value
