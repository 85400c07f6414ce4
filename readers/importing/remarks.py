"""What the person who imports should check."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from inforce.base.diagnostics import quoted
from inforce.base.text import Text, listing
from inforce.engine.model.version import Version
from inforce.grammar.editing.rewording import LOOKALIKE_BAR, Rewording, storable
from inforce.readers.documents import OutlineSection

from .messages import say
from .placing import Placement
from .units import IN_WORDS, TargetClause, name_in
from .wording import same_words

_DOUBTFUL = 0.2
_FEWEST_WORDS_JUDGED = 12
_FIGURE = re.compile(r"\d+(?:[ \u00a0\u202f]\d{3}(?!\d))*(?:[.,]\d+)*")


@dataclass(frozen=True, slots=True)
class ImportRemark:
    kind: str
    clause: str | None
    text: Text


def on_placement(
    placement: Placement, changes: Mapping[TargetClause, Rewording], version: Version
) -> Iterator[ImportRemark]:
    def remark(kind: str, target: TargetClause, **arguments: object) -> ImportRemark:
        return ImportRemark(
            kind, target.provision.key, say(kind, clause=version.cite(target.provision.key), **arguments)
        )

    restatements = 0
    for target, change in changes.items():
        clause, first = version.clauses[change.citation], target.units[0]
        texts = [first.text, *(f"{unit.label} {unit.text}" for unit in target.units[1:])]
        old, new = " ".join(target.parts), " ".join(texts)
        if first.section.stated and name_in(first.label) != target.name:
            yield remark("renumbered", target, label=quoted(first.label))
        if same_words(old, new):
            restatements += bool(old) and not target.provision.official
            continue
        worded = " ".join(text for text in texts if any(map(str.isalpha, text)))
        judged = min(old.count(" "), worded.count(" ")) >= _FEWEST_WORDS_JUDGED
        if judged and placement.likeness.between(old, worded) < _DOUBTFUL:
            yield remark("doubtful", target)
        if target.provision.heading and change.heading is None:
            yield remark("heading_kept", target)
        if (clause.rules or clause.gates) and change.blocks and (lost := _lost_figures(old, _given(target))):
            yield remark("figures", target, figures=listing(map(quoted, lost)))
        if "|" in new and LOOKALIKE_BAR in repr(storable(change.blocks or ())):
            yield remark("bar", target)
    for unit, target in placement.added:
        if any(map(str.isalpha, unit.text)):
            yield remark("added", target, text=quoted(f"{unit.label} {unit.text}".strip()))
    if restatements:
        yield ImportRemark("restatement", None, say("restatement", count=restatements))


def _given(target: TargetClause) -> str:
    """The text given to a clause and its items. A restatement may state once what the document repeats in each item."""
    return " ; ".join((*(unit.text for unit in target.units), *map(_given, target.children)))


def _lost_figures(old: str, new: str) -> list[str]:
    kept = {"".join(figure.split()) for figure in _FIGURE.findall(new)}
    kept |= {figure for figure, words in IN_WORDS.items() if re.search(rf"\b(?:{words})\b", new)}
    return [figure for figure in dict.fromkeys(_FIGURE.findall(old)) if "".join(figure.split()) not in kept]


def on_order(filled: Sequence[TargetClause], sections: Sequence[OutlineSection]) -> Iterator[ImportRemark]:
    """Report the clauses that the document has in another order. Only those identified by a key are considered."""
    order = {id(section): index for index, section in enumerate(sections) if section.stated}
    keyed = [
        (order[id(opening)], target.provision) for target in filled if id(opening := target.units[0].section) in order
    ]
    for (first_at, first), (second_at, second) in pairwise(keyed):
        if second_at < first_at:
            yield ImportRemark("moved", second.key, say("moved", clause=second.citation, other=first.citation))
