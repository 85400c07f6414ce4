"""What went wrong, where, and what to do about it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from .text import LANGS, Catalogue, Lang, Text

EXCERPT_WIDTH = 110
QUOTE_WIDTH = 60

_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass(frozen=True, slots=True)
class Source:
    path: str
    text: str = field(repr=False)
    first_line: int = 1


@dataclass(frozen=True, slots=True)
class Span:
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + self.source.first_line

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def place(self) -> str:
        return f"{self.source.path}:{self.line}"

    def holds(self, other: "Span") -> bool:
        return self.start <= other.start < self.end and self.source == other.source

    def excerpt(self) -> str:
        """The span's first line, cut to fit a terminal, with the span underlined."""
        text = self.source.text
        first = max(text.rfind("\n", 0, self.start) + 1, self.start - EXCERPT_WIDTH * 2 // 3)
        shown = text[first : first + EXCERPT_WIDTH].partition("\n")[0]
        offset = self.start - first
        marks = "^" * max(1, min(self.end - first, len(shown)) - offset)
        number = str(self.line)
        return f"  {number} | {printable(shown)}\n  {' ' * len(number)} | {' ' * offset}{marks}"


@dataclass(frozen=True, slots=True)
class Problem:
    kind: str
    message: Text
    hint: Text | None = None
    span: Span | None = None
    place: Text | None = None
    """The location, for input that has no text to underline."""
    severity: Literal["error", "warning"] = "error"

    def as_warning(self) -> "Problem":
        return replace(self, severity="warning")

    def placed(self, place: Text) -> "Problem":
        """The same problem, within a wider place: a file's line, a list's item."""
        return replace(self, place=say("within_place", outer=place, inner=self.place) if self.place else place)

    def summary(self, lang: Lang) -> str:
        """The place within an event, the message and its hint, on one line."""
        text = " ".join(part[lang] for part in (self.message, self.hint) if part)
        return say("at_place", place=self.place, message=text)[lang] if self.place else text

    def render(self, lang: Lang) -> str:
        head = say("warning" if self.severity == "warning" else "error", message=self.message)[lang]
        if self.span:
            head = f"{self.span.place}:{self.span.column}: {head}\n{self.span.excerpt()}"
        elif self.place:
            head = say("at_place", place=self.place, message=head)[lang]
        return f"{head}\n  {say('with_hint', hint=self.hint)[lang]}" if self.hint else head


class InforceError(Exception):
    """Bad input: an event, a file or a rulebook. `render` words it in either language."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def render(self, lang: Lang = "en") -> str:
        return "\n".join(problem.render(lang) for problem in self.problems)

    def summary(self, lang: Lang = "en") -> str:
        return " ".join(problem.summary(lang) for problem in self.problems)

    def __str__(self) -> str:
        return self.render()


class Messages(Catalogue):
    """A catalogue whose messages can be raised."""

    def problem(self, key: str, at: Span | None = None, /, *, hint: Text | None = None, **arguments: object) -> Problem:
        return Problem(key, self(key, **arguments), hint or self.hint(key, **arguments), at)

    def error(
        self, key: str, at: Span | None = None, /, *, hint: Text | None = None, **arguments: object
    ) -> InforceError:
        return InforceError(self.problem(key, at, hint=hint, **arguments))


say = Messages(Path(__file__).with_name("messages.toml"))


def printable(text: str) -> str:
    """Replace the characters that a terminal would obey, or could not encode, one for one."""
    return _UNPRINTABLE.sub("\ufffd", text.replace("\t", " "))


def quoted(value: object) -> Text:
    """A user's text, safe and short enough to stand in a message."""
    text = str(value)
    text = printable(text[:QUOTE_WIDTH]).replace("\n", " ") + ("…" if len(text) > QUOTE_WIDTH else "")
    return say("quoted", text=text)


def nearest(name: str, known: Iterable[str]) -> Text | None:
    """A hint that suggests the known name most like this one, if any is."""
    import difflib

    by_folded = {candidate.casefold(): candidate for candidate in sorted(known)}
    found = difflib.get_close_matches(name[:QUOTE_WIDTH].casefold(), by_folded, n=1, cutoff=0.6)
    return say("did_you_mean", name=quoted(by_folded[found[0]])) if found else None


def language(code: str) -> Lang:
    for lang in LANGS:
        if code == lang:
            return lang
    raise say.error("unknown_language", code=quoted(code))


def languages(code: str) -> tuple[Lang, ...]:
    return LANGS if code == "both" else (language(code),)
