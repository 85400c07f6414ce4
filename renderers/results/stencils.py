"""Write what a plan's rows share once, with a hole for each figure, and fill the holes row by row."""

import os
import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from inforce.base.text import Lang
from inforce.engine.interpreter.source import function_of
from inforce.engine.model.notation import Placeholder, exact, in_words, to_json
from inforce.engine.model.types import Type
from inforce.engine.model.values import Value
from inforce.engine.replay.paths import Recorded, number
from inforce.engine.replay.plans import Decided, Figures, Plan
from inforce.engine.replay.rows import CellCache

Format = Callable[..., str]
"""That of a figure takes its numerator and its denominator. What it gives needs no escaping."""

Stencil = Callable[[Figures, str], str]
"""From a row's figures, and the text that takes the place of OWN."""

# A mark begins like a figure, no format escapes it, and no event or rulebook can foresee it.
MARK = f"0{os.urandom(8).hex()}"
OWN = f"{MARK}z"
_MARKS = re.compile(f"{MARK}([0-9]*)z")
_DECIMALS = [f".{cents:02}" for cents in range(100)]


class Hole(Placeholder):
    def __init__(self, arguments: str, marked: list[tuple[str, Format]]) -> None:
        self._arguments, self._marked = arguments, marked

    def mark(self, format: Format) -> str:
        self._marked.append((self._arguments, format))
        return f"{MARK}{len(self._marked) - 1}z"

    def written(self, type: Type, lang: Lang | None) -> str:
        return self.mark(_notation(type, lang))


def stencil(plan: Plan, render: Callable[[Plan], str]) -> Stencil:
    marked: list[tuple[str, Format]] = []

    def hole(slot: Recorded) -> Hole:
        parts = [slot.code] if isinstance(slot.code, str) else slot.code
        code = (str(part) if isinstance(part, int) else f"figures[{plan.slots[part]}]" for part in parts)
        return Hole(", ".join(code), marked)

    # The text and the formats go in by name, so that nothing of a rulebook or an event is ever code.
    objects: list[object] = []
    fields = []
    for place, piece in enumerate(_MARKS.split(render(plan.mapped(hole)))):
        if place % 2 and piece:
            arguments, format = marked[int(piece)]
            fields.append(_field(arguments, format, objects))
        elif place % 2:
            fields.append("{own}")
        elif piece:
            fields.append(f"{{k{len(objects)}}}")
            objects.append(piece)
    return function_of("figures, own", [f"return f'{''.join(fields)}'"], objects)


def _field(arguments: str, format: Format, objects: list[object]) -> str:
    """The usual amount, in whole cents, is written in place: a call would cost more than the writing does."""
    call = f"k{len(objects)}({arguments})"
    objects.append(format)
    over, _, under = arguments.partition(", ")
    if format is not _cents or not under.isdecimal() or int(under) % 100:
        return f"{{{call}}}"
    decimals, nothing = f"k{len(objects)}", f"k{len(objects) + 1}"
    objects += [_decimals_over(int(under)), ""]
    is_usual = f"(v1 := {decimals}.get((v0 := {over}) % {under})) and v0 >= 0"
    return f"{{v0 // {under} if {is_usual} else {call}}}{{v1 if v1 and v0 >= 0 else {nothing}}}"


@lru_cache(maxsize=64)
def _decimals_over(under: int) -> dict[int, str]:
    return dict(zip(range(0, under, under // 100), _DECIMALS, strict=True))


class Stencils(CellCache[Plan, Stencil]):
    """`render` writes a plan as it would one with real values, and must not look at a figure otherwise."""

    def __init__(self, render: Callable[[Plan], str]) -> None:
        super().__init__(lambda plan: stencil(plan, render))
        self._render = render

    def texts(self, decided: Iterable[Decided]) -> list[str]:
        return [self[plan](figures, "") if figures else self._render(plan) for plan, figures in decided]


def formatted(value: Value, type: Type, format: Format) -> str:
    if isinstance(value, Hole):
        return value.mark(format)
    return format(value.numerator, value.denominator) if is_ratio(type) else format(value)


def is_ratio(type: Type) -> bool:
    return type.is_ordered and type.kind not in ("date", "month")


def is_figure(type: Type) -> bool:
    return type.kind == "money" or type.is_plain_number


def plain_format(type: Type) -> Format:
    """As in JSON, but money is a bare number."""
    return _cents if type.kind == "money" else _notation(type, None)


def remembering(format: Format) -> Format:
    return lru_cache(maxsize=8_192)(format)


@lru_cache(maxsize=256)
def _notation(type: Type, lang: Lang | None) -> Format:
    if type.kind == "money" and lang is None:
        currency = f" {type.currencies[0]}"
        return lambda over, under: _cents(over, under) + currency

    def written(*parts: Value) -> str:
        value = number(*parts) if is_ratio(type) else parts[0]
        return in_words(value, type)[lang] if lang else str(to_json(value, type))

    if type.kind in ("date", "month"):
        return CellCache(written).__getitem__
    return remembering(written) if type.is_ordered else written


def _cents(over: int, under: int) -> str:
    cents, rest = divmod(over * 100, under)
    return exact(number(over, under), 2) if rest or over < 0 else f"{cents // 100}{_DECIMALS[cents % 100]}"
