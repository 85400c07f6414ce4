"""Decide an event under the rule in force on its date, and redline any two versions of a rulebook.

library = inforce.load()
decision = library.evaluate({"rulebook": ..., "date": "2021-06-15", ...})
print(decision.explain("fr"))
"""

from importlib import import_module
from typing import TYPE_CHECKING

from inforce.base.diagnostics import InforceError, Problem
from inforce.base.text import Text

from .decision import Decision
from .evaluation import read_event
from .library import Library, load

if TYPE_CHECKING:
    from .checking import CheckReport, Finding
    from .documents import UnmarkedChange, Verification, compare, verify
    from .facts import FactList
    from .filing import Filing, notice_template
    from .formatting import Formatting
    from .history import History
    from .impact import Impact
    from .importing import ImportResult, import_wording
    from .listing import Inventory, Rulebook, Version
    from .redlining import Redline
    from .replay.auditing import Audit, audit
    from .replay.job import ReplaySummary
    from .replay.reproducing import AuditFailure
    from .showing import CleanCopy
    from .workspace import ClauseText, Draft, Enactment, Workspace

__all__ = [
    "Audit",
    "AuditFailure",
    "CheckReport",
    "ClauseText",
    "CleanCopy",
    "Decision",
    "Draft",
    "Enactment",
    "FactList",
    "Filing",
    "Finding",
    "Formatting",
    "History",
    "Impact",
    "ImportResult",
    "InforceError",
    "Inventory",
    "Library",
    "Problem",
    "Redline",
    "ReplaySummary",
    "Rulebook",
    "Text",
    "UnmarkedChange",
    "Verification",
    "Version",
    "Workspace",
    "audit",
    "compare",
    "import_wording",
    "load",
    "notice_template",
    "read_event",
    "verify",
]

# Imported when first used, so that deciding an event loads nothing that only the other use cases need.
_LAZY = {
    "checking": ("CheckReport", "Finding"),
    "documents": ("UnmarkedChange", "Verification", "compare", "verify"),
    "facts": ("FactList",),
    "filing": ("Filing", "notice_template"),
    "formatting": ("Formatting",),
    "history": ("History",),
    "impact": ("Impact",),
    "importing": ("ImportResult", "import_wording"),
    "listing": ("Inventory", "Rulebook", "Version"),
    "redlining": ("Redline",),
    "replay.job": ("ReplaySummary",),
    "replay.auditing": ("Audit", "audit"),
    "replay.reproducing": ("AuditFailure",),
    "showing": ("CleanCopy",),
    "workspace": ("ClauseText", "Draft", "Enactment", "Workspace"),
}


def __getattr__(name: str) -> object:
    for module, names in _LAZY.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
