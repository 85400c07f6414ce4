"""The notice: a Jinja template, run in a sandbox, whose lines become headings and paragraphs."""

import re
import traceback
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from pathlib import Path

from jinja2 import StrictUndefined, TemplateSyntaxError, UndefinedError
from jinja2.exceptions import SecurityError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from inforce.base.decoding import read_text
from inforce.base.diagnostics import InforceError, Source, Span, nearest, quoted
from inforce.base.text import Lang, Text
from inforce.renderers.formats.layout import Element, Prose, Role

from .messages import say
from .pages import passage

DEFAULT = Path(__file__).with_name("templates") / "notice.txt"

_MOST_BYTES = 100_000
_MOST_CHARACTERS = 200_000
# It stands before each value, so that none can open a line and be taken for a mark.
_GUARD = "\0"
_ROLES: dict[str, Role] = {"# ": "title", "## ": "heading", "^ ": "kicker", "~ ": "subtitle", "> ": "notice"}
_MARK_SPACE = re.compile(r"^(##?|[-^~>])\s+")
_TOP: tuple[Role, ...] = ("kicker", "title", "subtitle")
_UNDEFINED = re.compile(r"'(\w+)'(?: is undefined)?$")


class _Sandbox(ImmutableSandboxedEnvironment):
    """With no `range`, no `*` and no `**`, a slip in a template cannot easily fill the memory."""

    intercepted_binops = frozenset(("*", "**"))

    def __init__(self) -> None:
        super().__init__(undefined=StrictUndefined, finalize=_as_text, trim_blocks=True, lstrip_blocks=True)
        self.globals.clear()

    def call_binop(self, context: object, operator: str, left: object, right: object) -> object:
        raise SecurityError(operator)


def _as_text(value: object) -> str:
    return _GUARD + re.sub(r"[^\S\u00a0\u202f]+", " ", str(value)) + _GUARD


class Template:
    def __init__(self, path: Path | None = None) -> None:
        self.source = Source(str(path or DEFAULT), read_text(path or DEFAULT, _MOST_BYTES))
        try:
            self._template = _Sandbox().from_string("\n".join(map(str.rstrip, self.source.text.split("\n"))))
        except TemplateSyntaxError as error:
            raise say.error("template_syntax", self._line(error.lineno), cause=error.message) from None
        except (RecursionError, SyntaxError):
            raise say.error("template_too_deep", path=self.source.path) from None

    def render(self, variables: Mapping[str, object]) -> str:
        text = ""
        try:
            for part in self._template.generate(variables):
                text += part
                if len(text) > _MOST_CHARACTERS:
                    break
        except Exception as error:  # A template can fail in any way that an expression can.
            raise self._failure(error, variables) from None
        if len(text) > _MOST_CHARACTERS:
            raise say.error("notice_too_long", path=self.source.path, most=_MOST_CHARACTERS)
        if not text.replace(_GUARD, "").strip():
            raise say.error("notice_empty", path=self.source.path, lang=variables["lang"])
        return text

    def _failure(self, error: Exception, variables: Mapping[str, object]) -> InforceError:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == "<template>"]
        at = self._line((frames[-1].lineno if frames else None) or 1)
        if isinstance(error, UndefinedError) and (name := _UNDEFINED.search(str(error))):
            return say.error("template_variable", at, hint=nearest(name[1], variables), name=quoted(name[1]))
        if isinstance(error, SecurityError):
            return say.error("template_forbidden", at)
        return say.error("template_failed", at, cause=quoted(error))

    def _line(self, number: int) -> Span:
        lines = self.source.text.split("\n")[:number]
        end = len("\n".join(lines))
        return Span(self.source, end - len(lines[-1]), end)


def notice_elements(text: str, lang: Lang, cautions: Sequence[Text]) -> list[Element]:
    """The cautions follow the title whatever the template says, so that no template can lose them."""
    elements = [*map(_element, _paragraphs(text))]
    top = len(list(takewhile(lambda each: isinstance(each, Prose) and each.role in _TOP, elements)))
    return [*elements[:top], *(Prose.of("warning", caution[lang]) for caution in cautions), *elements[top:]]


def _paragraphs(text: str) -> Iterator[str]:
    """A blank line or a mark begins a paragraph. A backslash at the end of a line keeps the break."""
    running = ""
    for line in (_MARK_SPACE.sub(r"\1 ", each.strip()) for each in (*text.split("\n"), "")):
        empty = not line.replace(_GUARD, "").strip()
        if running and (empty or line.startswith((*_ROLES, "- ")) or running.startswith(("#", "^ ", "~ "))):
            yield running
            running = ""
        if not empty:
            running = f"{running[:-1].rstrip()}\n{line}" if running.endswith("\\") else f"{running} {line}".lstrip()


def _element(paragraph: str) -> Element:
    mark = paragraph[: paragraph.find(" ") + 1]
    whole, rest = (text.replace(_GUARD, "") for text in (paragraph, paragraph[len(mark) :]))
    if mark in _ROLES:
        return Prose.of(_ROLES[mark], rest)
    return passage(rest, label="–", depth=1) if mark == "- " else passage(whole)
