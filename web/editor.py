"""Draft: edit one clause, with its findings and its redline beside it. What was typed is never lost."""

import secrets
from dataclasses import fields, replace

from fastapi import APIRouter
from markupsafe import Markup
from starlette.responses import Response

from inforce.base.diagnostics import InforceError
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.workspace import ClauseText

from .draft import Typed, checking, editable, workspace
from .failures import RefusalError
from .pages import Page, ThisPage, url
from .wording import changed_lines

router = APIRouter(prefix="/draft/{rulebook}/{name}/clause")

_CHECK_SECONDS = 60


@router.get("")
def edit(page: ThisPage, rulebook: str, name: str, cite: str) -> Response:
    editable(page, rulebook, name)
    return _editor(page, rulebook, name, workspace(page).clause(rulebook, name, cite), {})


@router.post("")
def submit(page: ThisPage, rulebook: str, name: str, cite: str, typed: Typed) -> Response:
    """Save, if that is the button that was pressed, or else preview."""
    edit = ClauseText(cite, **{each.name: typed.get(each.name, "") for each in fields(ClauseText)[1:]})
    if "save" not in typed:
        return _editor(page, rulebook, name, edit, typed, wait=0 if "lang" in page.query else _CHECK_SECONDS)
    try:
        editable(page, rulebook, name)
        # The button that replaces someone else's edit bears that edit's token.
        wanted = replace(edit, token=typed["save"] or edit.token)
        saved = workspace(page).save(rulebook, name, wanted, typed.get("message", ""))
    except RefusalError as refusal:
        return _editor(page, rulebook, name, edit, typed, refusal)
    except InforceError as error:
        status = 409 if error.problems[-1].kind == "clause_changed" else 422
        return _editor(page, rulebook, name, edit, typed, RefusalError(status, error))
    outcome = "unchanged" if saved.token == wanted.token else "committed"
    return page.redirect(url("draft", rulebook, name, "clause", cite=saved.citation, saved=outcome))


def _editor(
    page: Page,
    rulebook: str,
    name: str,
    edit: ClauseText,
    typed: dict[str, str],
    refusal: RefusalError | None = None,
    wait: float = 0,
) -> Response:
    editor = typed.get("editor") or secrets.token_hex(8)
    draft, current, job, lines, fault = None, None, None, None, None
    try:
        book, draft = editable(page, rulebook, name)
        current = workspace(page).clause(rulebook, name, edit.citation)
        edit = replace(edit, citation=current.citation)
        job = checking(page, book, draft, None if edit == current else edit)
        page.bench.jobs.follow(editor, job)
        edited = book if edit == current else workspace(page).preview(rulebook, name, edit).rulebook(rulebook)
        lines = _redline(page, edited, edited.version(name), edit.citation)
    except RefusalError as raised:
        fault = raised.error
    except InforceError as error:
        fault = error
    if job:
        job.finished.wait(wait)
    return page.render(
        "editor.html",
        refusal.status if refusal else 200,
        rulebook=rulebook,
        name=name,
        draft=draft,
        citation=draft.cite(edit.citation)[page.lang] if draft else edit.citation,
        edit=edit,
        typed=typed,
        editor=editor,
        unsaved=edit != current,
        theirs=current if current and current.token != edit.token else None,
        refusal=refusal,
        fault=fault,
        job=job,
        lines=lines,
    )


def _redline(page: Page, book: Rulebook, draft: Version, citation: str) -> list[Markup]:
    base, formerly = draft.base or draft, draft.clauses[citation].formerly
    former = formerly.text if formerly and formerly.text in base.clauses else citation
    before = former if draft.base and former in base.clauses else None
    sides = (book.program(base), before), (book.program(draft), citation)
    return changed_lines(*sides, (page.lang, page.other), whole=False)
