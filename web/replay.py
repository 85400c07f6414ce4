"""Replay: upload events and dated data, match the columns, and get the report and the results."""

from collections.abc import Callable
from typing import Literal

from fastapi import APIRouter
from starlette.responses import Response

from inforce.base.diagnostics import InforceError
from inforce.listing import decisions
from inforce.replay.matching import Preview

from . import tasks
from .documents import received
from .matching import MatchingForm
from .messages import say
from .pages import Page, ThisPage, url
from .waiting import download, when_done

router = APIRouter(prefix="/replay")

_DATA = "data-"


@router.get("")
def choose(page: ThisPage) -> Response:
    return page.render("replay.html", dated=page.state.library.inventory().dated_facts())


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
    arguments = page.state.uploads.upload(token).one("events"), page.query.get("sheet") or None
    then = page.request.url.path + page.here()
    job = page.state.jobs.start(
        arguments, say("reading_file"), tasks.columns, *arguments, back=url("replay"), then=then
    )
    return when_done(page, job, show)


def _matching_page(page: Page, token: str, preview: Preview, error: InforceError | None = None) -> Response:
    matching = MatchingForm(page.state.library, preview, page.query, page.lang)
    return page.render(
        "matching.html",
        status=422 if error else 200,
        token=token,
        sent=page.state.uploads.upload(token),
        preview=preview,
        matching=matching,
        books=[(book, decisions(book)) for book in page.state.library.inventory().rulebooks],
        error=error,
    )


def _replayed(page: Page, token: str, preview: Preview, format: str) -> Response:
    sent, query = page.state.uploads.upload(token), page.query
    matching, events = MatchingForm(page.state.library, preview, query, page.lang), sent.one("events")
    options = matching.options() | {
        "data": {name.removeprefix(_DATA): paths for name, paths in sent.files.items() if name.startswith(_DATA)},
        "version": _version_name(matching, query.get("version")),
        "include_proposed": bool(query.get("proposed")),
        "against": _version_name(matching, query.get("against")),
        "lang": page.lang,
    }
    arguments = (page.state.folder, events, f"{events.stem}-{page.say('results_file')}.{format}", options)
    key = (repr(arguments), *(version.digest for book in matching.rulebooks for version in book.versions))
    report, is_report = url("replay", token, "results.html") + page.here(), format == "html"
    back, then = (url("replay", token) + page.here(), report) if is_report else (report, "")
    job = page.state.jobs.start(key, say("replaying"), tasks.replay, *arguments, back=back, then=then)
    job.total = preview.rows
    if is_report:
        return when_done(page, job, lambda shown: page.render("replayed.html", token=token, shown=shown))
    return when_done(page, job, download)


def _version_name(matching: MatchingForm, wanted: str | None) -> str | None:
    """Refuses anything but a name or a date of the rulebooks on disk: a request never names a git revision."""
    for book in matching.rulebooks if wanted else ():
        book.version(wanted or "")
    return wanted or None
