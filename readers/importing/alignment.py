"""Find the best match between consecutive paragraphs and consecutive clauses, keeping the order of both."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import pairwise, takewhile
from math import inf
from typing import NamedTuple

from inforce.readers.documents.prose import is_unpunctuated

from .likeness import Likeness
from .units import TargetClause, Unit, name_in

# Scores are on the scale of likeness, from 0 to 1.
_SAME_CITATION = 0.5
_SAME_NUMBER = 0.1
_SAME_LABEL = -0.1
_NEXT_CLAUSE = 0.15
_LEFT_OUT = -0.02
"""For each paragraph or clause passed over within a stretch."""
_FARTHEST = 12
_LARGE_PART = 10
_UNNUMBERED = -0.12
_ON_ONE_SIDE = -0.3
"""Of a label or a heading that the other lacks."""
_GOES_ON = -0.15
_GOES_ON_WITH_HEADING = -0.25
_LEAST_UNLABELLED = 0.15
_OPENED = 4
_TIE_BREAK = 0.001
# A label is outweighed where the words fit poorly, and some other pairing is better by this much.
_POOR = 0.35
_FAR_BETTER = 0.3
_BETTER = 0.15


class Move(NamedTuple):
    score: float
    unit: int
    slot: int
    earlier: "Move | None"

    def worth(self, unit: int) -> float:
        """Its score for a later unit, less the penalty for the units skipped between them."""
        return self.score + _LEFT_OUT * (unit - self.unit - 1)


class Aligner:
    def __init__(self, units: Sequence[Unit], slots: Sequence[TargetClause], likeness: Likeness) -> None:
        self.units, self.slots, self.likeness = units, slots, likeness
        self.alike = [likeness.to_each(unit.text) for unit in units]
        self.best_of_slot = {slot: max((alike.get(slot, 0) for alike in self.alike), default=0) for slot in slots}
        self.best_of_unit = [max(alike.values(), default=0) for alike in self.alike]
        self.reach = list(_reaches(slots))
        self.names = [slot.name for slot in slots]
        self.openings = cache(lambda at: list(self._openings(at)))

    def align(self, units: Sequence[int], free: Collection[int]) -> tuple[float, list[tuple[int, int]]]:
        """The best stretch among these units and slots: its score, and each unit that it places with its slot."""
        best: Move | None = None
        ending: dict[int, Move] = {}
        """For each slot, the best match so far that ends at it."""
        current: dict[int, Move] = {}
        for at in units:
            moves = {}
            for slot, last in current.items():
                score = self._going_on(at, slot) if last.unit == at - 1 else None
                if score is not None and last.score + score > ending[slot].score - 1:
                    moves[slot] = Move(last.score + score, at, slot, last)
            for slot, score in self.openings(at):
                move = _opened(at, slot, score, ending, self.reach[slot]) if slot in free else None
                if move and (slot not in moves or move.score > moves[slot].score):
                    moves[slot] = move
            for slot, move in moves.items():
                if slot not in ending or move.score > ending[slot].worth(at + 1):
                    ending[slot] = move
                if not best or move.score > best.score:
                    best = move
            current = moves
        total, pairs = best.score if best else 0, []
        while best:
            pairs.append((best.unit, best.slot))
            best = best.earlier
        return total, pairs[::-1]

    def _openings(self, at: int) -> Iterator[tuple[int, float]]:
        """The slots that a unit could open, each with its score."""
        unit, alike = self.units[at], self.alike[at]
        name = name_in(unit.label)
        for index, (slot, own) in enumerate(zip(self.slots, self.names, strict=True)):
            likeness = alike.get(slot, 0)
            if name and own:
                score = sum(self._by_label(at, slot)) if name == own else -inf
            elif own and slot.after_label(unit.text) is not None:
                score = likeness + _SAME_CITATION
            else:
                score = likeness + self._without_label(at, slot) if likeness >= _LEAST_UNLABELLED else -inf
            if score + _NEXT_CLAUSE > 0:
                yield index, score

    def _without_label(self, at: int, slot: TargetClause) -> float:
        unit = self.units[at]
        if slot.provision.heading:
            titled = not unit.label and unit.text[:1].isupper() and is_unpunctuated(unit.text.rstrip(":"))
            if not titled:
                return _ON_ONE_SIDE
            # A title's words may occur in many clauses' text, so it is also compared with the clause's heading.
            to_heading = self.likeness.between(unit.text, slot.provision.heading)
            return _UNNUMBERED + (to_heading - self.alike[at][slot]) / 2
        within_paragraph = at > 0 and unit.section is self.units[at - 1].section
        if (slot.name and within_paragraph) or (unit.heading and len(slot.family_text()) > 2 * len(unit.text)):
            return -inf
        return _ON_ONE_SIDE if unit.label or slot.name or self._is_listed(at) else _UNNUMBERED

    def _by_label(self, at: int, slot: TargetClause) -> tuple[float, float]:
        """The label's score, and the likeness of the text under it, which may be several paragraphs or items."""
        unit, key = self.units[at], slot.provision.key
        following = takewhile(lambda each: not each.label, self.units[at + 1 : at + _OPENED])
        opened = " ".join(each.text for each in (unit, *following))
        likeness = max(self.alike[at].get(slot, 0), self.likeness.between(opened, " ".join(slot.parts)))
        if slot.children:
            likeness = max(likeness, self.likeness.between(unit.text, slot.family_text()))
        rival = max(self.best_of_slot[slot], self.best_of_unit[at])
        if likeness < _POOR and rival > likeness + _FAR_BETTER and self._is_prose(unit, slot):
            return -inf, likeness
        if unit.section.citation == key:
            return _SAME_CITATION, likeness
        if key.endswith(f" {unit.section.citation}"):
            return _SAME_NUMBER, likeness
        return -inf if self._is_outdone(at, slot) else _SAME_LABEL, likeness

    def _is_outdone(self, at: int, slot: TargetClause) -> bool:
        """Whether the clause and the paragraph are each more like something else than like one another."""
        near = max(alike.get(slot, 0) for alike in self.alike[at : at + _OPENED])
        return min(self.best_of_slot[slot], self.best_of_unit[at]) > near + _BETTER

    @staticmethod
    def _is_prose(unit: Unit, slot: TargetClause) -> bool:
        """Whether both texts are long enough for their likeness to outweigh a label."""
        return not unit.heading and unit.text.count(" ") >= 5 and " ".join(slot.parts).count(" ") >= 5

    def _going_on(self, at: int, index: int) -> float | None:
        unit, slot = self.units[at], self.slots[index]
        likeness = self.alike[at].get(slot, 0)
        if unit.label:
            return likeness + _GOES_ON if likeness and slot.runs_in(name_in(unit.label)) else None
        better_elsewhere = self.best_of_unit[at] > likeness + _BETTER
        if unit.heading and ((better_elsewhere and unit.text.isupper()) or slot.after_label(unit.text) is not None):
            return None
        score = likeness + (_GOES_ON_WITH_HEADING if unit.heading else _GOES_ON)
        # A paragraph that is more like another clause adds nothing to this clause's score.
        score = min(score, -_TIE_BREAK) if better_elsewhere else score
        bound = self._is_listed(at) or unit.section is self.units[at - 1].section
        return max(score, _TIE_BREAK) if bound else score

    def _is_listed(self, at: int) -> bool:
        """Whether it is an unlabelled item that goes on with the sentence before it."""
        text, before = self.units[at].text, self.units[at - 1].text if at else ""
        return (
            text[:1].islower() and not text.endswith(":") and before.endswith((":", ";", " and", " or", " et", " ou"))
        )


def _opened(at: int, slot: int, score: float, ending: dict[int, Move], reach: int) -> Move | None:
    """The best way to open a clause: after one shortly before it, or as the first of a stretch."""
    best = Move(score, at, slot, None) if score > 0 else None
    for earlier in range(max(reach, slot - (_FARTHEST if score > 0 else 1)), slot):
        if last := ending.get(earlier):
            total = last.worth(at) + score + (_LEFT_OUT * (slot - earlier - 1) or _NEXT_CLAUSE)
            if total > (best.score if best else 0):
                best = Move(total, at, slot, last)
    return best


def _reaches(slots: Sequence[TargetClause]) -> Iterator[int]:
    """For each slot, the first that its stretch may hold.

    No stretch runs on into a large part of the rulebook, whose own text may stand elsewhere in the document.
    """
    tops = [index for index, slot in enumerate(slots) if not index or slot.provision.depth == 0]
    reach = 0
    for start, end in pairwise([*tops, len(slots)]):
        reach = start if end - start >= _LARGE_PART else reach
        yield from [reach] * (end - start)
