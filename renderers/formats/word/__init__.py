"""Set a publication as a Word file, with its changes tracked."""

from .package import as_docx

__all__ = ["as_docx"]
