"""`inforce verify`."""

from pathlib import Path

import click

from inforce import documents
from inforce.base.text import Lang

from .common import (
    DONE,
    NEEDS_ATTENTION,
    PATH,
    json_option,
    lang_option,
    option,
    print_json,
    unused_rulebooks_option,
    width,
)
from .messages import say
from .usage import Command


@click.command(cls=Command)
@option("--redline", type=PATH, metavar="FILE", required=True, help="option_redline_file")
@option("--clean", type=PATH, metavar="FILE", required=True, help="option_clean_file")
@option("--base", type=PATH, metavar="FILE", help="option_base_file")
@option("--redline-lines", metavar="A-B")
@option("--clean-lines", metavar="A-B")
@option("--base-lines", metavar="A-B")
@unused_rulebooks_option
@lang_option
@json_option
def verify(redline: Path, clean: Path, base: Path | None, lang: Lang, as_json: bool, **lines: str | None) -> int:
    if lines["base_lines"] and not base:
        raise say.error("base_lines_alone")
    found = documents.verify(redline, clean, base, **lines)
    if as_json:
        print_json(found.to_dict(lang))
    else:
        click.echo(found.to_text(lang, width()), nl=False)
    return DONE if found.passed else NEEDS_ATTENTION
