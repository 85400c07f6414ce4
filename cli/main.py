"""The entry point: run a command, and turn whatever stops it into a message and an exit status."""

import contextlib
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence

import click

from inforce.base.decoding import system_cause
from inforce.base.diagnostics import InforceError
from inforce.base.text import LANGS

from .common import DONE, FAILED, asked_language, option
from .messages import say
from .usage import Group, usage_error

INTERRUPTED = 130


@click.group(
    "inforce", cls=Group, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]}
)
@option("--lang", type=click.Choice(LANGS, case_sensitive=False), expose_value=False)
@option("--version", is_flag=True, help="option_release")
@click.pass_context
def inforce(context: click.Context, version: bool) -> None:
    if version:
        from importlib import metadata

        click.echo(f"inforce {metadata.version('inforce')}")
        context.exit()
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def run(arguments: Sequence[str]) -> int:
    lang = asked_language(arguments)
    try:
        return inforce.main(arguments, "inforce", standalone_mode=False, obj=lang) or DONE
    except InforceError as error:
        failure = error
    except click.UsageError as error:
        failure = usage_error(error)
    except click.Abort:
        click.echo(say("interrupted")[lang], err=True)
        return INTERRUPTED
    except OSError as error:
        failure = say.error("system_failure", cause=system_cause(error), path=error.filename or "inforce")
    except Exception as error:
        if os.environ.get("INFORCE_DEBUG"):
            raise
        failure = say.error("internal_failure", cause=f"{type(error).__name__}: {error}"[:200])
    click.echo(failure.render(lang), err=True)
    return FAILED


def main() -> None:
    # A pipe or a legacy console would otherwise pick an encoding that cannot hold French or the signs of arithmetic.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            with contextlib.suppress(OSError):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # A command makes many objects and few cycles, so frequent collections would only cost time.
    gc.set_threshold(100_000)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    status = run(sys.argv[1:])
    gc.freeze()  # Python would otherwise go over every object once more, on its way out.
    sys.exit(status)
