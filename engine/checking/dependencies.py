"""Find what each term rests on, and refuse circles and chains too long to run."""

from graphlib import CycleError, TopologicalSorter

from inforce.base.diagnostics import Span, quoted
from inforce.base.recursion import make_room
from inforce.engine.messages import say
from inforce.engine.model import limits
from inforce.engine.model.program import EVENT_DATE, Node, Program, Variable
from inforce.engine.operators.table import OVER_LISTS
from inforce.grammar import syntax

_LEVELS_PER_TERM = 3
_USUAL_DEPTH = 200
"""What every pass follows within Python's usual limit on recursion."""
_FRAMES_PER_LEVEL = 4


def trace_dependencies(program: Program) -> None:
    """Fill in each variable's `facts`."""
    variables = program.variables
    needs = {name: set().union(*(node.names() for node in each.expressions())) for name, each in variables.items()}
    try:
        order = list(TopologicalSorter({name: sorted(needed) for name, needed in needs.items()}).static_order())
    except CycleError as error:
        circle: list[str] = error.args[1][::-1]
        raise say.error("cycle", _place(variables[circle[0]], circle[1], program), path=" → ".join(circle)) from None
    depths: dict[str, int] = {}
    chains: dict[str, int] = {}
    for name in order:
        variable = variables[name]
        own = frozenset({name} if variable.role in ("fact", "choice") else ())
        variable.facts = own.union(*(variables[needed].facts for needed in needs[name]))
        depths[name] = _LEVELS_PER_TERM + max((_depth(node, depths) for node in variable.expressions()), default=0)
        chains[name] = bool(variable.expressions()) + max((chains[needed] for needed in needs[name]), default=0)
        if chains[name] > limits.CHAIN:
            raise say.error("chain_too_long", _place(variable, "", program), name=quoted(name), limit=limits.CHAIN)
        if depths[name] > limits.DEPENDENCY_DEPTH:
            place = _place(variable, "", program)
            raise say.error("chain_too_deep", place, name=quoted(name), limit=limits.DEPENDENCY_DEPTH)
    if (deepest := max(depths.values())) > _USUAL_DEPTH:
        make_room(_FRAMES_PER_LEVEL * deepest)


def check_per_item(node: Node, span: Span, program: Program) -> None:
    """A term decided for each item must fit the item's fields, and go over no list of its own."""
    for each in node.walk():
        if each.operator != "per_item":
            continue
        term, fields = program.variables[each.detail], program.variables[each.operands[0].detail].fields
        replaced = term.facts & fields.keys()
        if not replaced:
            # An amendment may make a fee flat. In a first version, a fact's name is more likely to be amiss.
            if term.facts - {EVENT_DATE} and not program.version.base:
                program.warnings.append(say.problem("same_for_every_item", span, name=quoted(term.name)).as_warning())
            continue
        for name in sorted(replaced):
            wanted, found = program.variables[name].type, fields[name].type
            if not wanted.accepts(found) or wanted.has_several_currencies != found.has_several_currencies:
                raise say.error("field_unlike_fact", span, name=quoted(name))
        pending, seen = [term], {term.name}
        while pending:
            for expression in pending.pop().expressions():
                if any(part.operator in OVER_LISTS for part in expression.walk()):
                    raise say.error("list_within_list", span)
                fresh = {name for name in expression.names() - seen if program.variables[name].facts & replaced}
                seen |= fresh
                pending += [program.variables[name] for name in fresh]


def _depth(node: Node, depths: dict[str, int]) -> int:
    if node.operator in ("name", "per_item"):
        return 1 + depths[node.detail]
    return 1 + max((_depth(operand, depths) for operand in node.operands), default=0)


def _place(variable: Variable, needed: str, program: Program) -> Span:
    """The rule by which a variable rests on another, or else its declaration."""
    for rule in variable.rules:
        if needed in rule.condition.names() | rule.value.names():
            return rule.span
    return program.version.declared(syntax.Variable)[variable.name].name.span
