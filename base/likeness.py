"""How alike two passages are, and which pairs of passages are worth scoring."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

from rapidfuzz.distance import LCSseq

from .sequences import EXACT_LENGTH, Pair

# Punctuation is ignored, except within a figure or citation, which is one word: 9.4(1)(d) does not match 9.1.
_WORD = re.compile(r"""[^\s.,;:'"]+(?:[.,]\d[^\s.,;:'"]*)*""")
# A pair of words found in more passages than this is too common to identify one.
_RARE = 6
_CANDIDATES = 3


@dataclass(frozen=True)
class WordCounts:
    """Anything that is aligned: a provision, a paragraph, a table, a row or a column."""

    text: str
    """In plain typography, so that kinds of space and quotation mark do not count."""
    key: str = ""
    formerly: str | None = None
    is_table: bool = False

    @cached_property
    def words(self) -> list[str]:
        return _WORD.findall(self.text.casefold())

    @cached_property
    def word_pairs(self) -> list[str]:
        """Pairs of adjacent words, as strings: a string caches its hash, and each is looked up in several passes."""
        return [*map(" ".join, pairwise(self.words))]


def shared_words(old: Sequence[str], new: Sequence[str]) -> int:
    """How many words both have in the same order; of very long passages, an estimate."""
    if len(old) * len(new) > EXACT_LENGTH**2:
        return (Counter(pairwise(old)) & Counter(pairwise(new))).total()
    return LCSseq.similarity(old, new)


def likeness(old: WordCounts, new: WordCounts) -> float:
    """The share of their words that they have in common, from 0 to 1."""
    if old.text == new.text:
        return 1.0
    return 2 * shared_words(old.words, new.words) / (len(old.words) + len(new.words) or 1)


def likely_pairs(
    old: Sequence[WordCounts], new: Sequence[WordCounts], olds: Sequence[int], news: Sequence[int]
) -> Iterator[Pair]:
    """For each of `news`, the few of `olds` that have its key or most of its rare word pairs."""
    wanted = set(chain.from_iterable(new[index].word_pairs for index in news))
    by_pair = _rare((wanted.intersection(old[index].word_pairs), index) for index in olds)
    by_key = _rare(((old[index].key,), index) for index in olds if old[index].key)
    for index in news:
        if holders := [*filter(None, map(by_pair.get, new[index].word_pairs))]:
            yield from ((found, index) for found, _ in Counter(chain(*holders)).most_common(_CANDIDATES))
        yield from ((found, index) for found in by_key.get(new[index].key, ()))


def _rare(passages: Iterable[tuple[Iterable[str], int]]) -> dict[str, list[int]]:
    """For each feature that few passages have, those passages."""
    holders: defaultdict[str, list[int]] = defaultdict(list)
    for features, index in passages:
        for feature in features:
            holders[feature].append(index)
    return {feature: indexes for feature, indexes in holders.items() if len(indexes) <= _RARE}
