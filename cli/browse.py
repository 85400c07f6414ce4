"""`inforce list` and `inforce show`."""

from pathlib import Path

import click

from inforce.base.diagnostics import languages, nearest, quoted
from inforce.base.text import Lang, listing
from inforce.engine.model.program import Program, Question
from inforce.engine.store.store import Store
from inforce.engine.store.wording import document
from inforce.renderers.rulebook import facts, inventory, wording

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
def list_rulebooks(store: Store, lang: Lang, as_json: bool) -> None:
    rulebooks = [store.rulebook(name) for name in store.names]
    if as_json:
        print_json({"rulebooks": [inventory.rulebook_as_data(each, lang) for each in rulebooks]})
    else:
        click.echo("\n".join(inventory.rulebook_as_text(each, lang, width()) for each in rulebooks), nl=False)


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
    store: Store,
    lang: str,
    as_json: bool,
) -> None:
    book, wanted = store.version(rulebook, version or "")
    program = book.program(wanted)
    identity = {"rulebook": book.name, "version": program.version.name}
    langs = languages(lang)
    if not (schema or list_facts or decision):
        from inforce.renderers.redline import CleanCopy

        texts = [document(program, each) for each in langs]
        if clause:
            texts = [wording.excerpt(text, program.version.find_clause(clause)) for text in texts]
        copy = CleanCopy(texts, identity)
        if out:
            copy.save(out, inputs=store.paths(rulebook))
            inform(say("wrote", path=out))
        if as_json or not out:
            click.echo(copy.to_json() if as_json else copy.to_text(width()), nl=False)
        return
    if out or len(langs) > 1:
        raise say.error("wording_only", option="--out" if out else "--lang both")
    questions = _questions(program, decision or clause)
    if schema:
        print_json(facts.schema(program, questions, langs[0]))
    elif as_json:
        print_json(identity | {"decisions": [facts.as_data(program, each, langs[0]) for each in questions]})
    else:
        click.echo(facts.as_text(program, questions, langs[0], width()), nl=False)


def _questions(program: Program, name: str | None) -> list[Question]:
    known = program.questions
    if name and name not in known:
        hint = nearest(name, known) or say("write_one_of", options=listing(known, "or"))
        raise say.error("unknown_decision", hint=hint, name=quoted(name), version=program.version.name)
    return [known[name]] if name else list(known.values())
