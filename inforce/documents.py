"""Redline any two documents, and check that a filed redline marks every change."""

from dataclasses import replace
from pathlib import Path

from inforce.base.diagnostics import languages
from inforce.base.text import Lang
from inforce.comparison.verification.differences import Against, CitedText, UnmarkedChange, differences
from inforce.readers.documents import DocumentFile, read, require_text, shared_languages
from inforce.renderers.redline import Redline
from inforce.renderers.verification import Verification, on_marks

from .arguments import File

__all__ = ["UnmarkedChange", "Verification", "compare", "verify"]


def compare(
    old: File, new: File, lang: str | None = None, *, old_lines: str | None = None, new_lines: str | None = None
) -> Redline:
    """The redline of two .txt, .md or .docx files, or of some of their lines, such as `"138-226"`.

    `lang` is the documents' language, which is detected if left out.
    """
    files = read(Path(old), lines=old_lines), read(Path(new), lines=new_lines)
    langs = shared_languages(files, languages(lang) if lang else None)
    alike = files[0].name == files[1].name
    pairs = []
    for each in langs:
        before, after = (file.document(each, langs) for file in files)
        if alike:
            before, after = replace(before, name=str(old)), replace(after, name=str(new))
        pairs.append((before, after))
    return Redline(pairs)


def verify(
    redline: File,
    clean: File,
    base: File | None = None,
    *,
    redline_lines: str | None = None,
    clean_lines: str | None = None,
    base_lines: str | None = None,
) -> Verification:
    """Where the redline, accepted, differs from the clean text and, rejected, from the base."""
    accepted = read(Path(redline), "accepted", redline_lines, redline=True)
    checks: dict[Against, tuple[DocumentFile, DocumentFile]] = {
        "clean": (accepted, read(Path(clean), lines=clean_lines))
    }
    require_text(*checks["clean"])
    if base is not None:
        checks["base"] = (
            read(Path(redline), "rejected", redline_lines, redline=True),
            read(Path(base), lines=base_lines),
        )
    findings: list[UnmarkedChange] = []
    marks = accepted.content
    doubts = on_marks(
        marks.deletions, marks.insertions, underlining_matters=base is not None and not marks.exact_breaks
    )
    names, notes = {"redline": accepted.name}, [(accepted, note) for note in (*marks.caveats, *doubts)]
    for role, (view, other) in checks.items():
        names[role] = other.name
        langs = shared_languages((view, other), None)
        notes += [(view, note) for note in view.left_out(langs)]
        notes += [(other, note) for note in (*other.caveats, *other.left_out(langs))]
        exact = view.content.exact_breaks and other.content.exact_breaks
        for lang in langs:
            findings += differences(_passages(view, lang), _passages(other, lang), role, lang, exact_breaks=exact)
    return Verification(findings, names, [(file.name, note) for file, note in notes])


def _passages(file: DocumentFile, lang: Lang) -> list[CitedText]:
    return [CitedText(*part) for section in file.sections(lang) for part in section.parts()]
