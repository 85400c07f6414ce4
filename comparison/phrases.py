"""Turn a minimal diff, which is often fragmented, into the phrases that a person would have marked."""

from collections.abc import Sequence
from dataclasses import dataclass

from inforce.base.sequences import Match

from .tokens import Token

# Unchanged words between two changes are merged into them if they are few, and if the changes are much longer.
_MOST_MERGED = 3
_EACH_PER_MERGED = 2
_BOTH_PER_MERGED = 20
# Where there are many changes, or little unchanged text, shorter changes are merged too.
_MANY_EDITS = 10
_LITTLE_KEPT = 0.35
_BOTH_PER_MERGED_IF_FRAGMENTED = 4
_FARTHEST_SLIDE = 200
_STOPS = frozenset(".;:,!?")


@dataclass(slots=True)
class Edit:
    """Tokens `old_start:old_end` are replaced by tokens `new_start:new_end`."""

    old_start: int
    old_end: int
    new_start: int
    new_end: int

    def shift(self, by: int) -> None:
        self.old_start += by
        self.old_end += by
        self.new_start += by
        self.new_end += by


def readable_edits(old: Sequence[Token], new: Sequence[Token], matches: Sequence[Match]) -> list[Edit]:
    edits = []
    old_at = new_at = 0
    for match in (*matches, Match(len(old), len(new), 0)):
        if (match.old, match.new) != (old_at, new_at):
            edits.append(Edit(old_at, match.old, new_at, match.new))
        old_at, new_at = match.old + match.size, match.new + match.size
    phrasing = _Phrasing(old, new)
    return phrasing.settled(phrasing.joined(phrasing.gathered(phrasing.rematched(edits))))


@dataclass(frozen=True, slots=True)
class _Phrasing:
    old: Sequence[Token]
    new: Sequence[Token]

    def rematched(self, edits: list[Edit]) -> list[Edit]:
        """Where scattered words that were kept also stand together on both sides, keep them there instead."""
        result: list[Edit] = []
        for edit in edits:
            result.append(edit)
            while len(result) >= 3 and (fewer := self._rematch(*result[-3:])):
                result[-3:] = fewer
        return result

    def _rematch(self, first: Edit, middle: Edit, last: Edit) -> list[Edit] | None:
        if max(last.old_end - first.old_start, last.new_end - first.new_start) > _FARTHEST_SLIDE:
            return None
        kept = middle.old_start - first.old_end + last.old_start - middle.old_end
        old = [token.key for token in self.old[first.old_start : last.old_end]]
        new = [token.key for token in self.new[first.new_start : last.new_end]]
        places = {tuple(new[index : index + kept]): index for index in range(len(new) - kept + 1)}
        for index in range(len(old) - kept + 1):
            if (place := places.get(tuple(old[index : index + kept]))) is not None:
                old_at, new_at = first.old_start + index, first.new_start + place
                halves = (
                    Edit(first.old_start, old_at, first.new_start, new_at),
                    Edit(old_at + kept, last.old_end, new_at + kept, last.new_end),
                )
                return [edit for edit in halves if edit.old_start < edit.old_end or edit.new_start < edit.new_end]
        return None

    def gathered(self, edits: list[Edit]) -> list[Edit]:
        """Merge edits without marking more words, by sliding an insertion or deletion over the words it repeats."""
        result: list[Edit] = []
        for edit in edits:
            while result:
                last = result[-1]
                between = edit.old_start - last.old_end
                if self._slide_distance(edit, -1, between) == between:
                    edit.shift(-between)
                elif self._slide_distance(last, 1, between) == between:
                    last.shift(between)
                else:
                    break
                edit = Edit(last.old_start, edit.old_end, last.new_start, edit.new_end)
                result.pop()
            result.append(edit)
        return result

    def joined(self, edits: list[Edit]) -> list[Edit]:
        """Merge two long changes with the few unchanged words between them, unless one is a figure."""
        kept = len(self.old) - sum(edit.old_end - edit.old_start for edit in edits)
        fragmented = len(edits) >= _MANY_EDITS or kept < _LITTLE_KEPT * min(len(self.old), len(self.new))
        both_per_merged = _BOTH_PER_MERGED_IF_FRAGMENTED if fragmented else _BOTH_PER_MERGED
        result: list[tuple[Edit, int]] = []
        for edit in edits:
            size = _words(self.old[edit.old_start : edit.old_end]) + _words(self.new[edit.new_start : edit.new_end])
            while result:
                last, last_size = result[-1]
                between = self.old[last.old_end : edit.old_start]
                words = _words(between)
                if (
                    words > _MOST_MERGED
                    or words * _EACH_PER_MERGED > min(size, last_size)
                    or words * both_per_merged > size + last_size
                    or any(token.figure for token in between)
                    or (not words and max(size, last_size) <= 2)
                ):
                    break
                edit = Edit(last.old_start, edit.old_end, last.new_start, edit.new_end)
                size += last_size
                result.pop()
            result.append((edit, size))
        return [edit for edit, _ in result]

    def settled(self, edits: list[Edit]) -> list[Edit]:
        """Slide each insertion or deletion to where it starts and ends most like a phrase."""
        for index, edit in enumerate(edits):
            before = edit.old_start - (edits[index - 1].old_end + 1 if index else 0)
            after = (edits[index + 1].old_start - 1 if index + 1 < len(edits) else len(self.old)) - edit.old_end
            tokens, start, end = self._sole_side(edit)
            shifts = range(-self._slide_distance(edit, -1, before), self._slide_distance(edit, 1, after) + 1)
            edit.shift(
                max(
                    shifts, key=lambda by: (_boundary_score(tokens, start + by) + _boundary_score(tokens, end + by), by)
                )
            )
        return edits

    def _sole_side(self, edit: Edit) -> tuple[Sequence[Token], int, int]:
        if edit.old_start == edit.old_end:
            return self.new, edit.new_start, edit.new_end
        return self.old, edit.old_start, edit.old_end

    def _slide_distance(self, edit: Edit, direction: int, room: int) -> int:
        """How far, up to `room`, an insertion or deletion can slide and give the same text. 0 for a replacement."""
        if edit.old_start < edit.old_end and edit.new_start < edit.new_end:
            return 0
        tokens, start, end = self._sole_side(edit)
        room = min(room, _FARTHEST_SLIDE)
        for distance in range(room):
            offset = distance if direction > 0 else -distance - 1
            if tokens[start + offset].key != tokens[end + offset].key:
                return distance
        return room


def _words(tokens: Sequence[Token]) -> int:
    return sum(token.is_word for token in tokens)


def _boundary_score(tokens: Sequence[Token], index: int) -> int:
    """How natural it is for a change to start or end just before this token."""
    if index in (0, len(tokens)):
        return 3
    if tokens[index - 1].end == tokens[index].start:
        return 1 if tokens[index].key in _STOPS else 0
    return 3 if tokens[index - 1].key in _STOPS else 1
