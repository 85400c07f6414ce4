"""Logic that reads and has a type, but not the meaning that its drafter can have had in mind.

Each is an error of `check`. The version still decides as it is written, and says so.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

from inforce.base.diagnostics import Problem, Span, quoted
from inforce.engine.messages import say
from inforce.engine.model.notation import exact
from inforce.engine.model.program import Node
from inforce.engine.model.types import NUMBER, PERCENT, WHOLE, Type
from inforce.engine.model.values import COMPARISONS, Fraction, decimal
from inforce.engine.model.version import Version
from inforce.grammar.numbers import as_logic
from inforce.grammar.syntax import Apply, Constant, Expression, Name, Variable

_SUMS = ("add", "subtract")
_EXTREMES = ("greater", "lesser")
_ROUNDINGS = ("round", "round_up", "round_down", "root")
_DIGITS_AND_COMMAS = re.compile(r"(?<![\w.])[0-9][0-9.]*(?:,[0-9][0-9.]*|,\s+000(?![0-9]))+")
_LIKE_A_DATE = re.compile(r"([0-9]{4})([-/])([0-9]{1,2})\2([0-9]{1,2})|[0-9]{1,2}([-/])[0-9]{1,2}\5[0-9]{4}")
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
        if operator not in _SUMS:
            yield from _unscaled_facts(written, operands, version)
    if operator == "one_of":
        yield from _dashed_ranges(written, operands)
    elif operator in ("subtract", "divide") and _LIKE_A_DATE.fullmatch(written.span.text):
        yield say.problem("date_as_arithmetic", written.span, text=quoted(written.span.text))
    elif operator == "divide" and _is_hundred(operands[1]) and _ends_in_percent(operands[0]):
        yield say.problem("percent_over_hundred", written.span)


def empty_range(written: Apply, tests: Sequence[Node]) -> Iterator[Problem]:
    """A cell such as `10 to 1`, or two tests of a time that are meant to run past midnight."""
    limits = [
        (each, test)
        for each, test in zip(written.operands, tests, strict=True)
        if written.operator == "and" and test.operator in COMPARISONS and test.operands[1].operator == "constant"
    ]
    lows, highs = (
        [(each, test.operands[0], test.operands[1]) for each, test in limits if test.operator in operators]
        for operators in (("at_least", "more_than"), ("at_most", "less_than"))
    )
    for (start, subject, low), (end, other, high) in product(lows, highs):
        is_time, is_range = low.type.kind == "time", start.span == end.span
        is_one_name = subject.operator == other.operator == "name" and subject.detail == other.detail
        # In `2 to 5%`, the fault is the missing sign.
        is_alike = low.type == high.type or {low.type, high.type} == {WHOLE, NUMBER}
        if (is_time or is_range) and is_one_name and is_alike and low.detail > high.detail:
            first, last = (each.operands[1].span.text for each in (start, end) if isinstance(each, Apply))
            problem = say.problem("empty_range", written.span, low=first, high=last)
            hint = say("hint_past_midnight", name=subject.detail, low=first, high=last)
            yield replace(problem, hint=hint) if is_time else problem
            return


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
    """`1 + rate` has the type of a percent, and is a factor, which `1.05` may well be compared with. Twice
    a rate is a rate, and 100 times it is a count of points."""
    if node.operator in ("multiply", "divide"):
        left, right = node.operands
        pairs = [(left, right), (right, left)] if node.operator == "multiply" else [(left, right)]
        if any(_is_small_factor(by) and _is_percentage(rate) for rate, by in pairs):
            return True
    while node.type == PERCENT and node.operator in _SUMS:
        node, right = node.operands
        if not _is_percentage(right):
            return False
    return node.type == PERCENT


def _is_small_factor(node: Node) -> bool:
    return node.operator == "constant" and node.type in (WHOLE, NUMBER) and node.detail < 100


def _ends_in_percent(node: Node) -> bool:
    """`rate * price / 100` is left alone, since a price may be quoted per 100."""
    if node.operator != "multiply":
        return node.type == PERCENT
    left, right = node.operands
    return (right.type == PERCENT and not _is_hundred(left)) or (left.type == PERCENT and right.type.kind == "money")


def _unscaled_facts(written: Apply, operands: Sequence[Node], version: Version) -> Iterator[Problem]:
    """Whoever gives one fact as 6% may give the other as 5, unless its bounds keep it to a fraction."""
    declared = version.declared(Variable)
    facts = [
        (each, node, declared[each.text])
        for each, node in zip(written.operands, operands, strict=True)
        if isinstance(each, Name) and each.text in declared and declared[each.text].role != "term"
    ]
    for each, node, fact in facts if any(node.type == PERCENT for _, node, _ in facts) else ():
        highs = (bound.limit for bound in fact.bounds if bound.operator in ("at_most", "less_than"))
        if node.type == NUMBER and not any(map(_is_fraction, highs)):
            yield say.problem("percent_against_count", each.span, name=quoted(each.span.text))


def _is_fraction(limit: Expression) -> bool:
    if not isinstance(limit, Constant):
        return False
    return limit.kind == "percent" or (limit.kind == "number" and decimal(limit.written) <= 1)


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
    if isinstance(step, Apply) and step.span.end == written.span.end and _runs_on(step):
        yield say.problem("sum_as_increment", step.span, text=quoted(step.span.text))


def _runs_on(step: Apply) -> bool:
    """`1 / 8` and `2 * tick` are increments. `0.01 * qty` is more likely one, and then a factor of the result."""
    first: Expression = step
    while isinstance(first, Apply) and first.operator in ("multiply", "divide"):
        first = first.operands[0]
    is_count = isinstance(first, Constant) and first.kind == "number" and "." not in first.written
    return step.operator in _SUMS or (first is not step and not is_count)


def _dashed_ranges(test: Apply, operands: Sequence[Node]) -> Iterator[Problem]:
    """`1-10` is minus nine. Outside a table's cell, spaces around the sign show that this is meant."""
    subject = test.operands[0].span
    in_cell = not test.span.holds(subject)
    for written, node in zip(test.operands[1:], operands[1:], strict=True):
        if isinstance(written, Apply) and node.operator == "subtract" and (in_cell or " - " not in written.span.text):
            low, high = node.operands
            if low.operator == high.operator == "constant" and low.detail < high.detail:
                first, last = (each.span.text for each in written.operands)
                form = f"{first} to {last}" if in_cell else f"{subject.text} >= {first} and {subject.text} <= {last}"
                yield say.problem("dash_for_range", written.span, text=quoted(written.span.text), form=form)


def _is_dated(constant: Constant) -> bool:
    return constant.kind in ("date", "time")
