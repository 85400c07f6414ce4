"""Build expressions from lark's trees."""

from inforce.base.diagnostics import Span
from inforce.base.recursion import make_room
from inforce.grammar import limits
from inforce.grammar.messages import say
from inforce.grammar.syntax import Apply, Bound, Constant, Expression, Its, Name

from .statements import Parsed, calendar_day

_COMPARISONS = {
    "<": "less_than",
    "<=": "at_most",
    ">": "more_than",
    ">=": "at_least",
}
_RENAMED = {"either": "or", "both": "and"}
_SIGNS = ("add", "subtract", "multiply", "divide")


def expression(node: Parsed, depth: int = 0, signs: int = 0) -> Expression:
    """`signs` counts the signs of arithmetic above the node. A run of them is one level of nesting."""
    span, kind = node.span, node.kind
    if depth > limits.NESTING:
        raise say.error("too_deep", span, limit=limits.NESTING)
    if kind in _SIGNS:
        return _run(node, depth, signs)
    words: list[Name] = [part for part in node.parts if isinstance(part, Name)]
    operands = tuple(expression(part, depth + 1, signs) for part in node.parts if isinstance(part, Parsed))
    if not operands:
        return _atom(kind, words, span)
    if words and words[0].text == "not":
        return Apply("not", (_operation(kind, words[1:], operands, span),), span)
    return _operation(kind, words, operands, span)


def bound(node: Parsed) -> Bound:
    word, limit = node.parts
    return Bound(_snake(word), expression(limit))


def cell_test(node: Parsed, column: Name) -> Expression | None:
    """The condition that a table's cell sets on its column. None for `any`."""
    span = node.span
    match node.kind:
        case "any_value":
            return None
        case "bounds":
            tests = tuple(Apply(each.operator, (column, each.limit), span) for each in map(bound, node.parts))
            return tests[0] if len(tests) == 1 else Apply("and", tests, span)
        case "range":
            low, high = map(expression, node.parts)
            return Apply("and", (Apply("at_least", (column, low), span), Apply("at_most", (column, high), span)), span)
    test = Apply("one_of", (column, *map(expression, node.parts)), span)
    return Apply("not", (test,), span) if node.kind == "other_values" else test


def _run(node: Parsed, depth: int, signs: int) -> Expression:
    whole, steps = node, []
    while node.kind in _SIGNS:
        steps.append(node)
        node = node.parts[0]
    # A run of the full length may still hold short ones, such as products, and stand in one.
    if len(steps) >= limits.RUN or signs + len(steps) >= limits.RUN + limits.NESTING:
        raise say.error("run_too_long", whole.span, limit=limits.RUN)
    built = expression(node, depth + 1, signs + len(steps))
    for above, step in reversed(list(enumerate(steps, signs + 1))):
        built = Apply(step.kind, (built, expression(step.parts[1], depth + 1, above)), step.span)
    if depth + signs + len(steps) > limits.NESTING:
        make_room(limits.FRAMES_FOR_RUNS)
    return built


def _operation(kind: str, words: list[Name], operands: tuple[Expression, ...], span: Span) -> Apply:
    match kind:
        case "compare":
            return Apply(_COMPARISONS.get(words[0].text, _snake(words[0])), operands, span)
        case "equal":
            return Apply("one_of", operands, span)
        case "quality" | "function" | "extreme" | "aggregate":
            return Apply(_snake(words[0]), operands, span)
        case "weighted":
            if _snake(words[0]) != "average":
                raise say.error("only_average_is_weighted", words[0].span)
            return Apply("weighted_average", operands, span)
        case "round":
            return Apply(f"round_{words[0].text}" if words else "round", operands, span)
        case "shift":
            return Apply(f"{words[0].text.removesuffix('s')}s_{words[1].text}", operands, span)
        case "shift_business":
            return Apply(f"business_days_{words[0].text}", operands, span, words[1])
        case "nearest_business":
            return Apply(f"business_day_on_or_{words[0].text}", operands, span, words[1])
    return Apply(_RENAMED.get(kind, kind), operands, span, words[0] if words else None)


def _atom(kind: str, words: list[Name], span: Span) -> Expression:
    match kind:
        case "name":
            return words[0]
        case "its":
            return Its(words[0], span)
        case "yes" | "no":
            return Constant("yes/no", kind, span)
        case "none":
            return Constant("none", kind, span)
        case "text":
            return Constant("text", words[0].text, span)
        case "date":
            return Constant("date", calendar_day(words[0]).isoformat(), span)
        case "time":
            hours, *rest = map(int, words[0].text.split(":"))
            if hours > 23 or max(rest) > 59:
                raise say.error("no_such_time", span, text=words[0].text)
            return Constant("time", words[0].text, span)
    digits = words[0].text
    if len(digits.replace(".", "")) > limits.DIGITS:
        raise say.error("too_many_digits", span, limit=limits.DIGITS)
    if kind == "money":
        return Constant("money", digits, span, words[1].text)
    if kind == "duration":
        return Constant("duration", digits, span, words[1].text.removesuffix("s"))
    return Constant("percent" if kind == "percent" else "number", digits, span)


def _snake(phrase: Name) -> str:
    return phrase.text.removesuffix(" of").replace(" ", "_")
