"""The limits that a clause sets or amends, and that the rules near it take otherwise."""

from collections.abc import Iterator

from inforce.base.text import LANGS, Lang, Text

from .counterparts import Counterparts, Readers
from .cues import cued
from .following import Following
from .limits import Limit, contradicted, limits_in, turned

Breach = tuple[Limit | None, Limit]


def broken_limits(
    clause: Counterparts, readers: Readers, following: Following, told: set[str]
) -> Iterator[tuple[Text, Text]]:
    """The old words and the new. `told` has the words and figures that are already reported."""
    if not clause.shifts or clause.citations[1] is None or not following.rules_near(clause, 1)[0]:
        return
    english, french = (list(_breaches(clause, readers, following, lang)) for lang in LANGS)
    for one in list(english or french):
        other = next((each for each in french if each[1].figure.equals(one[1].figure)), one)
        if told.isdisjoint(cue.written for _, new in (one, other) for cue in (new.cue, new.word) if cue):
            old, new = (Text(*(each.written if each else "" for each in pair)) for pair in zip(one, other, strict=True))
            yield old, new


def _breaches(clause: Counterparts, readers: Readers, following: Following, lang: Lang) -> Iterator[Breach]:
    (before, old_family), (after, new_family) = (following.rules_near(clause, side) for side in (0, 1))
    old, new = (
        {key: limits_in(cued(reader, key, lang)) for key in family}
        for reader, family in zip(readers, (old_family, new_family), strict=True)
    )
    stated = [[each for own in side.values() for each in own] for side in (old, new)]
    earlier = old.get(clause.citations[0] or "", [])
    changed = [cue for shift in clause.shifts if lang in shift.cues and (cue := shift.cues[lang][1])]
    is_negated = any(each.kind == "negation" for each in clause.shifts)
    for limit in new[clause.citations[1] or ""]:
        if not limit.word or not any(each.means(limit.cue) or each.means(limit.word) for each in changed):
            continue
        if any(each.sense == limit.sense and each.figure.equals(limit.figure) for each in earlier):
            continue
        former = _former(limit, earlier, new[clause.citations[1] or ""])
        if contradicted(limit, stated[1], after):
            # Rules that never drew the line where the wording does are not this amendment's doing.
            if not (former and contradicted(former, stated[0], before) and former.sense == limit.sense):
                yield former, limit
        elif former and not is_negated and turned((former, limit), (before, after)):
            yield former, limit


def _former(limit: Limit, earlier: list[Limit], later: list[Limit]) -> Limit | None:
    """The one that stood in its place. Rows that hold nothing but figures are alike, and go by their order."""
    old, new = ([each for each in own if each.word and each.is_at(limit)] for own in (earlier, later))
    if len(old) != len(new):
        return None
    former = old[new.index(limit)]
    has_moved = any(each.sense == former.sense and each.figure.equals(former.figure) for each in new)
    return None if has_moved or (len(old) > 1 and former.sense != limit.sense) else former
