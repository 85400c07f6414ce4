"""The geometry of a chart of stacked bars: events by period and outcome, with the versions that decided them."""

from calendar import monthrange
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import cycle, groupby

from inforce.base.text import Lang

from .messages import say

Point = tuple[date, str, str, str]
"""A day, a version, a status and the label of an outcome."""

TimeInForce = tuple[date, date, str]
"""A version's first day, its last day and its name."""

WIDTH, HEIGHT, LEFT, TOP = 900, 220, 56, 12
MOST_BARS = 90

_DECIDED = ("#1d3557", "#8fb3d9", "#2a7f62", "#9ccbb4", "#5b4b8a", "#b9aed8")
_COLOURS = {
    "discretion": "#e0a526",
    "needs_facts": "#d9622b",
    "not_covered": "#9aa3b2",
    "conflict": "#a11d33",
    "changed": "#a11d33",
}


@dataclass(frozen=True, slots=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    label: str
    colour: str = ""


@dataclass(frozen=True, slots=True)
class Chart:
    title: str
    bars: list[Box]
    versions: list[Box]
    levels: list[tuple[float, int]]
    ticks: list[tuple[float, str]]
    legend: list[tuple[str, str, int]]


def chart(points: Counter[Point], lang: Lang, times: Sequence[TimeInForce] = ()) -> Chart | None:
    """Without `times`, a version's band runs from the first period in which it was used to the last."""
    if not points:
        return None
    first, last = (_month(pick(point[0] for point in points)) for pick in (min, max))
    size = next(size for size in (1, 3, 12, 120, 1200, 12_000) if last // size - first // size < MOST_BARS)
    start, count = first // size, last // size - first // size + 1
    step = (WIDTH - LEFT) / count
    stacks: dict[int, Counter[tuple[str, str]]] = {}
    versions: dict[int, set[str]] = {}
    totals: Counter[tuple[str, str]] = Counter()
    for (day, version, status, label), events in points.items():
        period = _month(day) // size - start
        stacks.setdefault(period, Counter())[status, label] += events
        versions.setdefault(period, set()).update([version] if version else [])
        totals[status, label] += events
    kinds = sorted(totals, key=lambda kind: (kind[0] != "decided", -totals[kind], kind))
    palette = cycle(_DECIDED)
    colours = {kind: _COLOURS.get(kind[0]) or next(palette) for kind in kinds}
    unit = _unit(max(stack.total() for stack in stacks.values()))
    levels = range(0, max(stack.total() for stack in stacks.values()) + unit, unit)
    scale, bars = HEIGHT / levels[-1], []
    for period, stack in stacks.items():
        top, width = float(TOP + HEIGHT), min(step * 0.82, 60)
        for kind in (kind for kind in kinds if stack[kind]):
            top -= stack[kind] * scale
            label = f"{_period((start + period) * size, size)} · {kind[1]} · {stack[kind]}"
            bars.append(
                Box(LEFT + (period + 0.5) * step - width / 2, top, width, stack[kind] * scale, label, colours[kind])
            )
    every = next(every for every in (1, 2, 3, 4, 6, 12, 24) if count / every <= 12)
    return Chart(
        say("chart_title", period=say(f"period_{min(size, 120)}"))[lang],
        bars,
        list(_dated_bands(times, start * size, count * size) if times else _bands(versions, step)),
        [(TOP + HEIGHT - level * scale, level) for level in levels],
        [
            (LEFT + (at + 0.5) * step, _period((start + at) * size, size))
            for at in range(count)
            if (start + at) % every == 0
        ],
        [(kind[1], colours[kind], totals[kind]) for kind in kinds],
    )


def _month(day: date) -> int:
    return day.year * 12 + day.month - 1


def _period(month: int, size: int) -> str:
    return f"{month // 12}-{month % 12 + 1:02}" if size < 12 else str(month // 12)


def _unit(highest: int) -> int:
    return next(unit for power in range(12) for digit in (1, 2, 5) if (unit := digit * int(10**power)) * 5 >= highest)


def _dated_bands(times: Sequence[TimeInForce], first_month: int, months: int) -> Iterator[Box]:
    def place(day: date, ended: bool) -> float:
        elapsed = _month(day) - first_month + (day.day - 1 + ended) / monthrange(day.year, day.month)[1]
        return LEFT + (WIDTH - LEFT) * min(1, max(0, elapsed / months))

    for first, last, name in times:
        left = place(first, ended=False)
        yield Box(left, TOP + HEIGHT + 26, place(last, ended=True) - left, 20, name)


def _bands(versions: dict[int, set[str]], step: float) -> Iterator[Box]:
    """A period in which the version changed belongs to both bands, half each."""
    halves = [
        (2 * period + half, (min, max)[half](names))
        for period, names in sorted(versions.items())
        if names
        for half in (0, 1)
    ]
    for name, run in groupby(halves, key=lambda half: half[1]):
        places = [place for place, _ in run]
        yield Box(LEFT + places[0] * step / 2, TOP + HEIGHT + 26, (places[-1] - places[0] + 1) * step / 2, 20, name)
