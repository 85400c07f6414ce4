"""Open a file of tables, whatever its format."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from inforce.base.text import listing

from .delimited import DelimitedSource
from .messages import say
from .records import JsonSource, names_rulebook_and_date
from .single import Record
from .tables import Recognises, TableSource

if TYPE_CHECKING:
    from .workbooks.source import WorkbookSource

DELIMITED = (".csv", ".tsv", ".tab", ".txt")
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
JSON = (".jsonl", ".ndjson", ".json")


def open_source(
    path: Path,
    recognises: Recognises,
    *,
    sheet: str | None = None,
    ragged: bool = False,
    is_event: Callable[[Record], bool] = names_rulebook_and_date,
) -> TableSource:
    if path.suffix.lower() in JSON:
        return JsonSource(path, recognises, is_event)
    if path.suffix.lower() not in (*DELIMITED, *WORKBOOKS):
        extensions = listing((".csv", ".tsv", ".xlsx", ".json", ".jsonl"), "or")
        raise say.error("unknown_input", path=path, extensions=extensions)
    return open_grid(path, recognises, sheet=sheet, ragged=ragged)


def open_grid(
    path: Path, recognises: Recognises, *, sheet: str | None = None, ragged: bool = False
) -> "DelimitedSource | WorkbookSource":
    if path.suffix.lower() in WORKBOOKS:
        from .workbooks.source import WorkbookSource

        return WorkbookSource(path, recognises, sheet)
    return DelimitedSource(path, recognises, ragged=ragged)
