"""The right form for what drafters often write instead. Each hint is for a statement that does not parse."""

import re

from inforce.base.text import Text
from inforce.grammar.messages import say
from inforce.grammar.numbers import SEPARATED, as_logic

_OPERAND = r"(?:its\s+)?[A-Za-z]\w*|[0-9]{4}-[0-9]{2}-[0-9]{2}"
_PERIOD = r"(?P<count>\w+)\s+(?P<unit>(?:business\s+|calendar\s+)?(?:day|week|month|year)s?)\b"
_PERIODS = (
    re.compile(rf"(?P<start>{_OPERAND}|\))\s*(?P<way>[-+]|plus|minus)\s*{_PERIOD}(?!\s+(?:before|after))", re.ASCII),
    re.compile(rf"\b{_PERIOD}\s*(?P<way>\+|from|after|before)\s*(?P<start>{_OPERAND})", re.ASCII),
)
_SIGNS = {"<": "less than", "<=": "at most", "≤": "at most", ">": "more than", ">=": "at least", "≥": "at least"}
_BOUNDS = _SIGNS | {"=<": "at most", "=>": "at least", "=": "", "==": "", "!=": "not", "<>": "not", "≠": "not"}
_BOUNDS |= {"over": "more than", "above": "more than", "greater than": "more than", "up to": "at most"}
_BOUNDS |= {"under": "less than", "below": "less than", "before": "less than", "after": "more than", "is": ""}
_BOUND = re.compile(
    "|".join(rf"\b{each}\b" if each[0].isalpha() else each for each in sorted(_BOUNDS, key=len, reverse=True))
)
_CELLS = (
    (re.compile(r"(.+?)\s*(?:\+|\b(?:or|and) (?:more|over|above))"), r"at least \1"),
    (re.compile(r"(.+?)\s+(?:or|and) (?:less|fewer|under|below)"), r"at most \1"),
    (re.compile(r"(?:between|from)\s+(.+?)\s+(?:and|to)\s+(.+)"), r"\1 to \2"),
    (re.compile(r"(.+?)\s*(?:–|—|\.\.)\s*(.+)"), r"\1 to \2"),
)
_NEAR = 100


def usual_mistake(text: str, at: int, place: str) -> Text | None:
    """`at` is where the parser stopped."""
    start = max(at - _NEAR, 0)
    for number in SEPARATED.finditer(text, start, at + _NEAR):
        if number.start() < at <= number.end() and (meant := as_logic(number[0])):
            return say("write_number", number=meant)
    for found in (each for pattern in _PERIODS for each in pattern.finditer(text, start, at + _NEAR)):
        if found.start() < at <= found.end() + 1 and (form := _period(found)) != found[0]:
            return say("write_period", form=form)
    if place == "cell" and len(text) < _NEAR and (form := _cell(text)) != text:
        return say("write_cell", form=form)
    sign = _BOUND.match(text, at)
    if sign and sign[0] in _SIGNS and text[:at].rstrip().endswith((",", " is")):
        return say("write_bound", sign=sign[0], words=_SIGNS[sign[0]])
    return None


def _period(found: re.Match[str]) -> str:
    count, unit = found["count"], found["unit"].removeprefix("calendar").strip()
    if unit.startswith("week"):
        count, unit = str(7 * int(count)) if count.isdigit() else f"(7 * {count})", "days"
    way = "before" if found["way"] in ("-", "minus", "before") else "after"
    calendar = " on …" if unit.startswith("business") else ""
    return f"{count} {unit} {way} {'(…)' if found['start'] == ')' else found['start']}{calendar}"


def _cell(text: str) -> str:
    text = SEPARATED.sub(lambda number: as_logic(number[0]) or number[0], text)
    for pattern, form in _CELLS:
        if found := pattern.fullmatch(text):
            return found.expand(form)
    worded = _BOUND.sub(lambda found: f" {_BOUNDS[found[0]]} ", text) if _BOUND.match(text) else text
    return " ".join(worded.split())
