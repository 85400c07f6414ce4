"""Classify a difference in wording. Its kind sets how early a reviewer sees it."""

import re
from collections.abc import Callable, Sequence
from typing import Literal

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


_NEGATIONS = _words(
    "no not non nor never none neither without unless except cannot nothing "
    "ne n' pas ni jamais aucun aucune aucuns aucunes nul nulle sans sauf rien"
)
_OPERATIVE = _words(
    "shall must may should and or only all any least most more less greater lesser before after minimum maximum "
    "doit doivent devra devront peut peuvent pourra pourront et ou seulement moins plus avant après minimal maximal "
    "supérieur supérieure supérieurs inférieur inférieure inférieurs"
)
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
_NEGATED = re.compile(r"(?:non|un)(\w{4,})|(?:i[lmnr]|dis)(\w{2,}(?:ble|al|ant|ive|ect|id|ar|ier|ière|et|ète|ed)e?s?)")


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
    if differ(_negation) or _opposites(old, new):
        return "negation"
    return (
        "operative" if differ(lambda token: token.key.casefold() * (token.key.casefold() in _OPERATIVE)) else "wording"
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
    return key if key in _NEGATIONS or key.endswith("n't") else "non" if key.startswith("non-") else ""


def _opposites(old: Sequence[Token], new: Sequence[Token]) -> bool:
    """Whether a word became its opposite, such as "eligible" and "ineligible"."""
    olds, news = ({token.key.casefold() for token in side} for side in (old, new))
    pairs = ((olds - news, news - olds), (news - olds, olds - news))
    return any(
        (found[1] or found[2]) in others for words, others in pairs for found in map(_NEGATED.fullmatch, words) if found
    )


def _letters(tokens: Sequence[Token]) -> str:
    text = without_case_or_accents("".join(token.key for token in tokens), keep_variants=True)
    return "".join(filter(str.isalnum, text))
