"""Decide which passage of the new text continues which passage of the old.

The surest evidence is used first: what the author declared, then identical wording, then close and looser likeness,
and last a shared key alone. So a key never captures a passage whose wording lives on under another.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from .likeness import WordCounts, likely_pairs, likeness
from .sequences import Pair, gaps, heaviest_chain, sole_places, sole_twins

CLOSE = 0.85
ALIKE = 0.6
# Likeness is the share of words in common, from 0 to 1. These lower limits apply between the same neighbours.
_RENUMBERED = 0.45
_RELATED = 0.4
# A passage found elsewhere needs this higher likeness to count as moved.
_MOVED = 0.8
_KEY_BONUS = 0.15
_IDENTITY_BONUS = 0.2
_TIE_BREAK = 1e-6
_NEARBY = 10
_FEWEST_WORDS_KEPT = 3
_FEWEST_WORDS_MOVED = 5
# All pairs in a gap are scored, unless there are more than this many for each passage.
_TRIES_EACH = 20


class AlignedPair(NamedTuple):
    """The index of an old passage, of a new one, or of both. A moved pair is listed at its old and its new place."""

    old: int | None
    new: int | None
    left: bool = False
    arrived: bool = False


def align(old: Sequence[WordCounts], new: Sequence[WordCounts]) -> list[AlignedPair]:
    """Every passage of both sides, in document order."""
    aligner = _Aligner(old, new)
    aligner.pair_declared()
    aligner.pair_identical()
    for least in (CLOSE, ALIKE):
        aligner.pair_in_place(least)
        aligner.pair_moved(least)
    # The first pass cuts long gaps into short ones, in which the second can try every pair.
    aligner.pair_in_place(None)
    aligner.pair_in_place(None)
    aligner.unpair_chance_moves()
    return list(aligner.steps())


def align_in_order(old: Sequence[WordCounts], new: Sequence[WordCounts]) -> list[tuple[int | None, int | None]]:
    """For the parts of a clause, where a move is shown as a deletion and an insertion."""
    return [(None if step.arrived else step.old, None if step.left else step.new) for step in align(old, new)]


class _Aligner:
    def __init__(self, old: Sequence[WordCounts], new: Sequence[WordCounts]) -> None:
        self.old, self.new = old, new
        self.new_of: dict[int, int] = {}
        self.old_of: dict[int, int] = {}
        self.old_by_key = sole_places(passage.key for passage in old)
        self.new_by_key = sole_places(passage.key for passage in new)
        self.old_by_key.pop("", None)
        self.new_by_key.pop("", None)
        texts = ([(passage.text, passage.is_table) for passage in side] for side in (old, new))
        self.twins = {before: after for before, after in sole_twins(*texts) if old[before].text}
        self.old_twins = {after: before for before, after in self.twins.items()}
        self.likenesses: dict[Pair, float] = {}
        self.chain: list[Pair] | None = None

    def pair_declared(self) -> None:
        """Follow `formerly`, unless it plainly speaks of some other version than the one compared."""
        for after, passage in enumerate(self.new):
            before = self.old_by_key.get(passage.formerly or "")
            namesake = self.old_by_key.get(passage.key)
            if before is None or (namesake is not None and self.old[namesake].formerly == passage.formerly):
                continue
            if self._likeness(before, after) == 1 or not (before in self.twins or after in self.old_twins):
                self._pair([(before, after)])
        # When the later version is compared with the earlier, it is the old side that declares.
        for before, passage in enumerate(self.old):
            earlier = self.new_by_key.get(passage.formerly or "")
            if earlier is None or before in self.twins or earlier in self.old_twins:
                continue
            namesake = self.new_by_key.get(passage.key)
            if namesake is not None and self.new[namesake].formerly == passage.formerly:
                continue
            rivals = ((before, namesake), (self.old_by_key.get(self.new[earlier].key), earlier))
            to_beat = max(self._likeness(before, earlier), _RENUMBERED)
            if all(i is None or j is None or self._likeness(i, j) < to_beat for i, j in rivals):
                self._pair([(before, earlier)])

    def pair_identical(self) -> None:
        coincidences = set(self._coincidences())
        self._pair(pair for pair in self.twins.items() if pair[0] not in coincidences)

    def _coincidences(self) -> Iterator[int]:
        """Old passages that are identical to a new one only by chance.

        When (a) goes from 10 to 20 and (b) from 20 to 30, the new (a) reads as the old (b) did, yet nothing was
        renumbered: the same keys are there before and after, each with nearly its own words.
        """
        for first in self.old_by_key.values():
            if first in self.twins:
                continue
            shifted: list[int] = []
            before, distance = first, 0.0
            while (after := self.new_by_key.get(self.old[before].key)) is not None:
                distance += 1 - self._likeness(before, after)
                if distance > 1 - ALIKE:
                    break
                if after not in self.old_twins:
                    yield from shifted
                    break
                before = self.old_twins[after]
                if self.old[before].key not in self.old_by_key:
                    break
                shifted.append(before)

    def pair_in_place(self, least: float | None) -> None:
        """Pair passages in order, within each gap between earlier pairs.

        If `least` is None, weak evidence is enough.
        """
        for olds, news in gaps(self._chain(), len(self.old), len(self.new)):
            if not olds or not news:
                continue
            weights = {}
            candidates = self._candidates(self._free(olds, self.new_of), self._free(news, self.old_of))
            for before, after in candidates:
                score = self._score(before, after)
                if self._related(before, after, score) if least is None else score >= least:
                    weights[before, after] = self._words_kept(before, after) + score
            self._pair(heaviest_chain(weights))

    def pair_moved(self, least: float) -> None:
        olds, news = self._free(range(len(self.old)), self.new_of), self._free(range(len(self.new)), self.old_of)
        scores = {pair: self._score(*pair) for pair in likely_pairs(self.old, self.new, olds, news)}
        alike = {pair for pair, score in scores.items() if score >= least}
        credible = [pair for pair in scores if pair in alike and self._could_have_moved(*pair, alike)]
        self._pair(sorted(credible, key=lambda pair: -scores[pair]))

    def _could_have_moved(self, before: int, after: int, alike: set[Pair]) -> bool:
        """Rules often repeat wording, so a move needs the same key or nearly the same words."""
        if self.old_by_key.get(self.new[after].key) == before:
            return True
        if self._is_short(after) or self._likeness(before, after) < _MOVED:
            return False
        with_neighbours = any({(before + by, after + by), (before + 2 * by, after + 2 * by)} <= alike for by in (-1, 1))
        return with_neighbours or not self._is_among_unpaired(before, after)

    def unpair_chance_moves(self) -> None:
        """Unpair short passages that a long deletion and a long insertion share by chance: they did not move."""
        in_place = set(self._chain())
        by_chance = [
            (before, after)
            for before, after in self.new_of.items()
            if (before, after) not in in_place
            and self._is_short(after)
            and not (self._same_key(before, after) or self.new[after].formerly or self.old[before].formerly)
            and self._is_among_unpaired(before, after)
        ]
        for before, after in by_chance:
            del self.new_of[before], self.old_of[after]

    def _is_short(self, after: int) -> bool:
        return sum(word[0].isalnum() for word in self.new[after].words) < _FEWEST_WORDS_MOVED

    def _is_among_unpaired(self, before: int, after: int) -> bool:
        """Whether both lie among many passages that have no counterpart."""
        return all(
            sum(near not in paired for near in range(length)[max(0, index - _NEARBY) : index + _NEARBY + 1]) > _NEARBY
            for index, length, paired in ((before, len(self.old), self.new_of), (after, len(self.new), self.old_of))
        )

    def steps(self) -> Iterator[AlignedPair]:
        chain = self._chain()
        for index, (olds, news) in enumerate(gaps(chain, len(self.old), len(self.new))):
            yield from (AlignedPair(before, self.new_of.get(before), left=before in self.new_of) for before in olds)
            yield from (AlignedPair(self.old_of.get(after), after, arrived=after in self.old_of) for after in news)
            if index < len(chain):
                yield AlignedPair(*chain[index])

    def _chain(self) -> list[Pair]:
        """The largest set of pairs that kept their order. Of two that traded places, the longer counts as unmoved."""
        if self.chain is None:
            self.chain = heaviest_chain(
                {
                    (before, after): 1 + self._same_key(before, after) / 10 + min(len(self.new[after].text), 1000) / 1e5
                    for before, after in self.new_of.items()
                }
            )
        return self.chain

    def _candidates(self, olds: list[int], news: list[int]) -> Iterable[Pair]:
        if len(olds) * len(news) <= _TRIES_EACH * (len(olds) + len(news)):
            return product(olds, news)
        # Repeated wording has no rare words to be found by, so also try what is level with it: counting from either
        # end, and in proportion.
        level = (*zip(olds, news, strict=False), *zip(reversed(olds), reversed(news), strict=False))
        diagonal = ((olds[index * len(olds) // len(news)], after) for index, after in enumerate(news))
        return dict.fromkeys((*level, *diagonal, *likely_pairs(self.old, self.new, olds, news)))

    def _related(self, before: int, after: int, score: float) -> bool:
        old, new = self.old[before], self.new[after]
        if old.is_table != new.is_table:
            return False
        if self._same_key(before, after) or score >= _RENUMBERED:
            return True
        # The new passage may be the old one, much lengthened or shortened.
        share = CLOSE if old.key and new.key else _RELATED
        return self._words_kept(before, after) >= max(_FEWEST_WORDS_KEPT, share * min(len(old.words), len(new.words)))

    def _words_kept(self, before: int, after: int) -> int:
        return round(self._likeness(before, after) * (len(self.old[before].words) + len(self.new[after].words)) / 2)

    def _score(self, before: int, after: int) -> float:
        old, new = self.old[before], self.new[after]
        if old.is_table != new.is_table:
            return 0
        if old.text == new.text:
            # The key only breaks ties here. Otherwise an insertion would show as changes to the similar passages after
            # it.
            return 1 + _IDENTITY_BONUS + _TIE_BREAK * self._same_key(before, after)
        return self._likeness(before, after) + _KEY_BONUS * self._same_key(before, after)

    def _likeness(self, before: int, after: int) -> float:
        if (before, after) not in self.likenesses:
            self.likenesses[before, after] = likeness(self.old[before], self.new[after])
        return self.likenesses[before, after]

    def _same_key(self, before: int, after: int) -> bool:
        return self.old[before].key == self.new[after].key != ""

    def _pair(self, pairs: Iterable[Pair]) -> None:
        for before, after in pairs:
            if before not in self.new_of and after not in self.old_of:
                self.new_of[before], self.old_of[after] = after, before
                self.chain = None

    @staticmethod
    def _free(indexes: range, paired: dict[int, int]) -> list[int]:
        return [index for index in indexes if index not in paired]
