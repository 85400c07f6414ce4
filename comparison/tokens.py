"""Cut wording into the units that change as a whole: words, signs, amounts and citations, in either language."""

import re
from typing import NamedTuple

from inforce.base.patterns import CURRENCY_CODE, ITEM, NUMBER, PERCENT, RULE
from inforce.base.typography import located, one_quotation_mark

_SCALE = r"(?:[ ](?:million|billion|milliard)s?\b)?"
_AMOUNT = rf"""
    (?:(?<![\w)%$])[-−+])?
    (?: (?:[A-Z]{{0,3}}[$€£¥]|{CURRENCY_CODE})[ ]?{NUMBER}{_SCALE}(?:[ ]{CURRENCY_CODE})?
      | {NUMBER}
        (?: [ ]?[kMG]?[$€£¥¢](?!\d)(?:[ ]?{CURRENCY_CODE})?
          | [ ]{CURRENCY_CODE}
          | {PERCENT} | [ ]?‰
          | '(?!\w)
          | (?:-\d+)*\w*
        )
    )
"""

# After its head or its first part, a citation goes on as (5)(vi) in English, and as 5) vi) or (1)a) in French.
_CITATION = rf"""
    (?: {RULE}
      | (?>\d+(?:\.\d+)*)(?:\({ITEM}\)|[a-z](?:\.\d+)?\))
      | \({ITEM}\)
      | {ITEM}\)(?=[ ]?{ITEM}\)|\({ITEM}\))
    )
    (?:\({ITEM}\)|[ ]?{ITEM}\))*
"""
_ELISION = r"(?i:[cdjlmnst]|(?:jus|lors|puis|quoi)?qu)'(?=\w)"
_WORD = r"\w+(?:['-]\w+)*"

_TOKEN = re.compile(rf"(?P<figure>{_CITATION}|{_AMOUNT})|{_ELISION}|{_WORD}|[«‹][ ]?|[ ]?[»›]|\S", re.VERBOSE)
_LONE_ITEM = re.compile(ITEM)


class Token(NamedTuple):
    key: str
    """Its text in plain typography."""
    start: int
    end: int
    figure: bool
    """An amount, a number or a citation."""

    @property
    def is_word(self) -> bool:
        return self.figure or self.key[0].isalnum()


def tokenize(text: str) -> list[Token]:
    """The text's tokens. Spaces between them are left out."""
    plain, offsets = located(text)
    tokens: list[Token] = []
    open_brackets = 0
    for found in _TOKEN.finditer(plain):
        key, start, end = found[0], offsets[found.start()], offsets[found.end()]
        if tokens and start == offsets[found.start() - 1] and plain[found.start() - 1] != " ":
            # An accent with no precomposed form stays with its letter.
            tokens[-1] = tokens[-1]._replace(key=tokens[-1].key + key, end=end)
            continue
        if key == "(":
            open_brackets += 1
        elif key == ")" and open_brackets:
            open_brackets -= 1
        elif key == ")" and tokens and tokens[-1].end == start and _LONE_ITEM.fullmatch(tokens[-1].key):
            # It closes no bracket, so it ends a French citation such as "5)".
            tokens[-1] = Token(tokens[-1].key + key, tokens[-1].start, end, True)
            continue
        elif not key[0].isalnum():
            key = one_quotation_mark(key)
        tokens.append(Token(key, start, end, found.lastgroup == "figure"))
    return tokens
