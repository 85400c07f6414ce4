"""`inforce import`."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import click

from inforce import importing
from inforce.base.diagnostics import printable, quoted
from inforce.base.text import LANGS, Lang, Text, joined
from inforce.display import wrapped
from inforce.importing import ImportResult

from .common import DONE, NEEDS_ATTENTION, PATH, inform, json_option, option, print_json, width
from .messages import say
from .usage import Command

_LISTED_IN_FULL = 5


@click.command("import", cls=Command)
@click.argument("file", type=PATH)
@option("--into", "rulebook", metavar="RULEBOOK", required=True)
@option("--version", metavar="VERSION", required=True)
@option("--lang", type=click.Choice(LANGS, case_sensitive=False), required=True, help="option_lang_imported")
@option("--lines", metavar="A-B")
@option("--rulebooks", "folder", type=PATH, metavar="DIR", help="option_rulebooks_own")
@option("--inherit", is_flag=True)
@option("--dry-run", is_flag=True, help="option_import_dry_run")
@json_option
def import_wording(
    file: Path,
    rulebook: str,
    version: str,
    lang: Lang,
    lines: str | None,
    folder: Path | None,
    inherit: bool,
    dry_run: bool,
    as_json: bool,
) -> int:
    done = importing.import_wording(
        file, rulebook, version, lang, rulebooks=folder, lines=lines, inherit=inherit, dry_run=dry_run
    )
    if done.copied_to:
        inform(say("import_copied", rulebook=rulebook, path=done.copied_to))
    if as_json:
        print_json(done.to_dict())
    else:
        click.echo(printable("\n\n".join(_report(done, lang))))
    for path in done.written:
        inform(say("wrote", path=path))
    if not done.written:
        inform(say("import_wrote_nothing"))
    return DONE if done.complete else NEEDS_ATTENTION


def _report(done: ImportResult, lang: Lang) -> Iterator[str]:
    def section(title: Text, items: Sequence[Text]) -> str:
        return "\n".join(
            [wrapped(title[lang], width=width()), *(wrapped(each[lang], "  - ", width=width()) for each in items)]
        )

    version = done.version
    title = say("import_placed", count=len(done.placed), rulebook=version.rulebook, version=version.name)
    yield section(title, [joined(list(_stretches(done, done.placed)), ", ")] if done.placed else [])
    if done.unplaced:
        texts = [(unit.line, quoted(f"{unit.label} {unit.text}".strip())) for unit in done.unplaced]
        items = [say("import_at_line", line=line, text=text) if line else text for line, text in texts]
        yield section(say("import_unplaced", count=len(items)), items)
    if done.missing:
        yield section(
            say("import_missing", count=len(done.missing)),
            [joined(list(_stretches(done, done.missing)), ", ")],
        )
    if done.remarks:
        yield section(say("import_remarks"), [each.text for each in done.remarks])


def _stretches(done: ImportResult, clauses: Sequence[str]) -> Iterator[Text]:
    """The clauses, with a long run of them given by its ends."""
    counted, cite = {*done.placed, *done.missing}, done.version.cite
    for wanted, run in groupby((key for key in done.version.clauses if key in counted), set(clauses).__contains__):
        keys = list(run) if wanted else []
        if len(keys) > _LISTED_IN_FULL:
            yield say("import_stretch", first=cite(keys[0]), last=cite(keys[-1]), count=len(keys))
        else:
            yield from map(cite, keys)
