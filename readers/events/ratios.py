"""Ratios: which facts form one, how one is written in a cell, and when a decimal only comes near one."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from weakref import WeakKeyDictionary

from inforce.base.diagnostics import quoted
from inforce.base.text import LANGS
from inforce.engine.model.program import Node, Program
from inforce.engine.store.rulebook import Rulebook

from .messages import say
from .names import comparable

Pair = tuple[str, str]
"""The fact that is divided, and the one that divides it."""

_BETWEEN = re.compile(r"\s*[:/÷]\s*|[\s-]*(?:for|pour|to|contre)[\s-]*", re.IGNORECASE)
_MIXED = re.compile(r"[0-9]+ [0-9]+/[0-9]+")
_DECIMAL = re.compile(r"[0-9]{0,20}\.([0-9]{2,30}[1-9])0*")
_SCIENTIFIC = re.compile(r"[0-9]\.[0-9]{1,20}[eE][-+]?[0-9]{1,2}")
_RATIO_WORDS = {"ratio", "rapport"}
_LARGEST_DENOMINATORS = {3: 3, 4: 9, 5: 20, 6: 60, 7: 100, 8: 300}
"""By the number of decimals, such that about one true decimal in a hundred, at most, is taken for a rounded ratio."""


@dataclass(slots=True)
class RatioFacts:
    pairs: dict[Pair, set[str]] = field(default_factory=dict)
    """Each with the names and the labels of the terms that are just that quotient."""
    facts: set[str] = field(default_factory=set)
    """Those of the pairs, and the numbers that multiply a count, where a rounded one can cost a whole unit."""


_KNOWN: WeakKeyDictionary[Rulebook, RatioFacts] = WeakKeyDictionary()


def ratio_facts(rulebook: Rulebook) -> RatioFacts:
    """As the rules of its latest version show them."""
    if rulebook not in _KNOWN:
        program, found = rulebook.program(rulebook.latest), RatioFacts()
        for term in program.variables.values():
            roots = term.expressions()
            for node in (each for root in roots for each in root.walk()):
                numbers = [each.detail for each in node.operands if _is_number_fact(each, program)]
                if node.operator == "divide" and len(numbers) == 2:
                    names = (term.name, *(term.label[lang] for lang in LANGS)) if node in roots else ()
                    found.pairs.setdefault((numbers[0], numbers[1]), set()).update(map(comparable, names))
                    found.facts.update(numbers)
                elif node.operator == "multiply" and any(each.type.kind == "whole number" for each in node.operands):
                    found.facts.update(numbers)
        _KNOWN[rulebook] = found
    return _KNOWN[rulebook]


def _is_number_fact(node: Node, program: Program) -> bool:
    return node.operator == "name" and node.type.kind == "number" and program.variables[node.detail].role == "fact"


def ratio_subject(heading: str) -> str | None:
    """What a heading says it is the ratio of, which may be nothing. None for one that speaks of no ratio."""
    words = comparable(heading).split()
    if _RATIO_WORDS.isdisjoint(words):
        return None
    return " ".join(word for word in words if word not in (*_RATIO_WORDS, "de", "du", "d", "of"))


def ratio_part(cell: object, place: int) -> object:
    """The first or the second figure of `3:2`, `3/2` or `3 for 2`. A figure alone is so many for one."""
    parts = _BETWEEN.split(cell.strip()) if isinstance(cell, str) and not _MIXED.fullmatch(cell.strip()) else [cell]
    if len(parts) > 2 or "" in parts:
        raise say.error("not_a_ratio", text=quoted(cell))
    return parts[place] if len(parts) == 2 else (cell, "1")[place]


def refuse_if_rounded(plain: str) -> None:
    if _SCIENTIFIC.fullmatch(plain):
        plain = format(Decimal(plain), "f")
    if not (parts := _DECIMAL.fullmatch(plain)):
        return
    value, decimals = Fraction(plain), len(parts[1])
    # Spreadsheets keep 15 digits, and some databases only 7.
    slack = max(Fraction(1, 10**decimals), value / 10**14)
    near = [(value.limit_denominator(_LARGEST_DENOMINATORS.get(decimals, 1_000)), slack)]
    if decimals >= 7:
        near.append((value.limit_denominator(100), value / 5_000_000))
    if value < 1 and (whole := round(1 / value)) ** 2 * 10 <= 10**decimals:
        near.append((Fraction(1, whole), slack))
    for simple, within in near:
        # 1.001 is a fair ratio, and 1.0000001 is not.
        is_short = 10**4 % simple.denominator == 0 and decimals < 6
        if simple and simple != value and abs(simple - value) <= within and not is_short:
            exact = f"{value.numerator}/{value.denominator}"
            raise say.error("rounded_ratio", text=quoted(plain), simple=simple, exact=exact)
