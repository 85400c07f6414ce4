"""Compare the paragraphs and tables of two provisions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from inforce.base.alignment import align_in_order
from inforce.base.likeness import WordCounts, shared_words
from inforce.base.typography import plain_typography
from inforce.engine.model.document import Block, Table

from .model import Grid, Op, Paragraph, Run, merged
from .tables import compare_tables, whole_table
from .words import compare_words

# A paragraph was split from its neighbour, or joined to it, when this share of its words is found there.
_CARRIED_OVER = 0.7
_MOST_PARTS = 20
_PRIVATE_USE = 0xF0000


@dataclass(slots=True)
class _Group:
    """Blocks that are compared together: more than one a side where a paragraph was split or joined."""

    old: list[Block]
    new: list[Block]


def block_text(block: Block) -> str:
    return block if isinstance(block, str) else "\n".join(" | ".join(row) for row in block.rows)


def whole_blocks(op: Op, blocks: Sequence[Block]) -> Iterator[Paragraph | Grid]:
    for block in blocks:
        yield (
            whole_table(op, block) if isinstance(block, Table) else Paragraph((Run.of(op, block),) if block else (), op)
        )


def compare_blocks(old: Sequence[Block], new: Sequence[Block]) -> Iterator[Paragraph | Grid]:
    if old == new:
        yield from whole_blocks("equal", new)
        return
    for group in _groups(old, new):
        if not group.old or not group.new:
            yield from whole_blocks("delete", group.old)
            yield from whole_blocks("insert", group.new)
        elif isinstance(group.old[0], Table) and isinstance(group.new[0], Table):
            yield compare_tables(group.old[0], group.new[0])
        else:
            yield from _paragraphs([*map(block_text, group.old)], [*map(block_text, group.new)])


def _passage(*blocks: Block) -> WordCounts:
    is_table = isinstance(blocks[0], Table)
    text = plain_typography(" ".join(map(block_text, blocks)))
    return WordCounts(text, key="table" if is_table else "paragraph", is_table=is_table)


def _groups(old: Sequence[Block], new: Sequence[Block]) -> list[_Group]:
    if len(old) == len(new) == 1 and type(old[0]) is type(new[0]):
        return [_Group([*old], [*new])]
    groups: list[_Group] = []
    for before, after in align_in_order([*map(_passage, old)], [*map(_passage, new)]):
        group = _Group([] if before is None else [old[before]], [] if after is None else [new[after]])
        while groups and (union := _union(groups[-1], group)):
            group = union
            groups.pop()
        groups.append(group)
    return groups


def _union(first: _Group, second: _Group) -> _Group | None:
    """Merge two groups if one is a single paragraph whose words the other has lost or gained. Otherwise None."""
    pair, lone = (first, second) if first.old and first.new else (second, first)
    union = _Group(first.old + second.old, first.new + second.new)
    blocks = union.old + union.new
    if not (pair.old and pair.new) or (lone.old and lone.new):
        return None
    if len(blocks) > _MOST_PARTS or any(isinstance(block, Table) for block in blocks):
        return None
    gained = _shared(union) - _shared(pair)
    return union if gained and gained >= _CARRIED_OVER * len(_passage(*lone.old, *lone.new).words) else None


def _shared(group: _Group) -> int:
    return shared_words(_passage(*group.old).words, _passage(*group.new).words)


def _paragraphs(old: list[str], new: list[str]) -> Iterator[Paragraph]:
    """Compare as one text, in which a character that neither side uses stands for each break."""
    used = set().union(*old, *new)
    mark = next(char for char in map(chr, count(_PRIVATE_USE)) if char not in used)
    runs: list[Run] = []
    for run in compare_words(mark.join(old), mark.join(new)):
        parts = run.text.split(mark)
        old_parts = run.old.split(mark) if run.op != "insert" else [""] * len(parts)
        for index, (old_part, part) in enumerate(zip(old_parts, parts, strict=True)):
            if index:
                yield Paragraph(merged(runs), run.op)
                runs = []
            runs.append(Run(run.op, old_part, "" if run.op == "delete" else part))
    yield Paragraph(merged(runs), "equal")
