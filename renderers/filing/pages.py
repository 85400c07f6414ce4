"""Lay the filing's own documents out for paper, one language at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from inforce.base.text import Lang, Text
from inforce.comparison import Comparison
from inforce.comparison.documents import whole_clause
from inforce.comparison.instructions.clauses import Instruction, instructions
from inforce.engine.model.document import Block, Provision, Table
from inforce.renderers.formats.layout import Element, Panel, PrintedWording, Prose, Publication, RunningHead

from .messages import say


def passage(*blocks: Block, label: str = "", depth: int = 0, citation: str = "") -> PrintedWording:
    """Running text, set as a rule's is."""
    return PrintedWording(whole_clause("equal", Provision("", citation, label, depth, blocks=blocks)), 0, citation)


def publication(lang: Lang, title: str, detail: Text, elements: Iterable[Element]) -> Publication:
    numbers = count(1)
    numbered = (replace(each, number=next(numbers)) if isinstance(each, PrintedWording) else each for each in elements)
    return Publication({lang: RunningHead(title, detail[lang])}, [{lang: [each]} for each in numbered])


def opening(comparison: Comparison, kind: Text) -> Iterator[Element]:
    old, new = comparison.old, comparison.new
    yield Prose.of("kicker", kind[new.lang])
    yield Prose.of("title", new.title)
    yield Prose.of("subtitle", say("from_to", old=old.name, new=new.name)[new.lang])


def table(header: Sequence[str], rows: Iterable[Sequence[str]], shares: Sequence[float]) -> Panel:
    return Panel("data", [[[Prose.of("small", cell)] for cell in row] for row in (header, *rows)], shares)


def instruction_pages(comparison: Comparison, cautions: Sequence[Text]) -> Publication:
    lang, kind = comparison.new.lang, say("part_instructions")
    steps = [each for step in instructions(comparison) for each in _set(step, 0)]
    elements = [
        *opening(comparison, kind),
        *(Prose.of("warning", caution[lang]) for caution in cautions),
        Prose.of("notice", say("conventions", old=comparison.old.name)[lang]),
        Prose.of("heading", say("amendments")[lang]),
        *(steps or [passage(say("no_instructions")[lang])]),
    ]
    return publication(lang, comparison.new.title, kind, elements)


def _set(step: Instruction, depth: int) -> Iterator[PrintedWording]:
    # Bare rows are set with their sentence, which then stays on their page.
    first = step.shown[0] if step.shown else None
    if first and not first.citation and all(isinstance(block, Table) for block in first.blocks):
        yield passage(step.sentence, *first.blocks, label=step.label, depth=depth, citation=step.citation)
        return
    yield passage(step.sentence, label=step.label, depth=depth, citation=step.citation)
    # An unlabelled paragraph stands a level to the left of its depth.
    top = min((each.depth - (not each.label) for each in step.shown), default=0)
    for each in step.shown:
        level = each.depth - top + depth + 1 + bool(step.shown[0].label)
        quoted = replace(each, key="", citation="", depth=level)
        yield PrintedWording(whole_clause("equal", quoted), 0)
    for part in step.parts:
        yield from _set(part, depth + 1)
