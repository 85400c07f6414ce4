"""Assign each paragraph of a document to its clause: by its key, or by label, order and likeness."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from statistics import fmean

from inforce.engine.model.document import Provision
from inforce.readers.documents import OutlineSection
from inforce.readers.documents.labels import inline_labels

from .alignment import Aligner
from .likeness import Likeness
from .messages import say
from .units import TargetClause, Unit, targets_of, units_of

MOST_PAIRS = 5_000_000
# Each stretch after the first must score this much, so that a chance resemblance is not imported.
_CREDIBLE = 1.0
_CREDIBLE_WITH_LABEL = 0.3
_MOST_STRETCHES = 60
_RELATED = 0.2
_RELATED_STRETCH = 0.35
_BY_CHANCE = 10
_LEAST_SHARE = 0.1
_FEWEST_REPEATED = 3
_SURELY_REPEATED = 12


@dataclass(slots=True)
class Placement:
    targets: list[TargetClause]
    likeness: Likeness
    unplaced: list[Unit] = field(default_factory=list)
    added: list[tuple[Unit, TargetClause]] = field(default_factory=list)
    """Units assigned to the clause that they follow, although its wording has nothing like them."""


def place(sections: Sequence[OutlineSection], provisions: Sequence[Provision], name: str) -> Placement:
    targets = targets_of(provisions)
    by_key = {target.provision.key: target for target in targets}
    keys = list(by_key)
    placement = Placement(targets, Likeness(targets))
    loose: list[Unit] = []
    for section in sections:
        target = by_key.get(section.citation) if section.stated else None
        (target.units if target and not target.units else loose).extend(units_of(section, keys))
    if len(loose) * len(targets) > MOST_PAIRS:
        raise say.error("too_long", path=name, paragraphs=len(loose), clauses=len(targets))
    if loose:
        _place_loose(loose, placement, name, keyed=any(section.stated for section in sections))
    return placement


def _place_loose(units: list[Unit], placement: Placement, name: str, *, keyed: bool) -> None:
    targets = placement.targets
    aligner = Aligner(units, targets, placement.likeness)
    assigned: dict[int, TargetClause] = {}
    free = {index for index, target in enumerate(targets) if not target.units}
    open_units = list(range(len(units)))
    # The best-scoring stretch is placed first. A document may hold several, in another order than the rulebook's.
    for turn in range(_MOST_STRETCHES):
        score, pairs = aligner.align(open_units, free)
        if not pairs:
            break
        taken = dict(pairs)
        open_units = [at for at in open_units if at not in taken]
        first, filled = units[pairs[0][0]], dict.fromkeys(taken.values())
        labelled = bool(first.label) and score >= _CREDIBLE_WITH_LABEL
        if turn and not (labelled or (len(pairs) > 1 and score >= _CREDIBLE)):
            continue
        if not (keyed or _is_related(aligner, pairs)):
            continue
        for at, index in pairs:
            assigned[at] = targets[index]
            targets[index].units.append(units[at])
        for index in filled:
            _split_inline(targets[index])
        free = {index for index in free if not targets[index].units}
    if not keyed:
        _refuse_second_copy(aligner, assigned, name)
        # Any long text has a few passages that look like some clause.
        share = sum(len(units[at].text) for at in assigned) / (sum(len(unit.text) for unit in units) or 1)
        if share < _LEAST_SHARE and len(set(assigned.values())) < _BY_CHANCE:
            raise say.error("unrelated", path=name)
    for at, unit in enumerate(units):
        if at in assigned:
            continue
        target = assigned.get(at - 1)
        subtitle = target and not unit.label and assigned.get(at + 1) in target.children
        if target and (subtitle or _goes_with(unit, target, keyed=keyed)):
            assigned[at] = target
            holder = _last_filled(target, units[at - 1])
            holder.units.append(unit)
            placement.added.append((unit, holder))
        elif (
            unit.heading
            and not unit.label
            and (titled := assigned.get(at + 1))
            and _is_title(titled, aligner.alike[at])
        ):
            titled.units.insert(0, unit)
        else:
            placement.unplaced.append(unit)


def _is_title(target: TargetClause, alike: dict[TargetClause, float]) -> bool:
    """Whether a heading, with these likenesses, is the title above the subtitle that opened a clause."""
    opening = target.units[0]
    return (
        opening.heading
        and not opening.label
        and not target.after_label(opening.text)
        and alike.get(target, 0) >= _RELATED
    )


def _goes_with(unit: Unit, target: TargetClause, *, keyed: bool) -> bool:
    """A further paragraph stays with its clause, and so do items that the rulebook does not set apart."""
    opening = target.units[0].section
    if unit.section is opening:
        return True
    if keyed:
        return False
    if unit.label:
        return not target.children and bool(opening.label) and unit.section.citation.startswith(f"{opening.citation}(")
    return not unit.heading


def _last_filled(target: TargetClause, before: Unit) -> TargetClause:
    """The target itself, or the last of the items that were cut from its paragraph."""
    cut = [child for child in target.children if child.units and child.units[-1].section is before.section]
    return _last_filled(cut[-1], before) if cut else target


def _is_related(aligner: Aligner, pairs: list[tuple[int, int]]) -> bool:
    """Whether the match is credible, by whole citations or by wording. Labels such as (1) occur in any text."""
    scores, cited = [], []
    for index, group in groupby(pairs, lambda pair: pair[1]):
        target, units = aligner.targets[index], [aligner.units[at] for at, _ in group]
        cited.append(units[0].section.citation == target.provision.key)
        if target.parts:
            text = " ".join(unit.text for unit in units)
            scores.append(
                max(aligner.likeness.between(text, own) for own in (" ".join(target.parts), target.family_text()))
            )
    return fmean(cited) >= 0.5 or (bool(scores) and fmean(scores) >= _RELATED_STRETCH)


def _refuse_second_copy(aligner: Aligner, assigned: dict[int, TargetClause], name: str) -> None:
    """Refuse a document that holds the wording twice, as a notice with a marked and a clean copy does."""
    taken = {index for index, target in enumerate(aligner.targets) if target.units}
    score, again = aligner.align([at for at in range(len(aligner.units)) if at not in assigned], taken)
    repeated = len({index for _, index in again})
    if repeated >= max(_FEWEST_REPEATED, min(len(taken) / 3, _SURELY_REPEATED)) and score >= repeated * _RELATED * 2:
        raise say.error("twice", path=name)


def _split_inline(target: TargetClause) -> None:
    """Cut out the items that the document runs into a sentence, where the rulebook makes clauses of them."""
    children = [child for child in target.children if child.name]
    if not children or any(child.units for child in children):
        return
    cuts: list[tuple[int, int, int]] = []
    for position, unit in enumerate(target.units):
        for name, start, end in inline_labels(unit.block) if isinstance(unit.block, str) else ():
            if len(cuts) < len(children) and name == children[len(cuts)].name:
                cuts.append((position, start, end))
    if len(cuts) < min(2, len(children)):
        return
    for child, (position, start, end) in reversed(list(zip(children, cuts, strict=False))):
        unit = target.units[position]
        child.units = [replace(unit, block=unit.text[end:].strip(), label=unit.text[start:end], heading=False)]
        child.units += target.units[position + 1 :]
        target.units[position:] = [replace(unit, block=unit.text[:start].strip())]
        _split_inline(child)
