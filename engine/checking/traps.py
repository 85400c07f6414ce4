"""Logic that reads and has a type, but not the meaning that its drafter can have had in mind.

Each is an error of `check`. The version still decides as it is written, and says so.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from inforce.base.diagnostics import Problem, Span, quoted
from inforce.engine.messages import say
from inforce.engine.model.notation import exact
from inforce.engine.model.program import Node
from inforce.engine.model.types import NUMBER, PERCENT, WHOLE, Type
from inforce.engine.model.values import COMPARISONS, Fraction, decimal
from inforce.engine.model.version import Version
from inforce.grammar.numbers import as_logic
from inforce.grammar.syntax import Apply, Constant, Expression, Name

_SUMS = ("add", "subtract")
_EXTREMES = ("greater", "lesser")
_ROUNDINGS = ("round", "round_up", "round_down", "root")
_DIGITS_AND_COMMAS = re.compile(r"(?<![\w.])[0-9][0-9.]*(?:,[0-9][0-9.]*|,\s+000(?![0-9]))+")
_LEADING_ZERO = re.compile(r",\s*0[0-9]")


def split_numbers(written: Apply, subject: Type | None) -> Iterator[Problem]:
    """Commas that set operands apart, and that read as part of a number. `subject` is what they are compared with."""
    if written.operator not in ("one_of", *_EXTREMES):
        return
    values = written.operands[written.operator == "one_of" :]
    source = written.span.source
    commas = {left.span.end for left, _ in pairwise(values) if not (isinstance(left, Constant) and _is_dated(left))}
    spaced = any(source.text[at : at + 2] == ", " for at in commas)
    for found in _DIGITS_AND_COMMAS.finditer(source.text, values[0].span.start, values[-1].span.end):
        text = found[0]
        if found.start() + text.index(",") not in commas:
            continue
        meant, parts = as_logic("".join(text.split())), text.split(",")
        if not _LEADING_ZERO.search(text):
            only_values = written.operator in _EXTREMES and len(values) == len(parts)
            no_decimals = subject == WHOLE and not spaced and meant is not None and "." in meant
            if meant is None or only_values or no_decimals:
                continue
        apart = ", ".join(part.strip().lstrip("0") or "0" for part in parts)
        meant = meant or re.sub(r"[,\s]", "", text)
        # Before three digits, a comma is a French decimal point as readily as an English grouping.
        if len(parts) == 2 and "." not in meant and text[-3:] != "000":
            meant = f"{meant} / {'.'.join(parts)}"
        yield say.problem("comma_in_number", Span(source, *found.span()), text=quoted(text), apart=apart, number=meant)


def misread(written: Apply, operands: Sequence[Node], version: Version) -> Iterator[Problem]:
    """The traps of one operation, whose operands have their types."""
    operator = written.operator
    if operator in _ROUNDINGS:
        yield from _rounding(written, operands)
    elif operator in (*COMPARISONS, "one_of", *_SUMS, *_EXTREMES) and any(map(_is_percentage, operands)):
        for each, node in zip(written.operands, operands, strict=True):
            yield from bare_numbers(each, node, version, in_sum=operator in _SUMS)
    if operator == "one_of" and not written.span.holds(written.operands[0].span):
        yield from _dashed_ranges(written.operands[1:], operands[1:])


def bare_numbers(written: Expression, node: Node, version: Version, *, in_sum: bool = False) -> Iterator[Problem]:
    """The numbers without a percent sign in what stands for a percent. 0 is the same either way, and `1 + rate` is
    the whole and a part of it."""
    if node.type not in (WHOLE, NUMBER):
        return
    if node.operator == "constant":
        if node.detail != 0 and not (in_sum and node.detail == 1):
            number, hundredfold = exact(node.detail), exact(node.detail * 100)
            yield say.problem("percent_against_number", written.span, number=number, hundredfold=hundredfold)
    elif isinstance(written, Apply) and written.operator in (*_SUMS, *_EXTREMES):
        for each, operand in zip(written.operands, node.operands, strict=True):
            yield from bare_numbers(each, operand, version, in_sum=in_sum or written.operator in _SUMS)
    elif node.operator == "multiply" and any(_is_hundred(each) for each in node.operands):
        yield say.problem("percent_times_hundred", written.span)
    elif isinstance(written, Name) and (node.type == WHOLE or _is_stated_bare(written.text, version)):
        yield say.problem("percent_against_count", written.span, name=quoted(written.text))


def _is_percentage(node: Node) -> bool:
    """`1 + rate` has the type of a percent, and is a factor, which `1.05` may well be compared with."""
    while node.type == PERCENT and node.operator in _SUMS:
        node, right = node.operands
        if not _is_percentage(right):
            return False
    return node.type == PERCENT


def _is_hundred(node: Node) -> bool:
    return node.operator == "constant" and node.detail == 100


def _is_stated_bare(term: str, version: Version) -> bool:
    """Whether a term is no more than a name for bare figures, one of which would be over 100%."""
    values = [rule.value for clause in version.clauses.values() for rule in clause.rules if rule.target.text == term]
    figures = [decimal(each.written) for each in values if isinstance(each, Constant) and each.kind == "number"]
    return len(figures) == len(values) and any(each > 1 for each in figures)


def _rounding(written: Apply, operands: Sequence[Node]) -> Iterator[Problem]:
    (value, increment), step = operands, written.operands[1]
    # To 0.01 or finer is how a fraction is rounded to a percent or a part of one.
    is_coarse = increment.operator == "constant" and increment.detail > Fraction(1, 100)
    if _is_percentage(value) and increment.type in (WHOLE, NUMBER) and is_coarse:
        number, hundredfold = exact(increment.detail), exact(increment.detail * 100)
        yield say.problem("percent_against_number", step.span, number=number, hundredfold=hundredfold)
    if isinstance(step, Apply) and step.operator in _SUMS and step.span.end == written.span.end:
        yield say.problem("sum_as_increment", step.span, text=quoted(step.span.text))


def _dashed_ranges(values: Sequence[Expression], nodes: Sequence[Node]) -> Iterator[Problem]:
    """In a table's cell, `1-10` is minus nine."""
    for written, node in zip(values, nodes, strict=True):
        if isinstance(written, Apply) and node.operator == "subtract":
            low, high = node.operands
            if low.operator == high.operator == "constant" and low.detail < high.detail:
                form = " to ".join(each.span.text for each in written.operands)
                yield say.problem("dash_for_range", written.span, text=quoted(written.span.text), form=form)


def _is_dated(constant: Constant) -> bool:
    return constant.kind in ("date", "time")
