"""A folder of rulebooks, on disk or as git held it. Each is read when it is first asked for."""

import copy
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Protocol

from inforce.base.decoding import read_text
from inforce.base.diagnostics import InforceError, Source, nearest, quoted
from inforce.base.formats import is_format_refusal
from inforce.base.packages import package_folder
from inforce.base.text import listing
from inforce.engine.messages import say
from inforce.engine.model.version import Version
from inforce.grammar import limits
from inforce.grammar.syntax import SUFFIX

from .cache import cached_rulebook
from .rulebook import Rulebook
from .workspace_file import require_known_workspace


class Rulebooks(Protocol):
    """Anything that gives rulebooks by name."""

    @property
    def names(self) -> list[str]: ...

    def rulebook(self, name: str) -> Rulebook: ...

    def __hash__(self) -> int: ...


class Files(Protocol):
    """The files of a folder, on disk or in a commit."""

    def files(self, folder: Path) -> Iterable[Path]: ...

    def folders(self, folder: Path) -> Iterable[Path]: ...

    def read(self, path: Path) -> Source: ...


class _Disk:
    def files(self, folder: Path) -> Iterable[Path]:
        return filter(Path.is_file, folder.glob("*"))

    def folders(self, folder: Path) -> Iterable[Path]:
        return filter(Path.is_dir, folder.glob("*"))

    def read(self, path: Path) -> Source:
        return Source(str(path), read_text(path, limits.FILE_BYTES))


class Store:
    def __init__(self, folder: Path, files: Files | None = None, commit: str | None = None) -> None:
        if files is None and not is_bundled(folder):
            require_known_workspace(folder)
        if files is None and not folder.is_dir():
            raise say.error("no_folder", path=folder)
        self.folder = folder
        self.commit = commit
        """The git commit that it was read from, or None for the files on disk."""
        self._files = files or _Disk()
        self._loaded: dict[str, Rulebook | InforceError] = {}
        self._past: dict[str, Store] = {}
        if self._rules_in(folder) or self._is_rulebook(folder):
            self._folders = {folder.resolve().name: folder}
        else:
            self._folders = {each.name: each for each in _visible(self._files.folders(folder)) if self._versions(each)}
        if not self._folders:
            raise say.error("no_rulebooks", path=folder)

    @classmethod
    def bundled(cls) -> "Store":
        return cls(package_folder("rulebooks"))

    @property
    def names(self) -> list[str]:
        return list(self._folders)

    def folder_of(self, name: str) -> Path:
        if name not in self._folders:
            hint = nearest(name, self._folders) or say("hint_options", options=listing(self._folders, "or"))
            raise say.error("unknown_rulebook", hint=hint, name=quoted(name))
        return self._folders[name]

    def paths(self, name: str) -> list[Path]:
        return (
            [path for version in self._versions(self._folders[name]) for path in version] if name in self.names else []
        )

    def rulebook(self, name: str) -> Rulebook:
        if name not in self._loaded:
            self.folder_of(name)
            try:
                self._loaded[name] = cached_rulebook(name, self.sources(name))
            except InforceError as error:
                self._loaded[name] = error
        found = self._loaded[name]
        if isinstance(found, InforceError):
            raise InforceError(*found.problems)
        return found

    def require_known_formats(self, names: Iterable[str]) -> None:
        """For work on a rulebook's files that goes on despite its other errors."""
        for name in names:
            try:
                self.rulebook(name)
            except InforceError as error:
                if is_format_refusal(error):
                    raise

    def sources(self, name: str) -> list[list[Source]]:
        """The files of each version."""
        return [[self._files.read(path) for path in version] for version in self._versions(self.folder_of(name))]

    def version(self, rulebook: str, wanted: str) -> tuple[Rulebook, Version]:
        """A VERSION as a user writes it: a name or a date, perhaps followed by `@REV`."""
        store, name = self.holding(wanted)
        book = store.rulebook(rulebook)
        return book, book.version(name) if name else book.latest

    def holding(self, wanted: str | None) -> tuple["Store", str | None]:
        """The store that holds a VERSION, which is a past one for `@REV`, and the name or date before the `@`."""
        name, at, revision = (wanted or "").partition("@")
        return self.as_of(revision) if at else self, name or None

    def as_of(self, revision: str | None) -> "Store":
        """The rulebooks as git held them at a revision, or at the end of a day."""
        if revision is None:
            return self
        from inforce.engine.git.repository import Repository

        from .snapshot import Snapshot

        commit = Repository(self.folder).find(revision)
        if commit not in self._past:
            try:
                self._past[commit] = Store(self.folder, Snapshot(self.folder, commit), commit)
            except InforceError as error:
                if error.problems[0].kind == "no_rulebooks":
                    raise say.error("nothing_at_revision", path=self.folder, revision=quoted(revision)) from None
                raise
        return self._past[commit]

    def beside(self, other: "Store", wanted: str | None) -> tuple[Rulebooks, str | None]:
        """These rulebooks with a VERSION of `other` added for comparison, and the name that selects it."""
        holder, name = other.holding(wanted)
        if not wanted or (holder is self and name):
            return self, name
        alias = wanted if "@" in wanted else f"{wanted}@{other.commit or '.'}"
        return _Hosts(self, alias, lambda rulebook: other.version(rulebook, wanted)[1]), alias

    def edited(self, name: str, texts: Mapping[str, str]) -> "Store":
        """A copy of the store with other text in some of a rulebook's files, given by path. Nothing is written."""
        files = [[Source(each.path, texts.get(each.path, each.text)) for each in own] for own in self.sources(name)]
        store = copy.copy(self)
        store._loaded = dict(self._loaded)
        try:
            store._loaded[name] = Rulebook(name, files)
        except InforceError as error:
            store._loaded[name] = error
        return store

    def _rules_in(self, folder: Path) -> list[Path]:
        return [path for path in _visible(self._files.files(folder)) if path.suffix.lower() == SUFFIX]

    def _is_rulebook(self, folder: Path) -> bool:
        """Whether its sub-folders are versions of a rulebook of its own name, and not rulebooks."""
        first = next((version[0] for version in self._versions(folder)), None)
        name = folder.resolve().name
        header = re.compile(rf"^rulebook\s+{re.escape(name)}\s*$", re.MULTILINE)
        return bool(first and first.parent.name != name and header.search(self._files.read(first).text))

    def _versions(self, rulebook: Path) -> list[list[Path]]:
        """A version is one file, or a folder of files read in the order of their names."""
        folders = map(self._rules_in, _visible(self._files.folders(rulebook)))
        return [*([path] for path in self._rules_in(rulebook)), *filter(None, folders)]


class _Hosts:
    def __init__(self, store: Store, alias: str, guest: Callable[[str], Version]) -> None:
        self._store, self._alias, self._guest = store, alias, guest
        self._loaded: dict[str, Rulebook] = {}

    @property
    def names(self) -> list[str]:
        return self._store.names

    def rulebook(self, name: str) -> Rulebook:
        if name not in self._loaded:
            self._loaded[name] = self._store.rulebook(name).hosting(self._alias, self._guest(name))
        return self._loaded[name]


def is_bundled(path: Path) -> bool:
    return path.resolve().is_relative_to(package_folder("rulebooks").resolve())


def _visible(paths: Iterable[Path]) -> list[Path]:
    """Editors and file systems leave hidden and lock files beside the real ones."""
    return sorted(path for path in paths if not path.name.startswith((".", "~$", "__")))
