"""Check rulebooks: their errors, their examples, French against English, and proofs."""

from dataclasses import dataclass
from typing import Any

from inforce.base.diagnostics import language
from inforce.engine.review import Finding, Review, review
from inforce.engine.store.store import Store
from inforce.renderers.rulebook.inventory import review_as_data, review_as_text

__all__ = ["CheckReport", "Finding", "check"]


@dataclass(slots=True)
class CheckReport(Review):
    def to_dict(self, lang: str = "en") -> dict[str, Any]:
        return review_as_data(self, language(lang))

    def to_text(self, lang: str = "en") -> str:
        return review_as_text(self, language(lang))


def check(store: Store, rulebook: str | None, *, proofs: bool, version: str | None = None) -> CheckReport:
    """With `version`, the findings of the other versions are left out."""
    found = review(store, [rulebook] if rulebook else store.names, proofs=proofs)
    findings = [each for each in found.findings if version is None or each.version in (version, None)]
    return CheckReport(findings, found.examples, found.proofs)
