"""Order a term's rules by what overrides what. Their order in the file plays no part."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import product
from typing import Any

from inforce.base.text import Text, joined
from inforce.engine.messages import say
from inforce.engine.model.program import Program, Rule
from inforce.engine.model.version import Version
from inforce.grammar import syntax
from inforce.grammar.syntax import Name

_SENSES = {"despite": "despite", "subject_to": "subject to"}


def ranked(rules: dict[Rule, syntax.Rule], version: Version, effective: set[Name]) -> list[Rule]:
    """The rules, each after those that override it. Adds to `effective` each reference that found a rule."""
    ordered = sorted(rules, key=lambda rule: (rule.clause, *_texts(rules[rule])))
    above = _overriding({rule: rules[rule] for rule in ordered}, version, effective)
    try:
        order = list(TopologicalSorter(above).static_order())
    except CycleError as error:
        circle: list[Rule] = error.args[1]
        path = " → ".join(rule.clause for rule in circle)
        raise say.error("circular_priority", circle[0].span, path=path) from None
    for rule in order:
        rule.superiors = frozenset(above[rule]).union(*(superior.superiors for superior in above[rule]))
    return order


def conflict_hint(first: Rule, second: Rule, program: Program) -> Text | None:
    """Why a `despite` or `subject to` near two rules leaves them in conflict, and what would settle it."""
    version = program.version
    statements = [each for clause in version.clauses.values() for each in clause.rules]
    by_span = {each.span: each for each in statements if each.target.text == first.target}
    written = {rule: by_span[rule.span] for rule in program.variables[first.target].rules}
    # The rule that was written last, or that claims to override more, is taken to be the exception.
    ranks = {
        rule: (rule.span.source in version.sources, len(written[rule].despite) - len(written[rule].subject_to))
        for rule in (first, second)
    }
    loser, winner = sorted(ranks, key=ranks.__getitem__)
    reason = _why_unsettled(written[winner], written[loser], version)
    if reason is None:
        return None
    for sense, rule, other in (("despite", winner, loser), ("subject_to", loser, winner)):
        added: dict[str, Any] = {sense: (*getattr(written[rule], sense), Name(other.clause, rule.span))}
        above = _overriding(written | {rule: replace(written[rule], **added)}, version, set())
        with suppress(CycleError):
            TopologicalSorter(above).prepare()
            if winner in above[loser]:
                lines = {"winner": winner.span.line, "loser": loser.span.line, "line": rule.span.line}
                return joined([reason, say("priority_add", words=_SENSES[sense], clause=other.clause, **lines)], " ")
    return joined([reason, say("priority_narrow")], " ")


def _why_unsettled(one: syntax.Rule, other: syntax.Rule, version: Version) -> Text | None:
    pairs = ((one, other), (other, one))
    for (rule, rival), (sense, words) in product(pairs, _SENSES.items()):
        shared = {name.text for name in getattr(rule, sense)} & {name.text for name in getattr(rival, sense)}
        if clause := next((each for each in version.ancestry(rival.clause) if each in shared), None):
            return say("priority_equals", words=words, clause=clause)
    for (rule, rival), (sense, words) in product(pairs, _SENSES.items()):
        if names := getattr(rule, sense):
            line = names[0].span.line
            return say("priority_misses", words=words, line=line, other=rival.span.line, clause=rival.clause)
    for (rule, rival), (sense, words) in product(pairs, _SENSES.items()):
        for name in (name for each in version.clauses[rule.clause].rules for name in getattr(each, sense)):
            if name.text in version.ancestry(rival.clause):
                return say("priority_elsewhere", words=words, line=name.span.line)
    return None


def _overriding(rules: dict[Rule, syntax.Rule], version: Version, effective: set[Name]) -> dict[Rule, list[Rule]]:
    """For each rule, those that override it directly."""
    within = defaultdict(list)
    for rule in rules:
        for holder in version.ancestry(rule.clause):
            within[holder].append(rule)
    firm = [rule for rule in rules if not rule.otherwise]
    above: dict[Rule, list[Rule]] = {rule: list(firm) if rule.otherwise else [] for rule in rules}
    for rule in rules:
        for sense in _SENSES:
            for reference in getattr(rules[rule], sense):
                for other in within[reference.text]:
                    # Rules that name the same clause in the same way are equals, even when they stand in it.
                    if all(name.text != reference.text for name in getattr(rules[other], sense)):
                        winner, loser = (rule, other) if sense == "despite" else (other, rule)
                        above[loser].append(winner)
                        effective.add(reference)
    return above


def _texts(rule: syntax.Rule) -> list[str]:
    return [each.span.text for each in (rule.value, *rule.conditions)]
