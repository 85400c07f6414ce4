"""A comparison, or a clean copy, set out for a reader in each format."""

from .clean import CleanCopy
from .redline import Redline

__all__ = ["CleanCopy", "Redline"]
