"""What a running workbench holds: its rulebooks as they now stand on disk, its uploads and its jobs."""

from pathlib import Path

from inforce.base.text import Lang
from inforce.watching import WatchedFolder

from .jobs import Jobs
from .uploads import Uploads


class ServerState(WatchedFolder):
    def __init__(self, folder: Path, lang: Lang) -> None:
        super().__init__(folder)
        self.lang = lang
        self.uploads = Uploads()
        self.jobs = Jobs(self.uploads)

    def close(self) -> None:
        self.jobs.close()
        self.uploads.close()
