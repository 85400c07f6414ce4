"""Find words in wording, whatever their case and accents."""

import re
from collections.abc import Iterator
from functools import cache

from inforce.base.typography import without_case_or_accents
from inforce.engine.model.document import Provision, Table

_MOST_WORDS = 12
_ALIKE = {"’": "'", "‘": "'", "‑": "-"}


class WordSearch:
    """A provision is found if it holds every word. Words within quotation marks are sought together."""

    def __init__(self, typed: str) -> None:
        parts = re.findall(r'["“«]([^"”»]*)["”»]|([^\s"“”«»]+)', typed)
        sought = (" ".join(_searchable(phrase or word).split()) for phrase, word in parts)
        self.words = [each for each in dict.fromkeys(sought) if each][:_MOST_WORDS]

    def finds(self, provision: Provision) -> bool:
        text = _searchable("\n".join(_texts(provision)))
        return all(word in text for word in self.words)

    def places(self, text: str) -> list[tuple[int, int]]:
        """Where each word starts and ends in the text as it is written."""
        if not self.words:
            return []
        origins = [index for index, character in enumerate(text) for _ in _plain(character)]
        found = re.finditer("|".join(map(re.escape, sorted(self.words, key=len, reverse=True))), _searchable(text))
        return [(origins[each.start()], origins[each.end() - 1] + 1) for each in found]


def _texts(provision: Provision) -> Iterator[str]:
    yield from (provision.citation, provision.heading)
    for block in provision.blocks:
        yield from (cell for row in block.rows for cell in row) if isinstance(block, Table) else (block,)


def _searchable(text: str) -> str:
    return "".join(map(_plain, text))


@cache
def _plain(character: str) -> str:
    return _ALIKE.get(character) or without_case_or_accents(character)
