"""Paragraphs and tables in plain text."""

import textwrap
from collections.abc import Sequence

WIDTH = 100


def wrapped(text: str, first: str = "", rest: str | None = None, width: int = WIDTH) -> str:
    """`first` opens the first line; the others are indented by `rest`, or else as far as `first` reaches."""
    indent = " " * len(first) if rest is None else rest
    lines = textwrap.wrap(
        text, width, initial_indent=first, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    return "\n".join(lines) or first.rstrip()


def columns(rows: Sequence[Sequence[str]], indent: str = "", width: int = WIDTH, *, ruled: bool = False) -> str:
    """The widest columns are narrowed, and their cells wrapped, until the table fits."""
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    longest_words = [
        max(len(word) for cell in column for word in cell.split(" ")) for column in zip(*rows, strict=True)
    ]
    for _ in range(sum(widths) + 3 * (len(widths) - 1) + len(indent) - width):
        narrowable = [index for index, size in enumerate(widths) if size > longest_words[index]]
        if narrowable:
            widths[max(narrowable, key=widths.__getitem__)] -= 1
    lines = []
    for row in rows:
        cells = [wrapped(cell, width=max(size, 1)).split("\n") for cell, size in zip(row, widths, strict=True)]
        for index in range(max(map(len, cells))):
            parts = ("".join(cell[index : index + 1]).ljust(size) for cell, size in zip(cells, widths, strict=True))
            lines.append((indent + "   ".join(parts)).rstrip())
        if ruled and row is rows[0]:
            lines.append(indent + "   ".join("─" * size for size in widths))
    return "\n".join(line for line in lines if line)
