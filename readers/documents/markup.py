"""Remove Markdown and HTML markup from a text, and accept or reject the changes that it marks."""

import html
import re

from .content import View

_WITHIN_PARAGRAPH = r"(?:[^\n]|\n(?![^\S\n]*\n))"
_DELETED = re.compile(
    rf"~~(?P<text>{_WITHIN_PARAGRAPH}+?)~~|<(?P<tag>del|s|strike)>(?P<tagged>(?:(?!<(?P=tag)>).)*?)</(?P=tag)>",
    re.DOTALL | re.IGNORECASE,
)
_INSERTED = re.compile(r"<(?P<tag>u|ins)>(?P<tagged>(?:(?!<(?P=tag)>).)*?)</(?P=tag)>", re.DOTALL | re.IGNORECASE)
_ESCAPED = re.compile(r"\\([!-/:-@\[-`{-~])")
# An escaped sign is replaced by a Unicode noncharacter, which no text holds, until the markup is removed.
_HIDDEN = dict(zip("!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~", map(chr, range(0xFDD0, 0xFDF0)), strict=True))
_SHOWN = {ord(hidden): sign for sign, hidden in _HIDDEN.items()}
_ANY_HIDDEN = re.compile("[\ufdd0-\ufdef]")
GONE = "\ufffe"
"""Stands where marked text was taken out, so that a line which it empties is not read as a blank one."""

_MARK = re.compile(r"[*_<&\]]")
_ATTRIBUTES = r"""(?:\s+[\w-]+=(?:"[^"<>]*"|'[^'<>]*'))*\s*/?"""
_BLOCK_TAG = re.compile(rf"</?(?:p|br|ul|ol|li|div){_ATTRIBUTES}>", re.IGNORECASE)
_INLINE_TAG = re.compile(rf"<!---->|</?(?:b|i|em|strong|span|sup|sub|a|mark){_ATTRIBUTES}>", re.IGNORECASE)
_RAISED = re.compile(r"<(sup|sub)>(\d+)</\1>")
_LINK = re.compile(r"!?\[([^\[\]]*)\]\(((?:https?:|mailto:|#)[^()\s]*)\)")
_BOLD = re.compile(r"(?<![\s\d*])\*{2,}|\*{2,}(?![\s\d*])|(?<!\d)\*{2,}(?=\d)|(?<=\d)\*{2,}(?!\d)")
_ITALIC = re.compile(r"(?<![\w*])(\*|__?)(?=[^\s*_])([^*_]*[^\s*_])\1(?![\w*])")
_ENTITY = re.compile(r"&(?:[a-zA-Z]{2,8}|#\d{1,7}|#x[0-9a-fA-F]{1,6});")
_SCRIPTS = {"sup": str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"), "sub": str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")}


def hide_escapes(text: str) -> str:
    return _ESCAPED.sub(lambda found: _HIDDEN[found[1]], text) if "\\" in text else text


def literal(text: str) -> str:
    """Protect the text's asterisks from being read as emphasis."""
    return text.replace("*", _HIDDEN["*"])


def in_view(text: str, view: View) -> tuple[str, bool, bool]:
    """The text with its line count kept, and whether it marks any deletion and any insertion."""

    def kept(found: re.Match[str]) -> str:
        return found[found.lastgroup or 0]

    def dropped(found: re.Match[str]) -> str:
        return GONE + f"\n{GONE}" * found[0].count("\n")

    deletions = insertions = 0
    if "~~" in text or "</" in text:
        text, deletions = _DELETED.subn(dropped if view == "accepted" else kept, text)
        text, insertions = _INSERTED.subn(kept if view == "accepted" else dropped, text)
    return text, bool(deletions), bool(insertions)


def scripted(text: str, position: str) -> str:
    """Raised or lowered digits keep their meaning: 10² is not 102."""
    return text.translate(_SCRIPTS[position])


def unmarked(text: str) -> str:
    if _MARK.search(text):
        text = _RAISED.sub(lambda found: scripted(found[2], found[1]), text)
        text = _INLINE_TAG.sub("", _BLOCK_TAG.sub(" ", text))
        text = _ITALIC.sub(r"\2", _BOLD.sub("", _LINK.sub(_link, text)))
        text = _ENTITY.sub(lambda found: html.unescape(found[0]), text)
    return text.translate(_SHOWN) if _ANY_HIDDEN.search(text) else text


def _link(found: re.Match[str]) -> str:
    text, address = found[1], found[2]
    return text if address.startswith("#") or text in address else f"{text} ({address})"
