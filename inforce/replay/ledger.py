"""Enter decisions in a ledger, and audit one."""

import json
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

from inforce.arguments import File
from inforce.base.diagnostics import InforceError, language
from inforce.base.formats import is_format_refusal
from inforce.base.text import Text, listing
from inforce.engine.evaluation.decide import decide
from inforce.engine.evaluation.event import Settings, read_event
from inforce.engine.evaluation.series import Series
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.messages import say
from inforce.engine.model.notation import to_json
from inforce.engine.replay.ledger import Ledger, LedgerEntry, Stored, digest_of, rulebook_from, seal, source_of
from inforce.engine.store.rulebook import Rulebook
from inforce.renderers.decision.data import as_data

REPRODUCED = ("version", "digest", "status", "outputs", "alternatives", "missing", "clauses")
"""What an audit compares. Prose may be reworded by a later release."""

_json = json.JSONEncoder(default=str).encode


@dataclass(frozen=True, slots=True)
class AuditFailure:
    record: int
    kind: str
    message: Text


@dataclass(slots=True)
class Audit:
    records: int = 0
    reproduced: int = 0
    seal: str = ""
    findings: list[AuditFailure] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return not self.findings

    def to_dict(self, lang: str = "en") -> dict[str, Any]:
        own = language(lang)
        findings = [{"record": each.record, "kind": each.kind, "message": each.message[own]} for each in self.findings]
        return {"records": self.records, "reproduced": self.reproduced, "seal": self.seal, "findings": findings}


@dataclass(frozen=True, slots=True)
class _OneRulebook:
    only: Rulebook

    @property
    def names(self) -> list[str]:
        return [self.only.name]

    def rulebook(self, name: str) -> Rulebook:
        return self.only


def opened(path: Path, rulebooks: Iterable[Rulebook]) -> Ledger:
    """The ledger, made if need be, with the rulebooks' text in it."""
    ledger = Ledger(path, create=True)
    ledger.keep(map(source_of, rulebooks))
    return ledger


def record(path: Path, event: Mapping[str, object], verdict: Verdict, settings: Settings) -> None:
    with closing(opened(path, [verdict.event.rulebook])) as ledger:
        ledger.append([entry(event, verdict, settings)])


def entry(event: Mapping[str, object], verdict: Verdict, settings: Settings) -> LedgerEntry:
    variables = verdict.program.variables if verdict.program else {}
    series = {
        name: {day.isoformat(): to_json(value, variables[name].type)}
        for name, (day, value) in verdict.event.looked_up.items()
        if value is not None
    }
    asked = {"version": settings.version, "include_proposed": settings.include_proposed}
    decision = as_data(verdict, "en", trace=False) | {"id": event.get("id")}
    return LedgerEntry(
        _digest(verdict.event.rulebook), _json(asked), _json(dict(event)), _json(series), _json(decision)
    )


@lru_cache(maxsize=32)
def _digest(rulebook: Rulebook) -> str:
    return digest_of(source_of(rulebook))


def audit(path: File, progress: Callable[[int], None] = lambda records: None) -> Audit:
    """Check each seal, and decide each event again from what the ledger holds alone."""
    found, last = Audit(), 0
    with closing(Ledger(Path(path), create=False)) as ledger:

        @lru_cache(maxsize=32)
        def rulebook(digest: str) -> Rulebook | None:
            source = ledger.source(digest)
            return rulebook_from(source) if source and digest_of(source) == digest else None

        while True:
            records, head = ledger.page(last)
            if not records:
                break
            for stored in records:
                if stored.number != last + 1:
                    found.findings.append(
                        AuditFailure(
                            last + 1, "removed", say("records_removed", first=last + 1, count=stored.number - last - 1)
                        )
                    )
                elif seal(found.seal, stored.number, stored.recorded_at, stored.entry) != stored.seal:
                    found.findings.append(
                        AuditFailure(stored.number, "altered", say("record_altered", number=stored.number))
                    )
                failure = _failure(stored, rulebook)
                found.findings += [failure] if failure else []
                found.reproduced += failure is None
                found.records, found.seal, last = found.records + 1, stored.seal, stored.number
            progress(found.records)
    if head[0] > last:
        found.findings.append(
            AuditFailure(last + 1, "removed", say("records_removed", first=last + 1, count=head[0] - last))
        )
    elif head != (last, found.seal):
        found.findings.append(AuditFailure(last, "altered", say("head_altered")))
    return found


def _failure(stored: Stored, rulebook: Callable[[str], Rulebook | None]) -> AuditFailure | None:
    number = stored.number
    try:
        book = rulebook(stored.entry.rulebook)
        if book is None:
            return AuditFailure(number, "rulebook_altered", say("rulebook_altered", number=number))
        asked, event, series, recorded = (json.loads(text) for text in stored.entry[1:])
        data = {
            name: Series({date.fromisoformat(day): value for day, value in values.items()})
            for name, values in series.items()
        }
        settings = Settings(asked["version"], asked["include_proposed"], data)
        again: dict[str, Any] = as_data(
            decide(read_event(event | {"id": None}, _OneRulebook(book), settings)), "en", trace=False
        )
        differing = [key for key in REPRODUCED if recorded.get(key) != again[key]]
    except (InforceError, ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        if isinstance(error, InforceError) and is_format_refusal(error):
            raise
        return AuditFailure(number, "unreadable", say("record_unreadable", number=number))
    return (
        AuditFailure(number, "differs", say("record_differs", number=number, keys=listing(differing)))
        if differing
        else None
    )
