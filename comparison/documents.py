"""Compare two documents: align their provisions, then compare the wording of each pair."""

from collections.abc import Sequence

from inforce.base.alignment import AlignedPair, align
from inforce.base.likeness import WordCounts
from inforce.base.typography import plain_typography
from inforce.engine.model.document import Document, Provision

from .blocks import block_text, compare_blocks, whole_blocks
from .model import Clause, Comparison, Departure, Op, Run, Runs
from .words import compare_words, replaced


def compare(old: Document, new: Document) -> Comparison:
    return _comparison(old, new, align(_passages([old]), _passages([new])))


def compare_translations(pairs: Sequence[tuple[Document, Document]]) -> tuple[Comparison, ...]:
    """Compare the same two versions in each language.

    Where the languages have the same clauses they are aligned once, on all their words, so that they cannot disagree
    on which clause became which.
    """
    olds, news = [old for old, _ in pairs], [new for _, new in pairs]
    if not (_parallel(olds) and _parallel(news)):
        return tuple(compare(old, new) for old, new in pairs)
    steps = align(_passages(olds), _passages(news))
    return tuple(_comparison(old, new, steps) for old, new in pairs)


def _parallel(documents: Sequence[Document]) -> bool:
    first, *others = ([provision.key for provision in document.provisions] for document in documents)
    return all(first) and len(set(first)) == len(first) and all(other == first for other in others)


def _passages(documents: Sequence[Document]) -> list[WordCounts]:
    return [
        WordCounts(plain_typography(" ".join(map(_wording, provisions))), provisions[0].key, provisions[0].formerly)
        for provisions in zip(*(document.provisions for document in documents), strict=True)
    ]


def _wording(provision: Provision) -> str:
    return " ".join((provision.heading, *map(block_text, provision.blocks)))


def _comparison(old: Document, new: Document, steps: Sequence[AlignedPair]) -> Comparison:
    clauses = {(step.old, step.new): _clause(old, new, step) for step in steps if not step.left}
    entries = (Departure(clauses[step.old, step.new]) if step.left else clauses[step.old, step.new] for step in steps)
    return Comparison(old, new, tuple(entries))


def _clause(old: Document, new: Document, step: AlignedPair) -> Clause:
    if step.old is None or step.new is None:
        if step.new is not None:
            return whole_clause("insert", new.provisions[step.new], step.new)
        assert step.old is not None
        return whole_clause("delete", old.provisions[step.old], step.old)
    before, after = old.provisions[step.old], new.provisions[step.new]
    relabelled = before.label != after.label and plain_typography(before.label) != plain_typography(after.label)
    label = (replaced if relabelled else compare_words)(before.label, after.label)
    heading = compare_words(before.heading, after.heading)
    blocks = tuple(compare_blocks(before.blocks, after.blocks))
    renumbered = relabelled or before.key != after.key or before.depth != after.depth
    return Clause(before, after, step.old, step.new, label, heading, blocks, step.arrived, renumbered)


def whole_clause(op: Op, provision: Provision, index: int | None = None) -> Clause:
    """A provision that is all kept, all inserted or all deleted."""
    old, old_index = (None, None) if op == "insert" else (provision, index)
    new, new_index = (None, None) if op == "delete" else (provision, index)
    label, heading = _whole(op, provision.label), _whole(op, provision.heading)
    return Clause(old, new, old_index, new_index, label, heading, (*whole_blocks(op, provision.blocks),), False, False)


def unchanged(document: Document) -> Comparison:
    """A document compared with itself. Its clean copy is rendered from this."""
    clauses = (whole_clause("equal", provision, index) for index, provision in enumerate(document.provisions))
    return Comparison(document, document, tuple(clauses))


def _whole(op: Op, text: str) -> Runs:
    return (Run.of(op, text),) if text else ()
