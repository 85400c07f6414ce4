"""Text in English and French, and the catalogues that hold each layer's messages."""

import re
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

Lang = Literal["en", "fr"]
LANGS: tuple[Lang, ...] = ("en", "fr")
NBSP = "\u00a0"

_FRENCH_SPACE = re.compile(r"(?<=«) | (?=[»:%$])")


@dataclass(frozen=True, slots=True)
class Text:
    en: str
    fr: str

    def __getitem__(self, lang: Lang) -> str:
        return self.fr if lang == "fr" else self.en

    @staticmethod
    def same(text: str) -> "Text":
        return Text(text, text)


def in_language(value: object, lang: Lang) -> str:
    return value[lang] if isinstance(value, Text) else str(value)


def french_spacing(text: str) -> str:
    """Keep a colon, a guillemet or a unit sign on the same line as its word."""
    return _FRENCH_SPACE.sub(NBSP, text)


def joined(parts: Sequence[Text], separator: str) -> Text:
    return Text(separator.join(part.en for part in parts), separator.join(part.fr for part in parts))


def listing(items: Iterable[object], last: Literal["and", "or"] = "and") -> Text:
    """Join items as prose does: "a, b and c"."""
    items = list(items)

    def in_prose(lang: Lang, word: str) -> str:
        words = [in_language(item, lang) for item in items]
        return f"{', '.join(words[:-1])} {word} {words[-1]}" if len(words) > 1 else "".join(words)

    return Text(in_prose("en", last), in_prose("fr", "et" if last == "and" else "ou"))


class Catalogue:
    """The messages of TOML files: a table a message, with `en`, `fr` and perhaps `hint.en`, `hint.fr`.

    Calling it fills a message's `{placeholders}`. An argument that is a Text is taken in each language.
    """

    def __init__(self, *paths: Path) -> None:
        self.paths = paths

    @cached_property
    def templates(self) -> dict[str, Text]:
        found = {}
        for key, entry in tomllib.loads("\n".join(path.read_text("utf-8") for path in self.paths)).items():
            for name, part in ((key, entry), (f"{key}.hint", entry.get("hint"))):
                if part:
                    found[name] = Text(part["en"].replace("'", "’"), french_spacing(part["fr"]).replace("'", "’"))
        return found

    def __call__(self, key: str, /, **arguments: object) -> Text:
        template = self.templates[key]
        en, fr = (
            template[lang].format_map({name: in_language(value, lang) for name, value in arguments.items()})
            for lang in LANGS
        )
        return Text(en, fr)

    def hint(self, key: str, /, **arguments: object) -> Text | None:
        return self(f"{key}.hint", **arguments) if f"{key}.hint" in self.templates else None
