"""The git repository that holds a folder. Every call to git is here, and no user's text reaches it as an option."""

import os
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path
from typing import TYPE_CHECKING

from inforce.base.diagnostics import InforceError, printable, quoted

from .messages import say

if TYPE_CHECKING:
    from git import Git

SHORT = 7

_DAY = re.compile(r"\d{4}-\d{2}-\d{2}")
_MOMENT = re.compile(r"\d{4}-\d{2}-\d{2}([T ]\d{2}:.*)?")
_LONGEST_REVISION = 250
_LONGEST_CAUSE = 400
_ENVIRONMENT = {"GIT_LITERAL_PATHSPECS": "1", "GIT_OPTIONAL_LOCKS": "0", "GIT_TERMINAL_PROMPT": "0"}


@dataclass(frozen=True, slots=True)
class Commit:
    id: str
    author: str
    when: datetime
    subject: str


@dataclass(frozen=True, slots=True)
class FileChange:
    """A file's blobs before and after a commit; None where it did not exist."""

    path: str
    old: str | None
    new: str | None


class Repository:
    """Paths are those of the file system. An instance keeps no process open, so threads may share it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        status, top, cause = self._try("rev-parse", "--show-toplevel")
        if status:
            raise say.error("no_repository", path=folder) if "not a git repository" in cause else _failure(cause)
        self._top = Path(top.rstrip("\n")).resolve()

    @classmethod
    def create(cls, folder: Path) -> "Repository":
        """A folder gets a repository of its own, so that nothing is committed to one that happens to hold it."""
        if not (folder / ".git").exists():
            status, _, cause = _execute(folder, "init", "--quiet")
            if status:
                raise _failure(cause)
        return cls(folder)

    def find(self, revision: str) -> str:
        """The commit that a revision names, or the last one made by the end of a day or by a moment."""
        if _MOMENT.fullmatch(revision):
            return self._last_by(revision)
        if revision.isprintable() and 0 < len(revision) <= _LONGEST_REVISION and not revision.startswith(("-", "^")):
            status, found, _ = self._try("rev-parse", "--verify", "--quiet", f"{revision}^{{commit}}")
            if not status:
                return found.strip()
        raise say.error("unknown_revision", revision=quoted(revision))

    def files(self, commit: str) -> Iterator[tuple[str, str]]:
        """Each file under the folder: its path from there, and its blob."""
        return _blobs(self._run("ls-tree", "-r", "-z", commit))

    def nearest_file(self, commit: str, name: str) -> tuple[Path, str] | None:
        """The file of that name in the folder, or else in the nearest folder above it: its path, and its blob."""
        above = [each / name for each in (self.folder, *self.folder.parents) if each.is_relative_to(self._top)]
        paths = [path.relative_to(self._top).as_posix() for path in above]
        listed = self._run("ls-tree", "--full-tree", "-z", commit, "--", *paths)
        found = {self._top / path: blob for path, blob in _blobs(listed)}
        return next(((path, found[path]) for path in above if path in found), None)

    def contents(self, blobs: Iterable[str], most_bytes: int) -> dict[str, bytes]:
        """Those of the blobs that are not too large."""
        git = _git(self.folder)
        try:
            small = [blob for blob in set(blobs) if git.get_object_header(blob)[2] <= most_bytes]
            return {blob: git.get_object_data(blob)[3] for blob in small}
        except ValueError as error:
            raise _failure(str(error)) from None
        finally:
            git.clear_cache()

    def log(self) -> list[tuple[Commit, list[FileChange]]]:
        """The commits that changed the folder, oldest first."""
        if not self._has_commits():
            return []
        options = ("--reverse", "--topo-order", "--root", "--raw", "--no-abbrev", "--no-renames", "--relative", "-z")
        plain = ("--no-show-signature", "--no-follow", "--no-color", "--encoding=UTF-8")
        text = self._run("log", *options, *plain, "--format=%H%x00%aN%x00%cI%x00%s", "HEAD", "--", ".")
        found: list[tuple[Commit, list[FileChange]]] = []
        fields = iter(text.split("\0"))
        for field in (each.strip() for each in fields):
            if field.startswith(":"):
                old, new = (blob if blob.strip("0") else None for blob in field.split()[2:4])
                found[-1][1].append(FileChange(next(fields), old, new))
            elif field:
                found.append((Commit(field, next(fields), datetime.fromisoformat(next(fields)), next(fields)), []))
        return found

    def added_in(self, path: Path) -> str | None:
        """The last commit to create this file."""
        options = ("-1", "--diff-filter=A", "--no-renames", "--no-follow", "--no-show-signature", "--format=%H")
        status, commit, _ = self._try("log", *options, "HEAD", "--", *_named([path]))
        return None if status else commit.strip() or None

    def uncommitted(self, paths: Sequence[Path]) -> list[Path]:
        return [path for path in paths if self._run("status", "--porcelain", "-uall", "--", *_named([path]))]

    def require_author(self) -> None:
        """Git would otherwise make one up from the machine's name."""
        for role in ("GIT_AUTHOR_IDENT", "GIT_COMMITTER_IDENT"):
            if self._try("-c", "user.useConfigOnly=true", "var", role)[0]:
                raise say.error("no_author")

    def commit(self, paths: Sequence[Path], message: str) -> str:
        """Commit these files as they are on disk, and nothing else that is staged. A failure leaves the index alone."""
        tracked = [path for path in paths if self._run("ls-files", "--", *_named([path]))]
        added = [path for path in paths if path.exists() and path not in tracked]
        try:
            if added:
                self._run("add", "--intent-to-add", "--", *_named(added))
            names = _named([*tracked, *added])
            if self._run("status", "--porcelain", "--", *names):
                self._run("commit", "--quiet", "--only", f"--message={message}", "--", *names)
        except BaseException:
            if added:
                self._try("update-index", "--force-remove", "--", *_named(added))
            raise
        return self.find("HEAD")

    def _last_by(self, written: str) -> str:
        try:
            day = datetime.combine(date.fromisoformat(written[:10]), time.max)
            moment = day if _DAY.fullmatch(written) else datetime.fromisoformat(written)
            seconds = moment.timestamp()
        except (ValueError, OverflowError, OSError):
            raise say.error("unknown_revision", revision=quoted(written)) from None
        listed = self._run("rev-list", "--first-parent", "--timestamp", "HEAD", "--") if self._has_commits() else ""
        for made, commit in map(str.split, listed.splitlines()):
            if int(made) <= seconds:
                return commit
        raise say.error("before_history", date=written)

    def _has_commits(self) -> bool:
        return not self._try("rev-parse", "--verify", "--quiet", "HEAD")[0]

    def _try(self, *arguments: str) -> tuple[int, str, str]:
        return _execute(self.folder, *arguments)

    def _run(self, *arguments: str) -> str:
        status, output, cause = self._try(*arguments)
        if status:
            raise _failure(cause or output)
        return output


def _named(paths: Iterable[Path]) -> list[str]:
    return [str(path.parent.resolve() / path.name) for path in paths]


def _blobs(listed: str) -> Iterator[tuple[str, str]]:
    """The files in what `ls-tree -z` printed."""
    for entry in filter(None, listed.split("\0")):
        details, path = entry.split("\t", 1)
        _, kind, blob = details.split()
        if kind == "blob":
            yield path, blob


def _git(folder: Path) -> "Git":
    if not shutil.which(os.environ.get("GIT_PYTHON_GIT_EXECUTABLE", "git")):
        raise say.error("no_git")
    try:
        from git import Git
    except ImportError:
        raise say.error("no_git") from None
    return Git(folder)


def _execute(folder: Path, *arguments: str) -> tuple[int, str, str]:
    git = _git(folder)
    status, output, cause = git.execute(
        [git.GIT_PYTHON_GIT_EXECUTABLE, *arguments],
        with_extended_output=True,
        with_exceptions=False,
        env=_ENVIRONMENT,
    )
    return status, output, cause


def _failure(cause: str) -> InforceError:
    return say.error("git_failed", cause=printable(" ".join(cause.split())[:_LONGEST_CAUSE]) or "—")
