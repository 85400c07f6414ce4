"""`inforce replay` and `inforce audit`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from inforce.base.diagnostics import printable, quoted
from inforce.base.text import Lang, Text, listing
from inforce.display import number_in_words
from inforce.library import Library
from inforce.replay.job import MOST_JOBS, ReplaySummary

from .common import DONE, NEEDS_ATTENTION, PATH, inform, json_option, lang_option, option, print_json, rulebooks_option
from .deciding import deciding_options, library_as_of, list_options, table_options
from .messages import say
from .progress import progress
from .usage import Command

FINDINGS_LISTED = 50
_WARNINGS = (
    "ungrouped_name",
    "ungrouped_day",
    "rows_are_items",
    "same_day",
    "where_cuts_chain",
    "where_cuts_group",
    "groups_alike",
    "hidden_fact",
    "list_may_last",
)
"""The kinds of note that go to standard error."""


@click.command(cls=Command)
@click.argument("events", type=PATH)
@option("--out", type=PATH, metavar="FILE", required=True, help="option_out_replay")
@option("--map", "maps", multiple=True, metavar="COLUMN=FACT")
@option("--against", metavar="VERSION")
@deciding_options("option_set_replay")
@list_options
@table_options
@option("--resume", is_flag=True)
@option("--jobs", type=click.IntRange(1, MOST_JOBS), metavar="N")
@option("--trace", is_flag=True)
@rulebooks_option
@lang_option
@json_option
def replay(
    events: Path, out: Path, as_of: str | None, library: Library, lang: Lang, as_json: bool, **options: Any
) -> int:
    library = library_as_of(library, as_of, options["version"])
    with progress() as show:
        summary = library.replay(events, out, lang=lang, progress=show, **options)
    for warning in _warnings(summary, events, out):
        inform(warning)
    if as_json:
        print_json(summary)
    else:
        click.echo(printable("\n".join(line[lang] for line in _summary(summary, events, out))))
    return NEEDS_ATTENTION if summary.needs_attention else DONE


def _warnings(summary: ReplaySummary, events: Path, out: Path) -> Iterator[Text]:
    tally = summary.tally
    if summary.carried:
        yield say("carried_through", names=listing(map(quoted, summary.carried)))
    yield from (note.text for note in tally.reading_notes if note.kind in _WARNINGS)
    for line, error in tally.bad_rows:
        yield say("at_line", path=events, line=line, text=error)
    if more := tally.statuses["invalid"] - len(tally.bad_rows):
        yield say("more_in_file", count=number_in_words(more), path=out)


def _summary(summary: ReplaySummary, events: Path, out: Path) -> Iterator[Text]:
    tally = summary.tally
    yield say("replayed", count=number_in_words(tally.events), path=out)
    for status, count in tally.statuses.most_common():
        yield say(f"count_{status}", count=number_in_words(count))
    warned = [note.text for note in tally.reading_notes if note.kind in _WARNINGS]
    yield from (line for line in tally.account() if line not in warned)
    if resumed := summary.get("resumed"):
        yield say("resumed", **resumed)
    if tally.missing:
        names = (
            say("with_count", name=name, count=number_in_words(count)) for name, count in tally.missing.most_common(8)
        )
        yield say("most_missing", names=listing(names))
    if summary.against:
        counts = {"count": number_in_words(tally.changed), "unknown": number_in_words(tally.incomparable)}
        yield say("changed_under", version=summary.against, **counts)
    if tally.compared:
        yield say("compared", count=number_in_words(tally.compared), differing=number_in_words(tally.differing))
    for line, difference in tally.differences:
        yield say("at_line", path=events, line=line, text=difference)
    if more := tally.differing - len(tally.differences):
        yield say("more_in_file", count=number_in_words(more), path=out)


@click.command(cls=Command)
@click.argument("ledger", type=PATH)
@option("--rulebooks", metavar="DIR", expose_value=False, help="option_rulebooks_audit")
@lang_option
@json_option
def audit(ledger: Path, lang: Lang, as_json: bool) -> int:
    from inforce.replay import auditing

    with progress() as show:
        found = auditing.audit(ledger, show)
    if as_json:
        print_json(found.to_dict(lang))
    else:
        lines = [each.message for each in found.findings[:FINDINGS_LISTED]]
        counts = {"records": found.records, "reproduced": found.reproduced, "findings": len(found.findings)}
        lines.append(say("audited", **{name: number_in_words(count) for name, count in counts.items()}))
        lines += [say("last_seal", seal=found.seal)] if found.seal and not found.findings else []
        click.echo("\n".join(line[lang] for line in lines))
    return DONE if found.passed else NEEDS_ATTENTION
