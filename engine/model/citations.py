"""Citations: which clause another belongs to, and how each language writes them."""

import re
from collections.abc import Iterator

from inforce.base.text import NBSP, Lang

_BOUNDARY = re.compile(r"[ (.]")
_BRACKETED = re.compile(r" ?\((\w+)\)")
_UNNUMBERED = re.compile(r"¶ ?(\d+)")
_UNNUMBERED_IN_ANY_LANGUAGE = re.compile(rf"(¶ ?|al\.{NBSP})\d+")


def prefixes(citation: str) -> Iterator[str]:
    """What a parent's citation could be, nearest first: `A-1(5)`, then `A-1`, for `A-1(5)(ii)`."""
    for boundary in reversed(list(_BOUNDARY.finditer(citation))):
        yield citation[: boundary.start()]


def localized_citation(citation: str, lang: Lang) -> str:
    """French writes `A-1(5) ¶2` as `A-1 5) al. 2`."""
    if lang == "en":
        return citation
    return _UNNUMBERED.sub(rf"al.{NBSP}\1", _BRACKETED.sub(r" \1)", citation)).strip()


def label(citation: str, parent: str | None) -> str:
    """What is printed at the clause's head: `(ii)`, `4.2.1`, or nothing for an unnumbered paragraph."""
    if parent is None or not citation.startswith(parent):
        return citation
    rest = citation[len(parent) :]
    if rest.startswith("."):
        return citation.rsplit(" ", 1)[-1]
    return _UNNUMBERED_IN_ANY_LANGUAGE.sub("", rest).strip()


def loosely(citation: str) -> str:
    """The same for every way of typing a citation: `A-1(5)(ii)`, `a-1 5) ii)`."""
    return " ".join(re.findall(r"[\w.]+|¶", citation.casefold().replace("al.", "¶")))
