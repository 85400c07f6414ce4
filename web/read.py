"""Read: a rulebook's timeline, its text on a date, and each clause's logic, notes and history."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

from fastapi import APIRouter
from starlette.responses import Response

from inforce.base.diagnostics import InforceError
from inforce.history import clause_history
from inforce.showing import AnnotatedWording

from . import tasks
from .messages import say
from .pages import ThisPage, anchor, url
from .waiting import download, when_done
from .wording import changed_lines, linked

router = APIRouter(prefix="/read")


@router.get("")
def choose(page: ThisPage) -> Response:
    found = page.state.library.inventory()
    return page.render("rulebooks.html", rulebooks=found.rulebooks, faulty=found.faulty)


@router.get("/{rulebook}")
def read(page: ThisPage, rulebook: str, version: str = "", on: str = "", q: str = "", logic: str = "") -> Response:
    book = page.state.library.rulebook(rulebook)
    try:
        chosen = book.version(on or version) if on or version else book.latest
    except InforceError as error:
        if not on:
            raise
        return page.render("read.html", book=book, version=None, error=error)
    wording = AnnotatedWording(book, chosen, page.languages(), words=q)
    searching = bool(wording.search.words)
    whole = url("read", rulebook, version=chosen.name, both=page.query.get("both"), logic=logic) if searching else ""
    return page.render(
        "read.html",
        book=book,
        error=None,
        searching=searching,
        whole=whole,
        annotated=bool(logic),
        **_text_values(wording, lambda clause: f"{whole}#{anchor(clause)}"),
    )


@router.get("/{rulebook}/{version}/clause")
def clause(page: ThisPage, rulebook: str, version: str, cite: str) -> Response:
    library = page.state.library
    book = library.rulebook(rulebook)
    chosen = book.version(version)
    key = cite if cite in chosen.clauses else chosen.find_clause(cite)
    wording = AnnotatedWording(book, chosen, page.languages(), key=key)
    found = clause_history(library, chosen, key, page.languages())
    return page.render(
        "clause-page.html",
        book=book,
        key=key,
        annotated=True,
        history=[
            (stage, changed_lines(redline, f"{anchor(stage.version)}-") if redline else [])
            for stage, redline in (found.changes if found else ())
        ],
        edits=found.history.edits if found and page.state.is_workspace else [],
        **_text_values(wording, lambda other: url("read", rulebook, chosen.name, "clause", cite=other)),
    )


@router.get("/{rulebook}/{version}/text.{format}")
def clean_copy(page: ThisPage, rulebook: str, version: str, format: Literal["docx", "pdf"]) -> Response:
    chosen = page.state.library.rulebook(rulebook).version(version)
    arguments = (page.state.folder, rulebook, chosen.name, page.languages(), f".{format}")
    back = url("read", rulebook, version=chosen.name)
    job = page.state.jobs.start((chosen.digest, arguments), say("making_file"), tasks.clean_copy, *arguments, back=back)
    return when_done(page, job, download)


def _text_values(wording: AnnotatedWording, address: Callable[[str], str]) -> dict[str, Any]:
    """What text.html needs."""
    return {
        "wording": wording,
        "version": wording.version,
        "documents": wording.documents,
        "notices": wording.notices,
        "rows": wording.rows,
        "linked": partial(linked, wording, address),
    }
