"""The faults that a rulebook owns up to, so that `check` reports only the others."""

from collections.abc import Iterator
from dataclasses import dataclass

from inforce.base.diagnostics import InforceError, Problem
from inforce.base.typography import plain_typography
from inforce.engine.model.citations import loosely
from inforce.engine.model.program import Node, Program
from inforce.engine.model.version import Version
from inforce.grammar.syntax import Acknowledgement

from .typecheck import Typer


@dataclass(frozen=True, slots=True)
class Fault:
    kind: str
    """As `acknowledge` names it."""
    clause: str
    subjects: tuple[str, ...]
    """What an acknowledgement may call it."""
    problem: Problem | None
    """None where it cannot be told whether there is a fault, so an acknowledgement of it stands."""


class Acknowledgements:
    """Those that bear on one version. One in a clause covers its sub-clauses, and one at the margin every clause."""

    def __init__(self, version: Version, used: set[Acknowledgement]) -> None:
        self._version = version
        self.used = used
        self.all = list(_inherited(version))

    def covering(self, kind: str, clause: str, subjects: tuple[str, ...]) -> list[Acknowledgement]:
        holders, names = {"", *self._version.ancestry(clause)}, {_plain(each) for each in subjects}
        return [
            each
            for holder, each in self.all
            if each.kind == kind and holder in holders and _plain(each.subject.text) in names
        ]

    def conditions(self, program: Program) -> dict[Acknowledgement, Node]:
        """Where each acknowledged gap or conflict lies. One whose term or facts were repealed since has lapsed."""
        found, own = {}, {each for _, each in written_in(self._version)}
        for _, each in self.all:
            try:
                if each.kind in ("conflict", "gap"):
                    Typer(program).variable(each.subject)
                    found[each] = Typer(program).conditions(each.conditions)
            except InforceError:
                if each in own:
                    raise
        return found

    def excuses(self, fault: Fault) -> bool:
        found = self.covering(fault.kind, fault.clause, fault.subjects)
        self.used.update(found)
        return bool(found)


def written_in(version: Version) -> Iterator[tuple[str, Acknowledgement]]:
    yield from (("", each) for each in version.module.acknowledgements)
    for clause in version.module.clauses:
        yield from ((clause.citation.text, each) for each in clause.acknowledgements)


def _inherited(version: Version) -> Iterator[tuple[str, Acknowledgement]]:
    """A clause that is replaced takes its acknowledgements with it. An amendment is its own version's affair."""
    replaced: set[str] = set()
    for each in version.lineage():
        for holder, acknowledgement in written_in(each):
            standing = not holder or (holder in version.clauses and holder not in replaced)
            if standing and (each is version or acknowledgement.kind not in ("amendment", "wording")):
                yield holder, acknowledgement
        replaced.update(clause.citation.text for clause in each.module.clauses if not clause.rewords)


def _plain(subject: str) -> str:
    return loosely(plain_typography(subject)) or subject
