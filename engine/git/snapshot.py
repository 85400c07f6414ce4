"""A folder of rulebooks as one commit holds it, read from git's objects and never checked out."""

from collections.abc import Iterable
from pathlib import Path

from inforce.base.decoding import decode
from inforce.base.diagnostics import Source
from inforce.grammar import limits
from inforce.grammar.syntax import SUFFIX

from .messages import say
from .repository import SHORT, Repository


class Snapshot:
    def __init__(self, folder: Path, commit: str) -> None:
        self._repository, self._commit = Repository(folder), commit
        listed = self._repository.files(commit)
        self._blobs = {folder / path: blob for path, blob in listed if path.lower().endswith(SUFFIX)}
        self._contents = self._repository.contents(self._blobs.values(), limits.FILE_BYTES)

    def files(self, folder: Path) -> Iterable[Path]:
        return [path for path in self._blobs if path.parent == folder]

    def folders(self, folder: Path) -> Iterable[Path]:
        return {each for path in self._blobs for each in path.parents if each.parent == folder and each != folder}

    def read(self, path: Path) -> Source:
        name, blob = f"{path}@{self._commit[:SHORT]}", self._blobs[path]
        if blob not in self._contents:
            raise say.error("blob_too_large", path=name, limit=limits.FILE_BYTES // 1_000_000)
        return Source(name, decode(self._contents[blob], name))
