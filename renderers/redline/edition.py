"""What a redline and a clean copy share: one report, set in every format."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from inforce.base.text import listing
from inforce.base.writing import replacing
from inforce.renderers.formats.html import render_page

from .messages import say
from .pages import publication
from .report import RedlineReport

TEMPLATES = Path(__file__).with_name("templates")


class Edition(ABC):
    @property
    @abstractmethod
    def _report(self) -> RedlineReport: ...

    @abstractmethod
    def to_dict(self) -> dict[str, Any]: ...

    @abstractmethod
    def to_text(self) -> str: ...

    def to_json(self) -> str:
        text = json.dumps(self.to_dict(), ensure_ascii=False, indent=2)
        # Half of a surrogate pair has no UTF-8 form, but it has a JSON escape.
        return text.encode("utf-8", "backslashreplace").decode() + "\n"

    def to_html(self) -> str:
        """One self-contained page."""
        return render_page(TEMPLATES, "redline.html", report=self._report)

    def to_docx(self) -> bytes:
        """A Word file, in which any changes are tracked."""
        from inforce.renderers.formats.word import as_docx

        return as_docx(publication(self._report))

    def to_pdf(self) -> bytes:
        from inforce.renderers.formats.pdf import as_pdf

        return as_pdf(publication(self._report))

    def to_markdown(self) -> str:
        from inforce.renderers.formats.markdown import as_markdown

        return as_markdown(publication(self._report))

    def save(self, path: str | PathLike[str], *, inputs: Iterable[Path] = ()) -> None:
        """Write the format that the extension names, whole or not at all, and never over one of `inputs`."""
        path = Path(path)
        render = FORMATS.get(path.suffix.lower())
        if render is None:
            raise say.error("unknown_format", path=path, extensions=listing(FORMATS, "or"))
        with replacing(path, inputs) as file:
            file.write(render(self))


FORMATS: dict[str, Callable[[Edition], bytes]] = {
    ".html": lambda edition: edition.to_html().encode(),
    ".htm": lambda edition: edition.to_html().encode(),
    ".docx": lambda edition: edition.to_docx(),
    ".pdf": lambda edition: edition.to_pdf(),
    ".md": lambda edition: edition.to_markdown().encode(),
    ".json": lambda edition: edition.to_json().encode(),
    ".txt": lambda edition: edition.to_text().encode(),
}
