"""Compare two pieces of wording, word by word."""

from collections.abc import Iterator, Sequence

from inforce.base.sequences import common_stretches
from inforce.base.typography import plain_typography

from .model import Run, Runs, merged
from .phrases import Edit, readable_edits
from .tokens import Token, tokenize


def compare_words(old: str, new: str) -> Runs:
    old_plain, new_plain = (old, new) if old == new else (plain_typography(old), plain_typography(new))
    if old_plain == new_plain:
        return (Run("equal", old, new),) if old or new else ()
    if not old_plain or not new_plain:
        return replaced(old, new)
    old_tokens, new_tokens = tokenize(old), tokenize(new)
    matches = common_stretches([token.key for token in old_tokens], [token.key for token in new_tokens])
    edits = readable_edits(old_tokens, new_tokens, matches)

    runs: list[Run] = []
    old_at = new_at = 0
    for before, after in _kept(old_tokens, new_tokens, edits):
        runs += _between(old[old_at : before.start], new[new_at : after.start], at_edge=not runs)
        runs.append(Run("equal", old[before.start : before.end], new[after.start : after.end]))
        old_at, new_at = before.end, after.end
    runs += _between(old[old_at:], new[new_at:], at_edge=True)
    return merged(runs)


def replaced(old: str, new: str) -> Runs:
    return merged((Run.of("delete", old), Run.of("insert", new)))


def _kept(old: Sequence[Token], new: Sequence[Token], edits: list[Edit]) -> Iterator[tuple[Token, Token]]:
    old_at = new_at = 0
    for edit in (*edits, Edit(len(old), len(old), len(new), len(new))):
        yield from zip(old[old_at : edit.old_start], new[new_at : edit.new_start], strict=True)
        old_at, new_at = edit.old_end, edit.new_end


def _between(old: str, new: str, at_edge: bool) -> Runs:
    """What lies between two kept tokens. A space that both sides have at one end stays out of the change."""
    if old == new == " ":
        return (Run("equal", old, new),)
    if at_edge and not plain_typography(old) and not plain_typography(new):
        return (Run("equal", old, new),)
    head = tail = Run("equal", "", "")
    if old[:1].isspace() and new[:1].isspace():
        head = Run("equal", old[: len(old) - len(old.lstrip())], new[: len(new) - len(new.lstrip())])
        old, new = old.lstrip(), new.lstrip()
    if old[-1:].isspace() and new[-1:].isspace():
        tail = Run("equal", old[len(old.rstrip()) :], new[len(new.rstrip()) :])
        old, new = old.rstrip(), new.rstrip()
    if not plain_typography(old) and not plain_typography(new) and (head.old or tail.old):
        return head, Run("equal", old, new), tail
    return head, Run.of("delete", old), Run.of("insert", new), tail
