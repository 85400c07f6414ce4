"""Write a function in Python. No text of a rulebook is ever code: each object goes in by a made-up name."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from typing import Any

from inforce.base.cache import CompiledCode

from .scope import Run

_kept = cache(CompiledCode)


class FunctionSource:
    def __init__(self) -> None:
        self._objects: list[object] = []
        self._names: dict[int, str] = {}
        self._variables = 0

    def name(self, thing: object) -> str:
        if id(thing) not in self._names:
            self._names[id(thing)] = f"k{len(self._objects)}"
            self._objects.append(thing)
        return self._names[id(thing)]

    def variable(self) -> str:
        self._variables += 1
        return f"v{self._variables}"

    def function(self, lines: Iterable[str]) -> Run:
        return function_of("scope", lines, self._objects, keep=True)


def function_of(
    parameters: str, lines: Iterable[str], objects: Sequence[object], *, keep: bool = False
) -> Callable[..., Any]:
    """The lines call the objects `k0`, `k1` and so on. `keep` is for code that the next run will need too."""
    return _maker(parameters, "\n  ".join(lines), len(objects), keep)(*objects)


@lru_cache(maxsize=2_000)
def _maker(parameters: str, body: str, objects: int, keep: bool) -> Callable[..., Run]:
    """Many expressions have one shape, and most of a version is like the one before, so each text is compiled once."""
    names = ", ".join(f"k{place}" for place in range(objects))
    made: dict[str, Any] = {}
    source = f"def make({names}):\n def run({parameters}):\n  {body}\n return run"
    exec(_kept().of(source, "<rules>") if keep else compile(source, "<rules>", "exec"), made)
    maker: Callable[..., Run] = made["make"]
    return maker
