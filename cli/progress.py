"""Progress on standard error, shown once a run has lasted a second."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TypeVar

import click

from inforce.base.text import Text
from inforce.display import number_in_words

from .common import current_language
from .messages import say

QUIET_SECONDS = 1.0


Done = TypeVar("Done")


def progress() -> AbstractContextManager[Callable[[int], None]]:
    """Show a count of rows or records."""
    return _showing(lambda count, seconds: say("progress", count=number_in_words(count), seconds=seconds))


def comparing() -> AbstractContextManager[Callable[[str], None]]:
    """Show which decision an impact is comparing."""
    return _showing(lambda decision, seconds: say("impact_comparing", decision=decision, seconds=seconds))


@contextmanager
def _showing(describe: Callable[[Done, int], Text]) -> Iterator[Callable[[Done], None]]:
    on_terminal, lang = sys.stderr.isatty(), current_language()
    started = time.monotonic()
    due, shown = started + QUIET_SECONDS, ""

    def show(done: Done) -> None:
        nonlocal due, shown
        now = time.monotonic()
        if now >= due:
            due = now + (0.2 if on_terminal else 5)
            shown = describe(done, round(now - started))[lang].ljust(len(shown) * on_terminal)
            click.echo(f"\r{shown}" if on_terminal else shown, nl=not on_terminal, err=True)

    try:
        yield show
    finally:
        if shown and on_terminal:
            click.echo(f"\r{' ' * len(shown)}\r", nl=False, err=True)
