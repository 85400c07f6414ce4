"""Replay: upload events, lists and dated data, match the columns, and get the report and the results."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote, urlencode

from fastapi import APIRouter
from starlette.responses import Response

from inforce.base.diagnostics import InforceError
from inforce.listing import decisions
from inforce.replay.matching import Preview
from inforce.replay.profiles import read_profile

from . import profiles, tasks
from .documents import received
from .matching import MatchingForm
from .messages import say
from .pages import Page, ThisPage, url
from .uploads import Upload
from .waiting import download, when_done

router = APIRouter(prefix="/replay")

_DATA, _LIST = "data-", "list-"


@router.get("")
def choose(page: ThisPage) -> Response:
    inventory = page.state.library.inventory()
    return page.render("replay.html", dated=inventory.dated_facts(), lists=inventory.list_facts())


@router.post("")
async def upload(page: ThisPage) -> Response:
    sent = await received(page)
    return page.redirect(url("replay", sent.token, *["profiled"] * ("profile" in sent.files)))


@router.get("/{token}/profiled")
def match_by_profile(page: ThisPage, token: str) -> Response:
    sent = page.state.uploads.upload(token)
    profile = read_profile(sent.one("profile"))

    def matched(preview: Preview) -> Response:
        uploaded = {"data": _files(sent, _DATA), "lists": _files(sent, _LIST)}
        answers = profiles.answers(page.state.library, preview, profile, uploaded, page.lang)
        return page.redirect(f"{url('replay', token)}?{urlencode(answers)}")

    return _with_columns(page, token, matched, profile.get("sheet"))


@router.get("/{token}/profile.toml")
def save_profile(page: ThisPage, token: str) -> Response:
    def saved(preview: Preview) -> Response:
        try:
            options = _options(page, token, MatchingForm(page.state.library, preview, page.query, page.lang))
        except InforceError as error:
            return _matching_page(page, token, preview, error)
        name = quote(f"{page.state.uploads.upload(token).one('events').stem}.toml")
        headers = {"Content-Disposition": f"attachment; filename*=utf-8''{name}"}
        return Response(profiles.saved(options), headers=headers, media_type="application/toml")

    return _with_columns(page, token, saved)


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


def _with_columns(page: Page, token: str, show: Callable[[Preview], Response], sheet: str | None = None) -> Response:
    arguments = page.state.uploads.upload(token).one("events"), sheet or page.query.get("sheet") or None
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
        sheets=[(name, name) for name in preview.sheets],
        books=[(book, decisions(book)) for book in page.state.library.inventory().rulebooks],
        error=error,
    )


def _files(sent: Upload, prefix: str) -> dict[str, list[Path]]:
    return {name.removeprefix(prefix): paths for name, paths in sent.files.items() if name.startswith(prefix)}


def _options(page: Page, token: str, matching: MatchingForm) -> dict[str, Any]:
    """As keyword arguments of `Library.replay`."""
    return matching.options() | {
        "data": _files(page.state.uploads.upload(token), _DATA),
        "lists": _files(page.state.uploads.upload(token), _LIST),
        "version": _version_name(matching, page.query.get("version")),
        "include_proposed": bool(page.query.get("proposed")),
        "against": _version_name(matching, page.query.get("against")),
        "lang": page.lang,
    }


def _replayed(page: Page, token: str, preview: Preview, format: str) -> Response:
    matching = MatchingForm(page.state.library, preview, page.query, page.lang)
    events, options = page.state.uploads.upload(token).one("events"), _options(page, token, matching)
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
