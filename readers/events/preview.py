"""What a file of events holds, before anyone has said what its columns mean."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from inforce.engine.model.event_values import is_blank

from .messages import say
from .names import Mappings
from .sources import open_source
from .tables import MERGED, MOST_COLUMNS

VALUES_KEPT = 30
_LONGEST_VALUE = 200


@dataclass(slots=True)
class Preview:
    rows: int = 0
    values: dict[str, dict[str, None]] = field(default_factory=dict)
    """Each column's different values, in order. One more than VALUES_KEPT means that there are many."""
    sheets: Sequence[str] = ()


def preview(path: Path, sheet: str | None = None) -> Preview:
    source = open_source(path, Mappings(()).recognises, sheet=sheet, ragged=True)
    found = Preview(
        0, {name: {} for table in source.tables for name in table.header}, getattr(source, "sheet_names", ())
    )
    for run in (run for batch in source.batches() for run in batch()):
        found.rows += len(run.rows)
        for heading, cells in zip(run.table.header, zip(*run.rows, strict=True), strict=False):
            values = found.values.setdefault(heading, {})
            for cell in cells if len(values) <= VALUES_KEPT and not run.error else ():
                if len(values) <= VALUES_KEPT and not is_blank(cell) and cell != MERGED:
                    values["[…]" if isinstance(cell, list | dict) else str(cell).strip()[:_LONGEST_VALUE]] = None
        if len(found.values) > MOST_COLUMNS:
            raise say.error("too_many_columns", path=path, limit=MOST_COLUMNS)
    found.values = {heading: values for heading, values in found.values.items() if heading.strip()}
    return found
