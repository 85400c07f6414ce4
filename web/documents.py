"""Review: compare two uploaded documents, or verify a filed redline."""

from typing import Literal

from fastapi import APIRouter
from starlette.concurrency import run_in_threadpool
from starlette.responses import Response

from . import tasks
from .messages import say
from .pages import Page, ThisPage, url
from .uploads import Upload
from .waiting import download, when_done

router = APIRouter(prefix="/documents")

_MOST_FILES = 50
_FINDINGS_SHOWN = 1_000


async def received(page: Page) -> Upload:
    async with page.request.form(max_files=_MOST_FILES) as form:
        return await run_in_threadpool(page.state.uploads.keep, form)


@router.post("/{work}")
async def upload(page: ThisPage, work: Literal["compare", "verify"]) -> Response:
    return page.redirect(url("documents", work, (await received(page)).token))


@router.get("/compare/{token}")
def compare(page: ThisPage, token: str, format: Literal["html", "docx", "pdf"] = "html") -> Response:
    sent, here = page.state.uploads.upload(token), url("documents", "compare", token)
    arguments = (sent.one("old"), sent.one("new"), f".{format}")
    if format != "html":
        job = page.state.jobs.start(arguments, say("making_file"), tasks.compare, *arguments, back=here)
        return when_done(page, job, download)
    job = page.state.jobs.start(arguments, say("comparing"), tasks.compare, *arguments, back=url("review"), then=here)
    return when_done(page, job, lambda shown: page.render("compared.html", shown=shown))


@router.get("/verify/{token}")
def verify(page: ThisPage, token: str) -> Response:
    sent, here = page.state.uploads.upload(token), url("documents", "verify", token)
    files = (sent.one("redline"), sent.one("clean"), sent.one("base") if "base" in sent.files else None)
    job = page.state.jobs.start(files, say("verifying"), tasks.verify, *files, back=url("review"), then=here)
    return when_done(page, job, lambda found: page.render("verified.html", found=found, most=_FINDINGS_SHOWN))
