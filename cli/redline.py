"""`inforce redline`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from inforce.library import Library

from .common import PATH, inform, json_option, langs_option, option, rulebooks_option
from .messages import say
from .progress import comparing
from .usage import Command

if TYPE_CHECKING:
    from inforce.redlining import Redline


@click.command(cls=Command)
@click.argument("rulebook")
@click.argument("old")
@click.argument("new")
@option("--out", type=PATH, metavar="FILE", help="option_out_redline")
@option("--all", "show_all", is_flag=True)
@option("--impact", is_flag=True)
@rulebooks_option
@langs_option
@json_option
def redline(
    rulebook: str,
    old: str,
    new: str,
    out: Path | None,
    show_all: bool,
    impact: bool,
    library: Library,
    lang: str,
    as_json: bool,
) -> None:
    with comparing() as show:
        compared = library.redline(rulebook, old, new, lang, impact=impact, progress=show)
    output_redline(compared, out, library.files(rulebook), show_all=show_all, as_json=as_json)


def output_redline(compared: "Redline", out: Path | None, inputs: list[Path], *, show_all: bool, as_json: bool) -> None:
    if out:
        compared.save(out, inputs=inputs)
        inform(say("wrote", path=out))
    if as_json:
        click.echo(compared.to_json(), nl=False)
    elif not out:
        from rich.console import Console

        compared.print(Console(), show_all=show_all)
