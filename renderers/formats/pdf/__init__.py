"""Set a publication as a PDF file, through typst."""

from .typeset import as_pdf

__all__ = ["as_pdf"]
