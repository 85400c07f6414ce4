"""Give each change of wording that the logic does not follow the reason that its drafter gave, if there is one."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from inforce.engine.checking.acknowledgements import Acknowledgements
from inforce.engine.model.version import Version
from inforce.grammar.syntax import Acknowledgement

from .amendments import Amendment

OwnAmendments = Callable[[Version], list[Amendment]]
"""What a version changes in its base, with its own reasons."""


def covering(amendment: Amendment, acknowledgements: Acknowledgements, side: int = 1) -> list[Acknowledgement]:
    """One names the figure or the word, old or new, or else the clause, for all that changes in it."""
    subjects = (*amendment.words, *filter(None, amendment.citations))
    return acknowledgements.covering("wording", amendment.citations[side] or "", subjects)


def with_own_reasons(found: Iterable[Amendment], version: Version, side: int = 1) -> list[Amendment]:
    """`version` is the one that made the changes, which is on that side of the comparison."""
    acknowledgements = Acknowledgements(version, set())
    return [
        replace(each, reasons=tuple(dict.fromkeys(own.reason for own in covering(each, acknowledgements, side))))
        if each.is_unfollowed
        else each
        for each in found
    ]


def with_reasons(
    found: list[Amendment], versions: tuple[Version, Version], steps: tuple[OwnAmendments, OwnAmendments]
) -> list[Amendment]:
    """Between any two versions. A reason given for one step holds if no other step leaves the clause at fault."""
    for side in (1, 0):
        base = versions[side].base
        if base and base.digest == versions[1 - side].digest:
            return with_own_reasons(found, versions[side], side)
    shared = {each.digest for each in versions[0].lineage()} & {each.digest for each in versions[1].lineage()}
    path = [(side, each) for side in (0, 1) for each in versions[side].lineage() if each.digest not in shared]
    if not any(each.is_unfollowed for each in found) or not any(_acknowledges(each) for _, each in path):
        return found
    if not any(each.base for _, each in path):
        # Two revisions of a first version: only what the later one added can be about the difference.
        earlier = {each.reason for _, each in Acknowledgements(versions[0], set()).all}
        return [
            replace(e, reasons=tuple(r for r in e.reasons if r not in earlier))
            for e in with_own_reasons(found, versions[1])
        ]
    made = [each for side, version in path if version.base for each in steps[side](version) if each.is_unfollowed]
    return [_carried(each, made) if each.is_unfollowed else each for each in found]


def _acknowledges(version: Version) -> bool:
    return any(each.kind == "wording" for _, each in Acknowledgements(version, set()).all)


def _carried(amendment: Amendment, made: list[Amendment]) -> Amendment:
    citations = set(filter(None, amendment.citations))
    own = [each for each in made if citations.intersection(each.citations) and each.kind == amendment.kind]
    if any(each.is_fault for each in own):
        return amendment
    alike = (each for each in own if set(each.words) & set(amendment.words))
    return replace(amendment, reasons=tuple(dict.fromkeys(reason for each in alike for reason in each.reasons)))
