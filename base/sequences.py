"""Find what two sequences have in common, in time roughly proportional to their length."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from rapidfuzz.distance import LCSseq

Pair = tuple[int, int]
Value = TypeVar("Value", bound=Hashable)

# The exact search takes time proportional to the product of the lengths, so its input is limited to this size.
EXACT_LENGTH = 4000
_LANDMARK_LENGTH = 4


class Match(NamedTuple):
    old: int
    new: int
    size: int


def heaviest_chain(weights: Mapping[Pair, float]) -> list[Pair]:
    """The pairs of greatest total weight whose indexes increase on both sides."""
    rank = {new: position for position, new in enumerate(sorted({new for _, new in weights}), 1)}
    # A Fenwick tree: the best chain so far that ends at or before each place on the new side.
    tree: list[tuple[float, Pair | None]] = [(0.0, None)] * (len(rank) + 1)
    previous: dict[Pair, Pair | None] = {}

    def best_up_to(position: int) -> tuple[float, Pair | None]:
        best = tree[0]
        while position:
            if tree[position][0] >= best[0] and tree[position][1]:
                best = tree[position]
            position &= position - 1
        return best

    for pair in sorted(weights, key=lambda pair: (pair[0], -pair[1])):
        position = rank[pair[1]]
        total, previous[pair] = best_up_to(position - 1)
        total += weights[pair]
        while position < len(tree):
            if total > tree[position][0]:
                tree[position] = (total, pair)
            position += position & -position

    chain = []
    last = best_up_to(len(rank))[1]
    while last:
        chain.append(last)
        last = previous[last]
    return chain[::-1]


def gaps(chain: Iterable[Pair], old_length: int, new_length: int) -> Iterator[tuple[range, range]]:
    """What lies before each pair of a chain, and after the last."""
    old_start = new_start = 0
    for old, new in (*chain, (old_length, new_length)):
        yield range(old_start, old), range(new_start, new)
        old_start, new_start = old + 1, new + 1


def sole_places(values: Iterable[Value]) -> dict[Value, int]:
    """Where each value that occurs only once is."""
    values = list(values)
    counts = Counter(values)
    return {value: index for index, value in enumerate(values) if counts[value] == 1}


def sole_twins(old: Iterable[Value], new: Iterable[Value]) -> list[Pair]:
    """The places of the values that occur exactly once on each side."""
    new_places = sole_places(new)
    return [(index, new_places[value]) for value, index in sole_places(old).items() if value in new_places]


def common_stretches(old: Sequence[str], new: Sequence[str]) -> list[Match]:
    """A longest common subsequence. For very long sequences, it may not be the longest."""
    numbers: dict[str, int] = {}
    old_ids, new_ids = ([numbers.setdefault(key, len(numbers)) for key in side] for side in (old, new))
    matches: list[Match] = []
    for olds, news in _windows(old_ids, new_ids):
        found = LCSseq.editops(old_ids[olds.start : olds.stop], new_ids[news.start : news.stop])
        matches += (
            Match(olds.start + block.a, news.start + block.b, block.size)
            for block in found.as_matching_blocks()
            if block.size
        )
    return matches


def _windows(old: list[int], new: list[int]) -> Iterator[tuple[range, range]]:
    """Cut both sides at the phrases that each has once, then evenly wherever a piece is still too long."""
    cuts: list[Pair] = []
    if len(old) * len(new) > EXACT_LENGTH**2:
        phrases = (zip(*(side[shift:] for shift in range(_LANDMARK_LENGTH)), strict=False) for side in (old, new))
        cuts = heaviest_chain(dict.fromkeys(sole_twins(*phrases), 1.0))
    old_start = new_start = 0
    for old_end, new_end in (*cuts, (len(old), len(new))):
        old_size, new_size = old_end - old_start, new_end - new_start
        if old_size + new_size < EXACT_LENGTH // 8 and old_end < len(old):
            continue
        pieces = 1 if old_size * new_size <= EXACT_LENGTH**2 else max(old_size, new_size) // EXACT_LENGTH + 1
        for piece in range(pieces):
            yield (
                range(old_start + old_size * piece // pieces, old_start + old_size * (piece + 1) // pieces),
                range(new_start + new_size * piece // pieces, new_start + new_size * (piece + 1) // pieces),
            )
        old_start, new_start = old_end, new_end
