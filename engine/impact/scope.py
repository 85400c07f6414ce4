"""Whom a difference reaches: the only values of some facts at which it arises."""

import z3

from inforce.engine.model.values import Value
from inforce.engine.proofs.prover import Prover
from inforce.engine.proofs.space import is_so
from inforce.engine.proofs.witnesses import Event

from .contrast import Contrast, Way


def scope(
    contrast: Contrast, prover: Prover, ways: list[Way], event: Event, model: z3.ModelRef
) -> dict[str, list[Value]]:
    """For each fact of few values that the event gives, those that cannot be ruled out, unless that is all.

    `model` is the event's. Most values are found by changing it, which spares the solver.
    """
    space, slots = contrast.space, contrast.space.slots
    condition = space.any(*map(contrast.condition, ways))
    values = {
        name: contrast.encodings[int(name in contrast.changes.programs[1].variables)].value(name)
        for name in event
        if name in slots
        and event[name] in slots[name].type.finite_values
        and not any(each.optional or each.left_to for each in slots[name].declared)
    }
    seen: dict[str, set[Value]] = {name: {event[name]} for name in values}
    for name in values if model.ctx is space.context else ():
        for value in slots[name].type.finite_values:
            changed = model.translate(space.context)
            space.assign(changed, slots[name].value, space.constant(value, slots[name].type).value)
            if value not in seen[name] and is_so(changed, condition):
                seen[name].add(value)
    prover = prover.given(condition)
    while seen := {name: own for name, own in seen.items() if len(own) < len(slots[name].type.finite_values)}:
        unseen = [
            space.no(*(space.equal(values[name].value, space.constant(each, slots[name].type).value) for each in own))
            for name, own in ((name, sorted(own)) for name, own in seen.items())
        ]
        answer = prover.allows(space.any(*unseen))
        if answer.status == "unknown":
            return {}
        if answer.status == "impossible":
            break
        found = {name: space.value_in(answer.model, values[name], slots[name].type) for name in seen}
        seen = {name: own | {found[name]} for name, own in seen.items()}
    return {name: [each for each in slots[name].type.finite_values if each in own] for name, own in seen.items()}
