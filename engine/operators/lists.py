"""Operators on lists. A row holds what was worked out for one item: the value, then its weight or its place in time."""

import operator
from collections.abc import Callable, Sequence

from inforce.base.text import Text, joined, listing
from inforce.engine.model.notation import number_in_words
from inforce.engine.model.types import NUMBER, WHOLE, YES_NO, Type
from inforce.engine.model.values import Undecided, Value
from inforce.engine.model.worked import Worked

from . import words
from .arithmetic import divide
from .entry import Algebra, Fallible, Formula, NoValueError, Operation, Operator, Phrasing, Replayed, Words
from .messages import say
from .signatures import is_ordered, is_quantity

ITEMS_SHOWN = 8

Rows = Sequence[tuple[Value, ...]]
Places = Sequence[tuple[Formula, Sequence[Formula]]]
"""For each place in a short list, whether an item is there, and its row."""


def _aggregate(key: str, spelled_out: Callable[[Phrasing, Worked], Text] | None = None) -> Words:
    """A few items are shown one by one, and more by their number."""

    def phrased(phrasing: Phrasing, worked: Worked) -> Text:
        values = _column(worked, 0)
        if not 0 < len(values) <= ITEMS_SHOWN or isinstance(worked.value, Undecided):
            return say(key, values=phrasing.described(worked.operands[0]))
        return spelled_out(phrasing, worked) if spelled_out else say(key, values=listing(map(phrasing.value, values)))

    return phrased


def _column(worked: Worked, index: int) -> tuple[Worked, ...]:
    """A worked list operation holds the list, then each item's row; its detail is the length of a row."""
    return worked.operands[1 + index :: worked.detail]


def _weighted_words(phrasing: Phrasing, worked: Worked) -> Text:
    weights = _column(worked, 1)
    products = [joined([*map(phrasing.value, pair)], " × ") for pair in zip(_column(worked, 0), weights, strict=True)]
    total = number_in_words(sum(weight.value for weight in weights))
    return joined([say("bracketed", text=joined(products, " + ")), total], " ÷ ")


def _last_words(phrasing: Phrasing, worked: Worked) -> Text:
    """Each value with the key that ranks it."""
    pairs = zip(_column(worked, 0), _column(worked, 1), strict=True)
    keyed = (say("qualified", text=phrasing.value(value), detail=phrasing.value(key)) for value, key in pairs)
    return say("over_last", values=listing(keyed))


def _where_words(phrasing: Phrasing, worked: Worked) -> Text:
    source = phrasing.described(worked.operands[0])
    if isinstance(worked.value, Undecided):
        return say("kept_unknown", list=source)
    kept = [item.number for item in worked.value]
    if not 0 < len(kept) <= ITEMS_SHOWN:
        return say("kept_count", count=len(kept), list=source)
    return say("kept", count=len(kept), numbers=listing(kept), list=source)


def _weighted_average(rows: Rows) -> Value:
    weight = sum(row[1] for row in rows)
    if weight == 0:
        raise NoValueError
    return divide(sum(row[0] * row[1] for row in rows), weight)


def _sum_formula(s: Algebra, places: Places) -> Formula:
    return s.total([s.pick(there, row[0], s.number(0)) for there, row in places])


def _weighted_formula(s: Algebra, places: Places) -> Fallible:
    weight = _sum_formula(s, [(there, [row[1]]) for there, row in places])
    total = _sum_formula(s, [(there, [s.product(row[0], row[1])]) for there, row in places])
    return Fallible(s.quotient(total, weight), weight == 0)


def _average_type(*row: Type) -> Type | None:
    return (NUMBER if row[0] == WHOLE else row[0]) if all(map(is_quantity, row)) else None


def _best(phrased: Words, choose: Operation, at_least_as_good: Operation) -> Operator:
    """The value of the item whose row ends best. Of equals, the later in the list is taken."""

    def value(rows: Rows) -> Value:
        if not rows:
            raise NoValueError
        return choose(reversed(rows), key=operator.itemgetter(-1))[0]

    def formula(s: Algebra, places: Places) -> Fallible:
        (seen, first), *later = places
        best, rank = first[0], first[-1]
        for there, row in later:
            wins = s.all(there, s.any(s.no(seen), at_least_as_good(row[-1], rank)))
            best, rank, seen = s.pick(wins, row[0], best), s.pick(wins, row[-1], rank), s.any(seen, there)
        return Fallible(best, s.no(seen))

    return Operator(
        types=lambda *row: row[0] if is_ordered(row[-1]) else None,
        value=value,
        formula=formula,
        fast=Replayed.INTERPRETED,
        words=phrased,
        over_list=True,
    )


LISTS = {
    "count": Operator(
        types=lambda items: WHOLE if items.kind == "list" else None,
        value=len,
        formula=lambda s, items: s.count(items),
        fast=Replayed.INTERPRETED,
        words=words.first_operand,
    ),
    "empty": Operator(
        types=lambda items: YES_NO if items.kind == "list" else None,
        value=operator.not_,
        formula=lambda s, items: s.count(items) == 0,
        fast=Replayed.INTERPRETED,
        words=words.first_operand,
    ),
    # It gives whether each item is kept. The passes make a list of that, of the same type as the one filtered.
    "where": Operator(
        types=lambda test: test if test == YES_NO else None,
        value=lambda rows: [kept for (kept,) in rows],
        formula=lambda s, places: s.sublist([s.all(there, row[0]) for there, row in places]),
        fast=Replayed.INTERPRETED,
        words=_where_words,
        over_list=True,
    ),
    "sum": Operator(
        types=lambda value: value if is_quantity(value) else None,
        value=lambda rows: sum(row[0] for row in rows),
        formula=_sum_formula,
        fast=Replayed.INTERPRETED,
        words=_aggregate(
            "over_sum", lambda phrasing, worked: joined([*map(phrasing.value, _column(worked, 0))], " + ")
        ),
        over_list=True,
    ),
    "average": Operator(
        types=_average_type,
        value=lambda rows: _weighted_average([(value, 1) for (value,) in rows]),
        formula=lambda s, places: _weighted_formula(s, [(there, [row[0], s.number(1)]) for there, row in places]),
        fast=Replayed.INTERPRETED,
        words=_aggregate("over_average"),
        over_list=True,
    ),
    "weighted_average": Operator(
        types=_average_type,
        value=_weighted_average,
        formula=_weighted_formula,
        fast=Replayed.INTERPRETED,
        words=_aggregate("over_weighted_average", _weighted_words),
        over_list=True,
    ),
    "highest": _best(_aggregate("over_highest"), max, operator.ge),
    "lowest": _best(_aggregate("over_lowest"), min, operator.le),
    "last": _best(_aggregate("over_last", _last_words), max, operator.ge),
}
