"""The figures of two versions that a fact is worth trying at: those that it is set against, and their neighbours."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import permutations

from inforce.engine.model.program import NAMING_OPERATORS, Node, Program
from inforce.engine.model.values import Fraction, Number, Value
from inforce.engine.operators.table import calendars_of

_JOINS = ("and", "or", "not", "where", "exists", "per_item")
_MOST_COMBINED = 5


class RuleFigures:
    """By fact or field. A list's own figures are those that its length is set against."""

    def __init__(self, programs: Iterable[tuple[Program, list[Node]]]) -> None:
        """Each version comes with the expressions of the decision at hand."""
        self.near: defaultdict[str, dict[Value, None]] = defaultdict(dict)
        self.derived: defaultdict[str, dict[Value, None]] = defaultdict(dict)
        """Where a rate meets its cap, and the like: the quotients, products and sums of figures that stand together."""
        for program, nodes in programs:
            for test in (part for node in nodes for part in _tests(node)):
                self._note(program, test)
            for name, variable in program.variables.items():
                self.near[name] |= dict.fromkeys(limit.detail for _, limit in variable.bounds)

    def _note(self, program: Program, test: Node) -> None:
        figures, names = dict[Value, None](), set[str]()
        pending, seen = [test], set[str]()
        while pending:
            for part in (node := pending.pop()).walk():
                if part.operator == "constant" and part.type.kind not in ("yes/no", "one of", "none"):
                    figures[part.detail] = None
                elif part.operator in NAMING_OPERATORS and part.detail not in seen:
                    seen.add(part.detail)
                    variable = program.variables[part.detail]
                    names.add(part.detail)
                    pending += [rule.value for rule in variable.rules if variable.type.kind != "yes/no"]
            for name in calendars_of(node):
                closures = program.calendars[name].closures
                figures |= {date.fromisoformat(each.code.text): None for each in closures if each.kind == "date"}
        # A field may stand in for the fact of its name.
        names |= {name for name in program.variables if name.partition(".")[2] in names}
        numbers = [each for each in figures if isinstance(each, int | Fraction) and each][:_MOST_COMBINED]
        combined = [each for a, b in permutations(numbers, 2) for each in (Fraction(a) / b, a * b, a + b, a - b)]
        for name in names:
            self.near[name] |= figures
            self.derived[name] |= dict.fromkeys(combined)


def _tests(node: Node) -> Iterator[Node]:
    """The comparisons and the calculations within an expression, each apart from the others."""
    if node.operator not in _JOINS:
        yield node
    for operand in node.operands:
        yield from (_tests(operand) if node.operator in _JOINS else _filters(operand))


def _filters(node: Node) -> Iterator[Node]:
    for part in node.walk():
        if part.operator == "where":
            yield from _tests(part.operands[1])


def neighbours(figure: Value, kind: str) -> list[Value]:
    """The values on either side of a figure, for a fact of some kind: the plainest first."""
    if isinstance(figure, date):
        found = []
        for days in (31, -1) if kind == "month" else (1, -1, -2, -3):
            with contextlib.suppress(OverflowError):
                found.append(figure + timedelta(days=days))
        return found
    if isinstance(figure, str):
        return [f"{figure} 2"]
    steps: list[Number] = [1, 60] if kind in ("time", "duration") else [1]
    if kind not in ("whole number", "list", "time", "duration"):
        finest = next((10**n for n in range(2, 9) if 10**n % figure.denominator == 0), 10**6)
        steps = [*([1] if abs(figure) >= 5 else []), Fraction(1, finest), Fraction(1, 10 * finest)]
    return [figure + sign * step for step in steps for sign in (1, -1)]
