"""Find the facts that an event gave and that did not bear on its decision.

A fact bears on it if the result, or a note on it, rests on that fact. So the result stays the same whatever values the
unused facts take, as long as the event remains valid.
"""

from collections.abc import Iterable
from functools import lru_cache

from inforce.engine.interpreter.interpreter import Interpreter
from inforce.engine.interpreter.search import Case, Exploration
from inforce.engine.model.program import EVENT_DATE, Node, Program, Question, Rule, Variable
from inforce.engine.model.values import Money
from inforce.engine.operators.table import OVER_LISTS

from .event import Event


def given_facts(event: Event) -> list[str]:
    """Without the date, or what was found in dated data."""
    own = (name for name in event.facts if name != EVENT_DATE and name not in event.looked_up)
    return sorted([*own, *event.foreign])


def unused_facts(event: Event, interpreter: Interpreter, question: Question, exploration: Exploration) -> list[str]:
    given = given_facts(event)
    sought = set(question.facts.intersection(given))
    for case in (*exploration.cases, *exploration.barred):
        if sought:
            _Walk(interpreter, case, sought).decision(question)
    return [name for name in given if name in sought or name not in question.facts]


class _Walk:
    """Goes over a finished pass, striking each fact that it meets from `sought`. It enters no term that holds none."""

    def __init__(self, interpreter: Interpreter, case: Case, sought: set[str]) -> None:
        self._compiled, self._program = interpreter.compiled.function, interpreter.program
        self._tests_of = interpreter.tests_of
        self._case, self._sought = case, sought
        self._met: set[str] = set()
        self._pending: list[Variable] = []
        self._notes: set[str] = set()

    def decision(self, question: Question) -> None:
        stops = [gate for gate in self._case.gates if self._value(gate.condition) is True]
        # That an event is valid decides nothing. That another gate lets it pass does.
        for gate in stops or (gate for gate in question.gates if gate.kind != "invalid"):
            self._node(gate.condition)
        self._notes.update(question.see, *(gate.see for gate in stops))
        for term in () if stops else question.outputs.values():
            self._name(term.name)
        passed_over = self._follow(every_term=False)
        if not self._sought.isdisjoint(_facts_of_notes(self._program)):
            self._pending = passed_over
            self._follow(every_term=True)
            for name in list(self._notes):
                self._node(self._program.notes[name].condition)
            self._follow(every_term=False)

    def _follow(self, *, every_term: bool) -> list[Variable]:
        """Gives the terms that it did not enter. Any of them may still point to a note."""
        passed_over = []
        while self._pending and self._sought:
            variable = self._pending.pop()
            if not every_term and self._sought.isdisjoint(variable.facts):
                passed_over.append(variable)
            elif variable.default:
                self._node(variable.default)
            else:
                self._rules(variable.rules)
        return passed_over

    def _rules(self, rules: Iterable[Rule]) -> None:
        applying: set[Rule] = set()
        for rule in rules:
            if applying.isdisjoint(rule.superiors) and not self._fails_on_subject(rule):
                self._node(rule.condition)
                holds = self._value(rule.condition)
                if holds is not False:
                    self._node(rule.value)
                    self._notes.update(rule.see)
                if holds is True:
                    applying.add(rule)

    def _fails_on_subject(self, rule: Rule) -> bool:
        """Most rules do, and then rest on that subject alone."""
        for test, subject in self._tests_of(rule):
            if test(self._case.scope) is False:
                if subject:
                    self._name(subject)
                return bool(subject)
        return False

    def _value(self, node: Node) -> object:
        return self._compiled(node)(self._case.scope)

    def _name(self, name: str) -> None:
        if name not in self._met:
            self._met.add(name)
            self._sought.discard(name)
            if name not in self._case.scope.given and name not in self._case.scope.assumed:
                self._pending.append(self._program.variables[name])

    def _node(self, node: Node) -> None:
        operator, operands = node.operator, node.operands
        if operator == "name":
            self._name(node.detail)
        elif operator == "given":
            self._sought.discard(node.detail)
        elif operator in ("and", "or"):
            settling = next((each for each in operands if self._value(each) is (operator == "or")), None)
            operands = (settling,) if settling else operands
        elif operator in ("convert", "compare_at") and self._needs_no_rate(node):
            operands = operands[:-1]
        elif operator in OVER_LISTS:
            if self._value(operands[0]) != ():
                self._for_each_item(operands[1:])
            operands = operands[:1]
        for operand in operands:
            self._node(operand)

    def _needs_no_rate(self, node: Node) -> bool:
        amounts = [self._value(each) for each in node.operands[:-1]]
        currencies = {each.currency if isinstance(each, Money) else None for each in amounts}
        return None not in currencies and len(currencies.union(node.type.currencies)) == 1

    def _for_each_item(self, nodes: Iterable[Node]) -> None:
        """All that is named counts, since one item or another may have needed it."""
        variables = self._program.variables
        for part in (part for node in nodes for part in node.walk()):
            if part.operator in ("name", "given"):
                self._node(part)
            elif part.operator == "per_item":
                self._sought -= variables[part.detail].facts - variables[part.operands[0].detail].fields.keys()


@lru_cache(maxsize=64)
def _facts_of_notes(program: Program) -> frozenset[str]:
    return frozenset().union(*(program.facts_under(note.condition) for note in program.notes.values()))
