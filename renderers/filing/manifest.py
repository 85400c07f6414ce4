"""What a filing holds and what it was made from: for a program as JSON, and for a reader as pages."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from inforce.base.formats import STORED_FORMATS
from inforce.base.text import LANGS, Lang, Text
from inforce.comparison import Comparison
from inforce.engine.model.version import Version
from inforce.renderers.formats.layout import Element, Prose, Publication

from .manifest_file import MANIFEST, ManifestFile
from .messages import say
from .pages import opening, passage, publication, table


class Origin(NamedTuple):
    """A version, and where git holds it."""

    version: Version
    commit: str | None
    uncommitted: bool = False
    """The rulebook's files differ from those of the commit."""

    @property
    def statement(self) -> Text:
        if self.commit is None:
            return say("no_commit")
        return say("uncommitted" if self.uncommitted else "committed", commit=self.commit)


@dataclass(slots=True)
class Manifest:
    old: Origin
    new: Origin
    release: str
    made: datetime
    restated: Mapping[Lang, bool]
    cautions: Sequence[Text]
    warnings: Sequence[Text]
    """What `check` found, short of an error."""
    blanks: Mapping[Lang, Sequence[str]]
    files: dict[str, str] = field(default_factory=dict)
    """Each path within the folder, with its SHA-256."""

    @property
    def subject(self) -> dict[str, str]:
        return subject(self.old.version, self.new.version)

    def to_dict(self) -> dict[str, Any]:
        content = {
            "format": STORED_FORMATS["manifest"],
            "filing": self.subject,
            "made": self.made.isoformat(timespec="seconds"),
            "inforce": self.release,
            "versions": {"old": _origin(self.old), "new": _origin(self.new)},
            "restated": dict(self.restated),
            "cautions": [*map(_both, self.cautions)],
            "warnings": [*map(_both, self.warnings)],
            "blanks": {lang: list(names) for lang, names in self.blanks.items()},
            "files": [{"path": path, "sha256": digest} for path, digest in sorted(self.files.items())],
        }
        return ManifestFile.model_validate(content).model_dump()

    def pages(self, comparison: Comparison) -> Publication:
        lang, kind = comparison.new.lang, say("part_manifest")
        return publication(lang, comparison.new.title, kind, [*opening(comparison, kind), *self._elements(lang)])

    def _elements(self, lang: Lang) -> Iterator[Element]:
        yield from (Prose.of("warning", caution[lang]) for caution in self.cautions)
        yield passage(say("made_by", release=self.release, moment=f"{self.made:%Y-%m-%d %H:%M}")[lang])
        yield Prose.of("heading", say("versions")[lang])
        yield from (_version(origin, lang) for origin in (self.old, self.new))
        yield Prose.of("heading", say("checks")[lang])
        yield passage(say("checked_with_warnings" if self.warnings else "checked")[lang])
        yield from (passage(warning[lang], label="–", depth=1) for warning in self.warnings)
        yield passage(say("verified")[lang])
        yield Prose.of("heading", say("files")[lang])
        yield passage(say("files_note", manifest=MANIFEST)[lang])
        yield table((say("file")[lang], "SHA-256"), sorted(self.files.items()), (0.31, 0.69))


def subject(old: Version, new: Version) -> dict[str, str]:
    return {"rulebook": new.rulebook, "old": old.name, "new": new.name}


def _version(origin: Origin, lang: Lang) -> Element:
    version = origin.version
    header = "Version", f"{version.name} ({version.describe_status()[lang]})"
    return table(header, [("SHA-256", version.digest), ("Git", origin.statement[lang])], (0.14, 0.86))


def _origin(origin: Origin) -> dict[str, Any]:
    version = origin.version
    git = {"commit": origin.commit, "uncommitted_changes": origin.uncommitted, "statement": _both(origin.statement)}
    return {"name": version.name, "status": version.status, "digest": version.digest, "git": git}


def _both(text: Text) -> dict[str, str]:
    return {lang: text[lang] for lang in LANGS}
