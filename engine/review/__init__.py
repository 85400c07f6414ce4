"""Everything that `check` reports of a rulebook."""

from .findings import Finding, Review
from .reviewer import review

__all__ = ["Finding", "Review", "review"]
