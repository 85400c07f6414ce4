"""Compare every decision of two versions."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

import z3

from inforce.engine.proofs.encoding import Encoding
from inforce.engine.proofs.prover import EFFORT, Prover
from inforce.engine.proofs.space import Space
from inforce.engine.proofs.witnesses import Witnesses

from .changes import Changes, Statement
from .contrast import SIDES, Way
from .declarations import redeclarations, showing
from .findings import Difference, Findings, Open
from .sampling import Sampler
from .second_look import EVENTS, second_look
from .survey import ITEMS, Survey, cited
from .version_pair import PinnedVersion, VersionPair
from .wording import hold_wording

Progress = Callable[[str], None]
_Fields = dict[str, Any]


def compare(old: PinnedVersion, new: PinnedVersion, effort: int = EFFORT, progress: Progress | None = None) -> Findings:
    """`effort` is z3's resource limit for one check. `progress` is told the decision at hand, at each step.

    The result is kept under the two versions' digests. Its events are decided again each time.
    """
    programs, pair = (old.book.program(old.version), new.book.program(new.version)), VersionPair(old, new)

    def storable() -> tuple[_Fields, list[_Fields]]:
        """Without the programs and the decisions, which are cheap to make again."""
        findings = _Comparison(Changes(*programs), pair, effort, progress or (lambda decision: None)).run()
        hold_wording(old, new, findings)
        differences = [_fields_but(each, "answers", "steps") for each in findings.differences]
        return _fields_but(findings, "programs", "differences"), differences

    rest, differences = pair.cached("impact", str(effort), storable)
    return Findings(programs, [_decided_again(each, pair) for each in differences], **rest)


def _fields_but(found: Findings | Difference, *left_out: str) -> _Fields:
    return {each.name: getattr(found, each.name) for each in fields(found) if each.name not in left_out}


def _decided_again(stored: _Fields, pair: VersionPair) -> Difference:
    difference = Difference(answers=pair.answers(stored["event"]), **stored)
    if difference.kind == "term":
        difference.steps = pair.steps(difference.answers, difference.names[0])
    return difference


class _Comparison:
    def __init__(self, changes: Changes, pair: VersionPair, effort: int, progress: Progress) -> None:
        self._changes, self._pair, self._effort, self._progress = changes, pair, effort, progress
        self._findings = Findings(changes.programs)
        self._admissions: dict[Way, Difference] = {}

    def run(self) -> Findings:
        findings = self._findings
        before, after = (each.questions for each in findings.programs)
        for decision in dict.fromkeys([*after, *before]):
            self._progress(decision)
            if decision in before and decision in after:
                self._decision(decision)
            else:
                self._lone_decision(decision)
        touched = {name for each in findings.differences for name in each.decisions}
        touched |= {each.decision for each in findings.undecided}
        findings.unchanged = [name for name in after if name in before and name not in touched]
        asked = {fact for name in after if name in before for fact in after[name].facts - before[name].facts}
        findings.new_facts = [
            name
            for name, each in findings.programs[1].variables.items()
            if name in asked and each.role == "fact" and each.is_required
        ]
        _mark(findings)
        _order(findings)
        return findings

    def _decision(self, decision: str) -> None:
        changes, findings, sampler = self._changes, self._findings, Sampler(self._changes, decision)
        identical = changes.is_identical(decision)
        if not identical:
            try:
                survey = Survey(
                    changes, self._pair, decision, findings, self._effort, partial(self._progress, decision)
                )
                survey.run(sampler, self._admissions)
            except z3.Z3Exception:
                findings.undecided.append(Open(decision, "inexpressible", cited(changes, *changes.statements)))
        self._declarations(decision, sampler)
        listed = [each for each in findings.differences if decision in each.decisions]
        undecided = any(each.decision == decision for each in findings.undecided)
        if undecided or not listed:
            count = EVENTS["undecided" if undecided else "identical" if identical else "proved"]
            findings.differences += second_look(changes, decision, self._pair, sampler, count, listed)
            findings.tried += sampler.harsh_count
            findings.undecided = [
                e for e in findings.undecided if e.decision != decision or not self._is_listed_cause(e)
            ]

    def _is_listed_cause(self, question: Open) -> bool:
        """Whether all that is left open is how else a listed cause may move its term. No other event differs then."""
        listed = [
            [
                e
                for e in self._findings.differences
                if question.decision in e.decisions and e.kind == "term" and name in e.names
            ]
            for name in question.names
        ]
        every = [each for own in listed for each in own]
        cited_already = all({*question.clauses[s]} <= {c for each in every for c in each.clauses[s]} for s in SIDES)
        if not (question.reason in ("effort", "lists") and listed and all(listed) and cited_already):
            return False
        for each in every:
            each.may_differ_otherwise, each.scope = True, {}
        return True

    def _declarations(self, decision: str, sampler: Sampler) -> None:
        findings = self._findings
        for change in redeclarations(self._changes, decision):
            names = [change.name] if change.name else []
            earlier = [each for each in findings.differences if (each.declared, each.names) == (change.reason, names)]
            if earlier:
                earlier[0].decisions.append(decision)
            elif event := showing(change, self._changes, decision, self._pair, sampler):
                event = self._pair.smallest(event)
                answers = self._pair.answers(event)
                found = Difference("declaration", [decision], event, answers, ([], []), names, declared=change.reason)
                findings.differences.append(found)
            else:
                findings.undecided.append(Open(decision, change.reason, ([], []), tuple(names)))

    def _lone_decision(self, decision: str) -> None:
        changes, findings = self._changes, self._findings
        side = int(decision in changes.programs[1].questions)
        program = changes.programs[side]
        question, space = program.questions[decision], Space([program], ITEMS)
        outcome = Encoding(space, program).outcome(question)
        rules = (rule for name in changes.under(side, question) for rule in program.variables[name].rules)
        every: list[Statement] = [*rules, *question.gates]
        own = [each for each in every if each in changes.statements[side]]
        clauses = cited(changes, *((own, []) if side == 0 else ([], own)))
        plain = space.all(*map(space.decided, outcome.outputs.values()))
        witness = Witnesses(Prover(space, self._effort), decision).find(outcome.open, preferences=(plain,))
        if witness.status == "found" and (event := self._pair.confirmed(witness)):
            answers = self._pair.answers(event)
            findings.differences.append(Difference("decision", [decision], event, answers, clauses, side=side))
        else:
            findings.undecided.append(Open(decision, "unconfirmed" if witness.status == "found" else "effort", clauses))


def _mark(findings: Findings) -> None:
    for side in SIDES:
        marks = findings.marks[side]
        marks |= {clause: "not_proved" for each in findings.undecided for clause in each.clauses[side]}
        marks |= {clause: "changes_decisions" for each in findings.differences for clause in each.clauses[side]}


def _order(findings: Findings) -> None:
    """By decision, then by the first clause at cause, as the rulebook reads."""
    old, new = findings.programs
    decisions = list(dict.fromkeys([*new.questions, *old.questions]))
    places, place = {clause: float(at) for at, clause in enumerate(new.version.clauses)}, 0.0
    for clause in old.version.clauses:
        place = places.setdefault(clause, place + 0.001)

    def key(each: Difference) -> tuple[bool, int, float]:
        first = min((places[clause] for clause in each.clauses[1] or each.clauses[0]), default=-1.0)
        return len(each.decisions) == 1, decisions.index(each.decisions[0]), first

    findings.differences.sort(key=key)
