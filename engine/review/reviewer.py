"""Go over each version: its form, its examples, its wording, then its logic."""

from collections.abc import Iterator

from inforce.base.diagnostics import InforceError, Problem, quoted
from inforce.engine.checking.acknowledgements import Acknowledgements, written_in
from inforce.engine.concordance.languages import faults_of_notes, faults_of_wording
from inforce.engine.concordance.logic import faults_of_figures
from inforce.engine.concordance.passages import Reader
from inforce.engine.evaluation.examples import run_examples
from inforce.engine.messages import say as engine_says
from inforce.engine.model.calendars import check_codes
from inforce.engine.model.program import Rule
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Store
from inforce.grammar.parsing.clauses import FAULTS_OF_LOGIC
from inforce.grammar.syntax import Acknowledgement

from .amended import unfollowed
from .findings import Finding, Review, clause_at
from .logic import LogicReview
from .messages import say


def review(store: Store, names: list[str], *, proofs: bool = True) -> Review:
    found = Review()
    for name in names:
        try:
            rulebook = store.rulebook(name)
        except InforceError as error:
            if name not in store.names:
                raise
            found.findings += [Finding(name, None, None, problem) for problem in error.problems]
            continue
        _Reviewer(store, rulebook, found, proofs).run()
    return found


class _Reviewer:
    def __init__(self, store: Store, rulebook: Rulebook, found: Review, proofs: bool) -> None:
        self._store, self._rulebook, self._found = store, rulebook, found
        self._logic = LogicReview(store, rulebook) if proofs else None
        self._readers: dict[Version | None, Reader] = {}
        self._used: set[Acknowledgement] = set()
        self._reported: set[object] = set()

    def run(self) -> None:
        # A fault is reported once, under the first version that holds it, and bases come first.
        versions = sorted(self._rulebook.versions, key=lambda each: len(list(each.lineage())))
        for version in versions:
            for problem in self._problems(version):
                self._report(version, problem)
        for version in (each for each in versions if each in self._readers):
            for _, each in written_in(version):
                tested = (
                    self._logic if each.kind in FAULTS_OF_LOGIC else not version.base or version.base in self._readers
                )
                if tested and each not in self._used:
                    subject = quoted(each.subject.text)
                    self._report(version, say.problem("nothing_acknowledged", each.span, subject=subject).as_warning())

    def _report(self, version: Version, problem: Problem, event: dict[str, object] | None = None) -> None:
        if event or problem not in self._reported:
            self._reported.add(problem)
            clause = clause_at(problem.span, version)
            self._found.findings.append(Finding(self._rulebook.name, version.name, clause, problem, event))

    def _problems(self, version: Version) -> Iterator[Problem]:
        yield from version.module.warnings
        try:
            program = self._rulebook.program(version)
            yield from (*program.traps, *program.warnings)
            for calendar in program.calendars.values():
                check_codes(calendar)
            acknowledgements = Acknowledgements(version, self._used)
            conditions = acknowledgements.conditions(program)
        except InforceError as error:
            yield from error.problems
            return
        key = self._rulebook.name, version.name
        run = run_examples(self._store, self._rulebook, version)
        self._found.examples[key] = run.count
        yield from run.problems

        reader = self._readers[version] = Reader(program)
        wording = faults_of_wording(reader, self._readers.get(version.base))
        reported = []
        for fault in (*wording, *faults_of_notes(program, reader), *faults_of_figures(program, reader)):
            if not acknowledgements.excuses(fault) and fault.problem:
                reported.append(fault)
                yield fault.problem
        if base := self._readers.get(version.base):
            yield from unfollowed(self._rulebook, (base, reader), acknowledgements, reported, proofs=bool(self._logic))

        rules = [each for each in run.unexercised if isinstance(each, Rule)]
        dead = {rule for rule in rules if acknowledgements.covering("unreachable", rule.clause, (rule.target,))}
        if self._logic:
            proved = self._logic.run(program, acknowledgements, conditions, rules)
            self._found.proofs[key], dead = proved.summary, set(proved.unreachable)
            for problem, event in proved.problems:
                self._report(version, problem, event)
        for each in () if run.problems else run.unexercised:
            if each not in dead:
                yield engine_says.problem("not_exercised", each.span, version=version.name).as_warning()
