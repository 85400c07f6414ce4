"""What the command and the workbench use to write numbers, dates, paragraphs and pages as the reports do."""

from pathlib import Path

from inforce.engine.model.citations import localized_citation
from inforce.engine.model.notation import date_in_words, number_in_words
from inforce.renderers.formats.html import SHARED_TEMPLATES, render_page
from inforce.renderers.formats.plain import WIDTH, columns, wrapped

__all__ = [
    "WIDTH",
    "columns",
    "date_in_words",
    "localized_citation",
    "number_in_words",
    "render_page",
    "short_commit",
    "stylesheets",
    "wrapped",
]


def short_commit(commit: str) -> str:
    from inforce.engine.git.repository import SHORT

    return commit[:SHORT]


def stylesheets() -> list[Path]:
    """The stylesheets that a page needs in order to embed a report."""
    from inforce.renderers.redline.edition import TEMPLATES

    return [SHARED_TEMPLATES / "page.css", TEMPLATES / "redline.css"]
