"""What must be done to one clause's own heading, paragraphs and tables."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from inforce.base.text import Text
from inforce.base.typography import plain_typography
from inforce.comparison import Clause, Grid, Paragraph, Row
from inforce.comparison.blocks import block_text
from inforce.comparison.model import Runs, any_change
from inforce.engine.model.document import Block, Provision, Table

from .messages import say
from .phrases import QuotationCounter, pinned_phrases, plain_replacements

# Past either limit, the clause is replaced whole. A short clause is always amended word by word.
_MOST_PHRASES = 8
_MOST_QUOTED, _SHORT_CLAUSE = 0.9, 200
_OPENING_WORDS = 5


@dataclass(frozen=True, slots=True)
class ClauseEdit:
    """Part of a sentence, and the paragraphs or rows that it brings in."""

    words: Text
    shown: tuple[Block, ...] = ()


class _Unclear(Exception):
    """No quotation identifies a single place in the clause."""


def edits(clause: Clause) -> list[ClauseEdit] | None:
    """The edits to a clause, or None if it should be replaced whole."""
    try:
        return list(_Editor(clause).edits())
    except _Unclear:
        return None


def _texts(provision: Provision) -> list[str]:
    return [provision.heading, *map(block_text, provision.blocks)]


class _Editor:
    def __init__(self, clause: Clause) -> None:
        assert clause.old and clause.new
        self.clause, self.old, self.new = clause, clause.old, clause.new
        self.quotations = QuotationCounter(_texts(self.old))
        kept = [block.runs for block in clause.blocks if isinstance(block, Paragraph) and block.mark == "equal"]
        counts = Counter(phrase for runs in (clause.heading, *kept) for phrase in plain_replacements(runs))
        self.everywhere = {phrase for phrase, count in counts.items() if 1 < count == self.quotations.count(phrase.old)}
        self.said: set[object] = set()
        self.quoted = 0

    def edits(self) -> Iterator[ClauseEdit]:
        yield from self._heading()
        # The last block of the old text that was visited, and the last one that is kept.
        at, kept, added = -1, None, list[Block]()
        for block in self.clause.blocks:
            if isinstance(block, Paragraph) and block.splits:
                raise _Unclear
            op = block.mark if isinstance(block, Paragraph) else block.op
            if op == "insert":
                added.append(_new_block(block))
                continue
            at += 1
            if op == "delete":
                yield ClauseEdit(say("edit_strike_block", block=self._block(at)))
                continue
            if added:
                yield self._addition(added, kept, at)
            kept, added = at, []
            yield from self._phrases(block.runs) if isinstance(block, Paragraph) else self._rows(block, at)
        if added:
            yield self._addition(added, kept, None)
        length = sum(map(len, _texts(self.new)))
        if len(self.said) > _MOST_PHRASES or self.quoted > max(_SHORT_CLAUSE, _MOST_QUOTED * length):
            raise _Unclear

    def _heading(self) -> Iterator[ClauseEdit]:
        if self.old.heading and self.new.heading:
            yield from self._phrases(self.clause.heading)
        elif any_change(self.clause.heading):
            yield ClauseEdit(
                say("edit_add_heading", new=self.new.heading) if self.new.heading else say("edit_drop_heading")
            )

    def _phrases(self, runs: Runs) -> Iterator[ClauseEdit]:
        phrases = pinned_phrases(runs, self.quotations, self.everywhere) if any_change(runs) else []
        if phrases is None:
            raise _Unclear
        for phrase in phrases:
            if phrase not in self.said:
                self.said.add(phrase)
                self.quoted += len(phrase.old) + len(phrase.new)
                yield ClauseEdit(say(f"edit_{phrase.kind}", old=phrase.old, new=phrase.new))
        # "Wherever it appears" must not reach into words that another edit quotes.
        general = [plain_typography(phrase.old).casefold() for phrase in self.everywhere]
        quoted = [plain_typography(phrase.old).casefold() for phrase in phrases if phrase.kind != "replace_all"]
        if any(words in other for words in general for other in quoted):
            raise _Unclear

    def _addition(self, blocks: list[Block], after: int | None, before: int | None) -> ClauseEdit:
        if after is None and before is None:
            raise _Unclear
        if after is None or before is None:
            return ClauseEdit(say("edit_add_first" if after is None else "edit_add_last"), tuple(blocks))
        return ClauseEdit(say("edit_add_after", block=self._block(after)), tuple(blocks))

    def _block(self, at: int) -> Text:
        """Name a table by its number, and a paragraph by its first words: a number could pass for a citation."""
        block = self.old.blocks[at]
        if isinstance(block, Table):
            tables = [index for index, each in enumerate(self.old.blocks) if isinstance(each, Table)]
            return say("nth_table", number=tables.index(at) + 1) if len(tables) > 1 else say("the_table")
        words = block.split(" ")
        openings = (" ".join(words[:count]) for count in range(min(_OPENING_WORDS, len(words)), len(words) + 1))
        for opening in openings:
            if self.quotations.count(opening) == 1:
                return say("the_paragraph", words=opening)
        raise _Unclear

    def _rows(self, grid: Grid, at: int) -> Iterator[ClauseEdit]:
        if not grid.changed:
            return
        old, new, table = self.old.blocks[at], _new_block(grid), self._block(at)
        assert isinstance(old, Table)
        by_row = list(_row_edits(grid, old, table)) if not grid.rows[0].changed else [None]
        columns_changed = any(cell.op != "equal" for row in grid.rows for cell in row.cells)
        if columns_changed or None in by_row:
            yield ClauseEdit(say("edit_replace_table", table=table), (new,))
        else:
            yield from filter(None, by_row)


def _row_edits(grid: Grid, old: Table, table: Text) -> Iterator[ClauseEdit | None]:
    """Rows are shown under the table's header. None stands for a row that cannot be named."""
    header, rows = old.rows[0], iter(old.rows[1:])
    kept: Sequence[str] | None = None
    added: list[tuple[str, ...]] = []

    def edit(key: str, row: Sequence[str] | None, *shown: tuple[str, ...]) -> ClauseEdit | None:
        name = "" if row is None else _row_name(row, old)
        blocks = (Table((header, *shown)),) if shown else ()
        return None if name is None else ClauseEdit(say(key, table=table, row=name), blocks)

    for row in (*grid.rows[1:], None):
        if row and row.op == "insert":
            added.append(_new_cells(row))
        elif row and row.op == "delete":
            yield edit("edit_strike_row", next(rows))
        else:
            if added:
                yield edit("edit_rows_first" if kept is None else "edit_rows_after", kept, *added)
            kept, added = next(rows, None), []
            if row and row.changed:
                yield edit("edit_replace_row", kept, _new_cells(row))


def _row_name(row: Sequence[str], table: Table) -> str | None:
    """The fewest leading cells that distinguish the row from every other."""
    for count in range(1, len(row) + 1):
        name = " | ".join(row[:count]).strip()
        alike = sum(plain_typography(" | ".join(other[:count])) == plain_typography(name) for other in table.rows)
        if alike == 1 and any(char.isalnum() for char in name):
            return name
    return None


def _new_cells(row: Row) -> tuple[str, ...]:
    return tuple("".join(run.new for run in cell.runs) for cell in row.cells if cell.op != "delete")


def _new_block(block: Paragraph | Grid) -> Block:
    if isinstance(block, Paragraph):
        return "".join(run.new for run in block.runs)
    return Table(tuple(_new_cells(row) for row in block.rows if row.op != "delete"))
