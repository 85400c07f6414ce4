"""`inforce check`."""

import click

from inforce.base.text import Lang
from inforce.library import Library

from .common import DONE, NEEDS_ATTENTION, json_option, lang_option, option, print_json, rulebooks_option
from .usage import Command


@click.command(cls=Command)
@click.argument("rulebook", required=False)
@option("--no-proofs", is_flag=True)
@rulebooks_option
@lang_option
@json_option
def check(rulebook: str | None, no_proofs: bool, library: Library, lang: Lang, as_json: bool) -> int:
    found = library.check_report(rulebook, proofs=not no_proofs)
    if as_json:
        print_json(found.to_dict(lang))
    else:
        click.echo(found.to_text(lang), nl=False)
    return NEEDS_ATTENTION if found.has_errors else DONE
