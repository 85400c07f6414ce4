"""Every event that one or more versions could be given, as the solver's unknowns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import z3

from inforce.engine.model.program import Program, Variable
from inforce.engine.model.types import Type
from inforce.engine.model.values import NOTHING, Fraction, Item, Money, Value
from inforce.engine.operators.entry import Fallible, UnknownFunction

from .logic import REFERRAL, Formula, Logic, Symbolic, as_number

_DAY = 86_400
_CODE_BITS = 16
_FAMILIES = dict.fromkeys(("whole number", "number", "percent", "rate"), "number")


@dataclass(eq=False)
class Slot:
    """A fact, a choice, or a field of one item of a list."""

    name: str
    declared: list[Variable]
    """As each version declares it."""
    given: Formula
    value: Formula
    """Where a choice or a fact of few values is not given, this is the value being tried."""
    currency: Formula = None
    items: list[dict[str, "Slot"]] = field(default_factory=list)

    @cached_property
    def type(self) -> Type:
        """Wide enough for every version's values."""
        types = [each.type for each in self.declared]
        first = next((each for each in types if each.kind != "whole number"), types[0])
        currencies = tuple(dict.fromkeys(currency for each in types for currency in each.currencies))
        options = {name: label for each in types for name, label in each.options.items()}
        return Type(first.kind, currencies, first.origin, options)


@dataclass(frozen=True, slots=True, eq=False)
class Application:
    """An operation that the formulas leave as an unknown function, with what is needed to pin it down."""

    operator: str
    operands: tuple[Formula, ...]
    result: Formula
    fault: Formula = None
    function: UnknownFunction | None = None
    """None for `multiply`, `divide` and `floor`, which arithmetic can define."""


@dataclass(frozen=True, slots=True, eq=False)
class Traversal:
    """An operation over a list of any length, left as an unknown function."""

    shape: str
    origin: str
    operands: list[Formula]
    """The list, then what the operation reads outside it."""
    row: list[Symbolic]
    """What it works out for the one item that stands for any."""
    result: Symbolic
    programs: set[Program] = field(default_factory=set)
    """Those that have it."""


class Space(Logic):
    """One z3 context, so use a Space in one thread only.

    With `items`, a list holds at most that many, and is exact: good for finding events, and no proof for longer lists.
    Without, whatever is worked out from a list is an unknown function of it: good for proofs, and no source of events.
    """

    def __init__(
        self, programs: Sequence[Program], items: int | None = None, also_checked: frozenset[str] = frozenset()
    ) -> None:
        super().__init__()
        self.programs, self.items = programs, items
        self.also_checked = also_checked
        """Facts that an event may give, and so be refused for, though the decision does not use them."""
        self.domain: list[Formula] = []
        """What holds of every complete event. It grows as facts are met."""
        self.slots: dict[str, Slot] = {}
        self.applications: dict[int, Application] = {}
        self.traversals: dict[str, Traversal] = {}
        self.words = z3.BitVecSort(_CODE_BITS, self.context)
        """The sort of options, currencies and texts. As integers, they would burden the arithmetic."""
        self._codes: dict[str, int] = {}
        self._kept: list[Formula] = []

    @cached_property
    def wholes_are_whole(self) -> bool:
        """False where one version takes any number for what the other takes a whole number for."""
        kinds = [(name, each.type.kind) for program in self.programs for name, each in program.variables.items()]
        whole = {name for name, kind in kinds if kind == "whole number"}
        return all(kind == "whole number" for name, kind in kinds if name in whole)

    def code(self, word: str) -> Formula:
        return z3.BitVecVal(self._codes.setdefault(word, len(self._codes)), self.words)

    def referral(self, program: Program, authority: str, term: str = "") -> str:
        """The flag of what is left to someone. A reader knows an authority by its label."""
        subject = term if all(term in each.variables for each in self.programs) else ""
        return f"{REFERRAL}{program.identity_of(authority)}: {subject}"

    def sort(self, type: Type) -> Formula:
        if type.kind == "list" and self.items:
            return z3.BitVecSort(self.items, self.context)
        if type.kind == "yes/no":
            return z3.BoolSort(self.context)
        if type.kind == "list":
            return z3.IntSort(self.context)
        return z3.RealSort(self.context) if type.is_ordered else self.words

    def constant(self, value: Value, type: Type) -> Symbolic:
        """One of the interpreter's values, other than a list."""
        if isinstance(value, bool):
            return Symbolic(self.truth(value))
        if isinstance(value, Money):
            return Symbolic(self.number(value.amount), currency=self.code(value.currency))
        if isinstance(value, str):
            return Symbolic(self.code(value))
        if value is NOTHING:
            return self.without_value(type, "none")
        return Symbolic(self.number(value.toordinal() if isinstance(value, date) else value))

    def without_value(self, type: Type, flag: str) -> Symbolic:
        blank = self.false if type.kind == "yes/no" else self.sort(type).cast(0)
        return Symbolic(
            blank, {flag: self.true}, self.code(type.currencies[0]) if type.has_several_currencies else None
        )

    def function(self, name: str, sort: Formula, *operands: Formula) -> Formula:
        """An unknown function's result. The same name and equal operands give equal results, in any version."""
        return z3.Function(name, *(each.sort() for each in operands), sort)(*operands)

    def product(self, left: Formula, right: Formula) -> Formula:
        """A product of two unknowns is left as a function, which the prover defines only as far as it must."""
        known = [z3.is_rational_value(each) for each in (left, right)]
        if all(known):
            return self.number(as_number(left) * as_number(right))
        return left * right if any(known) else self._applied("multiply", left, right)

    def quotient(self, left: Formula, right: Formula) -> Formula:
        if z3.is_rational_value(right) and as_number(right):
            return self.product(left, self.number(Fraction(1) / as_number(right)))
        return self._applied("divide", left, right)

    def floor(self, value: Formula) -> Formula:
        return self._applied("floor", value)

    def unknown(self, function: UnknownFunction, *operands: Formula) -> Fallible:
        yes_no = self.false.sort()
        result = self.function(function.name, yes_no if function.gives_yes_no else operands[0].sort(), *operands)
        fault = self.function(f"fault of {function.name}", yes_no, *operands) if function.can_fail else self.false
        self.applications.setdefault(result.get_id(), Application(function.name, operands, result, fault, function))
        return Fallible(result, fault)

    def _applied(self, name: str, *operands: Formula) -> Formula:
        result = self.function(name, operands[0].sort(), *operands)
        self.applications.setdefault(result.get_id(), Application(name, operands, result))
        return result

    def count(self, items: Formula) -> Formula:
        one, zero = self.number(1), self.number(0)
        if self.items:
            return self.total([self.pick(self.present(items, index), one, zero) for index in range(self.items)])
        length = z3.ToReal(self.function("count", z3.IntSort(self.context), items))
        self.domain.append(length >= 0)
        return length

    def sublist(self, kept: Sequence[Formula]) -> Formula:
        """A bounded list, from whether each place holds an item."""
        bits = [z3.If(each, *(z3.BitVecVal(bit, 1, self.context) for bit in (1, 0)), self.context) for each in kept]
        return z3.Concat(*reversed(bits)) if len(bits) > 1 else bits[0]

    def identity(self, value: Symbolic) -> str:
        """The same for two values only if they are the very same formulas."""
        self._kept += value.parts()
        return repr([*value.flags, *(part.get_id() for part in value.parts())])

    def slot(self, variable: Variable) -> Slot:
        name = variable.name
        declared = [each.variables[name] for each in self.programs if name in each.variables]
        declared = [each for each in declared if each.role != "term"]
        alike = [each for each in declared if _family(each) == _family(variable)]
        key = name if _family(declared[0]) == _family(variable) else f"{name}:{_family(variable)}"
        if key not in self.slots:
            self.slots[key] = self._slot(key, alike)
        return self.slots[key]

    def present(self, items: Formula, index: int) -> Formula:
        """That a bounded list holds the item at this place."""
        return z3.Extract(index, index, items) == 1

    def is_set_to(self, slot: Slot, value: Value) -> Formula:
        """That a slot holds one of the interpreter's values, whether given or tried."""
        if slot.type.kind == "list":
            if not self.items or len(value) > self.items:
                return self.false
            fields = (
                self.all(each.given, self.is_set_to(each, item.fields[name]))
                if name in item.fields
                else self.no(each.given)
                if each.given is not self.true
                else self.true
                for item, slots in zip(value, slot.items, strict=False)
                for name, each in slots.items()
            )
            return self.all(slot.value == 2 ** len(value) - 1, *fields)
        wanted = self.constant(value, slot.type)
        currency = self.true if None in (slot.currency, wanted.currency) else self.equal(slot.currency, wanted.currency)
        return self.all(self.equal(slot.value, wanted.value), currency)

    def value_in(self, model: z3.ModelRef, value: Slot | Symbolic, type: Type) -> Value:
        """A value under a model, as the interpreter holds it."""
        found = model.eval(value.value, model_completion=True)
        if type.kind == "yes/no":
            return z3.is_true(found)
        if isinstance(value, Slot) and type.kind == "list":
            held = value.items[: found.as_long().bit_length()] if self.items else []
            return tuple(Item(number, self.given_in(model, fields)) for number, fields in enumerate(held, 1))
        if not type.is_ordered:
            return self._word(found)
        number = as_number(found)
        if type.kind in ("date", "month"):
            day = date.fromordinal(min(max(int(number), 1), date.max.toordinal()))
            return day.replace(day=1) if type.kind == "month" else day
        if type.has_several_currencies:
            return Money(number, self._word(model.eval(value.currency, model_completion=True)))
        return number

    def given_in(self, model: z3.ModelRef, slots: dict[str, Slot]) -> dict[str, Value]:
        return {name: self.value_in(model, each, each.type) for name, each in slots.items() if is_so(model, each.given)}

    def assign(self, model: z3.ModelRef, unknown: Formula, value: Formula) -> None:
        if unknown is not self.true:
            z3.Z3_add_const_interp(self.context.ref(), model.model, unknown.decl().ast, value.ast)

    def model_of(self, given: Mapping[str, Value], tried: Mapping[str, Value]) -> z3.ModelRef:
        """An event as a model, in which no unknown function has a value yet. Its lists must be within the bound."""
        model = z3.Model(self.context)

        def fill(slots: Mapping[str, Slot], values: Mapping[str, Value]) -> None:
            for name, slot in slots.items():
                self.assign(model, slot.given, self.truth(name in values))
                value = values.get(name, tried.get(slot.name))
                if slot.items:
                    self.assign(model, slot.value, z3.BitVecVal(2 ** len(value or ()) - 1, slot.value.sort()))
                    for item, fields in zip(value or (), slot.items, strict=False):
                        fill(fields, item.fields)
                elif value is not None:
                    known = self.constant(value, slot.type)
                    if z3.is_to_real(slot.value):
                        self.assign(model, slot.value.arg(0), z3.IntVal(int(as_number(known.value)), self.context))
                    else:
                        self.assign(model, slot.value, known.value)
                    if slot.currency is not None and known.currency is not None:
                        self.assign(model, slot.currency, known.currency)

        fill(self.slots, given)
        return model

    def _word(self, code: Formula) -> str:
        number = code.as_long()
        return list(self._codes)[number] if 0 <= number < len(self._codes) else f"text {number}"

    def _slot(self, name: str, declared: list[Variable]) -> Slot:
        required = name not in self.also_checked and all(each.is_required for each in declared)
        slot = Slot(name, declared, self.true if required else z3.Bool(f"{name} is given", self.context), None)
        type = slot.type
        if type.kind in ("whole number", "date", "month"):
            slot.value = z3.ToReal(z3.Int(name, self.context))
        else:
            slot.value = z3.Const(name, self.sort(type))
        if type.options:
            self.domain.append(self.any(*(slot.value == self.code(option) for option in type.options)))
        elif type.kind in ("date", "month"):
            self.domain += [slot.value >= 1, slot.value <= date.max.toordinal()]
        elif type.kind == "time":
            self.domain += [slot.value >= 0, slot.value < _DAY]
        elif type.has_several_currencies:
            slot.currency = z3.Const(f"currency of {name}", self.words)
            self.domain.append(self.any(*(slot.currency == self.code(each) for each in type.currencies)))
        elif type.kind == "list":
            self._fill(slot)
        return slot

    def _fill(self, slot: Slot) -> None:
        """Without a bound, one item stands for any."""
        names = dict.fromkeys(name for each in slot.declared for name in each.fields)
        for index in range(self.items or 1):
            fields = {}
            for name in names:
                declared = [each.fields[name] for each in slot.declared if name in each.fields]
                fields[name] = self._slot(f"{slot.name}.{index}.{name}", declared)
            slot.items.append(fields)
        if self.items:
            self.domain.append(self.any(*(slot.value == 2**count - 1 for count in range(self.items + 1))))


def is_so(model: z3.ModelRef, formula: Formula) -> bool:
    context, result = model.ctx.ref(), (z3.Ast * 1)()
    z3.Z3_model_eval(context, model.model, formula.ast, True, result)
    return bool(z3.Z3_get_bool_value(context, result[0]) == z3.Z3_L_TRUE)


def _family(variable: Variable) -> str:
    return _FAMILIES.get(variable.type.kind, variable.type.kind)
