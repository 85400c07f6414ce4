"""Hold what a version changes in its base's wording to what it changes in the decisions."""

from collections.abc import Iterator

from inforce.base.diagnostics import Problem
from inforce.engine.checking.acknowledgements import Acknowledgements, Fault
from inforce.engine.concordance.acknowledged import covering, with_own_reasons
from inforce.engine.concordance.amendments import Amendment, amendments
from inforce.engine.concordance.counterparts import Readers
from inforce.engine.concordance.unfollowed import problems
from inforce.engine.evaluation.examples import event_of, examples_of
from inforce.engine.store.rulebook import Rulebook


def unfollowed(
    book: Rulebook, readers: Readers, acknowledgements: Acknowledgements, reported: list[Fault], *, proofs: bool
) -> Iterator[Problem]:
    """Without `proofs`, logic that changes with the wording is taken to change some decision."""
    versions = readers[0].version, readers[1].version
    found = amendments(readers)
    # Only the solver can tell that logic which follows in form changes nothing, so an acknowledgement of it stands.
    excused = {each: covering(each, acknowledgements) for each in found if each.bound or each.is_unfollowed}
    acknowledgements.used.update(own for each in excused.values() for own in each)
    if proofs and _unshown(
        book, readers, [e for e, own in excused.items() if e.state == "followed" and e.words and not own]
    ):
        from inforce.engine.impact.comparison import compare
        from inforce.engine.impact.version_pair import PinnedVersion

        found = compare(PinnedVersion(book, versions[0]), PinnedVersion(book, versions[1])).amendments
    # A figure that the logic contradicts outright has its own error, with the same mend.
    told = {each.clause for each in reported if each.problem and each.problem.kind == "logic_differs"}
    rest = (each for each in with_own_reasons(found, versions[1]) if each.kind != "figure" or each.citation not in told)
    return problems(rest, versions)


def _unshown(book: Rulebook, readers: Readers, followed: list[Amendment]) -> list[Amendment]:
    """Those whose changed logic bears on no example that the versions decide differently. The others need no solver."""
    if not followed:
        return []
    from inforce.engine.impact.changes import Changes
    from inforce.engine.impact.version_pair import PinnedVersion, VersionPair, applied

    changed = Changes(readers[0].program, readers[1].program).statements
    pair = VersionPair(*(PinnedVersion(book, each.version) for each in readers))
    examples = {id(each): each for reader in readers for each in examples_of(reader.version)}
    # Those that the amendment brings come last, and are the likeliest to show it.
    for event in (event_of(each, readers[1].version) for each in reversed(examples.values())):
        if followed and pair.differs(event):
            answers = pair.answers(event)
            bearing = {each.clause for side in (0, 1) for each in applied(answers[side]) & changed[side]}
            followed = [each for each in followed if all(map(bearing.isdisjoint, each.carried_by))]
    return followed
