"""Import a document's wording into a version of a rulebook."""

import shutil
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from inforce.base.diagnostics import InforceError, Source, language
from inforce.base.text import Lang
from inforce.base.transaction import encoded_like
from inforce.base.writing import replacing
from inforce.engine.model.version import Version
from inforce.engine.store.store import Store, is_bundled
from inforce.grammar.syntax import SUFFIX
from inforce.readers.documents import read
from inforce.readers.importing import plan_import
from inforce.readers.importing.remarks import ImportRemark
from inforce.readers.importing.units import Unit

from .arguments import File
from .library import rulebooks_folder
from .messages import say


@dataclass(frozen=True, slots=True)
class ImportResult:
    version: Version
    lang: Lang
    placed: list[str]
    """The clauses that got the document's wording."""
    missing: list[str]
    """The clauses that have wording and got none."""
    unplaced: list[Unit]
    """The passages of the document that went to no clause."""
    remarks: list[ImportRemark]
    complete: bool
    """Whether nothing is missing, unplaced, renumbered or moved."""
    written: list[Path]
    copied_to: Path | None
    """Where a bundled rulebook was copied, if the folder lacked it."""

    def to_dict(self) -> dict[str, Any]:
        notes = [{"kind": each.kind, "clause": each.clause, "message": each.text[self.lang]} for each in self.remarks]
        return {
            "rulebook": self.version.rulebook,
            "version": self.version.name,
            "lang": self.lang,
            "placed": self.placed,
            "missing": self.missing,
            "unplaced": [{"line": unit.line, "label": unit.label, "text": unit.text} for unit in self.unplaced],
            "notes": notes,
            "written": [str(path) for path in self.written],
        }


def import_wording(
    file: File,
    into: str,
    version: str,
    lang: str,
    *,
    rulebooks: File | None = None,
    lines: str | None = None,
    inherit: bool = False,
    dry_run: bool = False,
) -> ImportResult:
    """Give the clauses of a version of the rulebook `into` the wording of a .docx, .txt or .md file.

    `rulebooks` is the user's own folder, by default that of the current workspace. A bundled rulebook that it lacks is
    copied into it.
    """
    folder, bundled, document_lang = rulebooks_folder(rulebooks), Store.bundled(), language(lang)
    if is_bundled(folder):
        raise say.error("import_into_bundled")
    store = _own_store(folder, into, bundled)
    book = store.rulebook(into)
    plan = plan_import(read(Path(file), lines=lines), book, book.version(str(version)), document_lang, inherit=inherit)
    if store is not bundled and any(is_bundled(Path(each.path)) for each in plan.files):
        raise say.error("import_into_bundled")
    written, copied_to = list[Path](), None
    if not dry_run and store is bundled:
        written, copied_to = _copy_in(bundled, into, folder, plan.files), folder / into
    elif not dry_run:
        written = _replace(plan.files, Path(file))
    return ImportResult(
        plan.version,
        document_lang,
        plan.placed,
        plan.missing,
        plan.unplaced,
        plan.remarks,
        plan.complete,
        written,
        copied_to,
    )


def _own_store(folder: Path, rulebook: str, bundled: Store) -> Store:
    """The bundled store, where the user's folder lacks one of its rulebooks and can take a copy."""
    can_copy = rulebook in bundled.names and not (folder / rulebook).exists() and not any(folder.glob(f"*{SUFFIX}"))
    try:
        store = Store(folder)
    except InforceError as error:
        if can_copy and error.problems[0].kind == "no_rulebooks":
            return bundled
        raise
    return bundled if can_copy and rulebook not in store.names else store


def _copy_in(bundled: Store, rulebook: str, folder: Path, changed: Sequence[Source]) -> list[Path]:
    """The copy appears whole, with its new wording, or not at all."""
    with tempfile.TemporaryDirectory(prefix=".", dir=folder) as scratch:
        for path in bundled.paths(rulebook):
            copy = Path(scratch, path.relative_to(bundled.folder))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        places = [Path(source.path).relative_to(bundled.folder) for source in changed]
        for place, source in zip(places, changed, strict=True):
            Path(scratch, place).write_bytes(source.text.encode())
        Path(scratch, rulebook).rename(folder / rulebook)
    return [folder / place for place in places]


def _replace(changed: Sequence[Source], document: Path) -> list[Path]:
    """No file is replaced until all have been written."""
    with ExitStack() as stack:
        for source in changed:
            path = Path(source.path)
            content = encoded_like(path.read_bytes(), source.text)
            file = stack.enter_context(replacing(path, [document]))
            file.write(content)
            file.flush()
    return [Path(source.path) for source in changed]
