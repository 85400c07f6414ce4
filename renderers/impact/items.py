"""A numbered item in words: its title, whom it reaches, and what changes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from inforce.base.text import Text, joined, listing
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.impact.findings import Answer, Clauses, Difference, Findings
from inforce.engine.impact.items.edits import LogicEdit, bare
from inforce.engine.impact.items.itemizing import ImpactItem, renamed_outputs
from inforce.engine.impact.sampling import has_remote_date
from inforce.engine.model.notation import in_words
from inforce.engine.model.program import Node, Variable
from inforce.engine.model.values import Value
from inforce.engine.operators.signatures import is_quantity

from .edit_words import EditWords, Told, retyped
from .logic_words import LogicWords, sentence
from .messages import say, sides
from .names import ReportNames
from .titles import Titles

_MOST_OPTIONS = 8
_MOST_FIGURES = 2
_JOINS = re.compile(r",| (?:or|ou) ")
"""A value whose label holds one of these is quoted, so that a list of them can be read."""


@dataclass(frozen=True, slots=True)
class WordedItem:
    item: ImpactItem
    title: Text
    reach: list[Text]
    """The decisions and the kinds of event that it bears on, where that is not all."""
    statements: list[Told]
    examples: list[Difference]


class ItemWords:
    def __init__(self, findings: Findings, names: ReportNames) -> None:
        self._findings, self._words, self._programs = findings, names, findings.programs
        self._edits, self.titles = EditWords(findings.programs, names.amounts), Titles(names)

    def worded(self, number: int, item: ImpactItem) -> WordedItem:
        own = [self._findings.differences[at] for at in item.places]
        # A longer period also reaches the end of the calendar sooner, which is not worth an example.
        likely = [each for each in own if not has_remote_date(each.event)] or own
        examples = [*likely, *item.further]
        if len(examples) == 2 and examples[0].kind == "outputs" and examples[0].event == examples[1].event:
            del examples[0]
        said = dict.fromkeys(sentence(text) for each in own for text in self._said(each, item))
        statements = [Told(each, []) for each in said]
        if own[0].kind != "decision":
            told, is_whole = self._told(item.edits, always_cited=not any(item.clauses))
            statements += [each for each in told if each.text not in said]
            if not statements or (not is_whole and own[0].kind != "outputs"):
                key = "logic_changed_too" if statements else "logic_changed"
                key = key if any(item.clauses) else "logic_changed_elsewhere"
                statements.append(Told(say(key, clauses=self._words.amended(item.clauses), count=len(examples)), []))
        reach = [*self._decisions(own), *self.reach(item.only, item.every)]
        if all(edit.is_structural for edit in item.edits):
            statements += [Told(each, []) for each in self._figures_met(example_number(number, 1, examples), likely[0])]
        statements += [Told(say("remote_dates"), [])] if len(likely) < len(own) else []
        return WordedItem(item, self.titles.of_item(item, examples), reach, statements, examples)

    def unshown(self, edits: Sequence[LogicEdit]) -> list[Told]:
        """Figures are given. Whatever else changed is named by its clause."""
        told = self._told([each for each in edits if not each.is_structural], always_cited=True)[0]
        rest = [each for each in edits if not any(each in own.edits for own in told) and not each.reader]
        if any(clauses := _clauses(rest)):
            told.append(Told(say("unshown_clauses", clauses=self._words.cited(clauses)), []))
        return told

    def cause(self, difference: Difference) -> Text:
        if any(difference.clauses):
            cause = say("cause", clauses=self._words.cited(difference.clauses))
        elif difference.names and difference.kind != "outputs":
            cause = say("cause_declared", labels=listing(map(self._words.quoted, difference.names)))
        else:
            cause = say("cause_outside_clauses")
        return joined([*self._decisions([difference]), cause, *self.reach(difference.scope)], " ")

    def reach(self, only: Mapping[str, list[Value]], every: Sequence[str] = ()) -> Iterator[Text]:
        facts = [self._words.variable(name) for name in every]
        parts = [say("labelled", label=each.label, value=listing(each.type.options.values())) for each in facts]
        for name, values in only.items():
            declared = [each.variables[name] for each in self._programs if name in each.variables]
            words = {value: in_words(value, each.type) for each in declared for value in each.type.finite_values}
            if any(_JOINS.search(f"{each.en} {each.fr}") for each in words.values()):
                words = {value: say("quoted", text=each) for value, each in words.items()}
            others = [text for value, text in words.items() if value not in values]
            kept = listing((words[value] for value in values), "or")
            if len(values) > _MOST_OPTIONS:
                kept = say("other_than", values=listing(others))
            elif declared[-1].type.options:
                kept = say("only", values=kept)
            if others and min(len(values), len(others)) <= _MOST_OPTIONS:
                parts.append(say("labelled", label=declared[-1].label, value=kept))
        if parts:
            yield say("reaches", facts=joined(parts, " · "))

    def _figures_met(self, number: str, example: Difference) -> Iterator[Text]:
        """A changed condition may lead to another of the rules' rates, which is what a reader wants to know."""
        old, new = (_stated_figures(each) for each in example.answers)
        words = LogicWords(self._programs[1], self._words.amounts)
        moves = [
            say("is_instead", subject=words.subject(name), **sides(*map(words.expression, (old[name], node))))
            for name, node in new.items()
            if name in old and old[name].detail != node.detail
        ]
        if moves:
            yield sentence(say("in_example", number=number, moves=listing(moves[:_MOST_FIGURES])))

    def _decisions(self, differences: Sequence[Difference]) -> Iterator[Text]:
        old, new = self._programs
        if len(old.questions.keys() & new.questions.keys()) > 1 and differences[0].kind != "decision":
            names = dict.fromkeys(name for each in differences for name in each.decisions)
            yield say("in_decisions", labels=joined([*map(self._words.decision, names)], " · "))

    def _told(self, edits: Sequence[LogicEdit], *, always_cited: bool = False) -> tuple[list[Told], bool]:
        """Each sentence names its clauses, unless all have the same."""
        told, is_whole = self._edits.told(edits)
        everywhere = self._words.amended(_clauses(edits))
        for each in told:
            if any(clauses := _clauses(each.edits)) and (always_cited or self._words.amended(clauses) != everywhere):
                each.text = say("in_clauses", text=each.text, clauses=sentence(self._words.amended(clauses)))
        return told, is_whole

    def _said(self, difference: Difference, item: ImpactItem) -> Iterator[Text]:
        """What no edit of a rule tells."""
        words, side, decision = self._words, difference.side, difference.decisions[0]
        if difference.kind in ("decision", "outputs"):
            outputs = self._programs[side].questions[decision].outputs
            renamed = renamed_outputs(self._programs, decision) if difference.kind == "outputs" else {}
            for old, new in renamed.items():
                label = say("quoted", text=self._programs[1].questions[decision].outputs[new].label)
                yield say("said_renamed", label=label, old=old, new=new)
            if names := [name for name in difference.names or outputs if name not in (*renamed, *renamed.values())]:
                labels = listing(say("quoted", text=outputs[name].label) for name in names)
                label, key = say("quoted", text=words.decision(decision)), f"said_{difference.kind}_{side}"
                yield say(key, version=words.versions[1], label=label, outputs=labels, labels=labels)
        elif difference.kind == "facts":
            yield say(f"said_facts_{side}", labels=listing(map(words.quoted, difference.names)))
        elif difference.declared == "default_decision":
            yield say("said_default_decision", label=say("quoted", text=words.decision(decision)))
        elif difference.declared and not any(each.kind == "holder" for each in item.edits):
            for name in difference.names:
                yield self._declared(difference.declared, *(each.variables[name] for each in self._programs))

    def _declared(self, reason: str, old: Variable, new: Variable) -> Text:
        label, programs = self._words.quoted(new.name), self._programs
        if reason == "role":
            who = programs[1].authorities[new.left_to] if new.left_to else programs[0].authorities[old.left_to or ""]
            return say("said_role_choice" if new.left_to else "said_role_fact", label=label, who=who)
        if reason == "exception":
            return say(f"said_exception_{int(new.exception)}", label=label)
        if reason == "currency" and old.type.kind == new.type.kind == "money":
            codes = [
                program.version.currency if each.type.has_several_currencies else each.type.currencies[0]
                for program, each in zip(programs, (old, new), strict=True)
            ]
            if codes[0] and codes[1]:
                before, after = (self._words.amounts.sign(each or "") for each in codes)
                return say("said_currency", label=label, old=before, new=after)
        if reason == "retyped" and old.type.kind != new.type.kind:
            return retyped(label, old.type, new.type)
        return say("said_labels" if reason == "labels" else "said_declared", label=label)


def example_number(item: int, place: int, examples: Sequence[Difference]) -> str:
    return f"{item}.{place}" if len(examples) > 1 else str(item)


def _stated_figures(answer: Answer) -> dict[str, Node]:
    """The terms that took a figure straight from a rule, or from another term that did."""
    found: dict[str, Node] = {}
    for step in answer.steps if isinstance(answer, Verdict) and answer.status == "decided" else []:
        if step.grounds and not step.item and is_quantity((value := bare(step.grounds[0].rule.value)).type):
            if value.operator == "constant":
                found[step.name] = value
            elif value.operator == "name" and value.detail in found:
                found[step.name] = found[value.detail]
    return found


def _clauses(edits: Sequence[LogicEdit]) -> Clauses:
    old, new = (list(dict.fromkeys(each.clauses[side] for each in edits if each.clauses[side])) for side in (0, 1))
    return old, new
