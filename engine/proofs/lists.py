"""Operations over lists: exact for short ones, and unknown functions for those of any length."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

import z3

from inforce.engine.model.program import Node, Program
from inforce.engine.operators.table import calendars_of

from .logic import BLOCKED, UNKNOWN, Formula, Symbolic
from .operators import formula_of
from .shapes import shape
from .space import Space, Traversal

Item = Callable[[Node], Symbolic]
"""Encodes an expression for one item."""


def over_short(space: Space, program: Program, node: Node, items: Symbolic, each_item: Sequence[Item]) -> Symbolic:
    rows = [(space.present(items.value, at), [*map(item, node.operands[1:])]) for at, item in enumerate(each_item)]
    value, empty = formula_of(space, program, node, [[(there, [each.value for each in row]) for there, row in rows]])
    currency = None
    if node.type.has_several_currencies:
        # Only `last of` takes such money, and it picks the currency as it picks the amount.
        held = [(there, [row[0].currency, row[-1].value]) for there, row in rows]
        currency = formula_of(space, program, node, [held]).value
    flags = space.strictly(*((there, each) for there, row in rows for each in row))
    flags = space.merged(flags, {"empty": space.all(empty, space.no(*flags.values()))})
    return Symbolic(value, space.merged(items.flags, space.only(space.decided(items), flags)), currency)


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
        elif part.operator in ("field", "per_item", "exists") or calendars_of(part):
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
                    space.count(each.result.value) > 0,
                )
                for each in own
                if each.shape.startswith("where ")
            ]
            yield z3.Implies(apart, space.all(shown, *kept))


def _signature(traversal: Traversal) -> object:
    return traversal.shape, [each.sort().sexpr() for each in traversal.operands]
