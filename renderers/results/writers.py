"""What each format of results does. A batch is encoded where it was decided, and written by the one process that
holds the file."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO, Protocol

from inforce.base.text import listing
from inforce.engine.replay.plans import Decided
from inforce.engine.replay.rows import Row
from inforce.engine.replay.tally import Tally

from .json_lines import JsonLines
from .messages import say
from .sheet import Sheet

SUFFIXES = (".csv", ".tsv", ".xlsx", ".jsonl", ".ndjson", ".json", ".html", ".htm")


class Writer(Protocol):
    def encode(self, rows: Sequence[Row], decided: Sequence[Decided]) -> Any:
        """Each row comes with a plan and its figures. Many rows share a plan that has slots; one with none is the row's
        own. Under `--against`, `plan.against` takes the same figures."""

    def write(self, file: BinaryIO, batches: Iterable[Any], tally: Tally) -> None:
        """`tally` is complete once `batches` is exhausted."""


def check_format(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise say.error("unknown_output", path=path, extensions=listing((".csv", ".xlsx", ".jsonl", ".html"), "or"))


def writer_for(path: Path, sheet: Sheet, source: str, *, trace: bool) -> Writer:
    match path.suffix.lower():
        case ".csv" | ".tsv":
            from .delimited import CsvWriter

            return CsvWriter(sheet, "\t" if path.suffix.lower() == ".tsv" else ";" if sheet.lang == "fr" else ",")
        case ".xlsx":
            from .workbook import WorkbookWriter

            return WorkbookWriter(sheet, source)
        case ".html" | ".htm":
            from .report import ResultsReport

            return ResultsReport(sheet, source)
    return JsonLines(sheet.lang, trace=trace, as_array=path.suffix.lower() == ".json")
