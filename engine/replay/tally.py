"""The count of a replay, with the first few rows that a reader should look at."""

from collections import Counter
from dataclasses import dataclass, field

from inforce.base.text import Text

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

    @property
    def events(self) -> int:
        return self.statuses.total()

    @property
    def needs_attention(self) -> bool:
        unsettled = any(status not in SETTLED for status in self.statuses)
        return unsettled or bool(self.differing or self.changed or self.incomparable)

    def add(self, other: "Tally") -> None:
        self.statuses += other.statuses
        self.missing += other.missing
        self.compared += other.compared
        self.differing += other.differing
        self.changed += other.changed
        self.incomparable += other.incomparable
        self.bad_rows = (self.bad_rows + other.bad_rows)[:ROWS_LISTED]
        self.differences = (self.differences + other.differences)[:ROWS_LISTED]
