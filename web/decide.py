"""Decide: a form made from a decision's facts, and the memo."""

import contextlib
from collections.abc import Iterator
from datetime import date
from functools import cache
from urllib.parse import urlencode

from fastapi import APIRouter
from starlette.responses import Response

from inforce.base.diagnostics import InforceError, quoted
from inforce.base.packages import package_folder
from inforce.base.text import Text, listing
from inforce.engine.evaluation.decide import known
from inforce.engine.evaluation.verdict import Verdict
from inforce.engine.model.event_values import read_date
from inforce.engine.model.notation import in_words
from inforce.engine.model.program import EVENT_DATE
from inforce.engine.model.values import Value
from inforce.engine.model.version import Version
from inforce.engine.store.rulebook import Rulebook
from inforce.engine.store.store import Store
from inforce.grammar import syntax
from inforce.inquiry import inquire, under_each_version
from inforce.readers.events.single import read_event
from inforce.renderers.decision.memo import memo
from inforce.renderers.decision.messages import say as memo_says

from .form import Entries, Field, fields
from .messages import say
from .pages import ThisPage, url

router = APIRouter(prefix="/decide")


@router.get("")
def choose(page: ThisPage) -> Response:
    rulebooks, faulty = page.bench.rulebooks()
    return page.render("decisions.html", books=[(each, decisions(each)) for each in rulebooks], faulty=faulty)


@router.get("/{rulebook}/{decision}")
def decide(page: ThisPage, rulebook: str, decision: str) -> Response:
    store = page.bench.store
    book = store.rulebook(rulebook)
    if decision not in decisions(book):
        raise say.error("unknown_decision", name=quoted(decision))
    entries = Entries(page.query.multi_items())
    entries.values.setdefault(EVENT_DATE, date.today().isoformat())
    event = entries.event() | {"rulebook": rulebook, "decision": decision}
    inquiry, error, version = None, None, None
    try:
        inquiry = inquire(event, store)
        version = inquiry.version
    except InforceError as raised:
        error = raised
    program = book.program(_asking(book, decision, version))
    question = program.questions[decision]
    shown = fields(program, question, entries, inquiry, page.lang)
    own = {fact.name for fact in program.facts_of(question)}
    verdict = None
    if inquiry and (strangers := [each for name, each in inquiry.unreadable.items() if name not in own]):
        error = InforceError(*(problem for each in strangers for problem in each.problems))
    elif inquiry and not inquiry.unreadable:
        verdict, error = (inquiry.outcome, None) if isinstance(inquiry.outcome, Verdict) else (None, inquiry.outcome)
    begun = bool(event.keys() - {"rulebook", "decision", "version", EVENT_DATE})
    here, example = url("decide", rulebook, decision), _examples().get((rulebook, decision))
    versions = [
        (each, memo(outcome) if isinstance(outcome, Verdict) else None, outcome)
        for each, outcome in (under_each_version(event, store) if verdict and begun else ())
    ]
    return page.render(
        "decide.html",
        book=book,
        question=question,
        shape=" ".join([program.version.digest, *(row[0].name for each in shown for row in each.rows)]),
        fields=shown,
        entries=entries,
        carried=entries.query([*own, EVENT_DATE, "version", *(inquiry.unreadable if inquiry else ())]),
        error=error,
        verdict=verdict,
        memo=verdict and memo(verdict),
        begun=begun,
        is_dated=_is_date(entries.values[EVENT_DATE]),
        wanted=_wanted(verdict, shown) if verdict else {},
        version_title=memo_says("version"),
        unlike=lambda other: _unlike(other, verdict) if verdict else (),
        versions=versions,
        here=here,
        link=lambda **changes: f"{here}?{urlencode(entries.query() | changes)}",
        example=example and example.address(book),
    )


def decisions(book: Rulebook) -> dict[str, syntax.Decision]:
    """Those of every version, each as the version in force words it if it can."""
    found: dict[str, syntax.Decision] = {}
    for version in (book.latest, *reversed(book.versions)):
        found |= {name: each for name, each in version.declared(syntax.Decision).items() if name not in found}
    return found


def _asking(book: Rulebook, decision: str, chosen: Version | None) -> Version:
    """The version whose facts the form asks for: the one that applies, or failing that, one that has the decision."""
    candidates = (chosen, book.latest, *reversed(book.versions))
    return next(each for each in candidates if each and decision in each.declared(syntax.Decision))


def _is_date(text: str) -> bool:
    """A browser's date field would drop anything else without a word."""
    with contextlib.suppress(InforceError):
        return bool(read_date(text))
    return False


def _wanted(verdict: Verdict, shown: list[Field]) -> dict[Text, Field]:
    """The memo's line for each missing fact, with the field that gives it."""
    by_name, program = {each.name: each for each in shown}, verdict.program
    return {
        memo_says("missing_fact", label=program.label(name), name=name): field
        for name in verdict.missing
        if program and (field := by_name.get(name))
    }


def _unlike(other: Verdict, verdict: Verdict) -> Iterator[Text]:
    """Another version's outputs, past the headline, with each value that they may take, where these differ."""
    terms = other.event.question.outputs if other.event.question else {}
    for name, term in list(terms.items())[1:]:
        if (values := _possible(other, name)) and values != _possible(verdict, name):
            stated = listing((in_words(value, term.type) for value in values), "or")
            yield memo_says("labelled", label=term.label, value=stated)


def _possible(verdict: Verdict, name: str) -> list[Value]:
    cases = [known(each.outputs) for each in verdict.alternatives] or [verdict.outputs]
    return list(dict.fromkeys(outputs[name] for outputs in cases if name in outputs))


@cache
def _examples() -> dict[tuple[str, str], Entries]:
    """A bundled event for each decision that has one. An event that names none is for its rulebook's default."""
    store, found = Store.bundled(), {}
    for path in sorted(package_folder("examples").glob("*/*.json")):
        event = read_event(path)
        if (name := str(event.get("rulebook"))) in store.names:
            decision = str(event.get("decision") or store.rulebook(name).latest.default_decision)
            found[name, decision] = Entries.of(event)
    return found
