"""What the solver is told of the operations that the formulas leave as unknown functions."""

from collections.abc import Iterator
from itertools import combinations
from math import floor
from operator import add, sub

import z3

from inforce.engine.model.values import Fraction, Number
from inforce.engine.operators.entry import Fallible

from .logic import Formula, as_number
from .space import Application, Space, is_so

_LONGEST = 10**12
"""Lemmas about longer fractions would lead to longer ones still."""


def basics(space: Space, applied: Application) -> Iterator[Formula]:
    """What holds whatever the operands."""
    result, left, right = applied.result, applied.operands[0], applied.operands[-1]
    if applied.operator == "floor":
        yield z3.And(result <= left, left < result + 1, z3.Or(result <= -1, result == 0, result >= 1))
    elif applied.function:
        yield from applied.function.truths(space, Fallible(result, applied.fault), *applied.operands)
    elif applied.operator in ("multiply", "divide"):
        yield z3.Implies(right > 0, z3.And((left > 0) == (result > 0), (left < 0) == (result < 0)))
        yield z3.Implies(right == 1, result == left)
        if applied.operator == "multiply":
            yield z3.Implies(z3.Or(left == 0, right == 0), result == 0)
        else:
            yield z3.Implies(right > 0, z3.And((left > right) == (result > 1), (left < right) == (result < 1)))


def roundings_agree(space: Space) -> Iterator[Formula]:
    """Two roundings of one figure are equal or a whole step apart, which is how two rules that round can agree."""
    floors = [each for each in space.applications.values() if each.operator == "floor"]
    # One call, since each would go over all that a long chain of terms has in common.
    signed = [sign * each.operands[0] for each in floors for sign in (1, -1)]
    simple = z3.simplify(space.function("all of", space.false.sort(), *signed)).children() if floors else []
    keys = [*map(_without_constant, simple)]
    for (at, one), (to, other) in combinations(enumerate(floors), 2):
        for combine, key in ((add, keys[2 * to + 1]), (sub, keys[2 * to])):
            if keys[2 * at] == key:
                steps = combine(one.result, other.result)
                yield space.any(steps <= -1, steps == 0, steps >= 1)


def _without_constant(simple: Formula) -> set[int]:
    parts = simple.children() if z3.is_add(simple) else [simple]
    return {each.get_id() for each in parts if not z3.is_rational_value(each)}


def lemmas(space: Space, applied: Application, model: z3.ModelRef, true: z3.ModelRef) -> Iterator[Formula]:
    """True statements about the operands that a model gives it, and those that the same event really gives it."""
    if applied.function:
        for numerals, pairs in (_truth(space, applied, each) for each in (model, true)):
            there = space.all(*map(space.equal, applied.operands, numerals))
            yield z3.Implies(there, space.all(*(call == value for call, value in pairs)))
        return
    result, left, right = applied.result, applied.operands[0], applied.operands[-1]
    points = [[as_number(each.eval(part, True)) for part in (left, right, result)] for each in (model, true)]
    for first, last, _ in points if points[0] != points[1] else ():
        if applied.operator == "floor" and _is_short(whole := floor(first)):
            yield z3.And((left >= whole) == (result >= whole), (left < whole + 1) == (result <= whole))
        elif applied.operator == "multiply":
            for known, figure, other in ((left, first, right), (right, last, left)):
                if _is_short(figure):
                    yield z3.Implies(known == space.number(figure), result == space.number(figure) * other)
        elif applied.operator == "divide" and last and _is_short(last):
            yield z3.Implies(right == space.number(last), result == space.number(Fraction(1) / last) * left)


def relied_on(space: Space, model: z3.ModelRef, formulas: list[Formula]) -> list[Application]:
    """The applications by which a model makes formulas true. Most lie in branches that it does not take."""
    seen: set[int] = set()
    pending, truths = list(formulas), dict[int, bool]()

    def holds(part: Formula) -> bool:
        if part.ast.value not in truths:
            truths[part.ast.value] = is_so(model, part)
        return truths[part.ast.value]

    while pending:
        part = pending.pop()
        if part.ast.value in seen:
            continue
        seen.add(part.ast.value)
        kind, children = space.anatomy(part)
        if kind == z3.Z3_OP_ITE:
            children = [children[0], children[1 if holds(children[0]) else 2]]
        elif kind in (z3.Z3_OP_AND, z3.Z3_OP_OR) and holds(part) == (decisive := kind == z3.Z3_OP_OR):
            children = [next(each for each in children if holds(each) == decisive)]
        pending += children
    applications = space.applications.values()
    return [
        each
        for each in applications
        if each.result.ast.value in seen or (each.function and each.fault.ast.value in seen)
    ]


def mended(space: Space, model: z3.ModelRef) -> z3.ModelRef:
    """The same event, with each function at its true value."""
    context, applications = space.context, list(space.applications.values())
    left, right = (z3.Var(index, z3.RealSort(context)) for index in (0, 1))
    meanings = {"multiply": left * right, "divide": left / right, "floor": z3.ToReal(z3.ToInt(left))}
    functions = {each.result.decl(): meanings[each.operator] for each in applications if not each.function}

    def defined() -> z3.ModelRef:
        copy = model.translate(context)
        for function, meaning in functions.items():
            z3.Z3_add_func_interp(context.ref(), copy.model, function.ast, meaning.ast)
        return copy

    found = defined()
    # Each application comes after those that it rests on, so one sweep sets every calendar right.
    for each in (each for each in applications if each.function):
        numerals, pairs = _truth(space, each, found)
        if wrong := [(call, value) for call, value in pairs if not is_so(found, call == value)]:
            there = z3.And([z3.Var(index, numeral.sort()) == numeral for index, numeral in enumerate(numerals)])
            for call, value in wrong:
                functions[call.decl()] = z3.If(there, value, _as_given(found, call, value))
            found = defined()
    return found


def _truth(space: Space, applied: Application, model: z3.ModelRef) -> tuple[list[Formula], list[Formula]]:
    """The operands of a calendar or a root under a model, and its unknowns paired with their true values."""
    assert applied.function
    numerals = [model.eval(each, model_completion=True) for each in applied.operands]
    faults = [applied.fault] if applied.fault.decl().kind() == z3.Z3_OP_UNINTERPRETED else []
    try:
        computed = applied.function.compute(*map(as_number, numerals))
    except TypeError:
        return numerals, []  # No event gives it such operands, so nothing is true or false of them.
    except (ArithmeticError, ValueError):
        return numerals, [(each, space.true) for each in faults]
    result = space.truth(computed) if isinstance(computed, bool) else space.number(computed)
    return numerals, [(applied.result, result), *((each, space.false) for each in faults)]


def _is_short(number: Number) -> bool:
    return max(abs(number.numerator), number.denominator) < _LONGEST


def _as_given(model: z3.ModelRef, call: Formula, otherwise: Formula) -> Formula:
    """What a model makes of a function, as one expression of its arguments."""
    if not z3.Z3_model_has_interp(model.ctx.ref(), model.model, call.decl().ast):
        return otherwise
    table = model.get_interp(call.decl())
    found = otherwise if table.else_value() is None else table.else_value()
    for *operands, result in (table.entry(index).as_list() for index in range(table.num_entries())):
        found = z3.If(z3.And([z3.Var(at, each.sort()) == each for at, each in enumerate(operands)]), result, found)
    return found
