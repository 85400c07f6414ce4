"""The options of the commands that decide events."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from inforce.arguments import DATE_ORDERS, DECIMALS
from inforce.base.diagnostics import quoted
from inforce.display import short_commit
from inforce.evaluation import parse_fact
from inforce.library import Library

from .common import PATH, Function, inform, option, version_option
from .messages import say


def _pairs(written: Sequence[str], flag: str, example: str) -> Iterator[tuple[str, str]]:
    for pair in written:
        name, equals, value = pair.partition("=")
        if not (equals and name.strip()):
            raise say.error("bad_pair", text=quoted(pair), option=flag, example=example)
        yield name.strip(), value


def _facts(context: click.Context, parameter: click.Parameter, written: Sequence[str]) -> dict[str, object]:
    return {name: parse_fact(value, f"--set {name}") for name, value in _pairs(written, "--set", "price=50.00")}


def _data(context: click.Context, parameter: click.Parameter, written: Sequence[str]) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    flag = parameter.opts[0]
    for name, path in _pairs(written, flag, "usd_cad=rates.csv" if flag == "--data" else "trades=tape.csv"):
        found.setdefault(name, []).append(Path(path).expanduser())
    return found


def library_as_of(library: Library, revision: str | None, version: str | None) -> Library:
    """Applies `--as-of`, and says which commit it, or a `VERSION@REV`, resolves to."""
    library = library if revision is None else library.as_of(revision)
    if commit := library.commit(version):
        inform(say("read_at_commit", commit=short_commit(commit)))
    return library


def deciding_options(set_help: str) -> Callable[[Function], Function]:
    options: list[Callable[[Function], Function]] = [
        option("--set", "facts", multiple=True, metavar="FACT=VALUE", callback=_facts, help=set_help),
        option("--data", multiple=True, metavar="FACT=FILE", callback=_data),
        version_option,
        option("--as-of", metavar="REV_OR_DATE"),
        option("--include-proposed", is_flag=True),
        option("--decimal", type=click.Choice(DECIMALS)),
        option("--dates", type=click.Choice(DATE_ORDERS)),
        option("--ledger", type=PATH, metavar="FILE"),
    ]
    return _together(options)


def table_options(function: Function) -> Function:
    """Which rows of a file are read, and the file that saves the options."""
    options: list[Callable[[Function], Function]] = [
        option("--sheet", metavar="NAME"),
        option("--where", multiple=True, metavar="COLUMN=VALUE"),
        option("--ragged", is_flag=True),
        option("--profile", type=PATH, metavar="FILE"),
    ]
    return _together(options)(function)


def list_options(function: Function) -> Function:
    options: list[Callable[[Function], Function]] = [
        option("--list", "lists", multiple=True, metavar="FACT=FILE", callback=_data),
        option("--group-by", multiple=True, metavar="COLUMN"),
    ]
    return _together(options)(function)


def events_options(events_help: str) -> Callable[[Function], Function]:
    """`--events`, and how to read it."""
    return _together(
        [
            option("--events", type=PATH, metavar="FILE", help=events_help),
            option("--set", "facts", multiple=True, metavar="FACT=VALUE", callback=_facts, help="option_set_replay"),
            option("--map", "maps", multiple=True, metavar="COLUMN=FACT"),
            option("--data", multiple=True, metavar="FACT=FILE", callback=_data),
            option("--decimal", type=click.Choice(DECIMALS)),
            option("--dates", type=click.Choice(DATE_ORDERS)),
            table_options,
        ]
    )


def take_events_options(given: dict[str, Any]) -> dict[str, Any]:
    """Removes the values of `events_options` from `given`, and returns them as the library's keyword arguments."""
    named_alike = ("data", "decimal", "dates", "sheet", "where", "ragged", "profile")
    flags = {"facts": "--set", "maps": "--map", **{name: f"--{name}" for name in named_alike}}
    taken = {name: given.pop(name) for name in ("events", *flags)}
    if not taken["events"] and (flag := next((flag for name, flag in flags.items() if taken[name]), None)):
        raise say.error("impact_needs_events", option=flag)
    return taken


def _together(options: Sequence[Callable[[Function], Function]]) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for each in reversed(options):
            function = each(function)
        return function

    return decorate
