"""Compare two texts as streams of words, so that where a page or a paragraph breaks makes no difference."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal, NamedTuple

from inforce.base.sequences import Match, common_stretches
from inforce.base.text import Lang
from inforce.comparison.tokens import Token, tokenize

from .kinds import Kind, kind_of

Against = Literal["clean", "base"]

_CONTEXT = 45
_SURE_ANCHOR = 40
_LONG_EDIT = 4


class CitedText(NamedTuple):
    """A paragraph, or an item run into one, or a table row. Its label is part of its text."""

    clause: str
    text: str
    line: int | None = None
    opens: bool = True
    """False for an item within a paragraph."""


@dataclass(frozen=True, slots=True)
class UnmarkedChange:
    clause: str
    kind: Kind
    redline: str
    other: str
    against: Against
    lang: Lang
    before: str
    after: str
    """With `before`, the redline's words around the difference."""
    redline_line: int | None
    other_line: int | None


class _Stream:
    def __init__(self, passages: Sequence[CitedText], span: range) -> None:
        # A neighbour on each side gives context, and a place to a difference at the edge.
        self.passages = passages[max(0, span.start - 1) : span.stop + 1] or [CitedText("", "")]
        self.text = " ".join(passage.text for passage in self.passages)
        self.starts = [0, *accumulate(len(passage.text) + 1 for passage in self.passages)][:-1]
        self.tokens = [
            Token(token.key, start + token.start, start + token.end, token.figure)
            for passage, start in zip(self.passages, self.starts, strict=True)
            for token in tokenize(passage.text)
        ]
        self.breaks = {start for passage, start in zip(self.passages, self.starts, strict=True) if passage.opens}

    def extent(self, span: range) -> tuple[int, int]:
        if span:
            return self.tokens[span.start].start, self.tokens[span.stop - 1].end
        at = self.tokens[span.start - 1].end if span.start else 0
        return at, at

    def passage(self, span: range) -> CitedText:
        return self.passages[bisect_right(self.starts, self.extent(span)[0]) - 1]

    def words(self, span: range) -> str:
        return self.text[slice(*self.extent(span))]

    def context(self, span: range) -> tuple[str, str]:
        start, end = self.extent(span)
        before, after = self.text[max(0, start - _CONTEXT) : start], self.text[end : end + _CONTEXT]
        before = "…" + before.partition(" ")[2] if start > _CONTEXT else before
        return before, after.rpartition(" ")[0] + "…" if end + _CONTEXT < len(self.text) else after


def differences(
    redline: Sequence[CitedText],
    other: Sequence[CitedText],
    against: Against,
    lang: Lang,
    *,
    exact_breaks: bool = False,
) -> Iterator[UnmarkedChange]:
    """The differences, in document order. With `exact_breaks`, a split or joined paragraph also counts."""
    for own_span, other_span in _unlike(redline, other):
        ours, theirs = _Stream(redline, own_span), _Stream(other, other_span)
        matches = common_stretches([token.key for token in ours.tokens], [token.key for token in theirs.tokens])
        found: list[tuple[range, range, Kind]] = []
        for own, others in _edits(matches, len(ours.tokens), len(theirs.tokens)):
            own, others = _slid(ours, theirs, own, others)
            before = ours.tokens[own.start - 1].key if own.start else ""
            kind = kind_of(ours.tokens[own.start : own.stop], theirs.tokens[others.start : others.stop], before)
            found.append((own, others, kind))
        if exact_breaks:
            found += _breaks(ours, theirs, matches, [own for own, _, _ in found])
        for own, others, kind in sorted(found, key=lambda each: each[0].start):
            here, there = ours.passage(own), theirs.passage(others)
            words = ours.words(own), theirs.words(others)
            if kind == "layout":
                words = ("¶", "") if ours.tokens[own.start].start in ours.breaks else ("", "¶")
            clause = (here.clause or there.clause) if own else (there.clause or here.clause)
            yield UnmarkedChange(clause, kind, *words, against, lang, *ours.context(own), here.line, there.line)


def _unlike(old: Sequence[CitedText], new: Sequence[CitedText]) -> Iterator[tuple[range, range]]:
    """The stretches between identical passages. A short match, such as a lone label, is ignored."""
    old_at = new_at = 0
    matches = common_stretches([passage.text for passage in old], [passage.text for passage in new])
    for match in matches:
        shared = old[match.old : match.old + match.size]
        if match.size > 1 and sum(len(passage.text) for passage in shared) >= _SURE_ANCHOR:
            if (old_at, new_at) != (match.old, match.new):
                yield range(old_at, match.old), range(new_at, match.new)
            old_at, new_at = match.old + match.size, match.new + match.size
    if (old_at, new_at) != (len(old), len(new)):
        yield range(old_at, len(old)), range(new_at, len(new))


def _edits(matches: Sequence[Match], old_length: int, new_length: int) -> list[tuple[range, range]]:
    """The differing ranges. Two long ones with only a word or two between them are merged."""
    edits: list[tuple[range, range]] = []
    old_at = new_at = 0
    for match in (*matches, Match(old_length, new_length, 0)):
        old, new = range(old_at, match.old), range(new_at, match.new)
        old_at, new_at = match.old + match.size, match.new + match.size
        if not (old or new):
            continue
        if edits:
            last_old, last_new = edits[-1]
            shorter = min(max(len(last_old), len(last_new)), max(len(old), len(new)))
            if old.start - last_old.stop <= 2 and shorter >= _LONG_EDIT:
                old, new = range(last_old.start, old.stop), range(last_new.start, new.stop)
                edits.pop()
        edits.append((old, new))
    return edits


def _slid(ours: _Stream, theirs: _Stream, own: range, others: range) -> tuple[range, range]:
    """Words that one side alone has can often be read as starting earlier or later: prefer a paragraph's start."""
    if own and others:
        return own, others
    side, span, facing, at = (ours, own, theirs, others.start) if own else (theirs, others, ours, own.start)
    for step in (-1, 1):
        shift = 0
        while 0 <= span.start + shift < len(side.tokens) and abs(shift) <= _CONTEXT:
            if side.tokens[span.start + shift].start in side.breaks:
                return range(own.start + shift, own.stop + shift), range(others.start + shift, others.stop + shift)
            edge = shift if step > 0 else shift - 1
            if (
                min(span.start, at) + edge < 0
                or span.stop + edge >= len(side.tokens)
                or at + edge >= len(facing.tokens)
            ):
                break
            if (
                len(
                    {
                        side.tokens[span.start + edge].key,
                        side.tokens[span.stop + edge].key,
                        facing.tokens[at + edge].key,
                    }
                )
                > 1
            ):
                break
            shift += step
    return own, others


def _breaks(
    ours: _Stream, theirs: _Stream, matches: Sequence[Match], edited: list[range]
) -> list[tuple[range, range, Kind]]:
    """Where the same words run on in one text and open a paragraph in the other."""
    near = {at for span in edited for at in range(span.start, span.stop + 1)}
    pairs = ((match.old + step, match.new + step) for match in matches for step in range(1, match.size))
    return [
        (range(own, own), range(other, other), "layout")
        for own, other in pairs
        if (ours.tokens[own].start in ours.breaks) != (theirs.tokens[other].start in theirs.breaks) and own not in near
    ]
