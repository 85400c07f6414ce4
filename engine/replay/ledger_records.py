"""What a ledger holds: its tables, its records, and the seals that chain them."""

import hashlib
import json
from pathlib import Path
from typing import NamedTuple

from inforce.base.diagnostics import Source
from inforce.engine.model.calendars import HolidaySource, installed_holidays
from inforce.engine.store.rulebook import Rulebook

SHARED_TABLES = ("runs", "dated_values", "closed_days", "event_keys", "forms")
"""Each keeps once a text that many records rest on."""
LISTS = "lists"
"""An event names a long list by its digest, since many events may be given the same one."""
EARLIER_RECORDS = "format_1_records"

COMMON_TABLES = {
    "rulebooks": "digest TEXT PRIMARY KEY, source TEXT NOT NULL",
    "head": "records INTEGER NOT NULL, seal TEXT NOT NULL",
}
FORMAT_1_COLUMNS = """
    number INTEGER PRIMARY KEY, recorded_at TEXT NOT NULL, rulebook TEXT NOT NULL, settings TEXT NOT NULL,
    event TEXT NOT NULL, series TEXT NOT NULL, decision TEXT NOT NULL, seal TEXT NOT NULL"""
FORMAT_2_TABLES = {
    **dict.fromkeys(SHARED_TABLES, "id INTEGER PRIMARY KEY, digest TEXT NOT NULL UNIQUE, content TEXT NOT NULL"),
    LISTS: "digest TEXT PRIMARY KEY, content TEXT NOT NULL",
    "records": """
    number INTEGER PRIMARY KEY, recorded_at TEXT NOT NULL, place INTEGER NOT NULL, line INTEGER NOT NULL,
    sheet TEXT NOT NULL, event TEXT NOT NULL, decision TEXT NOT NULL, notes TEXT NOT NULL, run INTEGER NOT NULL,
    dated_values INTEGER NOT NULL, closed_days INTEGER NOT NULL, event_keys INTEGER NOT NULL, form INTEGER NOT NULL,
    seal TEXT NOT NULL""",
}

compact = json.JSONEncoder(separators=(",", ":"), check_circular=False, default=str).encode


class LedgerEntry(NamedTuple):
    """A decision on its way into a ledger. From `event` on, each part is JSON."""

    line: int
    sheet: str
    event: str
    decision: str
    notes: str
    event_keys: str
    form: str
    lists: tuple[str, ...]


class LedgerBatch(NamedTuple):
    entries: list[LedgerEntry]
    closed_days: str


class LedgerRecord(NamedTuple):
    number: int
    recorded_at: str
    place: int
    """Among the records of its run, from 1. It is 0 for an event that was decided alone, and so is the line."""
    line: int
    sheet: str
    event: str
    decision: str
    notes: str
    run: int
    dated_values: int
    closed_days: int
    event_keys: int
    form: int
    seal: str

    @property
    def shared(self) -> tuple[int, ...]:
        """Its row in each of the shared tables."""
        return self[8:13]


class Format1Record(NamedTuple):
    number: int
    recorded_at: str
    rulebook: str
    """The digest of its source. From here to the seal, each part is JSON."""
    settings: str
    event: str
    series: str
    decision: str
    seal: str


def seal(previous: str, *content: object) -> str:
    """Each seal covers the one before, so that no record can be changed, moved or removed unnoticed.

    `content` is a record's columns and then, in format 2, the digest of each shared text that it rests on.
    """
    return digest_of(("%s" + "\0%s" * len(content)) % (previous, *content))


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


def source_of(rulebook: Rulebook) -> str:
    """Every version, since the timeline decides too. A file keeps its own name, without its folders."""
    versions = [[[Path(source.path).name, source.text] for source in version] for version in rulebook.sources]
    return json.dumps({"name": rulebook.name, "versions": versions}, ensure_ascii=False)


def rulebook_from(source: str, holidays: HolidaySource = installed_holidays) -> Rulebook:
    stored = json.loads(source)
    return Rulebook(stored["name"], [[Source(*file) for file in version] for version in stored["versions"]], holidays)
