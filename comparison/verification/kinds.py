"""Classify a difference in wording. Its kind sets how early a reviewer sees it."""

import re
from collections.abc import Callable, Sequence
from typing import Literal

from inforce.base.operative import NEGATIONS, OPERATIVE, opposites
from inforce.base.typography import without_case_or_accents
from inforce.comparison.tokens import Token

Kind = Literal["figure", "citation", "negation", "operative", "wording", "layout", "typography"]
RANKS: dict[Kind, int] = {
    **dict.fromkeys(("figure", "citation", "negation"), 0),
    "operative": 1,
    "wording": 2,
    "layout": 3,
    "typography": 4,
}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# "Un" and "une" are articles far more often than numbers.
_NUMBERS = _words(
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen "
    "eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred thousand million billion half "
    "first second third fourth fifth sixth seventh eighth ninth tenth "
    "zéro deux trois quatre cinq sept huit neuf dix onze douze treize quatorze quinze seize vingt vingts trente "
    "quarante cinquante soixante cent cents mille millions milliard milliards moitié demi "
    "premier première deuxième troisième quatrième cinquième sixième septième huitième neuvième dixième "
    "january february march april june july august september october november december "
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre"
)
_SIGNS = frozenset("<>≤≥=≠+−×÷±%‰$€£¥¢√")
_CITED = re.compile(r"\)$|^[A-Z]{1,4}-\d")
_CITING = re.compile(r"(?:sub|sous-)?(?:section|paragraphe?|clause|article|alinéa|rule|règle|part|partie)s?")


def kind_of(old: Sequence[Token], new: Sequence[Token], before: str) -> Kind:
    """`before` is the word that precedes both."""

    def differ(pick: Callable[[Token], str]) -> bool:
        return [*filter(None, map(pick, old))] != [*filter(None, map(pick, new))]

    same_letters = _letters(old) == _letters(new)
    if differ(_figure):
        return "citation" if _CITING.fullmatch(before.casefold()) else "figure"
    if differ(_citation):
        return "citation"
    if same_letters:
        return "typography"
    if differ(_negation) or opposites(*({token.key.casefold() for token in side} for side in (old, new))):
        return "negation"
    return (
        "operative" if differ(lambda token: token.key.casefold() * (token.key.casefold() in OPERATIVE)) else "wording"
    )


def _figure(token: Token) -> str:
    key = token.key.casefold()
    if token.figure and not _CITED.search(token.key):
        return key.replace(" ", "").replace("−", "-")
    named = key in _SIGNS or any(map(str.isnumeric, key)) or all(part in _NUMBERS for part in key.split("-"))
    return key if named and not token.figure else ""


def _citation(token: Token) -> str:
    """`(5)(v)` and `5) v)` cite the same thing."""
    return " ".join(re.findall(r"[\w.]+", token.key)) if token.figure and _CITED.search(token.key) else ""


def _negation(token: Token) -> str:
    key = token.key.casefold()
    return key if key in NEGATIONS or key.endswith("n't") else "non" if key.startswith("non-") else ""


def _letters(tokens: Sequence[Token]) -> str:
    text = without_case_or_accents("".join(token.key for token in tokens), keep_variants=True)
    return "".join(filter(str.isalnum, text))
