"""How alike a text is to each clause, when one restates the other: by the rarer words that they share."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from math import log, sqrt

from inforce.base.typography import without_case_or_accents

from .units import TargetClause

_WORD = re.compile(r"[a-z]{3,}|\d+")
_STEM = 5
_MOST_HOLDERS = 300


@lru_cache(maxsize=8192)
def _stems(text: str) -> list[str]:
    plain = without_case_or_accents(text)
    return list(dict.fromkeys(word[:_STEM].removesuffix("s") for word in _WORD.findall(plain)))


class Likeness:
    """From 0 to 1: the cosine of two sets of stems, each stem weighted by its rarity among the clauses."""

    def __init__(self, targets: Sequence[TargetClause]) -> None:
        holders = Counter(stem for target in targets for stem in _stems(" ".join(target.parts)))
        self._weights = {stem: log(1 + len(targets) / count) for stem, count in holders.items()}
        self._unknown = log(1 + len(targets)) / 2
        self._owners: list[TargetClause] = []
        self._index: defaultdict[str, list[tuple[int, float]]] = defaultdict(list)
        for target in targets:
            for part in dict.fromkeys((*target.parts, " ".join(target.parts))):
                for stem, weight in self._vector(part).items():
                    if holders[stem] <= _MOST_HOLDERS:
                        self._index[stem].append((len(self._owners), weight))
                self._owners.append(target)

    def _vector(self, text: str) -> dict[str, float]:
        weights = {stem: self._weights.get(stem, self._unknown) for stem in _stems(text)}
        length = sqrt(sum(weight * weight for weight in weights.values()))
        return {stem: weight / length for stem, weight in weights.items()}

    def between(self, first: str, second: str) -> float:
        other = self._vector(second)
        return sum(weight * other.get(stem, 0) for stem, weight in self._vector(first).items())

    def to_each(self, text: str) -> dict[TargetClause, float]:
        """Its likeness to a clause is that to the heading, to one paragraph or to the whole, whichever is greatest."""
        sums = [0.0] * len(self._owners)
        for stem, weight in self._vector(text).items():
            for part, other in self._index.get(stem, ()):
                sums[part] += weight * other
        best: dict[TargetClause, float] = {}
        for target, total in zip(self._owners, sums, strict=True):
            if total > best.get(target, 0):
                best[target] = total
        return best
