"""Operations over lists: exact for short ones, and unknown functions for those of any length."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product

import z3

from inforce.engine.model.program import Node, Program
from inforce.engine.operators.table import calendars_of

from .logic import BLOCKED, UNKNOWN, Formula, Symbolic
from .operators import formula_of
from .shapes import shape
from .space import Space, Traversal

Item = Callable[[Node], Symbolic]
"""Encodes an expression for one item."""

_OF_AN_ITEM = ("field", "field_given", "per_item")
_ROW_EFFORT = 200_000
_MOST_HELD_WHOLE = 8
"""Knowing that a result is whole proves `> 11` the same as `>= 12`, but many such facts slow the solver tenfold."""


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


def over_any(space: Space, program: Program, node: Node, items: Symbolic, item: Item) -> Symbolic:
    traversal = _traversal(space, node, items, item)
    traversal.programs.add(program)
    result = traversal.result
    flags = space.merged(items.flags, space.only(space.decided(items), result.flags))
    return Symbolic(result.value, flags, result.currency)


def _traversal(space: Space, node: Node, items: Symbolic, item: Item) -> Traversal:
    """An unknown function of the list and of what it reads outside, named by what it does with an item."""
    form = " ".join([node.operator, *map(shape, node.operands[1:])])
    name, operands = form, [items.value]
    parts = {shape(part): part for each in node.operands[1:] for part in each.walk()}
    for part in (parts[key] for key in sorted(parts)):
        if part.operator in ("name", "given"):
            value = item(part)
            blank = space.without_value(part.type, "gap").value
            operands.append(space.pick(space.decided(value), value.value, blank))
            kinds = space.with_referrals((*BLOCKED, *UNKNOWN), value.flags)
            name += repr(kinds[len(BLOCKED) + len(UNKNOWN) :])
            operands += [value.flags.get(kind, space.false) for kind in kinds]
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
    key = space.identity(result)
    if key not in space.traversals:
        space.traversals[key] = Traversal(form, node.operands[0].type.origin, operands, row, result)
        space.domain += list(_truths(space, node, items, item, result))
    return space.traversals[key]


def _truths(space: Space, node: Node, items: Symbolic, item: Item, result: Symbolic) -> Iterator[Formula]:
    """What holds of a list of any length, so that sums and averages can be compared however they are written."""
    count, empty = space.count(items.value), result.flags.get("empty", space.false)
    stuck = space.any(*(flag for kind, flag in result.flags.items() if kind != "empty"))
    yield z3.Implies(count == 0, space.no(stuck))
    is_small_comparison = len(space.programs) > 1 and len(space.traversals) <= _MOST_HELD_WHOLE
    if node.type.kind in ("whole number", "date", "month") and is_small_comparison and space.wholes_are_whole:
        yield z3.IsInt(result.value)

    def total(each: Node) -> Formula:
        if not _is_of_an_item(each):
            return space.product(item(each).value, count)
        first, last = each.operands[:1], each.operands[-1:]
        if each.operator in ("add", "subtract"):
            return total(*first) + total(*last) if each.operator == "add" else total(*first) - total(*last)
        if each.operator == "multiply" and not all(map(_is_of_an_item, each.operands)):
            factor, rest = sorted(each.operands, key=_is_of_an_item)
            return space.product(item(factor).value, total(rest))
        if each.operator == "divide" and not _is_of_an_item(*last):
            return space.quotient(total(*first), item(*last).value)
        return _traversal(space, Node("sum", each.type, (node.operands[0], each)), items, item).result.value

    value, last = node.operands[1], node.operands[-1]
    if node.operator == "where":
        holds = space.count(result.value) <= count
    elif node.operator == "sum":
        holds = space.all(space.equal(result.value, total(value)), z3.Implies(count == 0, result.value == 0))
    elif node.operator == "average":
        holds = space.all(empty == (count == 0), space.any(empty, result.value == space.quotient(total(value), count)))
    elif node.operator == "weighted_average":
        weight, weighted = total(last), total(Node("multiply", value.type, (value, last)))
        holds = space.all(empty == (weight == 0), space.any(empty, result.value == space.quotient(weighted, weight)))
    else:
        holds = empty == (count == 0)
    yield space.any(stuck, holds)


def _is_of_an_item(node: Node) -> bool:
    return any(part.operator in _OF_AN_ITEM for part in node.walk())


def item_by_item(space: Space) -> Iterator[Formula]:
    """Where two versions go over one list alike and get different results, they differ on some item of it."""
    for origin in dict.fromkeys(each.origin for each in space.traversals.values()):
        own = [each for each in space.traversals.values() if each.origin == origin]
        yield from _in_other_words(space, own)
        yield from _on_one_item(space, origin, own)


def _in_other_words(space: Space, traversals: list[Traversal]) -> Iterator[Formula]:
    """Two operations that are proved to work out the same for every item give the same for the same list."""
    old, new = ([each for each in traversals if program in each.programs] for program in space.programs)
    for one, other in product(old, new):
        is_kept = one in new and other in old
        if not is_kept and one.shape != other.shape and one.shape.split()[0] == other.shape.split()[0]:
            solver = z3.SimpleSolver(ctx=space.context)
            solver.set("rlimit", _ROW_EFFORT)
            solver.add(space.all(*space.domain, space.no(space.all(*map(space.same, one.row, other.row)))))
            if solver.check() == z3.unsat:
                same_list = space.equal(one.operands[0], other.operands[0])
                yield z3.Implies(same_list, space.same(one.result, other.result))


def _on_one_item(space: Space, origin: str, traversals: list[Traversal]) -> Iterator[Formula]:
    """The item that stands for any is taken to be one on which they differ, so each filter that it passes keeps it."""
    pairs = [(a, b) for a, b in combinations(traversals, 2) if _signature(a) == _signature(b)]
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
            for each in traversals
            if each.shape.startswith("where ")
        ]
        yield z3.Implies(apart, space.all(shown, *kept))


def _signature(traversal: Traversal) -> object:
    return traversal.shape, [each.sort().sexpr() for each in traversal.operands]
