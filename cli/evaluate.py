"""`inforce evaluate`."""

import sys
from pathlib import Path

import click

from inforce.base.decoding import decode
from inforce.base.diagnostics import InforceError, Source
from inforce.base.text import Lang, Text
from inforce.engine.evaluation.event import Settings
from inforce.engine.model import limits
from inforce.engine.model.event_values import placed
from inforce.engine.replay.tally import SETTLED
from inforce.engine.store.store import Store
from inforce.evaluation import evaluated
from inforce.readers.events import single
from inforce.readers.events.tidying import Conventions
from inforce.renderers.decision.data import as_data
from inforce.renderers.decision.text import explain

from .common import DONE, LOOK, json_option, lang_option, print_json, rulebooks_option, strong, width
from .deciding import announced, deciding_options
from .messages import say
from .usage import Command


@click.command(cls=Command)
@click.argument("event_file", required=False)
@deciding_options("option_set")
@rulebooks_option
@lang_option
@json_option
def evaluate(
    event_file: str | None,
    facts: dict[str, object],
    data: dict[str, list[Path]],
    version: str | None,
    as_of: str | None,
    include_proposed: bool,
    decimal: str,
    dates: str | None,
    ledger: Path | None,
    store: Store,
    lang: Lang,
    as_json: bool,
) -> int:
    if not (event_file or facts):
        raise say.error("no_event")
    raw, conventions = _read(event_file) | facts, Conventions(decimal, dates or "")
    store, version = store.as_of(as_of).holding(version)
    try:
        verdict = evaluated(raw, announced(store), Settings(version, include_proposed), data, conventions, ledger)
    except InforceError as error:
        if event_file in (None, "-") or facts or data or ledger:
            raise
        raise placed(error, Text.same(str(event_file))) from None
    if as_json:
        print_json(as_data(verdict, lang))
    else:
        click.echo(explain(verdict, lang, width=width(), strong=strong), nl=False)
    return DONE if verdict.status in SETTLED and not verdict.differences else LOOK


def _read(name: str | None) -> single.Record:
    if name != "-":
        return single.read_event(Path(name)) if name else {}
    data = sys.stdin.buffer.read(limits.EVENT_BYTES + 1)
    if len(data) > limits.EVENT_BYTES:
        raise say.error("input_too_large", limit=limits.EVENT_BYTES // 1_000_000)
    return single.parse_event(Source("<stdin>", decode(data, "<stdin>")))
