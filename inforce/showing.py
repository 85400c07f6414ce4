"""Show a version's wording: whole, for one clause, or for the clauses that hold some words."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from inforce.base.text import Lang
from inforce.engine.model.document import Document, Provision
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Store
from inforce.engine.store.wording import document
from inforce.grammar import syntax
from inforce.renderers.redline import CleanCopy
from inforce.renderers.redline.report import Notice
from inforce.renderers.rulebook.search import WordSearch
from inforce.renderers.rulebook.wording import excerpt

if TYPE_CHECKING:
    from inforce.engine.concordance.links import Links

__all__ = ["AnnotatedWording", "CleanCopy", "clean_copy"]


def clean_copy(store: Store, rulebook: str, version: str, clause: str | None, langs: Sequence[Lang]) -> CleanCopy:
    book, chosen = store.version(rulebook, version)
    documents = _documents(book, chosen, chosen.find_clause(clause) if clause else None, langs)
    return CleanCopy(documents, {"rulebook": book.name, "version": chosen.name})


class AnnotatedWording:
    """The wording with its cross-references, logic and notes. `key` keeps one clause; `words` those that hold them."""

    def __init__(
        self, book: Rulebook, version: Version, langs: Sequence[Lang], *, key: str | None = None, words: str = ""
    ) -> None:
        self.version = version
        self.documents = _documents(book, version, key, langs)
        self.search = WordSearch(words)

    @property
    def rows(self) -> list[tuple[Provision, ...]]:
        """Each clause, in every language."""
        rows = zip(*(each.provisions for each in self.documents), strict=True)
        return [row for row in rows if any(map(self.search.finds, row))]

    @property
    def notices(self) -> list[Notice]:
        """In the first language."""
        return CleanCopy(self.documents[:1]).column(self.documents[0].lang).notices

    def references(self, text: str, key: str) -> Iterator[tuple[int, int, str]]:
        """The start, the end and the clause cited, for each cross-reference in a text of the clause `key`."""
        return self._links.within(text, key)

    def logic(self, key: str) -> str:
        from inforce.engine.history import provenance

        return provenance.logic(self.version.clauses[key])

    def notes(self, key: str) -> list[syntax.Note]:
        from inforce.engine.history import provenance

        return provenance.notes(self.version.clauses[key], self.version)

    @cached_property
    def _links(self) -> "Links":
        from inforce.engine.concordance.links import Links

        return Links(self.version)


def _documents(book: Rulebook, version: Version, key: str | None, langs: Sequence[Lang]) -> list[Document]:
    whole = [document(book.program(version), lang) for lang in langs]
    return [excerpt(each, key) for each in whole] if key else whole
