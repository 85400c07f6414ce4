"""A folder of rulebooks kept in git: draft an amendment, edit it, enact it, and look back."""

import shutil
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from inforce.base.decoding import decode
from inforce.base.diagnostics import Problem, Source, language, printable, quoted
from inforce.base.transaction import changing, encoded_like
from inforce.engine.git.repository import Repository
from inforce.engine.history import drafting, record
from inforce.engine.history.drafting import Clauses, ClauseText
from inforce.engine.history.enacting import plan_enactment
from inforce.engine.history.messages import say
from inforce.engine.history.record import History
from inforce.engine.model.event_values import read_date
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Store, is_bundled
from inforce.engine.store.workspace_file import (
    NEW_WORKSPACE_FILE,
    WORKSPACE_MARK,
    WORKSPACE_RULEBOOKS,
    require_known_workspace,
    workspace_rulebooks,
)
from inforce.grammar.syntax import SUFFIX

from .arguments import File
from .library import Library

if TYPE_CHECKING:
    from .checking import CheckReport

__all__ = ["ClauseText", "Draft", "Enactment", "Workspace"]

_LONGEST_MESSAGE = 2000
_LOCK = threading.RLock()
"""One change at a time, across every Workspace of the process."""


@dataclass(frozen=True, slots=True)
class Draft:
    rulebook: str
    name: str
    based_on: str | None
    path: Path
    clauses: tuple[str, ...]
    """Those written in its own files."""


@dataclass(frozen=True, slots=True)
class Enactment:
    rulebook: str
    version: str
    first_day: date
    path: Path
    commit: str
    written: tuple[str, ...]
    """The clauses that it amends or adds."""
    dropped: tuple[str, ...]
    """The clauses that the draft held unchanged, and that the version inherits instead."""
    warnings: tuple[Problem, ...]


class Workspace:
    """Keeps nothing in memory, so each call sees the files as they are. Threads may share one.

    A refusal is an InforceError whose last problem's `kind` says why. `lang` is that of comments and commit messages.
    """

    def __init__(self, folder: File, lang: str = "en") -> None:
        """`folder` holds the rulebooks."""
        self.folder = Path(folder)
        self.lang = language(lang)
        if is_bundled(self.folder):
            raise say.error("no_workspace")
        require_known_workspace(self.folder)
        if not self.folder.is_dir():
            raise say.error("no_folder", path=self.folder)

    @classmethod
    def init(cls, folder: File, *, empty: bool = False, rulebooks: File | None = None, lang: str = "en") -> "Workspace":
        """Make a workspace, with the bundled rulebooks, a copy of `rulebooks` or none, and commit it."""
        root, store = Path(folder), Store(Path(rulebooks)) if rulebooks else Store.bundled()
        own = root / WORKSPACE_RULEBOOKS
        if is_bundled(root):
            raise say.error("no_workspace")
        for path in (root / WORKSPACE_MARK, own, *([] if root.is_dir() else [root])):
            if path.exists() or path.is_symlink():
                raise say.error("path_taken", path=path)
        store.require_known_formats(store.names if rulebooks and not empty else [])
        files = {
            own / name / path.relative_to(store.folder_of(name)): path.read_bytes()
            for name in ([] if empty else store.names)
            for path in store.paths(name)
        }
        files = {root / WORKSPACE_MARK: NEW_WORKSPACE_FILE, **(files or {own / ".gitkeep": b""})}
        had_git = (root / ".git").exists()
        with _LOCK, changing(files):
            try:
                repository = Repository.create(root)
                repository.require_author()
                repository.commit(list(files), say("commit_init")[language(lang)])
            except BaseException:
                if not had_git:
                    shutil.rmtree(root / ".git", ignore_errors=True)
                raise
        return cls(own, lang)

    @classmethod
    def open(cls, folder: File = ".", lang: str = "en") -> "Workspace":
        """The workspace that holds a folder."""
        found = workspace_rulebooks(Path(folder))
        if found is None:
            raise say.error("no_workspace")
        return cls(found, lang)

    def store(self) -> Store:
        with _LOCK:
            return Store(self.folder)

    shelf = store
    """The name that `store` was released under."""

    def library(self) -> Library:
        return Library(self.store())

    def drafts(self, rulebook: str | None = None) -> list[Draft]:
        with _LOCK:
            store = self.store()
            books = [store.rulebook(name) for name in ([rulebook] if rulebook else store.names)]
            return [_draft(store, each) for book in books for each in book.versions if each.status == "draft"]

    def create(self, rulebook: str, name: str) -> Draft:
        """Start a new rulebook, whose first version is an empty draft."""
        folder = self.folder / drafting.checked_name(rulebook)
        with _LOCK:
            require_known_workspace(self.folder)
            if folder.exists():
                raise say.error("path_taken", path=folder)
            path = folder / f"{drafting.checked_name(name)}{SUFFIX}"
            self._start(path, drafting.new_rulebook(rulebook, name), rulebook, name)
        return Draft(rulebook, name, None, path, ())

    def amend(self, rulebook: str, name: str, clauses: Sequence[str] = ()) -> Draft:
        """Start and commit a draft of the latest version, or copy more `clauses` into a draft, uncommitted."""
        with _LOCK:
            store = self.store()
            book = store.rulebook(rulebook)
            if any(each.name == name for each in book.versions):
                version = _editable(book, name)
                if not clauses:
                    raise say.error("draft_exists", version=name, path=_draft(store, version).path)
                sources = Clauses(version).copied(drafting.with_subclauses(version, clauses))
                draft = _draft(store, _reread(store, version, sources))
                with changing(_rewritten(version, sources)):
                    return draft
            path = store.folder_of(rulebook) / f"{drafting.checked_name(name)}{SUFFIX}"
            base = book.version(book.latest.name)
            version = drafting.laid_over(base, [Source(str(path), drafting.new_draft(base, name, self.lang))])
            whole = list(base.clauses) if len(base.clauses) <= drafting.COPIED_WHOLE else []
            copied = drafting.with_subclauses(base, clauses) or whole
            self._start(path, Clauses(version).copied(copied)[0].text, rulebook, name)
            return Draft(rulebook, name, base.name, path, tuple(copied))

    def clause(self, rulebook: str, version: str, citation: str) -> ClauseText:
        """A clause of any version, whether written there or inherited."""
        with _LOCK:
            _, found = self.store().version(rulebook, version)
        return Clauses(found).text(found.find_clause(citation))

    def preview(self, rulebook: str, draft: str, edit: ClauseText) -> Store:
        """The rulebooks as they would be with the edit, errors and all. Nothing is written."""
        with _LOCK:
            store = self.store()
            version = _editable(store.rulebook(rulebook), draft)
            sources = Clauses(version).edited(replace(edit, citation=version.find_clause(edit.citation)))
            return store.edited(rulebook, {each.path: each.text for each in sources})

    def check(self, rulebook: str, draft: str, edit: ClauseText | None = None, *, proofs: bool = True) -> "CheckReport":
        """The findings of one draft, as it stands or as an edit would leave it."""
        from .checking import check

        store = self.preview(rulebook, draft, edit) if edit else self.store()
        return check(store, rulebook, proofs=proofs, version=store.rulebook(rulebook).version(draft).name)

    def save(self, rulebook: str, draft: str, edit: ClauseText, message: str = "") -> ClauseText:
        """Commit the edit, and give the clause as it now is, with a new token.

        Refused as `clause_changed` if `edit.token` is out of date, as `not_a_draft`, or with the syntax errors of a
        text that does not read. A draft may be saved with errors of any other kind.
        """
        with _LOCK:
            store = self.store()
            version = _editable(store.rulebook(rulebook), draft)
            clauses, citation = Clauses(version), version.find_clause(edit.citation)
            if clauses.text(citation).token != edit.token:
                raise say.error("clause_changed", citation=quoted(citation))
            sources = clauses.edited(replace(edit, citation=citation))
            saved = Clauses(_reread(store, version, sources)).text(citation)
            usual = say("commit_edit", citation=citation, version=version.name, rulebook=rulebook)[self.lang]
            if files := _rewritten(version, sources):
                self._commit(files, _message(message) or usual)
            return saved

    def commit(self, rulebook: str, draft: str, message: str = "") -> str | None:
        """Commit a draft as it was edited in its files. Gives the commit, or None if git already holds it so."""
        with _LOCK:
            version = _editable(self.store().rulebook(rulebook), draft)
            repository = Repository(self.folder)
            paths = repository.uncommitted([Path(source.path) for source in version.sources])
            if not paths:
                return None
            repository.require_author()
            usual = say("commit_draft", version=version.name, rulebook=rulebook)[self.lang]
            return repository.commit(paths, _message(message) or usual)

    def enact(self, rulebook: str, name: str, first_day: date | str, *, supersede: bool = False) -> Enactment:
        """Check a draft or a proposal, date it, name its file for that date, and commit it.

        `supersede` allows it to undo, or be undone by, another version.
        """
        day = read_date(str(first_day))
        with _LOCK:
            repository = Repository(self.folder)
            repository.require_author()
            store = self.store()
            book = store.rulebook(rulebook)
            version = book.version(name)
            plan = plan_enactment(store, book, version, day, supersede=supersede)
            former = {source.path: _unchanged(source) for source in version.sources}
            files: dict[Path, bytes | None] = dict.fromkeys(map(Path, former))
            files |= {path: encoded_like(former[each.path], each.text) for path, each in plan.files.items()}
            bases = [Path(source.path) for each in list(version.lineage())[1:] for source in each.sources]
            loose = [say.problem("base_uncommitted", path=path).as_warning() for path in repository.uncommitted(bases)]
            message = say("commit_enact", version=version.name, rulebook=rulebook, date=day.isoformat())
            commit = self._commit(files, message[self.lang])
        path = _place(store.folder_of(rulebook), next(iter(plan.files)))
        written = tuple(each for each in _draft(store, version).clauses if each not in plan.dropped)
        return Enactment(
            rulebook, version.name, day, path, commit, written, tuple(plan.dropped), (*plan.warnings, *loose)
        )

    def history(self, rulebook: str, clause: str | None = None) -> History:
        with _LOCK:
            return record.history(self.store(), rulebook, clause)

    def _start(self, path: Path, text: str, rulebook: str, name: str) -> None:
        if path.exists() or path.is_symlink():
            raise say.error("path_taken", path=path)
        self._commit({path: text.encode()}, say("commit_amend", version=name, rulebook=rulebook)[self.lang])

    def _commit(self, files: Mapping[Path, bytes | None], message: str) -> str:
        repository = Repository(self.folder)
        repository.require_author()
        with changing(files):
            return repository.commit(list(files), message)


def _message(typed: str) -> str:
    return printable(typed[:_LONGEST_MESSAGE]).strip()


def _editable(book: Rulebook, name: str) -> Version:
    version = book.version(name)
    if version.status != "draft":
        raise say.error("not_a_draft", version=version.name, status=version.describe_status())
    return version


def _reread(store: Store, version: Version, sources: Sequence[Source]) -> Version:
    """The version with other text, which must still read, as must every version that is based on it."""
    edited = store.edited(version.rulebook, {each.path: each.text for each in sources})
    return edited.rulebook(version.rulebook).version(version.name)


def _rewritten(version: Version, sources: Sequence[Source]) -> dict[Path, bytes | None]:
    pairs = zip(version.sources, sources, strict=True)
    return {Path(old.path): encoded_like(_unchanged(old), new.text) for old, new in pairs if old.text != new.text}


def _unchanged(source: Source) -> bytes:
    """A file's bytes, provided that no editor has saved it since it was read."""
    content = Path(source.path).read_bytes()
    if decode(content, source.path) != source.text:
        raise say.error("file_changed", path=source.path)
    return content


def _place(rulebook: Path, first_file: Path) -> Path:
    return first_file if first_file.parent == rulebook else first_file.parent


def _draft(store: Store, version: Version) -> Draft:
    path = _place(store.folder_of(version.rulebook), Path(version.sources[0].path))
    own = tuple(clause.citation.text for clause in version.module.clauses)
    return Draft(version.rulebook, version.name, version.base.name if version.base else None, path, own)
