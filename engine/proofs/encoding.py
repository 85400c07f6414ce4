"""A checked version as z3 formulas that hold for every complete event at once.

    space = Space([program], items=2)          # or two programs, to compare them over the same events
    encoding = Encoding(space, program)
    outcome = encoding.outcome(question)
    prover = Prover(space)
    answer = prover.ask(outcome.reached, encoding.term("fee").conflict)
    if answer.status == "found":
        event = Witnesses(prover, question.name).find(outcome.reached, encoding.term("fee").conflict).event

The formulas describe one pass of the interpreter (a `search.Case`). A *complete* event gives each fact that has no
default and is not optional. A choice, or an absent fact of few values, is at one of the values that the search would
try, and `is given` is false of it; so "for every model" covers every alternative of a discretion.

What arithmetic cannot express is an unknown function: business days, months, roots, and lists unless the Space
bounds them. "Impossible" is then still a proof, but a model may be no real event, so a witness
must always be confirmed by the interpreter. Not modelled: the limit on a number's size, and which term a gap or a
conflict names.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import z3

from inforce.engine.model.program import Gate, Node, Program, Question, Variable
from inforce.engine.model.values import COMPARISONS
from inforce.engine.operators.table import OVER_LISTS

from . import lists
from .logic import UNKNOWN, Formula, Symbolic
from .operators import operate
from .space import Slot, Space
from .terms import Term, either, settle


@dataclass(frozen=True, slots=True, eq=False)
class Outcome:
    """A decision. `refused`, `outside`, each of `stopped`, and `open` exclude one another, in this order."""

    refused: Formula
    """A fact is out of its bounds or its type."""
    outside: Formula
    """A fact has a value that only another version knows."""
    gates: dict[Gate, Formula]
    """Where each gate stops the decision."""
    stopped: dict[str, Formula]
    """Where a gate of each kind does: `invalid`, `not_covered`, `left_open`."""
    open: Formula
    """Nothing stops the decision, though a gate may be in doubt."""
    reached: Formula
    """Nothing stops it and no gate is in doubt: each output is its term's value."""
    outputs: dict[str, Symbolic]
    """Where `open` holds."""


class Encoding:
    """Formulas are built when first asked for, and kept."""

    def __init__(self, space: Space, program: Program) -> None:
        self.space, self.program = space, program
        self._terms: dict[str, Term] = {}
        self._nodes: dict[Node, Symbolic] = {}
        self._items: dict[tuple[str, int], ItemEncoding] = {}

    def term(self, name: str) -> Term:
        """A term's value, and where each of its rules stands and applies."""
        if name not in self._terms:
            self._terms[name] = settle(self.space, self.program, self.program.variables[name], self.node)
        return self._terms[name]

    def value(self, name: str) -> Symbolic:
        """Of a fact, a choice or a term."""
        variable = self.program.variables[name]
        return self.term(name).result if variable.role == "term" else self._read(self.space.slot(variable), variable)

    def node(self, node: Node) -> Symbolic:
        if node not in self._nodes:
            self._nodes[node] = self._encoded(node)
        return self._nodes[node]

    def outcome(self, question: Question) -> Outcome:
        space = self.space
        facts = [each for name, each in self.program.variables.items() if name in question.facts]
        refused = space.any(*map(self.refusal, self.checked(question)))
        outside = space.all(space.no(refused), space.any(*(self.stranger(each) for each in facts)))
        passing, gates, stopped = space.no(refused, outside), dict[Gate, Formula](), {}
        doubts: list[tuple[Formula, Symbolic]] = []
        for kind in ("invalid", "not_covered", "left_open"):
            conditions = {gate: self.node(gate.condition) for gate in question.gates if gate.kind == kind}
            gates |= {gate: space.all(passing, space.holds(each)) for gate, each in conditions.items()}
            stopped[kind] = space.any(*(gates[gate] for gate in conditions))
            passing = space.all(passing, space.no(stopped[kind]))
            doubts += [(passing, each) for each in conditions.values() if kind != "invalid"]
        held = space.loosely(*doubts)
        doubt = space.any(*held.values())
        # The doubt of an earlier gate holds back even what a later gate would leave to someone.
        stopped["left_open"] = space.all(stopped["left_open"], space.no(doubt))
        outputs = {}
        for name, term in question.outputs.items():
            value = self.value(term.name)
            waits = space.only(space.flagged(Symbolic(None, held), UNKNOWN), space.gathered(UNKNOWN, (passing, value)))
            flags = space.merged(held, waits, space.only(space.no(doubt), value.flags))
            outputs[name] = Symbolic(value.value, flags, value.currency)
        reached = space.all(passing, space.no(doubt))
        return Outcome(refused, outside, gates, stopped, space.any(passing, doubt), reached, outputs)

    def checked(self, question: Question) -> list[Variable]:
        """An event's facts are held to their bounds even where only another version uses them, or declares them."""
        found: dict[str, Variable] = {}
        others = [each.questions[question.name] for each in self.space.programs if question.name in each.questions]
        names = question.facts.union(self.space.also_checked, *(each.facts for each in others))
        for program in (self.program, *self.space.programs):
            for name, variable in program.variables.items():
                if name in names and variable.role != "term":
                    found.setdefault(name, variable)
        return list(found.values())

    def refusal(self, variable: Variable) -> Formula:
        """That the event gives this fact a value out of its bounds or its type."""
        return self.space.any(*self._refusals(self.space.slot(variable), variable))

    def stranger(self, variable: Variable) -> Formula:
        """That the fact, or a field of it, has a value that only another version lists."""
        return self.space.any(*self._strangers(self.space.slot(variable), variable))

    def item(self, list_name: str, index: int) -> "Encoding":
        """The same event, with one item's fields standing in for the facts of the same names."""
        if (list_name, index) not in self._items:
            self._items[list_name, index] = self._new_item(self.program.variables[list_name], index)
        return self._items[list_name, index]

    def _new_item(self, holder: Variable, index: int) -> "ItemEncoding":
        return ItemEncoding(self, holder, index)

    def _fields(self, slot: Slot, variable: Variable) -> Iterator[tuple[Formula, Slot, Variable]]:
        for index, slots in enumerate(slot.items if self.space.items else ()):
            there = self.space.all(slot.given, self.space.present(slot.value, index))
            yield from ((there, slots[name], each) for name, each in variable.fields.items())

    def _refusals(self, slot: Slot, variable: Variable) -> Iterator[Formula]:
        space, type = self.space, variable.type
        fits = [COMPARISONS[sense](slot.value, self.node(limit).value) for sense, limit in variable.bounds]
        if type.kind == "whole number" != slot.type.kind:
            fits.append(z3.IsInt(slot.value))
        if slot.currency is not None and set(type.currencies) != set(slot.type.currencies):
            fits.append(space.any(*(slot.currency == space.code(each) for each in type.currencies)))
        yield space.all(slot.given, space.no(space.all(*fits)))
        for there, each, field in self._fields(slot, variable):
            yield space.all(there, space.any(*self._refusals(each, field)))
        for name, field in variable.fields.items() if not space.items else ():
            limits = field.type.kind, field.type.currencies, sorted(field.type.options)
            bounds = [(sense, limit.detail) for sense, limit in field.bounds]
            if bounds or len(slot.items[0][name].declared) > 1:
                breaks = space.function(f"an item breaks {name} {limits} {bounds}", space.false.sort(), slot.value)
                yield space.all(slot.given, breaks)

    def _strangers(self, slot: Slot, variable: Variable) -> Iterator[Formula]:
        space = self.space
        unknown = [each for each in slot.type.options if each not in variable.type.options]
        yield space.any(*(slot.value == space.code(each) for each in unknown))
        for there, each, field in self._fields(slot, variable):
            yield space.all(there, space.any(*self._strangers(each, field)))

    def _read(self, slot: Slot, variable: Variable) -> Symbolic:
        space = self.space
        given = Symbolic(slot.value, {}, slot.currency if variable.type.has_several_currencies else None)
        if variable.default:
            return either(space, slot.given, given, self.node(variable.default))
        if variable.type.finite_values and variable.role != "field":
            return given
        flag = "unchosen" if variable.role == "choice" else "missing"
        return Symbolic(given.value, space.only(space.no(slot.given), {flag: space.true}), given.currency)

    def _given(self, name: str) -> Formula:
        return self.space.slot(self.program.variables[name]).given

    def _own_gap(self, name: str) -> Formula:
        return self.term(name).gap

    def _encoded(self, node: Node) -> Symbolic:
        space, name = self.space, node.operator
        match name:
            case "constant":
                return space.constant(node.detail, node.type)
            case "left_to":
                return space.without_value(node.type, "left_open")
            case "name" | "per_item" | "field":
                value = self.value(node.detail)
                others = {kind: flag for kind, flag in value.flags.items() if kind != "none"}
                flags = space.merged(others, {"gap": value.flags.get("none", space.false)})
                return Symbolic(value.value, flags, value.currency)
            case "given" | "field_given":
                return Symbolic(self._given(node.detail))
            case "exists":
                return self._exists(node.operands[0])
            case _ if name in OVER_LISTS:
                origin, items = node.operands[0].type.origin, self.node(node.operands[0])
                if space.items:
                    return lists.over_short(
                        space, self.program, node, items, [self.item(origin, at).node for at in range(space.items)]
                    )
                return lists.over_any(space, self.program, node, items, self.item(origin, 0).node)
        operands = [self.node(each) for each in node.operands]
        if name in ("and", "or"):
            settles = space.any(*map(space.holds if name == "or" else space.fails, operands))
            flags = space.only(space.no(settles), space.loosely(*((space.true, each) for each in operands)))
            return Symbolic(settles if name == "or" else space.no(settles), flags)
        if name in ("convert", "compare_at"):
            return self._at_rate(node, operands)
        return operate(space, self.program, node, operands)

    def _exists(self, subject: Node) -> Symbolic:
        space, value = self.space, self.node(subject)
        absent = space.flagged(value, ["empty"])
        if subject.operator in ("name", "per_item"):
            absent = space.any(
                absent, self._own_gap(subject.detail), space.flagged(self.value(subject.detail), ["none"])
            )
        return Symbolic(space.no(absent), space.only(space.no(absent), value.flags))

    def _at_rate(self, node: Node, operands: list[Symbolic]) -> Symbolic:
        space, (*amounts, rate) = self.space, operands
        wanted = space.code(node.type.currencies[0]) if node.operator == "convert" else amounts[0].currency
        same, amount = space.equal(amounts[-1].currency, wanted), amounts[-1].value
        into_paid = space.equal(wanted, space.code(node.operands[-1].type.currencies[0]))
        times = space.product(amount, rate.value) if into_paid is not space.false else None
        over = space.quotient(amount, rate.value) if into_paid is not space.true else times
        converted = space.pick(same, amount, over if times is None else space.pick(into_paid, times, over))
        flags = space.strictly(*((space.true, each) for each in amounts), (space.no(same), rate))
        if node.operator == "convert":
            return Symbolic(converted, flags)
        return Symbolic(COMPARISONS[node.detail](amounts[0].value, converted), flags)


class ItemEncoding(Encoding):
    """Mirrors `scope.ItemScope`. In the expression that goes over the list, a bare name is still the event's."""

    def __init__(self, parent: Encoding, holder: Variable, index: int, *, inside: bool = False) -> None:
        super().__init__(parent.space, parent.program)
        self._parent, self._declared = parent, holder.fields
        self._slots = parent.space.slot(holder).items[index]
        self._inside = self if inside else ItemEncoding(parent, holder, index, inside=True)

    def value(self, name: str) -> Symbolic:
        field = self._field(name)
        if field:
            return self._read(self._slots[field], self._declared[field])
        return super().value(name) if self._is_own(name) else self._parent.value(name)

    def _field(self, name: str) -> str:
        stands_in = self is self._inside and name in self._declared and self.program.variables[name].role != "term"
        return name if stands_in else name.partition(".")[2]

    def _is_own(self, name: str) -> bool:
        return self is self._inside and bool(self.program.variables[name].facts & self._declared.keys())

    def _given(self, name: str) -> Formula:
        return self._slots[field].given if (field := self._field(name)) else self._parent._given(name)

    def _own_gap(self, name: str) -> Formula:
        return super()._own_gap(name) if self._is_own(name) else self._parent._own_gap(name)

    def _encoded(self, node: Node) -> Symbolic:
        subject = node.operands[0] if node.operator == "exists" else node
        if subject.operator == "per_item" and self is not self._inside:
            return self._inside.node(node)
        return super()._encoded(node)
