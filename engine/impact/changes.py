"""What differs in the logic of two versions, by its form alone. Identical logic needs no solver."""

from collections.abc import Iterable
from functools import cache, cached_property

from inforce.engine.model.program import Gate, Node, Program, Question, Rule, Variable
from inforce.engine.proofs.shapes import form, names_under

Statement = Rule | Gate
_SMALL = 400
"""In parts of a decision's expressions."""


class Changes:
    """Side 0 is the old version, and side 1 the new."""

    def __init__(self, old: Program, new: Program) -> None:
        self.programs = old, new
        self.form = cache(self._form)
        self.is_untouched = cache(self._is_untouched)
        self.shared = {name for name, each in old.variables.items() if _comparable(each, new.variables.get(name))}
        """The facts and terms whose values can be compared."""
        self.statements: tuple[set[Statement], set[Statement]] = self._changed(0), self._changed(1)
        """The rules and gates that the other version lacks, or ranks otherwise."""

    @cached_property
    def refused_otherwise(self) -> frozenset[str]:
        """The facts with other bounds or another type. Any event may be refused for one, whatever it asks."""

        def limits(variable: Variable) -> object:
            bounds = [(sense, limit.detail) for sense, limit in variable.bounds]
            fields = {name: limits(each) for name, each in variable.fields.items()}
            return variable.type.kind, variable.type.currencies, bounds, fields

        pairs = (self.declarations(name) for name in self.programs[0].variables if "." not in name)
        return frozenset(each[0].name for each in pairs if len(each) == 2 and limits(each[0]) != limits(each[1]))

    @cached_property
    def facts_at_stake(self) -> frozenset[str]:
        """Those that a changed rule or gate reads."""
        return frozenset().union(
            *(
                program.facts_under(node)
                for program, statements in zip(self.programs, self.statements, strict=True)
                for each in statements
                for node in (each.condition, *([each.value] if isinstance(each, Rule) else []))
            )
        )

    def declarations(self, name: str) -> list[Variable]:
        """A fact, a choice or a field, in each version that has it."""
        found = (each.variables.get(name) for each in self.programs)
        return [each for each in found if each and each.role != "term"]

    def expressions(self, side: int, decision: str) -> list[Node]:
        program = self.programs[side]
        question = program.questions[decision]
        nodes = [node for name in self.under(side, question) for node in program.variables[name].expressions()]
        return [*nodes, *(gate.condition for gate in question.gates)]

    def is_small(self, decision: str) -> bool:
        """Whether the solver can afford further searches of it, such as over lists of a dozen items."""
        return sum(1 for node in self.expressions(1, decision) for _ in node.walk()) <= _SMALL

    def is_rewritten(self, name: str) -> bool:
        """Whether a fact or a term is itself defined otherwise, whatever it rests on."""
        if name not in self.shared:
            return True
        old, new = (program.variables[name] for program in self.programs)
        rules = any(rule in self.statements[side] for side, each in enumerate((old, new)) for rule in each.rules)
        return rules or self._declaration(0, old) != self._declaration(1, new)

    def is_identical(self, decision: str) -> bool:
        """Whether a decision has the very same logic, down to its facts' bounds and values."""
        old, new = (program.questions[decision] for program in self.programs)
        terms = [{name: term.name for name, term in each.outputs.items()} for each in (old, new)]
        gates = [{self._gate(side, gate) for gate in each.gates} for side, each in enumerate((old, new))]
        names = {*old.facts, *new.facts, *self.under(0, old)}
        if self.refused_otherwise or terms[0] != terms[1] or gates[0] != gates[1] or any(map(self.is_rewritten, names)):
            return False
        return all(_values(self.programs[0].variables[n]) == _values(self.programs[1].variables[n]) for n in names)

    def under(self, side: int, question: Question) -> list[str]:
        """Every fact and term of a decision, each after those that it reads."""
        gated = sorted(set().union(*(gate.condition.names() for gate in question.gates)))
        return names_under(self.programs[side], [*(term.name for term in question.outputs.values()), *gated])

    def local(self, side: int, nodes: Iterable[Node]) -> tuple[set[str], set[str]]:
        """The names of one version alone that expressions rest on, and the shared ones at which that ends."""
        own, shared, pending = set[str](), set[str](), list(nodes)
        while pending:
            for name in pending.pop().names() - own:
                if name in self.shared:
                    shared.add(name)
                else:
                    own.add(name)
                    pending += self.programs[side].variables[name].expressions()
        return own, shared

    def _is_untouched(self, name: str) -> bool:
        """Whether it is defined alike, and so is all that it rests on."""
        if self.is_rewritten(name):
            return False
        return all(
            self.is_untouched(n) for node in self.programs[0].variables[name].expressions() for n in node.names()
        )

    def _form(self, side: int, node: Node) -> str:
        return form(self.programs[side], node)

    def _declaration(self, side: int, variable: Variable) -> object:
        fields = {name: self._declaration(side, each) for name, each in variable.fields.items()}
        return variable.role, variable.optional, variable.default and self.form(side, variable.default), fields

    def _rule(self, side: int, rule: Rule) -> tuple[str, str, str]:
        return rule.target, self.form(side, rule.condition), self.form(side, rule.value)

    def _gate(self, side: int, gate: Gate) -> object:
        return gate.kind, self.programs[side].identity_of(gate.authority), self.form(side, gate.condition)

    def _changed(self, side: int) -> set[Statement]:
        mine, theirs = self.programs[side], self.programs[1 - side]
        found: set[Statement] = set()
        for name, variable in mine.variables.items():
            others = theirs.variables[name].rules if name in self.shared else []
            common = {self._rule(1 - side, each) for each in others} & {
                self._rule(side, each) for each in variable.rules
            }

            def ranked(side: int, rule: Rule, common: set[tuple[str, str, str]] = common) -> object:
                return self._rule(side, rule), frozenset(self._rule(side, each) for each in rule.superiors) & common

            alike = {ranked(1 - side, each) for each in others}
            found |= {rule for rule in variable.rules if ranked(side, rule) not in alike}
        for name, question in mine.questions.items():
            gates = theirs.questions[name].gates if name in theirs.questions else []
            kept = {self._gate(1 - side, each) for each in gates}
            found |= {gate for gate in question.gates if self._gate(side, gate) not in kept}
        return found


def _comparable(old: Variable, new: Variable | None) -> bool:
    if new is None or (old.role == "term") != (new.role == "term"):
        return False
    if old.type.is_plain_number and new.type.is_plain_number:
        return True
    return (old.type.kind, old.type.currencies) == (new.type.kind, new.type.currencies) and (
        old.type.kind != "list" or old.type.origin == new.type.origin
    )


def _values(variable: Variable) -> object:
    return variable.type.kind, set(variable.type.options), [_values(each) for each in variable.fields.values()]
