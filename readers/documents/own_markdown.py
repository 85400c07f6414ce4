"""Find the rule's text in a Markdown file that inforce wrote, among its front matter and remarks."""

import re
from collections.abc import Iterator

from inforce.base.document_markup import MARKDOWN_TEXT_BEGINS
from inforce.base.text import LANGS, Lang

from .content import View
from .prose import language_of

Lines = list[tuple[int, str]]

_NEXT_LANGUAGE = "---"
_BREAK_SIGNS = {"accepted": ("~~¶~~", "<u>¶</u>"), "rejected": ("<u>¶</u>", "~~¶~~")}
_JOIN = "\uffff"


def without_break_signs(text: str, view: View) -> str:
    """A marked ¶ that ends a line stands for the break itself."""
    gone, kept = _BREAK_SIGNS[view]
    text = re.sub(rf"{re.escape(kept)}(?:<!---->)?$", "", text, flags=re.MULTILINE)
    return re.sub(rf"{re.escape(gone)}(?:<!---->)?$", _JOIN, text, flags=re.MULTILINE)


def texts(lines: Lines) -> dict[Lang | None, Lines]:
    parts: list[Lines] = [[]]
    for number, line in lines:
        if line.strip() == _NEXT_LANGUAGE:
            parts.append([])
        else:
            parts[-1].append((number, line))
    if len(parts) != len(LANGS) or not all(
        MARKDOWN_TEXT_BEGINS in (line.strip() for _, line in part) for part in parts
    ):
        return {None: list(_wording(lines))}
    order = LANGS[::-1] if language_of(" ".join(line for _, line in parts[0])) == LANGS[1] else LANGS
    return {lang: list(_wording(part)) for lang, part in zip(order, parts, strict=True)}


def _wording(lines: Lines) -> Iterator[tuple[int, str]]:
    start = next((index + 1 for index, (_, line) in enumerate(lines) if line.strip() == MARKDOWN_TEXT_BEGINS), 0)
    carried = ""
    for number, line in lines[start:]:
        if line.endswith(_JOIN):
            carried += line.removesuffix(_JOIN)
        elif not line.startswith("> ") and (line or not carried):
            yield number, carried + line
            carried = ""
    if carried:
        yield lines[-1][0], carried
