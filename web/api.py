"""The JSON API. Its bodies are those of the command's `--json`."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request
from starlette.concurrency import run_in_threadpool
from starlette.responses import Response

from inforce.base.text import Lang
from inforce.evaluation import parse_event

from . import schemas
from .messages import say
from .pages import ThisPage, json_response

router = APIRouter()

_BODY = "body"


def _described(key: str, model: type | None) -> dict[str, Any]:
    responses = {200: {"model": model} if model else {}, "4XX": {"model": schemas.Failure}}
    return {"operation_id": key, "description": say(f"api_{key}").en, "responses": responses}


@router.post("/api/evaluate", openapi_extra=schemas.EVENT_BODY, **_described("evaluate", schemas.Decision))
async def evaluate(
    request: Request,
    page: ThisPage,
    lang: Lang = "en",
    version: str | None = None,
    include_proposed: bool = False,
    trace: bool = True,
) -> Response:
    # The project's own reader takes the body, since FastAPI's would turn its numbers into floats.
    body = await request.body()

    def decided() -> Response:
        event = parse_event(body, _BODY, ".json")
        # The version goes in the event, where it is only a name or a date: a request never names a git revision.
        event |= {"version": version} if version else {}
        decision = page.state.library.evaluate(event, include_proposed=include_proposed)
        return json_response(schemas.Decision.written(decision.to_dict(lang, trace=trace)))

    return await run_in_threadpool(decided)


@router.get("/api/rulebooks", **_described("rulebooks", schemas.Rulebooks))
def rulebooks(page: ThisPage, lang: Lang = "en") -> Response:
    return json_response(schemas.Rulebooks.written(page.state.library.inventory().to_dict(lang)))


@router.get("/api/rulebooks/{rulebook}/redline", **_described("redline", schemas.Redline))
def redline(
    page: ThisPage, rulebook: str, old: str, new: str, lang: Annotated[Literal["en", "fr", "both"], Query()] = "en"
) -> Response:
    library = page.state.library
    names = [library.rulebook(rulebook).version(each).name for each in (old, new)]
    return json_response(schemas.Redline.written(library.redline(rulebook, names[0], names[1], lang).to_dict()))


@router.get("/api/rulebooks/{rulebook}/schema", **_described("schema", None))
def schema(page: ThisPage, rulebook: str, version: str | None = None, lang: Lang = "en") -> Response:
    library = page.state.library
    name = library.rulebook(rulebook).version(version).name if version else None
    return json_response(library.facts(rulebook, version=name).schema(lang))


@router.get("/api", include_in_schema=False)
def guide(page: ThisPage) -> Response:
    return page.render("api.html", paths=page.request.app.openapi()["paths"])
