"""List the rulebooks of a folder, with their versions and their decisions."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from inforce.base.diagnostics import InforceError, language
from inforce.engine.model.program import Variable
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Store
from inforce.grammar import syntax
from inforce.renderers.formats.plain import WIDTH
from inforce.renderers.rulebook.inventory import rulebook_as_data, rulebook_as_text

__all__ = ["Inventory", "Rulebook", "Version", "decisions", "inventory"]


@dataclass(slots=True)
class Inventory:
    rulebooks: list[Rulebook] = field(default_factory=list)
    faulty: dict[str, InforceError] = field(default_factory=dict)
    """By name, those that cannot be read. `to_dict` and `to_text` raise the first one's error."""

    def to_dict(self, lang: str = "en") -> dict[str, Any]:
        return {"rulebooks": [rulebook_as_data(each, language(lang)) for each in self._complete()]}

    def to_text(self, lang: str = "en", width: int = WIDTH) -> str:
        return "\n".join(rulebook_as_text(each, language(lang), width) for each in self._complete())

    def dated_facts(self) -> list[Variable]:
        """The facts that a file of dated values can supply."""
        return self._facts(lambda fact: bool(fact.lookup))

    def list_facts(self) -> list[Variable]:
        """The lists that a table can fill, other than those that hold a row's group."""
        return self._facts(lambda fact: bool(fact.fields) and not fact.holds_group)

    def _facts(self, is_wanted: Callable[[Variable], bool]) -> list[Variable]:
        found: dict[str, Variable] = {}
        for book in self.rulebooks:
            for version in (book.latest, *book.versions):
                with contextlib.suppress(InforceError):
                    variables = book.program(version).variables
                    found |= {name: each for name, each in variables.items() if is_wanted(each) and name not in found}
        return list(found.values())

    def _complete(self) -> list[Rulebook]:
        if self.faulty:
            raise next(iter(self.faulty.values()))
        return self.rulebooks


def inventory(store: Store) -> Inventory:
    found = Inventory()
    for name in store.names:
        try:
            found.rulebooks.append(store.rulebook(name))
        except InforceError as error:
            found.faulty[name] = error
    return found


def decisions(book: Rulebook) -> dict[str, syntax.Decision]:
    """Those of every version. Each is worded as in the latest version that has it."""
    found: dict[str, syntax.Decision] = {}
    for version in (book.latest, *reversed(book.versions)):
        found |= {name: each for name, each in version.declared(syntax.Decision).items() if name not in found}
    return found
