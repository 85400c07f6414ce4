"""A request's language, and the rendering of its page."""

import json
import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from urllib.parse import quote, urlencode

from fastapi import Depends, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from inforce.base.diagnostics import EXCERPT_WIDTH, Problem, Span
from inforce.base.text import LANGS, Lang, Text, in_language
from inforce.display import date_in_words, number_in_words, render_page

from .hints import for_a_page
from .messages import say
from .uploads import UPLOAD_BYTES

if TYPE_CHECKING:
    from .state import ServerState

TEMPLATES = Path(__file__).with_name("templates")
SECTIONS = ("read", "decide", "review", "replay", "draft")

_OPTION = re.compile("--(set )?")
_COOKIE, _COOKIE_SECONDS = "inforce-lang", 365 * 24 * 3600


def url(*parts: object, fragment: str = "", **query: object) -> str:
    """An address in the workbench. What is empty is left out of its query."""
    path = "/" + "/".join(quote(str(part), safe="") for part in parts)
    given = urlencode({name: value for name, value in query.items() if value})
    return path + (f"?{given}" if given else "") + (f"#{fragment}" if fragment else "")


def anchor(clause: str) -> str:
    """A clause's id in a page. Only letters, digits, points and hyphens stand for themselves."""
    return "c-" + re.sub(r"[^A-Za-z0-9.-]", lambda found: f"_{ord(found[0]):x}_", clause)


def json_response(data: object, status: int = 200) -> Response:
    # Half of a surrogate pair has no UTF-8 form, but it has a JSON escape.
    content = json.dumps(data, ensure_ascii=False).encode("utf-8", "backslashreplace")
    return Response(content, status, media_type="application/json")


@dataclass(frozen=True, slots=True)
class ShownProblem:
    """A problem, in the language of a page."""

    place: str
    message: str
    hint: str
    excerpt: tuple[str, str, str] | None
    """The words at fault, between those around them."""
    severity: str


class Page:
    def __init__(self, request: Request) -> None:
        self.request, self.query = request, request.query_params
        self.state: ServerState = request.app.state.server
        in_api = request.scope["path"].startswith("/api/")
        wanted = (self.query.get("lang"), "en" if in_api else request.cookies.get(_COOKIE))
        self.lang: Lang = next((lang for each in wanted for lang in LANGS if lang == each), self.state.lang)
        self.other: Lang = "fr" if self.lang == "en" else "en"

    def say(self, key: str, /, **arguments: object) -> str:
        return say(key, **arguments)[self.lang]

    def here(self, **changes: object) -> str:
        """This page's query with some parameters changed, or if empty, removed."""
        kept = [(name, value) for name, value in self.query.multi_items() if name not in (*changes, "lang")]
        return "?" + urlencode([*kept, *((name, value) for name, value in changes.items() if value)])

    def languages(self) -> tuple[Lang, ...]:
        """Those in which wording is shown, the reader's own first."""
        return (self.lang, self.other) if self.query.get("both") else (self.lang,)

    def shown_problem(self, problem: Problem) -> ShownProblem:
        """Without the folder of an upload, and with the workbench's own hint where the usual one names an option."""

        def worded(text: Text | str | None) -> str:
            return self.state.uploads.without_folders(in_language(text or "", self.lang))

        hint, span = for_a_page(problem).hint, problem.span
        place = f"{Path(span.source.path).name}:{span.line}" if span else problem.place
        if problem.place and "--" in problem.place.en:
            place = _OPTION.sub("", problem.place[self.lang])
        excerpt = _excerpt(span) if span else None
        return ShownProblem(worded(place), worded(problem.message), worded(hint), excerpt, problem.severity)

    def render(self, template: str, /, status: int = 200, **values: object) -> Response:
        def day(value: date) -> str:
            return date_in_words(value)[self.lang]

        def number(count: int) -> str:
            return number_in_words(count)[self.lang]

        first = self.request.scope["path"].split("/")[1]
        content = render_page(
            TEMPLATES,
            template,
            page=self,
            lang=self.lang,
            say=self.say,
            url=url,
            anchor=anchor,
            day=day,
            number=number,
            sections=SECTIONS,
            limits=UPLOAD_BYTES,
            section={"documents": "review"}.get(first, first),
            nonce=self.request.scope.get("state", {}).get("nonce", ""),
            **values,
        )
        return self._remembering(HTMLResponse(content, status))

    def redirect(self, address: str) -> Response:
        return self._remembering(RedirectResponse(address, 303))

    def _remembering(self, response: Response) -> Response:
        if self.query.get("lang") in LANGS:
            response.set_cookie(_COOKIE, self.lang, max_age=_COOKIE_SECONDS, httponly=True)
        return response


def _excerpt(span: Span) -> tuple[str, str, str]:
    text, words = span.source.text, span.text.partition("\n")[0][:EXCERPT_WIDTH]
    before = text[max(0, span.start - EXCERPT_WIDTH) : span.start].rpartition("\n")[2]
    return before.lstrip(), words, text[span.start + len(words) :][:EXCERPT_WIDTH].partition("\n")[0]


ThisPage = Annotated[Page, Depends(Page)]
