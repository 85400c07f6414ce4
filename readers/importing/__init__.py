"""Take a document's wording into a version of a rulebook, clause by clause."""

from .plan import plan_import

__all__ = ["plan_import"]
