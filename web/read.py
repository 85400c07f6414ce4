"""Read: a rulebook's timeline, its text on a date, and what stands behind each clause."""

from typing import Literal

from fastapi import APIRouter
from markupsafe import Markup
from starlette.responses import Response

from inforce.base.diagnostics import InforceError
from inforce.base.text import Lang
from inforce.engine.history import provenance
from inforce.engine.history.record import Stage
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.wording import document
from inforce.renderers.redline import CleanCopy
from inforce.renderers.rulebook.search import WordSearch
from inforce.renderers.rulebook.wording import excerpt

from . import tasks
from .messages import say
from .pages import ThisPage, anchor, url
from .waiting import download, when_done
from .wording import Setter, changed_lines

router = APIRouter(prefix="/read")


@router.get("")
def choose(page: ThisPage) -> Response:
    rulebooks, faulty = page.bench.rulebooks()
    return page.render("rulebooks.html", rulebooks=rulebooks, faulty=faulty)


@router.get("/{rulebook}")
def read(page: ThisPage, rulebook: str, version: str = "", on: str = "", q: str = "", logic: str = "") -> Response:
    book = page.bench.store.rulebook(rulebook)
    try:
        chosen = book.version(on or version) if on or version else book.latest
    except InforceError as error:
        if not on:
            raise
        return page.render("read.html", book=book, version=None, error=error)
    documents = [document(book.program(chosen), lang) for lang in page.languages()]
    search, both = WordSearch(q), page.query.get("both")
    rows = [row for row in zip(*(each.provisions for each in documents), strict=True) if any(map(search.finds, row))]
    whole = url("read", rulebook, version=chosen.name, both=both, logic=logic) if search.words else ""
    return page.render(
        "read.html",
        book=book,
        version=chosen,
        error=None,
        documents=documents,
        notices=CleanCopy(documents[:1])._report.columns[0].notices,
        rows=rows,
        searching=bool(search.words),
        whole=whole,
        setter=Setter(chosen, lambda clause: f"{whole}#{anchor(clause)}", search),
        provenance=provenance if logic else None,
    )


@router.get("/{rulebook}/{version}/clause")
def clause(page: ThisPage, rulebook: str, version: str, cite: str) -> Response:
    book = page.bench.store.rulebook(rulebook)
    chosen = book.version(version)
    key = cite if cite in chosen.clauses else chosen.find_clause(cite)
    documents = [excerpt(document(book.program(chosen), lang), key) for lang in page.languages()]
    history = provenance.history_of(page.bench.store, chosen, key)
    stages = {stage.version: stage for stage in history.versions} if history else {}
    return page.render(
        "clause-page.html",
        book=book,
        version=chosen,
        key=key,
        documents=documents,
        notices=CleanCopy(documents[:1])._report.columns[0].notices,
        rows=list(zip(*(each.provisions for each in documents), strict=True)),
        setter=Setter(chosen, lambda other: url("read", rulebook, chosen.name, "clause", cite=other)),
        provenance=provenance,
        history=[(each, _change(book, each, stages, page.languages())) for each in stages.values()],
        edits=history.edits if history and page.bench.is_workspace else [],
    )


@router.get("/{rulebook}/{version}/text.{format}")
def clean_copy(page: ThisPage, rulebook: str, version: str, format: Literal["docx", "pdf"]) -> Response:
    chosen = page.bench.store.rulebook(rulebook).version(version)
    arguments = (page.bench.folder, rulebook, chosen.name, page.languages(), f".{format}")
    back = url("read", rulebook, version=chosen.name)
    job = page.bench.jobs.start((chosen.digest, arguments), say("making_file"), tasks.clean_copy, *arguments, back=back)
    return when_done(page, job, download)


def _change(book: Rulebook, stage: Stage, stages: dict[str, Stage], langs: tuple[Lang, ...]) -> list[Markup]:
    """What a version changed in the wording of a clause and of those under it."""
    before = stages.get(stage.compared_with or "")
    if before is None or not (stage.changes and (stage.citation or before.citation)):
        return []
    sides = []
    for each in (before, stage):
        version = book.version(each.version)
        try:
            program = book.program(version)
        except InforceError:
            return []  # A draft that has errors must not keep anyone from the versions in force.
        sides.append((program, version.find_clause(each.citation.en) if each.citation else None))
    return changed_lines(sides[0], sides[1], langs, prefix=f"{anchor(stage.version)}-")
