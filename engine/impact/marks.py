"""Settle what a changed clause does, where no listed difference names it as its cause."""

from collections import defaultdict
from dataclasses import dataclass

from inforce.engine.model.program import Gate, Rule
from inforce.engine.proofs.logic import Formula
from inforce.engine.proofs.prover import Prover
from inforce.engine.proofs.witnesses import Witnesses

from .changes import Statement
from .contrast import ADMISSION, SIDES, Contrast
from .findings import Findings
from .priorities import amended_clauses
from .version_pair import VersionPair, applied


@dataclass(frozen=True, slots=True)
class Marker:
    """It is wording only if it is proved never to bear on an event that is decided differently."""

    pair: VersionPair
    findings: Findings
    contrast: Contrast
    prover: Prover
    witnesses: Witnesses

    def run(self, proof: Contrast, prover: Prover) -> None:
        """`proof` is the contrast over lists of any length."""
        for side in SIDES:
            marks = self.findings.marks[side]
            settled = {clause for each in self.findings.differences for clause in each.clauses[side]}
            settled |= {"", *(clause for clause, mark in marks.items() if mark == "changes_decisions")}
            for clause, bearing in _bearing(proof, side).items():
                if clause in settled or prover.afresh(proof.differs, bearing).status == "impossible":
                    continue
                if self._decides_newly(side, clause):
                    marks[clause] = "changes_decisions"
                elif prover.ask(proof.differs, bearing, afresh=True).status != "impossible":
                    marks[clause] = "not_proved"

    def _decides_newly(self, side: int, clause: str) -> bool:
        """Whether its changed rules help to decide an event that the other version stops at a gate."""
        contrast = self.contrast
        conditions = (
            contrast.roots[ADMISSION],
            _bearing(contrast, side)[clause],
            contrast.space.no(contrast.outcomes[1 - side].open),
        )
        changed = {
            each
            for each in contrast.changes.statements[side]
            if clause in amended_clauses(contrast.changes, side, each)
        }
        witness = self.witnesses.find(*conditions, preferences=[contrast.outcomes[side].reached])
        event = witness.event | witness.tried
        if witness.status != "found" or not self.pair.differs(event):
            return False
        answer = self.pair.sides[side].answer(event)
        reasons = {problem.message for problem in getattr(answer, "problems", ())}
        return any(each in applied(answer) or (isinstance(each, Gate) and each.reason in reasons) for each in changed)


def _bearing(contrast: Contrast, side: int) -> dict[str, Formula]:
    """For each clause, where one of its changed rules stands and has an effect on the term that leans on it."""
    space, changes, encoding = contrast.space, contrast.changes, contrast.encodings[side]
    found: defaultdict[Statement, list[Formula]] = defaultdict(list)
    hosted: set[Statement] = set()
    for term, effect in contrast.effects.items():
        own, fed = (contrast.standing(side, term, borrowing=each) for each in (False, True))
        for each in contrast.statements(side, term):
            hosted.add(each)
            found[each].append(space.all(effect, space.any(own[each], fed[each]) if each in own else space.true))
    for name in changes.under(side, contrast.questions[side]):
        rules: list[Rule] = encoding.program.variables[name].rules
        for rule in (each for each in rules if each in changes.statements[side] and each not in hosted):
            found[rule].append(encoding.term(name).rulings[rule].standing)
    by_clause: defaultdict[str, list[Formula]] = defaultdict(list)
    for statement, parts in found.items():
        for clause in amended_clauses(changes, side, statement):
            by_clause[clause] += parts
    return {clause: space.any(*parts) for clause, parts in by_clause.items()}
