"""Gather the differences by cause, each with its edits and whom it reaches: the numbered items of a report."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache

from inforce.base.text import Text
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.impact.changes import Changes
from inforce.engine.impact.findings import Clauses, Difference, Findings
from inforce.engine.impact.sampling import has_remote_date
from inforce.engine.impact.version_pair import VersionPair
from inforce.engine.interpreter.trace import Ground
from inforce.engine.model.program import Gate, Program, Rule
from inforce.engine.model.values import Value
from inforce.engine.proofs.shapes import shape

from .consequences import expected, reached
from .dating import redated
from .directions import Directions, OutputMove, moves
from .edits import LogicEdit, joined_by
from .range_ends import RangeEnds
from .rule_edits import edits_between, renumbering

_FEW_VALUES = 4
_MOST_CONFIRMED = 40
"""Thresholds past so many are stated with their range alone."""


@dataclass(slots=True, eq=False)
class ImpactItem:
    """One cause, and all that follows from it."""

    places: list[int]
    """Of its differences, among the findings'."""
    clauses: Clauses = field(default_factory=lambda: ([], []))
    edits: list[LogicEdit] = field(default_factory=list)
    only: dict[str, list[Value]] = field(default_factory=dict)
    """It is proved to arise at no other values of these facts."""
    every: list[str] = field(default_factory=list)
    """The facts at each of whose values the interpreter has seen it arise."""
    further: list[Difference] = field(default_factory=list)
    """Examples of the ranges, and of the directions, that none of its differences' events shows."""
    one_way: set[OutputMove] = field(default_factory=set)
    """The moves of its examples that it is proved never to reverse."""


@dataclass(slots=True)
class Itemized:
    items: list[ImpactItem] = field(default_factory=list)
    unshown: list[LogicEdit] = field(default_factory=list)
    """Those that may bear on a decision, though no example has them as its cause."""
    day: date | None = None
    """From which the examples are dated, where they can be."""


def dated(findings: Findings, pair: VersionPair, day: date) -> Findings:
    differences = [redated(each, day, pair, findings.programs) for each in findings.differences]
    return replace(findings, differences=differences)


def itemized(findings: Findings, pair: VersionPair | None = None, day: date | None = None) -> Itemized:
    """With no `pair` to confirm them, nothing is said of a range's consequences."""
    if not (findings.differences or findings.undecided):
        return Itemized(day=day)
    changes = Changes(*findings.programs)
    edits, causes = edits_between(changes), _by_cause(findings)
    unshown = [edit for edit in edits if not _placed(edit, causes, findings)]
    unshown = [each for each in unshown if findings.mark(*each.clauses) in ("changes_decisions", "not_proved")]
    if [*causes] == [_NO_CLAUSE]:
        # With no other cause in sight, these are what changed.
        causes[_NO_CLAUSE].edits += unshown
        unshown = []
    _join_gate(causes, findings)
    items = _merged(list(causes.values()), findings)
    directions = pair and Directions(changes, pair, findings.differences)
    for item in items:
        item.edits.sort(key=edits.index)
        _gather(item, findings)
        _find_idle(item, findings.programs[1])
        if pair and directions:
            _confirm(item, findings, pair)
            _direct(item, findings, pair, directions, day)
            item.every = _every_value(item, findings, pair)
    return Itemized(items, unshown, day)


Cause = frozenset[tuple[str, str]]
"""Clauses, gates, facts, outputs or a decision, each with its kind."""
_NO_CLAUSE: Cause = frozenset({("clause", "")})


def _cause(difference: Difference, numbers: dict[str, str]) -> Cause:
    old, new = difference.clauses
    if difference.kind == "decision":
        return frozenset({("decision", difference.decisions[0])})
    if difference.kind == "outputs":
        return frozenset((f"output {difference.side}", name) for name in difference.names)
    if old or new:
        return frozenset(("clause", each) for each in new or [numbers.get(each, each) for each in old])
    if reasons := gate_reasons(difference):
        return frozenset(("gate", each.en) for each in reasons)
    names = [("name", name) for name in difference.names]
    return frozenset(names or [("declared", difference.declared) if difference.declared else ("clause", "")])


def gate_reasons(difference: Difference) -> list[Text]:
    """Those for which one version alone stops the event. A gate at the margin has no other name."""
    old, new = (
        [gate.reason for gate, _ in each.stops if gate.reason]
        if isinstance(each, Verdict)
        else [problem.message for problem in each.problems if problem.kind == "invalid_event"]
        for each in difference.answers
    )
    lone = [each for each in new if each not in old] or [each for each in old if each not in new]
    return lone if difference.kind == "admission" else []


def renamed_outputs(programs: tuple[Program, Program], decision: str) -> dict[str, str]:
    """From the old name to the new, for each output that keeps its term or its label."""
    old, new = (each.questions[decision].outputs for each in programs)
    found: dict[str, str] = {}
    for name, term in ((name, term) for name, term in old.items() if name not in new):
        free = (each for each in new if each not in old and each not in found.values())
        if same := [each for each in free if new[each].name == term.name or new[each].label == term.label]:
            found[name] = same[0]
    return found


def _by_cause(findings: Findings) -> dict[Cause, ImpactItem]:
    """A difference in which several causes meet, each of which has its own item, joins the first of those."""
    numbers = renumbering(*findings.programs)
    causes = [_cause(each, numbers) for each in findings.differences]
    items: dict[Cause, ImpactItem] = {}
    for place, cause in sorted(enumerate(causes), key=lambda each: len(each[1])):
        within = [each for each in items if each <= cause]
        own = cause if cause in items or cause != frozenset().union(*within) else within[0]
        items.setdefault(own, ImpactItem([])).places.append(place)
    return items


def _placed(edit: LogicEdit, causes: dict[Cause, ImpactItem], findings: Findings) -> bool:
    """Give an edit to the item that it best accounts for."""
    old, new = edit.clauses

    def fit(cause: Cause) -> tuple[bool, ...]:
        own = [findings.differences[at] for at in causes[cause].places]
        named = any(edit.name in each.names for each in own)
        if not any(edit.statements):
            asked = (q.facts for p in findings.programs for n, q in p.questions.items() if n in own[0].decisions)
            used = edit.name.partition(".")[0] in frozenset().union(*asked)
            return named, used and not any(own[0].clauses) and not any(each.kind == "outputs" for each in own)
        at_cause = ("clause", new if edit.statements[1] else old) in cause
        at_cause |= any(isinstance(e, Gate) and e.reason and ("gate", e.reason.en) in cause for e in edit.statements)
        cited = any(old in each.clauses[0] or new in each.clauses[1] for each in own)
        return at_cause and named, at_cause, cited and named, cited, named and edit.kind == "priority"

    best = max(causes, key=fit, default=None)
    if best is None or not any(fit(best)):
        return False
    causes[best].edits.append(edit)
    return True


def _join_gate(causes: dict[Cause, ImpactItem], findings: Findings) -> None:
    """An event that a changed gate can no longer be worked out for names no clause. That gate is its cause."""
    unnamed = causes.get(_NO_CLAUSE)
    gated = [each for each in causes.values() if any(isinstance(e.statements[1], Gate) for e in each.edits)]
    kinds = {findings.differences[at].kind for at in unnamed.places} if unnamed and not unnamed.edits else set()
    if kinds == {"admission"} and len(gated) == 1:
        gated[0].places += causes.pop(_NO_CLAUSE).places


def _signatures(item: ImpactItem, findings: Findings) -> set[object]:
    """An amount that moves alike for one result is one threshold, even where it is measured in several ways."""
    program, found = findings.programs[1], {each.signature for each in item.edits} - {None}
    for each in (findings.differences[at] for at in item.places if findings.differences[at].kind == "outputs"):
        renamed = renamed_outputs(findings.programs, each.decisions[0]).items()
        found |= {("renamed", *names) for names in renamed if names[each.side] in each.names}
    for edit in item.edits[:_MOST_CONFIRMED]:
        test, rule = edit.tests[1], edit.reader or edit.statements[1]
        if test and rule and edit.interval and test.limit.type.kind == "money":
            felt = reached(program, rule, None, in_value=edit.in_value)
            found |= {(each.target, test.limit.type, edit.interval) for each, _, _ in felt if isinstance(each, Rule)}
    return found


def _merged(items: list[ImpactItem], findings: Findings) -> list[ImpactItem]:
    """One figure that several clauses state is one cause. So is an output that goes and comes under another name."""
    found: list[ImpactItem] = []
    signatures = cache(lambda item: _signatures(item, findings))
    for item in items:
        for other in [each for each in found if signatures(item) & signatures(each)]:
            found.remove(other)
            item = ImpactItem([*other.places, *item.places], edits=[*other.edits, *item.edits])
        found.append(replace(item, places=sorted(item.places)))
    return sorted(found, key=lambda each: each.places[0])


def _gather(item: ImpactItem, findings: Findings) -> None:
    own = [findings.differences[at] for at in item.places]
    for side, program in enumerate(findings.programs):
        cited = {clause for each in own for clause in each.clauses[side]}
        item.clauses[side].extend(clause for clause in program.version.clauses if clause in cited)
    for name in (name for name in own[0].scope if all(name in each.scope for each in own)):
        declared = [each.variables[name] for each in findings.programs if name in each.variables]
        values = list(dict.fromkeys(value for each in declared for value in each.type.finite_values))
        kept = [value for value in values if any(value in each.scope[name] for each in own)]
        if kept != values:
            item.only[name] = kept


def _confirm(item: ImpactItem, findings: Findings, pair: VersionPair) -> None:
    ends, own = RangeEnds(pair), [findings.differences[at] for at in item.places]
    moved = [each for each in item.edits if each.kind == "threshold" and each.interval][:_MOST_CONFIRMED]
    for edit in moved:
        starts = [each.event for each in sorted(own, key=lambda each: edit.clauses[1] not in each.clauses[1])]
        if consequence := expected(findings.programs, edit, moved):
            edit.ends = ends.confirming(edit, consequence, starts)
            edit.is_contested = ends.is_contested(edit, consequence)
            edit.consequence = consequence if edit.ends else None
        if edit.ends and not any(ends.is_within(each.event, edit) for each in (*own, *item.further)):
            event = pair.smallest(edit.ends[0])
            answers, (old, new) = pair.answers(event), edit.clauses
            clauses = [old] if old else [], [new] if new else []
            example = Difference("other", [str(event.get("decision", own[0].decisions[0]))], event, answers, clauses)
            if edit.name:
                example = replace(example, kind="term", names=[edit.name], steps=pair.steps(answers, edit.name))
            item.further.append(example)


def _direct(item: ImpactItem, findings: Findings, pair: VersionPair, directions: Directions, day: date | None) -> None:
    """For the first output that each example moves, prove that no event goes the other way, or show one that does."""
    own, programs = [findings.differences[at] for at in item.places], findings.programs
    firsts = (
        (next(moves(programs, each.decisions[0], each.answers), None), each)
        for each in (*own, *item.further)
        if each.kind not in ("decision", "outputs") and not has_remote_date(each.event)
    )
    shown = {move: each for move, each in firsts if move}
    for move, example in shown.items():
        if move.reverse in shown or not directions.is_in_question(move, own):
            continue
        is_ruled_out, event = directions.sought(move.reverse, own)
        if is_ruled_out:
            item.one_way.add(move)
        elif event:
            answers = pair.answers(event)
            steps = pair.steps(answers, example.names[0]) if example.kind == "term" else (None, None)
            found = replace(example, event=event, answers=answers, steps=steps)
            moved = redated(found, day, pair, programs) if day else found
            item.further.append(moved if directions.shows(move.reverse, moved.event) else found)


def _find_idle(item: ImpactItem, program: Program) -> None:
    """A rule that gives a new value may always yield to a rule with the same conditions, or with fewer."""
    for edit in item.edits:
        if edit.kind in ("value", "figures", "rule") and isinstance(rule := edit.statements[1], Rule):
            tests = {*map(shape, joined_by("and", rule.condition))}
            edit.is_idle = any({*map(shape, joined_by("and", each.condition))} <= tests for each in rule.superiors)


def _every_value(item: ImpactItem, findings: Findings, pair: VersionPair) -> list[str]:
    """Of the facts that sort events into a few kinds, and that its rules test, those of which it reaches each kind."""
    program = findings.programs[1]
    terms = [each for at in item.places if (each := findings.differences[at]).kind == "term"]

    def arises(name: str, value: Value) -> bool:
        for each in terms:
            if name in each.event and pair.differs(event := each.event | {name: value}):
                old, new = pair.steps(pair.answers(event), each.names[0])
                if old and new and old.value != new.value and _changed_rule_applies(each, new.grounds, old.grounds):
                    return True
        return False

    tested = _tested(item, program)
    facts = [each for name, each in program.variables.items() if name in tested and name not in item.only]
    few = [each for each in facts if each.role == "fact" and 1 < len(each.type.options) <= _FEW_VALUES]
    return [each.name for each in few if all(arises(each.name, value) for value in each.type.options)]


def _changed_rule_applies(difference: Difference, *grounds: list[Ground]) -> bool:
    clauses = {*difference.clauses[0], *difference.clauses[1]}
    return any(each.rule.clause in clauses for own in grounds for each in own)


def _tested(item: ImpactItem, program: Program) -> set[str]:
    """What the changed rules test, and so do those that their yes/no terms lead to."""
    changed = [rule for each in item.edits if isinstance(rule := each.statements[1], Rule)][:_MOST_CONFIRMED]
    felt = [each for rule in changed for each, _, _ in reached(program, rule, None, in_value=False)]
    return {name for each in (*changed, *felt) for name in each.condition.names()}
