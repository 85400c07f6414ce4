"""Whether a clause's wording states a fact's default or one of its bounds."""

import re

from inforce.base.text import LANGS, Text

from .logic import stated_in
from .passages import Reader
from .pieces import Piece


def states(reader: Reader, citation: str, piece: Piece) -> bool:
    """Whether a clause has a declaration's value, and most of the words of the fact's label."""
    variable = reader.program.variables[piece.name]
    words = {lang: set(_long_words(reader.text(citation, lang))) for lang in LANGS}

    def share(label: Text) -> float:
        own = {lang: _long_words(label[lang]) for lang in LANGS}
        return max(sum(each in words[lang] for each in own[lang]) / (len(own[lang]) or 1) for lang in LANGS)

    if not piece.has_value:
        return False
    if values := [variable.type.options[each] for each in piece.reads if each in variable.type.options]:
        return any(share(each) == 1 for each in values) and share(variable.label) > 0
    figures = stated_in(reader.passages(citation))
    valued = all(any(map(own.agrees, figures)) for _, own in piece.figures)
    return valued and share(variable.label) > 0.5


def _long_words(text: str) -> list[str]:
    return [each.removesuffix("s") for each in re.findall(r"\w{4,}", text.casefold())]
