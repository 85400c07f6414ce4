"""A count on standard error, shown once a run has lasted a second."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from inforce.display import number_in_words

from .common import current_language
from .messages import say

QUIET_SECONDS = 1.0


@contextmanager
def progress() -> Iterator[Callable[[int], None]]:
    on_terminal, lang = sys.stderr.isatty(), current_language()
    started = time.monotonic()
    due, shown = started + QUIET_SECONDS, ""

    def show(count: int) -> None:
        nonlocal due, shown
        now = time.monotonic()
        if now >= due:
            due = now + (0.2 if on_terminal else 5)
            shown = say("progress", count=number_in_words(count), seconds=round(now - started))[lang]
            click.echo(f"\r{shown}" if on_terminal else shown, nl=not on_terminal, err=True)

    try:
        yield show
    finally:
        if shown and on_terminal:
            click.echo(f"\r{' ' * len(shown)}\r", nl=False, err=True)
