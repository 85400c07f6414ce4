"""Normalize text for comparing and searching: spaces, apostrophes, quotation marks, case and accents."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import filterfalse

# Soft hyphen, zero-width space, word joiner, byte-order mark.
_INVISIBLE = "\u00ad\u200b\u2060\ufeff"
_PLAIN_FORMS = {
    **dict.fromkeys("‘’‚‛ʼ", "'"),
    **dict.fromkeys("“”„‟", '"'),
    **dict.fromkeys("\u2010\u2011", "-"),
    **dict.fromkeys(_INVISIBLE, ""),
}
_VARIANT = re.compile(f"[{''.join(_PLAIN_FORMS)}]")
_SPACES = re.compile(r"\s+")
_GUILLEMET = re.compile("[«‹] ?| ?[»›]")
# A pattern that opens with a plain character is searched for many times faster.
_QUOTE = re.compile(r"'(?:(?<![\w']')|(?<![\d']')(?!\w))")


def _plain(text: str) -> str:
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _VARIANT.sub(lambda found: _PLAIN_FORMS[found[0]], text))


def plain_typography(text: str) -> str:
    """The text with single spaces, straight quotation marks, plain hyphens and no invisible signs."""
    return one_quotation_mark(" ".join(_plain(text).split()))


def without_case_or_accents(text: str, *, keep_variants: bool = False) -> str:
    """`Œuvre créée` becomes `oeuvre creee`. Variants such as `²` become plain characters unless `keep_variants`."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFD" if keep_variants else "NFKD", text).casefold()
    return "".join(filterfalse(unicodedata.combining, letters)).replace("œ", "oe").replace("æ", "ae")


def one_quotation_mark(text: str) -> str:
    """Write every quotation mark as `"`, without a guillemet's inner space. Apostrophes (l'an, 5') are kept."""
    if "«" in text or "»" in text or "‹" in text or "›" in text:
        text = _GUILLEMET.sub('"', text)
    return _QUOTE.sub('"', text)


def located(text: str) -> tuple[str, Sequence[int]]:
    """The text in plain characters and single spaces, and where in the original each character, then the end, is."""
    if unicodedata.is_normalized("NFC", text):
        plain = _SPACES.sub(" ", _plain(text))
        if len(plain) == len(text):
            return plain, range(len(text) + 1)
    characters: list[str] = []
    offsets: list[int] = []
    for start, cluster in _clusters(text):
        for char in _plain(cluster):
            if not char.isspace():
                characters.append(char)
                offsets.append(start)
            elif characters[-1:] != [" "]:
                characters.append(" ")
                offsets.append(start)
    return "".join(characters), [*offsets, len(text)]


def _is_accent(char: str) -> bool:
    return unicodedata.category(char).startswith("M")


def _clusters(text: str) -> list[tuple[int, str]]:
    """Each character with the accents and invisible signs that follow it."""
    starts = [
        index
        for index, char in enumerate(text)
        if index == 0 or not (char in _INVISIBLE or (_is_accent(char) and not text[index - 1].isspace()))
    ]
    return [(start, text[start:end]) for start, end in zip(starts, [*starts[1:], len(text)], strict=False)]
