"""`inforce evaluate`."""

import sys
from typing import Any

import click

from inforce.base.diagnostics import InforceError
from inforce.base.text import Lang, Text
from inforce.evaluation import read_event, read_piped_event
from inforce.library import Library

from .common import DONE, NEEDS_ATTENTION, json_option, lang_option, print_json, rulebooks_option, strong, width
from .deciding import deciding_options, library_as_of
from .messages import say
from .usage import Command


@click.command(cls=Command)
@click.argument("event_file", required=False)
@deciding_options("option_set")
@rulebooks_option
@lang_option
@json_option
def evaluate(
    event_file: str | None,
    facts: dict[str, object],
    as_of: str | None,
    library: Library,
    lang: Lang,
    as_json: bool,
    **options: Any,
) -> int:
    if not (event_file or facts):
        raise say.error("no_event")
    event = _read(event_file) | facts
    library = library_as_of(library, as_of, options["version"])
    try:
        decision = library.evaluate(event, **options)
    except InforceError as error:
        if event_file in (None, "-") or facts or options["data"] or options["ledger"]:
            raise
        # The file is the only input, so any problem that is not in a rulebook is in the file.
        place = Text.same(str(event_file))
        raise InforceError(*(each if each.span else each.placed(place) for each in error.problems)) from None
    if as_json:
        print_json(decision.to_dict(lang))
    else:
        click.echo(decision.explain(lang, width=width(), strong=strong), nl=False)
    return NEEDS_ATTENTION if decision.needs_attention else DONE


def _read(name: str | None) -> dict[str, object]:
    if name == "-":
        return read_piped_event(sys.stdin.buffer)
    return read_event(name) if name else {}
