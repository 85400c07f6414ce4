"""The words of a Word paragraph, with its tracked changes accepted or rejected."""

from collections import Counter
from dataclasses import dataclass, field

from inforce.base.document_markup import W

from .content import View
from .markup import scripted
from .numbering import Styles
from .package import Element, is_on, value

_MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_ALTERNATIVES = "{http://schemas.openxmlformats.org/markup-compatibility/2006}"
INSERTED = (f"{W}ins", f"{W}moveTo", f"{W}cellIns")
DELETED = (f"{W}del", f"{W}moveFrom", f"{W}cellDel")
_TEXTS = (f"{W}t", f"{W}delText", f"{_MATH}t")
_SIGNS = {f"{W}tab": "\t", f"{W}ptab": "\t", f"{W}br": "\n", f"{W}cr": "\n"}
_SIGNS |= {f"{W}noBreakHyphen": "\u2011", f"{W}softHyphen": "\u00ad"}
_UNREAD = {
    f"{W}footnoteReference": "footnotes",
    f"{W}endnoteReference": "footnotes",
    f"{W}commentReference": "comments",
}
_DRAWN = (f"{W}drawing", f"{W}pict", f"{W}object", f"{_ALTERNATIVES}AlternateContent")
_NO_WORDS = (f"{W}pPr", f"{W}sdtPr", f"{W}sdtEndPr", f"{_ALTERNATIVES}Fallback")
# The Symbol font's own codes for the signs that rules use.
_SYMBOLS = {
    "A3": "≤",
    "B3": "≥",
    "B4": "×",
    "B8": "÷",
    "B1": "±",
    "B9": "≠",
    "B0": "°",
    "2D": "−",
    "B7": "•",
    "D6": "√",
}
_OWN_BOOKMARK = "_inforce_"


@dataclass(slots=True)
class Words:
    parts: list[str] = field(default_factory=list)
    bookmark: str = ""
    """The last bookmark written by inforce that begins before the first tab."""
    heading: bool = False
    languages: Counter[str] = field(default_factory=Counter)

    @property
    def text(self) -> str:
        return "".join(self.parts)


class RunReader:
    """`formatted` reads underlining as insertion, for a redline made by hand. Struck text is always a deletion."""

    def __init__(self, styles: Styles, view: View, *, formatted: bool) -> None:
        self.styles, self.view, self.formatted = styles, view, formatted
        self.gone = DELETED if view == "accepted" else INSERTED
        self.met: set[str] = set()
        """What the text holds besides plain words."""
        self._open: dict[str | None, str] = {}

    def is_gone(self, properties: Element | None) -> bool:
        """Whether the paragraph mark, row or cell with these properties is absent from this view."""
        return properties is not None and any(child.tag in self.gone for child in properties)

    def read(self, holder: Element, words: Words) -> None:
        for child in holder:
            if child.tag in (f"{W}r", f"{_MATH}r"):
                self._run(child, words)
            elif child.tag in (f"{W}bookmarkStart", f"{W}bookmarkEnd"):
                self.bookmark(child)
            elif child.tag in self.gone:
                for each in child.iter(f"{W}bookmarkStart", f"{W}bookmarkEnd"):
                    self.bookmark(each)
            elif child.tag not in _NO_WORDS:
                if child.tag == f"{_MATH}oMath":
                    self.met.add("equations")
                self.read(child, words)

    def bookmark(self, edge: Element) -> None:
        name = edge.get(f"{W}name")
        if name is None:
            self._open.pop(edge.get(f"{W}id"), None)
        elif name.startswith(_OWN_BOOKMARK):
            self._open[edge.get(f"{W}id")] = name

    def _run(self, run: Element, words: Words) -> None:
        text = "".join(map(self._text, run))
        properties = run.find(f"{W}rPr")
        if properties is not None and text:
            style = value(properties, "rStyle") or ""
            if not self._is_shown(properties, style):
                return
            if (position := value(properties, "vertAlign")) in ("superscript", "subscript") and text.isdecimal():
                text = scripted(text, "sup" if position == "superscript" else "sub")
            words.heading |= self.styles.name(style) == "inforceheading"
            words.languages[(value(properties, "lang") or "")[:2].lower()] += len(text)
        if "\t" in text and self._open and not words.bookmark:
            words.bookmark = next(reversed(self._open.values()))
            self._open.clear()
        words.parts.append(text)

    def _is_shown(self, properties: Element, style: str) -> bool:
        def has(look: str) -> bool:
            if value(properties, look) is not None:
                return is_on(properties, look)
            return self.styles.setting(style, f"rPr/{look}") not in (None, "0", "false", "off", "none")

        if has("vanish"):
            self.met.add("hidden_text")
            return False
        if has("strike") or has("dstrike"):
            self.met.add("struck")
            return self.view == "rejected"
        if self.formatted and has("u") and self.styles.name(style) != "hyperlink":
            self.met.add("underlined")
            return self.view == "accepted"
        return True

    def _text(self, part: Element) -> str:
        if part.tag in _TEXTS:
            return part.text or ""
        if part.tag == f"{W}sym":
            code = part.get(f"{W}char", "").upper()
            return (_SYMBOLS.get(code[-2:]) if part.get(f"{W}font") == "Symbol" else None) or f"[{code}]"
        if part.tag in _UNREAD:
            self.met.add(_UNREAD[part.tag])
        elif part.tag in _DRAWN:
            self.met.add("pictures" if part.find(f".//{W}txbxContent") is None else "text_boxes")
        return _SIGNS.get(part.tag, "")
