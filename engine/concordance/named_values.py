"""The figures that a clause's wording gives to each value of a fact, as in "$5 for a future and $8 for an option"."""

import re
from collections.abc import Mapping

from inforce.base.operative import SENSES
from inforce.base.text import Lang, Text
from inforce.base.typography import plain_typography

from .figures import Figure
from .logic_figures import as_in_logic
from .passages import Reader

_BREAK = re.compile(r"[;,:.] | (?:and|or|but|et|ou|mais) ")


def figures_by_value(reader: Reader, citation: str, values: Mapping[str, Text], lang: Lang) -> dict[str, list[Figure]]:
    """From each phrase or row that has the label of just one value. The others are under an empty name."""
    labels = {value: _words(label[lang]) for value, label in values.items()}
    denials = [_words(phrase) for phrase, sense in SENSES[lang].items() if sense in ("not", "except")]
    found: dict[str, list[Figure]] = {}
    for side in (passage[lang] for passage in reader.passages(citation)):
        for phrase in [side.text] if " | " in side.text and " ; " not in side.text else _BREAK.split(side.text):
            words = _words(phrase)
            named = [value for value, label in labels.items() if label in words]
            is_clear = len(named) == 1 and not any(each in words for each in denials)
            figures = reader.side(phrase, lang, citation, side.within).figures
            found.setdefault(named[0] if is_clear else "", []).extend(as_in_logic(e) for e in figures if not e.faint)
    return found


def _words(text: str) -> str:
    """In the singular, and spaced so that one phrase can be sought in another."""
    words = re.findall(r"\w+", plain_typography(text).casefold())
    return " ".join(["", *(each.removesuffix("s") for each in words), ""])
