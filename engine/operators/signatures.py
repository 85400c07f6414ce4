"""Ways to say which types an operator takes, and which it gives."""

from collections.abc import Callable

from inforce.engine.model.types import DURATION, NUMBER, PERCENT, Type

Signature = Callable[..., Type | None]


def takes(*forms: tuple[Type, ...], otherwise: Signature = lambda *types: None) -> Signature:
    """Each form lists the operands' types, then the result's."""
    return lambda *types: next((form[-1] for form in forms if form[:-1] == types), None) or otherwise(*types)


def alike(test: Callable[[Type], bool], gives: Type | None = None) -> Signature:
    """Operands whose common type passes a test. The result has that type, unless `gives` names another."""

    def result(*types: Type) -> Type | None:
        common = _common_type(types)
        return (gives or common) if common and test(common) else None

    return result


def is_quantity(type: Type) -> bool:
    return type.is_plain_number or type == DURATION or (type.kind == "money" and not type.has_several_currencies)


def is_ordered(type: Type) -> bool:
    return type.is_ordered and not type.has_several_currencies


def _common_type(types: tuple[Type, ...]) -> Type | None:
    """The type in which all can be compared or added. Money of several currencies has none."""
    if any(each.has_several_currencies for each in types):
        return None
    if all(each == types[0] for each in types):
        return types[0]
    if all(each.is_plain_number for each in types):
        return PERCENT if PERCENT in types else NUMBER
    return None
