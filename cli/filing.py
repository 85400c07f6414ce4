"""`inforce filing`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from inforce.base.text import LANGS, Lang
from inforce.filing import NOTICE_DETAILS, Detail, Filing, notice_template
from inforce.library import Library

from .common import PATH, Function, inform, json_option, lang_option, option, print_json, rulebooks_option
from .deciding import events_options, take_events_options
from .messages import say
from .progress import comparing
from .usage import Command


def _detail(context: click.Context, parameter: click.Parameter, values: Sequence[str]) -> Detail | None:
    """A text for both languages, or one after `en:` and one after `fr:`."""
    texts: dict[str, str] = {}
    for value in values:
        lang, colon, text = value.partition(":")
        key, text = (lang.lower(), text) if colon and lang.lower() in LANGS else ("", value)
        if key in texts:
            raise say.error("filing_detail_twice", option=parameter.opts[0])
        texts[key] = text
    shared = texts.pop("", "")
    return {lang: texts.get(lang, shared) for lang in LANGS} if texts else shared


def _detail_options(command: Function) -> Function:
    for each in reversed(NOTICE_DETAILS):
        kind = {"metavar": "YYYY-MM-DD"} if each.is_date else {"multiple": True, "callback": _detail}
        command = option(each.option, help=f"option_filing_{each.name}", **kind)(command)
    return command


def _show_template(context: click.Context, parameter: click.Parameter, asked: bool) -> None:
    if asked:
        click.echo(notice_template(), nl=False)
        context.exit()


@click.command(cls=Command)
@click.argument("rulebook")
@click.argument("old")
@click.argument("new")
@option("--out", type=PATH, metavar="DIR", required=True, help="option_out_filing")
@_detail_options
@events_options("option_filing_events")
@option("--template", type=PATH, metavar="FILE", help="option_filing_template")
@option(
    "--show-template",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_template,
    help="option_filing_show_template",
)
@rulebooks_option
@lang_option
@json_option
def filing(
    rulebook: str,
    old: str,
    new: str,
    out: Path,
    template: Path | None,
    library: Library,
    lang: Lang,
    as_json: bool,
    **given: Any,
) -> None:
    event_options = take_events_options(given)
    with comparing() as show:
        written = library.filing(
            rulebook, old, new, out, details=given, template=template, lang=lang, progress=show, **event_options
        )
    inform(say("filing_written", count=len(written.paths), path=out))
    _remarks(written)
    if as_json:
        print_json(written.to_dict())


def _remarks(written: Filing) -> None:
    manifest = written.manifest
    for remark in dict.fromkeys((manifest.old.statement, manifest.new.statement, *manifest.cautions)):
        inform(remark)
    for warning in manifest.warnings:
        inform(say("filing_warning", message=warning))
    named = [each.option + f" ({langs[0]})" * (len(langs) == 1) for each, langs in written.blanks.items()]
    if named:
        inform(say("filing_blanks", options=", ".join(named)))
