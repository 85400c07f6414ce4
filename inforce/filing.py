"""The package that files an amendment, in both languages, as Word and PDF."""

import json
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from inforce.base.diagnostics import InforceError
from inforce.base.text import LANGS, Lang, Text
from inforce.comparison import Comparison
from inforce.comparison.documents import unchanged
from inforce.engine.concordance.unfollowed import problems
from inforce.engine.model.notation import date_in_words
from inforce.engine.model.version import Version
from inforce.engine.review import review
from inforce.engine.store.store import Store
from inforce.renderers.filing import contents
from inforce.renderers.filing.details import DATES, NAMES, Detail, Details, blank, option_of
from inforce.renderers.filing.folder import digest, replacing_folder
from inforce.renderers.filing.manifest import Manifest, Origin, subject
from inforce.renderers.filing.manifest_file import MANIFEST
from inforce.renderers.filing.messages import say
from inforce.renderers.filing.notice import DEFAULT, Template, notice_elements
from inforce.renderers.filing.pages import instruction_pages, publication
from inforce.renderers.formats.layout import Publication
from inforce.renderers.formats.pdf import as_pdf
from inforce.renderers.formats.word import as_docx
from inforce.renderers.redline import CleanCopy
from inforce.renderers.redline.pages import publication as report_pages
from inforce.renderers.redline.report import RedlineReport

from .arguments import File
from .documents import verify
from .impact import Events, Impact, impact
from .redlining import redline as versions_redline

__all__ = ["NOTICE_DETAILS", "Detail", "Filing", "NoticeDetail", "check_details", "notice_template", "write_filing"]


@dataclass(frozen=True, slots=True)
class NoticeDetail:
    """Something in the notice that only the filer knows."""

    name: str

    @property
    def option(self) -> str:
        return option_of(self.name)

    @property
    def label(self) -> Text:
        return say(f"blank_{self.name}")

    @property
    def is_date(self) -> bool:
        return self.name in DATES


NOTICE_DETAILS = tuple(map(NoticeDetail, NAMES))


@dataclass(frozen=True, slots=True)
class Filing:
    folder: Path
    manifest: Manifest

    @property
    def paths(self) -> list[Path]:
        return [self.folder / name for name in (*sorted(self.manifest.files), MANIFEST)]

    @property
    def blanks(self) -> dict[NoticeDetail, list[Lang]]:
        """The details that were not given, with the languages whose notice has a blank for each."""
        found = {each: [lang for lang in LANGS if each.name in self.manifest.blanks[lang]] for each in NOTICE_DETAILS}
        return {each: langs for each, langs in found.items() if langs}

    def to_dict(self) -> dict[str, Any]:
        """What `manifest.json` holds."""
        return self.manifest.to_dict()


def notice_template() -> str:
    """The built-in template of the notice, from which to start one's own."""
    return DEFAULT.read_text("utf-8")


def check_details(details: Mapping[str, Detail | None]) -> None:
    """Refuse details that `write_filing` would refuse."""
    Details(details)


def write_filing(
    store: Store,
    rulebook: str,
    old: str,
    new: str,
    out: File,
    *,
    details: Mapping[str, Detail | None] | None = None,
    template: File | None = None,
    events: Events | None = None,
    lang: str = "en",
    progress: Callable[[str], None] | None = None,
) -> Filing:
    """Do what `inforce filing` does.

    `details` has the notice's options by name, each a text or `{"en": …, "fr": …}`. `events` are counted in the impact
    annex, and `lang` is that of any errors in them. `progress` is told each decision as it is compared.
    """
    given, notice = Details(details or {}), Template(Path(template) if template else None)
    before, after = (_origin(store, rulebook, str(name)) for name in (old, new))
    _settle_effective_date(given, after.version)
    with replacing_folder(Path(out), subject(before.version, after.version)) as folder:
        redline = versions_redline(store, rulebook, old, new, LANGS)
        if not redline.changed:
            raise say.error("same_versions", old=old, new=new)
        comparisons = {each.new.lang: each for each in redline.comparisons}
        # A mistake in the template is reported before the proofs, which take a while.
        for each in redline.comparisons:
            notice.render(contents.variables(each, before, after, given, "…"))
        warnings = [
            *_misdated(given, before.version, after.version),
            *_checked(store.holding(str(new))[0], after.version),
        ]
        effective = given.dates.get("effective")
        effect = impact(store, rulebook, old, new, events=events, lang=lang, progress=progress, effective=effective)
        warnings += effect.unread_events
        _refuse_unfollowed_figures(effect, before.version, after.version)
        notices = {
            text_lang: notice.render(contents.variables(each, before, after, given, effect.summary(text_lang)))
            for text_lang, each in comparisons.items()
        }
        ended = store.version(rulebook, str(old))[0].last_day(before.version)
        manifest = Manifest(
            before,
            after,
            release=metadata.version("inforce"),
            made=datetime.now(UTC),
            restated={text_lang: contents.is_restated(each) for text_lang, each in comparisons.items()},
            cautions=list(contents.cautions(redline.comparisons, before.version, after.version, ended)),
            warnings=warnings,
            blanks={
                text_lang: [name for name in NAMES if blank(name)[text_lang] in notices[text_lang]]
                for text_lang in LANGS
            },
        )
        for text_lang, comparison in comparisons.items():
            for part, pages in _documents(comparison, notices[text_lang], effect, manifest.cautions).items():
                manifest.files.update(_write(folder, contents.stem(part, text_lang), pages))
            _verify(folder, comparison)
        # Both are laid out first, so that neither lists the other.
        for text_lang, pages in [(text_lang, manifest.pages(each)) for text_lang, each in comparisons.items()]:
            manifest.files.update(_write(folder, contents.stem("manifest", text_lang), pages))
        (folder / MANIFEST).write_text(json.dumps(manifest.to_dict(), ensure_ascii=False, indent=2) + "\n", "utf-8")
    return Filing(Path(out), manifest)


def _documents(comparison: Comparison, notice: str, effect: Impact, cautions: Sequence[Text]) -> dict[str, Publication]:
    lang = comparison.new.lang
    return {
        "notice": publication(lang, comparison.new.title, say("part_notice"), notice_elements(notice, lang, cautions)),
        "instructions": instruction_pages(comparison, cautions),
        "redline": report_pages(RedlineReport([comparison])),
        "clean": report_pages(RedlineReport([unchanged(comparison.new)], clean=True)),
        "impact": effect.publication(lang),
    }


def _settle_effective_date(details: Details, version: Version) -> None:
    if version.status != "in_force" or version.first_day is None:
        return
    day = details.dates.setdefault("effective", version.first_day)
    if day not in (version.first_day, version.standing.day):
        raise say.error(
            "effective_differs", date=date_in_words(day), version=version.name, status=version.describe_status()
        )


def _misdated(details: Details, old: Version, new: Version) -> Iterator[Text]:
    """Dates in an order that suggests a mistake. One may be meant, so none refuses the filing."""
    notice, approved, effective = (details.dates.get(name) for name in ("date", "approved", "effective"))
    for key, first, then in (
        ("notice_before_approval", approved, notice),
        ("effect_before_approval", approved, effective),
        ("effect_before_notice", notice, effective if new.status != "in_force" else None),
        ("effect_before_old", old.first_day if old.status == "in_force" else None, effective),
    ):
        if first and then and then < first:
            yield say(key, first=date_in_words(first), then=date_in_words(then))


def _checked(store: Store, version: Version) -> list[Text]:
    """Its own errors refuse it, as at enactment. Its warnings and any inherited errors are returned."""
    found = review(store, [version.rulebook])
    findings, proved = found.findings, found.proofs.get((version.rulebook, version.name))
    own = [each.problem for each in findings if each.version == version.name]
    if errors := [each for each in own if each.severity == "error"]:
        raise InforceError(*errors, say.problem("has_errors", version=version.name, rulebook=version.rulebook))
    inherited = [
        say("inherited_error", version=base.name, message=each.problem.message)
        for base in version.lineage()
        for each in findings
        if (each.version, each.problem.severity) == (base.name, "error")
        and base.clauses.get(each.clause or "") is version.clauses.get(each.clause or "")
    ]
    unproved = [each.message for each in proved.unproved] if proved else []
    return [*inherited, *(each.message for each in own), *unproved]


def _refuse_unfollowed_figures(effect: Impact, old: Version, new: Version) -> None:
    """`check` holds a version to its base, which need not be the version that the filing starts from."""
    found = problems(effect.findings.amendments, (old, new))
    if errors := [each for each in found if each.severity == "error"]:
        raise InforceError(*errors, say.problem("has_errors", version=new.name, rulebook=new.rulebook))


def _origin(store: Store, rulebook: str, wanted: str) -> Origin:
    holder, version = store.holding(wanted)[0], store.version(rulebook, wanted)[1]
    if holder.commit:
        return Origin(version, holder.commit)
    try:
        head = store.as_of("HEAD")
        committed = head.sources(rulebook)
    except InforceError:
        return Origin(version, None)
    on_disk = store.sources(rulebook)
    texts = [[source.text for files in side for source in files] for side in (committed, on_disk)]
    return Origin(version, head.commit, uncommitted=texts[0] != texts[1])


def _write(folder: Path, stem: str, pages: Publication) -> Iterator[tuple[str, str]]:
    for name, render in ((f"{stem}.docx", as_docx), (f"{stem}.pdf", as_pdf)):
        path = folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(render(pages))
        yield name, digest(path)


def _verify(folder: Path, comparison: Comparison) -> None:
    """Read the Word files back, as a regulator's `verify` would."""
    redline, clean = (folder / f"{contents.stem(part, comparison.new.lang)}.docx" for part in ("redline", "clean"))
    with tempfile.TemporaryDirectory() as scratch:
        base = Path(scratch, "base.docx")
        base.write_bytes(CleanCopy([comparison.old]).to_docx())
        found = verify(redline, clean, base)
    if not found.passed:
        raise say.error("not_verified", report=Text(*(found.to_text(lang).rstrip() for lang in LANGS)))
