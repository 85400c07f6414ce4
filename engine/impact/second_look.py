"""Have the interpreter alone try seeded events, before a decision is called unchanged and where a proof fell short."""

from collections.abc import Iterator

from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.proofs.witnesses import Event

from .changes import Changes
from .contrast import SIDES
from .findings import Difference
from .sampling import Sampler
from .survey import cited
from .version_pair import VersionPair, applied

EVENTS = {"identical": 40, "proved": 300, "undecided": 600}
"""How many are tried for a decision, by what is known of it."""
_MOST_FOUND = 3
_MOST_EXAMINED = 30


def second_look(
    changes: Changes, decision: str, pair: VersionPair, sampler: Sampler, count: int, listed: list[Difference]
) -> Iterator[Difference]:
    """The differences that are not among those listed for the decision."""
    known, examined = list(listed), 0
    old, new = (each.questions[decision].outputs for each in changes.programs)
    # Where an output of one version alone is listed already, only the others can show something new.
    outputs = frozenset(old.keys() & new.keys()) if any(each.kind == "outputs" for each in listed) else None
    partial: list[Event] = []
    for event in sampler.harsh_events(count):
        if not pair.differs(event, outputs) or pair.waits(event):
            shorter = sampler.without_some_facts(event)
            if not (known or partial) and pair.differs(shorter, outputs) and not pair.waits(shorter):
                partial.append(shorter)
            continue
        examined += 1
        if not _is_listed(_described(event, changes, decision, pair), known):
            known.append(_described(pair.smallest(event, outputs), changes, decision, pair))
            yield known[-1]
        if examined == _MOST_EXAMINED or len(known) - len(listed) == _MOST_FOUND:
            break
    if partial and not known:
        yield _described(pair.smallest(partial[0], outputs), changes, decision, pair)


def _is_listed(found: Difference, listed: list[Difference]) -> bool:
    """One that no term accounts for is taken to be a case of what is listed."""
    clauses = {clause for each in listed for side in each.clauses for clause in side}
    causes = {clause for side in found.clauses for clause in side}
    same_term = any(name in each.names for each in listed for name in found.names)
    return bool(listed) and (found.kind != "term" or same_term or causes <= clauses)


def _described(event: Event, changes: Changes, decision: str, pair: VersionPair) -> Difference:
    """Its cause is the first changed term that comes out otherwise."""
    answers = pair.answers(event)
    causes = [applied(answers[side]) & changes.statements[side] for side in SIDES]
    difference = Difference("other", [decision], event, answers, cited(changes, *causes))
    lacking = [side for side, each in enumerate(answers) if isinstance(each, Verdict) and each.status == "needs_facts"]
    if len(lacking) == 1 and isinstance(asking := answers[lacking[0]], Verdict):
        difference.kind, difference.side, difference.names = "facts", lacking[0], list(asking.missing)
        return difference
    if any(not isinstance(each, Verdict) or each.stops or each.event.outside for each in answers):
        return difference
    for name in changes.under(1, changes.programs[1].questions[decision]):
        if name in changes.shared and changes.is_rewritten(name):
            old, new = pair.steps(answers, name)
            if old and new and old.value != new.value:
                rules = [
                    {each.rule for each in step.grounds} & changes.statements[s] for s, step in enumerate((old, new))
                ]
                clauses = cited(changes, *rules) if any(rules) else difference.clauses
                return Difference("term", [decision], event, answers, clauses, [name], (old, new))
    return difference
