"""`inforce replay` and `inforce audit`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inforce.base.diagnostics import printable, quoted
from inforce.base.text import Lang, Text, listing
from inforce.engine.evaluation.event import Settings
from inforce.engine.model.notation import number_in_words
from inforce.engine.store.store import Store
from inforce.readers.events.headings import ReadOptions
from inforce.readers.events.tidying import Conventions

from .common import DONE, LOOK, PATH, inform, json_option, lang_option, option, print_json, rulebooks_option
from .deciding import announced, deciding_options
from .messages import say
from .progress import progress
from .usage import Command

if TYPE_CHECKING:
    from inforce.replay.job import Request, Summary

MOST_JOBS = 64
FINDINGS_LISTED = 50


@click.command(cls=Command)
@click.argument("events", type=PATH)
@option("--out", type=PATH, metavar="FILE", required=True, help="option_out_replay")
@option("--map", "maps", multiple=True, metavar="COLUMN=FACT")
@option("--against", metavar="VERSION")
@deciding_options("option_set_replay")
@option("--sheet", metavar="NAME")
@option("--jobs", type=click.IntRange(1, MOST_JOBS), default=1, metavar="N")
@option("--trace", is_flag=True)
@rulebooks_option
@lang_option
@json_option
def replay(
    events: Path,
    out: Path,
    maps: tuple[str, ...],
    against: str | None,
    facts: dict[str, object],
    data: dict[str, list[Path]],
    version: str | None,
    as_of: str | None,
    include_proposed: bool,
    decimal: str,
    dates: str | None,
    ledger: Path | None,
    sheet: str | None,
    jobs: int,
    trace: bool,
    store: Store,
    lang: Lang,
    as_json: bool,
) -> int:
    from inforce.replay import job

    options = ReadOptions(facts, maps, Conventions(decimal, dates or ""), sheet)
    store = store.as_of(as_of)
    deciding, version = store.holding(version)
    rulebooks, against = announced(deciding).beside(store, against)
    request = job.Request(
        events, out, options, Settings(version, include_proposed), data, against, ledger, lang, trace, jobs
    )
    with progress() as show:
        summary = job.replay(rulebooks, request, show)
    for warning in _warnings(summary, request):
        inform(warning)
    if as_json:
        print_json(summary.to_dict(lang))
    else:
        click.echo(printable("\n".join(line[lang] for line in _summary(summary, request))))
    return LOOK if summary.tally.needs_attention else DONE


def _warnings(summary: "Summary", request: "Request") -> Iterator[Text]:
    tally = summary.tally
    if summary.carried:
        yield say("carried_through", names=listing(map(quoted, summary.carried)))
    for line, error in tally.bad_rows:
        yield say("at_line", path=request.events, line=line, text=error)
    if more := tally.statuses["invalid"] - len(tally.bad_rows):
        yield say("more_in_file", count=number_in_words(more), path=request.out)


def _summary(summary: "Summary", request: "Request") -> Iterator[Text]:
    tally = summary.tally
    yield say("replayed", count=number_in_words(tally.events), path=request.out)
    for status, count in tally.statuses.most_common():
        yield say(f"count_{status}", count=number_in_words(count))
    if tally.missing:
        names = (
            say("with_count", name=name, count=number_in_words(count)) for name, count in tally.missing.most_common(8)
        )
        yield say("most_missing", names=listing(names))
    if request.against:
        counts = {"count": number_in_words(tally.changed), "unknown": number_in_words(tally.incomparable)}
        yield say("changed_under", version=request.against, **counts)
    if tally.compared:
        yield say("compared", count=number_in_words(tally.compared), differing=number_in_words(tally.differing))
    for line, difference in tally.differences:
        yield say("at_line", path=request.events, line=line, text=difference)
    if more := tally.differing - len(tally.differences):
        yield say("more_in_file", count=number_in_words(more), path=request.out)


@click.command(cls=Command)
@click.argument("ledger", type=PATH)
@option("--rulebooks", metavar="DIR", expose_value=False, help="option_rulebooks_audit")
@lang_option
@json_option
def audit(ledger: Path, lang: Lang, as_json: bool) -> int:
    from inforce.replay import ledger as recording

    with progress() as show:
        found = recording.audit(ledger, show)
    if as_json:
        print_json(found.to_dict(lang))
    else:
        lines = [each.message for each in found.findings[:FINDINGS_LISTED]]
        counts = {"records": found.records, "reproduced": found.reproduced, "findings": len(found.findings)}
        lines.append(say("audited", **{name: number_in_words(count) for name, count in counts.items()}))
        lines += [say("last_seal", seal=found.seal)] if found.seal and not found.findings else []
        click.echo("\n".join(line[lang] for line in lines))
    return LOOK if found.findings else DONE
