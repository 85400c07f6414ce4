"""Put a worked expression into words, with its figures. Each operator's own words are in the table of operators."""

from collections.abc import Iterator

from inforce.base.text import Text, listing
from inforce.engine.model.notation import in_words
from inforce.engine.model.program import NAMING_OPERATORS, Program
from inforce.engine.model.values import Undecided
from inforce.engine.model.worked import Worked
from inforce.engine.operators.table import OPERATORS

from .messages import say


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
        elif operator in NAMING_OPERATORS:
            yield self._labelled(worked, self.value(worked))
        elif operator in ("given", "field_given"):
            yield say("given" if worked.value else "not_given", label=self._program.label(worked.detail))
        elif operator in ("exists", "empty", "in_currency") or _only_names_values(worked):
            is_absent = operator == "exists" and not worked.value
            yield self._labelled(operands[0], say("absent") if is_absent else self.shown(operands[0]))
        else:
            yield self._labelled(operands[0], self.figures(worked))

    def calculation(self, worked: Worked) -> Text | None:
        """How a value was reached, or None where it was simply stated."""
        if worked.operator in ("constant", "left_to"):
            return None
        return (
            say("same_as", label=self._label(worked)) if worked.operator in NAMING_OPERATORS else self.figures(worked)
        )

    def value(self, worked: Worked) -> Text:
        text = in_words(worked.value, worked.type, worked.decimals if worked.type.kind != "percent" else 0)
        return say("the_date", date=text) if worked.type.kind == "date" else text

    def figures(self, worked: Worked) -> Text:
        if worked.operator in OPERATORS:
            return OPERATORS[worked.operator].words(self, worked)
        if worked.operator in NAMING_OPERATORS and isinstance(worked.value, Undecided):
            return self._label(worked)
        if worked.operator == "convert":
            return self.bracketed(worked.operands[0])
        found = list(self.reasons(worked)) if worked.operands else []
        return listing(found) if found else self.value(worked)

    def shown(self, worked: Worked) -> Text:
        figures, value = self.figures(worked), self.value(worked)
        if figures == value or worked.type.kind == "list" or isinstance(worked.value, Undecided):
            return figures
        if worked.type.kind in ("date", "month", "yes/no"):
            return say("value_of", value=value, label=figures)
        return say("comes_to", figures=figures, value=value)

    def bracketed(self, worked: Worked) -> Text:
        shown = self.shown(worked)
        is_bare = shown == self.value(worked) or not worked.operands or worked.type.kind in ("date", "month")
        return shown if is_bare else say("bracketed", text=shown)

    def described(self, worked: Worked) -> Text:
        if worked.operator in NAMING_OPERATORS:
            return say("value_of", value=self.value(worked), label=self._label(worked))
        return self.shown(worked)

    def calendar(self, name: str) -> Text:
        return self._program.calendars[name].label

    def _label(self, worked: Worked) -> Text:
        return self._program.variables[worked.detail].label

    def _labelled(self, subject: Worked, text: Text) -> Text:
        return say("labelled", label=self._label(subject), value=text) if subject.operator in NAMING_OPERATORS else text


def _only_names_values(worked: Worked) -> bool:
    """Whether it tests a value of no order against constants, so that stating the value says all."""
    subject, *options = worked.operands
    return (
        worked.operator == "one_of" and not subject.type.is_ordered and all(e.operator == "constant" for e in options)
    )
