"""What a file of events holds, before anyone has said what its columns mean."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from inforce.base.text import listing
from inforce.engine.model.event_values import is_blank

from .files import DELIMITED, JSON, WORKBOOKS, open_grid
from .grids import MOST_COLUMNS
from .headings import comparable, general_names
from .messages import say

VALUES_KEPT = 30
_LONGEST_VALUE = 200


@dataclass(slots=True)
class Preview:
    rows: int = 0
    values: dict[str, dict[str, None]] = field(default_factory=dict)
    """Each column's different values, in order. One more than VALUES_KEPT means that there are many."""


def preview(path: Path, sheet: str | None = None) -> Preview:
    found = Preview()
    for row in _rows(path, sheet, found):
        found.rows += 1
        for heading, cell in row:
            values = found.values.setdefault(heading, {})
            if len(values) <= VALUES_KEPT and not is_blank(cell):
                values["[…]" if isinstance(cell, list | dict) else str(cell).strip()[:_LONGEST_VALUE]] = None
        if len(found.values) > MOST_COLUMNS:
            raise say.error("too_many_columns", path=path, limit=MOST_COLUMNS)
    found.values = {heading: values for heading, values in found.values.items() if heading.strip()}
    return found


def _rows(path: Path, sheet: str | None, found: Preview) -> Iterator[Iterator[tuple[str, object]]]:
    suffix = path.suffix.lower()
    if suffix in JSON:
        for batch in JSON[suffix](path):
            yield from (iter(record.items() if isinstance(record, dict) else ()) for _, record in batch())
    elif suffix in (*DELIMITED, *WORKBOOKS):
        known = general_names()
        grid = open_grid(path, lambda name: comparable(name) in known, sheet)
        found.values = {heading: {} for heading in grid.header}
        for lines in grid.batches():
            yield from (zip(grid.header, cells, strict=False) for cells in lines()[1])
    else:
        extensions = listing((".csv", ".tsv", ".xlsx", ".json", ".jsonl"), "or")
        raise say.error("unknown_input", path=path, extensions=extensions)
