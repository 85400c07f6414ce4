"""Titles, which speak of what happens to a decision's outputs and never of the terms on the way to them."""

from collections.abc import Sequence
from typing import NamedTuple

from inforce.base.text import Text, joined, listing
from inforce.engine.impact.findings import Answer, Difference, values_of
from inforce.engine.impact.items.directions import moves
from inforce.engine.impact.items.itemizing import ImpactItem, gate_reasons, renamed_outputs
from inforce.engine.model.notation import with_currency
from inforce.engine.model.program import Variable
from inforce.engine.model.values import NOTHING

from .logic_words import sentence
from .messages import say, sides
from .names import ReportNames, status_of, who_decides

_MOST_IN_A_TITLE = 2
_BOTH_WAYS = {frozenset({"higher", "lower"}): "higher_or_lower", frozenset({"earlier", "later"}): "earlier_or_later"}
_DIRECTIONS = frozenset().union(*_BOTH_WAYS)
_NONE = Text.same("")


class _Movement(NamedTuple):
    """What an example shows. Its words are the message `title_…`."""

    key: str
    label: Text = _NONE
    old: Text = _NONE
    new: Text = _NONE

    @property
    def text(self) -> Text:
        if self.key in _DIRECTIONS:
            return say("labelled", label=self.label, value=say(f"direction_{self.key}"))
        text = say(f"title_{self.key}", label=self.label, labels=self.label, **sides(self.old, self.new))
        return say("title_event", change=text) if self.key == "status" else text

    def as_seen(self, examples: int) -> Text:
        """For a direction that is not known to be the only one."""
        return say("title_as_seen", label=self.label, direction=say(f"direction_{self.key}"), count=examples)


class Titles:
    def __init__(self, names: ReportNames) -> None:
        self._words = names

    def of_example(self, difference: Difference) -> Text:
        return sentence(self._movement(difference).text)

    def of_item(self, item: ImpactItem, differences: Sequence[Difference]) -> Text:
        """An example shows that something can happen. That it goes one way only is said where that is proved."""
        clauses, programs = item.clauses, self._words.programs
        firsts = ((each, next(moves(programs, each.decisions[0], each.answers), None)) for each in differences)
        unproved = {self._movement(each) for each, move in firsts if move not in item.one_way}
        by_label: dict[object, list[_Movement]] = {}
        for each in dict.fromkeys(map(self._movement, differences)):
            by_label.setdefault(each.label if each.label.en else frozenset({each.key, each.old, each.new}), []).append(
                each
            )
        movements = [_together(each) for each in by_label.values()]
        texts = [e.as_seen(len(differences)) if e.key in _DIRECTIONS and e in unproved else e.text for e in movements]
        title = joined(texts[:_MOST_IN_A_TITLE], "; ")
        title = say("title_more", titles=title) if len(movements) > _MOST_IN_A_TITLE else title
        if differences[0].kind not in ("decision", "outputs") and movements[0].key != "default_decision":
            varies = movements[-1].key in ("both_ways", "status_both_ways", *_BOTH_WAYS.values())
            title = say("title_by_case" if varies else "title_in_some_cases", title=title)
        if any(clauses):
            title = say("title_of_kind", title=self._words.amended(clauses, most=2), kind=sentence(title))
        elif reasons := gate_reasons(differences[0]):
            title = say("title_of_kind", title=title, kind=say("quoted", text=reasons[0]))
        return sentence(title)

    def _movement(self, difference: Difference) -> _Movement:
        words, decision, (old, new) = self._words, difference.decisions[0], difference.answers
        if difference.kind == "decision":
            return _Movement(f"decision_{difference.side}", words.decision(decision))
        if difference.declared == "default_decision":
            return _Movement("default_decision")
        if difference.kind == "outputs":
            outputs = words.programs[difference.side].questions[decision].outputs
            renamed = renamed_outputs(words.programs, decision)
            if names := [name for name in difference.names if name not in (*renamed, *renamed.values())]:
                return _Movement(f"outputs_{difference.side}", listing(outputs[name].label for name in names))
            outputs = words.programs[1].questions[decision].outputs
            return _Movement("renamed", listing(outputs[name].label for name in renamed.values()))
        before, after = (each.questions[decision].outputs for each in words.programs)
        shared = [(name, before[name], term) for name, term in after.items() if name in before]
        settled = [self._of_output(*each, old, new) for each in shared]
        if settled and settled[0]:
            return settled[0]
        if shared and (discretion := self._of_discretion(shared[0][0], shared[0][2], old, new)):
            return discretion
        if status_of(old) != status_of(new):
            return _Movement("status", _NONE, *(say(f"being_{status_of(e)}", who=who_decides(e)) for e in (old, new)))
        if who_decides(old) != who_decides(new):
            return _Movement("who", _NONE, who_decides(old), who_decides(new))
        left_open = (term.label for name, _, term in shared if {*values_of(old, name)} != {*values_of(new, name)})
        others = [*filter(None, settled), *(_Movement("alternatives", each) for each in left_open)]
        return others[0] if others else _Movement("differs", words.decision(decision))

    def _of_discretion(self, name: str, term: Variable, old: Answer, new: Answer) -> _Movement | None:
        """Where one version's rules settle an output of few values, and the other leaves it to someone."""
        for key, ruled, left in (("settled", new, old), ("opened", old, new)):
            values = values_of(ruled, name)
            if (
                len(values) == 1 < len(values_of(left, name))
                and who_decides(left).en
                and values[0] in term.type.options
            ):
                both = who_decides(left), say("quoted", text=term.type.options[values[0]])
                return _Movement(key, term.label, *(both if ruled is new else both[::-1]))
        return None

    def _of_output(self, name: str, before: Variable, after: Variable, *answers: Answer) -> _Movement | None:
        """None unless each version settles it, and they settle it differently."""
        values = [values_of(each, name) for each in answers]
        if [*map(len, values)] != [1, 1]:
            return None
        (old,), (new,) = values
        written = [self._words.amounts.written(value, term.type) for value, term in ((old, before), (new, after))]
        label, type = after.label, after.type
        if written[0] == written[1] or (old == new and before.type.is_plain_number and type.is_plain_number):
            return None
        if NOTHING in (old, new):
            return _Movement("given" if old is NOTHING else "withheld", label)
        if type.finite_values:
            return _Movement("instead", label, *(say("quoted", text=each) for each in written))
        if type.kind == before.type.kind == "money":
            (old, was_in), (new, is_in) = with_currency(old, before.type), with_currency(new, type)
            if was_in != is_in:
                return _Movement("differs", label)
        elif not type.is_ordered or (
            type.kind != before.type.kind and not (type.is_plain_number and before.type.is_plain_number)
        ):
            return _Movement("differs", label)
        senses = ("earlier", "later") if type.kind in ("date", "month", "time") else ("lower", "higher")
        return _Movement(senses[new > old], label)


def _together(movements: list[_Movement]) -> _Movement:
    """Those of one output."""
    first, keys = movements[0], frozenset(each.key for each in movements)
    if len(movements) == 1 or keys == {"who"}:
        return first
    if len({each.new for each in movements}) == 1 and keys == {"instead", "settled"}:
        return next(each for each in movements if each.key == "instead")
    if keys == {"status"}:
        return first._replace(key="status_both_ways")
    if first.key == "instead" and movements == [first, first._replace(old=first.new, new=first.old)]:
        return first._replace(key="both_ways")
    return _Movement(_BOTH_WAYS.get(keys, "differs"), first.label)
