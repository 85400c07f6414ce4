"""Tables in delimited text, read a block at a time."""

import csv
import io
import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from inforce.base.decoding import text_blocks
from inforce.base.diagnostics import InforceError
from inforce.engine.model import limits

from .dates import is_date
from .headers import HEADER_WITHIN, HeaderTest, data_above, first_header, headings_of, is_value, repeated_header
from .messages import say
from .tables import InputTable, Line, Recognises, RowRun

_Record = tuple[int, int, list[str]]
"""A first line, a last line and the cells."""

_DELIMITERS = "\t;,|"
_END = "\x1e\x1f"
_NO_FIGURES = re.compile(r"\n[^0-9\n]+(?=\n)")
_SAMPLE_LINES = 200


@dataclass(frozen=True, slots=True)
class _Section:
    """A header, and the rows that follow it."""

    table: InputTable
    delimiter: str
    most_cells: int
    """In a row. Those past the last heading must be empty."""


class DelimitedSource:
    def __init__(self, path: Path, recognises: Recognises, *, ragged: bool = False) -> None:
        self._path, self._ragged = path, ragged
        head = "\n".join(next(self._blocks(), "").split("\n", HEADER_WITHIN)[:HEADER_WITHIN])
        found = []
        for delimiter in _DELIMITERS if head.strip() else ():
            records = self._parsed(head, delimiter, 1)
            best, at = first_header([(first, cells) for first, _, cells in records], recognises)
            found.append((best, -_DELIMITERS.index(delimiter), at, records))
        if not found:
            raise say.error("empty_file", path=path)
        _, place, at, records = max(found)
        line, self._header_end, header = records[at]
        self._delimiter = _DELIMITERS[-place]
        physical = head.split("\n")[line - 1 : self._header_end]
        if any(
            len(cells) >= len(header) > 1 and any(map(is_value, cells))
            for cells in (each.split(self._delimiter) for each in physical[1:])
        ):
            raise say.error("unclosed_quote", path=path, line=line)
        above = [(first, cells) for first, _, cells in records[:at]]
        self.titles = [" ".join(cells) for _, cells in above]
        self.notes = data_above(above, header)
        following = next(self._body(), (0, ""))[1]
        self._first = self._section(header, line, self._delimiter, following)
        self._starts, self._sections = self._later_headers(header, recognises, following)
        self.tables = list(dict.fromkeys(each.table for each in (self._first, *self._sections)))

    def may_hold_commas(self) -> bool:
        """A cell can hold the delimiter only between quotation marks."""
        delimiters = {each.delimiter for each in (self._first, *self._sections)}
        sought = '"' if delimiters == {","} else ","
        return any(sought in block for block in self._blocks())

    def every_row(self) -> Iterator[tuple[InputTable, Line]]:
        """Titles and headers too, for a small file whose reader tells them apart itself."""
        for first, _, cells in self._parsed("".join(self._blocks()), self._delimiter, 1):
            yield self._first.table, (first, cells)

    def batches(self) -> Iterator[Callable[[], list[RowRun]]]:
        section, held = self._first, ""
        line, text = 0, ""
        for line, text in self._body():
            parts: list[Callable[[], list[RowRun]]] = []
            for start, piece, following in self._pieces(line, text):
                start, piece, held = start - held.count("\n"), held + piece, ""
                if '"' in piece:
                    # A quoted cell may run past the block. The mark that is added shows whether it did.
                    *records, (last, _, cells) = self._parsed(piece + _END, section.delimiter, start)
                    if cells != [_END]:
                        held = piece.split("\n", last - start)[-1]
                    parts.append(partial(self._of_quoted_text, section, records, piece, start))
                elif piece:
                    parts.append(partial(self._of_plain_text, section, piece, start))
                if following:
                    end = start + piece.count("\n")
                    self._require_closed(held, end)
                    section = following
                    parts.append(partial(list, [RowRun(section.table, (), [], notes=[repeated_header(end)])]))
            yield partial(_in_turn, parts)
        self._require_closed(held, line + text.count("\n"))

    def _require_closed(self, held: str, line: int) -> None:
        if held:
            raise say.error("unclosed_quote", path=self._path, line=line - held.count("\n"))

    def _blocks(self) -> Iterator[str]:
        return text_blocks(self._path, limits.EVENT_BYTES)

    def _body(self) -> Iterator[tuple[int, str]]:
        """Each block after the first header, with its first line."""
        line = 1
        for block in self._blocks():
            text = block if block.endswith("\n") else block + "\n"
            if line == 1:
                *skipped, text = text.split("\n", self._header_end)
                line += len(skipped)
            yield line, text
            line += text.count("\n")

    def _pieces(self, line: int, text: str) -> Iterator[tuple[int, str, _Section | None]]:
        """A block, cut at each header: a first line, some text, and the section that begins after it."""
        at = bisect_left(self._starts, line)
        end = line + text.count("\n") if at < len(self._starts) else 0
        while at < len(self._starts) and (start := self._starts[at]) < end:
            *before, _, text = text.split("\n", start - line + 1)
            yield line, "".join(each + "\n" for each in before), self._sections[at]
            line, at = start + 1, at + 1
        yield line, text, None

    def _later_headers(
        self, header: Sequence[str], recognises: Recognises, following: str
    ) -> tuple[list[int], list[_Section]]:
        """Only a line with no figure is looked at, or one that repeats a heading with a figure, so this is quick."""
        is_header = HeaderTest(header, recognises, following.lstrip().partition("\n")[0].split(self._delimiter))
        marks = [cell.strip() for cell in header if not is_value(cell) and any(map(str.isdigit, cell))][:1]
        marks += [cell.strip() for cell in header if recognises(cell) and len(cell.strip()) > 2][:2]
        starts, sections, known = list[int](), list[_Section](), dict[_Section, _Section]()
        for line, block in self._body():
            text, counted = "\n" + block, 0
            places = {found.start() for found in _NO_FIGURES.finditer(text)}
            for mark in filter(text.__contains__, marks):
                whole_cell = (
                    rf'{re.escape(mark)}(?=["{_DELIMITERS} \n])(?<=[\n"{_DELIMITERS} \ufeff0-9]{re.escape(mark)})'
                )
                places |= {text.rfind("\n", 0, found.start()) for found in re.finditer(whole_cell, text)}
            for at in sorted(places):
                line, counted = line + text.count("\n", counted, at), at
                end = text.index("\n", at + 1)
                written = text[at + 1 : end].removeprefix("\ufeff")
                delimiter = max(self._delimiter + _DELIMITERS, key=written.count)
                cells = self._parsed(written, delimiter, line)[0][2] if written.strip() else []
                if is_header(cells):
                    section = self._section(cells, line, delimiter, text[end + 1 : end + 2_000])
                    starts.append(line)
                    sections.append(known.setdefault(section, section))
                elif len(cells) > len(header) + 1 and is_header(cells[len(header) :]):
                    raise say.error("header_within_line", path=self._path, line=line)
        return starts, sections

    def _section(self, header: Sequence[str], line: int, delimiter: str, following: str) -> _Section:
        """Some exports end each row with a separator. One row alone that does so may have a cell too many."""
        table = InputTable(headings_of(header, self._path), line, separator=delimiter)
        sample = "\n".join(following.split("\n", _SAMPLE_LINES)[:-1])
        lengths = sorted(
            len(cells) for _, _, cells in self._parsed(sample, delimiter, line) if any(map(is_value, cells))
        )
        usual = lengths[len(lengths) // 10] if lengths else 0
        return _Section(table, delimiter, max(len(header), usual))

    def _of_plain_text(self, section: _Section, text: str, line: int) -> list[RowRun]:
        delimiter = section.delimiter
        rows = [each.split(delimiter) for each in text.split("\n")[:-1]]
        lines = range(line, line + len(rows))
        has_blanks = re.search(f"\n[{delimiter} \t\u00a0]*\n", "\n" + text)
        even = None if has_blanks else _even_run(section, lines, rows, text)
        return [even] if even else self._of_records(section, list(zip(lines, lines, rows, strict=True)), text, line)

    def _of_quoted_text(self, section: _Section, records: list[_Record], text: str, line: int) -> list[RowRun]:
        rows = list(map(itemgetter(2), records))
        one_line_each = bool(records) and records[-1][1] == line + len(rows) - 1
        is_plain = one_line_each and all(map(str.strip, map("".join, rows)))
        even = _even_run(section, range(line, line + len(rows)), rows, text) if is_plain else None
        return [even] if even else self._of_records(section, records, text, line)

    def _of_records(self, section: _Section, records: list[_Record], text: str, line: int) -> list[RowRun]:
        table, width = section.table, len(section.table.header)
        physical: list[str] = []
        found: list[tuple[InforceError | None, int, list[str]]] = []
        for first, last, cells in records:
            if last > first:
                physical = physical or text.split("\n")
                own = [each.split(section.delimiter) for each in physical[first - line : last - line + 1]]
                if _are_rows(own, width):
                    error = say.error("swallowed_lines", first=first, last=last)
                    found += [(error, at, row) for at, row in enumerate(own, first) if "".join(row).strip()]
                    continue
                if self._misfit(section, cells):
                    raise say.error("unclosed_quote", path=self._path, line=first)
            if "".join(cells).strip():
                found.append((None if len(cells) == width else self._misfit(section, cells), first, cells))
        runs, padding, remarks = [], [""] * width, _may_hold_remarks(text, section)
        for fault, group in groupby(found, key=lambda each: each[0]):
            _, lines, rows = zip(*group, strict=True)
            fitted = [cells if len(cells) == width else (cells + padding)[:width] for cells in rows]
            runs.append(RowRun(table, lines, fitted, fault, may_hold_remarks=remarks or bool(fault)))
        return runs

    def _misfit(self, section: _Section, cells: Sequence[str]) -> InforceError | None:
        """A cell too few or too many may be anywhere in the row, and would put the others under the wrong headings."""
        width = len(section.table.header)
        if "".join(cells[width:]).strip() or (len(cells) > section.most_cells and not self._ragged):
            return say.error("row_too_wide", found=len(cells), width=width)
        if len(cells) < width and not self._ragged:
            return say.error("row_too_short", found=len(cells), width=width)
        return None

    def _parsed(self, text: str, delimiter: str, line: int) -> list[_Record]:
        csv.field_size_limit(max(csv.field_size_limit(), limits.EVENT_BYTES))
        reader, rows, first = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), [], line
        try:
            for cells in reader:
                rows.append((first, line + reader.line_num - 1, cells))
                first = line + reader.line_num
        except csv.Error:
            raise say.error("unclosed_quote", path=self._path, line=first) from None
        return rows


def _in_turn(parts: Sequence[Callable[[], list[RowRun]]]) -> list[RowRun]:
    return [run for part in parts for run in part()]


def _even_run(section: _Section, lines: range, rows: list[list[str]], text: str) -> RowRun | None:
    """Where every row fits the header, as most do, none needs looking at by itself."""
    width, lengths = len(section.table.header), set(map(len, rows))
    if lengths == {width + 1} and width < section.most_cells and not any(map(itemgetter(width), rows)):
        rows = [cells[:width] for cells in rows]
    elif lengths != {width}:
        return None
    return RowRun(section.table, lines, rows, may_hold_remarks=_may_hold_remarks(text, section))


def _may_hold_remarks(text: str, section: _Section) -> bool:
    """A line of text is padded with empty cells, quoted or not."""
    empty = max(1, len(section.table.header) - 2)
    signs = ["ota", "OTA", section.delimiter * empty]
    signs += [(section.delimiter + '""') * empty] if '"' in text else []
    # One character is found far quicker than several.
    return any(sign[0] in text and sign in text for sign in signs)


def _are_rows(lines: Sequence[Sequence[str]], width: int) -> bool:
    """Whether the lines that a quoted cell joins are rows: as wide and with as many figures, or dated alike."""
    dated = [{at for at, cell in enumerate(cells) if is_date(cell)} if len(cells) > 2 else set() for cells in lines]
    if any(dated[0] & each for each in dated[1:]):
        return True
    figures = [sum(map(is_value, cells)) for cells in lines]
    return len(lines[0]) >= width and any(
        len(cells) >= width and count >= max(1, figures[0] / 2)
        for cells, count in zip(lines[1:], figures[1:], strict=True)
    )
