"""Lay a report out for paper: front matter, then the clauses, level across the languages."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from inforce.comparison import Departure
from inforce.engine.model.document import Document
from inforce.renderers.formats.layout import (
    Band,
    Element,
    Look,
    Panel,
    PrintedWording,
    Prose,
    Publication,
    RunningHead,
    StyledText,
)

from .lines import LevelClauses
from .report import KINDS, LanguageColumn, RedlineReport

_LOOKS: tuple[Look, ...] = ("deleted", "inserted", "moved")
_MOST_LISTED = 240
# The summary's index, in characters.
_INDEX_WIDTH, _INDEX_WIDTH_BESIDE, _PAGE_NUMBER_WIDTH = 108, 84, 5
_MOST_INDEX_COLUMNS = 4
_GAP = "\u2003"


def publication(report: RedlineReport) -> Publication:
    def band(part: Callable[[LanguageColumn], Iterator[Element]]) -> Band:
        return {column.lang: list(part(column)) for column in report.columns}

    if report.clean:
        front = [*map(band, (_title, _provenance, _notices))]
    else:
        tallies = (partial(_tally, kind=kind, across=_index_columns(report)) for kind in KINDS)
        front = [*map(band, (_title, _versions, _notices, _summary)), *map(band, tallies), band(_legend)]
    text = [{column.lang: list(_entry(column, line)) for column in report.columns} for line in report.lines]
    heads = {column.lang: _head(column) for column in report.columns}
    return Publication(heads, [*(each for each in front if any(each.values())), *text])


def _head(column: LanguageColumn) -> RunningHead:
    old, new = column.comparison.old, column.comparison.new
    parts = [column.subject if column.clean else f"{column.say('redline')}, {old.name} → {new.name}"]
    if not new.in_force:
        parts.append(column.say("not_in_force"))
    return RunningHead(new.title, " · ".join(parts))


def _title(column: LanguageColumn) -> Iterator[Element]:
    if not column.clean:
        yield Prose.of("kicker", column.say("redline"))
    yield Prose.of("title", column.comparison.new.title)
    yield Prose.of("subtitle", column.subtitle)


def _sources(column: LanguageColumn, document: Document) -> Iterator[Prose]:
    if document.source:
        yield Prose.of("small", column.say("source", source=document.source), "quiet")
    yield from (Prose.of("small", caveat) for caveat in document.caveats)


def _provenance(column: LanguageColumn) -> Iterator[Element]:
    yield from _sources(column, column.comparison.new)


def _versions(column: LanguageColumn) -> Iterator[Element]:
    def card(role: str, document: Document) -> Iterator[Prose]:
        yield Prose.of("kicker", column.say(role))
        yield Prose.of("name", document.name)
        if not document.in_force:
            yield Prose.of("small", column.say("not_in_force"), "caution")
        if document.title != column.comparison.new.title:
            yield Prose.of("small", document.title)
        if document.status:
            yield Prose.of("small", document.status[0].upper() + document.status[1:], "strong")
        yield from _sources(column, document)

    cards = [*card("old_version", column.comparison.old)], [*card("new_version", column.comparison.new)]
    yield Panel("cards", [cards], (0.5, 0.5))


def _notices(column: LanguageColumn) -> Iterator[Element]:
    yield from (Prose.of("warning" if notice.warning else "notice", notice.text) for notice in column.notices)


def _summary(column: LanguageColumn) -> Iterator[Element]:
    yield Prose.of("heading", column.say("summary"))
    if not column.comparison.changed:
        yield Prose.of("body", column.say("no_changes"))


def _index_columns(report: RedlineReport) -> int:
    room = _INDEX_WIDTH if len(report.columns) == 1 else _INDEX_WIDTH_BESIDE
    changed = ((column, clause) for column in report.columns for clause in column.comparison.clauses if clause.changed)
    names = (column.listed(clause) for column, clause in changed)
    return min(_MOST_INDEX_COLUMNS, room // (max(map(len, names), default=0) + _PAGE_NUMBER_WIDTH)) or 1


def _tally(column: LanguageColumn, kind: str, across: int) -> Iterator[Element]:
    clauses = dict(column.tallies)[kind]
    if not (clauses and column.comparison.changed):
        return
    count = f"{len(clauses)} {column.say(kind if len(clauses) == 1 else f'all_{kind}').lower()}"
    if kind == "unchanged":
        yield Prose.of("body", count, "quiet")
        return
    yield Prose.of("subheading", count)
    links = [StyledText(column.listed(clause), link=number) for number, clause in clauses[:_MOST_LISTED]]
    if len(clauses) > _MOST_LISTED:
        links.append(StyledText(column.say("and_more", clauses="…", count=len(clauses) - _MOST_LISTED), "quiet"))
    down = math.ceil(len(links) / across)
    cells = [[Prose("small", [link]) for link in links[at * down : (at + 1) * down]] for at in range(across)]
    yield Panel("index", [cells], [1 / across] * across)


def _legend(column: LanguageColumn) -> Iterator[Element]:
    yield Prose.of("heading", column.say("text"))
    samples = [StyledText(column.say(f"legend_{look}"), look) for look in _LOOKS]
    samples.append(StyledText(column.say("legend_bar"), "barred"))
    yield Prose("small", [span for sample in samples for span in (sample, StyledText(f" {_GAP}"))][:-1])
    yield Prose.of("small", column.say("method"), "quiet")


def _entry(column: LanguageColumn, line: LevelClauses) -> Iterator[Element]:
    entry = line.entries.get(column.lang)
    if entry is None:
        yield Prose.of("small", column.say("no_counterpart"), "quiet")
    elif isinstance(entry, Departure):
        clause = entry.clause
        citation = (clause.old and clause.old.citation) or column.name(clause)
        arrival = column.arrivals[clause.old_index]
        yield PrintedWording(clause, line.number, citation, column.destination(entry), departed=True, other_end=arrival)
    else:
        verdict = column.verdict(entry) if entry.changed else ""
        origin = column.departures[entry.old_index] if entry.moved else None
        cautions = column.cautions(line, entry)
        yield PrintedWording(
            entry, line.number, entry.provision.citation, verdict, cautions, other_end=origin, aside=column.aside(entry)
        )
