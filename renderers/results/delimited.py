"""Results as CSV. In French, as French Excel expects: semicolons and decimal commas."""

import codecs
import re
from collections.abc import Iterable, Sequence
from typing import BinaryIO

from inforce.engine.model.types import Type
from inforce.engine.model.values import Value
from inforce.engine.replay.plans import Decided
from inforce.engine.replay.rows import Row
from inforce.engine.replay.tally import Tally

from .sheet import Sheet
from .stencils import Format, formatted, is_figure, plain_format
from .table import TableRows

_FORMULA = re.compile(r"\s*[=+@＝＋＠－]|\s*-(?![0-9]+([.,][0-9]+)?$)|[\t\r]")


class CsvWriter(TableRows):
    def __init__(self, sheet: Sheet, delimiter: str) -> None:
        super().__init__(sheet, delimiter)
        self._french = sheet.lang == "fr"
        self._unsafe = re.compile(f'^[\\s=+@＝＋＠－-]|[{delimiter}"\r\n]').search
        self._quotable = re.compile(f'[{delimiter}"\r\n]').search
        self._signs = [*'=+@＝＋＠－"\r\t\u00a0', delimiter, "\n-", "\n ", " \n"]

    def write(self, file: BinaryIO, batches: Iterable[bytes], tally: Tally) -> None:
        # Without the byte-order mark, Excel takes the file for Windows-1252.
        file.write(codecs.BOM_UTF8 + _encoded([self._delimiter.join(map(self.text, self.sheet.header))]))
        file.writelines(batches)

    def encode(self, rows: Sequence[Row], decided: Sequence[Decided]) -> bytes:
        return _encoded(self.lines(rows, decided))

    def text(self, text: str) -> str:
        if not self._unsafe(text):
            return text
        if _FORMULA.match(text):
            text = f"'{text}"
        return '"' + text.replace('"', '""') + '"' if self._quotable(text) else text

    def value(self, value: Value, type: Type) -> str:
        return self.inline(value, type) if type.is_ordered else self.text(self.inline(value, type))

    def figure(self, digits: str, type: Type) -> str:
        return digits.replace(".", ",") if self._french else digits

    def inline(self, value: Value, type: Type) -> str:
        return formatted(value, type, self._format(type))

    def plain_texts(self, cells: Sequence[str], joined: str) -> Iterable[str] | None:
        needs_care = any(map(f"\n{joined}\n".__contains__, self._signs)) or not joined.replace("\n", "").isprintable()
        return None if needs_care else cells

    def plain_figures(self, cells: Sequence[str], joined: str, type: Type) -> Iterable[str]:
        return joined.replace(".", ",").split("\n") if self._french else cells

    def _format(self, type: Type) -> Format:
        if type.kind == "yes/no":
            return ("FAUX", "VRAI").__getitem__ if self._french else ("false", "true").__getitem__
        plain = plain_format(type)
        return (lambda over, under: _in_french(plain(over, under))) if self._french and is_figure(type) else plain


def _encoded(lines: list[str]) -> bytes:
    return "\r\n".join([*lines, ""]).encode("utf-8", "replace") if lines else b""


def _in_french(figure: str) -> str:
    """Excel would take 1/3 for a date, and takes 0 1/3 for a third."""
    if "/" not in figure:
        return figure.replace(".", ",")
    numerator, denominator = map(int, figure.split("/"))
    whole, rest = divmod(abs(numerator), denominator)
    return f"{'-' if numerator < 0 else ''}{whole} {rest}/{denominator}"
