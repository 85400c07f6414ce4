"""Results as a page: the count, a chart over time and version, and the rows that need attention first."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from operator import itemgetter
from pathlib import Path
from typing import BinaryIO

from inforce.engine.model.notation import number_in_words
from inforce.engine.replay.plans import Decided, Plan
from inforce.engine.replay.results import Result
from inforce.engine.replay.rows import Row
from inforce.engine.replay.tally import SETTLED, Tally
from inforce.renderers.formats.html import render_page

from .chart import chart
from .listed_rows import ListedRow, ListedRows
from .messages import say
from .overview import Overview, Overviews
from .sheet import Sheet

ROWS_SHOWN = 2_000
"""Of those that need attention, and of the others."""
TEMPLATES = Path(__file__).with_name("templates")


@dataclass(slots=True)
class Part:
    overview: Overview = field(default_factory=Overview)
    attention: list[ListedRow] = field(default_factory=list)
    others: list[ListedRow] = field(default_factory=list)
    needing_attention: int = 0


class ResultsReport:
    def __init__(self, sheet: Sheet, source: str) -> None:
        self._sheet, self._source, self._lang = sheet, source, sheet.lang
        self._overviews, self._rows = Overviews(sheet), ListedRows(sheet)
        self._listed: Counter[bool] = Counter()

    def encode(self, rows: Sequence[Row], decided: Sequence[Decided]) -> Part:
        part, plans = Part(self._overviews.of(decided)), Counter(map(itemgetter(0), decided))
        marked = set(filter(_needs_attention, plans))
        part.needing_attention = sum(plans[plan] for plan in marked)
        for row, (plan, figures) in zip(rows, decided, strict=True):
            if self._listed[attention := plan in marked] < ROWS_SHOWN:
                self._listed[attention] += 1
                listed = self._rows.of(Result(*row, plan.for_row(figures)))
                (part.attention if attention else part.others).append(listed)
        return part

    def write(self, file: BinaryIO, batches: Iterable[Part], tally: Tally) -> None:
        whole, lang = Part(), self._lang
        for part in batches:
            whole.overview.add(part.overview)
            whole.needing_attention += part.needing_attention
            whole.attention += part.attention[: ROWS_SHOWN - len(whole.attention)]
            whole.others += part.others[: ROWS_SHOWN - len(whole.others)]
        points = whole.overview.chart_points()
        has_periods = len({month for month, *_ in points}) > 1
        page = render_page(
            TEMPLATES,
            "report.html",
            lang=lang,
            say=cache(lambda key, **arguments: say(key, **arguments)[lang]),
            number=lambda count: number_in_words(count)[lang],
            cited=cache(_unbroken),
            source=self._source,
            tally=tally,
            account=[line[lang] for line in tally.account()],
            against=self._sheet.against,
            whole=whole,
            overview=whole.overview,
            dated=whole.overview.dated_values(),
            other_versions=whole.overview.compared_with(self._sheet.against or ""),
            chart=chart(points, lang, whole.overview.times_in_force()) if has_periods else None,
        )
        file.write(page.encode())


def _unbroken(citations: tuple[str, ...]) -> str:
    """Each citation keeps to one line, in spite of its hyphens and spaces."""
    from markupsafe import Markup

    return Markup(", ").join(map(Markup("<span>{}</span>").format, citations))


def _needs_attention(plan: Plan) -> bool:
    unsettled = plan.status not in SETTLED or bool(plan.verdict and plan.verdict.differences)
    return unsettled or bool(plan.against and plan.changed is not False)
