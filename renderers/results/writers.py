"""What each format of results does. A batch is encoded where it was decided, and written by the one process that
holds the file."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO, Protocol

from inforce.base.diagnostics import InforceError
from inforce.base.text import Lang, listing
from inforce.engine.evaluation.event import echoed_id
from inforce.engine.model.event_values import is_blank
from inforce.engine.model.program import CONTRACT
from inforce.engine.replay.plans import Decided
from inforce.engine.replay.results import Result, filled_results
from inforce.engine.replay.rows import Row
from inforce.engine.replay.tally import Tally
from inforce.renderers.decision.data import as_data, invalid_as_data, result_as_data
from inforce.renderers.formats.json_text import plain

from .messages import say
from .sheet import Sheet, as_written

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

            return WorkbookWriter(sheet)
        case ".html" | ".htm":
            from .report import ResultsReport

            return ResultsReport(sheet, source)
    return JsonLines(sheet.lang, trace=trace, as_array=path.suffix.lower() == ".json")


class JsonLines:
    def __init__(self, lang: Lang, *, trace: bool, as_array: bool) -> None:
        self._lang, self._trace, self._as_array = lang, trace, as_array

    def encode(self, rows: Sequence[Row], decided: Sequence[Decided]) -> bytes:
        lines = (plain(self._data(result)) for result in filled_results(rows, decided))
        return (",\n" if self._as_array else "\n").join(lines).encode("utf-8", "backslashreplace")

    def write(self, file: BinaryIO, batches: Iterable[bytes], tally: Tally) -> None:
        if not self._as_array:
            file.writelines(batch + b"\n" for batch in batches if batch)
            return
        file.write(b"[")
        for number, batch in enumerate(filter(None, batches)):
            file.write((b",\n" if number else b"\n") + batch)
        file.write(b"\n]\n")

    def _data(self, result: Result) -> dict[str, Any]:
        layout, cells, plan = result.layout, result.cells, result.plan
        if plan.verdict:
            data = as_data(plan.verdict, self._lang, trace=self._trace)
        else:
            assert plan.error
            written = {key: as_written(layout.cell(key, cells)) or None for key in ("rulebook", "decision", "date")}
            data = invalid_as_data(written, plan.error, self._lang) | {"line": result.line}
        try:
            data["id"] = echoed_id(layout.cell("id", cells))
        except InforceError:
            data["id"] = as_written(layout.cell("id", cells))
        if not is_blank(contract := layout.cell(CONTRACT, cells)):
            data[CONTRACT] = as_written(contract)
        carried = {
            column.heading: cell.strip() if isinstance(cell, str) else cell
            for column, cell in zip(layout.columns, cells, strict=True)
            if column.key is None and column.heading
        }
        if carried:
            data["carried"] = carried
        if result.against:
            other = result.against.verdict
            version = other.event.selection.version if other else None
            decided = result_as_data(other, self._lang) if other else {"status": "invalid"}
            data["against"] = {"version": version.name if version else None, "changed": result.changed, **decided}
        return data
