"""An expression as it was worked out for one event."""

from collections.abc import Iterator
from dataclasses import dataclass

from .types import Type
from .values import Value


@dataclass(frozen=True, slots=True)
class Worked:
    """An expression with the value of each of its parts. An `and` or an `or` keeps the parts that settled it."""

    operator: str
    type: Type
    value: Value
    operands: tuple["Worked", ...] = ()
    detail: Value = None
    decimals: int = 0

    def walk(self) -> Iterator["Worked"]:
        pending = [self]
        while pending:
            part = pending.pop()
            yield part
            pending += part.operands[::-1]
