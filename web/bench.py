"""What a running workbench holds: its rulebooks as they now stand on disk, its uploads and its jobs."""

import contextlib
import threading
from pathlib import Path

from inforce.base.diagnostics import InforceError
from inforce.base.text import Lang
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Store, is_bundled
from inforce.engine.store.workspace_file import require_known_workspace
from inforce.grammar.syntax import SUFFIX

from .jobs import Jobs
from .uploads import Uploads


class Bench:
    def __init__(self, folder: Path, lang: Lang) -> None:
        self.folder, self.lang = folder.resolve(), lang
        self.is_workspace = not is_bundled(self.folder)
        self._lock = threading.Lock()
        self._loaded = self._stamp(), Store(self.folder)
        self.uploads = Uploads()
        self.jobs = Jobs(self.uploads)

    @property
    def store(self) -> Store:
        """Read again once any file has changed, whoever changed it."""
        if self.is_workspace:
            require_known_workspace(self.folder)
        with self._lock:
            if (stamp := self._stamp()) != self._loaded[0]:
                self._loaded = stamp, Store(self.folder)
            return self._loaded[1]

    def rulebooks(self) -> tuple[list[Rulebook], dict[str, InforceError]]:
        """Those that can be read, and what is wrong with the others."""
        store, sound, faulty = self.store, [], {}
        for name in store.names:
            try:
                sound.append(store.rulebook(name))
            except InforceError as error:
                faulty[name] = error
        return sound, faulty

    def close(self) -> None:
        self.jobs.close()
        self.uploads.close()

    def _stamp(self) -> dict[Path, tuple[int, int, int]]:
        found = {}
        for path in (path for depth in range(3) for path in self.folder.glob("*/" * depth + "*")):
            with contextlib.suppress(OSError):
                if path.suffix.lower() == SUFFIX:
                    status = path.stat()
                    found[path] = status.st_mtime_ns, status.st_size, status.st_ino
        return found
