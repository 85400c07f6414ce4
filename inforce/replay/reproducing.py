"""Decide a ledger's events again, from what the ledger holds alone."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

from inforce.base.diagnostics import InforceError
from inforce.base.formats import is_format_refusal
from inforce.base.text import Text, joined, listing
from inforce.engine.evaluation.decide import decide
from inforce.engine.evaluation.event import Settings, checked_event
from inforce.engine.evaluation.series import Series
from inforce.engine.messages import say
from inforce.engine.model.calendars import HolidaySource, installed_holidays
from inforce.engine.replay.closed_days import KeptHolidays
from inforce.engine.replay.ledger import Ledger
from inforce.engine.replay.ledger_records import LISTS, Format1Record, LedgerRecord, compact, rulebook_from
from inforce.engine.replay.plans import Decided
from inforce.engine.replay.replayer import Replayer
from inforce.engine.replay.rows import AllBut, InputColumn, RowLayout
from inforce.engine.store.rulebook import Rulebook
from inforce.renderers.decision.data import as_data
from inforce.renderers.results.ledger_forms import DecisionForms

REPRODUCED = ("version", "digest", "status", "outputs", "alternatives", "missing", "clauses")
"""What an audit compares. Prose may be reworded by a later release."""
FEWEST_REPLAYED = 8
"""Fewer records than this are not worth finding a quick path for."""

_UNREADABLE = (InforceError, ValueError, LookupError, TypeError, AttributeError, RecursionError)


@dataclass(frozen=True, slots=True)
class AuditFailure:
    record: int
    kind: str
    message: Text


class _AlteredError(Exception):
    def __init__(self, table: str) -> None:
        self.table = table


@dataclass(frozen=True, slots=True)
class _KeptRulebooks:
    held: Mapping[str, Rulebook]

    @property
    def names(self) -> list[str]:
        return list(self.held)

    def rulebook(self, name: str) -> Rulebook:
        return self.held[name]


class Reproducer:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._forms = ledger, DecisionForms(with_notes=False)
        self._calendars: list[KeptHolidays] = []
        self._tried: set[object] = set()
        self._rulebook = lru_cache(maxsize=32)(self._read_rulebook)
        self._replayer = lru_cache(maxsize=16)(self._new_replayer)
        self._holidays = lru_cache(maxsize=1_024)(self._holidays_of)
        self._layout = lru_cache(maxsize=1_024)(self._read_layout)
        self._shape = lru_cache(maxsize=4_096)(lambda id: compact(self._read("forms", id)["decision"]))
        self._source = lru_cache(maxsize=32)(ledger.source)
        self._list = lru_cache(maxsize=16)(lambda digest: self._read(LISTS, digest))
        self._basis = lru_cache(maxsize=1_024)(self._basis_of)

    def failures(self, records: Sequence[LedgerRecord]) -> Iterator[AuditFailure]:
        groups: dict[tuple[int, ...], list[LedgerRecord]] = {}
        for record in records:
            groups.setdefault(record.shared[:-1], []).append(record)
        for group in groups.values():
            # A long list is read for one record at a time, so that a page of them never fills memory.
            has_lists = any(f'{{"{LISTS}":' in record.event for record in group if isinstance(record.event, str))
            for some in ([record] for record in group) if has_lists else [group]:
                yield from self._of_group(some)

    def of_format_1(self, record: Format1Record) -> Iterator[AuditFailure]:
        """It kept no closed days, so those of the installed library stand in."""
        try:
            book = self._rulebook(record.rulebook, installed_holidays)
            asked, event, series, recorded = map(json.loads, record[3:7])
            settings = Settings(asked["version"], asked["include_proposed"], _series(series))
            verdict = decide(checked_event(event | {"id": None}, _KeptRulebooks({book.name: book}), settings))
            again = as_data(verdict, "en", trace=False)
            differing = [key for key in REPRODUCED if recorded.get(key) != again[key]]
        except (_AlteredError, *_UNREADABLE) as error:
            yield _failure(record.number, error)
            return
        if differing:
            told = [say("record_differs", number=record.number, keys=listing(differing))]
            told += [say("closed_days_not_kept")] if verdict.program and verdict.program.calendars else []
            yield AuditFailure(record.number, "differs", joined(told, " "))

    def _of_group(self, records: list[LedgerRecord]) -> list[AuditFailure]:
        """They differ only in their own values and their forms."""
        try:
            return list(self._compared(records))
        except (_AlteredError, *_UNREADABLE) as error:
            if len(records) == 1:
                return [_failure(records[0].number, error)]
        half = len(records) // 2
        return self._of_group(records[:half]) + self._of_group(records[half:])

    def _compared(self, records: list[LedgerRecord]) -> Iterator[AuditFailure]:
        first = records[0]
        replayer = self._replayer(self._basis(first.run), first.dated_values, self._holidays(first.closed_days))
        layout = self._layout(first.event_keys)
        rows = [(record.line, layout, json.loads(record.event)) for record in records]
        if any(type(cells) is not list or len(cells) != len(layout.columns) for _, _, cells in rows):
            raise ValueError
        if len(rows) == 1:
            rows = [(first.line, layout, list(map(self._with_list, layout.columns, rows[0][2])))]
        if len(rows) < FEWEST_REPLAYED:
            decided = [replayer.interpreted(layout, cells) for _, _, cells in rows]
        else:
            decided = replayer.of_rows(rows)
        for record, (_, _, cells), again in zip(records, rows, decided, strict=True):
            failure = self._mismatch(record, again)
            # The quick path may have made the record too, so the interpreter has its own look at each form.
            if not failure and again[1] and (record.form not in self._tried or record is first):
                self._tried.add(record.form)
                failure = self._mismatch(record, replayer.interpreted(layout, cells))
            if failure:
                yield failure

    def _mismatch(self, record: LedgerRecord, again: Decided) -> AuditFailure | None:
        if again[0].error:
            return _failure(record.number, again[0].error)
        recorded, found = (self._shape(record.form), record.decision), self._forms.of(*again)
        if recorded == found:
            return None
        then, now = _whole(*recorded), _whole(*found)
        differing = [key for key in REPRODUCED if then.get(key) != now[key]] or ["outputs"]
        return AuditFailure(
            record.number, "differs", say("record_differs", number=record.number, keys=listing(differing))
        )

    def _read(self, table: str, key: object) -> Any:
        if (found := self._ledger.shared(table, key)) is None:
            raise _AlteredError(table)
        return json.loads(found[1])

    def _with_list(self, column: InputColumn, cell: object) -> object:
        if not isinstance(cell, dict) or column.key == "id":
            return cell
        items = self._list(cell[LISTS])
        return AllBut(items, cell["without"]) if "without" in cell else items

    def _basis_of(self, run: int) -> str:
        """What decides a run's events. Runs that agree on it share what the replayer has learnt."""
        described = self._read("runs", run)
        return compact([described[key] for key in ("rulebooks", "version", "include_proposed")])

    def _new_replayer(self, basis: str, dated_values: int, holidays: KeptHolidays) -> Replayer:
        digests, version, include_proposed = json.loads(basis)
        store = _KeptRulebooks({name: self._rulebook(digest, holidays) for name, digest in digests.items()})
        return Replayer(store, Settings(version, include_proposed, _series(self._read("dated_values", dated_values))))

    def _read_rulebook(self, digest: str, holidays: HolidaySource) -> Rulebook:
        if (source := self._source(digest)) is None:
            raise _AlteredError("rulebooks")
        return rulebook_from(source, holidays)

    def _holidays_of(self, closed_days: int) -> KeptHolidays:
        """Closed days that agree are pooled, so that a rulebook is compiled once for them all."""
        kept = self._read("closed_days", closed_days)
        if not (found := next((each for each in self._calendars if each.admit(kept)), None)):
            self._calendars.append(found := KeptHolidays())
            found.admit(kept)
        return found

    def _read_layout(self, event_keys: int) -> RowLayout:
        return RowLayout(tuple(InputColumn(key, key) for key in self._read("event_keys", event_keys)))


def _series(kept: Mapping[str, Mapping[str, str]]) -> dict[str, Series]:
    return {name: Series({date.fromisoformat(day): each for day, each in own.items()}) for name, own in kept.items()}


def _whole(shape: str, values: str) -> dict[str, Any]:
    decision: dict[str, Any] = json.loads(shape)
    own = iter(json.loads(values))
    for outputs in (decision["outputs"], *(each["outputs"] for each in decision["alternatives"])):
        outputs |= {name: next(own, None) for name, value in outputs.items() if value is None}
    return decision


def _failure(number: int, error: Exception) -> AuditFailure:
    if isinstance(error, InforceError) and is_format_refusal(error):
        raise error
    if not isinstance(error, _AlteredError):
        return AuditFailure(number, "unreadable", say("record_unreadable", number=number))
    if error.table == "rulebooks":
        return AuditFailure(number, "rulebook_altered", say("rulebook_altered", number=number))
    return AuditFailure(number, "altered", say("shared_text_altered", number=number, table=error.table))
