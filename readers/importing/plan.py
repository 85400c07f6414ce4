"""Work out an import in full, and prove that its files still read, before anything is written."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from inforce.base.diagnostics import InforceError, Source
from inforce.base.text import LANGS, Lang
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.wording import document
from inforce.grammar import syntax
from inforce.grammar.editing.rewording import Blocks, Rewording, reword, storable
from inforce.grammar.limits import FILE_BYTES
from inforce.readers.documents import DocumentFile, require_text

from .messages import say
from .placing import place
from .remarks import ImportRemark, on_order, on_placement
from .units import Unit
from .wording import rewording


@dataclass(frozen=True, slots=True)
class Import:
    version: Version
    files: list[Source]
    """The files that change, with their new text."""
    placed: list[str]
    missing: list[str]
    """The clauses that have wording and got none."""
    unplaced: list[Unit]
    remarks: list[ImportRemark]

    @property
    def complete(self) -> bool:
        return not (self.missing or self.unplaced or any(each.kind in ("renumbered", "moved") for each in self.remarks))


class _Words(NamedTuple):
    heading: str
    blocks: Blocks
    official: bool


def plan_import(file: DocumentFile, book: Rulebook, version: Version, lang: Lang, *, inherit: bool = False) -> Import:
    """A version based on this one keeps its own wording, unless it is a draft or `inherit` is set."""
    require_text(file)
    sections = file.sections(lang)
    if not file.stated_languages and file.language not in (None, lang):
        raise say.error("wrong_language", path=file.path, lang=lang, found=file.language)
    placement = place(sections, document(book.program(version), lang).provisions, str(file.path))
    filled = [target for target in placement.targets if target.units]
    if not filled:
        raise say.error("unrelated", path=file.path)
    changes = {
        target: rewording(target, version.clauses[target.provision.key], lang, placement.likeness) for target in filled
    }
    remarks = [ImportRemark("file", None, text) for text in (*file.caveats, *file.left_out([lang]))]

    edited = {version: reword(version.sources, _edits(version, list(changes.values())))}
    after = _reread(book, edited)
    _prove(version, after, list(changes.values()))
    for heir in book.versions:
        keeps = heir.base is version and heir.status != "draft" and not inherit
        if keeps and (undone := list(_undoing(heir, after.version(heir.name), lang))):
            edited[heir] = reword(heir.sources, undone)
            remarks.append(
                ImportRemark("kept", None, say("kept", version=heir.name, base=version.name, count=len(undone)))
            )
    after = _reread(book, edited) if len(edited) > 1 else after
    for other in book.versions:
        if other is not version and (count := len(list(_undoing(other, after.version(other.name), lang)))):
            text = say("inherited", version=other.name, base=version.name, count=count)
            remarks.append(ImportRemark("inherited", None, text))

    remarks += (*on_placement(placement, changes, version), *on_order(filled, sections))
    placed = [change.citation for change in changes.values() if change.blocks is not None]
    missing = [
        target.provision.key for target in placement.targets if target.parts and target.provision.key not in placed
    ]
    files = [new for each, sources in edited.items() for new in sources if new not in each.sources]
    return Import(version, files, placed, missing, placement.unplaced, remarks)


def _edits(version: Version, changes: Sequence[Rewording]) -> Iterator[Rewording]:
    for change in changes:
        clause = version.clauses[change.citation]
        if not (clause.wording or change.blocks or change.heading):
            continue
        if clause.heading and not clause.wording:
            # The official mark is stored on wording, so a bare heading gets wording, and the other language an empty
            # one.
            yield from (Rewording(change.citation, other, ()) for other in LANGS if other != change.lang)
        yield change


def _undoing(old: Version, new: Version, lang: Lang) -> Iterator[Rewording]:
    """The rewordings that restore a version's former wording."""
    for key in old.clauses:
        before, after = _words(old, key, lang), _words(new, key, lang)
        if before != after:
            heading = None if before.heading == after.heading else before.heading
            yield Rewording(key, lang, before.blocks, heading, before.official)


def _words(version: Version, key: str, lang: Lang) -> _Words:
    clause = version.clauses[key]
    wording = clause.wording.get(lang)
    official = bool(wording.official) if wording else version.module.official.get(lang, False)
    return _Words(" ".join(clause.heading.get(lang, "").split()), storable(wording.blocks if wording else ()), official)


def _reread(book: Rulebook, edited: Mapping[Version, list[Source]]) -> Rulebook:
    for source in (source for sources in edited.values() for source in sources):
        if len(source.text.encode()) > FILE_BYTES:
            raise say.error("file_would_be_too_large", path=source.path, limit=FILE_BYTES // 1_000_000)
    try:
        return Rulebook(book.name, [edited.get(each, each.sources) for each in book.versions])
    except InforceError as error:
        raise InforceError(say.problem("would_not_read"), *error.problems) from None


def _prove(old: Version, book: Rulebook, changes: Sequence[Rewording]) -> None:
    """Check that the version has the intended wording, and that nothing else in it changed."""
    new = book.version(old.name)
    book.program(new)
    wanted = {(change.citation, change.lang): change for change in changes}
    if [*map(_logic, old.clauses.values())] != [*map(_logic, new.clauses.values())]:
        raise say.error("would_not_read")
    for key, lang in ((key, lang) for key in old.clauses for lang in LANGS):
        heading, blocks, _ = _words(old, key, lang)
        if change := wanted.get((key, lang)):
            heading = heading if change.heading is None else " ".join(change.heading.split())
            blocks = blocks if change.blocks is None else storable(change.blocks)
        if _words(new, key, lang)[:2] != (heading, blocks):
            raise say.error("would_not_read")


def _logic(clause: syntax.Clause) -> list[str]:
    return [
        clause.citation.text,
        *(rule.span.text for rule in clause.rules),
        *(gate.span.text for gate in clause.gates),
    ]
