"""Whether a new figure takes, in the logic, the place of the one that it replaces in the wording."""

from collections.abc import Iterator

from .figures import Figure
from .logic_figures import as_in_logic
from .pieces import Piece
from .shifts import Shift


def is_in_place(shift: Shift) -> bool:
    """Whether one thing replaces another among words that stay, so that there is no doubt which replaces which."""
    return any(
        old and new and (old.sentence, old.place) == (new.sentence, new.place) and old.likeness(new) > 0.5
        for old, new in shift.cues.values()
    )


def is_misplaced(shift: Shift, others: list[Shift], changed: tuple[list[Piece], list[Piece]]) -> bool:
    """Where rules keep their form: the old figure gives way to another one's successor, or to a count in a new unit."""
    old, new = (as_in_logic(each) if each else None for each in shift.figures)
    if not (old and new):
        return False
    pairs = list(_successions(old, changed))
    if any(after.agrees(new) for _, after in pairs):
        return not any(after.agrees(new) and _keeps_unit(before, after, old, new) for before, after in pairs)
    rivals = [as_in_logic(figure) for each in others if is_in_place(each) and (figure := each.figures[1])]
    return is_in_place(shift) and any(after.agrees(each) for _, after in pairs for each in rivals)


def _successions(figure: Figure, changed: tuple[list[Piece], list[Piece]]) -> Iterator[tuple[Figure, Figure]]:
    """Each use of a figure, with what stands there in the likeliest rules of the same form."""
    for piece in changed[0]:
        places = [at for at, (_, each) in enumerate(piece.figures) if each.agrees(figure)]
        before, after = ([each for each in side if each.outline == piece.outline] if places else [] for side in changed)
        if len(before) != len(after):
            continue
        kept = [sum(a.equals(b) for (_, a), (_, b) in zip(piece.figures, e.figures, strict=True)) for e in after]
        for each in (each for each, count in zip(after, kept, strict=True) if count == max(kept)):
            for at in places:
                same = (other for other, place in enumerate(piece.places) if place == piece.places[at])
                yield from ((piece.figures[at][1], each.figures[other][1]) for other in same)


def _keeps_unit(before: Figure, after: Figure, old: Figure, new: Figure) -> bool:
    """A bare 5 that stood for "5 days" counts days, so "2 weeks" is 14."""
    if before.senses[0][1] or after.senses[0][1] or old.kind != new.kind:
        return True
    units = {unit for value, unit in old.senses if value == before.senses[0][0]}
    return any(value == after.senses[0][0] and unit in units for value, unit in new.senses)
