"""The work that runs in other processes. Each task is given names and files, and calls one use case."""

import os
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from inforce import documents
from inforce.base.text import Lang, Text, listing
from inforce.checking import CheckReport
from inforce.documents import Verification
from inforce.filing import Detail
from inforce.impact import ImpactOutline
from inforce.library import load
from inforce.replay.matching import Preview, read_columns
from inforce.workspace import ClauseText, Workspace

from .embedding import Embedded, embedded
from .hints import for_a_page
from .jobs import TaskContext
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


def clean_copy(
    context: TaskContext, folder: Path, rulebook: str, version: str, langs: tuple[Lang, ...], suffix: str
) -> Path:
    path = _named(context, suffix, rulebook, version, *langs)
    load(folder).show(rulebook, version=version, lang=langs).save(path)
    return path


def redline(
    context: TaskContext, folder: Path, rulebook: str, old: str, new: str, lang: str, marked: bool, suffix: str
) -> Path:
    path = _named(context, suffix, rulebook, old, new, "en-fr" if lang == "both" else lang)
    load(folder).redline(rulebook, old, new, lang, impact=marked).save(path)
    return path


def impact(context: TaskContext, folder: Path, rulebook: str, old: str, new: str) -> ImpactOutline:
    return ImpactOutline(load(folder).impact(rulebook, old, new))


def compare(context: TaskContext, old: Path, new: Path, suffix: str) -> Path | Embedded:
    # Two files of one name are shown by their paths, which are made relative to hide the server's folders.
    folder = old.parent.parent
    os.chdir(folder)
    compared = documents.compare(old.relative_to(folder), new.relative_to(folder))
    if suffix == ".html":
        return embedded(compared.to_html())
    path = _named(context, suffix, old.stem, new.stem)
    compared.save(path)
    return path


def verify(context: TaskContext, redline: Path, clean: Path, base: Path | None) -> Verification:
    return documents.verify(redline, clean, base)


def columns(context: TaskContext, events: Path, sheet: str | None) -> Preview:
    return read_columns(events, sheet)


def replay(context: TaskContext, folder: Path, events: Path, name: str, options: Mapping[str, Any]) -> Path | Embedded:
    out = context.folder / name
    load(folder).replay(events, out, progress=context.progress, advise=for_a_page, **options)
    return embedded(out.read_text("utf-8")) if out.suffix == ".html" else out


def check(
    context: TaskContext, folder: Path, rulebook: str, draft: str, edit: ClauseText | None, proofs: bool
) -> CheckReport:
    return Workspace(folder).check(rulebook, draft, edit, proofs=proofs)


def filing(
    context: TaskContext, folder: Path, rulebook: str, old: str, new: str, details: Mapping[str, Detail]
) -> FilingArchive:
    written, path = context.folder / "filing", _named(context, ".zip", rulebook, old, new)
    made = load(folder).filing(rulebook, old, new, written, details=details)
    with zipfile.ZipFile(path, "x", zipfile.ZIP_DEFLATED) as archive:
        for each in made.paths:
            archive.write(each, each.relative_to(written))
    manifest = made.manifest
    unfilled = [say("still_blank", blanks=listing(each.label for each in made.blanks))] if made.blanks else []
    return FilingArchive(path, [*manifest.cautions, *manifest.warnings, *unfilled])


def _named(context: TaskContext, suffix: str, *parts: str) -> Path:
    return context.folder / file_name("-".join(parts) + suffix)
