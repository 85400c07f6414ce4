"""The cells of a workbook of results, with real numbers and dates."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from inforce.engine.model.notation import in_words
from inforce.engine.model.types import Type
from inforce.engine.model.values import Value
from inforce.engine.replay.plans import Decided
from inforce.engine.replay.rows import CellCache, Row
from inforce.renderers.formats import spreadsheet as xlsx

from .messages import say
from .sheet import Sheet
from .stencils import MARK, Format, formatted, is_figure, plain_format, remembering
from .table import TableRows

SHORTEST_SHARED = 40
MOST_SHARED = 5_000

_SURELY_FITS = xlsx.LONGEST_CELL // 2
_NEEDS_CARE = re.compile("[&<>]|_x| \n|\n ")


class EncodedRows(NamedTuple):
    xml: bytes
    shared: dict[int, str]
    """The long texts that the rows refer to, by the places that the process which wrote them gave."""
    cut_lines: list[int]


class WorkbookRows(TableRows):
    def __init__(self, sheet: Sheet, *, labelled: bool) -> None:
        """If `labelled`, a choice is given by its label."""
        super().__init__(sheet, "")
        self._labelled = labelled
        self._formats: CellCache[Type, Format] = CellCache(self._format)
        self._indexes: dict[str, int] = {}
        self._texts: list[str] = []

    def encode(self, rows: Sequence[Row], decided: Sequence[Decided]) -> EncodedRows:
        lines, cut = self.lines(rows, decided), []
        if max(map(len, lines), default=0) > _SURELY_FITS:
            # Only a row's own figures show whether a text that holds some will fit.
            for place, (plan, figures) in enumerate(decided):
                if len(lines[place]) > _SURELY_FITS:
                    (lines[place],) = self.lines([rows[place]], [(plan.for_row(figures), ())])
                    cut += [rows[place][0]] if xlsx.MARKED_CELL in lines[place] else []
        xml = f"{xlsx.ROW_START}{(xlsx.ROW_END + xlsx.ROW_START).join(lines)}{xlsx.ROW_END}" if lines else ""
        encoded = xml.encode("utf-8", "replace")
        return EncodedRows(encoded, {at: self._texts[at] for at in sorted(xlsx.shared_indexes(encoded))}, cut)

    def text(self, text: str) -> str:
        if not SHORTEST_SHARED <= len(text) <= _SURELY_FITS or MARK in text:
            return fitted_cell(text, self.sheet, "plain" if len(text) < SHORTEST_SHARED else "wrapped")
        if text not in self._indexes and len(self._texts) < MOST_SHARED:
            self._indexes[text] = len(self._texts)
            self._texts.append(text)
        return xlsx.shared_cell(self._indexes[text]) if text in self._indexes else xlsx.text_cell(text, "wrapped")

    def value(self, value: Value, type: Type) -> str:
        if type.kind == "yes/no" and not self._labelled:
            return xlsx.yes_no_cell(value)
        return formatted(value, type, self._formats[type]) if type.is_ordered else self.text(self.inline(value, type))

    def figure(self, digits: str, type: Type) -> str:
        return xlsx.number_cell(type.kind)(digits) if len(digits) < 100 else self.text(digits)

    def inline(self, value: Value, type: Type) -> str:
        if self._labelled and type.finite_values:
            return in_words(value, type)[self.sheet.lang]
        if type.kind == "yes/no":
            return "true" if value else "false"
        plain, is_french = plain_format(type), self.sheet.lang == "fr" and is_figure(type)
        return formatted(value, type, (lambda *parts: plain(*parts).replace(".", ",")) if is_french else plain)

    def plain_texts(self, cells: Sequence[str], joined: str) -> Iterable[str] | None:
        needs_care = _NEEDS_CARE.search(f"\n{joined}\n") or not joined.replace("\n", "").isprintable()
        return None if needs_care or max(map(len, cells)) > _SURELY_FITS else xlsx.plain_text_cells(cells)

    def plain_figures(self, cells: Sequence[str], joined: str, type: Type) -> Iterable[str]:
        return map(xlsx.number_cell(type.kind), cells)

    def _format(self, type: Type) -> Format:
        """A workbook holds floats. The decision is made by now; CSV and JSON keep the exact figures."""
        cell, plain, unit = xlsx.number_cell(type.kind), plain_format(type), 86_400 if type.kind == "time" else 1

        def day(value: date) -> str:
            return cell(xlsx.serial(value)) if value >= xlsx.FIRST_DATE else xlsx.text_cell(plain(value))

        def figure(over: int, under: int) -> str:
            if type.kind == "duration" or abs(over.bit_length() - under.bit_length()) > 900:
                return xlsx.text_cell(plain(over, under))
            return cell(over / (under * unit) if over % (under * unit) else over // (under * unit))

        return remembering(day) if type.kind in ("date", "month") else figure


def fitted_cell(text: str, sheet: Sheet, look: str = "plain") -> str:
    """A text that is too long for a cell ends by saying so, and is marked."""
    if len(text) <= _SURELY_FITS or len(units := text.encode("utf-16-le", "replace")) <= 2 * xlsx.LONGEST_CELL:
        return xlsx.text_cell(text, look)
    ending = say("cut_text", count=len(text))[sheet.lang]
    return xlsx.text_cell(
        units[: 2 * (xlsx.LONGEST_CELL - len(ending))].decode("utf-16-le", "ignore") + ending, "marked"
    )
