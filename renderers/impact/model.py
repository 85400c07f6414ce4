"""An impact report as plain headings, paragraphs and tables, which any format can set."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from inforce.engine.replay.tally import Tally
from inforce.renderers.results.chart import Chart, Point


@dataclass(frozen=True, slots=True)
class ReportTable:
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    shares: tuple[float, ...]
    """Each column's part of the width."""


@dataclass(frozen=True, slots=True)
class Section:
    heading: str
    level: int
    """1 for a part of the report, and 2 for an item within it."""
    blocks: tuple[str | ReportTable, ...]
    """A text is a paragraph."""
    chart: Chart | None = None
    """A picture of its first table, for formats that can draw one."""
    event: dict[str, object] | None = None
    """The event that it shows, as `evaluate` takes it."""


@dataclass(slots=True)
class ReplayCounts:
    """How a file of real events fares under the two versions."""

    source: str
    events: int = 0
    changed: int = 0
    incomparable: int = 0
    invalid: int = 0
    points: Counter[Point] = field(default_factory=Counter)
    """By day and by `changed`, `decided` (the same) or `needs_facts`, with no version and no label."""
    rows: list[dict[str, Any]] = field(default_factory=list)
    """The first that change, as a replay writes them."""
    missing: list[str] = field(default_factory=list)
    errors: list[dict[str, Any]] = field(default_factory=list)
    tally: Tally = field(default_factory=Tally)
    """For its account of the file's rows."""
