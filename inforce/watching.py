"""Follow a folder of rulebooks that someone may be editing."""

import contextlib
import threading
from pathlib import Path

from inforce.engine.store.store import Store, is_bundled
from inforce.engine.store.workspace_file import require_known_workspace
from inforce.grammar.syntax import SUFFIX

from .library import Library


class WatchedFolder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.is_workspace = not is_bundled(self.folder)
        self._lock = threading.Lock()
        self._loaded = self._file_states(), Library(Store(self.folder))

    @property
    def library(self) -> Library:
        """Read again once any file has changed, whoever changed it."""
        if self.is_workspace:
            require_known_workspace(self.folder)
        with self._lock:
            if (states := self._file_states()) != self._loaded[0]:
                self._loaded = states, Library(Store(self.folder))
            return self._loaded[1]

    def _file_states(self) -> dict[Path, tuple[int, int, int]]:
        found = {}
        for path in (path for depth in range(3) for path in self.folder.glob("*/" * depth + "*")):
            with contextlib.suppress(OSError):
                if path.suffix.lower() == SUFFIX:
                    status = path.stat()
                    found[path] = status.st_mtime_ns, status.st_size, status.st_ino
        return found
