"""Tell a total or a subtotal from a row about something whose name holds that word."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from inforce.base.diagnostics import InforceError, quoted
from inforce.engine.model.event_values import read_as
from inforce.engine.model.program import EVENT_DATE
from inforce.engine.model.values import Money
from inforce.engine.replay.rows import CellCache, Cells, RowLayout

from .dates import is_date
from .headers import is_value
from .headings import Headings
from .messages import say
from .names import comparable
from .renaming import names_a_choice
from .tables import MERGED, is_error_value
from .tidying import MISSING
from .units import FIGURE_KINDS

_WORD = "tota(?:l|ls|ux)"
_CERTAIN = re.compile(rf"(?:.* )?(?:(?:grand |sub ?|sous ){_WORD}|{_WORD} (?:general|partiel|global))(?: .*)?")
_LIKELY = re.compile(rf"{_WORD}(?: (?:for|of|all|pour|de|des|du|[0-9]+)(?: .*)?)?")
_POSSIBLE = re.compile(rf"{_WORD} (.*)|(.*) {_WORD}")
_STARTS_TRIED = 50


def is_total(cells: Cells, takes_no_name: Container[int] = ()) -> bool:
    """A label and nothing else but figures. In the columns that take no name, the label may have any other words."""
    filled = [(at, text) for at, cell in enumerate(cells) if _is_filled(text := str(cell or "").strip())]
    if not filled or not all(is_value(text) or is_error_value(text) for _, text in filled[1:]):
        return False
    at, label = filled[0][0], comparable(filled[0][1])
    return bool(
        _CERTAIN.fullmatch(label) or _LIKELY.fullmatch(label) or (at in takes_no_name and _POSSIBLE.fullmatch(label))
    )


class Totals:
    """A row that could also be an event is a total if its label can be no name, or if it adds up the rows above it."""

    def __init__(self, layout: RowLayout, headings: Headings, width: int) -> None:
        self._layout, self._date = layout, layout.index(EVENT_DATE)
        columns = list(enumerate(layout.columns[:width]))
        self._facts = {at: fact for at, each in columns if each.key and (fact := headings.variable(each.key))}
        self._takes_no_name = {at for at, fact in self._facts.items() if fact.type.kind != "text"}
        self._figures = [at for at, fact in self._facts.items() if fact.type.kind in FIGURE_KINDS]
        self._labelling = [at for at, each in columns if headings.mappings.target(each.heading) != ""]
        self._refusing = CellCache(self._refusing_figures)

    def among(self, rows: Sequence[Cells]) -> dict[int, RowLayout | None]:
        """By their place: None for a total, and for a row that may be one, a layout that refuses it."""
        mentioning = (index for index, cells in enumerate(rows) if "tota" in "".join(cells).lower())
        labels = {index: at for index in mentioning if (at := self._label(rows[index])) is not None}
        if not labels:
            return {}
        likely = self._likely(rows, labels)
        sums = _Sums(self, rows, likely)
        found: dict[int, RowLayout | None] = {}
        unsure: list[int] = []
        for index, at in labels.items():
            cells, label = rows[index], comparable(rows[index][at])
            is_dated = self._date is not None and is_date(cells[self._date])
            is_likely = index in likely
            is_bare = not is_dated and (self._date is not None or not all(map(_is_filled, cells)))
            # Two events may have the same figures, so one row alone is seldom enough.
            is_within_group = any(_is_filled(each) and not is_value(each) for each in cells[:at])
            least = 1 if is_likely and (self._date is None or is_within_group) else 2
            if (
                _CERTAIN.fullmatch(label)
                or (is_bare and is_total(cells, {at} if is_likely else self._takes_no_name))
                or ((is_likely or not is_dated) and sums.adds_up(index, least))
            ):
                found[index] = None
            elif is_likely:
                unsure.append(index)
        # The rows of a subtotal may have begun in the block before. It is known by the others of its column.
        sure, doubted = Counter(labels[index] for index in found), Counter(labels[index] for index in unsure)
        for index in unsure:
            at = labels[index]
            if sure[at] > doubted[at]:
                found[index] = None
            elif (self._date is None or sure[at]) and any(self.figures(rows[index])):
                found[index] = self._refusing[at, rows[index][at]]
        return found

    def _refusing_figures(self, label: tuple[int, str]) -> RowLayout:
        """Its other cells can still be read, so that it holds up no group but its own."""
        heading, text = self._layout.columns[label[0]].heading, label[1].strip()

        def refuse(cell: object) -> object:
            raise say.error("perhaps_a_total", value=quoted(text), heading=heading, text=text)

        columns = (
            replace(each, tidy=refuse, takes_plain_figures=False) if at in self._figures else each
            for at, each in enumerate(self._layout.columns)
        )
        return replace(self._layout, columns=tuple(columns))

    def _likely(self, rows: Sequence[Cells], labels: dict[int, int]) -> set[int]:
        """The rows whose label says no more than “total”, or names a group: “East Total” among the rows of East."""
        values = {at: set(map(comparable, {cells[at] for cells in rows})) for at in set(labels.values())}
        found = set()
        for index, at in labels.items():
            named = _POSSIBLE.fullmatch(label := comparable(rows[index][at]))
            if (
                _CERTAIN.fullmatch(label)
                or _LIKELY.fullmatch(label)
                or (named and (named[1] or named[2]) in values[at])
            ):
                found.add(index)
        return found

    def _label(self, cells: Cells) -> int | None:
        for at in (at for at in self._labelling if "tota" in cells[at].lower()):
            is_label = any(each.fullmatch(comparable(cells[at])) for each in (_CERTAIN, _LIKELY, _POSSIBLE))
            if is_label and not (at in self._facts and names_a_choice(cells[at], self._facts[at])):
                return at
        return None

    def figures(self, cells: Cells) -> list[Fraction]:
        """Those of the facts, with zero for one that is blank or cannot be read."""
        return [self._figure(at, cells[at]) for at in self._figures]

    def _figure(self, at: int, cell: object) -> Fraction:
        column, type = self._layout.columns[at], self._facts[at].type
        try:
            value = 0 if column.is_missing(cell) else read_as(column.tidy(cell), type, min(type.currencies, default=""))
        except InforceError:
            value = 0
        amount = value.amount if isinstance(value, Money) else value
        return Fraction(amount) if isinstance(amount, int | Fraction) else Fraction()


class _Sums:
    """Running sums of the rows that are not likely totals. They are made only if one is asked for."""

    def __init__(self, totals: Totals, rows: Sequence[Cells], labels: Container[int]) -> None:
        self._totals, self._rows, self._labels = totals, rows, labels
        self._running: list[list[Fraction]] = []
        self._counts = list(accumulate((index not in labels for index in range(len(rows))), initial=0))
        self._after_labels = [index + 1 for index in range(len(rows)) if index in labels]

    def adds_up(self, index: int, least: int) -> bool:
        """Whether each of a row's figures is the sum of `least` rows or more, just above it."""
        own = self._totals.figures(self._rows[index])
        given = [(place, figure) for place, figure in enumerate(own) if figure]
        if not given:
            return False
        if not self._running:
            self._running = [[Fraction()] * len(own)]
            for at, cells in enumerate(self._rows):
                last = self._running[-1]
                added = [Fraction()] * len(own) if at in self._labels else self._totals.figures(cells)
                self._running.append([a + b for a, b in zip(last, added, strict=True)])
        groups = [start for start in self._after_labels if start < index][-_STARTS_TRIED:]
        return any(
            self._counts[index] - self._counts[start] >= least
            and all(self._running[index][place] - self._running[start][place] == figure for place, figure in given)
            for start in {0, *groups, *range(max(0, index - _STARTS_TRIED), index)}
        )


def _is_filled(cell: str) -> bool:
    return cell != MERGED and cell.strip().casefold() not in MISSING
