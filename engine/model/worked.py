"""An expression as it was worked out for one event."""

from typing import NamedTuple

from .types import Type
from .values import Value


class Worked(NamedTuple):
    """An expression with the value of each of its parts. An `and` or an `or` keeps the parts that settled it."""

    operator: str
    type: Type
    value: Value
    operands: tuple["Worked", ...] = ()
    detail: Value = None
    decimals: int = 0

    def walk(self) -> list["Worked"]:
        """Itself and all its parts, in reading order."""
        found, pending = [], [self]
        while pending:
            found.append(part := pending.pop())
            pending += part.operands[::-1]
        return found
