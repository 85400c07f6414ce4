"""`inforce check`."""

import click

from inforce.base.text import Lang
from inforce.engine.review import review
from inforce.engine.store.store import Store
from inforce.renderers.rulebook.inventory import review_as_data, review_as_text

from .common import DONE, LOOK, json_option, lang_option, print_json, rulebooks_option
from .usage import Command


@click.command(cls=Command)
@click.argument("rulebook", required=False)
@click.option("--no-proofs", is_flag=True, help="option_no_proofs")
@rulebooks_option
@lang_option
@json_option
def check(rulebook: str | None, no_proofs: bool, store: Store, lang: Lang, as_json: bool) -> int:
    found = review(store, [rulebook] if rulebook else store.names, proofs=not no_proofs)
    if as_json:
        print_json(review_as_data(found, lang))
    else:
        click.echo(review_as_text(found, lang), nl=False)
    return LOOK if found.has_errors else DONE
