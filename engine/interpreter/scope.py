"""One pass over an event: each fact and term is worked out when first needed, and kept."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from inforce.engine.model.program import Program, Rule
from inforce.engine.model.values import Item, Value


class Ruling(NamedTuple):
    """A rule that no applying rule overrides, and whose condition is not known to fail."""

    rule: Rule
    holds: Value
    value: Value


Run = Callable[["Scope"], Value]

_NO_ITEM = Item(0, {})


class Scope(dict[str, Value]):
    __slots__ = ("assumed", "defaulted", "given", "item", "per_item", "program", "resolvers", "rulings")

    def __init__(
        self, program: Program, resolvers: Mapping[str, Run], given: Mapping[str, Value], assumed: Mapping[str, Value]
    ) -> None:
        self.update(given)
        if assumed:
            self.update(assumed)
        self.program = program
        self.resolvers = resolvers
        self.given = given
        self.assumed = assumed
        """The values being tried for open choices and missing facts."""
        self.rulings: dict[str, list[Ruling]] = {}
        self.defaulted: set[str] = set()
        """The fields of lists whose default was read."""
        self.item = _NO_ITEM
        self.per_item: dict[tuple[str, int], ItemScope] = {}

    def __missing__(self, name: str) -> Value:
        value = self[name] = self.resolvers[name](self)
        return value

    def owner(self, name: str) -> "Scope":
        """The scope in which a name is worked out."""
        return self

    def for_item(self, list_name: str) -> "ItemScope":
        key = list_name, self.item.number
        if key not in self.per_item:
            self.per_item[key] = ItemScope(self, list_name)
        return self.per_item[key]


class ItemScope(Scope):
    """The same event, with one item's fields standing in for the facts of the same names."""

    __slots__ = ("fields", "list_name", "parent")

    def __init__(self, parent: Scope, list_name: str) -> None:
        self.parent, self.list_name = parent, list_name
        self.fields = parent.program.variables[list_name].fields
        outside = {name: value for name, value in parent.given.items() if name not in self.fields}
        super().__init__(parent.program, parent.resolvers, outside | parent.item.fields, {})
        self.clear()
        self.item, self.defaulted = parent.item, parent.defaulted

    def __missing__(self, name: str) -> Value:
        if name in self.fields and self.program.variables[name].role != "term":
            return self.resolvers[self.fields[name].name](self)
        if self.owner(name) is not self or name in self.given:
            return self.parent[name]
        return super().__missing__(name)

    def owner(self, name: str) -> Scope:
        if name in self.parent.assumed and name not in self.fields:
            return self.parent
        return self if self.program.variables[name].facts & self.fields.keys() else self.parent
