"""Review: the redline of two versions."""

from functools import lru_cache
from typing import Literal

from fastapi import APIRouter
from starlette.responses import Response

from inforce.base.text import Lang
from inforce.comparison import Departure
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.wording import document
from inforce.renderers.redline import Redline
from inforce.renderers.redline.lines import LevelClauses
from inforce.renderers.redline.report import RedlineReport

from . import tasks
from .embedding import Embedded, embedded
from .form import Entries
from .messages import say
from .pages import ThisPage, url
from .waiting import download, when_done

router = APIRouter(prefix="/review")

_REDLINES_KEPT = 8


@router.get("")
def choose(page: ThisPage) -> Response:
    rulebooks, faulty = page.bench.rulebooks()
    books = [(book, *usual_pair(book)) for book in rulebooks if len(book.versions) > 1]
    return page.render("review.html", books=books, faulty=faulty)


@router.get("/{rulebook}")
def redline(page: ThisPage, rulebook: str, old: str = "", new: str = "") -> Response:
    book = page.bench.store.rulebook(rulebook)
    before, after = pair(book, old, new)
    shown, report = compared(book, before, after, page.languages())
    job, effects, marked = None, None, None
    if page.query.get("impact"):
        arguments, here = (page.bench.folder, rulebook, before.name, after.name), url("review", rulebook) + page.here()
        key = (before.digest, after.digest, arguments)
        job = page.bench.jobs.start(key, say("finding_impact"), tasks.effects, *arguments, back=here, then=here)
        if effects := job.result:
            marked = RedlineReport([column.comparison for column in report.columns], impact=effects.mark).columns[0]
    return page.render(
        "redline-page.html",
        book=book,
        old=before,
        new=after,
        shown=shown,
        lines=[(line, keys(line), written) for line, written in zip(report.lines, shown.lines, strict=True)],
        job=job,
        effects=effects,
        marked=marked,
        deciding=lambda event, version: Entries.of({**event, "version": version.name}).address(book),
    )


@router.get("/{rulebook}/redline.{format}")
def file(page: ThisPage, rulebook: str, format: Literal["docx", "pdf"], old: str = "", new: str = "") -> Response:
    before, after = pair(page.bench.store.rulebook(rulebook), old, new)
    lang = "both" if page.query.get("both") else page.lang
    arguments = (
        page.bench.folder,
        rulebook,
        before.name,
        after.name,
        lang,
        bool(page.query.get("impact")),
        f".{format}",
    )
    key, back = (before.digest, after.digest, arguments), url("review", rulebook, old=before.name, new=after.name)
    return when_done(
        page, page.bench.jobs.start(key, say("making_file"), tasks.redline, *arguments, back=back), download
    )


def usual_pair(book: Rulebook) -> tuple[Version, Version]:
    """The last version against the one that it amends. A draft is chosen only for want of anything else."""
    published = [each for each in book.versions if each.status != "draft"]
    versions = published if len(published) > 1 else book.versions
    return versions[-1].base or versions[-2:][0], versions[-1]


def pair(book: Rulebook, old: str, new: str) -> tuple[Version, Version]:
    before, after = usual_pair(book)
    return book.version(old) if old else before, book.version(new) if new else after


def keys(line: LevelClauses) -> tuple[str | None, str | None]:
    """The line's clause in the old version and in the new. The place that a clause left has neither."""
    entry = next(iter(line.entries.values()))
    if isinstance(entry, Departure):
        return None, None
    return entry.old.key if entry.old else None, entry.new.key if entry.new else None


@lru_cache(_REDLINES_KEPT)
def compared(book: Rulebook, old: Version, new: Version, langs: tuple[Lang, ...]) -> tuple[Embedded, RedlineReport]:
    found = Redline([(document(book.program(old), lang), document(book.program(new), lang)) for lang in langs])
    return embedded(found.to_html()), found._report
