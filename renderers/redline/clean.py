"""One version's wording, set as its redlines are but with nothing marked."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from inforce.comparison.documents import unchanged
from inforce.engine.model.document import Document
from inforce.renderers.formats.plain import WIDTH
from inforce.renderers.rulebook import wording

from .edition import Edition
from .report import RedlineReport


class CleanCopy(Edition):
    """Takes one document for each language. `identity` opens its JSON."""

    def __init__(self, documents: Sequence[Document], identity: Mapping[str, str] | None = None) -> None:
        self.documents = documents
        self.identity = dict(identity or {})

    @cached_property
    def _report(self) -> RedlineReport:
        return RedlineReport([*map(unchanged, self.documents)], clean=True)

    def to_dict(self) -> dict[str, Any]:
        first, *others = self.documents
        if others:
            return self.identity | {"languages": {each.lang: wording.as_data(each) for each in self.documents}}
        return self.identity | wording.as_data(first)

    def to_text(self, width: int = WIDTH) -> str:
        return "\n\n".join(wording.as_text(document, width) for document in self.documents)
