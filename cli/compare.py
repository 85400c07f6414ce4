"""`inforce compare`."""

import gc
from pathlib import Path

import click

from inforce import documents
from inforce.base.text import LANGS

from .common import PATH, json_option, option, unused_rulebooks_option
from .redline import output_redline
from .usage import Command


@click.command(cls=Command)
@click.argument("old_file", type=PATH)
@click.argument("new_file", type=PATH)
@option("--out", type=PATH, metavar="FILE", help="option_out_redline")
@option("--all", "show_all", is_flag=True)
@option("--old-lines", metavar="A-B")
@option("--new-lines", metavar="A-B")
@option("--lang", type=click.Choice([*LANGS, "both"], case_sensitive=False), help="option_lang_documents")
@unused_rulebooks_option
@json_option
def compare(
    old_file: Path,
    new_file: Path,
    out: Path | None,
    show_all: bool,
    old_lines: str | None,
    new_lines: str | None,
    lang: str | None,
    as_json: bool,
) -> None:
    # A long statute makes a million objects that all stay in use: garbage collection only costs time.
    gc.disable()
    try:
        compared = documents.compare(old_file, new_file, lang, old_lines=old_lines, new_lines=new_lines)
        output_redline(compared, out, [old_file, new_file], show_all=show_all, as_json=as_json)
    finally:
        gc.enable()
