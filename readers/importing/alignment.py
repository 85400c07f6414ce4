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
    target: int
    """The clause's index among the targets."""
    earlier: "Move | None"

    def worth(self, unit: int) -> float:
        """Its score for a later unit, less the penalty for the units skipped between them."""
        return self.score + _LEFT_OUT * (unit - self.unit - 1)


class Aligner:
    def __init__(self, units: Sequence[Unit], targets: Sequence[TargetClause], likeness: Likeness) -> None:
        self.units, self.targets, self.likeness = units, targets, likeness
        self.alike = [likeness.to_each(unit.text) for unit in units]
        self.best_of_target = {
            target: max((alike.get(target, 0) for alike in self.alike), default=0) for target in targets
        }
        self.best_of_unit = [max(alike.values(), default=0) for alike in self.alike]
        self.reach = list(_reaches(targets))
        self.names = [target.name for target in targets]
        self.openings = cache(lambda at: list(self._openings(at)))

    def align(self, units: Sequence[int], free: Collection[int]) -> tuple[float, list[tuple[int, int]]]:
        """The best stretch among these units and targets: its score, and each unit that it places with its target."""
        best: Move | None = None
        ending: dict[int, Move] = {}
        """For each target, the best match so far that ends at it."""
        current: dict[int, Move] = {}
        for at in units:
            moves = {}
            for index, last in current.items():
                score = self._going_on(at, index) if last.unit == at - 1 else None
                if score is not None and last.score + score > ending[index].score - 1:
                    moves[index] = Move(last.score + score, at, index, last)
            for index, score in self.openings(at):
                move = _opened(at, index, score, ending, self.reach[index]) if index in free else None
                if move and (index not in moves or move.score > moves[index].score):
                    moves[index] = move
            for index, move in moves.items():
                if index not in ending or move.score > ending[index].worth(at + 1):
                    ending[index] = move
                if not best or move.score > best.score:
                    best = move
            current = moves
        total, pairs = best.score if best else 0, []
        while best:
            pairs.append((best.unit, best.target))
            best = best.earlier
        return total, pairs[::-1]

    def _openings(self, at: int) -> Iterator[tuple[int, float]]:
        """The targets that a unit could open, each with its score."""
        unit, alike = self.units[at], self.alike[at]
        name = name_in(unit.label)
        for index, (target, own) in enumerate(zip(self.targets, self.names, strict=True)):
            likeness = alike.get(target, 0)
            if name and own:
                score = sum(self._by_label(at, target)) if name == own else -inf
            elif own and target.after_label(unit.text) is not None:
                score = likeness + _SAME_CITATION
            else:
                score = likeness + self._without_label(at, target) if likeness >= _LEAST_UNLABELLED else -inf
            if score + _NEXT_CLAUSE > 0:
                yield index, score

    def _without_label(self, at: int, target: TargetClause) -> float:
        unit = self.units[at]
        if target.provision.heading:
            titled = not unit.label and unit.text[:1].isupper() and is_unpunctuated(unit.text.rstrip(":"))
            if not titled:
                return _ON_ONE_SIDE
            # A title's words may occur in many clauses' text, so it is also compared with the clause's heading.
            to_heading = self.likeness.between(unit.text, target.provision.heading)
            return _UNNUMBERED + (to_heading - self.alike[at][target]) / 2
        within_paragraph = at > 0 and unit.section is self.units[at - 1].section
        if (target.name and within_paragraph) or (unit.heading and len(target.family_text()) > 2 * len(unit.text)):
            return -inf
        return _ON_ONE_SIDE if unit.label or target.name or self._is_listed(at) else _UNNUMBERED

    def _by_label(self, at: int, target: TargetClause) -> tuple[float, float]:
        """The label's score, and the likeness of the text under it, which may be several paragraphs or items."""
        unit, key = self.units[at], target.provision.key
        following = takewhile(lambda each: not each.label, self.units[at + 1 : at + _OPENED])
        opened = " ".join(each.text for each in (unit, *following))
        likeness = max(self.alike[at].get(target, 0), self.likeness.between(opened, " ".join(target.parts)))
        if target.children:
            likeness = max(likeness, self.likeness.between(unit.text, target.family_text()))
        rival = max(self.best_of_target[target], self.best_of_unit[at])
        if likeness < _POOR and rival > likeness + _FAR_BETTER and self._is_prose(unit, target):
            return -inf, likeness
        if unit.section.citation == key:
            return _SAME_CITATION, likeness
        if key.endswith(f" {unit.section.citation}"):
            return _SAME_NUMBER, likeness
        return -inf if self._is_outdone(at, target) else _SAME_LABEL, likeness

    def _is_outdone(self, at: int, target: TargetClause) -> bool:
        """Whether the clause and the paragraph are each more like something else than like one another."""
        near = max(alike.get(target, 0) for alike in self.alike[at : at + _OPENED])
        return min(self.best_of_target[target], self.best_of_unit[at]) > near + _BETTER

    @staticmethod
    def _is_prose(unit: Unit, target: TargetClause) -> bool:
        """Whether both texts are long enough for their likeness to outweigh a label."""
        return not unit.heading and unit.text.count(" ") >= 5 and " ".join(target.parts).count(" ") >= 5

    def _going_on(self, at: int, index: int) -> float | None:
        unit, target = self.units[at], self.targets[index]
        likeness = self.alike[at].get(target, 0)
        if unit.label:
            return likeness + _GOES_ON if likeness and target.runs_in(name_in(unit.label)) else None
        better_elsewhere = self.best_of_unit[at] > likeness + _BETTER
        if unit.heading and ((better_elsewhere and unit.text.isupper()) or target.after_label(unit.text) is not None):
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


def _opened(at: int, index: int, score: float, ending: dict[int, Move], reach: int) -> Move | None:
    """The best way to open a clause: after one shortly before it, or as the first of a stretch."""
    best = Move(score, at, index, None) if score > 0 else None
    for earlier in range(max(reach, index - (_FARTHEST if score > 0 else 1)), index):
        if last := ending.get(earlier):
            total = last.worth(at) + score + (_LEFT_OUT * (index - earlier - 1) or _NEXT_CLAUSE)
            if total > (best.score if best else 0):
                best = Move(total, at, index, last)
    return best


def _reaches(targets: Sequence[TargetClause]) -> Iterator[int]:
    """For each target, the first that its stretch may hold.

    No stretch runs on into a large part of the rulebook, whose own text may stand elsewhere in the document.
    """
    tops = [index for index, target in enumerate(targets) if not index or target.provision.depth == 0]
    reach = 0
    for start, end in pairwise([*tops, len(targets)]):
        reach = start if end - start >= _LARGE_PART else reach
        yield from [reach] * (end - start)
