"""Detect from the words alone: headings, sentences cut by a page or a margin, and the language."""

import re
from collections import Counter
from itertools import pairwise

from inforce.base.text import Lang

from .content import Piece, SourceParagraph
from .labels import counts, ends_citing, first_label, inline_items, leading_labels

_SMALL_WORDS: dict[Lang, frozenset[str]] = {
    "en": frozenset(
        re.findall(r"\w+", "the of and or to in an is are be by for with that which shall must may its any this from")
    ),
    "fr": frozenset(
        re.findall(r"\w+", "le la les de du des et ou à au aux un une est sont en dans par pour que qui sur doit peut")
    ),
}
_NEVER_LAST = _SMALL_WORDS["en"] | _SMALL_WORDS["fr"] | {"a", "on", "at", "as", "under", "than"}
_OPENERS = _NEVER_LAST | set(re.findall(r"\w+", "if where when no each every subject despite si lorsque il tout l"))
_ENDS_ITEM = re.compile(r"(?:[.;:!?…]\W{0,3}|[;,]\s(?:and|or|et|ou),?|[;.]\s\([^()]*\))$")
_ENDS_SENTENCE = re.compile(r"(?:[.;:,!?]\W{0,3}|\s(?:and|or|et|ou))$")
_VERB = re.compile(r" (?:shall|must|may|is|are|means|doit|doivent|peut|peuvent|est|sont) ")
_WORD = re.compile(r"[^\W\d_]+")
_HEADING_WORDS = 16
_FULL_LINE = 60
_PROSE = 100
_WIDEST_WRAP = 135
_SAMPLE = 40_000


def is_heading(text: str) -> bool:
    if not text[:1].isupper() or _ENDS_SENTENCE.search(text[-6:]):
        return False
    return text.isupper() or (text.count(" ") < _HEADING_WORDS and not _VERB.search(text))


def is_unpunctuated(text: str) -> bool:
    return not _ENDS_SENTENCE.search(text[-6:])


def language_of(text: str) -> Lang | None:
    """The text's language, or None if it is unclear."""
    words = Counter(_WORD.findall(text[:_SAMPLE].lower()))
    english, french = (sum(words[word] for word in _SMALL_WORDS[lang]) for lang in ("en", "fr"))
    return "en" if english > 2 * french else "fr" if french > 2 * english else None


def rejoined(pieces: list[Piece]) -> list[Piece]:
    """Rejoin the parts of a paragraph that a page break or a fixed margin split."""
    margin = _margin([piece for piece in pieces if isinstance(piece, SourceParagraph)])
    groups: list[tuple[Piece, list[str]]] = []
    last: Piece | None = None
    for piece in pieces:
        if isinstance(last, SourceParagraph) and isinstance(piece, SourceParagraph) and _runs_on(last, piece, margin):
            groups[-1][1].append(piece.text)
        else:
            groups.append((piece, []))
        last = piece
    for piece, rest in groups:
        if rest and isinstance(piece, SourceParagraph):
            piece.text = "".join(_with_gap(part) for part in (piece.text, *rest)).rstrip()
    return [piece for piece, _ in groups]


def _with_gap(part: str) -> str:
    """A hyphen at the end of a line stays, since it may belong to the word."""
    return part if part[-1:] in "-\u00ad" and part[-2:-1].isalpha() else f"{part} "


def _margin(lines: list[SourceParagraph]) -> int | None:
    """The width at which the lines were wrapped, if they were."""
    lengths = sorted(len(line.text) for line in lines)
    width = lengths[len(lengths) * 95 // 100] if lengths else 0
    if width > _WIDEST_WRAP:
        return None
    cut = sum(
        not after.apart and not after.bullet and len(before.text) > width * 0.7 and _cut_short(before.text, after.text)
        for before, after in pairwise(lines)
    )
    return width if cut > len(lines) / 20 else None


def _cut_short(before: str, after: str) -> bool:
    return after[:1].islower() and not _ENDS_ITEM.search(before[-80:]) and not first_label(after)


def _runs_on(before: SourceParagraph, after: SourceParagraph, margin: int | None) -> bool:
    text = before.text
    if before.heading or after.heading or after.number or (after.bullet and not after.apart):
        return False
    wrapped = margin is not None and not after.apart
    if not wrapped and (len(text) < _FULL_LINE or not (after.apart or text[-1].isalpha())):
        return False
    if found := first_label(after.text):
        return (ends_citing(text) and not is_heading(text)) or (after.apart and _next_inline(text, found[0].name))
    if margin and wrapped:
        full = len(text) + len(after.text.partition(" ")[0]) > margin * 0.85
        return (full and not text.isupper()) or _cut_short(text, after.text)
    if _ENDS_ITEM.search(text[-80:]):
        return False
    if after.text[:1].islower():
        return not (before.bullet and after.bullet and len(text) < _PROSE)
    last, first = text.rpartition(" ")[2], _WORD.match(after.text)
    if last in _NEVER_LAST or ends_citing(text):
        return after.apart and not is_heading(text)
    # A name in capitals cut in two, as in "the Adjustment / Committee shall".
    named = last.istitle() and last.isalpha() and first is not None and first[0].lower() not in _OPENERS
    return after.apart and named and len(text) > _PROSE and ", " in text and not is_unpunctuated(after.text)


def _next_inline(text: str, name: str) -> bool:
    """Whether the label goes on with an enumeration run into the text, and not with the text's own series."""
    own, rest = leading_labels(text)
    items = inline_items(rest)

    def follows(other: str) -> bool:
        return any(count.follows(earlier) for count in counts(name) for earlier in counts(other))

    return bool(items) and not rest.endswith(".") and follows(items[-1][0]) and not any(follows(o.name) for o in own)
