"""Run a version's examples, and find the rules that none of them exercises."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

from inforce.base.diagnostics import InforceError, Problem, Span, nearest, quoted
from inforce.base.text import Text, listing
from inforce.engine.messages import say
from inforce.engine.model.notation import in_words
from inforce.engine.model.program import Gate, Program, Question, Rule
from inforce.engine.model.values import NOTHING, Value
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Store
from inforce.grammar import syntax

from .decide import decide
from .event import checked_event, read_result
from .verdict import Verdict

_UNDATED = date(2000, 1, 1)


@dataclass(slots=True)
class ExampleRun:
    count: int = 0
    problems: list[Problem] = field(default_factory=list)
    unexercised: list[Rule | Gate] = field(default_factory=list)


def examples_of(version: Version) -> list[syntax.Example]:
    followed = {each.name for each in _amended(version)}
    return [
        example
        for example in version.declared(syntax.Example).values()
        if not (example.only_in or example.only_from)
        or any(name.text == version.name for name in example.only_in)
        or any(name.text in followed for name in example.only_from)
    ]


def _amended(version: Version) -> Iterator[Version]:
    """The version and those that it amends: its bases, short of one that came into force later."""
    latest = date.max
    for each in version.lineage():
        if (each.first_day or latest) > latest:
            return
        latest = each.first_day or latest
        yield each


def event_of(example: syntax.Example, version: Version) -> dict[str, object]:
    """An example with no date is dated the first day of its version."""
    day = next((each.first_day for each in version.lineage() if each.first_day), _UNDATED)
    return {"rulebook": version.rulebook, "version": version.name, "date": day.isoformat(), **example.given}


def run_examples(store: Store, rulebook: Rulebook, version: Version) -> ExampleRun:
    program, run = rulebook.program(version), ExampleRun()
    exercised: set[Rule | Gate] = set()
    for example in examples_of(version):
        run.count += 1
        inherited = not any(example is each for each in version.module.declarations)
        for span, failure in _failures(example, store, program, exercised):
            key = "inherited_example_fails" if inherited else "example_fails"
            problem = say.problem(key, span, name=quoted(example.name.text), version=version.name, failure=failure)
            run.problems.append(problem.as_warning() if inherited else problem)
    names = [each.name for each in rulebook.versions]
    for declaration in version.module.declarations:
        for name in [*declaration.only_in, *declaration.only_from] if isinstance(declaration, syntax.Example) else ():
            if name.text not in names:
                hint = nearest(name.text, names)
                run.problems.append(say.problem("unknown_base", name.span, hint=hint, name=quoted(name.text)))
    rules: list[Rule | Gate] = [rule for variable in program.variables.values() for rule in variable.rules]
    run.unexercised = [each for each in [*rules, *program.gates] if each not in exercised]
    return run


def _failures(
    example: syntax.Example, store: Store, program: Program, exercised: set[Rule | Gate]
) -> Iterator[tuple[Span, Text]]:
    status = example.expected.get("status")
    wanted = (
        status.text if status else "needs_facts" if example.missing else "discretion" if example.alternatives else ""
    )
    try:
        event = checked_event(event_of(example, program.version), store)
        verdict = decide(event)
        if verdict.status != (wanted or "decided"):
            yield (status or example.name).span, _wrong_status(wanted or "decided", verdict)
            return
        exercised.update(verdict.applied, (gate for gate, _ in verdict.stops))
        if event.question:
            yield from _mismatches(example, verdict, event.question, program)
    except InforceError as error:
        reasons = [problem.message for problem in error.problems if problem.kind == "invalid_event"]
        if wanted == "invalid" and reasons:
            exercised.update(gate for gate in program.gates if gate.reason in reasons)
        elif wanted != "invalid" or any(problem.kind == "unknown_fact" for problem in error.problems):
            yield example.name.span, Text(error.summary("en"), error.summary("fr"))


def _wrong_status(wanted: str, verdict: Verdict) -> Text:
    detail = listing([*verdict.missing, *verdict.obstacles, *(each.subject for each in verdict.referrals)])
    found = say("with_detail", value=verdict.status, detail=detail) if detail.en else verdict.status
    return say("expected_but", name="status", expected=wanted, found=found)


def _mismatches(
    example: syntax.Example, verdict: Verdict, question: Question, program: Program
) -> Iterator[tuple[Span, Text]]:
    def read(pairs: Mapping[str, syntax.Name]) -> dict[str, Value]:
        for name in pairs.keys() - question.outputs.keys():
            raise say.error("unknown_output", hint=nearest(name, question.outputs), name=quoted(name))
        return {name: read_result(value.text, question.outputs[name], program) for name, value in pairs.items()}

    for name, value in read({name: each for name, each in example.expected.items() if name != "status"}).items():
        found, type = verdict.outputs.get(name, NOTHING), question.outputs[name].type
        if found != value:
            failure = say("expected_but", name=name, expected=in_words(value, type), found=in_words(found, type))
            yield example.expected[name].span, failure
    if example.alternatives:
        wanted, given = [read(each) for each in example.alternatives], [each.outputs for each in verdict.alternatives]
        fits = [[all(outputs[name] == value for name, value in each.items()) for outputs in given] for each in wanted]
        if len(wanted) != len(given) or not all(map(any, fits)) or not all(map(any, zip(*fits, strict=True))):
            yield example.name.span, say("alternatives_differ", found=listing(_described(verdict, question)))
    if example.missing and {name.text for name in example.missing} != set(verdict.missing):
        expected = listing(name.text for name in example.missing)
        yield (
            example.missing[0].span,
            say("expected_but", name="missing", expected=expected, found=listing(verdict.missing)),
        )
    for clause in example.clauses:
        if not any(clause.text in program.version.ancestry(cited) for cited in verdict.clauses):
            yield clause.span, say("not_cited", clause=clause.text, found=listing(verdict.clauses))
    for note in example.notes:
        if not any(remark.name == note.text for remark in verdict.remarks):
            yield note.span, say("not_noted", name=quoted(note.text))


def _described(verdict: Verdict, question: Question) -> Iterator[Text]:
    for alternative in verdict.alternatives:
        own = (
            say("fact_is", name=name, value=in_words(value, question.outputs[name].type))
            for name, value in alternative.outputs.items()
            if name not in verdict.outputs
        )
        yield say("in_brackets", text=listing(own))
