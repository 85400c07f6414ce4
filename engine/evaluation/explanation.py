"""Gather the reasons for a verdict: its steps, clauses and notes, who is left to choose, and what waits on what."""

from collections.abc import Iterable, Iterator, Mapping

from inforce.base.text import Text, listing
from inforce.engine.interpreter.interpreter import Interpreter
from inforce.engine.interpreter.search import Case
from inforce.engine.interpreter.trace import Step, Tracer, in_order, waiting_on
from inforce.engine.messages import say
from inforce.engine.model.notation import in_words
from inforce.engine.model.program import Gate, Question, Rule
from inforce.engine.model.values import Blocked, Undecided, Unknown, Value
from inforce.engine.model.worked import Worked

from .verdict import Referral, Remark


class Explanation:
    def __init__(self, interpreter: Interpreter, question: Question) -> None:
        self._interpreter, self._question = interpreter, question
        self._program = interpreter.program
        self._steps: dict[object, Step] = {}
        self._notes: dict[str, str] = {}
        self._defaults: dict[str, Value] = {}
        self._consulted: set[str] = set()
        self.applied: set[Rule] = set()
        self.stops: dict[Gate, Worked] = {}
        self._worked: list[tuple[str, Worked | None]] = []

    @property
    def steps(self) -> list[Step]:
        return list(self._steps.values())

    def add(self, case: Case, outputs: Iterable[str]) -> None:
        """Take in the steps by which one pass reached some outputs."""
        tracer, last = Tracer(self._interpreter, case.scope), []
        notes = dict.fromkeys(self._question.see, "")
        stopped = False
        for gate in case.gates:
            condition, holder = tracer.gate(gate)
            last.append(holder)
            self._worked.append((gate.clause, condition))
            if condition.value is True:
                self.stops.setdefault(gate, condition)
                notes |= dict.fromkeys(gate.see, gate.clause)
                stopped = True
        if not stopped:
            last += [tracer.step(self._question.outputs[name].name) for name in outputs]
        for step in in_order(last):
            self._steps.setdefault((step.name, step.item, frozenset(step.assuming.items())), step)
            for ground in step.grounds:
                self._worked += (ground.rule.clause, ground.condition), (ground.rule.clause, ground.value)
                if ground.rule.see and ground.condition.value is True:
                    notes |= dict.fromkeys(ground.rule.see, ground.rule.clause)
        for step in last:
            self._defaults |= step.defaults
        self.applied |= tracer.applied()
        # That a gate lets the event pass may rest on a default too.
        for gate in self._question.gates:
            if gate.kind != "invalid" and gate not in case.gates and not stopped:
                self._defaults |= tracer.gate(gate)[1].defaults
        self._consulted |= tracer.consulted()
        self._take_notes(notes, case)

    def _take_notes(self, seen_from: dict[str, str], case: Case) -> None:
        """A note declared at the margin takes the clause of the rule that points to it."""
        for name in sorted(case.scope.defaulted):
            default = self._program.variables[name].default
            self._defaults[name] = self._interpreter.compiled(default)(case.scope) if default else None
        for name, clause in seen_from.items():
            note = self._program.notes[name]
            holds = self._interpreter.compiled(note.condition)(case.scope)
            if holds is True or (note.kind == "caveat" and isinstance(holds, Undecided)):
                self._notes.setdefault(name, note.clause or clause)

    def waiting(self) -> dict[str, set[str]]:
        """Each missing fact, with the clauses that read it."""
        found: dict[str, set[str]] = {}
        for clause, worked in self._worked:
            for name in waiting_on(worked) if worked else ():
                found.setdefault(name, set()).add(clause)
        return found

    def in_reading_order(self, citations: Iterable[str]) -> list[str]:
        cited = set(citations)
        return [citation for citation in self._program.version.clauses if citation in cited]

    def clauses(self) -> list[str]:
        """A rule that applies decides nothing while an exception to it may still apply."""
        applied = [
            ground.rule.clause
            for step in self.steps
            for ground in step.grounds
            if ground.condition.value is True and not (isinstance(step.value, Unknown) and len(step.grounds) > 1)
        ]
        gaps = [ground.rule.clause for step in self.steps if not step.grounds for ground in step.set_aside]
        return [*applied, *gaps, *(gate.clause for gate in self.stops)]

    def remarks(self, looked_up: Mapping[str, tuple[Value, Value]]) -> Iterator[Remark]:
        for name, note in self._program.notes.items():
            if name in self._notes:
                yield Remark(note.kind, name, note.text, self._notes[name])
        for name, variable in self._program.variables.items():
            if name in self._defaults:
                yield Remark("default", name, self._program.label(name), "", variable.type, self._defaults[name])
            elif name in looked_up and name in self._consulted:
                day, value = looked_up[name]
                yield Remark("data", name, variable.label, "", variable.type, value, day)

    def referrals(self) -> Iterator[Referral]:
        for gate in self.stops:
            if gate.kind == "left_open":
                yield Referral(gate.authority, gate.clause)
        for step in self.steps:
            for ground in step.grounds:
                if ground.rule.value.operator == "left_to" and ground.condition.value is True:
                    yield Referral(ground.rule.value.detail, ground.rule.clause, step.name)

    def obstacles(self, blocked: Iterable[Blocked]) -> Iterator[Text]:
        causes = {cause for each in blocked for cause in each.causes}
        for cause in sorted(causes, key=lambda cause: (cause.kind, cause.index, cause.subject)):
            if cause.kind == "not_covered":
                yield self._program.gates[cause.index].reason or say("outside_scope")
            elif cause.kind == "fault":
                yield say(f"fault_{cause.subject}")
            elif cause.kind == "gap":
                yield say("gap", label=self._program.label(cause.subject)) if cause.subject else say("gap_empty_list")
            elif cause.kind == "conflict":
                yield self._conflict(cause.subject)

    def _conflict(self, name: str) -> Text:
        type, version = self._program.variables[name].type, self._program.version
        sides = {
            say(
                "conflict_side", clause=version.cite(ground.rule.clause), value=in_words(ground.value.value, type)
            ): None
            for step in self.steps
            if step.name == name and isinstance(step.value, Blocked)
            for ground in step.grounds
            if ground.value
        }
        return say("conflict", label=self._program.label(name), sides=listing(sides))
