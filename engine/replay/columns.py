"""Read a column of figures or dates for many rows at once, checked as the interpreter's own reader would."""

import contextlib
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any

from inforce.base.diagnostics import InforceError
from inforce.engine.model.event_values import read_value
from inforce.engine.model.program import EXPECTED, Variable
from inforce.engine.model.values import Value
from inforce.engine.store.rulebook import Rulebook

from .paths import SCALE, UNREADABLE, packed
from .rows import CellCache, Cells, RowLayout

_SHAPES = bytes(ord("9") if chr(code).isdecimal() else code if chr(code) in ".\n" else ord("x") for code in range(256))
_DOUBTS = (b"x", b"\n\n", b"\n.", b".\n", b"9" * 20)
_LIKE_THOUSANDS = (b"\n9.999\n", b"\n99.999\n", b"\n999.999\n")
_FEW = 10
_PARTS = [SCALE // 10**decimals for decimals in range(len(str(SCALE)))]


@lru_cache(maxsize=16)  # The writer asks about the columns that were just read.
def shapes(lines: str) -> bytes | None:
    """Each line with its digits as nines, if all are digits and at most a point, and stand for what they seem to."""
    found = f"\n{lines}\n".encode("ascii", "replace").translate(_SHAPES)
    if _has_even_decimals(found):
        return found
    doubts = (*_DOUBTS, *_LIKE_THOUSANDS) if b".999\n" in found else _DOUBTS
    return None if any(map(found.__contains__, doubts)) or b".." in found.translate(None, b"9") else found


def _has_even_decimals(found: bytes) -> bool:
    """The usual column is known in a few passes: every line has digits, a point, and the same number of decimals."""
    marks, ending = found.translate(None, b"9"), found[found.rfind(b".") :]
    count = len(marks) // 2
    is_even = marks == b"\n" + b".\n" * count and found.count(b"9" + ending) == count
    return is_even and ending not in (b"\n", b".\n", b".999\n") and b"9" * 20 not in found


class FigureColumn:
    def __init__(self, layout: RowLayout, index: int, variable: Variable, currency: str | None) -> None:
        self.index, self.variable, self._layout, self.currency = index, variable, layout, currency
        self._remembered: CellCache[object, object] = CellCache(self._packed)
        type = variable.type
        self._may_be_plain = layout.columns[index].takes_plain_figures and (
            type.kind == "money" or type.is_plain_number
        )

    @staticmethod
    def of(layout: RowLayout, index: int, rulebook: Rulebook) -> "FigureColumn | None":
        """None unless the column holds figures or dates that every version reads alike."""
        declared = list(_declarations(rulebook, layout.columns[index].key or ""))
        kinds = {
            (each.type, currency, tuple((sense, limit.detail) for sense, limit in each.bounds))
            for each, currency in declared
        }
        return FigureColumn(layout, index, *declared[0]) if len(kinds) == 1 and declared[0][0].type.is_ordered else None

    def value(self, cell: object) -> Value:
        raw = self._layout.value(self.index, cell)
        return None if raw is None else read_value(raw, self.variable, self.currency)

    def read(self, rows: Sequence[Cells]) -> list[object]:
        """Packed, with None for a blank."""
        cells = list(map(itemgetter(self.index), rows))
        # A column that repeats itself is quicker to remember than to read.
        varies = len(cells) < _FEW or not cells[0] or cells[0] != cells[-1]
        try:
            return (self._may_be_plain and varies and self._plain(cells)) or list(
                map(self._remembered.__getitem__, cells)
            )
        except TypeError:  # JSON holds more than text.
            return list(map(self._packed, cells))

    def _packed(self, cell: object) -> object:
        try:
            return packed(self.value(cell), self.currency)
        except InforceError:
            return UNREADABLE

    def _plain(self, cells: list[str]) -> list[object] | None:
        joined = "\n".join(cells)
        if not all(cells):
            given = list(filter(None, cells))
            if not (given and (plain := self._plain(given))):
                return None
            following, blank = iter(plain).__next__, self._remembered[""]
            return [following() if cell else blank for cell in cells]
        found = shapes(joined)
        if found is None or joined.count("\n") >= len(cells):
            return None
        if (decimals := len(cells[0].partition(".")[2])) >= len(_PARTS):
            return None
        if found.count(b"." + b"9" * decimals + b"\n") == len(cells) if decimals else b"." not in found:
            zeros = b"0" * (len(_PARTS) - 1 - decimals)
            scaled = joined.encode().replace(b".", b"").replace(b"\n", zeros + b" ") + zeros
            values: list[Any] = list(map(int, scaled.split()))
        elif self.variable.type.kind == "whole number" or b"." + b"9" * len(_PARTS) in found:
            return None
        else:
            values = [int(cell.replace(".", "")) * _PARTS[len(cell.partition(".")[2])] for cell in cells]
        # Bounds are a range, so the reader's own verdict on the least and the greatest holds for all.
        picks = {min if sense in ("at_least", "more_than") else max for sense, _ in self.variable.bounds}
        ends = [values.index(pick(values)) for pick in picks] or [0]
        is_whole_enough = not decimals or self.variable.type.kind != "whole number"
        return values if is_whole_enough and all(self._packed(cells[at]) == values[at] for at in ends) else None


def _declarations(rulebook: Rulebook, key: str) -> Iterator[tuple[Variable, str | None]]:
    """A fact, or the output that an `expected_` key names, in each version that has it."""
    for version in rulebook.versions:
        with contextlib.suppress(InforceError):  # A version with errors decides nothing.
            program = rulebook.program(version)
            outputs = (each.outputs.get(key.removeprefix(EXPECTED)) for each in program.questions.values())
            for variable in outputs if key.startswith(EXPECTED) else [program.variables.get(key)]:
                if variable:
                    yield variable, version.currency
