"""A folder of rulebooks as one commit holds it, read from git's objects and never checked out."""

from collections.abc import Iterable
from pathlib import Path

from inforce.base.decoding import decode
from inforce.base.diagnostics import Source
from inforce.engine.git.messages import say
from inforce.engine.git.repository import SHORT, Repository
from inforce.grammar import limits
from inforce.grammar.syntax import SUFFIX

from .workspace_file import WORKSPACE_MARK, check_workspace_file


class Snapshot:
    def __init__(self, folder: Path, commit: str) -> None:
        self._repository, self._commit = Repository(folder), commit
        listed = self._repository.files(commit)
        self._blobs = {folder / path: blob for path, blob in listed if path.lower().endswith(SUFFIX)}
        marks = dict(filter(None, [self._repository.nearest_file(commit, WORKSPACE_MARK)]))
        self._contents = self._repository.contents([*self._blobs.values(), *marks.values()], limits.FILE_BYTES)
        for path, blob in marks.items():
            check_workspace_file(*self._content(path, blob))

    def files(self, folder: Path) -> Iterable[Path]:
        return [path for path in self._blobs if path.parent == folder]

    def folders(self, folder: Path) -> Iterable[Path]:
        return {each for path in self._blobs for each in path.parents if each.parent == folder and each != folder}

    def read(self, path: Path) -> Source:
        content, name = self._content(path, self._blobs[path])
        return Source(name, decode(content, name))

    def _content(self, path: Path, blob: str) -> tuple[bytes, str]:
        """A file's bytes, and its name for a message."""
        name = f"{path}@{self._commit[:SHORT]}"
        if blob not in self._contents:
            raise say.error("blob_too_large", path=name, limit=limits.FILE_BYTES // 1_000_000)
        return self._contents[blob], name
