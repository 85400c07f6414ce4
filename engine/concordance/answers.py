"""Whether a change of logic can be the answer to one changed word, as far as the logic's form tells."""

from collections import Counter
from collections.abc import Iterable

from inforce.engine.model.program import Program

from .cues import Cue
from .pieces import Piece, outline_of
from .shifts import Shift

Sides = tuple[list[Piece], list[Piece]]
_SIGNS = {"more_than", "less_than", "at_least", "at_most"}
_EDGES = ({"more", "at_least"}, {"less", "at_most"})
_SHIFTS = ("days", "months", "years", "business_days")
_RIVALS: tuple[dict[str, set[str]], ...] = (
    {"greatest": {"greater", "highest"}, "least": {"lesser", "lowest"}},
    {"latest": {"greater", "highest"}, "earliest": {"lesser", "lowest"}},
    {"up": {"round_up"}, "down": {"round_down"}, "nearest": {"round"}},
    {"up": {"add"}, "down": {"subtract"}},
    {way: {f"{unit}_{way}" for unit in _SHIFTS} for way in ("before", "after")},
)
"""Words of which one replaces another, with the operators that say each."""
_CAPS = {"at_most": "lesser", "at_least": "greater"}
_CONNECTIVES = {"and", "or", "test"}
_LEADING_WORDS = 5


def may_answer(changed: Sides, shift: Shift, others: list[Shift], program: Program) -> bool:
    """`others` is all that the clause changes, and `program` the later version."""
    old, new = map(_parts, changed)
    gone, come = set(old - new), set(new - old)
    differing, own = (gone | come) - {"#"}, _claims(shift)
    theirs = {part for each in others if each is not shift for part in _claims(each)}
    # "May not exceed $500" is a cap, and no more.
    is_modal = shift.senses in ({"may"}, {"shall"})
    if differing and differing <= theirs and differing.isdisjoint(own) and not is_modal:
        return False
    if shift.senses == {"and", "or"} and differing <= {*_SIGNS, "not"}:
        return _is_inverted(changed)
    if shift.old and shift.new:
        before, after = shift.old.sense, shift.new.sense
        for rivals in (each for each in _RIVALS if before in each and after in each):
            wrong = {part for sense, parts in rivals.items() if sense != after for part in parts}
            if gone & rivals[before] and come & wrong and not come & rivals[after]:
                return False
    elif (
        shift.new and shift.new.sense in ("except", "only") and all(e is shift or e.kind != "negation" for e in others)
    ):
        return not _narrows_wrongly(changed, shift.new, program)
    return True


def _parts(pieces: Iterable[Piece]) -> Counter[str]:
    """The operators and names of some rules, with a `rule` for each of them and a `test` for each condition."""
    found = Counter[str]()
    for piece in pieces:
        found.update([f"rule {piece.name} {piece.outline[1]}", *["test"] * len(piece.tests)])
        words = (word for each in (*piece.tests, *piece.values) for word in outline_of(each))
        found.update(word if word.startswith("one_of/") else word.partition("/")[0] for word in words)
    return found


def _claims(shift: Shift) -> set[str]:
    """The parts of logic that say this change, and so say no other."""
    if shift.senses == {"and", "or"}:
        return _CONNECTIVES
    if shift.senses in _EDGES:
        return _SIGNS
    if shift.old and shift.new:
        return {part for rivals in _RIVALS if shift.senses <= rivals.keys() for e in rivals.values() for part in e}
    return {_CAPS[each] for each in shift.senses if each in _CAPS}


def _is_inverted(changed: Sides) -> bool:
    """`not a and not b`, for the other result, says "a or b"."""
    tests = [{outline_of(each) for piece in side for each in piece.tests} for side in changed]
    values = [{outline_of(each, figures=True) for piece in side for each in piece.values} for side in changed]
    is_gate = not all(values)
    is_formula = not any(tests)
    return (len(tests[1] - tests[0]) > 1 and (is_gate or values[0] != values[1])) or (is_formula and _denies(changed))


def _denies(changed: Sides) -> bool:
    old, new = map(_parts, changed)
    return (new - old).total() > 1


def _narrows_wrongly(changed: Sides, word: Cue, program: Program) -> bool:
    """Whether the rules now apply only to those whom the wording excepts, or only to those whom "only" leaves out."""
    old, new = ([(e.outline[:2], [outline_of(v, figures=True) for v in e.values]) for e in side] for side in changed)
    if old != new or not all(each.values for each in changed[1]):
        return False
    # In "unless the member is absent", the words that go on from the label may well turn it round.
    said = [each.removesuffix("s") for each in word.sentence[word.place :]]
    verdicts = []
    for before, after in zip(*changed, strict=True):
        for fact, values in after.only_for.items():
            if before.only_for.get(fact) == values or not (variable := program.variables.get(fact)):
                continue
            for value, label in (variable.type.options or {"True": variable.label}).items():
                labels = ([e.removesuffix("s") for e in text.casefold().split()] for text in (label.en, label.fr))
                if any(each == said[-len(each) :] and len(said) - len(each) <= _LEADING_WORDS for each in labels):
                    verdicts.append(values == {value} if word.sense == "except" else value not in values)
    return bool(verdicts) and all(verdicts)
