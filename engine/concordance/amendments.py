"""What two versions change in the substance of their wording, and whether the logic changes with it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from inforce.base.text import Lang, Text

from .broken_limits import broken_limits
from .counterparts import Counterparts, Readers, counterparts
from .following import Following, Response, State
from .shifts import Shift

_NOTHING = Text.same("")


@dataclass(frozen=True, slots=True)
class Amendment:
    """One change of substance in a clause. It is plain data."""

    citations: tuple[str | None, str | None]
    """In each version that has the clause."""
    kind: str
    """`figure`, `negation`, `operative`, `name` or `sentence`; for the whole clause, `added`, `repealed` or
    `rewritten`; or `declaration`, where it states a default or a bound that changed."""
    state: State
    old: Text = _NOTHING
    new: Text = _NOTHING
    """The words, or nothing where there were none."""
    only_in: Lang | None = None
    carried_by: tuple[frozenset[str], frozenset[str]] = (frozenset(), frozenset())
    """If it is followed, the clauses of each version whose logic changed with it. A gate at the margin has none."""
    declared: frozenset[str] = frozenset()
    """Likewise, the facts and calendars whose declarations did."""
    bound: bool = False
    """Some decision should feel it."""
    effect: Literal["changes_decisions", "not_proved"] | None = None
    """What the logic that follows it does, once the versions' decisions have been compared."""
    reasons: tuple[Text, ...] = ()
    """The drafter's, where it is acknowledged."""

    @property
    def citation(self) -> str:
        return self.citations[1] or self.citations[0] or ""

    @property
    def is_whole(self) -> bool:
        return self.kind in ("added", "repealed", "rewritten")

    @property
    def is_unfollowed(self) -> bool:
        """The clause has logic, which does not do what the wording now says."""
        return self.state in ("left_behind", "doubtful")

    @property
    def is_fault(self) -> bool:
        return self.is_unfollowed and not self.reasons

    @property
    def is_error(self) -> bool:
        return self.is_fault and (self.kind, self.state) == ("figure", "left_behind")

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.new.en, self.new.fr, self.old.en, self.old.fr)))

    def without_effect(self) -> "Amendment | None":
        """What is left of it where the logic changed in form, and no decision feels that."""
        if self.kind == "declaration" or (self.is_whole and self.bound):
            return None
        return replace(self, state="left_behind" if self.bound else "no_logic")


def amendments(readers: Readers) -> list[Amendment]:
    """In reading order."""
    clauses = counterparts(readers)
    if not (reworded := [each for each in clauses if each.reworded]):
        return []
    following = Following(readers, clauses)
    found = []
    for clause in reworded:
        own = list(_of_clause(clause, following))
        # A word or a figure that is left behind by itself has the same mend.
        told = {word for each in own if each.is_unfollowed for word in (each.new.en, each.new.fr) if word}
        found += own + [
            Amendment(clause.citations, "operative", "left_behind", old, new, bound=True)
            for old, new in broken_limits(clause, readers, following, told)
        ]
    return found


def _of_clause(clause: Counterparts, following: Following) -> Iterator[Amendment]:
    def amendment(kind: str, response: Response, shift: Shift | None = None) -> Amendment:
        declared = frozenset(each.name for own in response.pieces for each in own if each.declares)
        found = Amendment(
            clause.citations, kind, response.state, carried_by=following.homes(response.pieces), declared=declared
        )
        if shift is None:
            return replace(found, bound=bound and kind != "declaration")
        only_in = next(iter(shift.cues)) if len(shift.cues) == 1 else None
        return replace(found, old=shift.written(0), new=shift.written(1), only_in=only_in, bound=bound)

    bound, whole = following.is_bound(clause), following.to_clause(clause) if clause.whole else None
    # Logic that stands as it was, under other words or in another clause, is judged by its figures and words alone.
    if whole and whole.state != "left_behind":
        yield amendment(clause.whole, whole)
    if whole is None or clause.whole == "rewritten":
        responses = {shift: following.to_shift(clause, shift) for shift in clause.shifts}
        old, new = ([piece for each in responses.values() for piece in each.pieces[side]] for side in (0, 1))
        for shift, response in responses.items():
            # An "and" or an "or" comes with the new words around it, and shares their answer.
            shared = Response("followed", (old, new)) if shift.is_slight and (old or new) else response
            yield amendment(shift.kind, shared, shift)
    elif bound and whole.state == "followed":
        lacking = Response("left_behind", ([], []))
        for shift in (each for each in clause.shifts if not each.is_slight):
            yield amendment(shift.kind, lacking if following.lacks(clause, shift) else whole, shift)
    elif bound:
        yield from (amendment(shift.kind, whole, shift) for shift in clause.shifts if not shift.is_slight)
    if any(stated := following.stated_declarations(clause)):
        yield amendment("declaration", Response("followed", stated))
