"""Compare every decision of two versions."""

from collections.abc import Callable

from inforce.engine.proofs.encoding import Encoding
from inforce.engine.proofs.prover import EFFORT, Prover
from inforce.engine.proofs.space import Space
from inforce.engine.proofs.witnesses import Witnesses

from .changes import Changes, Statement
from .contrast import SIDES, Way
from .findings import Difference, Findings, Open
from .survey import ITEMS, Survey, cited
from .unexpressed import unexpressed
from .version_pair import PinnedVersion, VersionPair


def compare(
    old: PinnedVersion, new: PinnedVersion, effort: int = EFFORT, progress: Callable[[str], None] | None = None
) -> Findings:
    """`effort` is z3's resource limit for one check. `progress` is told each decision that needs the solver."""
    changes, pair = Changes(old.book.program(old.version), new.book.program(new.version)), VersionPair(old, new)
    findings, admissions = Findings(changes.programs), dict[Way, Difference]()
    before, after = (each.questions for each in changes.programs)
    for decision in dict.fromkeys([*after, *before]):
        if decision not in before or decision not in after:
            _lone_decision(changes, pair, decision, findings, effort)
            continue
        findings.undecided += unexpressed(changes, decision)
        if not changes.is_identical(decision):
            if progress:
                progress(decision)
            Survey(changes, pair, decision, findings, effort).run(admissions)
    touched = {name for each in findings.differences for name in each.decisions}
    touched |= {each.decision for each in findings.undecided}
    findings.unchanged = [name for name in after if name in before and name not in touched]
    asked = {fact for name in after if name in before for fact in after[name].facts - before[name].facts}
    findings.new_facts = [
        name
        for name, each in changes.programs[1].variables.items()
        if name in asked and each.role == "fact" and not (each.default or each.optional)
    ]
    _mark(findings)
    _order(findings)
    return findings


def _lone_decision(changes: Changes, pair: VersionPair, decision: str, findings: Findings, effort: int) -> None:
    side = int(decision in changes.programs[1].questions)
    program = changes.programs[side]
    question, space = program.questions[decision], Space([program], ITEMS)
    outcome = Encoding(space, program).outcome(question)
    rules = (rule for name in changes.under(side, question) for rule in program.variables[name].rules)
    every: list[Statement] = [*rules, *question.gates]
    own = [each for each in every if each in changes.statements[side]]
    clauses = cited(changes, *((own, []) if side == 0 else ([], own)))
    plain = space.all(*map(space.decided, outcome.outputs.values()))
    witness = Witnesses(Prover(space, effort), decision).find(outcome.open, preferences=(plain,))
    if witness.status == "found" and (event := pair.confirmed(witness)):
        findings.differences.append(Difference("decision", [decision], event, pair.answers(event), clauses, side=side))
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
