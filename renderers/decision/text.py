"""A memo as plain text."""

from collections.abc import Callable, Iterator

from inforce.base.diagnostics import printable
from inforce.base.text import Lang
from inforce.engine.evaluation.verdict import Verdict
from inforce.renderers.formats.plain import WIDTH, columns, wrapped

from .memo import MemoEntry, MemoSection, memo

_UNBROKEN = "\0"
"""Holds a citation on one line while the text is wrapped."""


def explain(verdict: Verdict, lang: Lang, *, width: int = WIDTH, strong: Callable[[str], str] = str) -> str:
    """`strong` marks the titles and the result, where the reader's terminal can."""
    written = memo(verdict)

    def title(text: str) -> str:
        return strong(printable(wrapped(text, width=width)))

    parts = [
        f"{title(written.title[lang])}\n{printable(wrapped(written.subtitle[lang], width=width))}",
        "\n".join(title(line[lang]) for line in written.headline),
    ]
    if written.table:
        parts.append(printable(columns([[cell[lang] for cell in row] for row in written.table], "  ", width)))
    for section in written.sections:
        parts.append(f"{title(section.title[lang])}\n" + printable("\n".join(_lines(section, verdict, lang, width))))
    if written.footer:
        parts.append(wrapped(written.footer[lang], width=width))
    return "\n\n".join(parts) + "\n"


def _lines(section: MemoSection, verdict: Verdict, lang: Lang, width: int) -> Iterator[str]:
    for number, entry in enumerate(section.entries, 1):
        mark = f"{number:>3}. " if section.numbered else "  "
        yield wrapped(_cited(entry, verdict, lang), mark, " " * (len(mark) + 2), width).replace(_UNBROKEN, " ")
        for detail in entry.details:
            yield wrapped(detail[lang], " " * (len(mark) + 2), " " * (len(mark) + 4), width)


def _cited(entry: MemoEntry, verdict: Verdict, lang: Lang) -> str:
    if not (entry.clauses and verdict.program):
        return entry.text[lang]
    citations = (verdict.program.version.cite(each)[lang].replace(" ", _UNBROKEN) for each in entry.clauses)
    return f"{entry.text[lang]}  [{', '.join(citations)}]"
