"""Draft: start an amendment, see where it stands, and get its filing."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request
from starlette.responses import Response

from inforce.base.diagnostics import InforceError
from inforce.base.text import LANGS
from inforce.engine.model import limits
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.wording import document
from inforce.renderers.filing.details import DATES, NAMES, Detail, Details
from inforce.renderers.filing.messages import say as filing_says
from inforce.workspace import ClauseText, Workspace

from . import tasks
from .failures import RefusalError
from .jobs import Job
from .messages import say
from .pages import Page, ThisPage, url
from .review import compared, keys
from .waiting import PATIENCE_SECONDS, when_done

router = APIRouter(prefix="/draft")

_IN_EACH_LANGUAGE = ("purpose", "statute", "signatory_title")


async def _typed(request: Request) -> dict[str, str]:
    async with request.form(max_files=0, max_part_size=limits.EVENT_BYTES) as form:
        return {name: str(value).replace("\r\n", "\n") for name, value in form.items()}


Typed = Annotated[dict[str, str], Depends(_typed)]


def workspace(page: Page) -> Workspace:
    return Workspace(page.bench.folder, page.lang)


def editable(page: Page, rulebook: str, name: str) -> tuple[Rulebook, Version]:
    workspace(page)
    book = page.bench.store.rulebook(rulebook)
    version = book.version(name)
    if version.status != "draft":
        raise RefusalError(403, say.error("not_editable", version=version.name, status=version.describe_status()))
    return book, version


def checking(
    page: Page, book: Rulebook, draft: Version, edit: ClauseText | None = None, *, proofs: bool = False
) -> Job:
    arguments, here = (page.bench.folder, book.name, draft.name, edit, proofs), url("draft", book.name, draft.name)
    then = url("draft", book.name, draft.name, proofs=int(proofs))
    return page.bench.jobs.start(
        (draft.digest, arguments), say("checking"), tasks.check, *arguments, back=here, then=then
    )


@router.get("")
def choose(page: ThisPage) -> Response:
    return _drafts(page, {})


@router.post("")
def start(page: ThisPage, typed: Typed) -> Response:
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
    job = checking(page, book, draft, proofs=bool(proofs))
    job.finished.wait(PATIENCE_SECONDS)
    try:
        provisions = {each.key: each for each in document(book.program(draft), page.lang).provisions}
        lines = compared(book, draft.base, draft, LANGS)[1].lines if draft.base else []
    except InforceError:
        # Its findings say why, and each clause must stay within reach so that it can be mended.
        provisions, lines = {}, []
    reworded = {keys(line)[1] for line in lines if line.changed}
    return page.render("draft.html", book=book, draft=draft, job=job, provisions=provisions, reworded=reworded)


@router.get("/{rulebook}/{name}/filing")
def filing_form(page: ThisPage, rulebook: str, name: str) -> Response:
    return _filing_page(page, rulebook, name)


@router.get("/{rulebook}/{name}/filing.zip")
def filing(page: ThisPage, rulebook: str, name: str) -> Response:
    book, draft = editable(page, rulebook, name)
    details: dict[str, Detail] = {
        each: {lang: page.query.get(f"{each}-{lang}", "") for lang in LANGS}
        if each in _IN_EACH_LANGUAGE
        else page.query.get(each, "")
        for each in NAMES
    }
    arguments = (page.bench.folder, rulebook, (draft.base or book.latest).name, draft.name, details)
    back = url("draft", rulebook, name, "filing") + page.here()
    try:
        Details(details)
        key = (draft.digest, repr(arguments))
        job = page.bench.jobs.start(key, say("making_filing"), tasks.filing, *arguments, back=back)
        return when_done(page, job, lambda _: page.redirect(url("jobs", job.token)))
    except InforceError as error:
        return _filing_page(page, rulebook, name, error)


def _drafts(page: Page, typed: dict[str, str], error: InforceError | None = None) -> Response:
    rulebooks, faulty = page.bench.rulebooks()
    return page.render(
        "drafts.html", 422 if error else 200, rulebooks=rulebooks, faulty=faulty, typed=typed, error=error
    )


def _filing_page(page: Page, rulebook: str, name: str, error: InforceError | None = None) -> Response:
    book, draft = editable(page, rulebook, name)
    fields = [
        (f"{each}-{lang}" if lang else each, filing_says(f"blank_{each}"), lang, each in DATES, each == "purpose")
        for each in NAMES
        for lang in (LANGS if each in _IN_EACH_LANGUAGE else ("",))
    ]
    return page.render("filing.html", 422 if error else 200, book=book, draft=draft, fields=fields, error=error)
