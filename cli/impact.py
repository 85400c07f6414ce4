"""`inforce impact`."""

import sys
from pathlib import Path
from typing import Any

import click

from inforce.base.text import Lang
from inforce.engine.store.store import Store

from .common import (
    DONE,
    LOOK,
    PATH,
    inform,
    json_option,
    lang_option,
    option,
    print_json,
    rulebooks_option,
    strong,
    width,
)
from .deciding import events_options, real_events
from .messages import say
from .usage import Command


@click.command(cls=Command)
@click.argument("rulebook")
@click.argument("old")
@click.argument("new")
@option("--out", type=PATH, metavar="FILE", help="option_out_redline")
@events_options("option_events_impact")
@rulebooks_option
@lang_option
@json_option
def impact(
    rulebook: str,
    old: str,
    new: str,
    out: Path | None,
    store: Store,
    lang: Lang,
    as_json: bool,
    **given: Any,
) -> int:
    from inforce import impact as api
    from inforce.readers.events.series import data_paths
    from inforce.renderers.impact.pages import as_text

    if out:
        api.format_of(out)
    real = real_events(given)
    found = api.impact(store, rulebook, old, new, events=real, lang=lang, progress=announce)
    if out:
        read = [real.path, *(path for paths in data_paths(real.data).values() for path in paths)] if real else []
        found.save(out, lang, inputs=[*store.paths(rulebook), *read])
        inform(say("wrote", path=out))
    if as_json:
        print_json(found.to_dict(lang))
    else:
        click.echo(found.summary(lang) if out else as_text(found.report, lang, width(), strong).rstrip())
    return DONE if found.proved_unchanged else LOOK


def announce(decision: str) -> None:
    if sys.stderr.isatty():
        inform(say("impact_comparing", decision=decision))
