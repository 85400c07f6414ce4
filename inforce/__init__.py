"""Decide an event under the rule in force on its date, and redline any two versions of a rulebook.

library = inforce.load()
decision = library.evaluate({"rulebook": ..., "date": "2021-06-15", ...})
print(decision.explain("fr"))
"""

from typing import TYPE_CHECKING

from inforce.base.diagnostics import InforceError

from .decision import Decision
from .documents import compare, verify
from .library import Library, load

if TYPE_CHECKING:
    from .workspace import Workspace

__all__ = ["Decision", "InforceError", "Library", "Workspace", "compare", "load", "verify"]


def __getattr__(name: str) -> "type[Workspace]":
    """Deciding an event does not pay for importing what authoring needs."""
    if name != "Workspace":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .workspace import Workspace

    return Workspace
