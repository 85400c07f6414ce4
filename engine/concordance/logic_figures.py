"""The figures of logic, each in the unit that its place gives it, and how wording's figures may be written there."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from inforce.engine.model.values import COMPARISONS, Fraction, Number, decimal
from inforce.grammar.syntax import Apply, Constant, Expression, Its, Name

from .figures import Figure, Sense, clock, period

_UNITS = {f"{unit}s": unit for unit in ("second", "minute", "hour", "day", "week", "month", "year")}
_HUNDREDTHS = {("number", Fraction(100)), ("number", Fraction(1, 100)), ("percent", Fraction(1))}


@dataclass(frozen=True, slots=True)
class LogicFigure(Figure):
    is_factor: bool = False
    """A bare number that multiplies or divides as it stands, so that 3 is not 3%."""

    def agrees(self, other: Figure) -> bool:
        if self.is_factor:
            other = replace(other, senses=tuple(each for each in other.senses if each[1] not in ("%", "bp")))
        return Figure.agrees(self, other)


def walk(expression: Expression) -> Iterator[tuple[Expression, Apply | None, int]]:
    """Each part, with the operation that takes it and its place there."""
    pending: list[tuple[Expression, Apply | None, int]] = [(expression, None, 0)]
    while pending:
        yield (step := pending.pop())
        if isinstance(part := step[0], Apply):
            pending += [(each, part, at) for at, each in enumerate(part.operands)][::-1]


def figures_of(expression: Expression) -> dict[Constant, LogicFigure]:
    steps = [(part, parent, at) for part, parent, at in walk(expression) if isinstance(part, Constant)]
    numbers = [part for part, _, _ in steps if part.kind in ("number", "percent")]
    # `amount * 3 / 100` does take 3%.
    in_hundredths = any((each.kind, decimal(each.written)) in _HUNDREDTHS for each in numbers)
    found = {}
    for constant, parent, at in steps:
        if (figure := figure_of(constant)) is None:
            continue
        if constant.kind == "number" and parent:
            operator, number = parent.operator, decimal(constant.written)
            if at == 0 and operator.endswith(("s_after", "s_before")):
                words = operator.split("_")[:-1]
                written = " ".join([figure.written, *words]).removesuffix("s" if number == 1 else "")
                figure = LogicFigure("period", written, period(number, _UNITS[words[-1]]))
            elif operator in (*COMPARISONS, "one_of") and (unit := _counted_in(parent.operands[at == 0])):
                figure = replace(figure, senses=period(number, unit))
            elif operator in ("multiply", "divide"):
                figure = replace(figure, is_factor=not in_hundredths)
        found[constant] = figure
    return found


def _counted_in(subject: Expression) -> str | None:
    """The unit of `days from a to b`, or of a name such as `days_late`."""
    if isinstance(subject, Apply):
        return "day" if subject.operator == "days_from" else None
    name = subject.name if isinstance(subject, Its) else subject
    words = name.text.split("_") if isinstance(name, Name) else []
    units = [_UNITS[each] for each in words if each in _UNITS]
    return units[0] if len(units) == 1 else None


def figure_of(constant: Constant) -> LogicFigure | None:
    """Taken by itself."""
    senses: tuple[Sense, ...]
    match constant.kind:
        case "date":
            senses = ((constant.written, "date"),)
        case "time":
            senses = (clock(*map(int, constant.written.split(":"))),)
        case "duration":
            senses = period(decimal(constant.written), constant.unit)
        case "number" | "percent" | "money":
            senses = ((decimal(constant.written), "%" if constant.kind == "percent" else constant.unit),)
        case _:
            return None
    return LogicFigure("period" if constant.kind == "duration" else constant.kind, constant.span.text, senses)


def as_in_logic(figure: Figure) -> Figure:
    """Logic may write 5% as a bare 0.05, 5 basis points as 0.05 of a price, and -2 as 2 with a sign before it."""
    others: list[Sense] = [(Fraction(value, 100), "fraction") for value, unit in figure.senses if unit == "%"]
    others += [(-value, unit) for value, unit in (*figure.senses, *others) if isinstance(value, Number) and value < 0]
    if figure.faint and (Fraction(1, 2), "") in figure.senses:
        others += [(2, ""), (50, "%")]
    if figure.faint and (Fraction(1, 4), "") in figure.senses:
        others += [(4, ""), (25, "%")]
    return replace(figure, senses=(*figure.senses, *others))


def goes_unsaid(figure: Figure) -> bool:
    """Wording says 0, 1 and 100% as "no", "next", "whole" or "all"."""
    value, unit = figure.senses[0]
    is_count = isinstance(figure, LogicFigure) and (figure.kind == "number" or unit in ("day", "month", "year"))
    return value == 0 or (value, unit) in ((1, ""), (100, "%")) or (value == 1 and is_count)
