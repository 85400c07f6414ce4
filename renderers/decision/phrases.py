"""Put a worked expression into words, with its figures."""

from collections.abc import Iterator

from inforce.base.text import Text, joined, listing
from inforce.engine.interpreter.trace import Worked
from inforce.engine.model.notation import counted, in_words, number_in_words
from inforce.engine.model.program import OVER_LISTS, Program
from inforce.engine.model.values import Undecided
from inforce.engine.operators.signatures import ORDERINGS
from inforce.engine.store.wording import SIGNS

from .messages import say

ITEMS_SHOWN = 8

_NAMED = ("name", "field", "per_item")
_IN_TIME = {
    "less_than": ("earlier", True),
    "at_least": ("earlier", False),
    "more_than": ("later", True),
    "at_most": ("later", False),
}
_STRENGTH = {"add": 1, "subtract": 1, "multiply": 2, "divide": 2}


class Phrases:
    def __init__(self, program: Program) -> None:
        self._program = program

    def reasons(self, worked: Worked) -> Iterator[Text]:
        """What was found to be so, one finding at a time. A failed test reads as its opposite."""
        operator, operands = worked.operator, worked.operands
        if operator in ("and", "or", "not"):
            for operand in operands:
                yield from self.reasons(operand)
        elif operator == "constant" or isinstance(worked.value, Undecided):
            return
        elif operator in _NAMED:
            yield self._labelled(worked, self._value(worked))
        elif operator in ("given", "field_given"):
            yield say("given" if worked.value else "not_given", label=self._program.label(worked.detail))
        elif operator in ("exists", "empty", "in_currency") or (
            operator == "one_of" and not operands[0].type.is_ordered
        ):
            yield self._labelled(operands[0], say("absent") if self._is_absent(worked) else self._shown(operands[0]))
        else:
            yield self._labelled(operands[0], self._test(worked))

    def calculation(self, worked: Worked) -> Text | None:
        """How a value was reached, or None where it was simply stated."""
        if worked.operator in ("constant", "left_to"):
            return None
        if worked.operator in _NAMED:
            return say("same_as", label=self._program.variables[worked.detail].label)
        return self._figures(worked)

    def _is_absent(self, worked: Worked) -> bool:
        return worked.operator == "exists" and not worked.value

    def _labelled(self, subject: Worked, text: Text) -> Text:
        if subject.operator not in _NAMED:
            return text
        return say("labelled", label=self._program.variables[subject.detail].label, value=text)

    def _test(self, worked: Worked) -> Text:
        left, *rights = worked.operands
        test, holds = worked.operator, worked.value
        if left.type.kind in ("date", "month", "time") and test in _IN_TIME:
            test, holds = _IN_TIME[test][0], holds == _IN_TIME[test][1]
        key = f"{test}_{'yes' if holds else 'no'}"
        if worked.operator in (*ORDERINGS, "one_of"):
            return say(key, left=self._shown(left), right=listing(map(self._described, rights), "or"))
        return say(key, left=self._shown(left), calendar=self._calendar(worked))

    def _described(self, worked: Worked) -> Text:
        if worked.operator in _NAMED:
            return say("value_of", value=self._value(worked), label=self._program.variables[worked.detail].label)
        return self._shown(worked)

    def _shown(self, worked: Worked) -> Text:
        """The figures and what they come to."""
        figures, value = self._figures(worked), self._value(worked)
        if figures == value or isinstance(worked.value, Undecided):
            return figures
        if worked.type.kind in ("date", "month"):
            return say("value_of", value=value, label=figures)
        return say("comes_to", figures=figures, value=value)

    def _value(self, worked: Worked) -> Text:
        text = in_words(worked.value, worked.type, worked.decimals if worked.type.kind != "percent" else 0)
        return say("the_date", date=text) if worked.type.kind == "date" else text

    def _calendar(self, worked: Worked) -> Text | str:
        return self._program.calendars[worked.detail].label if "business" in worked.operator else ""

    def _figures(self, worked: Worked) -> Text:
        operator, operands = worked.operator, worked.operands
        if not operands:
            undecided = isinstance(worked.value, Undecided) and operator in _NAMED
            return self._program.variables[worked.detail].label if undecided else self._value(worked)
        if operator in SIGNS:
            left, right = (self._operand(each, operator, is_right=each is not operands[0]) for each in operands)
            return joined([left, right], f" {SIGNS[operator]} ")
        if operator in OVER_LISTS:
            return self._over_list(worked)
        if operator.startswith("round") or operator == "root":
            return say(operator, value=self._shown(operands[0]), increment=self._value(operands[1]))
        parts = [self._bracketed(each) for each in operands]
        if operator in ("greater", "lesser"):
            return say(operator, values=listing(parts))
        if operator == "weekday":
            ordinal, weekday, _ = worked.detail.split()
            return say("weekday", ordinal=say(f"ordinal_{ordinal}"), weekday=say(f"day_{weekday}"), month=parts[0])
        unit, _, way = operator.rpartition("s_")
        if way in ("before", "after") and not isinstance(operands[0].value, Undecided):
            shifted = say(way, count=counted(unit, operands[0].value), start=parts[1])
            return say("value_of", value=shifted, label=self._calendar(worked)) if "business" in unit else shifted
        if operator in ("convert", "count"):
            return parts[0]
        return say(f"of_{operator}", first=parts[0], last=parts[-1], calendar=self._calendar(worked))

    def _bracketed(self, worked: Worked) -> Text:
        shown = self._shown(worked)
        is_bare = shown == self._value(worked) or not worked.operands or worked.type.kind in ("date", "month")
        return shown if is_bare else say("bracketed", text=shown)

    def _operand(self, worked: Worked, within: str, *, is_right: bool) -> Text:
        if worked.operator not in _STRENGTH:
            return self._bracketed(worked)
        bare = _STRENGTH[worked.operator] > _STRENGTH[within] - (not is_right)
        return self._figures(worked) if bare else say("bracketed", text=self._figures(worked))

    def _over_list(self, worked: Worked) -> Text:
        items, *per_item = worked.operands
        source = self._described(items)
        if worked.operator == "where":
            kept = [] if isinstance(worked.value, Undecided) else [item.number for item in worked.value]
            if not 0 < len(kept) <= ITEMS_SHOWN:
                return say("out_of", list=source)
            return say("kept_one" if len(kept) == 1 else "kept_many", numbers=listing(kept), list=source)
        values = per_item[:: worked.detail]
        if not 0 < len(values) <= ITEMS_SHOWN or isinstance(worked.value, Undecided):
            return say(f"over_{worked.operator}", values=source)
        if worked.operator == "weighted_average":
            weights = per_item[1::2]
            products = [joined([self._value(a), self._value(b)], " × ") for a, b in zip(values, weights, strict=True)]
            total = number_in_words(sum(weight.value for weight in weights))
            return joined([say("bracketed", text=joined(products, " + ")), total], " ÷ ")
        if worked.operator == "sum":
            return joined([self._value(each) for each in values], " + ")
        return say(f"over_{worked.operator}", values=listing(map(self._value, values)))
