"""One event, from how it was written to its verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from inforce.engine.evaluation.decide import decide
from inforce.engine.evaluation.event import Settings, read_event
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.messages import say
from inforce.engine.store.store import Rulebooks
from inforce.readers.events.headings import plain_event, rulebooks_named
from inforce.readers.events.tidying import Conventions


def evaluated(
    raw: Mapping[str, object],
    store: Rulebooks,
    settings: Settings,
    data: Mapping[str, Sequence[Path]],
    conventions: Conventions,
    ledger: Path | None,
) -> Verdict:
    if not isinstance(raw, Mapping):
        raise say.error("not_an_event")
    event = plain_event(raw, store, conventions)
    if data:
        from inforce.readers.events.series import read_series

        rulebooks = rulebooks_named(store, [event.get("rulebook")])
        settings = replace(settings, series=read_series(data, rulebooks, conventions))
    verdict = decide(read_event(event, store, settings))
    if ledger:
        from .replay.ledger import record

        record(ledger, event, verdict, settings)
    return verdict
