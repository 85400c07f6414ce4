"""The sheet that sums up a workbook of results."""

import io
import textwrap
from collections.abc import Iterator, Sequence

from inforce.base.text import Text
from inforce.engine.replay.tally import Tally
from inforce.renderers.formats import spreadsheet as xlsx

from .messages import say
from .overview import Overview
from .sheet import Sheet
from .workbook_cells import fitted_cell

_WIDTHS = (100, 14)

Section = tuple[Text, Sequence[tuple[Text | str, int | None]]]
"""A heading, and texts with their counts of events."""


def summary_sheet(sheet: Sheet, source: str, tally: Tally, overview: Overview, about: list[Text]) -> xlsx.Worksheet:
    """`about` is what to know of the workbook itself."""

    def row(text: Text | str, look: str, beside: str = "") -> str:
        words = text if isinstance(text, str) else text[sheet.lang]
        lines = 2 if look == "title" else len(textwrap.wrap(words, _WIDTHS[0])) or 1
        return xlsx.tall_row(fitted_cell(words, sheet, look) + beside, lines)

    rows = [row(say("title", source=source), "title"), *(row(title, "wrapped") for title in overview.rulebooks)]
    remarks: Section = say("this_workbook"), [(each, None) for each in about]
    for heading, lines in (*_sections(sheet, tally, overview), remarks):
        if lines:
            counted = say("events")[sheet.lang] if any(count is not None for _, count in lines) else ""
            rows += [row("", "plain"), row(heading, "heading", xlsx.text_cell(counted, "heading"))]
        for text, count in lines:
            rows.append(row(text, "wrapped", "" if count is None else xlsx.number_cell("count")(count)))
    xml = "".join(rows).encode("utf-8", "replace")
    return xlsx.Worksheet(say("summary_name")[sheet.lang], _WIDTHS, io.BytesIO(xml), len(rows), is_table=False)


def _sections(sheet: Sheet, tally: Tally, overview: Overview) -> Iterator[Section]:
    yield say("account"), [(line, None) for line in tally.account()]
    counts = [(say(f"status_{status}"), count) for status, count in tally.statuses.most_common()]
    counts += [(say("all_events"), tally.events), *([(say("differing"), tally.differing)] if tally.compared else [])]
    yield say("column_status"), counts
    if sheet.against:
        yield say("compared_with", version=overview.compared_with(sheet.against)), overview.outcomes()
    else:
        yield say("column_result"), overview.outcomes()
    yield say("versions_applied"), sorted(overview.versions.items())
    facts = ((sheet.fact_of(name), name, count) for name, count in tally.missing.most_common())
    yield say("column_missing"), [(fact.label if fact else name, count) for fact, name, count in facts]
    notes = [(say("kind_of_note", kind=kind, text=text), count) for (kind, text), count in overview.all_notes()]
    left_off = [(say("notes_left_off", count=overview.notes_left_off), None)] if overview.notes_left_off else []
    yield say("notes"), [*notes, *left_off]
    dated = overview.dated_values()
    yield (
        say("dated_values"),
        [(say("dated", label=label, day=day, value=value), count) for label, day, value, count in dated],
    )
