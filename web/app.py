"""Put the workbench together."""

from importlib import metadata
from pathlib import Path

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.responses import FileResponse, Response

from inforce.base.diagnostics import InforceError
from inforce.display import stylesheets

from . import api, decide, documents, draft, editor, read, replay, review, waiting
from .failures import RefusalError, failure
from .guards import RequestGuard
from .pages import ThisPage
from .state import ServerState

_STATIC = {path.name: path for path in (*stylesheets(), *Path(__file__).with_name("static").iterdir())}
# Windows takes these from its registry, where they are often wrong.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def create_app(state: ServerState) -> FastAPI:
    # FastAPI's own documentation pages load scripts from other sites, so /api is served here instead.
    app = FastAPI(title="inforce", version=metadata.version("inforce"), docs_url=None, redoc_url=None)
    app.state.server = state
    app.add_middleware(RequestGuard)
    for kind in (InforceError, RefusalError, RequestValidationError, HTTPException, ClientDisconnect, Exception):
        app.add_exception_handler(kind, failure)
    app.include_router(api.router)
    for part in (read, decide, review, documents, replay, draft, editor, waiting):
        app.include_router(part.router, include_in_schema=False)
    app.get("/", include_in_schema=False)(_home)
    app.get("/static/{name}", include_in_schema=False)(_static)
    return app


def _home(page: ThisPage) -> Response:
    found = page.state.library.inventory()
    return page.render("home.html", rulebooks=found.rulebooks, faulty=found.faulty)


def _static(name: str) -> Response:
    if name not in _STATIC:
        raise HTTPException(404)
    return FileResponse(_STATIC[name], media_type=_MEDIA_TYPES.get(_STATIC[name].suffix))
