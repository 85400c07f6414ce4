"""Text in English and French, and the catalogues that hold each layer's messages."""

import re
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal, Protocol

Lang = Literal["en", "fr"]
LANGS: tuple[Lang, ...] = ("en", "fr")
NBSP = "\u00a0"

_FRENCH_SPACE = re.compile(r"(?<=«) | (?=[»:%$])")
_COUNT_BLANK = re.compile(r"\{(count(?=\})|\w+(?=:))")


@dataclass(frozen=True, slots=True)
class Text:
    en: str
    fr: str

    def __getitem__(self, lang: Lang) -> str:
        return self.fr if lang == "fr" else self.en

    @staticmethod
    def same(text: str) -> "Text":
        return Text(text, text)


class _Number(Protocol):
    @property
    def numerator(self) -> int: ...
    @property
    def denominator(self) -> int: ...


@dataclass(frozen=True, slots=True, eq=False)
class CountedText(Text):
    """A written number or list, with the number that the words around it agree with."""

    count: _Number

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and (self.en, self.fr) == (other.en, other.fr)

    __hash__ = Text.__hash__


def in_language(value: object, lang: Lang) -> str:
    return value[lang] if isinstance(value, Text) else str(value)


def french_spacing(text: str) -> str:
    """Keep a colon, a guillemet or a unit sign on the same line as its word."""
    return _FRENCH_SPACE.sub(NBSP, text)


def joined(parts: Sequence[Text], separator: str) -> Text:
    en, fr = separator.join(part.en for part in parts), separator.join(part.fr for part in parts)
    return CountedText(en, fr, len(parts))


def listing(items: Iterable[object], last: Literal["and", "or"] = "and") -> Text:
    """Join items as prose does: "a, b and c"."""
    items = list(items)

    def in_prose(lang: Lang, word: str) -> str:
        words = [in_language(item, lang) for item in items]
        return f"{', '.join(words[:-1])} {word} {words[-1]}" if len(words) > 1 else "".join(words)

    return CountedText(in_prose("en", last), in_prose("fr", "et" if last == "and" else "ou"), len(items))


class _Count:
    """An argument that a message counts by. Its format is nothing, a comma, or `singular|plural`."""

    __slots__ = ("singular", "written")

    def __init__(self, value: object, lang: Lang) -> None:
        if isinstance(value, int):
            self.written = f"{value:,}".replace(",", NBSP) if lang == "fr" else f"{value:,}"
        else:
            self.written = in_language(value, lang)
        number = value.count if isinstance(value, CountedText) else value
        # Text that carries no number takes the plural.
        size, one = abs(getattr(number, "numerator", 2)), getattr(number, "denominator", 1)
        self.singular = size < 2 * one if lang == "fr" else size == one

    def __format__(self, forms: str) -> str:
        singular, bar, plural = forms.partition("|")
        return (singular if self.singular else plural).replace("#", self.written) if bar else self.written


class Catalogue:
    """The messages of TOML files: a table a message, with `en`, `fr` and perhaps `hint.en`, `hint.fr`.

    Calling it fills a message's `{placeholders}`. An argument that is a Text is taken in each language.

    `{count} {count:clause|clauses}` chooses words by a number: the singular for 1 in English, and for anything under 2
    in French. `#` in a form stands for the number: `{count:one way|# ways}`. The argument is a whole number, a fraction
    or a CountedText, such as a `listing`. A whole number has its thousands set off if it is named `count`, chooses
    words, or is written `{total:,}`; any other, such as a year or a line number, is left as it is.
    """

    def __init__(self, *paths: Path) -> None:
        self.paths = paths
        self._used: dict[str, tuple[Text, frozenset[str]]] = {}

    @cached_property
    def _source(self) -> str:
        return "".join(f"\n{path.read_text('utf-8')}" for path in self.paths)

    @cached_property
    def templates(self) -> dict[str, Text]:
        return _templates(self._source)

    def _template(self, key: str) -> Text:
        """A command uses a few messages out of hundreds, so only the message's own table is parsed."""
        table = f"\n[{key.removesuffix('.hint')}]\n"
        own = self._source.partition(table)[2].partition("\n[")[0]
        return (_templates(table + own) if own else self.templates)[key]

    def __call__(self, key: str, /, **arguments: object) -> Text:
        if key not in self._used:
            template = self._template(key)
            self._used[key] = template, frozenset(_COUNT_BLANK.findall(template.en + template.fr))
        template, counts = self._used[key]
        en: dict[str, object] = {}
        fr: dict[str, object] = {}
        for name, value in arguments.items():
            if name in counts:
                en[name], fr[name] = _Count(value, "en"), _Count(value, "fr")
            elif isinstance(value, Text):
                en[name], fr[name] = value.en, value.fr
            else:
                en[name] = fr[name] = str(value)
        return Text(template.en.format_map(en), template.fr.format_map(fr))

    def hint(self, key: str, /, **arguments: object) -> Text | None:
        return self(f"{key}.hint", **arguments) if f"{key}.hint" in self.templates else None


def _templates(source: str) -> dict[str, Text]:
    found = {}
    for key, entry in tomllib.loads(source).items():
        for name, part in ((key, entry), (f"{key}.hint", entry.get("hint"))):
            if part:
                found[name] = Text(part["en"].replace("'", "’"), french_spacing(part["fr"]).replace("'", "’"))
    return found
