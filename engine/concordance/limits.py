"""Whether the logic takes a figure as the word beside it says: "at most 5 days", "up to $500", "10 days after".

Logic may state a limit from its other side, as `days > 5` does "at most 5 days". Both put the figure itself on the
same side of the line. Which side a rule is on can only be told from the same rule in the earlier version.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from inforce.grammar.syntax import Apply, Constant, Expression

from .cues import Cue, CuedText
from .figures import Figure
from .logic_figures import as_in_logic, figures_of, walk
from .pieces import Piece, outline_of

_COMPARED = {"more_than": "more", "less_than": "less", "at_least": "at_least", "at_most": "at_most"}
_DATED = {"after": "more", "before": "less", "on_or_after": "at_least", "on_or_before": "at_most"}
_CAPS = {"lesser": "at_most", "greater": "at_least"}
_MIRRORED = {"more": "less", "less": "more", "at_least": "at_most", "at_most": "at_least"}
_OTHER_SIDE = {"more": "at_most", "less": "at_least", "before": "after"}
_OTHER_SIDE |= {other: sense for sense, other in _OTHER_SIDE.items()}


@dataclass(frozen=True, slots=True, eq=False)
class Limit:
    """A figure of the wording. `sense` is empty where no word limits it."""

    cue: Cue
    figure: Figure
    sense: str = ""
    word: Cue | None = None
    written: str = ""

    def is_at(self, other: "Limit") -> bool:
        same_kind = _is_direction(self.sense) == _is_direction(other.sense)
        return same_kind and (self.cue.sentence, self.cue.place) == (other.cue.sentence, other.cue.place)


@dataclass(frozen=True, slots=True)
class Use:
    """What a rule does with a figure: a `test`, a `cap`, a `shift` of a date, or something `else`."""

    figure: Figure
    kind: str
    sense: str = ""
    role: object = None
    """The same in a rule that was only given another sign or another figure here."""


def limits_in(text: CuedText) -> list[Limit]:
    found = []
    for at, cue in enumerate(text.cues):
        if not cue.figure:
            continue
        figure, own = as_in_logic(cue.figure), []
        for side, near in (("before", text.cues[max(at - 1, 0) : at]), ("after", text.cues[at + 1 : at + 2])):
            for word in (each for each in near if each.sentence is cue.sentence):
                if sense := _sense(word, cue, side):
                    words = (word, cue) if side == "before" else (cue, word)
                    own.append(Limit(cue, figure, sense, word, " ".join(each.written for each in words)))
        found += own or [Limit(cue, figure)]
    return found


def _sense(word: Cue, cue: Cue, side: str) -> str | None:
    assert cue.figure
    is_next = cue.setting.get((side, word.sense)) == 1
    if side == "before":
        dated = _DATED if cue.figure.kind in ("date", "time") else {}
        is_own = word.sense in _MIRRORED and not _trails(word)
        return (word.sense if is_own else dated.get(word.sense)) if is_next else None
    if _is_direction(word.sense):
        return word.sense if is_next and cue.figure.kind == "period" else None
    # "100 contracts or more".
    return word.sense if word.sense in _MIRRORED and _trails(word) and word.place - cue.place <= 1 else None


def _trails(word: Cue) -> bool:
    return word.written.lower().startswith(("or ", "ou ", "et "))


def _is_direction(sense: str) -> bool:
    return sense in ("before", "after")


def uses_in(piece: Piece) -> Iterator[Use]:
    gives = piece.name, piece.outline[1], tuple(outline_of(each, figures=True) for each in piece.values)
    for expression in (*piece.tests, *piece.values):
        figures, denied = figures_of(expression), {id(expression): False}
        for part, parent, at in walk(expression):
            if parent:
                denied[id(part)] = denied[id(parent)] != (parent.operator == "not")
            if isinstance(part, Constant) and part in figures:
                is_test = any(each is expression for each in piece.tests)
                role = gives if is_test else piece.name
                yield _use(figures[part], parent, at, role, denied[id(part)])


def _use(figure: Figure, parent: Apply | None, at: int, role: object, denied: bool) -> Use:
    if parent is None:
        return Use(figure, "else")
    operator, others = parent.operator, _others(parent, at)
    if operator in _COMPARED and at < 2:
        sense = _COMPARED[operator] if at else _MIRRORED[_COMPARED[operator]]
        return Use(figure, "test", _OTHER_SIDE[sense] if denied else sense, (role, others))
    if operator in _CAPS:
        return Use(figure, "cap", _CAPS[operator])
    if figure.kind == "period" and operator.endswith(("s_after", "s_before")):
        return Use(figure, "shift", operator.rpartition("_")[2], (role, others))
    return Use(figure, "else")


def _others(parent: Apply, at: int) -> object:
    operands: list[Expression] = [each for place, each in enumerate(parent.operands) if place != at]
    return tuple(map(outline_of, operands))


def contradicted(limit: Limit, stated: list[Limit], pieces: Iterable[Piece]) -> bool:
    """Whether a rule draws the line elsewhere, or has a floor for a cap. `stated` is all the wording near the rules."""
    uses = [each for piece in pieces for each in uses_in(piece) if each.figure.agrees(limit.figure)]
    # `> 5` and `is 5` make "at least 5", and `greater of (x, 500) - 500` is what lies beyond a cap.
    if limit.sense not in _MIRRORED or any(each.kind == "else" for each in uses):
        return False
    for use in uses:
        senses = {each.sense for each in stated if use.figure.agrees(each.figure)} - {"before", "after"}
        if use.kind == "test" and senses.isdisjoint(("", use.sense, _OTHER_SIDE[use.sense])):
            return True
        if use.kind == "cap" and senses == {_MIRRORED[use.sense]} and all(each.kind == "cap" for each in uses):
            return True
    return False


def turned(limits: tuple[Limit, Limit], pieces: tuple[list[Piece], list[Piece]]) -> bool:
    """Whether a rule that took the wording's side of a limit now takes the other, or the other way round."""
    sides: list[dict[object, set[bool]]] = [{}, {}]
    for limit, own, found in zip(limits, pieces, sides, strict=True):
        for use in (each for piece in own for each in uses_in(piece)):
            if use.role and use.figure.agrees(limit.figure) and limit.sense in (use.sense, _OTHER_SIDE[use.sense]):
                found.setdefault(use.role, set()).add(use.sense == limit.sense)
    return any(role in sides[0] and sides[0][role].isdisjoint(now) for role, now in sides[1].items())
