"""From one event that fails, the events that fail for the same reason, so that each fault is reported once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from inforce.engine.model.program import Node, Rule

from .blame import Site
from .logic import Formula


@dataclass(frozen=True, slots=True)
class Region:
    """The events in which a term has one and the same fault: some conditions hold, and others fail."""

    kind: str
    term: str
    holds: tuple[Node, ...] = ()
    fails: tuple[Node, ...] = ()
    rules: tuple[Rule, ...] = ()
    """Those that disagree; or for a gap, the one that comes nearest to applying."""
    item: tuple[str, int] | None = None
    """The list, and the place in it, of the item for which the term was found to fail."""

    def contains(self, site: Site) -> Formula:
        space, encode = site.encoding.space, site.encoding.node
        return space.all(*(space.holds(encode(n)) for n in self.holds), *(space.fails(encode(n)) for n in self.fails))


def region_of(kind: str, site: Site, is_true: Callable[[Formula], bool]) -> Region:
    space, term = site.encoding.space, site.encoding.term(site.name)
    applying = {rule: each.value for rule, each in term.rulings.items() if is_true(each.applies)}
    if applying:
        first, value = next(iter(applying.items()))
        others = [rule for rule, each in applying.items() if not is_true(space.same(value, each))]
        rules = (first, *others[:1])
        return Region(kind, site.name, holds=tuple(rule.condition for rule in rules), rules=rules, item=site.item)
    # Each rule is kept out by the first of its conditions that fails. The nearest is the one that gets furthest.
    obstacles = {
        rule: (at, each)
        for rule in term.rulings
        for at, each in reversed(list(enumerate(_conjuncts(rule.condition))))
        if is_true(space.fails(site.encoding.node(each)))
    }
    nearest = sorted(obstacles, key=lambda rule: (-obstacles[rule][0], rule.span.source.path, -rule.span.start))
    return Region(
        kind, site.name, fails=tuple(each for _, each in obstacles.values()), rules=tuple(nearest[:1]), item=site.item
    )


def _conjuncts(condition: Node) -> Iterator[Node]:
    if condition.operator == "and":
        for operand in condition.operands:
            yield from _conjuncts(operand)
    else:
        yield condition
