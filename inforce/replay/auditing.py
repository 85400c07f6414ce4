"""Check that a ledger holds each record once and unaltered, and that each one reproduces."""

import json
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any

from inforce.arguments import File
from inforce.base.diagnostics import language, printable, quoted
from inforce.base.text import LANGS, Text, joined
from inforce.engine.messages import say
from inforce.engine.replay.ledger import Head, Ledger, Page
from inforce.engine.replay.ledger_records import SHARED_TABLES, Format1Record, LedgerRecord, seal

from .ledger import release
from .reproducing import AuditFailure, Reproducer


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


def audit(path: File, progress: Callable[[int], None] = lambda records: None) -> Audit:
    """Check each seal, and decide each event again from what the ledger holds alone."""
    with closing(Ledger(Path(path), create=False)) as ledger:
        if altered := ledger.altered_tables():
            return Audit(findings=[AuditFailure(0, "altered", say("table_altered", table=each)) for each in altered])
        auditor = _Auditor(ledger)
        for page, head in ledger.pages():
            if page:
                auditor.check(page)
                progress(auditor.found.records)
            else:
                auditor.found.findings += auditor.of_head(head)
        return auditor.found


class _Auditor:
    def __init__(self, ledger: Ledger) -> None:
        self.found, self._last = Audit(), 0
        self._ledger, self._reproducer = ledger, Reproducer(ledger)
        self._digest = lru_cache(maxsize=8_192)(lambda table, id: (ledger.shared(table, id) or [""])[0])
        self._digests = lru_cache(maxsize=8_192)(lambda ids: tuple(map(self._digest, SHARED_TABLES, ids)))
        self._run = lru_cache(maxsize=64)(self._read_run)

    def check(self, page: Page) -> None:
        findings = [failure for record in page if (failure := self._of_seal(record))]
        failures = [*self._reproducer.failures([each for each in page if isinstance(each, LedgerRecord)])]
        for record in page:
            failures += self._reproducer.of_format_1(record) if isinstance(record, Format1Record) else ()
        self.found.records += len(page)
        self.found.reproduced += len(page) - len(failures)
        if findings or failures:
            records = {record.number: record for record in page}
            # Of two findings of one kind, the second says more.
            distinct = {(each.record, each.kind): each for each in (*findings, *failures)}
            ordered = sorted(distinct.values(), key=attrgetter("record"))
            self.found.findings += [self._placed(each, records.get(each.record)) for each in ordered]

    def of_head(self, head: Head | None) -> Iterator[AuditFailure]:
        if head and head[0] > self._last:
            yield self._removed(head[0] + 1)
        elif head != (self._last, self.found.seal):
            yield AuditFailure(self._last, "altered", say("head_altered"))

    def _of_seal(self, record: LedgerRecord | Format1Record) -> AuditFailure | None:
        number, failure = record.number, None
        if number <= self._last:
            return AuditFailure(number, "inserted", say("record_inserted", number=number))
        digests = self._digests(record.shared) if isinstance(record, LedgerRecord) else ()
        if number > self._last + 1:
            failure = self._removed(number)
        elif seal(self.found.seal, *record[:-1], *digests) != record.seal or not all(digests):
            failure = AuditFailure(number, "altered", say("record_altered", number=number))
        self._last, self.found.seal = number, str(record.seal)
        return failure

    def _removed(self, until: int) -> AuditFailure:
        first = self._last + 1
        return AuditFailure(first, "removed", say("records_removed", first=first, count=until - first))

    def _placed(self, failure: AuditFailure, record: LedgerRecord | Format1Record | None) -> AuditFailure:
        if not isinstance(record, LedgerRecord):
            return failure
        run, told = self._run(record.run), [failure.message]
        if "file" in run:
            line = say("line_of_sheet", line=record.line, name=quoted(record.sheet)) if record.sheet else record.line
            told.append(say("record_source", line=line, path=run["file"]))
        if failure.kind in ("differs", "unreadable") and run.get("release") not in (None, now := release()):
            told.append(say("other_release", then=quoted(run["release"]), now=quoted(now)))
        return replace(failure, message=Text(*(printable(joined(told, " ")[lang]) for lang in LANGS)))

    def _read_run(self, run: int) -> dict[str, Any]:
        with suppress(ValueError, TypeError):
            return dict(json.loads((self._ledger.shared("runs", run) or ["", ""])[1]))
        return {}
