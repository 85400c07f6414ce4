"""Read one event, and decide it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from inforce.base.decoding import decode
from inforce.base.diagnostics import Source
from inforce.engine.evaluation.decide import decide
from inforce.engine.evaluation.event import Settings, checked_event
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.messages import say as engine_says
from inforce.engine.model import limits
from inforce.engine.store.store import Rulebooks
from inforce.readers.events import single
from inforce.readers.events.headings import plain_event, rulebooks_named
from inforce.readers.events.tidying import Conventions

from .arguments import File
from .messages import say

EVENT_BYTES = limits.EVENT_BYTES


def read_event(file: File) -> dict[str, object]:
    """The event in a JSON or TOML file, with its numbers exactly as written."""
    return single.read_event(Path(file))


def parse_event(content: bytes, name: str, suffix: str = "") -> dict[str, object]:
    """`name` stands for the file in an error. With no `suffix`, the content shows whether it is JSON or TOML."""
    return single.parse_event(Source(name, decode(content, name)), suffix)


def read_piped_event(stream: BinaryIO) -> dict[str, object]:
    content = stream.read(EVENT_BYTES + 1)
    if len(content) > EVENT_BYTES:
        raise say.error("input_too_large", limit=EVENT_BYTES // 1_000_000)
    return parse_event(content, "<stdin>")


def parse_fact(text: str, name: str) -> object:
    """A fact's value as it is typed: a list is written in JSON. `name` stands for the text in an error."""
    return single.parse_json(Source(name, text)) if text.startswith("[") else text


def evaluated(
    raw: Mapping[str, object],
    store: Rulebooks,
    settings: Settings,
    data: Mapping[str, Sequence[Path]],
    conventions: Conventions,
    ledger: Path | None,
) -> Verdict:
    if not isinstance(raw, Mapping):
        raise engine_says.error("not_an_event")
    event = plain_event(raw, store, conventions)
    if data:
        from inforce.readers.events.series import read_series

        rulebooks = rulebooks_named(store, [event.get("rulebook")])
        settings = replace(settings, series=read_series(data, rulebooks, conventions))
    verdict = decide(checked_event(event, store, settings))
    if ledger:
        from .replay.ledger import record

        record(ledger, event, verdict, settings)
    return verdict
