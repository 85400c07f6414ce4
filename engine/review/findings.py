"""What a review holds."""

from dataclasses import dataclass, field

from inforce.base.diagnostics import Problem, Span
from inforce.base.text import Text
from inforce.engine.model.version import Version


@dataclass(frozen=True, slots=True)
class Finding:
    rulebook: str
    version: str | None
    clause: str | None
    problem: Problem
    event: dict[str, object] | None = None
    """One that shows the fault, as `evaluate` takes it."""


@dataclass(frozen=True, slots=True)
class Doubt:
    """Something that was neither proved nor shown to fail."""

    kind: str
    reason: str
    decision: str | None
    term: str | None
    message: Text


@dataclass(frozen=True, slots=True)
class Proved:
    count: int
    unproved: list[Doubt]


@dataclass(slots=True)
class Review:
    findings: list[Finding] = field(default_factory=list)
    examples: dict[tuple[str, str], int] = field(default_factory=dict)
    """How many ran, for each rulebook and version that has no error of form."""
    proofs: dict[tuple[str, str], Proved] = field(default_factory=dict)
    """Likewise, unless proofs were skipped."""

    @property
    def has_errors(self) -> bool:
        return any(finding.problem.severity == "error" for finding in self.findings)


def clause_at(span: Span | None, version: Version) -> str | None:
    """The clause in whose text a place lies."""
    for clause in (clause for each in version.lineage() for clause in each.module.clauses):
        extent = clause.extent
        if span and extent.source is span.source and extent.start <= span.start <= extent.end:
            return clause.citation.text
    return None
