"""Compare two documents, clause by clause and word by word. One model feeds every redline format."""

from .documents import compare, compare_translations
from .model import Clause, Comparison, Departure, Grid, Op, Paragraph, Row, Run

__all__ = [
    "Clause",
    "Comparison",
    "Departure",
    "Grid",
    "Op",
    "Paragraph",
    "Row",
    "Run",
    "compare",
    "compare_translations",
]
