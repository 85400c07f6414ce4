"""Operations over lists: exact for short ones, and unknown functions for those of any length."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

import z3

from inforce.engine.model.program import Node

from .logic import BLOCKED, UNKNOWN, Formula, Symbolic
from .operators import count, product, quotient
from .shapes import shape
from .space import Space, Traversal

Item = Callable[[Node], Symbolic]
"""Encodes an expression for one item."""


def over_short(space: Space, node: Node, items: Symbolic, each_item: Sequence[Item]) -> Symbolic:
    rows = [(space.present(items.value, at), [*map(item, node.operands[1:])]) for at, item in enumerate(each_item)]
    value, empty = _aggregate(space, node.operator, rows)
    flags = space.strictly(*((there, each) for there, row in rows for each in row))
    flags = space.merged(flags, {"empty": space.all(empty, space.no(*flags.values()))})
    return Symbolic(value.value, space.merged(items.flags, space.only(space.decided(items), flags)), value.currency)


def over_any(space: Space, node: Node, items: Symbolic, item: Item) -> Symbolic:
    """An unknown function of the list and of what it reads outside, named by what it does with an item."""
    form = " ".join([node.operator, *map(shape, node.operands[1:])])
    name, operands = form, [items.value]
    parts = {shape(part): part for each in node.operands[1:] for part in each.walk()}
    for part in (parts[key] for key in sorted(parts)):
        if part.operator in ("name", "given"):
            value = item(part)
            blank = space.without_value(part.type, "gap").value
            operands.append(space.pick(space.decided(value), value.value, blank))
            operands += [value.flags.get(kind, space.false) for kind in (*BLOCKED, *UNKNOWN)]
            operands += [] if value.currency is None else [value.currency]
        elif part.operator in ("field", "per_item", "exists") or "business" in part.operator:
            name += space.identity(item(part))

    def unknown(part: str, sort: Formula) -> Formula:
        return space.function(f"{part} of {name}", sort, *operands)

    row = [*map(item, node.operands[1:])]
    kinds = [kind for each in row for kind in each.flags] + ([] if node.operator in ("where", "sum") else ["empty"])
    currency = unknown("currency", space.words) if node.type.has_several_currencies else None
    flags = {kind: unknown(kind, space.false.sort()) for kind in kinds}
    result = Symbolic(unknown("value", space.sort(node.type)), flags, currency)
    space.traversals[space.identity(result)] = Traversal(form, node.operands[0].type.origin, operands, row, result)
    return Symbolic(result.value, space.merged(items.flags, space.only(space.decided(items), flags)), currency)


def item_by_item(space: Space) -> Iterator[Formula]:
    """Where two versions go over one list alike and get different results, they differ on some item of it.

    The item that stands for any is taken to be that one, so each filter that it passes keeps something.
    """
    for origin in dict.fromkeys(each.origin for each in space.traversals.values()):
        own = [each for each in space.traversals.values() if each.origin == origin]
        pairs = [(a, b) for a, b in combinations(own, 2) if _signature(a) == _signature(b)]
        apart = space.any(
            *(
                space.all(*map(space.equal, a.operands, b.operands), space.no(space.same(a.result, b.result)))
                for a, b in pairs
            )
        )
        # A list with a default may be another list, of which this says nothing.
        slot = space.slots.get(origin)
        if apart is not space.false and slot and not any(each.default for each in slot.declared):
            shown = space.any(*(space.no(space.all(*map(space.same, a.row, b.row))) for a, b in pairs))
            kept = [
                z3.Implies(
                    space.all(space.equal(each.operands[0], slot.value), space.holds(each.row[0])),
                    count(space, each.result.value) > 0,
                )
                for each in own
                if each.shape.startswith("where ")
            ]
            yield z3.Implies(apart, space.all(shown, *kept))


def _signature(traversal: Traversal) -> object:
    return traversal.shape, [each.sort().sexpr() for each in traversal.operands]


def _aggregate(space: Space, name: str, rows: Sequence[tuple[Formula, list[Symbolic]]]) -> tuple[Symbolic, Formula]:
    """Over a bounded list, whose rows say whether each item is in it. Also gives where there is no such value."""
    zero, one = space.number(0), space.number(1)
    if name == "where":
        bits = [z3.If(space.all(there, row[0].value), *_bits(space), space.context) for there, row in rows]
        return Symbolic(z3.Concat(*reversed(bits)) if len(bits) > 1 else bits[0]), space.false
    if name in ("highest", "lowest", "last"):
        seen, best, key = rows[0][0], rows[0][1][0], rows[0][1][-1].value
        for there, row in rows[1:]:
            beats = row[-1].value <= key if name == "lowest" else row[-1].value >= key
            wins = space.all(there, space.any(space.no(seen), beats))
            currency = None if best.currency is None else space.pick(wins, row[0].currency, best.currency)
            best = Symbolic(space.pick(wins, row[0].value, best.value), currency=currency)
            seen, key = space.any(seen, there), space.pick(wins, row[-1].value, key)
        return best, space.no(seen)
    weights = [row[1].value if name == "weighted_average" else one for _, row in rows]
    pairs = list(zip(rows, weights, strict=True))
    total = z3.Sum([space.pick(there, product(space, row[0].value, weight), zero) for (there, row), weight in pairs])
    if name == "sum":
        return Symbolic(total), space.false
    weight = z3.Sum([space.pick(there, weight, zero) for (there, _), weight in pairs])
    return Symbolic(quotient(space, total, weight)), weight == 0


def _bits(space: Space) -> list[Formula]:
    return [z3.BitVecVal(bit, 1, space.context) for bit in (1, 0)]
