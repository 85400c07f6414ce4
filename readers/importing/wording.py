"""Turn the paragraphs that a clause was given into its heading and wording."""

import re

from inforce.base.text import NBSP, Lang
from inforce.engine.model.document import Block, Table
from inforce.grammar import syntax
from inforce.grammar.editing.rewording import Rewording
from inforce.readers.documents.prose import is_heading, is_unpunctuated

from .likeness import Likeness
from .units import TargetClause, text_of

_LIKE_HEADING = 0.3
# These spaces are made non-breaking when French is printed, so they are stored as plain ones.
_FRENCH_SPACE = re.compile(rf"(?<=«){NBSP}|{NBSP}(?=[»:%$])")


def same_words(first: str, second: str) -> bool:
    return first.split() == second.split()


def rewording(target: TargetClause, clause: syntax.Clause, lang: Lang, likeness: Likeness) -> Rewording:
    first, *others = target.units
    opening = first.block if first.label and target.name else first.whole
    if isinstance(opening, str) and not first.label and not first.section.stated:
        rest = target.after_label(opening)
        opening = opening if rest is None else rest
    blocks = [block for block in (opening, *(unit.whole for unit in others)) if block]
    heading = None
    # A list of amendment dates may stand between a number and its heading.
    at = next((at for at, block in enumerate(blocks) if any(map(str.isalpha, text_of(block)))), 0)
    if clause.heading and blocks and isinstance(candidate := blocks[at], str):
        text = candidate.lstrip("-–— ")
        alike = likeness.between(text, target.provision.heading)
        if first.section.stated:
            titled = first.heading or same_words(text, target.provision.heading)
        elif is_unpunctuated(text):
            titled = first.heading or is_heading(text) or alike >= _LIKE_HEADING
        else:
            titled = is_heading(text.rstrip(f".: {NBSP}")) and alike >= 2 * _LIKE_HEADING
        if titled:
            heading = _plain(text, lang)
            del blocks[at]
    written = tuple(_written(block, lang) for block in _without_generated(blocks, target, clause, lang))
    has_text = bool(clause.wording[lang].blocks if lang in clause.wording else clause.wording)
    return Rewording(target.provision.key, lang, None if has_text and not written else written, heading, official=True)


def _without_generated(blocks: list[Block], target: TargetClause, clause: syntax.Clause, lang: Lang) -> list[Block]:
    """Leave out what inforce generated, such as a table of logic, unless someone changed it."""
    own = len(clause.wording[lang].blocks) if lang in clause.wording else 0
    generated = target.provision.blocks[own:]
    tables = [[text_of(block) for block in side if isinstance(block, Table)] for side in (blocks, generated)]
    untouched = len(tables[0]) == len(tables[1]) and all(map(same_words, *tables))
    return [block for block in blocks if not (untouched if isinstance(block, Table) else block in generated)]


def _written(block: Block, lang: Lang) -> str | syntax.Grid:
    if isinstance(block, str):
        return _plain(block, lang)
    return tuple(tuple(_plain(cell, lang) for cell in row) for row in block.rows)


def _plain(text: str, lang: Lang) -> str:
    return _FRENCH_SPACE.sub(" ", text) if lang == "fr" else text
