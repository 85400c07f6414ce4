"""`inforce log`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from inforce.base.diagnostics import printable
from inforce.base.text import Lang, Text, joined
from inforce.display import columns, short_commit
from inforce.library import Library

from .common import json_option, lang_option, print_json, rulebooks_option, strong, width
from .messages import say
from .usage import Command

if TYPE_CHECKING:
    from inforce.history import History, Stage


@click.command(cls=Command)
@click.argument("rulebook")
@click.argument("clause", required=False)
@rulebooks_option
@lang_option
@json_option
def log(rulebook: str, clause: str | None, library: Library, lang: Lang, as_json: bool) -> None:
    found = library.history(rulebook, clause)
    for problem in found.no_edits.problems if found.no_edits else ():
        click.echo(problem.as_warning().render(lang), err=True)
    if as_json:
        print_json(_as_data(found))
        return
    versions = [
        [each.version, each.standing[lang], *(cell[lang] for cell in _change_cells(each))] for each in found.versions
    ]
    edits = [[short_commit(each.id), f"{each.when:%Y-%m-%d}", each.author, each.subject] for each in found.edits]
    tables = {"log_versions": versions, "log_edits": edits}
    parts = [
        f"{strong(say(title)[lang])}\n{printable(columns(rows, '  ', width()))}"
        for title, rows in tables.items()
        if rows
    ]
    click.echo("\n\n".join(parts))


def _change_cells(stage: Stage) -> list[Text]:
    if not (stage.citation or stage.changes):
        return []
    changes = joined([say(f"log_{each}") for each in stage.changes or ["unchanged"]], ", ")
    if stage.compared_with and stage.changes != ("absent",):
        changes = say("log_against", changes=changes, version=stage.compared_with)
    return [stage.citation or Text.same("—"), changes]


def _as_data(found: History) -> dict[str, Any]:
    versions = [
        {
            "version": each.version,
            "status": each.status,
            "compared_with": each.compared_with,
            "clause": each.citation.en if each.citation else None,
            "changes": each.changes,
        }
        for each in found.versions
    ]
    edits = [
        {"commit": each.id, "date": each.when.isoformat(), "author": each.author, "message": each.subject}
        for each in found.edits
    ]
    return {
        "rulebook": found.rulebook,
        "clause": found.clause,
        "versions": versions,
        "edits": None if found.no_edits else edits,
    }
