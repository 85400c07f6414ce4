"""An encoding in which a gap or a conflict reaches an output only from the one term that is under suspicion.

The others' gaps and conflicts block what they always did, under another flag. So a model in which an output has a gap
says whose gap it is, and a gap in a term that the decision does not need is never taken for a fault.
"""

from dataclasses import dataclass, replace

import z3

from inforce.engine.model.program import Node, Program, Variable
from inforce.engine.operators.table import OVER_LISTS

from .encoding import Encoding, ItemEncoding
from .logic import Formula, Symbolic
from .space import Space
from .terms import Term

KINDS = ("conflict", "gap")


@dataclass(frozen=True, slots=True, eq=False)
class Site:
    """A term, as it is decided for the event or for one item of a list."""

    name: str
    encoding: Encoding
    blamed: Formula
    item: tuple[str, int] | None


class _Blaming(Encoding):
    sites: list[Site]
    place: tuple[str, int] | None = None

    def term(self, name: str) -> Term:
        if name not in self._terms:
            space, term = self.space, super().term(name)
            site = Site(name, self, z3.Int("the suspect", space.context) == len(self.sites), self.place)
            self.sites.append(site)
            own = {"conflict": term.conflict, "gap": term.gap}
            cleared = {kind: space.all(own[kind], space.no(site.blamed)) for kind in KINDS}
            self._terms[name] = replace(term, result=_relabelled(space, term.result, cleared))
        return self._terms[name]

    def _encoded(self, node: Node) -> Symbolic:
        space, value = self.space, super()._encoded(node)
        if node.operator in ("name", "per_item") and self.program.variables[node.detail].role == "term":
            # To compute with `none` is a gap too.
            result = self.value(node.detail)
            if "none" in result.flags:
                blamed = (each.blamed for each in self.sites if each.encoding.term(each.name).result is result)
                return _relabelled(space, value, {"gap": space.all(result.flags["none"], space.no(*blamed))})
        elif node.operator in OVER_LISTS and not space.items:
            # What comes out of a list of any length came from outside it, or from an item, for which the first stands.
            item = self.item(node.operands[0].type.origin, 0)
            names = (part for each in node.operands[1:] for part in each.walk() if part.operator == "name")
            sources = [*map(self.node, (node.operands[0], *names)), *map(item.node, node.operands[1:])]
            cleared = {kind: space.no(*(space.flagged(each, [kind]) for each in sources)) for kind in KINDS}
            return _relabelled(space, value, cleared)
        return value


class Suspects(_Blaming):
    def __init__(self, space: Space, program: Program) -> None:
        super().__init__(space, program)
        self.sites = []

    def _new_item(self, holder: Variable, index: int) -> ItemEncoding:
        return _SuspectItem(self, holder, index)


class _SuspectItem(_Blaming, ItemEncoding):
    def __init__(self, parent: Suspects, holder: Variable, index: int, *, inside: bool = False) -> None:
        super().__init__(parent, holder, index, inside=inside)
        self.sites, self.place = parent.sites, (holder.name, index)
        if not inside:
            self._inside = _SuspectItem(parent, holder, index, inside=True)

    def _encoded(self, node: Node) -> Symbolic:
        passed_on = node.operator == "per_item" and self is not self._inside
        return self._inside.node(node) if passed_on else super()._encoded(node)


def _relabelled(space: Space, value: Symbolic, cleared: dict[str, Formula]) -> Symbolic:
    flags = dict(value.flags)
    for kind in (each for each in cleared if each in flags):
        flags["fault"] = space.any(flags.get("fault", space.false), space.all(flags[kind], cleared[kind]))
        flags[kind] = space.all(flags[kind], space.no(cleared[kind]))
    return replace(value, flags=space.merged(flags))
