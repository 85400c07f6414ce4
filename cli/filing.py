"""`inforce filing`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from inforce.base.text import LANGS, Lang
from inforce.engine.store.store import Store
from inforce.renderers.filing.details import DATES, NAMES, Detail, option_of

from .common import PATH, Function, inform, json_option, lang_option, option, print_json, rulebooks_option
from .deciding import events_options, real_events
from .impact import announce
from .messages import say
from .usage import Command

if TYPE_CHECKING:
    from inforce.renderers.filing.manifest import Manifest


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
    for name in reversed(NAMES):
        kind = {"metavar": "YYYY-MM-DD"} if name in DATES else {"multiple": True, "callback": _detail}
        command = option(option_of(name), help=f"option_filing_{name}", **kind)(command)
    return command


def _show_template(context: click.Context, parameter: click.Parameter, asked: bool) -> None:
    if asked:
        from inforce.renderers.filing.notice import DEFAULT

        click.echo(DEFAULT.read_text("utf-8"), nl=False)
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
    store: Store,
    lang: Lang,
    as_json: bool,
    **given: Any,
) -> None:
    from inforce.filing import write_filing

    real = real_events(given)
    written = write_filing(
        store, rulebook, old, new, out, details=given, template=template, events=real, lang=lang, progress=announce
    )
    inform(say("filing_written", count=len(written.paths), path=out))
    _remarks(written.manifest)
    if as_json:
        print_json(written.to_dict())


def _remarks(manifest: "Manifest") -> None:
    for remark in dict.fromkeys((manifest.old.statement, manifest.new.statement, *manifest.cautions)):
        inform(remark)
    for warning in manifest.warnings:
        inform(say("filing_warning", message=warning))
    blanks = {name: [each for each in LANGS if name in manifest.blanks[each]] for name in NAMES}
    named = [option_of(name) + f" ({langs[0]})" * (len(langs) == 1) for name, langs in blanks.items() if langs]
    if named:
        inform(say("filing_blanks", options=", ".join(named)))
