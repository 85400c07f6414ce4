"""A report that can be set in every format, and saved in the one that a file's extension names."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from inforce.base.text import listing
from inforce.base.writing import replacing

from .layout import Publication
from .messages import say


class Exportable(ABC):
    @abstractmethod
    def to_dict(self) -> dict[str, Any]: ...

    @abstractmethod
    def to_text(self) -> str: ...

    @abstractmethod
    def to_html(self) -> str:
        """One self-contained page."""

    @abstractmethod
    def publication(self) -> Publication:
        """Laid out for Word, PDF and Markdown."""

    def to_json(self) -> str:
        text = json.dumps(self.to_dict(), ensure_ascii=False, indent=2)
        # Half of a surrogate pair has no UTF-8 form, but it has a JSON escape.
        return text.encode("utf-8", "backslashreplace").decode() + "\n"

    def to_docx(self) -> bytes:
        """A Word file, in which any changes are tracked."""
        from .word import as_docx

        return as_docx(self.publication())

    def to_pdf(self) -> bytes:
        from .pdf import as_pdf

        return as_pdf(self.publication())

    def to_markdown(self) -> str:
        from .markdown import as_markdown

        return as_markdown(self.publication())

    def save(self, path: str | PathLike[str], *, inputs: Iterable[Path] = ()) -> None:
        """Write the format that the extension names, whole or not at all, and never over one of `inputs`."""
        render = renderer_for(Path(path))
        with replacing(Path(path), inputs) as file:
            file.write(render(self))


FORMATS: dict[str, Callable[[Exportable], bytes]] = {
    ".html": lambda report: report.to_html().encode(),
    ".htm": lambda report: report.to_html().encode(),
    ".docx": lambda report: report.to_docx(),
    ".pdf": lambda report: report.to_pdf(),
    ".md": lambda report: report.to_markdown().encode(),
    ".json": lambda report: report.to_json().encode(),
    ".txt": lambda report: report.to_text().encode(),
}


def renderer_for(path: Path) -> Callable[[Exportable], bytes]:
    if path.suffix.lower() not in FORMATS:
        raise say.error("unknown_format", path=path, extensions=listing(FORMATS, "or"))
    return FORMATS[path.suffix.lower()]
