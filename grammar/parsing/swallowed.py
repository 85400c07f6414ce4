"""Find the lines of wording that read as statements, and were indented too far.

Prose may read as one too ("fee is payable"), so the checker has the last word: it knows which names are declared.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lark import Token

from inforce.base.diagnostics import InforceError, Problem, Span
from inforce.grammar.messages import say
from inforce.grammar.syntax import Swallowed

from .outline import WORDING_KEY, Line, cells, physical_lines
from .statements import Parsed, Place, parse_statement

_RULE = re.compile(r"(?:otherwise\s+)?([A-Za-z]\w*)(?:\s*,\s*\w+)*\s+(?:is|means|are left to)\b", re.ASCII)
_OPENINGS: dict[Place, re.Pattern[str]] = {
    "provision": re.compile(
        rf"{_RULE.pattern}|(when|despite|subject to|see|under|after|formerly|invalid|not covered|left to|acknowledge"
        r"|reading|note|caveat)\s|(table|not printed|invalid|not covered)\s*(#|$)",
        re.ASCII,
    ),
    "detail": re.compile(r"(gives|by default|field|left to|series|closed on)\b"),
    "declaration": re.compile(
        r"(fact|choice|term|decision|authority|calendar|clause|reword|repeal|example|version|in force|proposed on|until"
        r"|based on|currency|wording)\s"
    ),
}
_AFTER_A_SENTENCE = re.compile(
    rf"[.!?][ \t]+(?=[a-z])(?P<rule>{_RULE.pattern}.*?)\.?[ \t\r]*$", re.ASCII | re.MULTILINE
)
_OPTION = re.compile(r"[A-Za-z]\w*", re.ASCII)
_NOT_PROSE = re.compile(r"[A-Za-z0-9]_[A-Za-z0-9]|[<>]")
_ENDS_A_SENTENCE = re.compile(r"[.:;!?|][\s»”\")]*$")
_ENDS_MID_PHRASE = re.compile(r"\b([Tt]he|an?|[Tt]his|that|its|[Ee]ach|[Aa]ny|of|[Ii]f|and|or)$")
_OPENS_WHAT_FOLLOWS = ("table", "note", "clause", "reword", "decision", "authority", "calendar")
"""They hold no name to tell them from prose by, so only what is indented under them does."""
_PLAINLY_LOGIC = ("acknowledgement", "field", "fact", "choice", "term", "example", "closed_market", "closed_country")
_LABELLED = ("rulebook", "fact", "choice", "term", "field", "decision", "authority", "calendar")
_LACKING = {
    "no_condition": ("when",),
    "no_outputs": ("gives",),
    "choice_without_chooser": ("left_open", "left_to"),
    "list_without_fields": ("field",),
    "no_options": ("option",),
}
_CITING = ("despite", "subject_to", "under", "after", "formerly", "repeal_clause")


def swallowed_in(top: Line) -> Iterator[Swallowed]:
    """Those anywhere under one statement at the margin."""
    pending = [top]
    while pending:
        holder = pending.pop()
        pending += reversed(holder.children)
        for wording in holder.children:
            if wording.kind == "wording":
                yield from _Wording(wording, holder, top).swallowed() if "\n" in wording.span.text else ()
                yield from _run_in(wording.span, top)


def _run_in(wording: Span, top: Line) -> Iterator[Swallowed]:
    """A rule that follows a sentence on the same line. A sentence would open with a capital."""
    for found in _AFTER_A_SENTENCE.finditer(wording.text):
        span = Span(wording.source, wording.start + found.start("rule"), wording.start + found.end("rule"))
        if node := _parsed(span):
            yield Swallowed(span, "rule", wording, top.extent, found[2], tuple(_names(node)))


def as_error(swallowed: Swallowed) -> Problem:
    key = swallowed.wording.text.partition(":")[0].strip() + ":"
    span = swallowed.span
    problem = say.problem("swallowed_by_wording", span, key=key, line=swallowed.wording.line)
    if span.source.text[span.start - span.column + 1 : span.start].strip():
        return replace(problem, message=say("rule_in_line", key=key), hint=say("own_line", key=key))
    return problem


def explaining(error: InforceError, top: Line) -> Sequence[Problem]:
    """A statement may lack a part because its wording swallowed it, which is then what to mend."""
    kinds = _LACKING.get(error.problems[0].kind, ())
    return [as_error(each) for each in swallowed_in(top) if each.kind in kinds][:1] or error.problems


class _Wording:
    def __init__(self, wording: Line, holder: Line, top: Line) -> None:
        self._wording, self._holder, self._top = wording, holder, top
        span = wording.span
        self._lines = list(physical_lines(span.source, span.source.text.index("\n", span.start) + 1, span.end))
        self._key = _key(span.text)

    def swallowed(self) -> Iterator[Swallowed]:
        keys = {_key(each.span.text) for each in self._holder.children}
        at, follows_logic = 0, False
        while at < len(self._lines):
            span, end, found = self._lines[at][1], at + 1, None
            if key := _key(span.text):
                found = self._found(span, "wording") if key not in keys and not self._is_mid_phrase(span) else None
            elif span.text.startswith("|"):
                found = self._found(span, "option") if self._is_option(span) else None
            elif any(each.match(span.text) for each in _OPENINGS.values()):
                whole, last = self._statement_at(at)
                found = self._statement(whole, last, follows_logic)
                end = last if found else end
            if found:
                yield found
            at, follows_logic = end, bool(found)

    def _found(self, span: Span, kind: str, term: str = "", needs: Sequence[str] = ()) -> Swallowed:
        return Swallowed(span, kind, self._wording.span, self._top.extent, term, tuple(needs))

    def _is_option(self, row: Span) -> bool:
        """A label has no tables, so under that of a `one of`, a row is one of its values."""
        found = cells(row)
        listing = self._holder.kind == "statement" and re.search(r":\s*one\s+of\b", self._holder.span.text)
        is_label = self._key is not None and self._key[0] is None
        return bool(listing and is_label and len(found) == 3 and _OPTION.fullmatch(found[0].text))

    def _statement_at(self, at: int) -> tuple[Span, int]:
        """With the lines that would continue it, and the place of the line that follows them."""
        indent, first = self._lines[at]
        line, end = Line("statement", first, indent), at + 1
        line.take_in(first)
        while end < len(self._lines) and self._lines[end][0] > indent and line.goes_on_with(self._lines[end][1].text):
            line.take_in(self._lines[end][1])
            end += 1
        return line.span, end

    def _statement(self, span: Span, end: int, follows_logic: bool) -> Swallowed | None:
        text, rule = span.text, _RULE.match(span.text)
        following = self._lines[end] if end < len(self._lines) else None
        holds_more = following is not None and following[0] > _indent(span)
        set_off = follows_logic or self._is_set_off(span)
        runs_on = following is not None and not holds_more and _is_prose(following[1], after=span)
        # Only a help text or a reason has names with underscores, and French prose has no “is”.
        unlike_prose = bool(_NOT_PROSE.search(text) or (rule and self._key and self._key[1] == "fr"))
        if not follows_logic and (self._is_mid_phrase(span) or (runs_on and not set_off)):
            return None
        node = _parsed(span)
        # A full stop makes prose of a plain statement in English, but not of one with a condition.
        is_stopped = rule and set_off and text.endswith(".") and (unlike_prose or " when " in text)
        if rule and is_stopped and (bare := _parsed(Span(span.source, span.start, span.end - 1))):
            return self._found(span, "rule", rule[1], _names(bare))
        if rule and (node or (unlike_prose and set_off and not runs_on and not text.endswith("."))):
            needs = () if unlike_prose or not node else _names(node)
            return self._found(span, "rule", rule[1], needs)
        if node is None or runs_on:
            return None
        if node.kind in _OPENS_WHAT_FOLLOWS:
            opens = following is not None and (following[1].text.startswith("|") or _opens_a_body(following[1].text))
            return self._found(span, node.kind) if holds_more and opens else None
        if node.kind in _PLAINLY_LOGIC or unlike_prose:
            return self._found(span, node.kind, needs=_names(node) if node.kind in _CITING else ())
        needs = _names(node)
        is_telling = set_off or (needs and node.kind not in _CITING) or (self._key and self._key[1] == "fr")
        return self._found(span, node.kind, needs=needs) if is_telling else None

    def _before(self, span: Span) -> str:
        """The wording up to a line of it, or the last of that."""
        key = WORDING_KEY.match(self._wording.span.text)
        assert key
        return span.source.text[max(self._wording.span.start + key.end(), span.start - 200) : span.start]

    def _is_set_off(self, span: Span) -> bool:
        """After a blank line, a whole sentence or a label."""
        before = self._before(span)
        is_label = (
            self._key and self._key[0] != "help" and (self._key[0] or self._holder.span.text.startswith(_LABELLED))
        )
        blank = before[len(before.rstrip()) :].count("\n") > 1
        return bool(blank or is_label or _ENDS_A_SENTENCE.search(before))

    def _is_mid_phrase(self, span: Span) -> bool:
        before = self._before(span)
        return before[len(before.rstrip()) :].count("\n") < 2 and bool(_ENDS_MID_PHRASE.search(before.rstrip()))


def _key(text: str) -> tuple[str | None, str] | None:
    key = WORDING_KEY.match(text)
    return (key[1], key[2]) if key else None


def _indent(span: Span) -> int:
    return len(span.source.text[span.start - span.column + 1 : span.start].expandtabs(4))


def _opens_a_body(text: str) -> bool:
    return bool(_key(text) or any(each.match(text) for each in _OPENINGS.values()))


def _is_prose(line: Span, *, after: Span) -> bool:
    """Whether a line goes on with the paragraph of the one before it."""
    is_next = line.source.text.count("\n", after.end, line.start) == 1
    is_logic = (
        line.text.startswith(("|", "#")) or _key(line.text) or (_opens_a_body(line.text) and line.text[-1] != ".")
    )
    return is_next and not is_logic


def _parsed(span: Span) -> Parsed | None:
    for place, opening in _OPENINGS.items():
        try:
            if opening.match(span.text):
                return parse_statement(span, place)
        except InforceError:
            continue
    return None


def _names(node: Parsed) -> list[str]:
    """The names and citations that a statement holds."""
    found = node.tree.scan_values(lambda token: isinstance(token, Token) and token.type in ("NAME", "CITATION"))
    return [" ".join(token.split()) for token in found]
