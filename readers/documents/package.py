"""Open a Word file's parts, within limits."""

import io
import posixpath
import zipfile
import zlib

from lxml import etree

from inforce.base.document_markup import W

from .messages import say

Element = etree._Element

UNPACKED_BYTES = 60_000_000
_MOST_TAGS = 3_000_000
_STRICT = b"http://purl.oclc.org/ooxml/wordprocessingml/main"


def value(element: Element | None, path: str) -> str | None:
    """The `w:val` of a descendant, such as `numPr/numId`."""
    found = None if element is None else element.find(W + path.replace("/", f"/{W}"))
    return None if found is None else found.get(f"{W}val", "")


def is_on(element: Element | None, path: str) -> bool:
    return value(element, path) not in (None, "0", "false", "off", "none")


def whole(text: str | None, default: int) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 10 else default


class Package:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self._bytes_left, self._tags_left = UNPACKED_BYTES, _MOST_TAGS
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
            raise say.error("damaged", path=name) from None
        self._names = {each.lower(): each for each in self._zip.namelist()}
        if "mimetype" in self._names and "content.xml" in self._names:
            raise say.error("other_format", path=name, format="OpenDocument")
        main = next(iter(self._related("").get("officeDocument", [])), "word/document.xml")
        if main.lower() not in self._names:
            raise say.error(
                "damaged" if main.startswith("word/") and "_rels/.rels" in self._names else "not_word", path=name
            )
        body = self._part(main).find(f"{W}body")
        if body is None:
            raise say.error("not_word", path=name)
        self.body = body
        self._parts = self._related(main)

    def parts(self, kind: str) -> list[Element]:
        """The document's parts of one kind: `styles`, `numbering`, `header`…"""
        return [self._part(name) for name in self._parts.get(kind, []) if name.lower() in self._names]

    def _related(self, part: str) -> dict[str, list[str]]:
        folder, file = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        found: dict[str, list[str]] = {}
        for each in self._part(listing) if listing.lower() in self._names else ():
            target = posixpath.normpath(posixpath.join(folder, each.get("Target", ""))).lstrip("/")
            found.setdefault(each.get("Type", "").rpartition("/")[2], []).append(target)
        return found

    def _part(self, name: str) -> Element:
        entry = self._zip.getinfo(self._names[name.lower()])
        if entry.flag_bits & 1:
            raise say.error("encrypted", path=self.name)
        # Word uses no other method, and the others cannot be unpacked a little at a time.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise say.error("damaged", path=self.name)
        try:
            with self._zip.open(entry) as file:
                data = file.read(self._bytes_left + 1)
            self._bytes_left -= len(data)
            self._tags_left -= data.count(b"<")
            if self._bytes_left < 0 or self._tags_left < 0:
                raise say.error("unpacks_too_large", path=self.name, limit=UNPACKED_BYTES // 1_000_000)
            parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
            root = etree.fromstring(data.replace(_STRICT, W[1:-1].encode()), parser)
        except (zipfile.BadZipFile, zlib.error, etree.XMLSyntaxError, EOFError, ValueError, NotImplementedError):
            raise say.error("damaged", path=self.name) from None
        if root.getroottree().docinfo.internalDTD is not None:
            raise say.error("damaged", path=self.name)
        return root
