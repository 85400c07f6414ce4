"""Tell what kind of file a document is, by its content."""

import re

from inforce.base.decoding import marked_encoding

from .messages import say

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_UNDECODED = re.compile("[\udc80-\udcff]")


def refuse_other_formats(data: bytes, name: str) -> None:
    """Refuse a file in an unsupported format, judging by its content and not its extension."""
    head = data[:1024].removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    if data.startswith(_COMPOUND_FILE):
        raise say.error("encrypted" if "EncryptedPackage".encode("utf-16-le") in data else "old_word", path=name)
    if head.startswith(b"%pdf-"):
        raise say.error("pdf", path=name)
    if head.startswith(b"{\\rtf"):
        raise say.error("other_format", path=name, format="RTF")
    if head.startswith((b"<!doctype html", b"<html", b"<?xml")):
        raise say.error("other_format", path=name, format="XML" if head.startswith(b"<?") else "HTML")


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def stray_bytes(data: bytes) -> int:
    """How many bytes of a file that is mostly UTF-8 are not, and so were read as Windows-1252."""
    if marked_encoding(data) not in (None, "utf-8-sig"):
        return 0
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_UNDECODED.findall(text))
    return strays if len(data) - len(text) >= strays else 0
