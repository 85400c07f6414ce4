"""Find the sentences and provisos that a clause gains or loses whole."""

import re
from collections import Counter
from collections.abc import Iterator

from inforce.base.likeness import WordCounts, likeness
from inforce.base.operative import PROVISOS
from inforce.base.text import Lang

from .cues import Cue, Pair

# The stop of an initial, as in "U.S." or "p.m.", ends no sentence.
_END = r"(?<!\b\w)[.!?](?=[ ]|$)|(?<=\d)[.](?=[ ]|$)|(?<=[.]m)[.](?=[ ](?-i:[A-Z]))|;"
_STEM, _FEWEST_WORDS, _QUOTED = 5, 3, 10


def changed_sentences(old: list[str], new: list[str], lang: Lang) -> Iterator[Pair]:
    """`old` and `new` are paragraphs. A sentence that is only split, joined, moved or reworded is not one of these."""
    before, after = _parts(old, lang), _parts(new, lang)
    yield from ((each, None) for each in _surplus(before, after))
    yield from ((None, each) for each in _surplus(after, before))


def _parts(paragraphs: list[str], lang: Lang) -> list[str]:
    cut = re.compile(rf"(?i){_END}|(?<![\w'-])(?=(?:{PROVISOS[lang].replace(', ', '|')})(?:(?<=')|(?![\w-])))")
    return [part for each in paragraphs for piece in cut.split(each) if (part := piece.strip(" ,:"))]


def _stems(parts: list[str]) -> Counter[str]:
    """Of the words long enough to carry a meaning, so that "filing" is still found in "filings"."""
    return Counter(word[:_STEM] for each in parts for word in re.findall(r"[^\W\d]{4,}", each.casefold()))


def _surplus(own: list[str], others: list[str]) -> Iterator[Cue]:
    """Those that have no counterpart, are mostly new words, and make the clause that much longer."""
    left, right = ([*(Counter(a) - Counter(b)).elements()] for a, b in ((own, others), (others, own)))
    if len(left) <= len(right):
        return
    fresh = _stems(left) - _stems(right)
    growth = len(" ".join(left).split()) - len(" ".join(right).split())
    for other in map(WordCounts, right):
        left.remove(max(left, key=lambda each: likeness(WordCounts(each), other)))
    for part in left:
        words, stems = part.split(), _stems([part])
        if len(words) >= _FEWEST_WORDS and 2 * (stems & fresh).total() > stems.total() and 2 * growth >= len(words):
            written = " ".join(words[:_QUOTED]) + "…" * (len(words) > _QUOTED)
            yield Cue("sentence", written, sentence=(part,), setting={("word", each): 1 for each in stems})
