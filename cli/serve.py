"""`inforce serve`."""

import click

from inforce.base.text import Lang
from inforce.library import Library

from .common import lang_option, option, rulebooks_option
from .messages import say
from .usage import Command


@click.command(cls=Command)
@option("--port", type=click.IntRange(0, 65535), default=8000, metavar="N")
@rulebooks_option
@lang_option
def serve(port: int, library: Library, lang: Lang) -> None:
    from inforce.web import server

    server.serve(library.folder, port, lang, lambda address: click.echo(say("serving", address=address)[lang]))
