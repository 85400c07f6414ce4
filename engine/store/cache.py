"""Keep each rulebook parsed and checked, so that a command starts quickly.

An entry is used only if its key matches the rulebook's text and the engine's own code, as both are now. No date or
size of a file is trusted.
"""

import contextlib
import gc
import hashlib
import os
import pickle
import sys
import threading
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from inforce.base.cache import cache_folder
from inforce.base.diagnostics import InforceError, Source
from inforce.base.packages import package_folder

from .rulebook import Rulebook

ENTRIES_KEPT = 50
_PACKAGES = (
    *("base", "grammar", "grammar.parsing"),
    *("engine.messages", "engine.model", "engine.operators", "engine.checking", "engine.store"),
)
"""Those whose code or messages end up in an entry."""


def cached_rulebook(name: str, files: Sequence[Sequence[Source]]) -> Rulebook:
    folder = cache_folder()
    if folder is None:
        return Rulebook(name, files)
    key = _digest(_code(), name, *(part for version in files for each in version for part in (each.path, each.text)))
    path = folder / f"{_digest(name, str(Path(files[0][0].path).resolve()))[:24]}.rulebook"
    rulebook = _read(path, key)
    if rulebook is None:
        rulebook = Rulebook(name, files)
        for version in rulebook.versions:
            with contextlib.suppress(InforceError):
                rulebook.program(version)
        _write(path, key, rulebook)
    return rulebook


def _digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode("utf-8", "surrogatepass")).hexdigest()


@cache
def _code() -> str:
    found = hashlib.sha256(sys.version.encode())
    for package in _PACKAGES:
        for path in sorted(package_folder(package).glob("*.*")):
            found.update(path.read_bytes())
    return found.hexdigest()


def _seal(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


def _read(path: Path, key: str) -> Rulebook | None:
    collecting = gc.isenabled()
    try:
        data = path.read_bytes()
        if data[:32] != _seal(key, data[32:]):
            return None
        if collecting:
            gc.disable()  # It would go over the new objects again and again, and find nothing to free.
        rulebook: Rulebook = pickle.loads(data[32:])
    except (OSError, pickle.PickleError, AttributeError, ImportError):
        return None
    finally:
        if collecting:
            gc.enable()
    return rulebook


def _write(path: Path, key: str, rulebook: Rulebook) -> None:
    partial = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
    with contextlib.suppress(OSError, RecursionError):
        content = pickle.dumps(rulebook)
        partial.write_bytes(_seal(key, content) + content)
        partial.replace(path)
        for stale in sorted(path.parent.glob("*.rulebook"), key=os.path.getmtime)[:-ENTRIES_KEPT]:
            stale.unlink()
