"""What a comparison found, laid out as tracked changes are.

Leave out all that is marked "insert" and the old document remains, to the character; leave out all that is marked
"delete" and the new one does.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from inforce.engine.model.document import Document, Provision

Op = Literal["equal", "insert", "delete"]
Change = Literal["unchanged", "modified", "inserted", "deleted", "moved"]


@dataclass(frozen=True, slots=True)
class Run:
    """A stretch of text. An equal run has two spellings, which differ in typography at most."""

    op: Op
    old: str
    new: str

    @property
    def text(self) -> str:
        """What a redline prints: the new text's own characters, unless the run is deleted."""
        return self.old if self.op == "delete" else self.new

    @staticmethod
    def of(op: Op, text: str) -> "Run":
        return Run(op, "" if op == "insert" else text, "" if op == "delete" else text)


Runs = tuple[Run, ...]


def merged(runs: Iterable[Run]) -> Runs:
    """Drop empty runs, and make each stretch of change one deletion followed by one insertion."""
    result = []
    for equal, group in groupby((run for run in runs if run.old or run.new), lambda run: run.op == "equal"):
        stretch = list(group)
        old, new = "".join(run.old for run in stretch), "".join(run.new for run in stretch)
        result += [Run("equal", old, new)] if equal else [Run.of("delete", old), Run.of("insert", new)]
    return tuple(run for run in result if run.old or run.new)


def any_change(runs: Runs) -> bool:
    return any(run.op != "equal" for run in runs)


@dataclass(frozen=True, slots=True)
class Paragraph:
    runs: Runs
    mark: Op
    """What became of the break that ends it. In a text that lacks the break, the words run on into the next."""

    @property
    def changed(self) -> bool:
        return self.mark != "equal" or any_change(self.runs)

    @property
    def splits(self) -> bool:
        """Whether its break was inserted or deleted without the whole paragraph, and so needs a ¶ sign."""
        return self.mark != "equal" and {run.op for run in self.runs} != {self.mark}


@dataclass(frozen=True, slots=True)
class Cell:
    op: Op
    """What became of its column. Where an inserted row meets a deleted column, or the reverse, the cell is filler."""
    runs: Runs


@dataclass(frozen=True, slots=True)
class Row:
    op: Op
    cells: tuple[Cell, ...]

    @property
    def changed(self) -> bool:
        return self.op != "equal" or any(cell.op != "equal" or any_change(cell.runs) for cell in self.cells)


@dataclass(frozen=True, slots=True)
class Grid:
    """A table, compared."""

    op: Op
    rows: tuple[Row, ...]

    @property
    def changed(self) -> bool:
        return self.op != "equal" or any(row.changed for row in self.rows)


@dataclass(frozen=True, slots=True)
class Clause:
    """A provision of either document with its counterpart in the other, if it has one."""

    old: Provision | None
    new: Provision | None
    old_index: int | None
    new_index: int | None
    label: Runs
    heading: Runs
    blocks: tuple[Paragraph | Grid, ...]
    moved: bool
    """Out of its former order. A `Departure` holds its former place."""
    renumbered: bool
    """Its key, its label or its depth has changed."""

    @property
    def provision(self) -> Provision:
        """The new provision, or the old one if it was deleted."""
        provision = self.new or self.old
        assert provision
        return provision

    @property
    def reworded(self) -> bool:
        return any_change(self.heading) or any(block.changed for block in self.blocks)

    @property
    def change(self) -> Change:
        """What became of its wording and its place. A new number alone leaves it "unchanged"."""
        if self.old is None:
            return "inserted"
        if self.new is None:
            return "deleted"
        return "moved" if self.moved else "modified" if self.reworded else "unchanged"

    @property
    def changed(self) -> bool:
        return self.renumbered or self.change != "unchanged"


@dataclass(frozen=True, slots=True)
class Departure:
    """The place that a moved clause left."""

    clause: Clause


@dataclass(frozen=True, slots=True)
class Comparison:
    old: Document
    new: Document
    entries: tuple[Clause | Departure, ...]
    """In document order. A moved clause is listed at its new place."""

    @property
    def clauses(self) -> tuple[Clause, ...]:
        return tuple(entry for entry in self.entries if isinstance(entry, Clause))

    @property
    def changed(self) -> bool:
        return any(clause.changed for clause in self.clauses)
