"""Review: the redline of two versions."""

from functools import lru_cache
from typing import Literal

from fastapi import APIRouter
from starlette.responses import Response

from inforce.base.text import Lang
from inforce.listing import Rulebook, Version
from inforce.redlining import Redline, default_versions, version_redline

from . import tasks
from .embedding import Embedded, embedded
from .form import FormValues
from .messages import say
from .pages import ThisPage, url
from .waiting import download, when_done

router = APIRouter(prefix="/review")

_REDLINES_KEPT = 8


@router.get("")
def choose(page: ThisPage) -> Response:
    found = page.state.library.inventory()
    books = [(book, *default_versions(book)) for book in found.rulebooks if len(book.versions) > 1]
    return page.render("review.html", books=books, faulty=found.faulty)


@router.get("/{rulebook}")
def redline(page: ThisPage, rulebook: str, old: str = "", new: str = "") -> Response:
    book = page.state.library.rulebook(rulebook)
    before, after = _versions(book, old, new)
    shown, found = embedded_redline(book, before, after, page.languages())
    job, impact, marked = None, None, None
    if page.query.get("impact"):
        arguments, here = (page.state.folder, rulebook, before.name, after.name), url("review", rulebook) + page.here()
        key = (before.digest, after.digest, arguments)
        job = page.state.jobs.start(key, say("finding_impact"), tasks.impact, *arguments, back=here, then=here)
        if impact := job.result:
            marked = found.with_impact(impact.mark).column(page.lang)
    return page.render(
        "redline-page.html",
        book=book,
        old=before,
        new=after,
        shown=shown,
        lines=[(line, line.keys, written) for line, written in zip(found.lines, shown.lines, strict=True)],
        job=job,
        impact=impact,
        marked=marked,
        deciding=lambda event, version: FormValues.of({**event, "version": version.name}).address(book),
    )


@router.get("/{rulebook}/redline.{format}")
def file(page: ThisPage, rulebook: str, format: Literal["docx", "pdf"], old: str = "", new: str = "") -> Response:
    before, after = _versions(page.state.library.rulebook(rulebook), old, new)
    lang = "both" if page.query.get("both") else page.lang
    arguments = (
        page.state.folder,
        rulebook,
        before.name,
        after.name,
        lang,
        bool(page.query.get("impact")),
        f".{format}",
    )
    key, back = (before.digest, after.digest, arguments), url("review", rulebook, old=before.name, new=after.name)
    return when_done(
        page, page.state.jobs.start(key, say("making_file"), tasks.redline, *arguments, back=back), download
    )


def _versions(book: Rulebook, old: str, new: str) -> tuple[Version, Version]:
    before, after = default_versions(book)
    return book.version(old) if old else before, book.version(new) if new else after


@lru_cache(_REDLINES_KEPT)
def embedded_redline(book: Rulebook, old: Version, new: Version, langs: tuple[Lang, ...]) -> tuple[Embedded, Redline]:
    found = version_redline(book, old, new, langs)
    return embedded(found.to_html()), found
