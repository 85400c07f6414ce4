"""`inforce list` and `inforce show`."""

from pathlib import Path

import click

from inforce.base.text import Lang
from inforce.library import Library

from .common import (
    PATH,
    inform,
    json_option,
    lang_option,
    langs_option,
    option,
    print_json,
    rulebooks_option,
    version_option,
    width,
)
from .messages import say
from .usage import Command


@click.command("list", cls=Command)
@rulebooks_option
@lang_option
@json_option
def list_rulebooks(library: Library, lang: Lang, as_json: bool) -> None:
    found = library.inventory()
    if as_json:
        print_json(found.to_dict(lang))
    else:
        click.echo(found.to_text(lang, width()), nl=False)


@click.command(cls=Command)
@click.argument("rulebook")
@click.argument("clause", required=False)
@version_option
@option("--facts", "list_facts", is_flag=True)
@option("--schema", is_flag=True)
@option("--decision", metavar="NAME")
@option("--out", type=PATH, metavar="FILE", help="option_out_show")
@rulebooks_option
@langs_option
@json_option
def show(
    rulebook: str,
    clause: str | None,
    version: str | None,
    list_facts: bool,
    schema: bool,
    decision: str | None,
    out: Path | None,
    library: Library,
    lang: str,
    as_json: bool,
) -> None:
    if not (schema or list_facts or decision):
        copy = library.show(rulebook, clause, version=version, lang=lang)
        if out:
            copy.save(out, inputs=library.files(rulebook))
            inform(say("wrote", path=out))
        if as_json or not out:
            click.echo(copy.to_json() if as_json else copy.to_text(width()), nl=False)
        return
    if out or lang == "both":
        raise say.error("wording_only", option="--out" if out else "--lang both")
    facts = library.facts(rulebook, decision or clause, version=version)
    if schema or as_json:
        print_json(facts.schema(lang) if schema else facts.to_dict(lang))
    else:
        click.echo(facts.to_text(lang, width()), nl=False)
