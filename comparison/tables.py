"""Compare two tables by column, by row and by cell."""

from collections.abc import Sequence

from inforce.base.alignment import align_in_order
from inforce.base.likeness import WordCounts
from inforce.base.typography import plain_typography
from inforce.engine.model.document import Table

from .model import Cell, Grid, Op, Row, Run
from .words import compare_words, replaced

Columns = Sequence[tuple[int | None, int | None]]


def compare_tables(old: Table, new: Table) -> Grid:
    if old == new:
        return whole_table("equal", new)
    columns = _columns(old.rows, new.rows) if _is_regular(old) and _is_regular(new) else None
    kept = [pair for pair in columns or () if None not in pair]
    old_kept, new_kept = {before for before, _ in kept}, {after for _, after in kept}
    rows = []
    for before, after in align_in_order(_row_passages(old, old_kept), _row_passages(new, new_kept)):
        old_row = None if before is None else old.rows[before]
        new_row = None if after is None else new.rows[after]
        rows.append(_row(old_row, new_row, columns))
    return Grid("equal", tuple(rows))


def whole_table(op: Op, table: Table) -> Grid:
    return Grid(op, tuple(_whole_row(op, row) for row in table.rows))


def one_side(grid: Grid, op: Op) -> Grid:
    """The old table, all deleted, or the new one, all inserted."""
    other = "insert" if op == "delete" else "delete"
    rows = ([cell.runs for cell in row.cells if cell.op != other] for row in grid.rows if row.op != other)
    texts = (tuple("".join(run.old if op == "delete" else run.new for run in runs) for runs in row) for row in rows)
    return whole_table(op, Table(tuple(texts)))


def _whole_row(op: Op, row: Sequence[str]) -> Row:
    return Row(op, tuple(Cell("equal", (Run.of(op, text),) if text else ()) for text in row))


def _row(old: Sequence[str] | None, new: Sequence[str] | None, columns: Columns | None) -> Row:
    op: Op = "insert" if old is None else "delete" if new is None else "equal"
    if columns is None:
        if old is None or new is None:
            return _whole_row(op, old or new or ())
        columns = [(index, index) for index in range(len(new))] if len(old) == len(new) else _columns([old], [new])
    cells = []
    for before, after in columns:
        old_text = "" if old is None or before is None else old[before]
        new_text = "" if new is None or after is None else new[after]
        column: Op = "insert" if before is None else "delete" if after is None else "equal"
        compared = compare_words if op == column == "equal" else replaced
        cells.append(Cell(column, compared(old_text, new_text)))
    return Row(op, tuple(cells))


def _is_regular(table: Table) -> bool:
    return len({len(row) for row in table.rows}) == 1


def _row_passages(table: Table, kept: set[int | None]) -> list[WordCounts]:
    """Rows to align. A row's key is its first cell, and its text is that of the columns that both tables have."""
    passages = []
    for index, row in enumerate(table.rows):
        cells = [plain_typography(text) for column, text in enumerate(row) if column in kept or not kept]
        passages.append(WordCounts("; ".join(cells), key=f"row {cells[:1]}" if index else "header"))
    return passages


def _columns(old: Sequence[Sequence[str]], new: Sequence[Sequence[str]]) -> Columns:
    """Pair the columns. A header that both tables have pairs its columns, even if their cells differ."""
    old_columns, new_columns = (
        [[plain_typography(text) for text in column] for column in zip(*rows, strict=True)] for rows in (old, new)
    )
    shared = {column[0] for column in old_columns} & {column[0] for column in new_columns} - {""}
    old_passages, new_passages = (
        [WordCounts(column[0] if column[0] in shared else " ".join(column), key="column") for column in columns]
        for columns in (old_columns, new_columns)
    )
    return align_in_order(old_passages, new_passages)
