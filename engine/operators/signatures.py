"""Which types each operator takes, and which it gives."""

from inforce.engine.model.types import DATE, DURATION, MONTH, NUMBER, PERCENT, TIME, WHOLE, YES_NO, Type

ORDERINGS = ("less_than", "at_most", "more_than", "at_least")

_FIXED: dict[str, list[tuple[tuple[Type, ...], Type]]] = {
    "not": [((YES_NO,), YES_NO)],
    "add": [((TIME, DURATION), TIME), ((DURATION, TIME), TIME)],
    "subtract": [((TIME, DURATION), TIME), ((TIME, TIME), DURATION)],
    "month": [((DATE,), MONTH)],
    "month_number": [((DATE,), WHOLE), ((MONTH,), WHOLE)],
    "first_day": [((MONTH,), DATE)],
    "last_day": [((MONTH,), DATE)],
    "weekday": [((MONTH,), DATE)],
    "days_from": [((DATE, DATE), WHOLE)],
    "is_business_day": [((DATE,), YES_NO)],
}
for _way in ("before", "after"):
    _FIXED[f"days_{_way}"] = _FIXED[f"business_days_{_way}"] = [((WHOLE, DATE), DATE)]
    _FIXED[f"months_{_way}"] = _FIXED[f"years_{_way}"] = [((WHOLE, DATE), DATE), ((WHOLE, MONTH), MONTH)]
    _FIXED[f"business_day_on_or_{_way}"] = [((DATE,), DATE)]


def result_type(operator: str, types: tuple[Type, ...]) -> Type | None:
    """None where the operator does not take these operands."""
    for operands, result in _FIXED.get(operator, ()):
        if operands == types:
            return result
    first, last, common = types[0], types[-1], common_type(types)
    match operator:
        case "and" | "or" if common == YES_NO:
            return YES_NO
        case "one_of" if common and common.kind not in ("list", "none"):
            return YES_NO
        case _ if operator in ORDERINGS and common and common.is_ordered:
            return YES_NO
        case "greater" | "lesser" if common and common.is_ordered:
            return common
        case "add" | "subtract" | "negate" | "absolute_value" if common and is_quantity(common):
            return common
        case "multiply" | "divide":
            return _scaled(operator, first, last)
        case "round" | "round_up" | "round_down" | "root":
            return _rounded(operator, first, last)
        case "in_currency" if first.has_several_currencies:
            return YES_NO
        case "whole" if first.is_plain_number:
            return YES_NO
        case "empty" | "count" if first.kind == "list":
            return YES_NO if operator == "empty" else WHOLE
    return None


def common_type(types: tuple[Type, ...]) -> Type | None:
    """The type in which all can be compared or added. Money of several currencies has none."""
    if any(each.has_several_currencies for each in types):
        return None
    if all(each == types[0] for each in types):
        return types[0]
    if all(each.is_plain_number for each in types):
        return PERCENT if PERCENT in types else NUMBER
    return None


def is_quantity(type: Type) -> bool:
    return type.is_plain_number or type == DURATION or (type.kind == "money" and not type.has_several_currencies)


def _scaled(operator: str, left: Type, right: Type) -> Type | None:
    if left.is_plain_number and right.is_plain_number:
        if left == right == WHOLE and operator == "multiply":
            return WHOLE
        return PERCENT if left == right == PERCENT and operator == "multiply" else NUMBER
    if operator == "multiply" and left.is_plain_number:
        left, right = right, left
    if left.kind in ("money", "duration") and right.is_plain_number:
        # Money times a rate would keep its currency, and so be a wrong conversion.
        return None if right.kind == "rate" else left
    return NUMBER if operator == "divide" and left == right and is_quantity(left) else None


def _rounded(operator: str, value: Type, increment: Type) -> Type | None:
    if value.is_plain_number and increment.is_plain_number:
        return increment if increment in (WHOLE, PERCENT) else NUMBER
    if operator == "root":
        return None
    if value.kind == "money" and increment.is_plain_number:
        return value
    return value if value == increment and is_quantity(value) else None
