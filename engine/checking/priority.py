"""Order a term's rules by what overrides what. Their order in the file plays no part."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

from inforce.engine.messages import say
from inforce.engine.model.program import Rule
from inforce.engine.model.version import Version
from inforce.grammar import syntax
from inforce.grammar.syntax import Name


def ranked(rules: dict[Rule, syntax.Rule], version: Version, effective: set[Name]) -> list[Rule]:
    """The rules, each after those that override it. Adds to `effective` each reference that found a rule."""
    ordered = sorted(rules, key=lambda rule: (rule.clause, *_texts(rules[rule])))
    within = defaultdict(list)
    for rule in ordered:
        for holder in version.ancestry(rule.clause):
            within[holder].append(rule)
    firm = [rule for rule in ordered if not rule.otherwise]
    above: dict[Rule, list[Rule]] = {rule: list(firm) if rule.otherwise else [] for rule in ordered}
    for rule in ordered:
        for sense in ("despite", "subject_to"):
            for reference in getattr(rules[rule], sense):
                for other in within[reference.text]:
                    # Rules that name the same clause in the same way are equals, even when they stand in it.
                    if all(name.text != reference.text for name in getattr(rules[other], sense)):
                        winner, loser = (rule, other) if sense == "despite" else (other, rule)
                        above[loser].append(winner)
                        effective.add(reference)
    try:
        order = list(TopologicalSorter(above).static_order())
    except CycleError as error:
        circle: list[Rule] = error.args[1]
        path = " → ".join(rule.clause for rule in circle)
        raise say.error("circular_priority", circle[0].span, path=path) from None
    for rule in order:
        rule.superiors = frozenset(above[rule]).union(*(superior.superiors for superior in above[rule]))
    return order


def _texts(rule: syntax.Rule) -> list[str]:
    return [each.span.text for each in (rule.value, *rule.conditions)]
