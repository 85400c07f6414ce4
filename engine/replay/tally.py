"""The count of a replay, with the first few rows that a reader should look at."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from inforce.base.text import Lang, Text
from inforce.engine.messages import say

from .account import ReadingNote, added

SETTLED = ("decided", "discretion")
ROWS_LISTED = 20


@dataclass(slots=True)
class Tally:
    statuses: Counter[str] = field(default_factory=Counter)
    missing: Counter[str] = field(default_factory=Counter)
    compared: int = 0
    """Events that recorded what was decided at the time."""
    differing: int = 0
    changed: int = 0
    """Events that another version decides differently."""
    incomparable: int = 0
    """Events for which missing facts keep two versions from being compared."""
    bad_rows: list[tuple[int, Text]] = field(default_factory=list)
    differences: list[tuple[int, Text]] = field(default_factory=list)
    reading_notes: list[ReadingNote] = field(default_factory=list)
    """The rows that were left out, and what else there is to know about how the file was read."""

    @property
    def events(self) -> int:
        return self.statuses.total()

    @property
    def refused(self) -> int:
        return self.statuses["invalid"]

    @property
    def left_out(self) -> int:
        return sum(note.rows for note in self.reading_notes if note.is_left_out)

    @property
    def rows_read(self) -> int:
        return self.events + self.left_out

    def account(self) -> list[Text]:
        """The sum of the rows, then each group that was left out, then the other notes on reading."""
        counts = {"events": self.events - self.refused, "refused": self.refused, "left_out": self.left_out}
        notes = sorted(self.reading_notes, key=lambda note: not note.is_left_out)
        return [say("rows_account", count=self.rows_read, **counts), *(note.text for note in notes)]

    def account_as_dict(self, lang: Lang) -> dict[str, Any]:
        counts = {"replayed": self.events - self.refused, "refused": self.refused, "left_out": self.left_out}
        return {
            "rows": {"read": self.rows_read, **counts},
            "left_out": [note.to_dict(lang) for note in self.reading_notes if note.is_left_out],
            "reading_notes": [note.to_dict(lang) for note in self.reading_notes if not note.is_left_out],
        }

    def note(self, notes: Iterable[ReadingNote]) -> None:
        self.reading_notes = added([*self.reading_notes, *notes])

    @property
    def has_unread_rows(self) -> bool:
        """Whether reading left out what may be events, or every row, or left a doubt about them."""
        return any(note.needs_attention for note in self.reading_notes) or bool(self.left_out and not self.events)

    @property
    def needs_attention(self) -> bool:
        unsettled = any(status not in SETTLED for status in self.statuses)
        unsettled = unsettled or self.has_unread_rows
        return unsettled or bool(self.differing or self.changed or self.incomparable)

    def add(self, other: "Tally") -> None:
        self.statuses += other.statuses
        self.missing += other.missing
        self.note(other.reading_notes)
        self.compared += other.compared
        self.differing += other.differing
        self.changed += other.changed
        self.incomparable += other.incomparable
        self.bad_rows = (self.bad_rows + other.bad_rows)[:ROWS_LISTED]
        self.differences = (self.differences + other.differences)[:ROWS_LISTED]
