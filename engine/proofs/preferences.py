"""Find a model that grants as many of some preferences as it can."""

from collections.abc import Callable
from dataclasses import dataclass

from .logic import Formula
from .prover import Answer
from .space import is_so

_STEPS = 400
_MOST_UNKNOWN = 2


@dataclass(slots=True)
class Preference:
    """What we would like of one fact, best first, each with the cost of coming down to it."""

    rungs: list[tuple[float, Formula]]
    at: int = 0

    @property
    def next_cost(self) -> tuple[float, int]:
        return self.rungs[self.at + 1][0], self.at


def best_model(preferences: list[Preference], ask: Callable[..., Answer]) -> Answer:
    """Give way on the cheapest preference that stands in the way, until none does; then take back what we can."""

    def attempt() -> Answer:
        return ask(*(each.rungs[each.at][1] for each in preferences))

    blamed, unknown = preferences, 0
    for _ in range(_STEPS):
        answer = attempt()
        unknown += answer.status == "unknown"
        if answer.status == "found" or unknown > _MOST_UNKNOWN:
            break
        # Where the solver cannot tell, whatever stood in the way last is taken to stand there still.
        blamed = [preferences[at] for at in sorted(answer.core)] if answer.status == "impossible" else blamed
        blamed = [each for each in blamed if each.at + 1 < len(each.rungs)]
        if not blamed:
            return answer
        min(blamed, key=lambda each: each.next_cost).at += 1
    if answer.status != "found":
        return Answer("unknown")
    for preference in sorted((each for each in preferences if each.at), key=lambda each: -each.rungs[each.at][0]):
        for rung in range(preference.at + 1):
            preference.at = rung
            better = answer if is_so(answer.model, preference.rungs[rung][1]) else attempt()
            unknown += better.status == "unknown"
            if unknown > 2 * _MOST_UNKNOWN:
                return answer
            if better.status == "found":
                answer = better
                break
    return answer
