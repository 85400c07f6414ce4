"""`--map "Column:old=new"`: a column's values under other names."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass

from inforce.base.diagnostics import InforceError
from inforce.engine.model.event_values import read_as
from inforce.engine.model.program import Variable

from .tidying import Conventions, tidier

ANY_VALUE = "*"


@dataclass(frozen=True, slots=True)
class Renaming:
    values: Mapping[str, str]
    """By the old value, without its case."""
    fact: Variable | None

    def __call__(self, cell: object) -> object:
        if self.takes_as_any(cell):
            return self.values[ANY_VALUE]
        return self.values.get(str(cell).strip().casefold(), cell)

    def takes_as_any(self, cell: object) -> bool:
        """`*` never stands for a value that names one of the fact's choices."""
        is_other = ANY_VALUE in self.values and str(cell).strip().casefold() not in self.values
        return is_other and not (self.fact and names_a_choice(cell, self.fact))


def names_a_choice(cell: object, fact: Variable) -> bool:
    if fact.type.finite_values:
        with contextlib.suppress(InforceError):
            read_as(tidier(fact, Conventions())(cell), fact.type, None)
            return True
    return False
