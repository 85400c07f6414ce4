"""Results as CSV. In French, as French Excel expects: semicolons and decimal commas."""

import codecs
import contextlib
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, repeat
from operator import itemgetter
from typing import Any, BinaryIO

from inforce.engine.model.notation import exact, to_json
from inforce.engine.model.types import Type
from inforce.engine.model.values import Value
from inforce.engine.replay.paths import Recorded, number
from inforce.engine.replay.plans import Decided, Figures, Plan
from inforce.engine.replay.results import Result
from inforce.engine.replay.rows import CellCache, Cells, Row, RowLayout
from inforce.engine.replay.tally import Tally

from .sheet import Sheet, is_as_written, is_figure

Format = Callable[..., str]

_FORMULA = re.compile(r"\s*[=+@＝＋＠－]|\s*-(?![0-9]+([.,][0-9]+)?$)|[\t\r]")
_DECIMALS = [f".{cents:02}" for cents in range(100)]
_HOLE = re.compile("\ud800([0-9]+)\ud800")


class CsvWriter:
    def __init__(self, sheet: Sheet, delimiter: str) -> None:
        self._sheet, self._delimiter = sheet, delimiter
        self._french = sheet.lang == "fr"
        self._unsafe = re.compile(f'^[\\s=+@＝＋＠－-]|[{delimiter}"\r\n]').search
        self._quotable = re.compile(f'[{delimiter}"\r\n]').search
        signs = [*'=+@＝＋＠－"\r\t\u00a0', delimiter, "\n-", "\n ", " \n"]
        self._needs_care: Callable[[str], bool] = lambda text: (
            any(map(text.__contains__, signs)) or not text.replace("\n", "").isprintable()
        )
        self._days: CellCache[Value, str] = CellCache(str)
        self._holes: list[tuple[Recorded, Format]] = []
        self._templates: CellCache[Plan, Callable[[str, Figures], str]] = CellCache(self._template)
        self._places: CellCache[RowLayout, list[int | None]] = CellCache(sheet.places)
        self._cells: CellCache[tuple[RowLayout, int], CellCache[str, str]] = CellCache(
            lambda column: CellCache(lambda cell: sheet.echo(*column, cell, self))
        )

    def write(self, file: BinaryIO, batches: Iterable[bytes], tally: Tally) -> None:
        # Without the byte-order mark, Excel takes the file for Windows-1252.
        file.write(codecs.BOM_UTF8 + _encoded([self._delimiter.join(map(self.text, self._sheet.header))]))
        file.writelines(batches)

    def encode(self, rows: Sequence[Row], decided: Sequence[Decided]) -> bytes:
        """All that a plan's rows share is worked out once."""
        lines: list[str] = []
        for layout, run in groupby(rows, key=itemgetter(1)):
            own = list(run)
            echoes = self._echoes(layout, list(map(itemgetter(2), own)))
            templates = self._templates
            lines += [
                templates[plan](echoed, figures) if figures else self._line(Result(*row, plan))
                for row, echoed, (plan, figures) in zip(
                    own, echoes, decided[len(lines) : len(lines) + len(own)], strict=True
                )
            ]
        return _encoded(lines)

    def _line(self, result: Result) -> str:
        return self._delimiter.join(self._sheet.row(result, self))

    def text(self, text: str) -> str:
        if not self._unsafe(text):
            return text
        if _FORMULA.match(text):
            text = f"'{text}"
        return '"' + text.replace('"', '""') + '"' if self._quotable(text) else text

    def value(self, value: Value, type: Type) -> str:
        return (
            self.inline(value, type)
            if isinstance(value, Recorded) or type.is_ordered
            else self.text(self.inline(value, type))
        )

    def figure(self, digits: str, type: Type) -> str:
        return digits.replace(".", ",") if self._french else digits

    def inline(self, value: Value, type: Type) -> str:
        format = self._format(type)
        if isinstance(value, Recorded):
            self._holes.append((value, format))
            return f"\ud800{len(self._holes) - 1}\ud800"
        return format(value.numerator, value.denominator) if _is_ratio(type) else format(value)

    def _format(self, type: Type) -> Format:
        """A figure's takes its numerator and its denominator."""
        if type.kind == "yes/no":
            return ("FAUX", "VRAI").__getitem__ if self._french else ("false", "true").__getitem__
        if type.kind == "date":
            return self._days.__getitem__
        if not is_figure(type):
            return lambda *parts: str(to_json(number(*parts) if _is_ratio(type) else parts[0], type))
        plain = _cents if type.kind == "money" else _number
        return (lambda over, under: _in_french(plain(over, under))) if self._french else plain

    def _template(self, plan: Plan) -> Callable[[str, Figures], str]:
        self._holes, result, delimiter = [], Result(0, RowLayout(()), (), plan), self._delimiter
        leading, decided = (delimiter.join(part(result, self)) for part in (self._sheet.leading, self._sheet.decided))
        # The text and the formats go in by name, so that nothing of a rulebook or an event is ever code.
        names: dict[str, Any] = {}
        parts = []
        for text, following in ((leading, "{echoed}"), (delimiter + decided, "")):
            for place, piece in enumerate(_HOLE.split(text)):
                name = f"k{len(names)}"
                slot, names[name] = self._holes[int(piece)] if place % 2 else (None, piece)
                parts.append(f"{{{name}}}" if slot is None else f"{{{name}({_arguments(slot, plan)})}}")
            parts.append(following)
        line: Callable[[str, Figures], str] = eval(f"lambda echoed, figures: f'{''.join(parts)}'", names)
        return line

    def _echoes(self, layout: RowLayout, rows: list[Cells]) -> Iterable[str]:
        """Each row's own cells, each after a delimiter. A column at a time is much the quicker."""
        columns: list[Iterable[str]] = [repeat("", len(rows))]
        for index in self._places[layout]:
            columns.append(repeat("", len(rows)) if index is None else self._column(layout, index, rows))
        return map(self._delimiter.join, zip(*columns, strict=True))

    def _column(self, layout: RowLayout, index: int, rows: list[Cells]) -> Iterable[str]:
        cells, column = list(map(itemgetter(index), rows)), layout.columns[index]
        fact = self._sheet.fact_of(column.key) if column.key else None
        if fact and not is_figure(fact.type) and fact.type.kind != "list":
            with contextlib.suppress(TypeError):
                return list(map(self._cells[layout, index].__getitem__, cells))
        try:
            joined = "\n".join(cells)
        except TypeError:  # JSON holds more than text.
            return [self._sheet.echo(layout, index, cell, self) for cell in cells]
        if joined.count("\n") < len(cells):
            if fact is None and not self._needs_care(f"\n{joined}\n"):
                return cells
            if fact and is_figure(fact.type) and is_as_written(column, joined):
                return joined.replace(".", ",").split("\n") if self._french else cells
        return map(self._cells[layout, index].__getitem__, cells)


def _encoded(lines: list[str]) -> bytes:
    return "\r\n".join([*lines, ""]).encode("utf-8", "replace") if lines else b""


def _is_ratio(type: Type) -> bool:
    return type.is_ordered and type.kind not in ("date", "month")


def _arguments(slot: Recorded, plan: Plan) -> str:
    parts = [slot.code] if isinstance(slot.code, str) else slot.code
    return ", ".join(str(part) if isinstance(part, int) else f"figures[{plan.slots[part]}]" for part in parts)


def _cents(over: int, under: int) -> str:
    cents, rest = divmod(over * 100, under)
    return exact(number(over, under), 2) if rest or over < 0 else f"{cents // 100}{_DECIMALS[cents % 100]}"


def _number(over: int, under: int) -> str:
    return exact(number(over, under)) if over % under else str(over // under)


def _in_french(figure: str) -> str:
    """Excel would take 1/3 for a date, and takes 0 1/3 for a third."""
    if "/" not in figure:
        return figure.replace(".", ",")
    numerator, denominator = map(int, figure.split("/"))
    whole, rest = divmod(abs(numerator), denominator)
    return f"{'-' if numerator < 0 else ''}{whole} {rest}/{denominator}"
