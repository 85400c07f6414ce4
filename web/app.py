"""Put the workbench together."""

from importlib import metadata
from pathlib import Path

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.responses import FileResponse, Response

from inforce.base.diagnostics import InforceError
from inforce.renderers.formats.html import SHARED_TEMPLATES
from inforce.renderers.redline.edition import TEMPLATES as REDLINE_TEMPLATES

from . import api, decide, documents, draft, editor, read, replay, review, waiting
from .bench import Bench
from .failures import RefusalError, failure
from .guards import Guard
from .pages import ThisPage

_STATIC = {
    path.name: path
    for path in (
        SHARED_TEMPLATES / "page.css",
        REDLINE_TEMPLATES / "redline.css",
        *Path(__file__).with_name("static").iterdir(),
    )
}
# Windows takes these from its registry, where they are often wrong.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def create_app(bench: Bench) -> FastAPI:
    # FastAPI's own documentation pages load from outside, so /api has one of the workbench's own.
    app = FastAPI(title="inforce", version=metadata.version("inforce"), docs_url=None, redoc_url=None)
    app.state.bench = bench
    app.add_middleware(Guard)
    for kind in (InforceError, RefusalError, RequestValidationError, HTTPException, ClientDisconnect, Exception):
        app.add_exception_handler(kind, failure)
    app.include_router(api.router)
    for part in (read, decide, review, documents, replay, draft, editor, waiting):
        app.include_router(part.router, include_in_schema=False)
    app.get("/", include_in_schema=False)(_home)
    app.get("/static/{name}", include_in_schema=False)(_static)
    return app


def _home(page: ThisPage) -> Response:
    rulebooks, faulty = page.bench.rulebooks()
    return page.render("home.html", rulebooks=rulebooks, faulty=faulty)


def _static(name: str) -> Response:
    if name not in _STATIC:
        raise HTTPException(404)
    return FileResponse(_STATIC[name], media_type=_MEDIA_TYPES.get(_STATIC[name].suffix))
