"""Which decisions an amendment changes."""

import json
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from inforce.base.diagnostics import language
from inforce.base.text import LANGS, Lang, Text
from inforce.engine.evaluation.event import Settings
from inforce.engine.impact.findings import Findings, Mark, clause_mark
from inforce.engine.impact.items.dating import day_of_application
from inforce.engine.impact.items.itemizing import Itemized, dated, itemized
from inforce.engine.impact.version_pair import PinnedVersion, VersionPair
from inforce.engine.store.store import Store
from inforce.readers.events.headings import ReadOptions
from inforce.readers.events.series import data_paths
from inforce.renderers.formats.exporting import renderer_for
from inforce.renderers.formats.layout import Publication
from inforce.renderers.formats.plain import WIDTH
from inforce.renderers.impact import pages
from inforce.renderers.impact.model import ReplayCounts, Section
from inforce.renderers.impact.report import ImpactReport

from .arguments import File

ROWS_LISTED = 25


@dataclass(frozen=True, slots=True)
class Events:
    """A file of real events, and how `replay` is to read it."""

    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)
    data: Mapping[str, Sequence[Path]] = field(default_factory=dict)

    @property
    def files(self) -> list[Path]:
        return [self.path, *(path for paths in data_paths(self.data).values() for path in paths)]


class Impact:
    """Each way in which two versions' decisions differ, and whatever could not be settled."""

    def __init__(
        self,
        findings: Findings,
        names: tuple[str, str],
        replayed: ReplayCounts | None = None,
        inputs: Sequence[Path] = (),
        items: Itemized | None = None,
    ) -> None:
        self.findings = findings
        self.inputs = list(inputs)
        """The files that it was made from."""
        self.report = ImpactReport(findings, names, replayed, items or itemized(findings))

    @property
    def changed(self) -> bool:
        """Whether some decision was found to differ."""
        return bool(self.findings.differences or (self.report.replayed and self.report.replayed.changed))

    @property
    def proved_unchanged(self) -> bool:
        """Not the opposite of `changed`: a question may be undecided, or the logic may not follow the wording."""
        unfollowed = any(each.is_fault for each in self.findings.amendments)
        return not (self.changed or self.findings.undecided or unfollowed)

    @property
    def unread_events(self) -> list[Text]:
        """The account of the file of real events, if rows were refused, or may be events and were not read."""
        real = self.report.replayed
        return real.tally.account() if real and (real.invalid or real.tally.has_unread_rows) else []

    def summary(self, lang: str = "en") -> str:
        return self.report.summary[language(lang)]

    def sections(self, lang: str = "en") -> list[Section]:
        """The report, as headings with paragraphs (`str`) and tables (`header` and `rows`)."""
        return self.report.sections(language(lang))

    def mark(self, old: str | None, new: str | None) -> Mark:
        """What the change to a clause does, given its citation in each version that has it."""
        return self.findings.mark(old, new)

    def to_dict(self, lang: str = "en") -> dict[str, Any]:
        return self.report.to_dict(language(lang))

    def to_text(self, lang: str = "en", width: int = WIDTH, strong: Callable[[str], str] = str) -> str:
        return pages.as_text(self.report, language(lang), width, strong)

    def to_html(self, lang: str = "en") -> str:
        return pages.as_html(self.report, language(lang))

    def publication(self, lang: str = "en") -> Publication:
        """Laid out for Word, PDF and Markdown."""
        return pages.publication(self.report, language(lang))

    def save(self, path: File, lang: str = "en", *, inputs: Iterable[Path] = ()) -> None:
        """Write the format that the extension names, whole or not at all, and never over one of `inputs`."""
        pages.ImpactPages(self.report, language(lang)).save(path, inputs=inputs)


class ImpactOutline:
    """An impact's sections and marks. Unlike the impact itself, it can be passed between processes."""

    def __init__(self, impact: Impact) -> None:
        self.sections = {lang: impact.sections(lang) for lang in LANGS}
        self.changes = {lang: impact.report.changes(lang) for lang in LANGS}
        """The lines that say what changes, which a page shows with the summary."""
        self.details = {
            lang: [each for each in own[1:] if each.blocks != self.changes[lang]] for lang, own in self.sections.items()
        }
        self._causes = [each.clauses for each in impact.report.itemized.items]
        self._marks = impact.findings.marks

    def mark(self, old: str | None, new: str | None) -> Mark:
        return clause_mark(self._marks, old, new)

    def caused_by(self, old: str | None, new: str | None) -> list[int]:
        """The numbers of the items that the change to a clause causes."""
        return [number for number, (before, after) in enumerate(self._causes, 1) if old in before or new in after]


def check_format(path: File) -> None:
    """Refuse a name that `save` would refuse, before the time is spent on proofs."""
    renderer_for(Path(path))


def impact(
    store: Store,
    rulebook: str,
    old: str,
    new: str,
    *,
    events: Events | None = None,
    lang: str = "en",
    progress: Callable[[str], None] | None = None,
    effective: date | None = None,
) -> Impact:
    """Do what `inforce impact` does. It takes seconds, and calls in separate threads share nothing of the solver's.

    `lang` is that of the errors in `events`; the result gives either language. `effective` is the day from which a
    version that is not yet in force would apply, and dates the examples.
    """
    from inforce.engine.impact.comparison import compare

    before, after = (PinnedVersion(*store.version(rulebook, str(each))) for each in (old, new))
    names = _name(before, str(old)), _name(after, str(new))
    replayed = _replayed(before, after, events, language(lang)) if events else None
    inputs = [*store.paths(rulebook), *(events.files if events else ())]
    findings, pair = compare(before, after, progress=progress), VersionPair(before, after)
    day = day_of_application(findings.programs, effective, date.today())
    findings = dated(findings, pair, day)
    return Impact(findings, names, replayed, inputs, itemized(findings, pair, day))


def _name(side: PinnedVersion, wanted: str) -> str:
    return "".join((side.version.name, *wanted.partition("@")[1:]))


def _replayed(old: PinnedVersion, new: PinnedVersion, events: Events, lang: Lang) -> ReplayCounts:
    from .replay.job import ReplayRequest, replay

    # A version at another revision is added to the new one's rulebook, under a name that no version can have.
    alias = f"{old.version.name}@"
    both = PinnedVersion(new.book.hosting(alias, old.version), new.version)
    options = replace(events.options, supplied={"rulebook": new.book.name, **events.options.supplied})
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "results.jsonl")
        request = ReplayRequest(events.path, out, options, Settings(alias), events.data, new.version.name, lang=lang)
        tally = replay(both, request).tally
        found = ReplayCounts(
            events.path.name, tally.events, tally.changed, tally.incomparable, tally.statuses["invalid"]
        )
        found.tally = tally
        found.missing = [name for name, _ in tally.missing.most_common(5)]
        with out.open(encoding="utf-8") as lines:
            for row in map(json.loads, lines):
                _count(row, found)
    return found


def _count(row: dict[str, Any], found: ReplayCounts) -> None:
    if row["status"] == "invalid":
        found.errors += [{"line": row["line"], "error": row["error"]}][: ROWS_LISTED - len(found.errors)]
        return
    changed = row["against"]["changed"]
    kind = {True: "changed", False: "decided", None: "needs_facts"}[changed]
    found.points[date.fromisoformat(row["date"]), "", kind, ""] += 1
    if changed and len(found.rows) < ROWS_LISTED:
        found.rows.append({key: value for key, value in row.items() if key != "notes"})
