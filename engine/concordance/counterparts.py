"""Pair the clauses of two versions as their redline does, and find what changed in the substance of each."""

import re
from dataclasses import dataclass, field

from inforce.base.alignment import align
from inforce.base.likeness import WordCounts, likeness
from inforce.base.text import LANGS, Lang
from inforce.base.typography import plain_typography
from inforce.engine.messages import say as engine_says

from .cues import CuedText, Pair, cued
from .labels import Labels
from .passages import Reader
from .sentences import changed_sentences
from .shifts import Shift, shifts

Readers = tuple[Reader, Reader]
Citations = tuple[str | None, str | None]
_MONTHS = [month for lang in LANGS for month in engine_says("month_names")[lang].split()]
_REPEALED = re.compile(
    r"(?i)\W*(?:repealed|deleted|revoked|reserved|abrogée?s?|supprimée?s?|réservée?s?)\b"
    r"(?>[\W\d_]|\w{1,2}\b|(?:par|art|effective|" + "|".join(_MONTHS) + r")\b){0,40}"
)
"""The word, with at most a date or a citation after it."""
_EDITED, _REWRITTEN, _SAME_SETTING = 0.75, 0.25, 0.3
_FEW_WORDS = 6


@dataclass(slots=True, eq=False)
class Counterparts:
    """A clause's citation in each version that has it."""

    citations: Citations
    reworded: bool = False
    whole: str = ""
    """`added`, `repealed` or `rewritten`, where its wording came, went, or has next to nothing left."""
    shifts: list[Shift] = field(default_factory=list)


def counterparts(readers: Readers) -> list[Counterparts]:
    """Every clause of either version, in reading order."""
    labels = Labels((readers[0].program, readers[1].program))
    found = [_compared(each, readers, labels) for each in paired(readers)]
    _cancel_moves([each for each in found if each.shifts], readers)
    for each in found:
        each.shifts = [shift for shift in each.shifts if not _goes_without_saying(shift, each)]
    return found


def paired(readers: Readers) -> list[Citations]:
    keys = [list(reader.version.clauses) for reader in readers]
    texts = [
        [
            WordCounts(" ".join(reader.text(key, lang) for lang in LANGS), key, reader.printed["en"][key].formerly)
            for key in own
        ]
        for reader, own in zip(readers, keys, strict=True)
    ]
    return [
        (None if step.old is None else keys[0][step.old], None if step.new is None else keys[1][step.new])
        for step in align(*texts)
        if not step.left
    ]


def _compared(citations: Citations, readers: Readers, labels: Labels) -> Counterparts:
    found, sides = Counterparts(citations), list(zip(readers, citations, strict=True))
    texts = {lang: [reader.text(key, lang) if key else "" for reader, key in sides] for lang in LANGS}
    if all(old == new for old, new in texts.values()):
        return found
    found.reworded = True
    written = [[lang for lang in LANGS if key and _says_something(reader, key, lang)] for reader, key in sides]
    if not all(written) and any(written):
        # A clause that held logic alone amends nothing when it is given its text.
        if citations[0] and not written[0] and readers[0].version.clauses[citations[0]].rules:
            return found
        found.whole = "added" if written[1] else "repealed"
    # A translation that is supplied at last amends nothing either.
    langs = [lang for lang in LANGS if all(lang in each for each in written if each)]
    cues, restated, alike = dict[Lang, tuple[CuedText, CuedText]](), dict[Lang, bool](), list[float]()
    for lang in langs:
        old, new = (cued(reader, key, lang) if key and _is_live(reader, key) else CuedText() for reader, key in sides)
        cues[lang] = old, new
        alike.append(likeness(*map(WordCounts, texts[lang])))
        if not found.whole and len({reader.printed[lang][key].official for reader, key in sides if key}) > 1:
            changed = (1 - alike[-1]) * sum(len(each.split()) for each in texts[lang])
            restated[lang] = alike[-1] >= _EDITED or changed <= _FEW_WORDS
    if all(written) and alike and max(alike) < _REWRITTEN and not restated:
        found.whole = "rewritten"
    found.shifts = shifts(cues, restated, {lang: _names_and_sentences(sides, lang, labels) for lang in langs})
    return found


def _names_and_sentences(sides: list[tuple[Reader, str | None]], lang: Lang, labels: Labels) -> list[Pair]:
    texts, paragraphs = ["", ""], [list[str](), list[str]()]
    for side, (reader, key) in enumerate(sides):
        if key and _is_live(reader, key):
            texts[side] = reader.text(key, lang)
            paragraphs[side] = [plain_typography(e) for e in reader.printed[lang][key].blocks if isinstance(e, str)]
    reader, key = sides[0]
    clause = reader.version.clauses[key] if key else None
    logic = [*(each.span for each in clause.rules), *(each.span for each in clause.gates)] if clause else []
    names = labels.changes(texts[0], texts[1], lang, {word for each in logic for word in re.findall(r"\w+", each.text)})
    return [*names, *changed_sentences(paragraphs[0], paragraphs[1], lang)]


def _goes_without_saying(shift: Shift, clause: Counterparts) -> bool:
    """A new clause is all new sentences and names. A sentence with a new figure or word is known by that."""
    if shift.kind not in ("name", "sentence") or clause.whole:
        return shift.kind in ("name", "sentence")
    if shift.kind == "name":
        # Two names trade their figures just as well when it is the figures that moved.
        traded = any(shift.old and each.new and shift.old.means(each.new) for each in clause.shifts)
        return traded and any(all(each.figures) for each in clause.shifts)
    return any(
        own and theirs and theirs.written.partition(" …")[0] in own.sentence[0]
        for other in clause.shifts
        if other.kind != "sentence" and not other.is_slight
        for lang in shift.cues.keys() & other.cues.keys()
        for own, theirs in zip(shift.cues[lang], other.cues[lang], strict=True)
    )


def _says_something(reader: Reader, citation: str, lang: Lang) -> bool:
    clause = reader.version.clauses[citation]
    has_text = bool(clause.wording[lang].blocks) if lang in clause.wording else False
    return (has_text or bool(clause.tables)) and _is_live(reader, citation)


def _is_live(reader: Reader, citation: str) -> bool:
    """False where it only keeps the number of a clause that was repealed."""
    blocks = [reader.printed[lang][citation].blocks for lang in LANGS]
    return not all(
        len(own) == 1 and isinstance(own[0], str) and _REPEALED.fullmatch(plain_typography(own[0])) for own in blocks
    )


def _cancel_moves(changed: list[Counterparts], readers: Readers) -> None:
    """Words go from one clause to another unchanged where a clause is split, or two are joined."""
    for source in changed:
        for target in (each for each in changed if each is not source):
            near = _holds(source, target, readers) or _holds(target, source, readers)
            if not (near or source.whole or target.whole):
                continue
            for gone in [each for each in source.shifts if each.old and not each.new]:
                come = (each for each in target.shifts if not each.old and _is_move(gone, each, near))
                if arrival := next(come, None):
                    source.shifts.remove(gone)
                    target.shifts.remove(arrival)


def _is_move(gone: Shift, come: Shift, near: bool) -> bool:
    pairs = [(gone.cues[lang][0], come.cues[lang][1]) for lang in gone.cues.keys() & come.cues.keys()]
    enough = _SAME_SETTING if gone.kind == "sentence" else -1 if near else 0 if gone.kind == "figure" else _SAME_SETTING
    return any(old and new and old.means(new) and old.likeness(new) > enough for old, new in pairs)


def _holds(outer: Counterparts, inner: Counterparts, readers: Readers) -> bool:
    return any(
        own and holder and holder in reader.version.ancestry(own)
        for reader, holder, own in zip(readers, outer.citations, inner.citations, strict=True)
    )
