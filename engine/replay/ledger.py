"""An append-only record of decisions in one SQLite file, with the text of the rulebooks that gave them."""

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from inforce.base.diagnostics import Source
from inforce.base.formats import STORED_FORMATS, require_known_format
from inforce.engine.messages import say
from inforce.engine.store.rulebook import Rulebook

APPLICATION = int.from_bytes(b"INFR")
WAIT_SECONDS = 120

_SCHEMA = (
    "CREATE TABLE rulebooks (digest TEXT PRIMARY KEY, source TEXT NOT NULL)",
    """CREATE TABLE records (
        number INTEGER PRIMARY KEY, recorded_at TEXT NOT NULL, rulebook TEXT NOT NULL, settings TEXT NOT NULL,
        event TEXT NOT NULL, series TEXT NOT NULL, decision TEXT NOT NULL, seal TEXT NOT NULL)""",
    "CREATE TABLE head (records INTEGER NOT NULL, seal TEXT NOT NULL)",
    "INSERT INTO head VALUES (0, '')",
    f"PRAGMA application_id = {APPLICATION}",
    f"PRAGMA user_version = {STORED_FORMATS['ledger']}",
)


class LedgerEntry(NamedTuple):
    rulebook: str
    """The digest of its source. The others are JSON."""
    settings: str
    event: str
    series: str
    decision: str


class Stored(NamedTuple):
    number: int
    recorded_at: str
    entry: LedgerEntry
    seal: str


def source_of(rulebook: Rulebook) -> str:
    """Every version, since the timeline decides too. A file keeps its own name, without its folders."""
    versions = [[[Path(source.path).name, source.text] for source in version] for version in rulebook.sources]
    return json.dumps({"name": rulebook.name, "versions": versions}, ensure_ascii=False)


def rulebook_from(source: str) -> Rulebook:
    stored = json.loads(source)
    return Rulebook(stored["name"], [[Source(*file) for file in version] for version in stored["versions"]])


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


def seal(previous: str, number: int, recorded_at: str, entry: LedgerEntry) -> str:
    """Each seal covers the one before, so that no record can be changed, moved or removed unnoticed."""
    return digest_of("\0".join(map(str, (previous, number, recorded_at, *entry))))


class Ledger:
    def __init__(self, path: Path, *, create: bool) -> None:
        if not create and not path.is_file():
            raise say.error("no_ledger", path=path)
        self.path = path
        with self._reporting():
            self._database = sqlite3.connect(path.resolve(), timeout=WAIT_SECONDS, isolation_level=None)
            self._database.text_factory = lambda data: data.decode("utf-8", "replace")
        with self._transaction("IMMEDIATE" if create else "DEFERRED"):
            if create and not self._one("SELECT count(*) FROM sqlite_master"):
                for statement in _SCHEMA:
                    self._database.execute(statement)
            if self._one("PRAGMA application_id") != APPLICATION:
                raise say.error("not_a_ledger", path=path)
            require_known_format("ledger", self._one("PRAGMA user_version"), path)

    def close(self) -> None:
        self._database.close()

    def keep(self, sources: Iterable[str]) -> None:
        with self._transaction("IMMEDIATE"):
            rows = [(digest_of(source), source) for source in sources]
            self._database.executemany("INSERT OR IGNORE INTO rulebooks VALUES (?, ?)", rows)

    def append(self, entries: Iterable[LedgerEntry]) -> None:
        """All of them or none. Writers take turns, each going on from the other's last seal."""
        with self._transaction("IMMEDIATE"):
            (number, last), now = self.head(), datetime.now(UTC).isoformat(timespec="seconds")
            for entry in entries:
                number += 1
                last = seal(last, number, now, entry)
                self._database.execute(
                    "INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?)", (number, now, *entry, last)
                )
            self._database.execute("UPDATE head SET records = ?, seal = ?", (number, last))

    def head(self) -> tuple[int, str]:
        with self._reporting():
            found = self._database.execute("SELECT records, seal FROM head").fetchone()
        if not found or not isinstance(found[0], int):
            raise say.error("ledger_failure", path=self.path, cause="head")
        return found[0], str(found[1])

    def source(self, digest: str) -> str | None:
        with self._reporting():
            found = self._database.execute("SELECT source FROM rulebooks WHERE digest = ?", (digest,)).fetchone()
        return str(found[0]) if found else None

    def page(self, after: int, size: int = 1_000) -> tuple[list[Stored], tuple[int, str]]:
        """Some records, and the head as it stood with them. A short read keeps no writer waiting."""
        with self._transaction("DEFERRED"):
            rows = self._database.execute(
                "SELECT * FROM records WHERE number > ? ORDER BY number LIMIT ?", (after, size)
            )
            return [
                Stored(row[0], str(row[1]), LedgerEntry(*map(str, row[2:7])), str(row[-1])) for row in rows
            ], self.head()

    def _one(self, query: str) -> object:
        return self._database.execute(query).fetchone()[0]

    @contextmanager
    def _transaction(self, kind: str) -> Iterator[None]:
        with self._reporting(), self._database:
            self._database.execute(f"BEGIN {kind}")
            yield

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorname", "") == "SQLITE_NOTADB":
                raise say.error("not_a_ledger", path=self.path) from None
            raise say.error("ledger_failure", path=self.path, cause=str(error)) from None
