"""The page that shows a job's progress, and gives its file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from fastapi import APIRouter
from starlette.responses import FileResponse, Response

from .jobs import Job
from .messages import say
from .pages import Page, ThisPage, url
from .tasks import FilingArchive

router = APIRouter(prefix="/jobs")

WAIT_SECONDS = 1.5


def when_done(page: Page, job: Job, show: Callable[[Any], Response]) -> Response:
    """A quick job's result at once; for a slow one, its progress first."""
    if job.finished.wait(WAIT_SECONDS):
        return show(job.outcome())
    return page.redirect(url("jobs", job.token))


def download(path: Path) -> Response:
    return FileResponse(path, filename=path.name)


@router.get("/{token}")
def progress(page: ThisPage, token: str) -> Response:
    job = page.state.jobs.find(token)
    done = job.finished.is_set()
    if done and job.then and not job.stopped:
        return page.redirect(job.then)
    return page.render("waiting.html", job=job, done=done)


@router.get("/{token}/file")
def file(page: ThisPage, token: str) -> Response:
    result = page.state.jobs.find(token).outcome()
    if isinstance(result, FilingArchive):
        return download(result.path)
    if not isinstance(result, Path):
        raise say.error("gone")
    return download(result)


@router.post("/{token}/stop")
def stop(page: ThisPage, token: str) -> Response:
    job = page.state.jobs.find(token)
    job.stopped = job.stopped or not job.finished.is_set()
    return page.redirect(job.back)
