"""What a heading says of its cells, besides their name: a scale, a per cent sign, an order of dates or a time zone."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from inforce.base.diagnostics import quoted
from inforce.base.text import LANGS
from inforce.engine.model.event_values import Figures, matching_key
from inforce.engine.model.program import Variable
from inforce.engine.replay.account import ReadingNote

from .currencies import Percentage, without_currency
from .messages import say

FIGURE_KINDS = ("money", "number", "whole number", "percent", "rate")

_BRACKETED = re.compile(r"[(\[{]([^)\]}]*)")
_SCALES = [
    (power, re.compile(rf"(?<![^\W_])(?<![0-9][ ,.'’])(?:{words})(?![^\W_])", re.IGNORECASE))
    for power, words in (
        (9, r"billions?|milliards?|bn|\$ ?b|g ?\$"),
        (6, r"millions?|mm|mn|\$ ?m|m ?\$|(?:[x×] ?1[ ,]?)?000[ ,]?000['’]?s?"),
        (3, r"thousands?|milliers?|\$ ?k|k ?\$|(?<=[(\[])k(?=[)\]])|(?:[x×] ?1[ ,]?|1,?(?=000['’]?s))?000['’]?s?"),
        (2, r"hundreds|centaines|00['’]?s"),
    )
]
_PARTS = [
    (-2, re.compile(r"%|(?<![^\W_])(?:pct|per ?cent(?:age)?|pour ?cent(?:age)?)(?![^\W_])", re.IGNORECASE)),
    (-4, re.compile(r"(?<![^\W_])(?:bps?|pb|pdb|basis points?|points? de base)(?![^\W_])", re.IGNORECASE)),
]
_SCALE_IN_TITLE = re.compile(
    r"\b(?:in|en) (?:\$ ?)?(?:thousands|millions|milliers)\b|(?<![0-9])(?<![0-9][ ,.])000['’]?s\b|\(['’$]?000 ?\$?\)",
    re.IGNORECASE,
)
_ORDERS = {"dmy": re.compile(r"\b(?:dd?|jj?) ?mm? ?[ya]+\b"), "mdy": re.compile(r"\bmm? ?(?:dd?|jj?) ?[ya]+\b")}
_UNIVERSAL = re.compile(r"\b(?:utc|gmt|tuc?|zulu|z)\b(?! ?0?[1-9])")
_PATTERN = re.compile(r"[dmyajhs]+|iso|8601|24 ?h?|am|pm|local|locale|heure|time|ex|date")
_HARMLESS = re.compile(
    r"in|en|of|the|de|du|des|d|l|la|le|per|par|or|ou|share|action|unit|unite|part|contract|contrat|dollar|no|nb|number"
    r"|nombre|qty|amount|montant|gross|brut|net|old|new|ancien|nouveau|before|after|avant|apre|close|closing|cloture"
    r"|last|dernier|strike|optional|facultatif|required|obligatoire|decimal|fraction"
)
_FIGURE = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eE]([-+]?[0-9]{1,3}))?( ?%| ?[A-Za-z]{3}|)")


@dataclass(frozen=True, slots=True)
class HeadingUnit:
    heading: str = ""
    power: int = 0
    """Of ten, by which its figures are to be multiplied."""
    order: str = ""
    refusal: str = ""
    """The message, where the cells cannot be values of the fact."""
    unread: str = ""
    """What it says in brackets that is neither understood nor known to be harmless."""

    def scaled(self, plain: str) -> str:
        """A cell that shows a per cent sign, in its text or by its format, is not divided again."""
        if self.power < 0 and (isinstance(plain, Percentage) or plain.endswith("%")):
            if self.power == -2:
                return plain
        elif parts := _FIGURE.fullmatch(plain):
            power, unit = self.power + int(parts[2] or 0), parts[3]
            digits = f"{Decimal(f'{parts[1]}e{power + 2 * (self.power < 0)}'):f}"
            return Figures(digits + ("%" if self.power < 0 else unit))
        raise say.error("not_in_unit", text=quoted(plain), name=quoted(self.heading))

    def notes(self, fact: Variable) -> list[ReadingNote]:
        """Unknown words may change what a figure is worth."""
        if not self.unread:
            return []
        message = say("unread_in_heading", name=quoted(self.heading), words=quoted(self.unread))
        matters = fact.type.kind in FIGURE_KINDS
        hint = say.hint("unread_in_heading") if matters else None
        return [ReadingNote("unread_in_heading", message, needs_attention=matters, hint=hint)]


def unit_of(heading: str, fact: Variable) -> HeadingUnit:
    return _unit_of(heading.strip(), fact.type.kind, (fact.name, *(fact.label[lang] for lang in LANGS)))


@lru_cache(maxsize=4_096)
def _unit_of(heading: str, kind: str, names: tuple[str, ...]) -> HeadingUnit:
    """What the fact's own name or label says is the unit that the rules expect."""
    if heading in names or kind not in (*FIGURE_KINDS, "date", "month", "time", "duration"):
        return HeadingUnit(heading) if kind != "percent" or "%" not in heading else HeadingUnit(heading, -2)
    rest, powers, order, refusal = heading, [], "", ""
    if kind in FIGURE_KINDS:
        for power, pattern in (*_SCALES, *_PARTS):
            if pattern.search(rest):
                rest = pattern.sub(" ", rest)
                is_own = any(map(pattern.search, names)) and not (kind == "percent" and power < 0)
                powers += [] if is_own else [power]
        if len(powers) > 1 or any((power < 0) != (kind == "percent") for power in powers):
            refusal = "unit_of_another_kind"
    elif kind == "time" and _UNIVERSAL.search(matching_key(heading)):
        refusal = "heading_in_universal_time"
    else:
        order = next((order for order, pattern in _ORDERS.items() if pattern.search(matching_key(heading))), "")
    own = {word for name in names for word in matching_key(name).split()}

    def is_harmless(word: str) -> bool:
        known = _HARMLESS if kind in FIGURE_KINDS else _PATTERN
        return word in own or bool(known.fullmatch(word) or known.fullmatch(word.removesuffix("s")))

    unread = [
        each.strip()
        for each in _BRACKETED.findall(rest)
        if not all(
            map(is_harmless, matching_key(without_currency(each) if kind in ("money", "rate") else each).split())
        )
    ]
    return HeadingUnit(heading, sum(powers), order, refusal, "" if refusal else ", ".join(unread))


def is_unit(cell: str) -> bool:
    """Whether a cell holds a scale or a per cent sign, and no more than a currency besides."""
    rest = f"({cell})"
    for _, pattern in (*_SCALES, *_PARTS):
        rest = pattern.sub(" ", rest)
    is_only_that = all(map(_HARMLESS.fullmatch, matching_key(without_currency(rest)).split()))
    return rest != f"({cell})" and is_only_that and not cell.strip().isdigit()


def scale_in_title(title: str) -> list[ReadingNote]:
    """A title does not say which columns it speaks of."""
    if not (found := _SCALE_IN_TITLE.search(title)):
        return []
    message = say("scale_in_title", words=quoted(found[0]))
    return [ReadingNote("scale_in_title", message, needs_attention=True, hint=say.hint("scale_in_title"))]
