"""The report of a verification."""

from .report import Verification, on_marks

__all__ = ["Verification", "on_marks"]
