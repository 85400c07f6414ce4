"""A redline as lines of text: styled for a terminal with colour, and marked with brackets otherwise."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from inforce.comparison import Clause, Departure, Paragraph
from inforce.comparison.flat import row_runs
from inforce.comparison.model import Row, Run, Runs, merged
from inforce.renderers.formats.html import displayable

from .lines import LevelClauses
from .report import LanguageColumn, RedlineReport

if TYPE_CHECKING:
    from rich.console import Console

_STYLES = {"delete": "strike red", "insert": "underline bright_blue", "moved": "green", "warning": "bold yellow"}
_BRACKETS = {"delete": ("[-", "-]"), "insert": ("{+", "+}")}
_INDENT = 4


class _Printed(NamedTuple):
    """A line of output: pieces of text, each with its role, which is a key of `_STYLES` or a rich style."""

    pieces: list[tuple[str, str]]
    indent: int = 0


def as_text(report: RedlineReport, show_all: bool) -> str:
    lines = (
        " " * line.indent + "".join(_bracketed(*piece) for piece in line.pieces) for line in _lines(report, show_all)
    )
    return displayable("".join(f"{line}\n" for line in lines))


def show(report: RedlineReport, console: "Console", show_all: bool) -> None:
    from rich.text import Text

    coloured = console.color_system is not None and not console.no_color
    for pieces, indent in _lines(report, show_all):
        text = Text()
        for words, role in pieces:
            # A struck or underlined space is too easily missed.
            shown = words if coloured and words.strip() else _bracketed(words, role)
            text.append(displayable(shown), _STYLES.get(role, role) if coloured else "")
        for part in text.wrap(console, max(console.width - indent, 1)):
            part.rstrip()
            console.print(Text(" " * indent) + part, soft_wrap=True)


def _bracketed(text: str, role: str) -> str:
    opening, closing = _BRACKETS.get(role, ("", ""))
    return f"{opening}{text}{closing}"


def _plain(text: str = "", role: str = "", indent: int = 0) -> _Printed:
    return _Printed([(text, role)], indent)


def _lines(report: RedlineReport, show_all: bool) -> Iterator[_Printed]:
    for index, column in enumerate(report.columns):
        if index:
            yield _plain()
        yield from _preamble(column, show_all)
    for line in report.lines:
        entries = ((column, line.entries.get(column.lang)) for column in report.columns)
        if show_all or line.changed or any(isinstance(each, Clause) and own.impact(each) for own, each in entries):
            yield _plain()
            for column in report.columns:
                yield from _entry(column, line, tagged=len(report.columns) > 1)


def _preamble(column: LanguageColumn, show_all: bool) -> Iterator[_Printed]:
    old, new = column.comparison.old, column.comparison.new
    yield _plain(column.say("labelled", label=column.say("redline"), text=new.title), "bold")
    for role, document in (("old_version", old), ("new_version", new)):
        described = ", ".join(filter(None, (document.name, document.status)))
        yield _plain(column.say("labelled", label=column.say(role), text=described))
        if document.title != new.title:
            yield _plain(document.title, "dim", _INDENT)
        if document.source:
            yield _plain(column.say("source", source=document.source), "dim", _INDENT)
        yield from (_plain(caveat, "dim", _INDENT) for caveat in document.caveats)
    for notice in column.notices:
        yield _plain(f"! {notice.text}", "warning") if notice.warning else _plain(notice.text)
    if not column.comparison.changed:
        yield _plain(column.say("no_changes"), "bold")
        return
    counts = (
        column.say("labelled", label=column.say(f"all_{kind}"), text=len(clauses))
        for kind, clauses in column.tallies
        if clauses
    )
    yield _plain(" · ".join(counts), "bold")
    legend = [(column.say("legend_deleted"), "delete"), (" ", ""), (column.say("legend_inserted"), "insert")]
    yield _Printed(legend if show_all else [*legend, (f"  {column.say('unchanged_hidden')}", "dim")])


def _entry(column: LanguageColumn, line: LevelClauses, tagged: bool) -> Iterator[_Printed]:
    entry = line.entries.get(column.lang)
    tag = (f"{column.lang.upper()}  " if tagged else "", "dim")
    if entry is None:
        yield _Printed([tag, (column.say("no_counterpart"), "dim")])
    elif isinstance(entry, Departure):
        name = (entry.clause.old and entry.clause.old.citation) or column.name(entry.clause)
        yield _Printed([tag, (name, "bold"), (f" — {column.destination(entry)}", "moved")])
    else:
        head = [tag, (column.name(entry), "bold")]
        if entry.changed:
            head.append((f" — {column.verdict(entry)}", "moved" if entry.moved else "italic"))
        yield _Printed(head + [(f" ! {caution}", "warning") for caution in column.cautions(line, entry)])
        for runs in _wording(entry):
            kept = "moved" if entry.moved else ""
            yield _Printed([(run.text, kept if run.op == "equal" else run.op) for run in runs], _INDENT)


def _row(row: Row) -> Runs:
    return row_runs(row) if row.op == "equal" else merged(row_runs(row))


def _wording(clause: Clause) -> Iterator[Runs]:
    if clause.heading:
        yield clause.heading
    for block in clause.blocks:
        if isinstance(block, Paragraph):
            yield (*block.runs, Run.of(block.mark, "¶")) if block.splits else block.runs
        else:
            yield from map(_row, block.rows)
