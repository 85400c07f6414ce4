"""The work that runs in other processes. Each task is given names and files, and calls the layers below."""

import os
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from inforce import documents
from inforce.base.text import Lang, Text, listing
from inforce.engine.review import Review, review
from inforce.engine.store.store import Store
from inforce.engine.store.wording import document
from inforce.library import Library
from inforce.readers.events.preview import Preview, preview
from inforce.renderers.filing.details import NAMES, Detail
from inforce.renderers.filing.messages import say as filing_says
from inforce.renderers.redline import CleanCopy
from inforce.renderers.verification import Verification
from inforce.replay import job
from inforce.workspace import ClauseText, Workspace

from .effects import Effects
from .embedding import Embedded, embedded
from .jobs import Desk
from .messages import say
from .uploads import file_name


@dataclass(frozen=True, slots=True)
class FilingArchive:
    """A file, and what to know before sending it on."""

    path: Path
    remarks: list[Text]

    @property
    def name(self) -> str:
        return self.path.name


def clean_copy(desk: Desk, folder: Path, rulebook: str, version: str, langs: tuple[Lang, ...], suffix: str) -> Path:
    book = Store(folder).rulebook(rulebook)
    program, path = book.program(book.version(version)), _named(desk, suffix, rulebook, version, *langs)
    CleanCopy([document(program, lang) for lang in langs]).save(path)
    return path


def redline(desk: Desk, folder: Path, rulebook: str, old: str, new: str, lang: str, marked: bool, suffix: str) -> Path:
    path = _named(desk, suffix, rulebook, old, new, "en-fr" if lang == "both" else lang)
    Library(Store(folder)).redline(rulebook, old, new, lang, impact=marked).save(path)
    return path


def effects(desk: Desk, folder: Path, rulebook: str, old: str, new: str) -> Effects:
    return Effects(Library(Store(folder)).impact(rulebook, old, new))


def compare(desk: Desk, old: Path, new: Path, suffix: str) -> Path | Embedded:
    # Two files of one name are shown by their paths, which should say nothing of the server's folders.
    folder = old.parent.parent
    os.chdir(folder)
    compared = documents.compare(old.relative_to(folder), new.relative_to(folder))
    if suffix == ".html":
        return embedded(compared.to_html())
    path = _named(desk, suffix, old.stem, new.stem)
    compared.save(path)
    return path


def verify(desk: Desk, redline: Path, clean: Path, base: Path | None) -> Verification:
    return documents.verify(redline, clean, base)


def columns(desk: Desk, events: Path, sheet: str | None) -> Preview:
    return preview(events, sheet)


def replay(desk: Desk, folder: Path, request: job.Request) -> Path | Embedded:
    out = desk.folder / request.out.name
    job.replay(Store(folder), replace(request, out=out), desk.progress)
    return embedded(out.read_text("utf-8")) if out.suffix == ".html" else out


def check(desk: Desk, folder: Path, rulebook: str, draft: str, edit: ClauseText | None, proofs: bool) -> Review:
    """The findings of a draft, as it stands or as an edit would leave it."""
    store = Workspace(folder).preview(rulebook, draft, edit) if edit else Store(folder)
    found = review(store, [rulebook], proofs=proofs)
    found.findings = [each for each in found.findings if each.version in (draft, None)]
    return found


def filing(desk: Desk, folder: Path, rulebook: str, old: str, new: str, details: Mapping[str, Detail]) -> FilingArchive:
    written, path = desk.folder / "filing", _named(desk, ".zip", rulebook, old, new)
    made = Library(Store(folder)).filing(rulebook, old, new, written, details=details)
    with zipfile.ZipFile(path, "x", zipfile.ZIP_DEFLATED) as archive:
        for each in made.paths:
            archive.write(each, each.relative_to(written))
    manifest = made.manifest
    blanks = [name for name in NAMES if any(name in each for each in manifest.blanks.values())]
    unfilled = [say("still_blank", blanks=listing(filing_says(f"blank_{name}") for name in blanks))] if blanks else []
    return FilingArchive(path, [*manifest.cautions, *manifest.warnings, *unfilled])


def _named(desk: Desk, suffix: str, *parts: str) -> Path:
    return desk.folder / file_name("-".join(parts) + suffix)
