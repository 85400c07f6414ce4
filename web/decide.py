"""Decide: a form made from a decision's facts, and the memo."""

from datetime import date
from functools import cache
from urllib.parse import urlencode

from fastapi import APIRouter
from starlette.responses import Response

from inforce.base.diagnostics import quoted
from inforce.demo import sample_events
from inforce.listing import decisions
from inforce.partial_events import EVENT_DATE, PartialEvent, is_date

from .form import FormValues, fields
from .messages import say
from .pages import ThisPage, url

router = APIRouter(prefix="/decide")

_sample_events = cache(sample_events)


@router.get("")
def choose(page: ThisPage) -> Response:
    found = page.state.library.inventory()
    return page.render(
        "decisions.html", books=[(each, decisions(each)) for each in found.rulebooks], faulty=found.faulty
    )


@router.get("/{rulebook}/{decision}")
def decide(page: ThisPage, rulebook: str, decision: str) -> Response:
    library = page.state.library
    book = library.rulebook(rulebook)
    if decision not in decisions(book):
        raise say.error("unknown_decision", name=quoted(decision))
    entries = FormValues(page.query.multi_items())
    entries.values.setdefault(EVENT_DATE, date.today().isoformat())
    event = PartialEvent(library, rulebook, decision, entries.event())
    program, question = event.facts.program, event.facts.questions[0]
    shown = fields(event, entries, page.lang)
    by_name = {each.name: each for each in shown}
    begun = bool(entries.event().keys() - {"rulebook", "decision", "version", EVENT_DATE})
    here, example = url("decide", rulebook, decision), _sample_events().get((rulebook, decision))
    return page.render(
        "decide.html",
        book=book,
        question=question,
        shape=" ".join([program.version.digest, *(row[0].name for each in shown for row in each.rows)]),
        fields=shown,
        entries=entries,
        carried=entries.query(
            [*(fact.name for fact in program.facts_of(question)), EVENT_DATE, "version", *event.unreadable]
        ),
        error=event.error,
        verdict=event.verdict,
        memo=event.memo,
        begun=begun,
        # A browser's date field silently drops any text that is not a date.
        is_dated=is_date(entries.values[EVENT_DATE]),
        missing_fields={line: by_name[name] for line, name in event.missing_lines.items() if name in by_name},
        version_title=event.version_title,
        versions=list(event.under_each_version()) if begun else [],
        here=here,
        link=lambda **changes: f"{here}?{urlencode(entries.query() | changes)}",
        example=example and FormValues.of(example).address(book),
    )
