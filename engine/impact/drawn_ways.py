"""Find the common ways of differing among seeded events, which costs far less than asking the solver for each."""

from collections import defaultdict
from collections.abc import Callable

import z3

from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.program import Rule
from inforce.engine.proofs.functions import mended
from inforce.engine.proofs.logic import Formula
from inforce.engine.proofs.space import is_so
from inforce.engine.proofs.witnesses import Facts

from .contrast import SIDES, Contrast, Way
from .sampling import Sampler
from .version_pair import VersionPair

_EVENTS_FOR_A_CHANGE, _MOST_EVENTS = 25, 900
_FEW_CHANGES = 8
"""Up to so many changed rules, the solver is quick, and its examples are the smallest."""
_TRIED_FOR_A_KIND = 2
_COSTS = (100, 100, 4, 100)
"""Of failing each preference. An event of a common kind with a second cause reads better than a rare one with none."""


def drawn_ways(
    contrast: Contrast,
    pair: VersionPair,
    sampler: Sampler,
    outputs: frozenset[str],
    preferences: Callable[[str], tuple[Formula, ...]],
    weak_preference: Formula,
) -> dict[Way, z3.ModelRef]:
    """Each way that some plain event shows clearly, with the plainest such event as a model."""
    space = contrast.space
    changed = {each for term in contrast.roots for side in SIDES for each in contrast.statements(side, term)}
    count = min(_MOST_EVENTS, _EVENTS_FOR_A_CHANGE * len(changed)) if len(changed) > _FEW_CHANGES else 0
    kinds: defaultdict[object, list[Facts]] = defaultdict(list)
    for facts in sampler.plain_events(count, space.items or 0):
        event = sampler.written(facts)
        if pair.differs_at_a_glance(event, outputs):
            kinds[_kind(contrast, pair, event)].append(facts)
    tried = {name: slot.type.finite_values[0] for name, slot in space.slots.items() if slot.type.finite_values}
    best: dict[Way, tuple[int, Facts, z3.ModelRef]] = {}

    def consider(facts: Facts) -> None:
        model = mended(space, space.model_of(facts, tried))
        for term in (term for term, root in contrast.roots.items() if is_so(model, root)):
            unmet = sum(cost for cost, each in zip(_COSTS, preferences(term), strict=True) if not is_so(model, each))
            cost = unmet + 3 * (not is_so(model, weak_preference)) + sampler.oddness(facts)
            way = contrast.way(term, model)
            if way not in best or cost < best[way][0]:
                best[way] = cost, facts, model

    for facts in (each for alike in kinds.values() for each in sorted(alike, key=sampler.oddness)[:_TRIED_FOR_A_KIND]):
        consider(facts)
    for way in list(best):
        for spare in [
            name for name in best[way][1] if name in space.slots and space.slots[name].given is not space.true
        ]:
            consider({name: value for name, value in best[way][1].items() if name != spare})
    return {way: model for way, (_, _, model) in best.items()}


def _kind(contrast: Contrast, pair: VersionPair, event: dict[str, object]) -> object:
    """The same for events likely to differ in the same way: the changed rules that stand, and what they give."""
    found: list[object] = []
    for side, answer in enumerate(pair.answers(event)):
        if isinstance(answer, Verdict):
            version = pair.sides[side]
            scope = version.book.interpreter(version.version).scope(answer.event.facts, {})
            for term in contrast.questions[side].outputs.values():
                scope[term.name]
            rules: set[Rule] = {each.rule for own in scope.rulings.values() for each in own if each.holds is not False}
            values = {(each.target, scope[each.target]) for each in rules if isinstance(scope[each.target], bool | str)}
            changed = rules & contrast.changes.statements[side]
            found += [answer.status, frozenset(changed), frozenset(e for e in values if e[0] in contrast.roots)]
    return tuple(found)
