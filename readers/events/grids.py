"""Tables with a header, read a batch of rows at a time; and those of delimited text."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from inforce.base.decoding import text_blocks
from inforce.engine.model import limits

from .messages import say

Lines = tuple[Sequence[int], list[list[Any]]]
"""Rows that are not blank, with the line on which each begins."""
Recognises = Callable[[str], bool]

HEADER_WITHIN = 50
MOST_COLUMNS = 1_000
ROWS_PER_BATCH = 2_000

_DELIMITERS = "\t;,|"
_VALUE = re.compile(r"[^A-Za-zÀ-ÿ]*[0-9][^A-Za-zÀ-ÿ]*|\s*")
_END = "\x1e\x1f"


class EventGrid(Protocol):
    header: list[str]
    header_line: int

    def batches(self) -> Iterator[Callable[[], Lines]]: ...

    def may_hold(self, character: str) -> bool: ...


@dataclass(frozen=True, slots=True, order=True)
class Candidate:
    """The header is the row that best names columns: a title, a line of details or a row of data names fewer."""

    recognised: bool
    names: int
    earliness: int
    width: int


def candidate(cells: Sequence[object], line: int, recognises: Recognises) -> Candidate:
    names = {cell for cell in cells if isinstance(cell, str) and not _VALUE.fullmatch(cell)}
    has_values = any(str(cell).strip() and cell not in names for cell in cells)
    return Candidate(any(map(recognises, names)) and (len(names) > 2 or not has_values), len(names), -line, len(cells))


class DelimitedGrid:
    def __init__(self, path: Path, recognises: Recognises) -> None:
        self._path = path
        head = "\n".join(next(self._blocks(), "").split("\n", HEADER_WITHIN)[:HEADER_WITHIN])
        found = [
            (candidate(cells, first, recognises), -_DELIMITERS.index(delimiter), last, cells)
            for delimiter in _DELIMITERS
            for first, last, cells in self._parsed(head, delimiter, 1)
        ]
        if not head.strip() or not found:
            raise say.error("empty_file", path=path)
        best, place, self._header_end, self.header = max(found)
        self.header_line, self._delimiter = -best.earliness, _DELIMITERS[-place]
        self._blank_line = re.compile(f"\n[{re.escape(self._delimiter)} \t\u00a0]*\n")
        check_width(self.header, path)

    def _blocks(self) -> Iterator[str]:
        return text_blocks(self._path, limits.EVENT_BYTES)

    def may_hold(self, character: str) -> bool:
        """A cell can hold the delimiter only between quotation marks."""
        sought = '"' if character == self._delimiter else character
        return any(sought in block for block in self._blocks())

    def batches(self) -> Iterator[Callable[[], Lines]]:
        line, held = 1, ""
        for block in self._blocks():
            text, held = held + block.removesuffix("\n") + "\n", ""
            if line == 1:
                *skipped, text = text.split("\n", self._header_end)
                line += len(skipped)
            if '"' in text:
                # A quoted cell may run past the block. The mark that is added shows whether it did.
                *rows, (last, _, cells) = self._parsed(text + _END, self._delimiter, line)
                if cells != [_END]:
                    held = text.split("\n", last - line)[-1]
                yield partial(self._kept, rows)
                line = last
            else:
                yield partial(self._split, text, line)
                line += text.count("\n")
        if held:
            raise say.error("unclosed_quote", path=self._path, line=line)

    def _split(self, text: str, line: int) -> Lines:
        delimiter = self._delimiter
        rows = [each.split(delimiter) for each in text.split("\n")[:-1]]
        lines = range(line, line + len(rows))
        if self._blank_line.search("\n" + text):
            return self._kept(list(zip(lines, lines, rows, strict=True)))
        return lines, rows

    def _kept(self, rows: list[tuple[int, int, list[str]]]) -> Lines:
        for first, last, cells in rows:
            if last > first and len(cells) != len(self.header):
                raise say.error("unclosed_quote", path=self._path, line=first)
        kept = [row for row in rows if "".join(row[2]).strip()]
        return [row[0] for row in kept], [row[2] for row in kept]

    def _parsed(self, text: str, delimiter: str, line: int) -> list[tuple[int, int, list[str]]]:
        """Each record with its first and last lines."""
        csv.field_size_limit(max(csv.field_size_limit(), limits.EVENT_BYTES))
        reader, rows, first = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), [], line
        try:
            for cells in reader:
                rows.append((first, line + reader.line_num - 1, cells))
                first = line + reader.line_num
        except csv.Error:
            raise say.error("unclosed_quote", path=self._path, line=first) from None
        return rows


def check_width(header: Sequence[str], path: Path) -> None:
    if len(header) > MOST_COLUMNS:
        raise say.error("too_many_columns", path=path, limit=MOST_COLUMNS)
