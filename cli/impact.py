"""`inforce impact`."""

from pathlib import Path
from typing import Any

import click

from inforce.base.text import Lang
from inforce.impact import check_format
from inforce.library import Library

from .common import (
    DONE,
    NEEDS_ATTENTION,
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
from .deciding import events_options, take_events_options
from .messages import say
from .progress import comparing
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
    library: Library,
    lang: Lang,
    as_json: bool,
    **given: Any,
) -> int:
    if out:
        check_format(out)
    with comparing() as show:
        found = library.impact(rulebook, old, new, lang=lang, progress=show, **take_events_options(given))
    if out:
        found.save(out, lang, inputs=found.inputs)
        inform(say("wrote", path=out))
    if as_json:
        print_json(found.to_dict(lang))
    else:
        click.echo(found.summary(lang) if out else found.to_text(lang, width(), strong).rstrip())
    return DONE if found.proved_unchanged and not found.unread_events else NEEDS_ATTENTION
