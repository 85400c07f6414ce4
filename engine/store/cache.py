"""Keep each rulebook parsed and checked, so that a command starts quickly."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from inforce.base.cache import cached, code_digest
from inforce.base.diagnostics import InforceError, Source
from inforce.base.recursion import make_room, with_room_needed

from .rulebook import Rulebook

_PACKAGES = (
    *("base", "grammar", "grammar.parsing"),
    *("engine.messages", "engine.model", "engine.operators", "engine.checking", "engine.store"),
)
"""Those whose code or messages end up in an entry."""


def cached_rulebook(name: str, files: Sequence[Sequence[Source]]) -> Rulebook:
    def checked() -> Rulebook:
        rulebook = Rulebook(name, files)
        for version in rulebook.versions:
            with contextlib.suppress(InforceError):
                rulebook.program(version)
        return rulebook

    texts = [part for version in files for each in version for part in (each.path, each.text)]
    place, key = [name, str(Path(files[0][0].path).resolve())], [code_digest(*_PACKAGES), *texts]
    rulebook, room = cached("rulebook", place, key, lambda: with_room_needed(checked))
    make_room(room)
    return rulebook
