"""Whatever stops a request becomes a page or, under /api, JSON. Neither shows a traceback."""

from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from inforce.base.diagnostics import InforceError, quoted
from inforce.base.structures import problems_of

from . import schemas
from .messages import say
from .pages import Page, json_response

_ABSENT = ("unknown_rulebook", "unknown_version", "unknown_clause", "unknown_decision", "gone")


class RefusalError(Exception):
    """An error with a status of its own."""

    def __init__(self, status: int, error: InforceError) -> None:
        super().__init__(status, error)
        self.status, self.error = status, error


def failure(request: Request, cause: Exception) -> Response:
    page, (status, error) = Page(request), _explained(request, cause)
    headers = cause.headers if isinstance(cause, HTTPException) else None
    if request.scope["path"].startswith("/api/"):
        problems = [
            {
                "kind": each.kind,
                "message": each.message[page.lang],
                "hint": each.hint[page.lang] if each.hint else None,
                "place": each.span.place if each.span else each.place[page.lang] if each.place else None,
            }
            for each in error.problems
        ]
        response = json_response(
            schemas.Failure.written({"error": error.summary(page.lang), "problems": problems}), status
        )
    else:
        response = page.render("failure.html", status=status, error=error)
    response.headers.update(headers or {})
    return response


def _explained(request: Request, cause: Exception) -> tuple[int, InforceError]:
    match cause:
        case RefusalError():
            return cause.status, cause.error
        case InforceError():
            return 404 if request.method == "GET" and cause.problems[0].kind in _ABSENT else 422, cause
        case RequestValidationError():
            faults = ((quoted(each["loc"][-1]), next(problems_of(each)).hint) for each in cause.errors())
            return 422, InforceError(*(say.problem("bad_parameter", hint=hint, name=name) for name, hint in faults))
        case HTTPException(status_code=404):
            return 404, say.error("no_page")
        case HTTPException():
            return cause.status_code, say.error("bad_request")
        case ClientDisconnect():
            return 400, say.error("bad_request")
    return 500, say.error("internal_failure", cause=type(cause).__name__)
