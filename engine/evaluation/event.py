"""Make sense of an event: its rulebook, version and decision, its facts, and what it expected."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

from inforce.base.diagnostics import InforceError, Problem, nearest, quoted
from inforce.base.text import Text, listing
from inforce.engine.messages import say
from inforce.engine.model.event_values import Figures, as_text, is_blank, placed, read_as, read_date, read_value
from inforce.engine.model.program import EVENT_DATE, EVENT_KEYS, EXPECTED, Program, Question, Variable
from inforce.engine.model.values import NOTHING, Value
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook, Selection
from inforce.engine.store.store import Rulebooks
from inforce.grammar import syntax

from .series import Series, look_up

_PROBLEMS_SHOWN = 10


@dataclass(slots=True)
class Event:
    id: object
    rulebook: Rulebook
    date: date
    selection: Selection
    decision: str = ""
    question: Question | None = None
    facts: dict[str, Value] = field(default_factory=dict)
    expected: dict[str, Value] = field(default_factory=dict)
    looked_up: dict[str, tuple[Value, Value]] = field(default_factory=dict)
    """For each fact sought in dated data, the day and its value, which is None where the data has none."""
    outside: Text | None = None
    """Why the version has nothing to say: the decision or a value is known only to another version."""
    foreign: tuple[str, ...] = ()
    """The facts given that only another version can read."""


@dataclass(frozen=True, slots=True)
class Settings:
    """What a request says for all its events."""

    version: str | None = None
    include_proposed: bool = False
    series: Mapping[str, Series] = field(default_factory=dict)


def checked_event(raw: Mapping[str, object], store: Rulebooks, settings: Settings | None = None) -> Event:
    if not isinstance(raw, Mapping):
        raise say.error("not_an_event")
    settings = settings or Settings()
    given = {key: raw[key] for key in EVENT_KEYS if key in raw and not is_blank(raw[key])}
    for key in ("rulebook", EVENT_DATE):
        if key not in given:
            example = listing(store.names, "or") if key == "rulebook" else "2021-06-15"
            raise say.error("key_required", key=quoted(key), example=example)
    key = "rulebook"
    try:
        name = as_text(given[key])
        key = ""
        rulebook = store.rulebook(name)
        day = read_date(as_text(given[key := EVENT_DATE]))
        key = "version"
        pinned = settings.version or as_text(given.get(key, ""))
        selection = rulebook.select(day, pinned, include_proposed=settings.include_proposed)
        event = Event(echoed_id(given.get(key := "id")), rulebook, day, selection)
        key = ""
        program = rulebook.program(selection.version or rulebook.latest)
        _choose_question(event, as_text(given.get(key := "decision", "")), program)
    except InforceError as error:
        raise placed(error, quoted(key)) if key else error from None
    _read_facts(event, raw, program)
    if selection.version and settings.series:
        found = look_up(settings.series, rulebook.interpreter(selection.version), day)
        event.looked_up = {name: each for name, each in found.items() if name not in event.facts}
        event.facts |= {name: value for name, (_, value) in event.looked_up.items() if value is not None}
    return event


def echoed_id(raw: object) -> object:
    text = None if raw is None else as_text(raw)
    if text and isinstance(raw, Figures) and text.isascii() and text.isdigit() and len(text) < 20:
        return int(text)
    return raw if isinstance(raw, int) else text


@contextmanager
def at_key(key: object) -> Iterator[None]:
    try:
        yield
    except InforceError as error:
        raise placed(error, quoted(key)) from None


def _choose_question(event: Event, name: str, program: Program) -> None:
    event.decision = name or program.version.default_decision
    event.question = program.questions.get(event.decision)
    if event.question:
        return
    known = {name: None for version in event.rulebook.versions for name in version.declared(syntax.Decision)}
    if not known:
        raise say.error("no_decisions", rulebook=event.rulebook.name)
    options = say("hint_options", options=listing(known, "or"))
    if not event.decision:
        raise say.error("decision_required", hint=options, rulebook=event.rulebook.name)
    if event.decision not in known:
        raise say.error("unknown_decision", hint=nearest(name, known) or options, name=quoted(name))
    event.outside = say("decision_not_in_version", name=quoted(name), version=program.version.name)


def _read_facts(event: Event, raw: Mapping[str, object], program: Program) -> None:
    problems: list[Problem] = []
    for key, value in raw.items():
        try:
            if isinstance(key, str) and key.startswith(EXPECTED):
                _read_expected(event, key, value, program)
            elif key not in EVENT_KEYS:
                _read_fact(event, key, value, program)
        except InforceError as error:
            problems += error.problems
            if len(problems) >= _PROBLEMS_SHOWN:
                break
    if problems:
        raise InforceError(*dict.fromkeys(problems))
    event.facts[EVENT_DATE] = event.date


def _read_fact(event: Event, key: str, raw: object, program: Program) -> None:
    """A fact, a value of one, or a label of a value, that only another version knows is no mistake."""
    own = program.variables.get(key)
    if own and own.role in ("fact", "choice"):
        try:
            if not is_blank(raw):
                event.facts[key] = read_value(raw, own, program.version.currency)
            return
        except InforceError:
            pass  # Whether it is a mistake depends on the other versions.
    failure: InforceError | None = None
    for fact, version in declarations(key, event.rulebook, program):
        if is_blank(raw):
            return
        try:
            with at_key(key):
                value = read_value(_own_fields(raw, fact, event.rulebook, program), fact, version.currency)
        except InforceError as error:
            if error.problems[0].kind != "unknown_option":
                raise
            failure = failure or error
            continue
        if version is program.version or (failure and value in tuple(program.variables[key].type.options)):
            event.facts[key] = value
        elif failure and event.question and key in event.question.facts:
            event.outside = say("value_not_in_version", label=fact.label, version=program.version.name)
        else:
            event.foreign += (key,)
        return
    raise failure or _unknown_fact(key, event.rulebook)


def _own_fields(raw: object, fact: Variable, rulebook: Rulebook, program: Program) -> object:
    """A list without the fields that only other versions declare."""
    if not fact.fields or not isinstance(raw, list | tuple):
        return raw
    others = {
        name for each, _ in declarations(fact.name, rulebook, program) for name in each.fields
    } - fact.fields.keys()
    if not others:
        return raw
    return [{k: v for k, v in item.items() if k not in others} if isinstance(item, Mapping) else item for item in raw]


def declarations(key: str, rulebook: Rulebook, program: Program) -> Iterator[tuple[Variable, Version]]:
    """A fact as each version declares it, beginning with the program's own."""
    for version in dict.fromkeys([program.version, *rulebook.versions]):
        written = version.declarations.get(("fact", key))
        if isinstance(written, syntax.Variable) and written.role != "term" and rulebook.counts(version):
            yield rulebook.program(version).variables[key], version


def _unknown_fact(key: object, rulebook: Rulebook) -> InforceError:
    versions = filter(rulebook.counts, rulebook.versions)
    declared = {name: each for version in versions for name, each in version.declared(syntax.Variable).items()}
    if key in declared:
        return say.error("term_is_not_fact", name=quoted(key), expected=quoted(f"{EXPECTED}{key}"))
    facts = [*EVENT_KEYS, *(name for name, each in declared.items() if each.role != "term")]
    return say.error("unknown_fact", hint=nearest(str(key), facts), name=quoted(key), rulebook=rulebook.name)


def _read_expected(event: Event, key: str, raw: object, program: Program) -> None:
    name = key.removeprefix(EXPECTED)
    if event.question and name in event.question.outputs and not is_blank(raw):
        with at_key(key):
            event.expected[name] = read_result(raw, event.question.outputs[name], program)
        return
    decisions = (each for version in event.rulebook.versions for each in version.declared(syntax.Decision).values())
    known = {EXPECTED + output.name for decision in decisions for output in decision.outputs}
    if key not in known:
        raise say.error("unknown_output", hint=nearest(key, known), name=quoted(key))


def read_result(raw: object, term: Variable, program: Program) -> Value:
    return NOTHING if raw == NOTHING.value else read_as(raw, term.type, program.version.currency)
