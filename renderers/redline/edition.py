"""What a redline and a clean copy share: one report, set in every format."""

from abc import abstractmethod
from pathlib import Path

from inforce.base.text import Lang
from inforce.renderers.formats.exporting import Exportable
from inforce.renderers.formats.html import render_page
from inforce.renderers.formats.layout import Publication

from .pages import publication
from .report import LanguageColumn, RedlineReport

TEMPLATES = Path(__file__).with_name("templates")


class Edition(Exportable):
    @property
    @abstractmethod
    def _report(self) -> RedlineReport: ...

    def column(self, lang: Lang) -> LanguageColumn:
        """One language's notices and summary, and what it says of each clause."""
        return next(each for each in self._report.columns if each.lang == lang)

    def to_html(self) -> str:
        return render_page(TEMPLATES, "redline.html", report=self._report)

    def publication(self) -> Publication:
        return publication(self._report)
