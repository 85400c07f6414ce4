"""Check a version's names, types, currencies and cycles, and make a Program of it."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from inforce.base.diagnostics import InforceError, Problem, quoted
from inforce.base.text import listing
from inforce.engine.messages import say
from inforce.engine.model.program import EVENT_DATE, Gate, Note, Program, Question, Rule
from inforce.engine.model.version import Version
from inforce.grammar import limits, syntax
from inforce.grammar.syntax import Name

from . import priority, variables
from .acknowledgements import written_in
from .dependencies import check_per_item, trace_dependencies
from .groups import check_group
from .swallowed import swallowed_statements
from .typecheck import ALWAYS, Typer, known


def check(version: Version) -> Program:
    return _Checker(version).run()


class _Checker:
    """Each pass reports all that it finds, and the next runs only on a clean one."""

    def __init__(self, version: Version) -> None:
        self.version = version
        self.program = Program(version)
        self.typer = Typer(self.program)
        self.problems: dict[Problem, None] = {}
        self.note_names = {note.name.text for note in self._written_notes()}
        self.seen_notes: set[str] = set()
        self.traps: dict[Problem, set[object] | None] = {}
        """Each with the names, gates and notes that hold it, or None if it may bear on any decision."""

    def run(self) -> Program:
        for each_pass in (self._declarations, self._logic, self._dependencies, self._scopes, self._traps):
            each_pass()
            if self.problems:
                # A name may be unknown because its declaration was swallowed.
                swallowed = [problem for problem, _ in swallowed_statements(self.program)]
                raise InforceError(*[*swallowed, *self.problems][: limits.PROBLEMS_SHOWN])
        return self.program

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except InforceError as error:
            self.problems |= dict.fromkeys(error.problems)

    def _trapped(self, holder: object) -> None:
        """Take the traps that the typer has met since the last statement."""
        for trap in self.typer.traps:
            self.traps[trap] = {holder, *(self.traps.get(trap) or ())}
        self.typer.traps.clear()

    def _warn(self, key: str, name: Name) -> None:
        self.program.warnings.append(say.problem(key, name.span, name=quoted(name.text)).as_warning())

    def _declarations(self) -> None:
        program, version = self.program, self.version
        program.authorities = {name: each.label for name, each in version.declared(syntax.Authority).items()}
        program.calendars = version.declared(syntax.Calendar)
        program.variables[EVENT_DATE] = variables.event_date()
        for written in version.declared(syntax.Variable).values():
            with self._reporting():
                variables.declare(written, program)

    def _logic(self) -> None:
        version = self.version
        for name, written in version.declared(syntax.Variable).items():
            with self._reporting():
                variables.qualify(written, self.program.variables[name], self.typer)
                self._trapped(name)
        self._notes()
        self._rules()
        for gate in self._written_gates():
            with self._reporting():
                self._gate(gate)
        for decision in version.declared(syntax.Decision).values():
            with self._reporting():
                self._question(decision)

    def _written_notes(self) -> list[syntax.Note]:
        in_clauses = [note for clause in self.version.clauses.values() for note in clause.notes]
        return [*self.version.declared(syntax.Note).values(), *in_clauses]

    def _written_gates(self) -> list[syntax.Gate]:
        return [*self.version.gates, *(gate for clause in self.version.clauses.values() for gate in clause.gates)]

    def _notes(self) -> None:
        places: dict[str, str] = {}
        for note in self._written_notes():
            name = note.name.text
            with self._reporting():
                if name in places:
                    raise say.error("declared_twice", note.name.span, name=quoted(name), place=places[name])
                places[name] = note.name.span.place
                condition = self.typer.conditions(note.conditions)
                self.program.notes[name] = Note(note.kind, name, note.clause, condition, note.text)
                self._trapped(self.program.notes[name])

    def _see(self, names: tuple[Name, ...] | list[Name]) -> tuple[str, ...]:
        for name in names:
            if any(
                ("note", name.text) in each.declarations and name.text not in self.note_names
                for each in self.version.lineage()
            ):
                raise say.error("note_not_inherited", name.span, name=quoted(name.text), version=self.version.name)
        found = tuple(known(name, self.note_names, "reading") for name in names)
        self.seen_notes.update(found)
        return found

    def _rules(self) -> None:
        by_term: defaultdict[str, dict[Rule, syntax.Rule]] = defaultdict(dict)
        references: dict[Name, None] = {}
        for written in (rule for clause in self.version.clauses.values() for rule in clause.rules):
            with self._reporting():
                for reference in (*written.despite, *written.subject_to):
                    variables.clause_named(reference, self.program)
                    references[reference] = None
                by_term[written.target.text][self._rule(written)] = written
                self._trapped(written.target.text)
        effective: set[Name] = set()
        for name, rules in by_term.items():
            with self._reporting():
                if rules:
                    self.program.variables[name].rules = priority.ranked(rules, self.version, effective)
        for reference in references:
            if reference not in effective:
                self._warn("overrides_nothing", reference)

    def _rule(self, written: syntax.Rule) -> Rule:
        term = self.typer.variable(written.target)
        if term.role != "term":
            raise say.error("rule_for_fact", written.target.span, name=quoted(term.name))
        condition, value = self.typer.conditions(written.conditions), self.typer.conclusion(written.value, term.type)
        return Rule(
            term.name, written.clause, condition, value, written.span, self._see(written.see), written.otherwise
        )

    def _gate(self, written: syntax.Gate) -> None:
        for name in written.decisions:
            known(name, self.version.declared(syntax.Decision), "decision")
        gates = self.program.gates
        authority = self.typer.authority(written.authority) if written.authority else ""
        condition, see = self.typer.conditions(written.conditions), self._see(written.see)
        gates.append(
            Gate(len(gates), written.kind, written.clause, condition, written.span, authority, written.reason, see)
        )
        self._trapped(gates[-1])

    def _question(self, written: syntax.Decision) -> None:
        outputs = {}
        for output in written.outputs:
            outputs[output.name] = term = self.typer.variable(output.term)
            if term.role != "term" or term.type.kind == "list":
                raise say.error("output_not_term", output.term.span, name=quoted(term.name))
        name = written.name.text
        self.program.questions[name] = Question(name, written.label, written.help, outputs, [*self._see(written.see)])
        defaults = [each for each in self.version.declared(syntax.Decision).values() if each.by_default]
        if written.by_default and defaults[0] is not written:
            raise say.error("two_defaults", written.name.span, other=quoted(defaults[0].name.text))

    def _dependencies(self) -> None:
        program = self.program
        with self._reporting():
            trace_dependencies(program)
            for rule in (rule for each in program.variables.values() for rule in each.rules):
                check_per_item(rule.condition, rule.span, program)
                check_per_item(rule.value, rule.span, program)
            for gate in program.gates:
                check_per_item(gate.condition, gate.span, program)
        for name, written in self.version.declared(syntax.Variable).items():
            if written.role == "term" and not program.variables[name].rules:
                self._warn("term_without_rule", written.name)

    def _scopes(self) -> None:
        """A gate that names no decision, and a version's caveat, bear on each decision that has all their facts."""
        program = self.program
        gates = list(zip(program.gates, self._written_gates(), strict=True))
        caveats = [note for note in program.notes.values() if note.kind == "caveat" and not note.clause]
        for question in program.questions.values():
            named = [gate for gate, written in gates if any(name.text == question.name for name in written.decisions)]
            question.facts = frozenset({EVENT_DATE}).union(
                *(term.facts for term in question.outputs.values()),
                *(program.facts_under(gate.condition) for gate in named),
                *(program.facts_under(program.notes[name].condition) for name in question.see),
            )
            question.gates = named + [
                gate
                for gate, written in gates
                if not written.decisions and program.facts_under(gate.condition) <= question.facts
            ]
            question.see += [note.name for note in caveats if program.facts_under(note.condition) <= question.facts]
            self.seen_notes.update(question.see)
            # A fact may do no more than answer a note that the decision's rules point to.
            notes = (program.notes[name] for name in self._reach(question)[1])
            question.facts = question.facts.union(*(program.facts_under(note.condition) for note in notes))
            with self._reporting():
                check_group(question, program)
        for gate in program.gates:
            if not any(gate in question.gates for question in program.questions.values()):
                self.problems[say.problem("gate_without_decision", gate.span)] = None
        for note in self._written_notes():
            if note.name.text not in self.seen_notes and (note.clause or note.kind != "caveat"):
                self._warn("note_never_shown", note.name)

    def _traps(self) -> None:
        """Each decision that may rest on a trap gets a caveat: a rule that was kept from applying leaves no trace."""
        program = self.program
        for _, each in written_in(self.version):
            with suppress(InforceError):  # `check` reports these, and no decision rests on them.
                self.typer.conditions(each.conditions)
        self._trapped(None)
        self.traps |= {problem: None if names is None else {*names} for problem, names in swallowed_statements(program)}
        program.traps = list(self.traps)
        for question in program.questions.values() if self.traps else ():
            names, notes = self._reach(question)
            reached = {*names, *question.gates, *(program.notes[name] for name in (*notes, *question.see))}
            met = [trap for trap, holders in self.traps.items() if holders is None or holders & reached]
            if texts := dict.fromkeys(quoted(trap.span.text) for trap in met[: limits.PROBLEMS_SHOWN] if trap.span):
                name = f"error-in-{question.name}"
                program.notes[name] = Note("caveat", name, "", ALWAYS, say("rests_on_trap", text=listing(texts)))
                question.see.append(name)

    def _reach(self, question: Question) -> tuple[set[str], set[str]]:
        """The facts and terms that a decision rests on, and the notes that its rules and gates point to."""
        variables = self.program.variables
        pending = {term.name for term in question.outputs.values()}
        pending = pending.union(*(gate.condition.names() for gate in question.gates))
        notes, reached = {name for gate in question.gates for name in gate.see}, set(pending)
        while pending:
            variable = variables[pending.pop()]
            notes.update(name for rule in variable.rules for name in rule.see)
            fresh = set().union(*(node.names() for node in variable.expressions())) - reached
            reached |= fresh
            pending |= fresh
        return reached, notes
