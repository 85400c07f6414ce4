"""Recognize the number or letter that opens a provision, by the custom of either language."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

Rank = Literal["division", "section", "item"]

_DIVISIONS = "rule|règle|part|partie|chapter|chapitre|division|title|titre|schedule|annexe?|appendix|appendice"
_NUMBER = r"(?:[A-Z]{1,4}[-‑])?\d{1,6}[A-Z]?(?:\.\d{1,4}){0,6}"
_ITEM = r"(?:\d{1,3}|[ivxl]{2,7}|[IVXL]{2,7}|(?P<letter>[a-zA-Z])(?P=letter)?)(?:\.\d{1,3})?"
_MONTHS = "January|February|March|April|May|June|July|August|September|October|November|December"
# A bare number is a label only before what can open a provision: "25 contracts" and "30 June" are wording.
_OPENING = rf"(?=\s*$|\s+(?!(?:{_MONTHS}|CA[DN]|USD?)\b)[A-ZÀ-ÖØ-ÝŒ(\[“«\"])"
_WORDED_END = rf"(?:\s?[.:](?=\s|$)|(?=\s+[-–—]\s+[^\W\d])|{_OPENING})"
_LABEL = re.compile(
    rf"""(?P<division>(?i:{_DIVISIONS})\s+(?:{_NUMBER}|[IVXL]{{1,7}}(?:\.\d+)?|[A-Z])){_WORDED_END}
      | (?:(?i:section|article|art\.)\s+|§\s*)(?P<section>{_NUMBER}|[IVXL]{{1,7}}){_WORDED_END}
      | (?P<open>\()?(?P<item>{_ITEM})(?:\)(?=\s|$|\(|[A-ZÀ-Ý])|(?<=\d)°(?=\s))
      | (?P<dotted>[a-zA-Z]|[ivxl]{{2,6}}|[IVXL]{{2,6}})\.(?=\s)
      | (?P<number>{_NUMBER})(?:\.(?=\s|$)|{_OPENING})
    """,
    re.VERBOSE,
)
_INLINE = re.compile(rf"(?<!\S)\(?(?P<item>{_ITEM})\)(?=\s)")
_CITING = re.compile(
    r"\b(?:(?:sub-?|sous-)?(?:section|paragraphe?|clause|alinéa|division)|article|item|rule|règle)s?\s*$", re.IGNORECASE
)
_LISTING_CITATIONS = re.compile(r"\w\)(?:,|,? (?:and|or|to|through|et|ou|à))? $")
_ROMAN = re.compile(r"(xl|l?x{0,3})(ix|iv|v?i{0,3})")
_MOST_AT_ONCE = 6
_NUMERALS = {"i": 1, "v": 5, "x": 10, "l": 50}


class Count(NamedTuple):
    """One way to read a label: the 9th letter, or the 1st numeral."""

    series: str
    value: int
    inserted: bool = False
    """True for an inserted label, such as (a.1) after (a)."""

    def follows(self, other: "Count") -> bool:
        return self.series == other.series and self.value == other.value + (not self.inserted)


class Label(NamedTuple):
    text: str
    """As printed: `Section 12`, `(ii)`, `4.2.`"""
    name: str
    """As cited: `12`, `ii`, `4.2`."""
    rank: Rank
    shape: str = ""

    @property
    def counts(self) -> tuple[Count, ...]:
        return counts(self.name)


@lru_cache(maxsize=4096)
def counts(name: str) -> tuple[Count, ...]:
    head, dot, _ = name.partition(".")
    if head.isdecimal():
        return (Count("1", int(head), bool(dot)),)
    found = []
    if head and _ROMAN.fullmatch(head.lower()):
        digits = [_NUMERALS[char] for char in head.lower()]
        value = sum(-digit if digit < after else digit for digit, after in zip(digits, [*digits[1:], 0], strict=True))
        found.append(Count("i" if head.islower() else "I", value, bool(dot)))
    if head.isalpha() and len(set(head)) == 1:
        value = ord(head[0].lower()) - ord("a") + 1 + 26 * (len(head) - 1)
        found.append(Count("a" if head.islower() else "A", value, bool(dot)))
    return tuple(found)


def first_label(text: str) -> tuple[Label, str] | None:
    """The label that opens the text, and the rest."""
    found = _LABEL.match(text)
    if not found:
        return None
    printed, rest = found[0], text[found.end() :].lstrip()
    if found["division"]:
        return Label(printed, found["division"], "division"), rest
    if name := found["section"] or found["number"]:
        return Label(printed, name, "section", "." if printed == f"{name}." else ""), rest
    name = found["item"] or found["dotted"]
    return (Label(printed, name, "item", (found["open"] or "") + printed[-1]), rest) if counts(name) else None


def leading_labels(text: str) -> tuple[list[Label], str]:
    """`15 (1) (a) …` opens three provisions at once."""
    labels: list[Label] = []
    while len(labels) < _MOST_AT_ONCE and (found := first_label(text)):
        label, rest = found
        if labels and not (label.shape.endswith(")") and _can_nest(label, labels[-1])):
            break
        labels.append(label)
        text = rest
    return labels, text


def _can_nest(label: Label, outer: Label) -> bool:
    """Whether the label begins a series, and is not the same label typed twice."""
    return any(count.value == 1 for count in label.counts) and label.text != outer.text


def ends_citing(text: str) -> bool:
    """Whether a label that came next would be a cross-reference."""
    return bool(_CITING.search(text[-24:]))


def inline_labels(text: str) -> Iterator[tuple[str, int, int]]:
    """The name and place of each label that may open an item within a sentence."""
    for found in _INLINE.finditer(text):
        before = text[max(0, found.start() - 24) : found.start()]
        if not (ends_citing(before) or _LISTING_CITATIONS.search(before)):
            yield found["item"], found.start(), found.end()


def inline_items(text: str) -> list[tuple[str, int]]:
    """The first enumeration run into a sentence, "that (i) …, (ii) …", as each item's name and start."""
    chains: dict[str, list[tuple[str, int]]] = {}
    for name, start, _ in inline_labels(text):
        for count in counts(name):
            if count.value == len(chains.get(count.series, ())) + 1 and not count.inserted:
                chains.setdefault(count.series, []).append((name, start))
    return next((chain for chain in chains.values() if len(chain) > 1), [])
