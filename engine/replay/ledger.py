"""An append-only record of decisions in one SQLite file, with all that is needed to decide them again."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from inforce.base.formats import STORED_FORMATS, require_known_format
from inforce.engine.messages import say

from .ledger_records import (
    COMMON_TABLES,
    EARLIER_RECORDS,
    FORMAT_1_COLUMNS,
    FORMAT_2_TABLES,
    LISTS,
    Format1Record,
    LedgerBatch,
    LedgerRecord,
    digest_of,
    seal,
)
from .rows import CellCache

APPLICATION = int.from_bytes(b"INFR")
WAIT_SECONDS = 120
PAGE = 2_000

_LEAST, _GREATEST = -(2**63), 2**63 - 1
_INSERT = f"INSERT INTO records VALUES ({', '.join('?' * len(LedgerRecord._fields))})"

Head = tuple[int, str]
"""The count of records and the last seal."""
Page = list[LedgerRecord] | list[Format1Record]


class Ledger:
    def __init__(self, path: Path, *, create: bool) -> None:
        if not create and not path.is_file():
            raise say.error("no_ledger", path=path)
        self.path = path
        self._shared: CellCache[tuple[str, str], tuple[int, str]] = CellCache(lambda key: self._kept(*key))
        self._seen, self._last_place = 0, 0
        with self._reporting():
            self._database = sqlite3.connect(path.resolve(), timeout=WAIT_SECONDS, isolation_level=None)
            self._database.text_factory = lambda data: data.decode("utf-8", "replace")
        try:
            with self._transaction("IMMEDIATE" if create else "DEFERRED"):
                if create and not self._one("SELECT count(*) FROM sqlite_master"):
                    self._create(COMMON_TABLES | FORMAT_2_TABLES)
                    self._database.execute("INSERT INTO head VALUES (0, '')")
                if self._one("PRAGMA application_id") != APPLICATION:
                    raise say.error("not_a_ledger", path=path)
                self._is_format_1()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._database.close()

    def begin(self, run: str, sources: Iterable[str]) -> None:
        """Keep a run's description and its rulebooks. A ledger in format 1 becomes one in format 2."""
        with self._transaction("IMMEDIATE"):
            if self._is_format_1():
                self._database.execute(f"ALTER TABLE records RENAME TO {EARLIER_RECORDS}")
                self._create(FORMAT_2_TABLES)
            for source in sources:
                self._database.execute("INSERT OR IGNORE INTO rulebooks VALUES (?, ?)", (digest_of(source), source))
                if self._one("SELECT source FROM rulebooks WHERE digest = ?", digest_of(source)) != source:
                    raise say.error("ledger_altered", path=self.path)
            self._seen = self._sound_head()[0]
            self._kept("runs", run)

    def resume(self, last_place: int) -> None:
        """Go on with a run, as `runs` gave it."""
        self._last_place = last_place

    def append(self, run: str, dated_values: str, batch: LedgerBatch, first_place: int) -> int:
        """All of them or none, but for those that the run holds already. Gives the number added.

        Writers take turns, each going on from the other's last seal. A first place of 0 is for a lone event.
        """
        if not batch.entries:
            return 0
        with self._transaction("IMMEDIATE"):
            (number, last), now = self._sound_head(), datetime.now(UTC).isoformat(timespec="seconds")
            held = max(0, self._places_held(run, number) - first_place + 1) if first_place else 0
            if held >= len(batch.entries):
                return 0
            texts = (("runs", run), ("dated_values", dated_values), ("closed_days", batch.closed_days))
            ids, digests = zip(*map(self._shared.__getitem__, texts), strict=True)
            rows, shared = [], self._shared
            for place, entry in enumerate(batch.entries[held:], first_place + held):
                (keys, of_keys), (form, of_form) = shared["event_keys", entry.event_keys], shared["forms", entry.form]
                row = (number := number + 1, now, place, *entry[:5], *ids, keys, form)
                last = seal(last, *row, *digests, of_keys, of_form)
                rows.append((*row, last))
            for items in dict.fromkeys(items for entry in batch.entries[held:] for items in entry.lists):
                self._kept(LISTS, items)
            self._database.executemany(_INSERT, rows)
            self._database.execute("UPDATE head SET records = ?, seal = ?", (number, last))
        self._seen, self._last_place = number, place
        return len(rows)

    def runs(self) -> list[tuple[str, int]]:
        """Each run's description and its last place, from the first run."""
        with self._transaction("DEFERRED"):
            self._seen = self._sound_head()[0]
            if self._is_format_1():
                return []
            places = dict(self._database.execute("SELECT run, max(place) FROM records GROUP BY run"))
            found = self._database.execute("SELECT id, digest, content FROM runs ORDER BY id").fetchall()
        if any(digest_of(str(content)) != digest for _, digest, content in found):
            raise say.error("ledger_altered", path=self.path)
        return [(content, places.get(id, 0)) for id, _, content in found]

    def is_empty(self) -> bool:
        with self._reporting():
            return not self._sound_head()[0]

    def source(self, digest: object) -> str | None:
        """A rulebook's text, unless it was altered or removed."""
        with self._reporting():
            found = self._one("SELECT source FROM rulebooks WHERE digest = ?", str(digest))
        return found if isinstance(found, str) and digest_of(found) == digest else None

    def shared(self, table: str, key: object) -> tuple[str, str] | None:
        """A shared text's digest and the text, unless it was altered or removed. A list's key is its digest."""
        query = f"SELECT digest, content FROM {table} WHERE {'digest' if table == LISTS else 'id'} = ?"
        with self._reporting():
            found = self._database.execute(query, (key,)).fetchone()
        return found if found and isinstance(found[1], str) and digest_of(found[1]) == found[0] else None

    def altered_tables(self) -> list[str]:
        """Those that are not as the format defines them, and so could hide a record or show one twice."""
        with self._transaction("DEFERRED"), closing(sqlite3.connect(":memory:")) as model:
            if (damage := self._one("PRAGMA quick_check(1)")) != "ok":
                raise say.error("ledger_failure", path=self.path, cause=" ".join(str(damage).split()))
            tables = COMMON_TABLES | ({} if self._is_format_1() else FORMAT_2_TABLES)
            tables |= {name: FORMAT_1_COLUMNS for name, kind in self._record_tables() if kind is Format1Record}
            for name, columns in tables.items():
                model.execute(f"CREATE TABLE {name} ({columns})")
            return [name for name in tables if _shape(self._database, name) != _shape(model, name)]

    def pages(self) -> Iterator[tuple[Page, Head | None]]:
        """Every record, whatever its number, and the head as it stood. The last page is empty.

        A short read keeps no writer waiting.
        """
        starts: dict[type, int] = {}
        while True:
            page: Any = []
            with self._transaction("DEFERRED"):
                for table, kind in self._record_tables():
                    if not page and (start := starts.get(kind, _LEAST)) <= _GREATEST:
                        query = f"SELECT * FROM {table} WHERE number >= ? ORDER BY number LIMIT {PAGE}"
                        page = list(map(kind._make, self._database.execute(query, (start,))))
                head = self._head()
            yield page, head
            if not page:
                return
            starts[type(page[-1])] = page[-1].number + 1

    def _record_tables(self) -> list[tuple[str, type[LedgerRecord | Format1Record]]]:
        if self._is_format_1():
            return [("records", Format1Record)]
        has_earlier = self._one("SELECT 1 FROM sqlite_master WHERE name = ? COLLATE NOCASE", EARLIER_RECORDS)
        return [*([(EARLIER_RECORDS, Format1Record)] if has_earlier else []), ("records", LedgerRecord)]

    def _places_held(self, run: str, count: int) -> int:
        """Another process may be at work on the same run."""
        if count != self._seen:
            query = "SELECT max(place) FROM records WHERE number > ? AND run = ?"
            found = self._one(query, self._seen, self._shared["runs", run][0])
            self._seen, self._last_place = count, max(self._last_place, found or 0)
        return self._last_place

    def _kept(self, table: str, content: str) -> tuple[int, str]:
        digest = digest_of(content)
        self._database.execute(f"INSERT OR IGNORE INTO {table} (digest, content) VALUES (?, ?)", (digest, content))
        id = self._one(f"SELECT rowid FROM {table} WHERE digest = ? AND content = ?", digest, content)
        if id is None:
            raise say.error("ledger_altered", path=self.path)
        return id, digest

    def _head(self) -> Head | None:
        found = self._database.execute("SELECT records, seal FROM head LIMIT 2").fetchall()
        return found[0] if len(found) == 1 and tuple(map(type, found[0])) == (int, str) else None

    def _sound_head(self) -> Head:
        if (head := self._head()) is None:
            raise say.error("ledger_altered", path=self.path)
        return head

    def _is_format_1(self) -> bool:
        """It is asked in each transaction, since another process may have changed the format."""
        require_known_format("ledger", found := self._one("PRAGMA user_version"), self.path)
        return bool(found == 1)

    def _create(self, tables: dict[str, str]) -> None:
        for name, columns in tables.items():
            self._database.execute(f"CREATE TABLE {name} ({columns})")
        self._database.execute(f"PRAGMA application_id = {APPLICATION}")
        self._database.execute(f"PRAGMA user_version = {STORED_FORMATS['ledger']}")

    def _one(self, query: str, *values: object) -> Any:
        found = self._database.execute(query, values).fetchone()
        return found[0] if found else None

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


def _shape(database: sqlite3.Connection, table: str) -> list[object]:
    return [*database.execute(f"PRAGMA table_xinfo({table})")]
