"""One decision under two versions, as formulas: where they differ, and which change is the cause.

A term is a *root* of a difference where its value differs, that bears on an output, and its own rules account for it:
they would disagree with the other version's even if they were fed the other version's terms.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import z3

from inforce.engine.model.program import Node, Program, Rule
from inforce.engine.model.types import Type
from inforce.engine.proofs.encoding import Encoding, Outcome
from inforce.engine.proofs.logic import Formula, Symbolic
from inforce.engine.proofs.space import Space, is_so
from inforce.engine.proofs.terms import Term

from .changes import Changes, Statement

SIDES = (0, 1)
ADMISSION = ""
"""Stands for a term's name where the cause is whether the event is decided at all: a gate, or a fact's bounds."""


@dataclass(frozen=True, slots=True)
class Way:
    """One way in which decisions differ. It is plain data, which means the same in any Space."""

    term: str
    clauses: tuple[frozenset[str], frozenset[str]]
    """Under each version, the clauses whose changed rules stand."""
    traits: frozenset[str]
    """What the term comes to under each."""

    @property
    def has_fault(self) -> bool:
        return any(each.endswith(" fault") for each in self.traits)

    def is_case_of(self, other: "Way") -> bool:
        """Whether it is the other, with further changed rules that stand alongside."""
        within = all(theirs <= mine for theirs, mine in zip(other.clauses, self.clauses, strict=True))
        return within and any(other.clauses) and (self.term, self.traits) == (other.term, other.traits)


class _Reusing(Encoding):
    """The new version. A term that is untouched keeps the old one's very formulas."""

    def __init__(self, old: Encoding, changes: Changes) -> None:
        super().__init__(old.space, changes.programs[1])
        self._old, self._changes = old, changes

    def value(self, name: str) -> Symbolic:
        return self._old.value(name) if self._changes.is_untouched(name) else super().value(name)

    def _own_gap(self, name: str) -> Formula:
        return self._old._own_gap(name) if self._changes.is_untouched(name) else super()._own_gap(name)


class _Borrowing(Encoding):
    """One version's rules, fed the other's terms."""

    def __init__(self, program: Program, other: Encoding, shared: set[str]) -> None:
        super().__init__(other.space, program)
        self._other, self._shared = other, shared

    def value(self, name: str) -> Symbolic:
        return self._other.value(name) if name in self._shared else super().value(name)

    def _own_gap(self, name: str) -> Formula:
        return self._other._own_gap(name) if name in self._shared else super()._own_gap(name)


class Contrast:
    def __init__(self, changes: Changes, decision: str, items: int | None) -> None:
        self.changes, self.questions = changes, [each.questions[decision] for each in changes.programs]
        unused = changes.refused_otherwise.difference(*(each.facts for each in self.questions))
        self.space = Space(changes.programs, items, unused)
        old = Encoding(self.space, changes.programs[0])
        self.encodings = old, _Reusing(old, changes)
        self._borrowing = [_Borrowing(changes.programs[s], self.encodings[1 - s], changes.shared) for s in SIDES]
        self.outcomes = [self.encodings[side].outcome(self.questions[side]) for side in SIDES]
        self.both_open = self.space.all(*(each.open for each in self.outcomes))
        self.roots: dict[str, Formula] = {}
        self.effects: dict[str, Formula] = {}
        """Where a term's own change has any effect on it, whether or not an output feels it."""
        self._reach: defaultdict[str, list[Formula]] = defaultdict(list)
        self._departures: list[Formula] = []
        """Where the old rules, fed the new version's terms, do not give the new version's result."""
        self._clauses, self._traits = cache(self._standing_clauses), cache(self._traits_of)
        differs = self._compare()
        names = [name for side in SIDES for name in changes.under(side, self.questions[side]) if name in changes.shared]
        for name in _readers_first([n for n in dict.fromkeys(names) if not changes.is_untouched(n)], changes):
            self._follow(name)
        # With no departure, the versions agree term by term. Saying so spares the solver that induction.
        self.differs = self.space.all(differs, self.space.any(*self._departures))
        """The decision differs, other than by an output that only one version has."""

    def way(self, term: str, model: z3.ModelRef) -> Way:
        old, new = (frozenset(c for c, stands in self._clauses(s, term).items() if is_so(model, stands)) for s in SIDES)
        traits = self._traits(term, bool(old or new))
        return Way(term, (old, new), frozenset(name for name, holds in traits.items() if is_so(model, holds)))

    def condition(self, way: Way) -> Formula:
        space = self.space
        parts = [(stands, c in way.clauses[s]) for s in SIDES for c, stands in self._clauses(s, way.term).items()]
        parts += [(holds, name in way.traits) for name, holds in self._traits(way.term, any(way.clauses)).items()]
        # A way may come from a search over lists of another length, where a trait that it has can never hold here.
        if not way.traits <= self._traits(way.term, any(way.clauses)).keys():
            return space.false
        return space.all(self.roots.get(way.term, space.false), *(p if wanted else space.no(p) for p, wanted in parts))

    def gives_any(self, side: int, outputs: Iterable[str]) -> Formula:
        """That a version has anything but `none` for one of some outputs, in an event that the other has answered."""
        space = self.space
        nothing = space.all(*(space.flagged(self.outcomes[side].outputs[name], ["none"]) for name in outputs))
        waits = (space.flagged(each, ["missing"]) for each in self.outcomes[1 - side].outputs.values())
        return space.all(self.both_open, space.no(nothing, *waits))

    def standing(self, side: int, term: str, *, borrowing: bool = False) -> dict[Statement, Formula]:
        """Where each of a term's rules stands, or each gate stops the decision."""
        encoding = (self._borrowing if borrowing else self.encodings)[side]
        if term == ADMISSION:
            outcome = encoding.outcome(self.questions[side]) if borrowing else self.outcomes[side]
            return dict(outcome.gates.items())
        if encoding.program.variables[term].role != "term":
            return {}
        return {rule: ruling.standing for rule, ruling in encoding.term(term).rulings.items()}

    def statements(self, side: int, term: str) -> list[Statement]:
        """The changed rules or gates that may make a term a root."""
        own = [each for each in self.standing(side, term) if each in self.changes.statements[side]]
        return [*own, *self.helpers(side, term)]

    def helpers(self, side: int, term: str, among: Sequence[Statement] = ()) -> list[Rule]:
        """The changed rules that a term leans on out of sight: for terms of one version alone, or item by item."""
        program = self.changes.programs[side]
        gates = self.questions[side].gates
        nodes = program.variables[term].expressions() if term else [gate.condition for gate in gates]
        if among:
            nodes = [each.condition for each in among] + [each.value for each in among if isinstance(each, Rule)]
        names = self.changes.local(side, nodes)[0]
        every = [*nodes, *(node for name in names for node in program.variables[name].expressions())]
        pending = [part.detail for node in every for part in node.walk() if part.operator == "per_item"]
        while pending:
            names.add(name := pending.pop())
            pending += {each for node in program.variables[name].expressions() for each in node.names()} - names
        rules = (rule for name in sorted(names) for rule in program.variables[name].rules)
        return [rule for rule in rules if rule in self.changes.statements[side]]

    def _standing_clauses(self, side: int, term: str) -> dict[str, Formula]:
        found = defaultdict(list)
        for statement, stands in self.standing(side, term).items():
            if statement in self.changes.statements[side]:
                found[statement.clause or statement.span.text].append(stands)
        return {clause: self.space.any(*parts) for clause, parts in found.items()}

    def _traits_of(self, term: str, has_clauses: bool) -> dict[str, Formula]:
        space, found = self.space, dict[str, Formula]()
        if term == ADMISSION:
            for side, encoding in enumerate(self.encodings if not has_clauses else ()):
                facts = encoding.checked(self.questions[side])
                found |= {f"{side} {e.name}": space.any(encoding.refusal(e), encoding.stranger(e)) for e in facts}
            return found
        values = [each.value(term) for each in self.encodings]
        for side, value in enumerate(values):
            type = self.changes.programs[side].variables[term].type
            found |= {f"{side} {kind}": flag for kind, flag in value.flags.items()}
            for option in type.finite_values:
                holds = space.equal(value.value, space.constant(option, type).value)
                found[f"{side} is {option}"] = space.all(space.decided(value), holds)
        if type.is_ordered and not type.has_several_currencies:
            found["rises"] = space.all(*map(space.decided, values), values[1].value > values[0].value)
        return found

    def _compare(self) -> Formula:
        space, (old, new) = self.space, self.outcomes
        stages = [self._stage(self.outcomes[side], side) for side in SIDES]
        borrowed = [self._borrowing[side].outcome(self.questions[side]) for side in SIDES]
        admitted = space.no(space.same(*stages))
        effects = [space.no(space.same(self._stage(borrowed[side], side), stages[1 - side])) for side in SIDES]
        stopped = space.any(*(stops for side in SIDES for stops in self._clauses(side, ADMISSION).values()))
        self.roots[ADMISSION] = space.all(admitted, space.any(stopped, space.all(*effects)))
        self.effects[ADMISSION] = space.any(*effects)
        self._departures.append(effects[0])
        outputs = []
        for name in (name for name in old.outputs if name in new.outputs):
            terms = [each.outputs[name] for each in self.questions]
            after = self._as_written(new.outputs[name], terms[1].type)
            before, fed = (self._as_written(each.outputs[name], terms[0].type) for each in (old, borrowed[0]))
            same, fed_same = space.same(before, after), space.same(fed, after)
            self._departures.append(space.all(new.open, space.no(fed_same)))
            outputs.append(space.all(self.both_open, space.no(same)))
            if terms[0].name == terms[1].name:
                self._reach[terms[0].name].append(outputs[-1])
        differs = space.any(admitted, *outputs)
        gated = space.all(differs, space.no(self.roots[ADMISSION], space.all(old.reached, new.reached)))
        for side in SIDES:
            for gate in self.questions[side].gates:
                self._spread(side, gate.condition, gated)
        return differs

    def _as_written(self, value: Symbolic, type: Type) -> Symbolic:
        """An output as a decision gives it: with its unit, and with one status for every kind of gap."""
        space = self.space
        unit = "number" if type.is_plain_number else "text" if type.options else type.kind
        if type.kind == "money" and value.currency is None:
            unit = type.currencies[0]
        gaps = ("gap", "empty", "fault")
        flags = {kind: flag for kind, flag in value.flags.items() if kind not in gaps}
        flags = space.merged(flags, {"gap": space.flagged(value, gaps)})
        return Symbolic(value.value, flags, space.code(unit) if value.currency is None else value.currency)

    def _stage(self, outcome: Outcome, side: int) -> Symbolic:
        """How far the event gets, and to whom a gate leaves it."""
        stops = {**outcome.stopped}
        stops["invalid"] = self.space.any(outcome.refused, stops["invalid"])
        stops["not_covered"] = self.space.any(outcome.outside, stops["not_covered"])
        stage = self.space.code("open")
        for kind, stop in stops.items():
            stage = self.space.pick(stop, self.space.code(kind), stage)
        left = [
            {
                self.space.referral(self.changes.programs[side], gate.authority): self.space.all(
                    stops["left_open"], holds
                )
            }
            for gate, holds in outcome.gates.items()
            if gate.authority
        ]
        return Symbolic(stage, self.space.merged(*left))

    def _follow(self, name: str) -> None:
        space, values = self.space, [each.value(name) for each in self.encodings]
        reach = space.all(space.any(*self._reach[name]), space.no(space.same(*values)))
        borrowed = [Encoding.value(each, name) for each in self._borrowing]
        self._departures.append(space.no(space.same(borrowed[0], values[1])))
        if self.changes.programs[0].variables[name].role == "term":
            # `exists` tells a term's own gap from a gap that it inherits.
            self._departures.append(
                space.no(space.equal(*(e.term(name).gap for e in (self._borrowing[0], self.encodings[1]))))
            )
        if self.changes.is_rewritten(name) or any(self.helpers(side, name) for side in SIDES) or self._has_fields(name):
            effects = [space.no(space.same(borrowed[side], values[1 - side])) for side in SIDES]
            self.roots[name], self.effects[name] = space.all(reach, *effects), space.any(*effects)
        for side in SIDES:
            variable = self.changes.programs[side].variables[name]
            if variable.default:
                self._spread(side, variable.default, reach)
            if variable.role == "term":
                terms: list[Term] = [each.term(name) for each in (self.encodings[side], self._borrowing[side])]
                for rule in variable.rules:
                    stands = space.all(reach, space.any(*(each.rulings[rule].standing for each in terms)))
                    self._spread(side, rule.condition, stands)
                    self._spread(side, rule.value, stands)

    def _has_fields(self, name: str) -> bool:
        parts = (part for node in self.changes.programs[0].variables[name].expressions() for part in node.walk())
        return any(part.operator == "field" for part in parts)

    def _spread(self, side: int, node: Node, where: Formula) -> None:
        """Pass the blame to what an expression reads, where reading the other version's would change it."""
        names = [name for name in sorted(self.changes.local(side, [node])[1]) if not self.changes.is_untouched(name)]
        if names:
            felt = self.space.no(self.space.same(self.encodings[side].node(node), self._borrowing[side].node(node)))
            for name in names:
                self._reach[name].append(self.space.all(where, felt))


def _readers_first(names: Iterable[str], changes: Changes) -> Iterator[str]:
    """Where the versions read terms in opposite orders there is no such order, and some blame goes unpassed."""
    wanted, order, seen = dict.fromkeys(names), list[str](), set[str]()

    def visit(name: str) -> None:
        if name in wanted and name not in seen:
            seen.add(name)
            for side in SIDES:
                for read in sorted(changes.local(side, changes.programs[side].variables[name].expressions())[1]):
                    visit(read)
            order.append(name)

    for name in wanted:
        visit(name)
    return reversed(order)
