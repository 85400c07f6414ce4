"""Room on Python's stack for logic that is deeper than usual."""

import sys
import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

Result = TypeVar("Result")

_USUAL_FRAMES = 1_000
_lock = threading.Lock()
_asked: ContextVar[list[int] | None] = ContextVar("asked", default=None)


def make_room(frames: int) -> None:
    """Let every thread go this many calls deeper than Python usually does.

    Each pass over a rulebook follows its expressions by recursion, and the limits of the language bound their depth.
    The limit is the whole process's, so only a rulebook that needs it raises it, and nothing lowers it again: another
    thread may be deep in that rulebook.
    """
    if asked := _asked.get():
        asked.append(frames)
    with _lock:
        if frames and sys.getrecursionlimit() < _USUAL_FRAMES + frames:
            sys.setrecursionlimit(_USUAL_FRAMES + frames)


def with_room_needed(work: Callable[[], Result]) -> tuple[Result, int]:
    """What some work gives, and the most room that it asked for: whoever takes its result up again needs as much."""
    asked = [0]
    before = _asked.set(asked)
    try:
        return work(), max(asked)
    finally:
        _asked.reset(before)
