"""The user's own folder for caches. The program runs the same without one."""

import atexit
import contextlib
import gc
import hashlib
import marshal
import os
import pickle
import sys
import threading
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from types import CodeType
from typing import Any, TypeVar

from .packages import package_folder

Kept = TypeVar("Kept")
ENTRIES_KEPT = 50
"""For each kind of entry."""
CODE_KEPT = 1_000


def cache_folder() -> Path | None:
    """The cache folder, or None if it cannot be made or if another user could write to it."""
    try:
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
        folder = Path(base, "inforce")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):
        return None
    if hasattr(os, "geteuid") and (status.st_uid != os.geteuid() or status.st_mode & 0o022):
        return None
    return folder if os.access(folder, os.W_OK) else None


def cached(kind: str, name: Sequence[str], key: Sequence[str], make: Callable[[], Kept]) -> Kept:
    """What `make` gives, from the entry of that name if it was made under the same key. No file's date is trusted."""
    folder = cache_folder()
    if folder is None:
        return make()
    path, seal = folder / f"{_digest(name)[:24]}.{kind}", _digest([*name, *key]).encode()
    found: Kept | None = _read(path, seal)
    if found is None:
        found = make()
        _write(path, seal, found)
    return found


class CompiledCode:
    """Python's own compiled form of generated source, kept from one run to the next, by the hash of that source."""

    def __init__(self) -> None:
        folder, self._seal = cache_folder(), _digest([sys.version]).encode()
        self._path = folder and folder / f"{self._seal[:24].decode()}.code"
        self._known: dict[str, bytes] = (self._path and _read(self._path, self._seal)) or {}
        self._is_saved = True

    def of(self, source: str, name: str) -> CodeType:
        key = _digest([name, source])
        if found := self._known.pop(key, None):
            code: CodeType = marshal.loads(found)
        else:
            code = compile(source, name, "exec")
            if self._is_saved:
                self._is_saved = False
                atexit.register(self.save)
        # The latest used comes last, and so is dropped last.
        self._known[key] = found or marshal.dumps(code)
        if len(self._known) > 2 * CODE_KEPT:
            self._known = self._latest()
        return code

    def save(self) -> None:
        if self._path:
            _write(self._path, self._seal, self._latest())

    def _latest(self) -> dict[str, bytes]:
        return dict(list(self._known.items())[-CODE_KEPT:])


@cache
def code_digest(*packages: str, nested: bool = False) -> str:
    """A hash of the product's files in some packages, so that an entry does not outlive the code that made it."""
    found = hashlib.sha256(sys.version.encode())
    for folder in map(package_folder, packages):
        for path in sorted((folder.rglob if nested else folder.glob)("*.*")):
            found.update(path.read_bytes() if path.suffix != ".pyc" else b"")
    return found.hexdigest()


def _digest(parts: Sequence[str]) -> str:
    return hashlib.sha256("\0".join(parts).encode("utf-8", "surrogatepass")).hexdigest()


def _read(path: Path, seal: bytes) -> Any:
    collecting = gc.isenabled()
    try:
        data = path.read_bytes()
        if data[:32] != hashlib.sha256(seal + data[32:]).digest():
            return None
        if collecting:
            gc.disable()  # It would go over the new objects again and again, and find nothing to free.
        return pickle.loads(data[32:])
    except (OSError, pickle.PickleError, AttributeError, ImportError):
        return None
    finally:
        if collecting:
            gc.enable()


def _write(path: Path, seal: bytes, value: object) -> None:
    partial = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
    with contextlib.suppress(OSError, RecursionError):
        content = pickle.dumps(value)
        partial.write_bytes(hashlib.sha256(seal + content).digest() + content)
        partial.replace(path)
        for stale in sorted(path.parent.glob(f"*{path.suffix}"), key=os.path.getmtime)[:-ENTRIES_KEPT]:
            stale.unlink()
