"""Draft: edit one clause, with its findings and its redline beside it. What was typed is never lost."""

import secrets
from dataclasses import fields, replace

from fastapi import APIRouter
from starlette.responses import Response

from inforce.base.diagnostics import InforceError
from inforce.redlining import draft_clause_redline
from inforce.workspace import ClauseText

from .draft import PostedForm, editable, start_check, workspace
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
def submit(page: ThisPage, rulebook: str, name: str, cite: str, typed: PostedForm) -> Response:
    """Save, if that is the button that was pressed, or else preview."""
    edit = ClauseText(cite, **{each.name: typed.get(each.name, "") for each in fields(ClauseText)[1:]})
    if "save" not in typed:
        return _editor(page, rulebook, name, edit, typed, wait=0 if "lang" in page.query else _CHECK_SECONDS)
    try:
        editable(page, rulebook, name)
        # The button that replaces someone else's edit sends that edit's token.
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
        job = start_check(page, book, draft, None if edit == current else edit)
        page.state.jobs.follow(editor, job)
        edited = book if edit == current else workspace(page).preview(rulebook, name, edit).rulebook(rulebook)
        lines = changed_lines(
            draft_clause_redline(edited, edited.version(name), edit.citation, (page.lang, page.other))
        )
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
