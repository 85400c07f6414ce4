"""Formulas in a z3 context of their own, and values that may be undecided."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import z3

from inforce.engine.model.values import Fraction, Number

Formula = Any
"""A z3 expression."""

BLOCKED = ("gap", "empty", "conflict", "fault", "left_open")
"""Why no fact can give a value. `empty` is the gap of an empty list, which `exists` tells from the others."""
REFERRAL = "left to "
"""Begins each further flag that goes with `left_open`, and says who is left to decide what."""
UNKNOWN = ("missing", "unchosen")
"""An absent fact, or an open choice, whose values cannot be tried one by one."""


@dataclass(frozen=True, slots=True, eq=False)
class Symbolic:
    """What an expression gives, for every event at once. `value` means something only where no flag holds."""

    value: Formula
    """A Bool; a Real for a figure, a time or a date's ordinal; a BitVec for the code of an option or a text."""
    flags: Mapping[str, Formula] = field(default_factory=dict)
    """Where each of BLOCKED, UNKNOWN and `none` holds. A flag that is left out never does."""
    currency: Formula = None
    """Its code, for money of several currencies."""

    def parts(self) -> list[Formula]:
        return [self.value, *([] if self.currency is None else [self.currency]), *self.flags.values()]


class Logic:
    """Connectives that fold constants, so that the same logic gives the very same formula.

    They call z3's C interface, since its Python one spends ten times as long checking arguments.
    """

    def __init__(self) -> None:
        self.context = z3.Context()
        self.true, self.false = z3.BoolVal(True, self.context), z3.BoolVal(False, self.context)
        self._anatomies: dict[int, tuple[Formula, int, list[Formula]]] = {}

    def anatomy(self, formula: Formula) -> tuple[int, list[Formula]]:
        """Its operator and its operands."""
        key = formula.ast.value
        if key not in self._anatomies:
            context, app = self.context.ref(), formula.ast
            operands = (z3.Z3_get_app_arg(context, app, at) for at in range(z3.Z3_get_app_num_args(context, app)))
            kind = z3.Z3_get_decl_kind(context, z3.Z3_get_app_decl(context, app))
            self._anatomies[key] = formula, kind, [z3.ExprRef(each, self.context) for each in operands]
        return self._anatomies[key][1:]

    def truth(self, holds: bool) -> Formula:
        return self.true if holds else self.false

    def number(self, number: Number) -> Formula:
        return z3.RealVal(f"{number.numerator}/{number.denominator}", self.context)

    def all(self, *parts: Formula) -> Formula:
        return self._joined(parts, z3.Z3_mk_and, self.true, self.false)

    def any(self, *parts: Formula) -> Formula:
        return self._joined(parts, z3.Z3_mk_or, self.false, self.true)

    def no(self, *parts: Formula) -> Formula:
        """That none of them holds."""
        some = self.any(*parts)
        if some is self.true or some is self.false:
            return self.truth(some is self.false)
        return z3.BoolRef(z3.Z3_mk_not(self.context.ref(), some.ast), self.context)

    def equal(self, left: Formula, right: Formula) -> Formula:
        if identical(left, right):
            return self.true
        if isinstance(left, z3.BitVecNumRef) and isinstance(right, z3.BitVecNumRef):
            return self.false
        return z3.BoolRef(z3.Z3_mk_eq(self.context.ref(), left.ast, right.ast), self.context)

    def pick(self, condition: Formula, then: Formula, otherwise: Formula) -> Formula:
        if condition is self.true or identical(then, otherwise):
            return then
        return otherwise if condition is self.false else z3.If(condition, then, otherwise, self.context)

    def settled_if_constant(self, test: Formula) -> Formula:
        """A comparison, or its truth where both sides are constants."""
        is_constant = all(map(z3.is_rational_value, test.children()))
        return self.truth(z3.is_true(z3.simplify(test))) if is_constant else test

    def total(self, parts: Iterable[Formula]) -> Formula:
        return z3.Sum(list(parts))

    def flagged(self, value: Symbolic, kinds: Iterable[str]) -> Formula:
        return self.any(*(value.flags[kind] for kind in kinds if kind in value.flags))

    def decided(self, value: Symbolic) -> Formula:
        """That it has a value: it is neither undecided nor `none`."""
        return self.no(*value.flags.values())

    def holds(self, value: Symbolic) -> Formula:
        return self.all(self.decided(value), value.value)

    def fails(self, value: Symbolic) -> Formula:
        return self.all(self.decided(value), self.no(value.value))

    def same_value(self, left: Symbolic, right: Symbolic) -> Formula:
        if left.value.sort_kind() != right.value.sort_kind() or (left.currency is None) != (right.currency is None):
            return self.false
        currency = self.true if left.currency is None else self.equal(left.currency, right.currency)
        return self.all(self.equal(left.value, right.value), currency)

    def same(self, left: Symbolic, right: Symbolic) -> Formula:
        """That they have the same value, or lack one for the same kinds of reason."""
        kinds = dict.fromkeys([*left.flags, *right.flags])
        alike = [self.equal(left.flags.get(kind, self.false), right.flags.get(kind, self.false)) for kind in kinds]
        return self.all(*alike, self.any(*left.flags.values(), self.same_value(left, right)))

    def with_referrals(self, kinds: Iterable[str], present: Iterable[str]) -> list[str]:
        kinds = list(kinds)
        return (
            kinds + sorted({each for each in present if each.startswith(REFERRAL)}) if "left_open" in kinds else kinds
        )

    def gathered(self, kinds: Iterable[str], *cases: tuple[Formula, Symbolic]) -> dict[str, Formula]:
        """The flags of some kinds, from each value where its condition holds."""
        kinds = self.with_referrals(kinds, (kind for _, each in cases for kind in each.flags))
        found = {
            kind: self.any(*(self.all(where, each.flags[kind]) for where, each in cases if kind in each.flags))
            for kind in kinds
        }
        return self.only(self.true, found)

    def only(self, where: Formula, flags: Mapping[str, Formula]) -> dict[str, Formula]:
        found = {kind: self.all(where, flag) for kind, flag in flags.items()}
        return {kind: flag for kind, flag in found.items() if flag is not self.false}

    def merged(self, *several: Mapping[str, Formula]) -> dict[str, Formula]:
        kinds = self.with_referrals((*BLOCKED, *UNKNOWN, "none"), (kind for each in several for kind in each))
        return self.only(self.true, {k: self.any(*(each[k] for each in several if k in each)) for k in kinds})

    def strictly(self, *cases: tuple[Formula, Symbolic]) -> dict[str, Formula]:
        """The flags of an operation that needs all its operands: what is blocked hides what is unknown."""
        blocked = self.gathered(BLOCKED, *cases)
        unknown = self.gathered(UNKNOWN, *cases)
        return blocked | self.only(self.no(*blocked.values()), unknown) if unknown else blocked

    def loosely(self, *cases: tuple[Formula, Symbolic]) -> dict[str, Formula]:
        """The flags of conditions, which a further fact may yet settle: what is unknown hides what is blocked."""
        unknown = self.gathered(UNKNOWN, *cases)
        return self.only(self.no(*unknown.values()), self.gathered(BLOCKED, *cases)) | unknown

    def _joined(self, parts: Iterable[Formula], make: Any, neutral: Formula, decisive: Formula) -> Formula:
        kept = {}
        for part in parts:
            if part is decisive:
                return decisive
            if part is not neutral:
                kept[part.ast.value] = part
        if len(kept) < 2:
            return next(iter(kept.values()), neutral)
        array = (z3.Ast * len(kept))(*(part.ast for part in kept.values()))
        return z3.BoolRef(make(self.context.ref(), len(kept), array), self.context)


def identical(left: Formula, right: Formula) -> bool:
    """z3 keeps one copy of each formula."""
    return bool(left.ast.value == right.ast.value)


def as_number(numeral: Formula) -> Number:
    """A model's figure. An irrational one, which no event can hold, is cut to 12 decimals."""
    if z3.is_int_value(numeral):
        return int(numeral.as_long())
    exact = numeral.approx(12) if z3.is_algebraic_value(numeral) else numeral
    over, under = exact.numerator_as_long(), exact.denominator_as_long()
    return int(over) if under == 1 else Fraction(over, under)
