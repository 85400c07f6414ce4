"""A clause's wording as one line of runs: its heading, paragraphs and table rows, a line each."""

from collections.abc import Iterator, Sequence

from .model import Clause, Op, Paragraph, Row, Run, Runs, merged

LINE_BREAK = "\n"
CELL_BREAK = " | "

_Part = tuple[Runs, bool, bool]
"""Runs, and whether the old text and the new have a break after them."""


def flat_runs(clause: Clause) -> Runs:
    return merged(_joined(list(_lines(clause)), LINE_BREAK))


def row_runs(row: Row) -> Runs:
    """The runs of one cell are not merged with those of the next."""
    return _joined([(cell.runs, *_sides(row.op, cell.op)) for cell in row.cells], CELL_BREAK)


def _lines(clause: Clause) -> Iterator[_Part]:
    yield clause.heading, any(run.old for run in clause.heading), any(run.new for run in clause.heading)
    for block in clause.blocks:
        if isinstance(block, Paragraph):
            yield block.runs, *_sides(block.mark)
        else:
            yield from ((row_runs(row), *_sides(row.op)) for row in block.rows)


def _sides(*ops: Op) -> tuple[bool, bool]:
    return "insert" not in ops, "delete" not in ops


def _joined(parts: Sequence[_Part], separator: str) -> Runs:
    """Join the parts. Neither the old text nor the new gets a separator after its last part."""
    last_old = max((index for index, (_, in_old, _) in enumerate(parts) if in_old), default=0)
    last_new = max((index for index, (_, _, in_new) in enumerate(parts) if in_new), default=0)
    runs: list[Run] = []
    for index, (part, in_old, in_new) in enumerate(parts):
        old = separator if in_old and index < last_old else ""
        new = separator if in_new and index < last_new else ""
        runs += (*part, Run("equal" if old == new else "delete" if old else "insert", old, new))
    return tuple(run for run in runs if run.old or run.new)
