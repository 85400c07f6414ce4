"""Draft: start an amendment, see where it stands, and get its filing."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request
from starlette.responses import Response

from inforce.base.diagnostics import InforceError
from inforce.base.text import LANGS
from inforce.evaluation import EVENT_BYTES
from inforce.filing import NOTICE_DETAILS, Detail, check_details
from inforce.listing import Rulebook, Version
from inforce.showing import AnnotatedWording
from inforce.workspace import ClauseText, Workspace

from . import tasks
from .failures import RefusalError
from .jobs import Job
from .messages import say
from .pages import Page, ThisPage, url
from .review import embedded_redline
from .waiting import WAIT_SECONDS, when_done

router = APIRouter(prefix="/draft")

_IN_EACH_LANGUAGE = ("purpose", "statute", "signatory_title")


async def _posted_form(request: Request) -> dict[str, str]:
    async with request.form(max_files=0, max_part_size=EVENT_BYTES) as form:
        return {name: str(value).replace("\r\n", "\n") for name, value in form.items()}


PostedForm = Annotated[dict[str, str], Depends(_posted_form)]


def workspace(page: Page) -> Workspace:
    return Workspace(page.state.folder, page.lang)


def editable(page: Page, rulebook: str, name: str) -> tuple[Rulebook, Version]:
    workspace(page)
    book = page.state.library.rulebook(rulebook)
    version = book.version(name)
    if version.status != "draft":
        raise RefusalError(403, say.error("not_editable", version=version.name, status=version.describe_status()))
    return book, version


def start_check(
    page: Page, book: Rulebook, draft: Version, edit: ClauseText | None = None, *, proofs: bool = False
) -> Job:
    arguments, here = (page.state.folder, book.name, draft.name, edit, proofs), url("draft", book.name, draft.name)
    then = url("draft", book.name, draft.name, proofs=int(proofs))
    return page.state.jobs.start(
        (draft.digest, arguments), say("checking"), tasks.check, *arguments, back=here, then=then
    )


@router.get("")
def choose(page: ThisPage) -> Response:
    return _drafts(page, {})


@router.post("")
def start(page: ThisPage, typed: PostedForm) -> Response:
    if "lang" in page.query:
        return _drafts(page, typed)
    try:
        draft = workspace(page).amend(typed.get("rulebook", ""), typed.get("name", "").strip())
    except InforceError as error:
        return _drafts(page, typed, error)
    return page.redirect(url("draft", draft.rulebook, draft.name))


@router.get("/{rulebook}/{name}")
def overview(page: ThisPage, rulebook: str, name: str, proofs: str = "") -> Response:
    book, draft = editable(page, rulebook, name)
    job = start_check(page, book, draft, proofs=bool(proofs))
    job.finished.wait(WAIT_SECONDS)
    try:
        provisions = {each.key: each for (each,) in AnnotatedWording(book, draft, [page.lang]).rows}
        lines = embedded_redline(book, draft.base, draft, LANGS)[1].lines if draft.base else []
    except InforceError:
        # The draft has errors. The findings show them, and its clauses are still listed so that they can be edited.
        provisions, lines = {}, []
    reworded = {line.keys[1] for line in lines if line.changed}
    return page.render("draft.html", book=book, draft=draft, job=job, provisions=provisions, reworded=reworded)


@router.get("/{rulebook}/{name}/filing")
def filing_form(page: ThisPage, rulebook: str, name: str) -> Response:
    return _filing_page(page, rulebook, name)


@router.get("/{rulebook}/{name}/filing.zip")
def filing(page: ThisPage, rulebook: str, name: str) -> Response:
    book, draft = editable(page, rulebook, name)
    details: dict[str, Detail] = {
        each.name: {lang: page.query.get(f"{each.name}-{lang}", "") for lang in LANGS}
        if each.name in _IN_EACH_LANGUAGE
        else page.query.get(each.name, "")
        for each in NOTICE_DETAILS
    }
    arguments = (page.state.folder, rulebook, (draft.base or book.latest).name, draft.name, details)
    back = url("draft", rulebook, name, "filing") + page.here()
    try:
        check_details(details)
        key = (draft.digest, repr(arguments))
        job = page.state.jobs.start(key, say("making_filing"), tasks.filing, *arguments, back=back)
        return when_done(page, job, lambda _: page.redirect(url("jobs", job.token)))
    except InforceError as error:
        return _filing_page(page, rulebook, name, error)


def _drafts(page: Page, typed: dict[str, str], error: InforceError | None = None) -> Response:
    found = page.state.library.inventory()
    return page.render(
        "drafts.html", 422 if error else 200, rulebooks=found.rulebooks, faulty=found.faulty, typed=typed, error=error
    )


def _filing_page(page: Page, rulebook: str, name: str, error: InforceError | None = None) -> Response:
    book, draft = editable(page, rulebook, name)
    fields = [
        (f"{each.name}-{lang}" if lang else each.name, each.label, lang, each.is_date, each.name == "purpose")
        for each in NOTICE_DETAILS
        for lang in (LANGS if each.name in _IN_EACH_LANGUAGE else ("",))
    ]
    return page.render("filing.html", 422 if error else 200, book=book, draft=draft, fields=fields, error=error)
