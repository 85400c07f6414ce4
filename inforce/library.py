"""A folder of rulebooks, and what can be asked of it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from inforce.base.diagnostics import language, languages
from inforce.base.text import Lang
from inforce.engine.evaluation.event import Settings
from inforce.engine.store.store import Store
from inforce.readers.events.headings import ReadOptions
from inforce.readers.events.tidying import Conventions

from .decision import Decision
from .evaluation import evaluated

if TYPE_CHECKING:
    from inforce.engine.model.document import Document
    from inforce.renderers.filing.details import Detail
    from inforce.renderers.redline import Redline

    from .filing import Filing
    from .impact import Events, Impact

File = str | PathLike[str]
Data = Mapping[str, File | Sequence[File]]


class Library:
    """Each rulebook is read, and each version compiled, once and only when needed."""

    def __init__(self, shelf: Store) -> None:
        # The argument keeps the name that it was released under.
        self._store = shelf

    def as_of(self, revision: str) -> "Library":
        """The rulebooks as git held them at a revision, or at the end of a day."""
        return Library(self._store.as_of(str(revision)))

    def evaluate(
        self,
        event: Mapping[str, object],
        *,
        version: str | None = None,
        include_proposed: bool = False,
        data: Data | None = None,
        ledger: File | None = None,
    ) -> Decision:
        """Decide an event under the version in force on its date, or under `version`.

        `data` gives a fact's file or files of dated values, and `ledger` a file in which to record the decision.
        """
        store, version = self._store.holding(version and str(version))
        settings, recorded = Settings(version, include_proposed), Path(ledger) if ledger else None
        return Decision(evaluated(event, store, settings, _paths(data), Conventions(), recorded))

    def replay(
        self,
        events: File,
        out: File,
        *,
        facts: Mapping[str, object] | None = None,
        maps: Sequence[str] = (),
        data: Data | None = None,
        version: str | None = None,
        include_proposed: bool = False,
        against: str | None = None,
        ledger: File | None = None,
        lang: str = "en",
    ) -> dict[str, Any]:
        """Do what `inforce replay` does, with `facts` for `--set`, and give what its `--json` prints."""
        from .replay.job import Request, replay

        store, version = self._store.holding(version and str(version))
        rulebooks, against = store.beside(self._store, against and str(against))
        options, settings = ReadOptions(facts or {}, maps), Settings(version, include_proposed)
        recorded = Path(ledger) if ledger else None
        request = Request(Path(events), Path(out), options, settings, _paths(data), against, recorded, language(lang))
        return replay(rulebooks, request).to_dict(request.lang)

    def redline(self, rulebook: str, old: str, new: str, lang: str = "en", *, impact: bool = False) -> "Redline":
        """Compare two versions, each a name or a date, perhaps with `@REV`. `lang` is `en`, `fr` or `both`.

        With `impact`, each changed clause is marked as changing decisions, as wording only, or as not proved.
        """
        from inforce.renderers.redline import Redline

        before, after = (self._wording(rulebook, str(name), languages(lang)) for name in (old, new))
        return Redline(list(zip(before, after, strict=True)), self.impact(rulebook, old, new).mark if impact else None)

    def impact(
        self,
        rulebook: str,
        old: str,
        new: str,
        *,
        events: File | None = None,
        facts: Mapping[str, object] | None = None,
        maps: Sequence[str] = (),
        data: Data | None = None,
    ) -> "Impact":
        """Find and prove which decisions differ. `events` is a file of real ones to count, read as by `replay`."""
        from .impact import impact

        return impact(self._store, rulebook, old, new, events=_events(events, facts, maps, data))

    def filing(
        self,
        rulebook: str,
        old: str,
        new: str,
        out: File,
        *,
        details: Mapping[str, "Detail | None"] | None = None,
        template: File | None = None,
        events: File | None = None,
        facts: Mapping[str, object] | None = None,
        maps: Sequence[str] = (),
        data: Data | None = None,
    ) -> "Filing":
        """Write the package in the folder `out`. `details` has the notice's options; `events` is as for `impact`."""
        from .filing import write_filing

        real = _events(events, facts, maps, data)
        return write_filing(self._store, rulebook, old, new, out, details=details, template=template, events=real)

    def _wording(self, rulebook: str, wanted: str, langs: Sequence[Lang]) -> list["Document"]:
        """A version from git is named with its commit, since the other may have the same name."""
        from inforce.engine.git.repository import SHORT
        from inforce.engine.store.wording import document

        book, version = self._store.version(rulebook, wanted)
        commit = self._store.holding(wanted)[0].commit
        name = f"{version.name}@{commit[:SHORT]}" if commit else version.name
        return [replace(document(book.program(version), lang), name=name) for lang in langs]

    def rulebooks(self, lang: str = "en") -> list[dict[str, Any]]:
        """Each rulebook with its versions, as `inforce list --json` gives them."""
        from inforce.renderers.rulebook.inventory import rulebook_as_data

        return [rulebook_as_data(self._store.rulebook(name), language(lang)) for name in self._store.names]

    def check(self, rulebook: str | None = None, lang: str = "en", *, proofs: bool = True) -> list[dict[str, Any]]:
        """The findings of `inforce check --json`."""
        from inforce.engine.review import review
        from inforce.renderers.rulebook.inventory import review_as_data

        found = review(self._store, [rulebook] if rulebook else self._store.names, proofs=proofs)
        return list(review_as_data(found, language(lang))["findings"])


def _events(
    path: File | None, facts: Mapping[str, object] | None, maps: Sequence[str], data: Data | None
) -> "Events | None":
    from .impact import Events

    return Events(Path(path), ReadOptions(facts or {}, maps), _paths(data)) if path else None


def _paths(data: Data | None) -> dict[str, list[Path]]:
    return {
        name: [Path(files)] if isinstance(files, str | PathLike) else [Path(each) for each in files]
        for name, files in (data or {}).items()
    }


def load(path: File | None = None) -> Library:
    """The rulebooks in a folder, or else the bundled ones."""
    return Library(Store(Path(path)) if path is not None else Store.bundled())
