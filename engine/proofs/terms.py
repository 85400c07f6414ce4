"""How rules that apply together are settled, as formulas. It mirrors `interpreter._term`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations

from inforce.engine.model.program import Node, Program, Rule, Variable

from .logic import BLOCKED, UNKNOWN, Formula, Symbolic
from .space import Space


@dataclass(frozen=True, slots=True, eq=False)
class SymbolicRuling:
    condition: Symbolic
    value: Symbolic
    standing: Formula
    """No rule that applies overrides it, and its condition is not known to fail."""
    applies: Formula
    """It stands, and its condition holds."""


@dataclass(frozen=True, slots=True, eq=False)
class Term:
    result: Symbolic
    rulings: dict[Rule, SymbolicRuling]
    gap: Formula
    """No rule of its own stands. The flag in `result` also holds for a gap in a term that it needs."""
    conflict: Formula
    """Its own rules disagree."""


def settle(space: Space, program: Program, variable: Variable, encode: Callable[[Node], Symbolic]) -> Term:
    rulings: dict[Rule, SymbolicRuling] = {}
    for rule in variable.rules:
        condition = encode(rule.condition)
        free = space.no(*(each.applies for other, each in rulings.items() if other in rule.superiors))
        nothing = rule.value.type.kind == "none"
        value = space.without_value(variable.type, "none") if nothing else encode(rule.value)
        if rule.value.operator == "left_to":
            value = replace(
                value, flags={**value.flags, space.referral(program, rule.value.detail, variable.name): space.true}
            )
        standing = space.all(free, space.no(space.fails(condition)))
        rulings[rule] = SymbolicRuling(condition, value, standing, space.all(free, space.holds(condition)))
    if not rulings:
        return Term(space.without_value(variable.type, "gap"), {}, space.true, space.false)
    every = list(rulings.values())
    always = any(each.condition.value is space.true and not each.condition.flags for each in every)
    gap = space.false if always else space.no(*(each.standing for each in every))
    first = _first(space, [(each.standing, each.value) for each in every])

    # A condition in doubt does not matter where one rule applies and all that stand give the same.
    conditions = space.loosely(*((each.standing, each.condition) for each in every))
    values = [(each.standing, each.value) for each in every]
    doubt = space.any(*conditions.values())
    if doubt is not space.false and len(every) > 1:
        unanimous = space.all(*(space.any(space.no(stands), space.same(value, first)) for stands, value in values))
        doubt = space.all(doubt, space.no(space.all(space.any(*(each.applies for each in every)), unanimous)))
    waits = space.any(*(conditions[kind] for kind in UNKNOWN if kind in conditions))
    conditions = space.merged(conditions, space.only(waits, space.gathered(UNKNOWN, *values)))

    conflict = space.all(space.no(doubt), _disagreement(space, rulings))
    flags = space.strictly(*values)
    nothing = space.all(space.no(*flags.values()), first.flags.get("none", space.false))
    settled = space.only(space.no(doubt, conflict), flags | {"none": space.all(nothing, space.no(gap))})
    own = space.merged(space.only(doubt, conditions), settled, {"gap": gap, "conflict": conflict})
    return Term(Symbolic(first.value, own, first.currency), rulings, gap, conflict)


def _first(space: Space, cases: list[tuple[Formula, Symbolic]]) -> Symbolic:
    found = cases[-1][1]
    for where, each in reversed(cases[:-1]):
        found = either(space, where, each, found)
    return found


def either(space: Space, where: Formula, then: Symbolic, otherwise: Symbolic) -> Symbolic:
    flags = space.merged(space.only(where, then.flags), space.only(space.no(where), otherwise.flags))
    currency = None if then.currency is None else space.pick(where, then.currency, otherwise.currency)
    return Symbolic(space.pick(where, then.value, otherwise.value), flags, currency)


def _disagreement(space: Space, rulings: dict[Rule, SymbolicRuling]) -> Formula:
    """Two known values differ, or one is known and another is left to someone."""
    if all(a in b.superiors for a, b in combinations(rulings, 2)):
        return space.false
    known = [
        (space.all(each.standing, space.no(space.flagged(each.value, (*BLOCKED, *UNKNOWN)))), each.value)
        for each in rulings.values()
    ]
    plain = [
        (where, Symbolic(each.value, space.gathered(["none"], (space.true, each)), each.currency))
        for where, each in known
    ]
    first = _first(space, plain)
    left = space.gathered(["left_open"], *((each.standing, each.value) for each in rulings.values()))
    return space.any(
        *(space.all(where, space.no(space.same(value, first))) for where, value in plain),
        space.all(left.get("left_open", space.false), space.any(*(where for where, _ in known))),
    )
