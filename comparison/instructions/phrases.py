"""The changes within a paragraph, each located by words that occur only once in its clause."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from inforce.base.typography import plain_typography
from inforce.comparison import Run
from inforce.comparison.tokens import tokenize

# Inserted words take a space before them, unless they open with one of these.
_CLOSING = (",", ".", ";", ":", ")")
_MOST_CONTEXT = 80
# The fewest characters to quote: a shorter quotation is hard to find, even if it occurs only once.
_FEWEST_FOUND, _FEWEST_BESIDE = 4, 9


class Phrase(NamedTuple):
    """`kind` is `replace`, `replace_all`, `strike`, `insert_after` or `insert_before`."""

    kind: str
    old: str
    """The words to find."""
    new: str = ""


class QuotationCounter:
    """A clause's text, for counting a quotation in it. Typography and case are ignored, and parts of words match."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._text = "\n".join(plain_typography(text).casefold() for text in texts)

    def count(self, words: str) -> int:
        sought = plain_typography(words).casefold()
        if not any(char.isalnum() for char in sought):
            return 0
        found, at = 0, self._text.find(sought)
        while at >= 0:
            found, at = found + 1, self._text.find(sought, at + 1)
        return found


class _Pinned(NamedTuple):
    phrase: Phrase
    start: int
    end: int


def plain_replacements(runs: Sequence[Run]) -> Iterator[Phrase]:
    """Each replacement of words by other words, quoted without context."""
    pieces = _pieces(runs)
    phrases = (_bare(pieces, at, at + 1) for at, piece in enumerate(pieces) if piece.op != "equal")
    return (phrase for phrase in phrases if phrase and phrase.kind == "replace")


def pinned_phrases(runs: Sequence[Run], clause: QuotationCounter, everywhere: set[Phrase]) -> list[Phrase] | None:
    """A phrase for each change, or None if one has no unique quotation. Those in `everywhere` need no context."""
    pieces = _pieces(runs)
    done: list[tuple[int, _Pinned]] = []
    changes = [at for at, piece in enumerate(pieces) if piece.op != "equal"]
    while changes:
        start = changes.pop(0)
        end = start + 1
        while True:
            bare = _bare(pieces, start, end)
            if bare and bare in everywhere:
                found: _Pinned | None = _Pinned(bare._replace(kind="replace_all"), start, end)
            else:
                found = _pin(pieces, start, end, clause)
            if found is None:
                return None
            # Two changes whose quotations would overlap become one.
            if done and found.start < done[-1][1].end:
                start = done.pop()[0]
            elif changes and found.end > changes[0]:
                end = changes.pop(0) + 1
            else:
                break
        done.append((start, found))
    return [pinned.phrase for _, pinned in done]


def _pieces(runs: Sequence[Run]) -> list[Run]:
    """Kept words and spaces one by one, in their old spelling, and each change as one piece."""
    pieces: list[Run] = []
    for run in runs:
        if run.op == "equal":
            edges = sorted({0, len(run.old), *(edge for token in tokenize(run.old) for edge in token[1:3])})
            pieces += [Run.of("equal", run.old[start:end]) for start, end in pairwise(edges)]
        elif pieces and pieces[-1].op != "equal":
            pieces[-1] = Run("insert", pieces[-1].old + run.old, pieces[-1].new + run.new)
        else:
            pieces.append(run)
    return pieces


def _sides(pieces: Sequence[Run]) -> tuple[str, str]:
    return "".join(piece.old for piece in pieces), "".join(piece.new for piece in pieces)


def _gives(pieces: Sequence[Run], start: int, end: int, text: str) -> bool:
    """Whether making only the changes from `start` to `end` gives `text`."""
    wanted = _sides(pieces[:start])[0] + _sides(pieces[start:end])[1] + _sides(pieces[end:])[0]
    return text.split() == wanted.split()


def _around(pieces: Sequence[Run], start: int, end: int) -> tuple[str, str]:
    """The old text on either side of these pieces' words."""
    old = _sides(pieces[start:end])[0]
    lead, trail = old[: len(old) - len(old.lstrip())], old.lstrip()[len(old.strip()) :]
    return _sides(pieces[:start])[0] + lead, trail + _sides(pieces[end:])[0]


def _bare(pieces: Sequence[Run], start: int, end: int) -> Phrase | None:
    """A replacement or a striking out of just these pieces, if it leaves the spaces right."""
    old, new = (side.strip() for side in _sides(pieces[start:end]))
    before, after = _around(pieces, start, end)
    if not old or not _gives(pieces, start, end, before + new + after if new else before.rstrip() + after):
        return None
    return Phrase("replace", old, new) if new else Phrase("strike", old)


def _pin(pieces: Sequence[Run], start: int, end: int, clause: QuotationCounter) -> _Pinned | None:
    if found := _insertion(pieces, start, end, clause):
        return found
    for step in range(_MOST_CONTEXT):
        phrase = _bare(pieces, start, end)
        whole = (start, end) == (0, len(pieces))
        if phrase and (whole or len(phrase.old) >= _FEWEST_FOUND) and clause.count(phrase.old) == 1:
            return _Pinned(phrase, start, end)
        if start and (step % 2 == 0 or end == len(pieces)):
            start = _word_before(pieces, start)
        elif end < len(pieces):
            end = _word_after(pieces, end)
    return None


def _insertion(pieces: Sequence[Run], start: int, end: int, clause: QuotationCounter) -> _Pinned | None:
    old, new = (side.strip() for side in _sides(pieces[start:end]))
    if old or not new:
        return None
    before, after = _around(pieces, start, end)
    if not before.strip():
        kind, result = "insert_before", f"{new} {after}"
    else:
        space = "" if new.startswith(_CLOSING) else " "
        kind, result = "insert_after", before.rstrip() + space + new + before[len(before.rstrip()) :] + after
    if not _gives(pieces, start, end, result):
        return None
    first, last = start, end
    for _ in range(_MOST_CONTEXT):
        if kind == "insert_after":
            first = _word_before(pieces, first)
        else:
            last = _word_after(pieces, last)
        context = [*pieces[first:start], *pieces[end:last]]
        if any(piece.op != "equal" for piece in context):
            break
        anchor = _sides(context)[0].strip()
        if len(anchor) >= _FEWEST_BESIDE and clause.count(anchor) == 1:
            return _Pinned(Phrase(kind, anchor, new), first, last)
    return None


def _is_word(piece: Run) -> bool:
    return piece.op != "equal" or any(char.isalnum() for char in piece.old)


def _word_before(pieces: Sequence[Run], start: int) -> int:
    """Where the previous word starts, including an elided word or an opening bracket that touches it."""
    at = next((at for at in reversed(range(start)) if _is_word(pieces[at])), 0)
    while at and pieces[at].op == pieces[at - 1].op == "equal" and not pieces[at - 1].old.isspace():
        at -= 1
    return at


def _word_after(pieces: Sequence[Run], end: int) -> int:
    at = next((at + 1 for at in range(end, len(pieces)) if _is_word(pieces[at])), len(pieces))
    return at + 1 if at < len(pieces) and pieces[at - 1].old.endswith(("’", "'")) else at
