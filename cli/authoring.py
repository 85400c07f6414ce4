"""`inforce init`, `amend`, `save`, `enact` and `fmt`."""

from pathlib import Path

import click

from inforce.base.diagnostics import printable
from inforce.base.text import LANGS, Lang, Text, joined
from inforce.display import date_in_words, localized_citation, short_commit
from inforce.library import Library
from inforce.workspace import Workspace

from .common import (
    DONE,
    FAILED,
    NEEDS_ATTENTION,
    PATH,
    folder_option,
    json_option,
    lang_option,
    option,
    print_json,
    rulebooks_option,
)
from .messages import say
from .usage import Command

CLAUSES_LISTED = 20


@click.command(cls=Command)
@click.argument("folder", metavar="DIR", type=PATH)
@option("--empty", is_flag=True)
@option("--rulebooks", "source", type=PATH, metavar="DIR", help="option_rulebooks_init")
@lang_option
@json_option
def init(folder: Path, empty: bool, source: Path | None, lang: Lang, as_json: bool) -> None:
    workspace = Workspace.init(folder, empty=empty, rulebooks=source, lang=lang)
    names = [] if empty else workspace.library().names
    following = say("init_next" if names else "init_next_empty", path=folder)
    _report({"path": str(folder), "rulebooks": names}, [say("init_done", path=folder), following], lang, as_json)


@click.command(cls=Command)
@click.argument("rulebook")
@click.argument("name")
@option("--clause", "clauses", multiple=True, metavar="CLAUSE", help="option_amend_clause")
@option("--new", is_flag=True, help="option_amend_new")
@folder_option
@lang_option
@json_option
def amend(
    rulebook: str, name: str, clauses: tuple[str, ...], new: bool, folder: Path, lang: Lang, as_json: bool
) -> None:
    if new and clauses:
        raise say.error("new_has_no_clauses")
    workspace = Workspace(folder, lang)
    draft = workspace.create(rulebook, name) if new else workspace.amend(rulebook, name, clauses)
    lines = [say("draft_is_in", version=name, rulebook=rulebook, path=draft.path)]
    if draft.based_on:
        lines.append(say("draft_holds", base=draft.based_on, count=len(draft.clauses)))
        lines += [] if draft.clauses else [say("draft_next_copy", rulebook=rulebook, version=name)]
        lines.append(say("draft_next", rulebook=rulebook, base=draft.based_on, version=name))
    else:
        lines.append(say("draft_next_new", rulebook=rulebook, version=name))
    data = {"rulebook": rulebook, "version": name, "based_on": draft.based_on, "path": str(draft.path)}
    _report({**data, "clauses": draft.clauses}, lines, lang, as_json)


@click.command(cls=Command)
@click.argument("rulebook")
@click.argument("name")
@option("--message", metavar="TEXT", default="", help="option_save_message")
@folder_option
@lang_option
@json_option
def save(rulebook: str, name: str, message: str, folder: Path, lang: Lang, as_json: bool) -> None:
    commit = Workspace(folder, lang).commit(rulebook, name, message)
    line = (
        say("draft_saved", version=name, commit=short_commit(commit))
        if commit
        else say("draft_already_saved", version=name)
    )
    _report({"rulebook": rulebook, "version": name, "commit": commit}, [line], lang, as_json)


@click.command(cls=Command)
@click.argument("rulebook")
@click.argument("name")
@option("--from", "first_day", metavar="DATE", required=True, help="option_enact_from")
@option("--supersede", is_flag=True)
@folder_option
@lang_option
@json_option
def enact(
    rulebook: str,
    name: str,
    first_day: str,
    supersede: bool,
    folder: Path,
    lang: Lang,
    as_json: bool,
) -> None:
    done = Workspace(folder, lang).enact(rulebook, name, first_day, supersede=supersede)
    for warning in done.warnings:
        click.echo(warning.render(lang), err=True)
    cited = [Text(*(localized_citation(each, own) for own in LANGS)) for each in done.written[:CLAUSES_LISTED]]
    listed = joined([*cited, Text.same("…")] if len(done.written) > CLAUSES_LISTED else cited, ", ")
    lines = [
        say("enacted", version=done.version, rulebook=rulebook, date=date_in_words(done.first_day)),
        say("enacted_in", path=done.path, commit=short_commit(done.commit)),
        *([say("enacted_clauses", count=len(done.written), clauses=listed)] if done.written else []),
        *([say("enacted_dropped", count=len(done.dropped))] if done.dropped else []),
    ]
    data = {"rulebook": rulebook, "version": done.version, "first_day": done.first_day.isoformat()}
    data |= {"path": str(done.path), "commit": done.commit}
    _report({**data, "clauses": done.written, "dropped": done.dropped}, lines, lang, as_json)


@click.command(cls=Command)
@click.argument("rulebook", required=False)
@option("--check", is_flag=True, help="option_fmt_check")
@rulebooks_option
@lang_option
@json_option
def fmt(rulebook: str | None, check: bool, library: Library, lang: Lang, as_json: bool) -> int:
    found = library.fmt(rulebook, check=check)
    for problem in found.problems:
        click.echo(problem.render(lang), err=True)
    lines = [say("fmt_would_change" if check else "fmt_changed", path=path) for path in found.changed]
    lines.append(say("fmt_unchanged", count=found.unchanged))
    _report(found.to_dict(), lines, lang, as_json)
    return FAILED if found.problems else NEEDS_ATTENTION if check and found.changed else DONE


def _report(data: object, lines: list[Text], lang: Lang, as_json: bool) -> None:
    if as_json:
        print_json(data)
    else:
        click.echo(printable("\n".join(line[lang] for line in lines)))
