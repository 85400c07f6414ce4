"""Join the recorded paths of one kind of event into a Python function."""

from collections.abc import Callable, Iterator

from inforce.engine.interpreter.source import function_of

from .paths import CodeLine, Names
from .plans import Decided, Plan

MOST_PATHS = 64

Path = tuple[list[CodeLine], str]
"""What was recorded, and the code for its result."""


class Shortcut:
    """`run` gives the decision for a row; None where its path is new; False where it needs the interpreter."""

    def __init__(self, parameters: str) -> None:
        self._parameters = parameters
        self.names = Names()
        self._paths: list[Path] = []
        self.run: Callable[[tuple[object, ...], tuple[object, ...]], Decided | bool | None] = lambda figures, day: None

    def add(self, instructions: list[CodeLine], plan: Plan | None, chosen: str = "") -> None:
        """`chosen` is code for the plan to give, where that is one of several with the slots of `plan`."""
        result = f"{chosen or self.names.of(plan)}, ({''.join(f'{n}, ' for n in plan.slots)})" if plan else "False"
        self._paths.append((instructions, result))
        unknown = "None" if len(self._paths) < MOST_PATHS else "False"
        self.run = function_of(self._parameters, _lines(self._paths, 0, "", unknown), list(self.names.objects.values()))


def _lines(paths: list[Path], start: int, indent: str, unknown: str) -> Iterator[str]:
    """The interpreter is deterministic, so paths are the same up to the first guard on which they differ."""
    instructions, result = paths[0]
    for at in range(start, len(instructions)):
        code, outcome = instructions[at]
        if outcome is None:
            yield indent + code
            continue
        yield f"{indent}if {'not ' if outcome else ''}({code}):"
        others = []
        if len(paths) > 1:
            others = [path for path in paths if path[0][at : at + 1] == [(code, not outcome)]]
            paths = [path for path in paths if path[0][at : at + 1] == [(code, outcome)]]
        yield from _lines(others, at + 1, indent + " ", unknown) if others else [f"{indent} return {unknown}"]
    yield f"{indent}return {result}"
