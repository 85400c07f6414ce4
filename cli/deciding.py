"""The options of the commands that decide events."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from inforce.base.diagnostics import Source, quoted
from inforce.engine.store.store import Store
from inforce.readers.events.headings import ReadOptions
from inforce.readers.events.single import parse_json
from inforce.readers.events.tidying import DECIMAL_MARKS, Conventions

from .common import PATH, Function, inform, option, version_option
from .messages import say

if TYPE_CHECKING:
    from inforce.impact import Events


def _pairs(written: Sequence[str], flag: str, example: str) -> Iterator[tuple[str, str]]:
    for pair in written:
        name, equals, value = pair.partition("=")
        if not (equals and name.strip()):
            raise say.error("bad_pair", text=quoted(pair), option=flag, example=example)
        yield name.strip(), value


def _facts(context: click.Context, parameter: click.Parameter, written: Sequence[str]) -> dict[str, object]:
    """A list is written in JSON."""
    return {
        name: parse_json(Source(f"--set {name}", value)) if value.startswith("[") else value
        for name, value in _pairs(written, "--set", "price=50.00")
    }


def _data(context: click.Context, parameter: click.Parameter, written: Sequence[str]) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    for name, path in _pairs(written, "--data", "usd_cad=rates.csv"):
        found.setdefault(name, []).append(Path(path).expanduser())
    return found


def _mark(context: click.Context, parameter: click.Parameter, name: str | None) -> str:
    return DECIMAL_MARKS.get(name or "", "")


def announced(store: Store) -> Store:
    """Say which commit a date or a branch turned out to be."""
    if store.commit:
        from inforce.engine.git.repository import SHORT

        inform(say("read_at_commit", commit=store.commit[:SHORT]))
    return store


def deciding_options(set_help: str) -> Callable[[Function], Function]:
    options: list[Callable[[Function], Function]] = [
        option("--set", "facts", multiple=True, metavar="FACT=VALUE", callback=_facts, help=set_help),
        option("--data", multiple=True, metavar="FACT=FILE", callback=_data),
        version_option,
        option("--as-of", metavar="REV_OR_DATE"),
        option("--include-proposed", is_flag=True),
        option("--decimal", type=click.Choice(list(DECIMAL_MARKS)), callback=_mark),
        option("--dates", type=click.Choice(["dmy", "mdy"])),
        option("--ledger", type=PATH, metavar="FILE"),
    ]
    return _together(options)


def events_options(events_help: str) -> Callable[[Function], Function]:
    """`--events`, and how to read it. `real_events` takes them all."""
    return _together(
        [
            option("--events", type=PATH, metavar="FILE", help=events_help),
            option("--set", "facts", multiple=True, metavar="FACT=VALUE", callback=_facts, help="option_set_replay"),
            option("--map", "maps", multiple=True, metavar="COLUMN=FACT"),
            option("--data", multiple=True, metavar="FACT=FILE", callback=_data),
            option("--decimal", type=click.Choice(list(DECIMAL_MARKS)), callback=_mark),
            option("--dates", type=click.Choice(["dmy", "mdy"])),
            option("--sheet", metavar="NAME"),
        ]
    )


def real_events(given: dict[str, Any]) -> "Events | None":
    """Takes the values of `events_options` out of those given."""
    from inforce.impact import Events

    flags = {"--set": "facts", "--map": "maps", "--data": "data", "--decimal": "decimal", "--dates": "dates"}
    values = {flag: given.pop(name) for flag, name in (flags | {"--sheet": "sheet"}).items()}
    facts, maps, data, decimal, dates, sheet = values.values()
    if path := given.pop("events"):
        return Events(path, ReadOptions(facts, maps, Conventions(decimal, dates or ""), sheet), data)
    if flag := next((flag for flag, value in values.items() if value), None):
        raise say.error("impact_needs_events", option=flag)
    return None


def _together(options: Sequence[Callable[[Function], Function]]) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for each in reversed(options):
            function = each(function)
        return function

    return decorate
