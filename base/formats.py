"""The format of each kind of file that inforce stores. One that is not yet known is refused, never guessed at."""

from typing import Literal

from .diagnostics import InforceError, Span, say

StoredKind = Literal["workspace", "rulebook", "ledger", "manifest", "word", "profile"]

STORED_FORMATS: dict[StoredKind, int] = {
    "workspace": 1,
    "rulebook": 1,
    "ledger": 2,
    "manifest": 1,
    "word": 1,
    "profile": 1,
}

_REFUSAL = "newer_format"
_LONGEST_SHOWN = 20


def require_known_format(kind: StoredKind, found: object, path: object, at: Span | None = None) -> None:
    """Call it before reading anything else of the file, since another format may give the rest another meaning."""
    known = STORED_FORMATS[kind]
    if str(found) not in map(str, range(1, known + 1)):
        shown = "".join(filter(str.isprintable, str(found)[:_LONGEST_SHOWN])) or "?"
        raise say.error(_REFUSAL, at, path=path, kind=say(f"stored_{kind}"), found=shown, known=known)


def is_format_refusal(error: InforceError) -> bool:
    """Code that passes over a faulty file must not pass over this one."""
    return any(problem.kind == _REFUSAL for problem in error.problems)
