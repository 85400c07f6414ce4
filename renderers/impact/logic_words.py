"""Put a rule's logic into words, from its labels and its figures, for no event in particular."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Literal

from inforce.base.text import Text, joined, listing
from inforce.engine.impact.items.edits import Interval, LimitTest, bare, joined_by, limit_test
from inforce.engine.model.program import EVENT_DATE, NAMING_OPERATORS, Gate, Node, Program, Rule
from inforce.engine.model.types import YES_NO, Type
from inforce.engine.model.values import OPPOSITE, Unknown, Value
from inforce.engine.model.worked import Worked
from inforce.engine.operators.table import OPERATORS, OVER_LISTS

from .amounts import Amounts
from .messages import say

_IN_TIME = ("date", "month", "time")
_MOST_PARTS = 80
_ANY = Unknown(frozenset(), None)
_CONTRACTIONS = {
    "à le ": "au ",
    "de le ": "du ",
    "à les ": "aux ",
    "de les ": "des ",
    "de un": "d’un",
    "que un": "qu’un",
}
_NOUN_TWICE = re.compile(r"\b(\w+) (?=«\s\1\b)", re.IGNORECASE)
_CONTRACTED = re.compile(r"«[^»]*»|\b(?:(?:à|de) les? |(?:de|que) un(?=e? ))")


class LogicWords:
    """It is also the Phrasing with which each operator gives its own words."""

    def __init__(self, program: Program, amounts: Amounts) -> None:
        self._program, self._amounts = program, amounts

    def name(self, name: str) -> Text:
        return say("the_event_date") if name == EVENT_DATE else say("quoted", text=self._program.label(name))

    def subject(self, name: str) -> Text:
        """French puts a noun before a label, which has no article of its own."""
        kind = self._program.variables[name].type.kind.replace(" ", "_")
        if name == EVENT_DATE or f"noun_{kind}" not in say.templates:
            return self.name(name)
        named = say(f"noun_{kind}", label=self.name(name))
        # A label that opens with that noun takes only its article.
        return Text(named.en, _NOUN_TWICE.sub("", named.fr))

    def measure(self, node: Node) -> Text:
        return self.subject(node.detail) if node.operator in NAMING_OPERATORS else self.expression(node)

    def expression(self, node: Node) -> Text:
        return say("long_calculation") if is_long(node) else self.figures(_unworked(node))

    def figure(self, value: Value, type: Type, decimals: int = 0) -> Text:
        text = self._amounts.written(value, type, decimals if type.kind != "percent" else 0)
        if type.options or type.kind in ("yes/no", "text"):
            return say("quoted", text=text)
        return say("the_day", date=text) if type.kind == "date" else text

    def predicate(self, node: Node, words: Text | None = None) -> Text:
        """What follows "is". `words` stand for the expression's own."""
        is_quantity = node.operator == "constant" and node.type.is_ordered and node.type.kind not in _IN_TIME
        words = words or self.expression(node)
        return say("of_figure", figure=words) if is_quantity else words

    def conclusion(self, statement: Rule | Gate) -> Text:
        if isinstance(statement, Gate):
            return say("event_is", state=self.stopped(statement))
        name, value = statement.target, bare(statement.value)
        if value.operator == "left_to":
            return say("is_left_to", subject=self.name(name), who=self._program.authorities[value.detail])
        if value.type == YES_NO and value.operator != "constant":
            return say("means", label=self.name(name), test=self.test(value))
        if value.type == YES_NO:
            return say("met" if value.detail else "not_met", labels=listing([self.name(name)]))
        return say("is", subject=self.subject(name), value=self.predicate(value))

    def stopped(self, gate: Gate) -> Text:
        return say(f"state_{gate.kind}", who=self._program.authorities.get(gate.authority, ""))

    def tests(self, nodes: Iterable[Node]) -> list[Text]:
        """Of tests that must all hold. Those that only name a condition are said together."""
        parts = [part for each in nodes for part in joined_by("and", each)]
        named = [self.name(each.detail) for each in parts if each.operator in NAMING_OPERATORS]
        others = [self.test(each, within=len(parts) > 1) for each in parts if each.operator not in NAMING_OPERATORS]
        return [*others, *([say("met", labels=listing(named))] if named else [])]

    def test(self, node: Node, holds: bool = True, *, within: bool = False) -> Text:
        """`within` is for a test that stands among others, where a join needs brackets."""
        operator, operands, answer = node.operator, [*map(bare, node.operands)], "" if holds else "not_"
        if operator in ("and", "or") and is_long(node):
            return say("long_test")
        if operator == "not":
            return self.test(operands[0], not holds, within=within)
        if operator in ("and", "or"):
            parts, needs_all = joined_by(operator, node), (operator == "and") == holds
            if len(parts) == 1:
                return self.test(parts[0], holds, within=within)
            said = self.tests(parts) if needs_all and holds else [self.test(e, holds, within=True) for e in parts]
            text = listing(said, "and" if needs_all else "or")
            return say("bracketed", text=text) if within else text
        if limit := limit_test(node):
            limit = limit if holds else limit._replace(sense=OPPOSITE[limit.sense])
            return joined([self.measure(limit.subject), self.comparison(limit)], " ")
        if operator in NAMING_OPERATORS:
            return say(f"{answer}met", labels=listing([self.name(node.detail)]))
        if operator in ("given", "field_given"):
            return say(f"test_{answer}given", subject=self.name(node.detail))
        if operator == "one_of":
            values = listing(map(self.predicate, operands[1:]), "or")
            key = "is" if holds else "is_not" if len(operands) == 2 else "is_none_of"
            return say(key, subject=self.measure(operands[0]), value=values)
        if (key := f"test_{answer}{operator}") in say.templates:
            detail = self.calendar(node.detail) if operator == "is_business_day" else self._amounts.sign(node.detail)
            return say(key, subject=self.measure(operands[0]), detail=detail)
        answered = self.figure(holds, YES_NO)
        return say(
            "is", subject=self.expression(node) if operands else self.figure(node.detail, YES_NO), value=answered
        )

    def comparison(self, test: LimitTest, *, verb: bool = True) -> Text:
        """What is said of its subject: "is at most 5", or "at most 5"."""
        key = f"{'test' if verb else 'limit'}_{test.sense}{'_in_time' * (test.subject.type.kind in _IN_TIME)}"
        return say(key, limit=self.expression(test.limit))

    def within(self, test: LimitTest, interval: Interval, form: Literal["range", "stretch"] = "range") -> Text:
        """A `stretch` leaves out the subject, which the sentence before has named."""
        low, high = (self.figure(each, test.limit.type, test.limit.decimals) for each in (interval.low, interval.high))
        ends = "".join("_in" if each else "_out" for each in (interval.has_low, interval.has_high))
        if interval.low == interval.high:
            ends = "_point_in_time" if test.subject.type.kind in _IN_TIME else "_point"
        text = say(f"{form}{ends}", subject=self.measure(test.subject), low=low, high=high)
        return say("or_equivalent", text=text) if test.rate else text

    def value(self, worked: Worked) -> Text:
        return self.figures(worked)

    def figures(self, worked: Worked) -> Text:
        operator, operands = worked.operator, worked.operands
        if operator == "constant":
            return self.figure(worked.value, worked.type, worked.decimals)
        if operator in NAMING_OPERATORS:
            return (
                say("of_each", label=self.name(worked.detail)) if operator == "per_item" else self.name(worked.detail)
            )
        if operator == "left_to":
            return say("value_left_to", who=self._program.authorities[worked.detail])
        if operator == "convert":
            return say("converted", amount=self.bracketed(operands[0]), currency=self._currency(worked.type))
        if operator == "where":
            return say("list_where", list=self.figures(operands[0]), test=self.test(_node(operands[1])))
        if operator == "count" or operator in OVER_LISTS:
            items, *parts = map(self.bracketed, operands)
            key = f"list_{operator}" if f"list_{operator}" in say.templates else "list_other"
            return say(key, list=items, value=(parts or [items])[0], by=(parts or [items])[-1])
        if worked.type == YES_NO and operator not in OPERATORS:
            return self.test(_node(worked))
        return OPERATORS[operator].words(self, worked)

    shown = described = figures

    def bracketed(self, worked: Worked) -> Text:
        is_plain = (
            not worked.operands
            or worked.operator in (*NAMING_OPERATORS, "where", "count")
            or worked.type.kind in _IN_TIME
        )
        return self.figures(worked) if is_plain else say("bracketed", text=self.figures(worked))

    def calendar(self, name: str) -> Text:
        return self._program.calendars[name].label

    def _currency(self, type: Type) -> Text:
        return self._amounts.sign(type.currencies[0])


def is_long(node: Node) -> bool:
    """Too long to be read as a sentence, and perhaps too deep to be worded."""
    return next(islice(node.walk(), _MOST_PARTS, None), None) is not None


def after_where(tests: Sequence[Text]) -> Text:
    """Tests that follow "where". French repeats the conjunction as "que"."""
    return Text(listing(tests).en, listing([tests[0].fr, *(f"que {each.fr}" for each in tests[1:])]).fr)


def sentence(text: Text) -> Text:
    """With its capital, and with French prepositions contracted outside quotations."""
    french = _CONTRACTED.sub(lambda found: _CONTRACTIONS.get(found[0], found[0]), text.fr)
    return Text(*(each[:1].upper() + each[1:] for each in (text.en, french)))


def _unworked(node: Node) -> Worked:
    node = bare(node)
    value = node.detail if node.operator == "constant" else _ANY
    return Worked(node.operator, node.type, value, tuple(map(_unworked, node.operands)), node.detail, node.decimals)


def _node(worked: Worked) -> Node:
    return Node(worked.operator, worked.type, tuple(map(_node, worked.operands)), worked.detail, worked.decimals)
