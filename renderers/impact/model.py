"""An impact report as plain headings, paragraphs and tables, which any format can set."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal

from inforce.engine.replay.tally import Tally
from inforce.renderers.results.chart import Chart, Point


@dataclass(frozen=True, slots=True)
class ReportTable:
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    shares: tuple[float, ...]
    """Each column's part of the width."""
    event: dict[str, object] | None = None
    """The event that it decides, as `evaluate` takes it."""


class ReportLine(str):
    """A paragraph that is set apart from the others, where the format can."""

    look: Literal["title", "point", "caption"]
    """An item's title, one of a list of points, or what opens an example."""
    item: int | None
    """The number of the item that a title names."""

    @staticmethod
    def of(look: Literal["title", "point", "caption"], text: str, item: int | None = None) -> "ReportLine":
        line = ReportLine(text)
        line.look, line.item = look, item
        return line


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
    """Its first example, as `evaluate` takes it."""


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
