"""Open a document, whatever its format, and give its provisions in a language."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from inforce.base.decoding import decode, read_bytes
from inforce.base.diagnostics import quoted
from inforce.base.text import LANGS, Lang, Text
from inforce.engine.model.document import Document

from . import text
from .content import Content, SourceTable, View
from .formats import is_zip, refuse_other_formats, stray_bytes
from .messages import say
from .outline import OutlineSection, outline, stated_outline
from .prose import language_of
from .text import Ranges

FILE_BYTES = 50_000_000
TEXT_BYTES = 10_000_000
PARAGRAPHS = 100_000
_LINES_OR_CELLS = 5 * PARAGRAPHS

_RANGE = re.compile(r"\s*([0-9]{1,9})\s*(?:[-–]\s*([0-9]{1,9})\s*)?")
_SAMPLED = 300


def line_ranges(written: str | None) -> Ranges:
    """`138-226`, or several such with commas between them."""
    ranges = []
    for part in written.split(",") if written is not None else ():
        found = _RANGE.fullmatch(part)
        if not found or not 0 < int(found[1]) <= int(found[2] or found[1]):
            raise say.error("bad_lines", text=quoted(written))
        ranges.append((int(found[1]), int(found[2] or found[1])))
    return ranges


@dataclass(frozen=True, slots=True)
class DocumentFile:
    """A file, or some of its lines, in one view."""

    path: Path
    ranges: Ranges
    content: Content

    @property
    def lines(self) -> str:
        return ", ".join(f"{first}-{last}" for first, last in self.ranges)

    @property
    def name(self) -> Text:
        return say("file_lines", name=self.path.name, lines=self.lines) if self.ranges else Text.same(self.path.name)

    @property
    def stated_languages(self) -> list[Lang]:
        return [lang for lang in self.content.texts if lang]

    @property
    def language(self) -> Lang | None:
        """The language that the file states, or else the one detected from its words."""
        lang, pieces = next(iter(self.content.texts.items()))
        return lang or language_of(" ".join(piece.text for piece in pieces[:_SAMPLED]))

    @property
    def caveats(self) -> list[Text]:
        """The warnings that go with the accepted view."""
        marked = self.content.deletions or (self.content.insertions and self.content.exact_breaks)
        return [say("read_as_accepted")] * marked + self.content.caveats

    def sections(self, lang: Lang) -> list[OutlineSection]:
        texts = self.content.texts
        if lang not in texts and None not in texts:
            raise say.error("other_language", path=self.path, found=say(self.stated_languages[0]), wanted=say(lang))
        return (stated_outline if self.content.own else outline)(texts[lang if lang in texts else None])

    def left_out(self, langs: Sequence[Lang]) -> list[Text]:
        return [say("language_left_out", language=say(lang)) for lang in self.stated_languages if lang not in langs]

    def document(self, lang: Lang, among: Sequence[Lang] = ()) -> Document:
        """`among` names all the languages that the report shows."""
        provisions = tuple(section.provision(lang) for section in self.sections(lang))
        caveats = [*self.caveats, *self.left_out([lang, *among])]
        if not self.stated_languages and self.language not in (None, lang):
            caveats.append(say("seems_other_language", found=say(self.language or lang)))
        notes = tuple(caveat[lang] for caveat in caveats)
        return Document(lang, say("documents")[lang], self.name[lang], provisions, caveats=notes)


def require_text(*files: DocumentFile) -> None:
    for file in files:
        if not any(file.content.texts.values()):
            raise say.error("no_text", path=file.name)


def shared_languages(files: tuple[DocumentFile, DocumentFile], asked: Sequence[Lang] | None) -> Sequence[Lang]:
    """The languages in which two files can be compared, or English if none is detected."""
    if not any(pieces for file in files for pieces in file.content.texts.values()):
        require_text(*files)
    single = [file for file in files if len(file.stated_languages) < len(LANGS)]
    if asked and len(asked) > 1 and single:
        raise say.error("not_bilingual", path=single[0].path)
    if asked or not single:
        return asked or LANGS
    stated = [lang for file in single for lang in file.stated_languages]
    if len(set(stated)) > 1:
        first, second = (file.path for file in files)
        raise say.error(
            "different_languages", first=first, second=second, first_lang=say(stated[0]), second_lang=say(stated[1])
        )
    found = (*stated, *(file.language for file in reversed(single)))
    return [next((lang for lang in found if lang), LANGS[0])]


def read(path: Path, view: View = "accepted", lines: str | None = None, *, redline: bool = False) -> DocumentFile:
    """With `redline`, underlining in a Word file that has no tracked changes marks insertions."""
    ranges = line_ranges(None if lines is None else str(lines))
    data, name = read_bytes(path, FILE_BYTES), str(path)
    refuse_other_formats(data, name)
    if is_zip(data):
        from . import word
        from .package import Package

        package = Package(data, name)
        if ranges:
            raise say.error("word_has_no_lines", path=path)
        content = word.read(package, view, redline=redline)
    elif path.suffix.lower() == ".docx":
        raise say.error("damaged", path=path)
    elif len(data) > TEXT_BYTES or max(data.count(b"\n"), data.count(b"\r")) > _LINES_OR_CELLS:
        raise say.error("too_much_text", path=path, megabytes=TEXT_BYTES // 1_000_000, paragraphs=PARAGRAPHS)
    else:
        content = text.read(decode(data, name), view, ranges, name)
        if strays := stray_bytes(data):
            content.caveats.append(say("stray_bytes", count=strays))
    for pieces in content.texts.values():
        cells = sum(len(piece.rows) * max(map(len, piece.rows)) for piece in pieces if isinstance(piece, SourceTable))
        if len(pieces) > PARAGRAPHS or cells > _LINES_OR_CELLS or sum(len(each.text) for each in pieces) > TEXT_BYTES:
            raise say.error("too_much_text", path=path, megabytes=TEXT_BYTES // 1_000_000, paragraphs=PARAGRAPHS)
    return DocumentFile(path, ranges, content)
