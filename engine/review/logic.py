"""Put the solver's findings to the interpreter, and word those that it confirms."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING

from inforce.base.diagnostics import InforceError, Problem, Span
from inforce.base.text import Text, listing
from inforce.engine.checking.acknowledgements import Acknowledgements, Fault
from inforce.engine.checking.priority import conflict_hint
from inforce.engine.evaluation.decide import decide
from inforce.engine.evaluation.event import checked_event
from inforce.engine.interpreter.search import Search
from inforce.engine.model.notation import in_words
from inforce.engine.model.program import Node, Program, Rule
from inforce.engine.model.values import OPPOSITE, Blocked, Cause, Value
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Store
from inforce.grammar import syntax

from .findings import Doubt, Proved
from .messages import say

if TYPE_CHECKING:
    from inforce.engine.proofs.faults import Unproved
    from inforce.engine.proofs.regions import Region
    from inforce.engine.proofs.witnesses import Event

_STATUS = {"conflict": "conflict", "gap": "not_covered"}


@dataclass(frozen=True, slots=True)
class LogicFindings:
    summary: Proved
    problems: list[tuple[Problem, Event | None]]
    unreachable: list[Rule]


class LogicReview:
    """For one rulebook, whose versions come bases first."""

    def __init__(self, store: Store, rulebook: Rulebook) -> None:
        self._store, self._rulebook = store, rulebook
        self._faulty: set[tuple[Version, str, str]] = set()

    def run(
        self,
        program: Program,
        acknowledgements: Acknowledgements,
        conditions: dict[syntax.Acknowledgement, Node],
        doubtful: list[Rule],
    ) -> LogicFindings:
        from inforce.engine.proofs.faults import FaultFinder  # z3 takes a while to load.
        from inforce.engine.proofs.regions import Region

        version = program.version
        known = {each: Region(each.kind, each.subject.text, holds=(node,)) for each, node in conditions.items()}
        finder = FaultFinder(program, known, acknowledgements.used, lambda *found: self._confirmed(version, *found))
        proofs = finder.run(doubtful)
        problems: list[tuple[Problem, Event | None]] = []
        for region, event in proofs.shown:
            if not self._is_inherited(region, event, version):
                problems.append((self._problem(region, event, program), event))
            self._faulty.add((version, region.kind, region.term))
        for rule in proofs.unreachable:
            label = program.label(rule.target)
            problem = say.problem("unreachable", rule.span, label=label, term=rule.target).as_warning()
            if not acknowledgements.excuses(Fault("unreachable", rule.clause, (rule.target,), problem)):
                problems.append((problem, None))
        for doubt in (each for each in proofs.unproved if each.kind == "unreachable" and each.term):
            for rule in program.variables[doubt.term].rules:
                acknowledgements.excuses(Fault("unreachable", rule.clause, (rule.target,), None))
        summary = Proved(proofs.proved, [_doubt(each, version) for each in sorted(set(proofs.unproved), key=astuple)])
        return LogicFindings(summary, problems, proofs.unreachable)

    def _is_inherited(self, region: Region, event: Event, version: Version) -> bool:
        base = version.base
        reported = base is not None and (base, region.kind, region.term) in self._faulty
        return bool(base and reported and self._shows(region, event | {"version": base.name}))

    def _confirmed(self, version: Version, region: Region, event: Event, tried: Event) -> Event | None:
        from inforce.engine.proofs.witnesses import pruned

        pinned = {"rulebook": version.rulebook, "version": version.name, **event}
        for whole, candidate in ((True, pinned | tried), (True, pinned), (False, pinned)):
            if self._shows(region, candidate, whole):
                break
        else:
            return None
        kept = {"version", *(region.item or ())}
        return pruned(
            candidate, lambda each: kept & candidate.keys() <= each.keys() and self._shows(region, each, whole)
        )

    def _shows(self, region: Region, raw: Event, whole: bool = False) -> bool:
        """That an output fails for this very cause: in some alternative, or if `whole`, as the decision's status."""
        try:
            event = checked_event(raw, self._store)
            if event.question is None or event.selection.version is None or event.outside:
                return False
            exploration = Search(self._rulebook.interpreter(event.selection.version), event.question, event.facts).run()
            cases = exploration.alternatives if whole else exploration.cases
            values = (value for each in cases for value in each.outputs.values())
            cause = Cause("gap" if region.kind == "gap" else "conflict", region.term)
            if not any(isinstance(value, Blocked) and cause in value.causes for value in values):
                return False
            return not whole or decide(event).status == _STATUS[region.kind]
        except InforceError:
            return False

    def _problem(self, region: Region, event: Event, program: Program) -> Problem:
        label, span = program.label(region.term), _place(region, program)
        facts = listing(self._facts(region, event, program))
        where = say("where", facts=facts) if facts.en else ""
        if region.item:
            where = say("for_item", number=region.item[1] + 1, list=region.item[0], where=where)
        if region.kind == "conflict":
            rules = listing(
                say("rule_at", clause=program.version.cite(rule.clause), line=rule.span.line) for rule in region.rules
            )
            hint = conflict_hint(region.rules[0], region.rules[-1], program)
            return say.problem("conflict", span, hint=hint, label=label, term=region.term, rules=rules, where=where)
        return say.problem("gap", span, label=label, term=region.term, where=where).as_warning()

    def _facts(self, region: Region, event: Event, program: Program) -> Iterator[Text]:
        """What the rules at fault turn on: the span of a figure that falls between bounds, or else its value."""
        conditions = [*region.holds, *region.fails]
        names = {name for each in conditions for name in each.names()}
        given = checked_event(event, self._store).facts
        if region.item:
            given |= given[region.item[0]][region.item[1]].fields
        bounds = _bounds(region.fails)
        wanted = names | {name for each in conditions for name in program.facts_under(each)}
        for name, variable in program.variables.items():
            if name in bounds:
                yield say("figure_is", name=name, value=listing(bounds[name]))
            elif name in wanted and name in given and variable.type.kind != "list":
                value = given[name]
                written = value if variable.type.options else in_words(value, variable.type)
                if name != "date" or name in names:
                    yield say("figure_is", name=name, value=written)


def _bounds(failing: tuple[Node, ...]) -> dict[str, list[Text]]:
    """For each name that failing comparisons hem in, the tightest bound on either side."""
    tightest: dict[str, dict[bool, tuple[tuple[Value, bool], Text]]] = {}
    for node in (each for each in failing if each.operator in OPPOSITE):
        subject, limit = node.operands[:2]
        if subject.operator == "name" and limit.operator == "constant":
            sense = OPPOSITE[node.operator]
            upper = sense in ("less_than", "at_most")
            rank = limit.detail, sense in ("more_than", "at_most")
            sides = tightest.setdefault(subject.detail, {})
            if upper not in sides or (rank < sides[upper][0]) == upper:
                sides[upper] = rank, say(sense, value=in_words(limit.detail, limit.type, limit.decimals))
    return {name: [sides[upper][1] for upper in sorted(sides)] for name, sides in tightest.items()}


def _place(region: Region, program: Program) -> Span | None:
    """The rule that this version wrote, if it wrote either, since that is the one to mend."""
    own = [rule for rule in region.rules if rule.span.source in program.version.sources]
    rule = next(iter([*own, *region.rules]), None)
    return rule.span if rule else program.version.declared(syntax.Variable)[region.term].name.span


def _doubt(unproved: Unproved, version: Version) -> Doubt:
    subject = " / ".join(filter(None, (unproved.decision, unproved.term))) or version.name
    message = say(f"unproved_{unproved.kind}", subject=subject, reason=say(f"because_{unproved.reason}"))
    return Doubt(unproved.kind, unproved.reason, unproved.decision or None, unproved.term or None, message)
