"""Whether the logic that a clause rests on was amended as its wording was. It goes by form, with no solver."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

from inforce.base.text import LANGS

from .answers import may_answer
from .counterparts import Counterparts, Readers
from .declared_values import states
from .figures import Figure, figures_in
from .logic import stated_in
from .logic_figures import as_in_logic, goes_unsaid
from .pieces import Piece, Pieces
from .places import is_misplaced
from .shifts import Shift

SIDES = (0, 1)
_PRIORITIES = {"except", "despite", "subject_to"}
_QUANTITIES = ("money", "percent", "period", "number", "date", "time")
State = Literal["followed", "left_behind", "doubtful", "no_logic"]
"""A figure is `doubtful` where the logic never held it, and follows the clause's other figures, or where the logic
also drops a use of it that the wording may keep."""
Sides = tuple[list[Piece], list[Piece]]


@dataclass(frozen=True, slots=True)
class Response:
    """What the logic does about one change of wording."""

    state: State
    pieces: Sides
    """If it is followed, the pieces of each version that changed with it."""


class Following:
    def __init__(self, readers: Readers, clauses: list[Counterparts]) -> None:
        self._readers = readers
        renumbered = {old: new for old, new in (each.citations for each in clauses) if old and new}
        self._pieces = Pieces(readers[0].program, renumbered), Pieces(readers[1].program, {})
        self._clauses = [{each.citations[side]: each for each in clauses} for side in SIDES]
        forms = [{piece.form for piece in each.all} for each in self._pieces]
        self._changed = [{e for e in self._pieces[side].all if e.form not in forms[1 - side]} for side in SIDES]
        if any(reader.program.questions for reader in readers):
            self._changed = [
                changed & each.deciding() for changed, each in zip(self._changed, self._pieces, strict=True)
            ]
        replaced = [(old, new) for each in clauses for old, new in map(_figures, each.shifts) if old and new]
        self._scope = cache(self._scope_of)
        self._explained = set(self._refigured(replaced))
        """The pieces that changed in nothing but figures that some wording changed too."""

    def to_clause(self, clause: Counterparts) -> Response:
        """For a clause that is new, repealed or rewritten."""
        own = self._own(clause)
        for scope in (own, self._scope(clause, reading=False), self._scope(clause) if any(own) else own):
            if any(pieces := self._among(scope, explained=scope is own)) and self._has_logic(clause):
                return Response("followed", pieces)
        return Response("left_behind" if any(own) else "no_logic", ([], []))

    def to_shift(self, clause: Counterparts, shift: Shift) -> Response:
        if shift.kind == "figure":
            return self._to_figure(clause, shift, self._scope(clause))
        if not self._has_logic(clause):
            return Response("no_logic", ([], []))
        pieces = self._answering(clause, shift)
        if any(pieces) and may_answer(pieces, shift, clause.shifts, self._readers[1].program):
            return Response("followed", pieces)
        return Response("left_behind", ([], []))

    def rules_near(self, clause: Counterparts, side: int) -> tuple[list[Piece], list[str]]:
        """The rules of its family that no reading explains, and the clauses of that family."""
        near = self._scope(clause, reading=False)[side]
        return [each for each in near if not (side and self._is_explained(each))], self._family(clause, side)

    def _is_explained(self, piece: Piece) -> bool:
        readings = self._readings(piece) if piece.see else []
        return any(figure.agrees(each) for _, figure in piece.figures for each in readings)

    def lacks(self, clause: Counterparts, shift: Shift) -> bool:
        """Whether a figure that the wording gains is nowhere in the logic, its readings, or the labels of its facts."""
        old, new = _figures(shift)
        if old or not new or new.faint or new.kind not in _QUANTITIES or goes_unsaid(new):
            return False
        scope, reader = self._scope(clause)[1], self._readers[1]
        if _holding(scope, new) or self._is_read_otherwise(scope):
            return False
        variables = reader.program.variables
        read = [variables[name] for piece in scope for name in piece.reads if name in variables]
        labels = [text for each in read for text in (each.label, *each.type.options.values())]
        told = [figure for text in labels for lang in LANGS for figure in figures_in(text[lang], lang, reader.dollar)]
        return not any(map(new.equals, [*told, *(each for piece in scope for each in self._readings(piece))]))

    def homes(self, pieces: Sides) -> tuple[frozenset[str], frozenset[str]]:
        """The clauses that hold these rules and gates, as each version cites them. The margin is an empty citation."""
        pairs = [
            self._clauses[side][each.clause].citations if each.clause else ("", "")
            for side in SIDES
            for each in pieces[side]
            if not each.declares
        ]
        old, new = (frozenset(key for pair in pairs if (key := pair[side]) is not None) for side in SIDES)
        return old, new

    def is_bound(self, clause: Counterparts) -> bool:
        """Whether some decision should feel a change of substance in it."""
        return any(self._own(clause)) or (not clause.whole and self._has_logic(clause))

    def stated_declarations(self, clause: Counterparts) -> Sides:
        """The changed defaults and bounds, of facts that both versions have, that its wording states."""
        shared = self._readers[0].program.variables.keys() & self._readers[1].program.variables.keys()
        old, new = (
            [
                each
                for each in self._changed[side]
                if each.declares and each.name in shared and states(reader, key, each)
            ]
            if key
            else []
            for side, (reader, key) in enumerate(zip(self._readers, clause.citations, strict=True))
        )
        return old, new

    def _to_figure(self, clause: Counterparts, shift: Shift, scope: Sides) -> Response:
        (old, new), has_logic = _figures(shift), any(self._own(clause))
        held = bool(old and _holding(scope[0], old))
        if not held and (not has_logic or (old and new)) and (declared := self._declarations(old, new)):
            return Response("followed", declared)
        left, arrived = (self._moved(scope, side, figure) for side, figure in enumerate((old, new)))
        if old and held:
            if new:
                follows = left and (arrived or goes_unsaid(new) or self._is_read_otherwise(scope[1]))
            else:
                follows = left and _count(scope[1], old) < _count(scope[0], old)
            changed = self._among(scope, explained=True)
            if follows and not self._lingers(clause, old) and not is_misplaced(shift, clause.shifts, changed):
                if self._takes_too_much(clause, old, scope):
                    return Response("doubtful", ([], []))
                own = self._own(clause)
                nearest = [each for each in left if each in own[0]], [each for each in arrived if each in own[1]]
                return Response("followed", nearest if all(nearest) else (left, arrived))
            # A 1 in the logic of other clauses is no sign that this clause is encoded.
            if has_logic or not goes_unsaid(old):
                return Response("left_behind", ([], []))
        elif arrived:
            return Response("followed", ([], arrived))
        elif not old and self._has_logic(clause) and self.lacks(clause, shift):
            return Response("left_behind", ([], []))
        if self._has_logic(clause) and any(others := self._answering(clause, shift)):
            return Response("followed", others)
        if not has_logic:
            return Response("no_logic", ([], []))
        return Response("doubtful" if any(self._among(self._own(clause), explained=True)) else "left_behind", ([], []))

    def _own(self, clause: Counterparts) -> Sides:
        old, new = (self._pieces[s].in_clause.get(key, []) if (key := clause.citations[s]) else [] for s in SIDES)
        return old, new

    def _scope_of(self, clause: Counterparts, *, reading: bool = True) -> Sides:
        """Its logic, with that of the clauses that hold it or that it holds, and all that this reads."""
        found = []
        for side, pieces in enumerate(self._pieces):
            near = [piece for key in self._family(clause, side) for piece in pieces.in_clause.get(key, ())]
            found.append(pieces.read_by(near) if reading else near)
        return found[0], found[1]

    def _family(self, clause: Counterparts, side: int) -> list[str]:
        """Where a version lacks the clause, those of its kin that it has."""
        citation, version = clause.citations[side], self._readers[side].version
        if citation is None:
            kin = (self._clauses[1 - side][each].citations[side] for each in self._family(clause, 1 - side))
            return [each for each in kin if each]
        holders = set(version.ancestry(citation))
        return [each for each in version.clauses if each in holders or citation in version.ancestry(each)]

    def _has_logic(self, clause: Counterparts) -> bool:
        """Its own, or that of the items that its words lead into, or that of the opening words that it goes on from."""
        for reader, pieces, citation in zip(self._readers, self._pieces, clause.citations, strict=True):
            if citation is None:
                continue
            version = reader.version
            if any(key and own and citation in version.ancestry(key) for key, own in pieces.in_clause.items()):
                return True
            for holder in list(version.ancestry(citation))[1:]:
                if reader.text(holder, "en").endswith("."):
                    break
                if pieces.in_clause.get(holder):
                    return True
        return False

    def _among(self, scope: Sides, *, explained: bool = False) -> Sides:
        """Those that changed. Unless `explained`, not those that only follow the figures of some wording."""
        old, new = (
            [each for each in scope[side] if each in self._changed[side] and (explained or each not in self._explained)]
            for side in SIDES
        )
        return old, new

    def _answering(self, clause: Counterparts, shift: Shift) -> Sides:
        """The changed logic that may be the answer to a word, or to a figure that no logic holds.

        A change in another clause answers that clause's own amendment. It answers this one too if the two are amended
        alike, or if that clause's wording stands and its logic is next to this one's.
        """
        if any(own := self._among(self._own(clause))):
            return own
        kin, exception = self._scope(clause, reading=False), bool(shift.senses & _PRIORITIES)
        found: Sides = [], []
        changed = self._among(self._scope(clause))
        for side, pieces in enumerate(self._pieces):
            names = {name for piece in kin[side] for name in piece.reads}
            near = {*kin[side], *(piece for name in names for piece in pieces.named.get(name, ()))}
            for piece in changed[side]:
                home = self._clauses[side].get(piece.clause) if piece.clause else None
                theirs = home.shifts if home and not home.whole else []
                if any(map(shift.echoes, theirs)) or (piece in near and not theirs):
                    found[side].append(piece)
            # "Except as section 3 provides" is answered by the rule of section 3 that overrides this clause's.
            rivals = {piece for each in kin[side] if each.name for piece in pieces.named[each.name]}
            holders = set(self._family(clause, side))
            found[side].extend(e for e in rivals & self._changed[side] if exception and holders & e.ranks_against)
        return found

    def _moved(self, scope: Sides, side: int, figure: Figure | None) -> list[Piece]:
        """The changed pieces of one version that give a figure a part which it does not play in the other."""
        if figure is None:
            return []
        theirs = Counter(part for piece in scope[1 - side] for part, each in piece.figures if each.agrees(figure))
        mine = Counter(part for piece in scope[side] for part, each in piece.figures if each.agrees(figure))
        parts = mine - theirs
        return [
            piece
            for piece in scope[side]
            if piece in self._changed[side] and any(part in parts and e.agrees(figure) for part, e in piece.figures)
        ]

    def _lingers(self, clause: Counterparts, figure: Figure) -> bool:
        """Whether a rule keeps the former figure, though no wording near it states that any longer."""
        reader = self._readers[1]
        for piece in _holding(self._scope(clause, reading=False)[1], figure) if not goes_unsaid(figure) else ():
            family = self._family(self._clauses[1][piece.clause], 1)
            stated = [each for key in family for each in stated_in(reader.passages(key))] + self._readings(piece)
            if not all(any(map(each.agrees, stated)) for _, each in piece.figures if each.agrees(figure)):
                return True
        return False

    def _takes_too_much(self, clause: Counterparts, figure: Figure, scope: Sides) -> bool:
        """Whether every use of a figure goes, where the wording had it twice and keeps one."""
        citation = clause.citations[1]
        stated = stated_in(self._readers[1].passages(citation)) if citation else []
        is_kept = any(not each.faint and each.equals(figure) for each in stated)
        return is_kept and _count(self._own(clause)[0], figure) > 1 and not _count(scope[1], figure)

    def _is_read_otherwise(self, pieces: list[Piece]) -> bool:
        """Whether a changed rule has a new figure that a reading states, and so says how the wording was taken."""
        former = [figure for piece in self._changed[0] for _, figure in piece.figures]
        return any(
            any(map(figure.agrees, self._readings(piece))) and not any(map(figure.agrees, former))
            for piece in pieces
            if piece in self._changed[1]
            for _, figure in piece.figures
        )

    def _readings(self, piece: Piece) -> list[Figure]:
        reader = self._readers[1]
        if not (clause := reader.version.clauses.get(piece.clause)):
            return []
        notes = [reader.program.notes[name] for name in (*piece.see, *(each.name.text for each in clause.notes))]
        return stated_in([reader.passage(e.text, piece.clause, clause.extent) for e in notes if e.kind == "reading"])

    def _declarations(self, old: Figure | None, new: Figure | None) -> Sides | None:
        """A default or a bound that changes in the same way, which a clause with no logic may be stating."""
        declared = tuple(each.in_clause.get("", []) for each in self._pieces)
        left, arrived = (self._moved((declared[0], declared[1]), side, each) for side, each in enumerate((old, new)))
        return (left, arrived) if (left or not old) and (arrived or not new) else None

    def _refigured(self, replaced: list[tuple[Figure, Figure]]) -> Iterator[Piece]:
        earlier = defaultdict(list)
        for piece in self._changed[0]:
            earlier[piece.outline].append(piece)
        for new in self._changed[1]:
            for old in earlier[new.outline]:
                pairs = [(a, b) for (_, a), (_, b) in zip(old.figures, new.figures, strict=True) if not a.equals(b)]
                if all(any(a.agrees(before) and b.agrees(after) for before, after in replaced) for a, b in pairs):
                    yield from (old, new)


def _figures(shift: Shift) -> tuple[Figure | None, Figure | None]:
    old, new = (as_in_logic(each) if each else None for each in shift.figures)
    return old, new


def _holding(pieces: Iterable[Piece], figure: Figure) -> list[Piece]:
    return [piece for piece in pieces if any(each.agrees(figure) for _, each in piece.figures)]


def _count(pieces: Iterable[Piece], figure: Figure) -> int:
    return sum(each.agrees(figure) for piece in pieces for _, each in piece.figures)
