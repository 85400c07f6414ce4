"""Where a text cites the clauses of its own version, so that a page can link to them."""

import re
from collections.abc import Iterator

from inforce.base.typography import located
from inforce.engine.model.version import Version

from .references import REFERENCE, Index, Path, Reference, path_of


class Links:
    def __init__(self, version: Version) -> None:
        self._index = Index(version)
        self._clauses = {path_of(citation): citation for citation in reversed(version.clauses)}

    def within(self, text: str, citation: str) -> Iterator[tuple[int, int, str]]:
        """The start, the end and the clause cited, for each reference in the wording of the clause `citation`."""
        plain, offsets = located(text)
        # A figure elsewhere in the sentence may be written just as a reference is.
        spans, at = [found.span() for found in REFERENCE.finditer(plain)], 0
        for reference in self._index.read(plain, citation)[0]:
            written = re.compile(rf"(?<!\w){re.escape(reference.figure.written)}(?!\w)")
            places = (written.search(plain, max(at, start), end) for start, end in spans if end > at)
            if found := next(filter(None, places), None):
                at, target = found.end(), self._target(reference)
                if target and target != citation:
                    yield offsets[found.start()], offsets[at], target

    def _target(self, reference: Reference) -> str | None:
        """One that was resolved has its clause's path ahead of its own. An item run into a sentence has no clause."""
        paths: list[Path] = [sense for sense, _ in reference.figure.senses if isinstance(sense, tuple)]
        holders = [paths[0][:end] for end in range(len(paths[0]), 0, -1)] if len(paths) > 1 else []
        return next((self._clauses[each] for each in holders if each in self._clauses), None)
