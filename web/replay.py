"""Replay: upload events and dated data, match the columns, and get the report and the results."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from fastapi import APIRouter
from starlette.responses import Response

from inforce.base.diagnostics import InforceError
from inforce.engine.evaluation.event import Settings
from inforce.engine.model.program import Variable
from inforce.engine.store.rulebook import Rulebook
from inforce.readers.events.preview import Preview
from inforce.replay.job import Request

from . import tasks
from .decide import decisions
from .documents import received
from .hints import for_a_page
from .matching import Matching
from .messages import say
from .pages import Page, ThisPage, url
from .waiting import download, when_done

router = APIRouter(prefix="/replay")

_DATA = "data-"


@router.get("")
def choose(page: ThisPage) -> Response:
    return page.render("replay.html", dated=_dated_facts(page.bench.rulebooks()[0]))


@router.post("")
async def upload(page: ThisPage) -> Response:
    return page.redirect(url("replay", (await received(page)).token))


@router.get("/{token}")
def match(page: ThisPage, token: str) -> Response:
    return _with_columns(page, token, lambda preview: _matching_page(page, token, preview))


@router.get("/{token}/results.{format}")
def results(page: ThisPage, token: str, format: Literal["html", "xlsx", "csv", "jsonl"]) -> Response:
    def replayed(preview: Preview) -> Response:
        try:
            return _replayed(page, token, preview, format)
        except InforceError as error:
            return _matching_page(page, token, preview, error)

    return _with_columns(page, token, replayed)


def _with_columns(page: Page, token: str, show: Callable[[Preview], Response]) -> Response:
    arguments = page.bench.uploads.upload(token).one("events"), page.query.get("sheet") or None
    then = page.request.url.path + page.here()
    job = page.bench.jobs.start(
        arguments, say("reading_file"), tasks.columns, *arguments, back=url("replay"), then=then
    )
    return when_done(page, job, show)


def _matching_page(page: Page, token: str, preview: Preview, error: InforceError | None = None) -> Response:
    matching = Matching(page.bench.store, preview, page.query, page.lang)
    return page.render(
        "matching.html",
        status=422 if error else 200,
        token=token,
        sent=page.bench.uploads.upload(token),
        preview=preview,
        matching=matching,
        books=[(book, decisions(book)) for book in page.bench.rulebooks()[0]],
        error=error,
    )


def _replayed(page: Page, token: str, preview: Preview, format: str) -> Response:
    sent, query = page.bench.uploads.upload(token), page.query
    matching, events = Matching(page.bench.store, preview, query, page.lang), sent.one("events")
    request = Request(
        events,
        Path(f"{events.stem}-{page.say('results_file')}.{format}"),
        matching.options(),
        Settings(query.get("version") or None, bool(query.get("proposed"))),
        {name.removeprefix(_DATA): paths for name, paths in sent.files.items() if name.startswith(_DATA)},
        query.get("against") or None,
        lang=page.lang,
        advise=for_a_page,
    )
    key = (repr(request), *(version.digest for book in matching.rulebooks for version in book.versions))
    report, is_report = url("replay", token, "results.html") + page.here(), format == "html"
    back, then = (url("replay", token) + page.here(), report) if is_report else (report, "")
    job = page.bench.jobs.start(key, say("replaying"), tasks.replay, page.bench.folder, request, back=back, then=then)
    job.total = preview.rows
    if is_report:
        return when_done(page, job, lambda shown: page.render("replayed.html", token=token, shown=shown))
    return when_done(page, job, download)


def _dated_facts(rulebooks: list[Rulebook]) -> list[Variable]:
    found: dict[str, Variable] = {}
    for book in rulebooks:
        for version in (book.latest, *book.versions):
            with contextlib.suppress(InforceError):
                variables = book.program(version).variables
                found |= {name: each for name, each in variables.items() if each.lookup and name not in found}
    return list(found.values())
