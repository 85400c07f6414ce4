"""A folder of rulebooks, and what can be asked of it. Each method hands over to the module of its use case."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from inforce.base.diagnostics import Problem, language, languages
from inforce.base.packages import package_folder
from inforce.engine.evaluation.event import Settings
from inforce.engine.store.store import Store
from inforce.engine.store.workspace_file import WORKSPACE_MARK, WORKSPACE_RULEBOOKS, workspace_rulebooks

from .arguments import Data, File, conventions, data_files, read_options, takes_profile
from .decision import Decision
from .evaluation import evaluated

if TYPE_CHECKING:
    from inforce.engine.history.record import History
    from inforce.engine.store.rulebook import Rulebook

    from .checking import CheckReport
    from .facts import FactList
    from .filing import Detail, Filing
    from .formatting import Formatting
    from .impact import Impact
    from .listing import Inventory
    from .redlining import Redline
    from .replay.job import ReplaySummary
    from .showing import CleanCopy


class Library:
    """Each rulebook is read, and each version compiled, once and only when needed."""

    def __init__(self, shelf: Store) -> None:
        # The argument keeps the name that it was released under.
        self.store = shelf
        """For the use cases. It is no part of the public API."""

    @property
    def folder(self) -> Path:
        return self.store.folder

    @property
    def names(self) -> list[str]:
        return self.store.names

    def files(self, rulebook: str) -> list[Path]:
        return self.store.paths(rulebook)

    def rulebook(self, name: str) -> Rulebook:
        return self.store.rulebook(name)

    def as_of(self, revision: str) -> Library:
        """The rulebooks as git held them at a revision, or at the end of a day."""
        return Library(self.store.as_of(str(revision)))

    def commit(self, version: str | None = None) -> str | None:
        """The git commit that the rulebooks, or a `VERSION@REV`, are read from. None for the files on disk."""
        return self.store.holding(version and str(version))[0].commit

    def evaluate(
        self,
        event: Mapping[str, object],
        *,
        version: str | None = None,
        include_proposed: bool = False,
        data: Data | None = None,
        ledger: File | None = None,
        decimal: str | None = None,
        dates: str | None = None,
    ) -> Decision:
        """Decide an event under the version in force on its date, or under `version`.

        `data` gives a fact's file or files of dated values, and `ledger` a file in which to record the decision.
        `decimal` is `comma` or `point`, and `dates` is `dmy` or `mdy`, for values that could be read either way.
        """
        store, version = self.store.holding(version and str(version))
        settings, recorded = Settings(version, include_proposed), Path(ledger) if ledger else None
        return Decision(evaluated(event, store, settings, data_files(data), conventions(decimal, dates), recorded))

    @takes_profile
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
        decimal: str | None = None,
        dates: str | None = None,
        sheet: str | None = None,
        where: Sequence[str] = (),
        ragged: bool = False,
        lists: Data | None = None,
        group_by: Sequence[str] = (),
        profile: File | None = None,
        resume: bool = False,
        jobs: int | None = None,
        trace: bool = False,
        progress: Callable[[int], None] | None = None,
        advise: Callable[[Problem], Problem] | None = None,
    ) -> ReplaySummary:
        """Do what `inforce replay` does, with `facts` for `--set`, and give what its `--json` prints.

        `lists` gives the file or files of each list's items, and `group_by` the columns that make rows a group.
        `profile` is a file of saved options, over which those given here win.
        `resume` finishes an interrupted run of the same file into `ledger`, with no duplicate.
        `progress` is called with the number of rows done. `advise` may replace the hint of each bad row's problem.
        """
        from .replay.job import ReplayRequest, replay

        store, version = self.store.holding(version and str(version))
        rulebooks, against = store.beside(self.store, against and str(against))
        request = ReplayRequest(
            Path(events),
            Path(out),
            read_options(facts, maps, decimal, dates, sheet, where, ragged),
            Settings(version, include_proposed),
            data_files(data),
            against,
            Path(ledger) if ledger else None,
            language(lang),
            trace,
            1 if jobs is None else jobs,
            advise,
            data_files(lists),
            [group_by] if isinstance(group_by, str) else group_by,
            resume=resume,
        )
        return replay(rulebooks, request, progress)

    def show(
        self, rulebook: str, clause: str | None = None, *, version: str | None = None, lang: str | Sequence[str] = "en"
    ) -> CleanCopy:
        """The wording of a version, by default the latest, or of one of its clauses.

        `lang` is `en`, `fr`, `both`, or the languages in the order wanted.
        """
        from .showing import clean_copy

        langs = languages(lang) if isinstance(lang, str) else [language(each) for each in lang]
        return clean_copy(self.store, rulebook, str(version or ""), clause and str(clause), langs)

    def facts(self, rulebook: str, decision: str | None = None, *, version: str | None = None) -> FactList:
        """What a version's decisions, or one of them, ask for and give."""
        from .facts import fact_list

        return fact_list(self.store, rulebook, str(version or ""), decision)

    def redline(
        self,
        rulebook: str,
        old: str,
        new: str,
        lang: str = "en",
        *,
        impact: bool = False,
        progress: Callable[[str], None] | None = None,
    ) -> Redline:
        """Compare two versions, each a name or a date, perhaps with `@REV`. `lang` is `en`, `fr` or `both`.

        With `impact`, each changed clause is marked as changing decisions, as wording only, or as not proved.
        """
        from .redlining import redline

        found = redline(self.store, rulebook, old, new, languages(lang))
        return found.with_impact(self.impact(rulebook, old, new, progress=progress).mark) if impact else found

    @takes_profile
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
        decimal: str | None = None,
        dates: str | None = None,
        sheet: str | None = None,
        where: Sequence[str] = (),
        ragged: bool = False,
        profile: File | None = None,
        lang: str = "en",
        progress: Callable[[str], None] | None = None,
    ) -> Impact:
        """Find and prove which decisions differ. `events` is a file of real ones to count, read as by `replay`.

        `lang` is that of any errors in `events`. `progress` is called with each decision's name as it is compared.
        """
        from .impact import Events, impact

        options = read_options(facts, maps, decimal, dates, sheet, where, ragged)
        real = Events(Path(events), options, data_files(data)) if events else None
        return impact(self.store, rulebook, old, new, events=real, lang=lang, progress=progress)

    @takes_profile
    def filing(
        self,
        rulebook: str,
        old: str,
        new: str,
        out: File,
        *,
        details: Mapping[str, Detail | None] | None = None,
        template: File | None = None,
        events: File | None = None,
        facts: Mapping[str, object] | None = None,
        maps: Sequence[str] = (),
        data: Data | None = None,
        decimal: str | None = None,
        dates: str | None = None,
        sheet: str | None = None,
        where: Sequence[str] = (),
        ragged: bool = False,
        profile: File | None = None,
        lang: str = "en",
        progress: Callable[[str], None] | None = None,
    ) -> Filing:
        """Write the package in the folder `out`. `details` has the notice's options; the rest is as for `impact`."""
        from .filing import write_filing
        from .impact import Events

        options = read_options(facts, maps, decimal, dates, sheet, where, ragged)
        real = Events(Path(events), options, data_files(data)) if events else None
        return write_filing(
            self.store,
            rulebook,
            old,
            new,
            out,
            details=details,
            template=template,
            events=real,
            lang=lang,
            progress=progress,
        )

    def inventory(self) -> Inventory:
        """The rulebooks that can be read, and the error of each that cannot."""
        from .listing import inventory

        return inventory(self.store)

    def rulebooks(self, lang: str = "en") -> list[dict[str, Any]]:
        """Each rulebook with its versions, as `inforce list --json` gives them."""
        return list(self.inventory().to_dict(lang)["rulebooks"])

    def check_report(self, rulebook: str | None = None, *, proofs: bool = True) -> CheckReport:
        """All that `inforce check` reports: its findings, the examples run and the proofs made."""
        from .checking import check

        return check(self.store, rulebook, proofs=proofs)

    def check(self, rulebook: str | None = None, lang: str = "en", *, proofs: bool = True) -> list[dict[str, Any]]:
        """The findings of `inforce check --json`."""
        return list(self.check_report(rulebook, proofs=proofs).to_dict(lang)["findings"])

    def history(self, rulebook: str, clause: str | None = None) -> History:
        """What `inforce log` shows: the versions of a rulebook or of one clause, and its edits in git."""
        from inforce.engine.history.record import history

        return history(self.store, rulebook, clause)

    def fmt(self, rulebook: str | None = None, *, check: bool = False) -> Formatting:
        """Lay out the .rules files. With `check`, only say which would change."""
        from .formatting import lay_out

        return lay_out(self.store, rulebook, write=not check)


def load(path: File | None = None) -> Library:
    """The rulebooks in a folder or a workspace, or else the bundled ones."""
    return Library(Store(rulebooks_folder(path)) if path is not None else Store.bundled())


def rulebooks_folder(named: File | None = None) -> Path:
    """That of the folder or workspace named, else that of the current workspace, else the bundled one."""
    if named is None:
        return workspace_rulebooks() or package_folder("rulebooks")
    folder = Path(named)
    return folder / WORKSPACE_RULEBOOKS if (folder / WORKSPACE_MARK).is_file() else folder
