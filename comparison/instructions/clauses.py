"""Amending instructions, built from a comparison. Each refers to the old text, and all take effect together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby, takewhile
from string import ascii_lowercase

from inforce.base.text import Text
from inforce.comparison import Clause, Comparison
from inforce.engine.model.document import Provision

from .edits import ClauseEdit, edits
from .messages import say


@dataclass(frozen=True, slots=True)
class Instruction:
    """A numbered sentence, or a lettered part of one, and the wording that it brings in."""

    label: str
    sentence: str
    shown: tuple[Provision, ...] = ()
    parts: tuple["Instruction", ...] = ()
    citation: str = ""


def instructions(comparison: Comparison) -> list[Instruction]:
    drafted = _Drafter(comparison).draft()
    return [replace(each, label=f"{number}.") for number, each in zip(count(1), drafted)]


def _below(provisions: Sequence[Provision], at: int) -> range:
    deeper = takewhile(lambda index: provisions[index].depth > provisions[at].depth, range(at + 1, len(provisions)))
    return range(at + 1, at + 1 + len(list(deeper)))


class _Drafter:
    def __init__(self, comparison: Comparison) -> None:
        self.lang = comparison.new.lang
        self.clauses = comparison.clauses
        self.old, self.new = comparison.old.provisions, comparison.new.provisions
        self.repealed = {clause.old_index for clause in self.clauses if clause.new is None}
        self.by_new_index = {clause.new_index: clause for clause in self.clauses if clause.new}
        self.by_old_index = {clause.old_index: clause for clause in self.clauses if clause.old}
        self.gone_with_parent: set[int] = set()
        self.renumbered_with_parent: set[int] = set()

    def draft(self) -> Iterator[Instruction]:
        for inserted, clauses in groupby(self.clauses, lambda clause: clause.old is None):
            if inserted:
                yield from self._insertions(list(clauses))
                continue
            for clause in clauses:
                yield from self._amendments(clause) if clause.new else self._repeal(clause)

    def _say(self, words: Text, about: Provision, shown: Sequence[Provision] = ()) -> Instruction:
        return Instruction("", words[self.lang], tuple(shown), citation=about.citation)

    def _name(self, new_index: int) -> Text:
        clause = self.by_new_index[new_index]
        if clause.old:
            return say("the_clause", citation=clause.old.citation)
        return say("the_new_clause", citation=clause.provision.citation)

    def _position(self, clause: Clause) -> Text:
        if not clause.new_index:
            return say("at_the_start")
        previous = self.by_new_index[clause.new_index - 1]
        # "After" a clause could be read as after its subdivisions too.
        has_subdivisions = previous.old_index is not None and _below(self.old, previous.old_index)
        return say("after_opening" if has_subdivisions else "after_clause", clause=self._name(clause.new_index - 1))

    def _insertions(self, clauses: list[Clause]) -> Iterator[Instruction]:
        """Each new clause comes with its new subdivisions."""
        added, at = [clause.provision for clause in clauses], 0
        while at < len(added):
            end = _below(added, at).stop
            words = say("insert_clause", position=self._position(clauses[at]), citation=added[at].citation)
            yield self._say(words, added[at], added[at:end])
            at = end

    def _repeal(self, clause: Clause) -> Iterator[Instruction]:
        assert clause.old and clause.old_index is not None
        if clause.old_index in self.gone_with_parent:
            return
        below = _below(self.old, clause.old_index)
        key = "repeal_opening" if below else "repeal"
        if below and self.repealed.issuperset(below):
            key = "repeal_with_subdivisions"
            self.gone_with_parent.update(below)
        yield self._say(say(key, citation=clause.old.citation), clause.old)

    def _amendments(self, clause: Clause) -> Iterator[Instruction]:
        old, new = clause.old, clause.new
        assert old and new and clause.old_index is not None and clause.new_index is not None
        opening = "_opening" if _below(self.old, clause.old_index) else ""
        if clause.reworded:
            found = edits(clause)
            if found:
                yield self._edited(say(f"amend{opening}", citation=old.citation), found, old)
            else:
                yield self._say(say(f"replace{opening}", citation=old.citation), old, [new])
        if clause.moved:
            yield self._say(say(f"move{opening}", citation=old.citation, position=self._position(clause)), old)
        if old.citation != new.citation:
            yield from self._renumbering(clause.old_index, new.citation)
        elif old.depth != new.depth:
            above = (index for index in reversed(range(clause.new_index)) if self.new[index].depth < new.depth)
            parent = next(above, None)
            if parent is None:
                yield self._say(say("raise_to_top", citation=old.citation), old)
            else:
                yield self._say(say("put_under", citation=old.citation, parent=self._name(parent)), old)

    def _renumbering(self, at: int, citation: str) -> Iterator[Instruction]:
        if at in self.renumbered_with_parent:
            return
        old = self.old[at]
        below = [index for index in _below(self.old, at) if index not in self.repealed]
        follow = bool(below) and all(
            self.old[index].citation.startswith(old.citation)
            and self.by_old_index[index].provision.citation == citation + self.old[index].citation[len(old.citation) :]
            for index in below
        )
        # A subdivision that moved ahead of the clause already has its own instruction, which this one repeats.
        self.renumbered_with_parent.update(below if follow else ())
        key = "renumber_with_subdivisions" if follow else "renumber_opening" if below else "renumber"
        yield self._say(say(key, citation=old.citation, new=citation), old)

    def _edited(self, lead: Text, found: list[ClauseEdit], about: Provision) -> Instruction:
        def worded(edit: ClauseEdit, ending: str) -> tuple[str, tuple[Provision, ...]]:
            shown = (Provision("", "", "", 0, blocks=edit.shown),) if edit.shown else ()
            return say("introducing" if shown else ending, words=edit.words)[self.lang], shown

        if len(found) == 1:
            words, shown = worded(found[0], "last_part")
            return self._say(say("one_edit", lead=lead, edit=words), about, shown)
        parts = (
            Instruction(self._part_label(index), *worded(edit, "last_part" if index == len(found) - 1 else "part"))
            for index, edit in enumerate(found)
        )
        return replace(self._say(say("introducing", words=lead), about), parts=tuple(parts))

    def _part_label(self, index: int) -> str:
        rounds, letter = divmod(index, len(ascii_lowercase))
        return f"{index + 1}°" if self.lang == "fr" else f"({ascii_lowercase[letter] * (rounds + 1)})"
