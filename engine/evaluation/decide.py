"""Decide an event."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from inforce.base.diagnostics import InforceError, Problem
from inforce.base.text import Text, listing
from inforce.engine.interpreter.interpreter import Interpreter
from inforce.engine.interpreter.search import Case, Exploration, Search
from inforce.engine.interpreter.trace import Tracer
from inforce.engine.messages import say
from inforce.engine.model.notation import in_words
from inforce.engine.model.program import EVENT_DATE, Gate, Program, Question
from inforce.engine.model.values import NOTHING, UNDECIDED, Blocked, Undecided, Value, missing_from
from inforce.engine.store.rulebook import Selection

from .event import Event
from .explanation import Explanation
from .usage import given_facts, unused_facts
from .verdict import Mismatch, Referral, Remark, Status, Verdict


def decide(event: Event, interpreter: Interpreter | None = None) -> Verdict:
    selection = event.selection
    if selection.version is None:
        return Verdict(event, "not_covered", obstacles=[selection.reason], unused=given_facts(event))
    interpreter = interpreter or event.rulebook.interpreter(selection.version)
    if event.outside or event.question is None:
        obstacles = [event.outside or selection.reason]
        verdict = Verdict(event, "not_covered", interpreter.program, obstacles=obstacles, remarks=_caveats(event))
        verdict.unused = given_facts(event)
        return verdict
    verdict = _verdict(event, interpreter, event.question, event.facts)
    variables, asked = interpreter.program.variables, event.question.facts
    if exceptions := [name for name in event.facts if variables[name].exception and name in asked]:
        general = {name: value for name, value in event.facts.items() if name not in exceptions}
        verdict.general = _general(event, interpreter, event.question, general)
        if verdict.general.steps:
            verdict.unused = [name for name in verdict.unused if name in verdict.general.unused]
    return verdict


def under(verdict: Verdict, selection: Selection) -> Verdict:
    """The verdict of a like event, for which the same version was chosen on other grounds."""
    event, kept = replace(verdict.event, selection=selection), len(verdict.remarks) - len(_caveats(verdict.event))
    general = verdict.general and replace(verdict.general, event=event)
    return replace(verdict, event=event, general=general, remarks=[*verdict.remarks[:kept], *_caveats(event)])


def _caveats(event: Event) -> list[Remark]:
    return [Remark("caveat", name, text) for name, text in event.selection.caveats]


def status_of(outputs: Iterable[Value], program: Program) -> Status:
    """What no fact can mend comes first; then what facts can; then what is left to someone."""
    values = list(outputs)
    kinds = {cause.kind for value in values if isinstance(value, Blocked) for cause in value.causes}
    if "conflict" in kinds:
        return "conflict"
    if kinds - {"left_open"}:
        return "not_covered"
    waiting = missing_from(*values)
    if any(program.variables[name].role != "choice" for name in waiting):
        return "needs_facts"
    return "discretion" if kinds or waiting else "decided"


def known(outputs: Mapping[str, Value]) -> dict[str, Value]:
    return {name: value for name, value in outputs.items() if value is not NOTHING and type(value) not in UNDECIDED}


def _general(event: Event, interpreter: Interpreter, question: Question, facts: dict[str, Value]) -> Verdict:
    try:
        return _verdict(event, interpreter, question, facts)
    except InforceError as error:
        # The exception may be the very thing that makes the event possible.
        return Verdict(event, "not_covered", interpreter.program, obstacles=[each.message for each in error.problems])


def _verdict(event: Event, interpreter: Interpreter, question: Question, facts: Mapping[str, Value]) -> Verdict:
    program, search = interpreter.program, Search(interpreter, question, facts)
    exploration = search.run()
    if exploration.is_invalid:
        raise InforceError(*(_invalid(gate, exploration.cases[0], interpreter) for gate in exploration.cases[0].gates))
    agreed = exploration.all_agreed()
    outputs = known(agreed)
    status: Status = "decided"
    if len(outputs) < len(agreed) and not UNDECIDED.isdisjoint(map(type, agreed.values())):
        conflicts = [value for value in _blocked(exploration) if value.has("conflict")]
        status = status_of([*agreed.values(), *conflicts], program)

    def explain() -> Verdict:
        verdict = Verdict(event, status, program, outputs)
        _explain(verdict, interpreter, question, search, exploration)
        if facts is event.facts:
            verdict.remarks += _caveats(event)
        return verdict

    return Verdict.unexplained(event, status, program, outputs, explain)


def _blocked(exploration: Exploration) -> list[Blocked]:
    return [value for each in exploration.alternatives for value in each.outputs.values() if isinstance(value, Blocked)]


def _explain(
    verdict: Verdict, interpreter: Interpreter, question: Question, search: Search, exploration: Exploration
) -> None:
    event, program, agreed = verdict.event, interpreter.program, exploration.all_agreed()
    explanation = Explanation(interpreter, question)
    lacking = verdict.status == "needs_facts"
    if lacking:
        explanation.add(search.root, question.outputs)
    shown = [name for name in verdict.outputs if isinstance(search.root.outputs[name], Undecided)]
    for case in exploration.cases if shown or not lacking else ():
        explanation.add(case, shown if lacking else question.outputs)

    waiting, reading = missing_from(*agreed.values()), explanation.waiting() if lacking else {}
    for name, variable in program.variables.items() if waiting else ():
        if name in waiting and variable.left_to:
            verdict.referrals.append(Referral(variable.left_to, variable.under or "", name))
        elif name in waiting and lacking:
            verdict.missing[name] = explanation.in_reading_order(reading.get(name, ()))
    verdict.referrals += dict.fromkeys(explanation.referrals())
    if verdict.status == "discretion" and len(exploration.alternatives) > 1:
        verdict.alternatives = exploration.alternatives
    if verdict.status in ("conflict", "not_covered"):
        verdict.referrals = []
    verdict.obstacles = list(explanation.obstacles(_blocked(exploration)))
    cited = [*explanation.clauses(), *(each.clause for each in verdict.referrals if not lacking)]
    cited += [clause for clauses in verdict.missing.values() for clause in clauses]
    verdict.clauses = explanation.in_reading_order(cited)
    verdict.remarks = [*_barred(exploration, interpreter), *explanation.remarks(event.looked_up)]
    verdict.steps, verdict.applied, verdict.stops = (
        explanation.steps,
        explanation.applied,
        list(explanation.stops.items()),
    )
    terms = [term.changes for term in question.outputs.values() if term.changes]
    terms += [name for name, variable in program.variables.items() if variable.kept]
    verdict.facts = known({name: search.root.scope[name] for name in terms})
    verdict.differences = list(_differences(verdict, question, exploration))
    verdict.unused = unused_facts(event, interpreter, question, exploration)


def _invalid(gate: Gate, case: Case, interpreter: Interpreter) -> Problem:
    """The rulebook's own reason, at the facts that the event gave for it."""
    program, given = interpreter.program, case.scope.given
    holder = Tracer(interpreter, case.scope).gate(gate)[1]
    pending, names = list(holder.shown), dict[str, None]()
    while pending:
        step = pending.pop(0)
        pending += step.shown if step.name not in names else ()
        names[step.name] = None
    facts = [
        say("fact_is", name=name, value=in_words(given[name], variable.type))
        for name, variable in program.variables.items()
        if name in names and name in given and (name != EVENT_DATE or name in gate.condition.names())
    ]
    hint = say("under_clause", clause=program.version.cite(gate.clause)) if gate.clause else None
    return Problem("invalid_event", gate.reason or Text.same(""), hint, place=listing(facts) if facts else None)


def _barred(exploration: Exploration, interpreter: Interpreter) -> Iterator[Remark]:
    variables = interpreter.program.variables
    found = {}
    for case in exploration.barred:
        name, value = list(case.scope.assumed.items())[-1]
        for gate in case.gates:
            option = in_words(value, variables[name].type)
            text = say("option_barred", label=variables[name].label, option=option, reason=gate.reason)
            found[text] = Remark("note", name, text, gate.clause)
    yield from found.values()


def _differences(verdict: Verdict, question: Question, exploration: Exploration) -> Iterator[Mismatch]:
    """What was expected is right if one alternative gives all of it. An unknown output differs from nothing."""
    expected = verdict.event.expected

    def unlike(outputs: Mapping[str, Value]) -> list[str]:
        return [
            name
            for name, value in expected.items()
            if not isinstance(outputs[name], Undecided) and outputs[name] != value
        ]

    for name in min((unlike(each.outputs) for each in exploration.alternatives), key=len):
        steps = (step for step in verdict.steps if step.name == question.outputs[name].name)
        clauses = dict.fromkeys(ground.rule.clause for step in steps for ground in step.grounds)
        decided = exploration.agreed(name)
        yield Mismatch(name, expected[name], decided, tuple(clauses))
