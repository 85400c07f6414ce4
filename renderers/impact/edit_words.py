"""Say what each edit of the logic is, and what follows from it. No sentence says more than the edit's data holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import takewhile

from inforce.base.text import Text, joined, listing
from inforce.engine.impact.items.edits import Consequence, LimitTest, LogicEdit, joined_by
from inforce.engine.model.notation import counted
from inforce.engine.model.program import Gate, Node, Program, Rule
from inforce.engine.model.types import DATE, YES_NO, Type
from inforce.engine.proofs.shapes import shape

from .amounts import Amounts
from .logic_words import LogicWords, after_where, is_long, sentence
from .messages import say, sides

_MOST_STRUCTURAL = 4
_LONGEST = 420
"""In characters of English. A longer sentence is a rule read aloud, and helps nobody."""
_LONGEST_CONTEXT = 200
_MOST_DAYS = 6
_NONE = Text.same("")


@dataclass(slots=True)
class Told:
    """A sentence or two, and the edits that they tell of. One change may be written in several clauses."""

    text: Text
    edits: list[LogicEdit]


class EditWords:
    def __init__(self, programs: tuple[Program, Program], amounts: Amounts) -> None:
        self._programs = programs
        self._old, self._new = self._sides = [LogicWords(each, amounts) for each in programs]

    def told(self, edits: Sequence[LogicEdit]) -> tuple[list[Told], bool]:
        """The sentences, and whether they tell of every edit."""
        is_rewriting = sum(each.is_structural for each in edits) > _MOST_STRUCTURAL
        found: dict[object, Told] = {}
        is_whole, last = True, None
        for edit in edits:
            parts = [] if is_rewriting and edit.is_structural else [*map(sentence, self._sentences(edit))]
            parts = list(takewhile(lambda each: len(each.en) <= _LONGEST, parts))
            if not parts:
                is_whole = is_whole and edit.reader is not None
                continue
            # Two rows that share a limit have one consequence, though each has its own test.
            key = (edit.signature, parts[-1]) if edit.consequence else tuple(parts)
            if key not in found:
                result = self._consequence(edit.consequence) if edit.consequence and len(parts) == 2 else None
                trend = _trend(edit)
                if result and trend and (result, trend) == last:
                    parts = [*map(sentence, self._threshold(edit, likewise=True))]
                found[key], last = Told(joined(parts, " "), []), (result, trend)
            found[key].edits.append(edit)
        return [*found.values(), *self._beyond_ranges(edits)], is_whole

    def _beyond_ranges(self, edits: Sequence[LogicEdit]) -> Iterator[Told]:
        """The ranges given for a term that holds a figure need not be all that it does."""
        for name in dict.fromkeys(each.name for each in edits if each.reader and each.consequence):
            own = [each for each in edits if each.reader and each.name == name]
            untold = (e.reader.target if isinstance(e.reader, Rule) else "" for e in own if not e.consequence)
            if uses := dict.fromkeys([*own[0].other_uses, *untold]):
                labels = listing(self._new.name(each) if each else say("the_scope") for each in uses)
                yield Told(sentence(say("also_used", subject=self._new.subject(name), uses=labels)), [])

    def _sentences(self, edit: LogicEdit) -> Iterator[Text]:
        old, new = edit.parts
        if edit.kind != "figures" and any(each and is_long(each) for each in edit.parts):
            return
        match edit.kind:
            case "threshold":
                yield from self._threshold(edit)
            case "bound":
                yield from self._bound(edit)
            case "figures" if new:
                yield from self._figures(edit, new)
            case "value" if old and new:
                yield self._value(edit, old, new)
            case "holder" if old and new:
                yield self._where(edit, self._holder(edit.name, old, new), hedged=False)
            case "condition" | "alternative" | "test":
                yield self._test(edit)
            case "rule":
                yield self._rule(edit)
            case "priority":
                yield say("edit_priority", subject=self._new.name(edit.name))
            case "default":
                values = [
                    words.expression(each) if each else _NONE
                    for words, each in zip(self._sides, (old, new), strict=True)
                ]
                key = "edit_default" if old and new else "edit_default_added" if new else "edit_default_removed"
                yield say(key, subject=self._new.name(edit.name), **sides(*values))
            case "options":
                yield from self._options(edit.name)
            case "retyped":
                yield retyped(self._new.name(edit.name), *(each.variables[edit.name].type for each in self._programs))
            case "calendar":
                yield from self._calendar(edit.name)
        if edit.is_idle:
            yield say("never_applies")

    def _threshold(self, edit: LogicEdit, *, likewise: bool = False) -> Iterator[Text]:
        """`likewise` where the sentence before gave the same trend and consequence, so that the range says it all."""
        old, new = edit.tests
        if not (old and new) or (edit.reader and not edit.consequence):
            return
        if not (edit.reader or likewise):
            yield self._moved(edit, old, new)
        if edit.interval is None:
            limit = self._new.expression(new.limit)
            at_edge = shape(old.limit) == shape(new.limit)
            yield say("range_edge" if at_edge else "range_between", subject=self._new.measure(new.subject), limit=limit)
            return
        tests = [self._new.within(new, edit.interval), *self._context(edit, but=new.subject)]
        hedge = say("other_conditions")
        if edit.consequence and not edit.reader and edit.interval.low != edit.interval.high:
            stretch, where = self._new.within(new, edit.interval, "stretch"), after_where([*tests[1:], hedge])
            key = "in_stretch_likewise" if likewise else "in_stretch"
            subject, then = self._new.expression(new.subject), self._consequence(edit.consequence)
            text = say(key, subject=subject, stretch=stretch, tests=where, then=then)
            yield _yielding(text) if edit.is_contested else text
        elif edit.consequence:
            text = say("where", tests=after_where([*tests, hedge]), then=self._consequence(edit.consequence))
            yield _yielding(text) if edit.is_contested else text
        else:
            is_item = any(each.operator in ("field", "per_item") for each in (new.subject, *new.subject.operands))
            yield say("range_only_item" if is_item else "range_only", tests=after_where(tests))

    def _moved(self, edit: LogicEdit, old: LimitTest, new: LimitTest) -> Text:
        subject, before, after = self._new.expression(new.subject), old.limit, new.limit
        if old.sense == new.sense:
            key = "edit_limit_moves"
            if edit.interval and new.subject.type.kind not in ("date", "time"):
                key = "edit_threshold_up" if after.detail > before.detail else "edit_threshold_down"
            return say(key, subject=subject, **sides(self._old.expression(before), self._new.expression(after)))
        return say("edit_limit", subject=subject, **self._limits(edit))

    def _limits(self, edit: LogicEdit) -> dict[str, Text]:
        pairs = zip(self._sides, edit.tests, strict=True)
        return sides(*(words.comparison(each, verb=False) if each else _NONE for words, each in pairs))

    def _consequence(self, consequence: Consequence) -> Text:
        if consequence.gate:
            return say(
                "event_now" if consequence.stops else "event_no_longer", state=self._new.stopped(consequence.gate)
            )
        return self._now(consequence.name, consequence.was, consequence.becomes)

    def _now(self, name: str, was: Node | None, becomes: Node | None) -> Text:
        subject, constants = self._new.subject(name), [each for each in (becomes, was) if each]
        if all(each.type == YES_NO and each.operator == "constant" for each in constants):
            is_met = becomes.detail if becomes else not constants[0].detail
            return say("now_met" if is_met else "no_longer_met", label=self._new.name(name))
        if becomes and was and becomes.operator == was.operator == "left_to":
            return self._holder(name, was, becomes)
        if becomes and was:
            old, new = sides(self._old.expression(was), self._new.expression(becomes)).values()
            return say("now_instead", subject=subject, new=self._new.predicate(becomes, new), old=old)
        if becomes:
            return say("now", subject=subject, new=self._new.predicate(becomes))
        return say("no_longer", subject=subject, old=self._old.predicate(constants[0]))

    def _holder(self, name: str, old: Node, new: Node) -> Text:
        before, after = (p.authorities[each.detail] for p, each in zip(self._programs, (old, new), strict=True))
        return say(
            "edit_holder", matter=self._new.name(name) if name else say("the_whole_matter"), **sides(before, after)
        )

    def _context(self, edit: LogicEdit, but: Node | None = None) -> list[Text]:
        """Left out where it is long: the sentence then says that other conditions apply."""
        own = (each for each in edit.context if but is None or each.names() != but.names())
        tests = self._new.tests(own)
        return tests if sum(len(each.en) for each in tests) <= _LONGEST_CONTEXT else []

    def _where(self, edit: LogicEdit, then: Text, *, hedged: bool = True) -> Text:
        """With the conditions of its rule, and the clauses that prevail over it."""
        rule, tests = edit.statements[1], self._context(edit)
        if (edit.context and not tests) or not edit.alone:
            tests.append(say("other_conditions" if tests else "rule_applies"))
        if isinstance(rule, Rule) and rule.otherwise:
            tests.append(say("no_other_rule"))
        text = say("where", tests=after_where(tests), then=then) if tests else say("statement", text=then)
        return _yielding(text) if hedged and isinstance(rule, Rule) and rule.superiors and not rule.otherwise else text

    def _value(self, edit: LogicEdit, old: Node, new: Node) -> Text:
        if edit.alone and not edit.is_idle:
            return self._where(edit, self._now(edit.name, old, new))
        # An event that meets its conditions need not have had the old value, or get the new.
        rule = edit.statements[1]
        tests = self._new.tests([rule.condition]) if rule else []
        values = sides(self._old.expression(old), self._new.expression(new))
        text = say("edit_value", subject=self._new.name(edit.name), **values)
        return say("where", tests=after_where(tests), then=text) if tests else say("statement", text=text)

    def _figures(self, edit: LogicEdit, formula: Node) -> Iterator[Text]:
        def figure(side: int, node: Node, unit: str) -> Text:
            return counted(unit, node.detail) if unit else self._sides[side].expression(node)

        moves = dict.fromkeys(
            say("figure_moves", role=say(f"role_{role}"), **sides(figure(0, old, unit), figure(1, new, unit)))
            for role, old, new, unit in edit.figures
        )
        yield say("edit_figures", subject=self._new.name(edit.name), moves=listing(moves))
        now = self._where(edit, self._now(edit.name, None, formula))
        if len(now.en) <= _LONGEST and not (is_long(formula) or edit.is_idle):
            yield now

    def _test(self, edit: LogicEdit) -> Text:
        (old, new), rule = edit.parts, edit.statements[1]
        tests = [words.test(each) if each else _NONE for words, each in zip(self._sides, (old, new), strict=True)]
        if edit.in_value or rule is None:
            conclusion = say("met", labels=listing([self._new.name(edit.name)]))
        else:
            conclusion = self._new.conclusion(rule)
        key = "edit_test" if edit.kind == "test" else f"edit_{edit.kind}_{'added' if new else 'removed'}"
        return say(key, conclusion=conclusion, **sides(*tests))

    def _rule(self, edit: LogicEdit) -> Text:
        side = int(edit.statements[1] is not None)
        rule, words = edit.statements[side], self._sides[side]
        assert rule
        tests = words.tests(joined_by("and", rule.condition))
        tests += [say("no_other_rule")] if isinstance(rule, Rule) and rule.otherwise else []
        then = words.conclusion(rule)
        text = say("where", tests=after_where(tests), then=then) if tests else say("statement", text=then)
        is_yielding = not isinstance(rule, Gate) and rule.superiors and not (rule.otherwise or edit.is_idle)
        text = _yielding(text) if is_yielding and side else text
        return say("edit_rule_added" if side else "edit_rule_removed", rule=text)

    def _bound(self, edit: LogicEdit) -> Iterator[Text]:
        (old, new), subject = edit.tests, self._new.name(edit.name)
        key = "edit_bound" if old and new else "edit_bound_added" if new else "edit_bound_removed"
        yield say(key, subject=subject, **self._limits(edit))
        if new and edit.interval:
            key = "bound_accepts" if edit.widens else "bound_refuses"
            yield say(key, tests=self._new.within(new, edit.interval))

    def _options(self, name: str) -> Iterator[Text]:
        types = [each.variables[name].type for each in self._programs]
        for side, key in ((1, "edit_options_added"), (0, "edit_options_removed")):
            if lone := [each for each in types[side].options if each not in types[1 - side].options]:
                values = listing((self._sides[side].figure(each, types[side]) for each in lone), "or")
                yield say(key, subject=self._new.name(name), values=values)

    def _calendar(self, name: str) -> Iterator[Text]:
        closed = [{(e.kind, e.code.text, e.category) for e in each.calendars[name].closures} for each in self._programs]
        calendar, moved = self._new.calendar(name), closed[0] ^ closed[1]
        if len(moved) > _MOST_DAYS or any(kind != "date" for kind, _, _ in moved):
            yield say("edit_calendar", calendar=calendar)
            return
        for side, key in ((1, "edit_calendar_added"), (0, "edit_calendar_removed")):
            if days := sorted(date.fromisoformat(code) for _, code, _ in closed[side] - closed[1 - side]):
                yield say(key, calendar=calendar, days=listing(self._new.figure(each, DATE) for each in days))


def _trend(edit: LogicEdit) -> tuple[str, bool] | None:
    """A threshold's sense and whether it rises, where its range runs from its one figure to the other."""
    (old, new), interval = edit.tests, edit.interval
    if not (old and new and interval) or old.sense != new.sense or interval.low == interval.high:
        return None
    is_exact = {interval.low, interval.high} == {old.limit.detail, new.limit.detail}
    return (new.sense, new.limit.detail > old.limit.detail) if is_exact else None


def _yielding(text: Text) -> Text:
    return say("subject_to", text=Text(text.en[:-1], text.fr[:-1]))


def retyped(label: Text, old: Type, new: Type) -> Text:
    before, after = (say(f"kind_{each.kind.replace(' ', '_').replace('/', '_')}") for each in (old, new))
    return say("said_retyped", label=label, old=before, new=after)
