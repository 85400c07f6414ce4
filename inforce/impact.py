"""Which decisions an amendment changes."""

import json
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from inforce.base.diagnostics import language
from inforce.base.text import Lang, listing
from inforce.base.writing import replacing
from inforce.engine.evaluation.event import Settings
from inforce.engine.impact.findings import Findings, Mark
from inforce.engine.impact.version_pair import PinnedVersion
from inforce.engine.store.store import Store
from inforce.readers.events.headings import ReadOptions
from inforce.renderers.impact import pages as formats
from inforce.renderers.impact.messages import say
from inforce.renderers.impact.model import Replayed, Section
from inforce.renderers.impact.report import ImpactReport

if TYPE_CHECKING:
    from inforce.renderers.formats.layout import Publication

ROWS_LISTED = 25
FORMATS = (".html", ".docx", ".pdf", ".md", ".json", ".txt")


@dataclass(frozen=True, slots=True)
class Events:
    """A file of real events, and how `replay` is to read it."""

    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)
    data: Mapping[str, Sequence[Path]] = field(default_factory=dict)


class Impact:
    """Each way in which two versions' decisions differ, and whatever could not be settled."""

    def __init__(self, findings: Findings, names: tuple[str, str], replayed: Replayed | None = None) -> None:
        self.findings = findings
        self.report = ImpactReport(findings, names, replayed)

    @property
    def changed(self) -> bool:
        """Whether some decision was found to differ."""
        return bool(self.findings.differences or (self.report.replayed and self.report.replayed.changed))

    @property
    def proved_unchanged(self) -> bool:
        """Not the opposite of `changed`: a question may be undecided."""
        return not (self.changed or self.findings.undecided)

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

    def to_text(self, lang: str = "en") -> str:
        return formats.as_text(self.report, language(lang))

    def to_html(self, lang: str = "en") -> str:
        return formats.as_html(self.report, language(lang))

    def publication(self, lang: str = "en") -> "Publication":
        """Laid out for Word, PDF and Markdown."""
        return formats.publication(self.report, language(lang))

    def save(self, path: str | PathLike[str], lang: str = "en", *, inputs: Iterable[Path] = ()) -> None:
        """Write the format that the extension names, whole or not at all, and never over one of `inputs`."""
        content = self._content(format_of(Path(path)), language(lang))
        with replacing(Path(path), inputs) as file:
            file.write(content if isinstance(content, bytes) else content.encode())

    def _content(self, extension: str, lang: Lang) -> str | bytes:
        match extension:
            case ".docx":
                from inforce.renderers.formats.word import as_docx

                return as_docx(self.publication(lang))
            case ".pdf":
                from inforce.renderers.formats.pdf import as_pdf

                return as_pdf(self.publication(lang))
            case ".md":
                from inforce.renderers.formats.markdown import as_markdown

                return as_markdown(self.publication(lang))
            case ".json":
                return json.dumps(self.to_dict(lang), ensure_ascii=False, indent=2) + "\n"
        return self.to_text(lang) if extension == ".txt" else self.to_html(lang)


def format_of(path: Path) -> str:
    if path.suffix.lower() not in (*FORMATS, ".htm"):
        raise say.error("unknown_format", path=path, extensions=listing(FORMATS, "or"))
    return path.suffix.lower()


def impact(
    store: Store,
    rulebook: str,
    old: str,
    new: str,
    *,
    events: Events | None = None,
    lang: str = "en",
    progress: Callable[[str], None] | None = None,
) -> Impact:
    """Do what `inforce impact` does. It takes seconds, and calls in separate threads share nothing of the solver's.

    `lang` is that of the errors in `events`; the result itself speaks either language.
    """
    from inforce.engine.impact.comparison import compare

    before, after = (PinnedVersion(*store.version(rulebook, str(each))) for each in (old, new))
    names = _name(before, str(old)), _name(after, str(new))
    replayed = _replayed(before, after, events, language(lang)) if events else None
    return Impact(compare(before, after, progress=progress), names, replayed)


def _name(side: PinnedVersion, wanted: str) -> str:
    return "".join((side.version.name, *wanted.partition("@")[1:]))


def _replayed(old: PinnedVersion, new: PinnedVersion, events: Events, lang: Lang) -> Replayed:
    from .replay.job import Request, replay

    # A version at another revision is lodged in the new one's rulebook, under a name that no version can have.
    alias = f"{old.version.name}@"
    host = PinnedVersion(new.book.hosting(alias, old.version), new.version)
    options = replace(events.options, supplied={"rulebook": new.book.name, **events.options.supplied})
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "results.jsonl")
        request = Request(events.path, out, options, Settings(alias), events.data, new.version.name, lang=lang)
        tally = replay(host, request).tally
        found = Replayed(events.path.name, tally.events, tally.changed, tally.incomparable, tally.statuses["invalid"])
        found.missing = [name for name, _ in tally.missing.most_common(5)]
        with out.open(encoding="utf-8") as lines:
            for row in map(json.loads, lines):
                _count(row, found)
    return found


def _count(row: dict[str, Any], found: Replayed) -> None:
    if row["status"] == "invalid":
        found.errors += [{"line": row["line"], "error": row["error"]}][: ROWS_LISTED - len(found.errors)]
        return
    changed = row["against"]["changed"]
    kind = {True: "changed", False: "decided", None: "needs_facts"}[changed]
    found.points[date.fromisoformat(row["date"]), "", kind, ""] += 1
    if changed and len(found.rows) < ROWS_LISTED:
        found.rows.append({key: value for key, value in row.items() if key != "notes"})
