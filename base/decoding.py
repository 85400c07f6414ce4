"""Read a text file however it was saved."""

import codecs
import errno
import io
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from .diagnostics import say
from .text import Text

BLOCK_CHARACTERS = 50_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def system_cause(error: OSError) -> Text:
    match error.errno:
        case errno.ENOENT | errno.ENOTDIR:
            return say("no_such_file")
        case errno.EACCES | errno.EPERM | errno.EROFS:
            return say("not_permitted")
        case errno.EISDIR:
            return say("is_a_folder")
        case errno.ENOSPC:
            return say("disk_full")
    return Text.same(error.strerror or str(error))


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes show, by a byte-order mark or by UTF-16's zero bytes."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) >= 4 and head[1] == head[3] == 0 and head[0]:
        return "utf-16-le"
    if len(head) >= 4 and head[0] == head[2] == 0 and head[1]:
        return "utf-16-be"
    return None


def decode(data: bytes, name: str) -> str:
    """Text with plain line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    marked = marked_encoding(data)
    try:
        text = data.decode(marked) if marked else _decoded(data)
    except UnicodeError:
        raise say.error("not_text", path=name) from None
    if not marked and _is_binary(data):
        raise say.error("not_text", path=name)
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"))


def _decoded(data: bytes) -> str:
    """UTF-8, where each byte that is not is taken as Windows-1252: a file edited on two systems holds both."""
    return data.decode("utf-8", "inforce-windows-1252")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error("inforce-windows-1252", _as_windows_1252)


def _is_binary(data: bytes) -> bool:
    """A stray zero byte, as some exports leave after a text, does not make a file binary."""
    head = data[:4096]
    return head.startswith((b"%PDF", b"PK\x03\x04")) or head.count(0) > max(2, len(head) // 100)


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise say.error("cannot_read", path=path, cause=system_cause(error)) from error
    if len(data) > most_bytes:
        raise say.error("file_too_large", path=path, limit=most_bytes // 1_000_000)
    return data


def read_text(path: Path, most_bytes: int) -> str:
    return decode(read_bytes(path, most_bytes), str(path))


def text_blocks(path: Path, longest_line: int, *, whole_lines: bool = True) -> Iterator[str]:
    """A file of any size, decoded as `decode` would, in blocks that end at the end of a line if `whole_lines`."""
    try:
        with path.open("rb") as file:
            head = file.peek(4)
            marked = marked_encoding(head)
            if not marked and _is_binary(head):
                raise say.error("not_text", path=path)
            # Latin-1 hands the bytes over untouched, to be decoded a block at a time.
            text = io.TextIOWrapper(file, marked or "latin-1")
            while block := text.read(BLOCK_CHARACTERS):
                rest = text.readline(longest_line if whole_lines else BLOCK_CHARACTERS)
                # A block never ends within a character's bytes.
                while not whole_lines and not (block + rest)[-1].isascii() and (following := text.read(1)):
                    rest += following
                if len(rest) >= longest_line:
                    raise say.error("line_too_long", path=path, limit=longest_line // 1_000_000)
                block = (block + rest).rstrip("\x1a")
                if not block.isascii():
                    block = unicodedata.normalize("NFC", block if marked else _decoded(block.encode("latin-1")))
                yield block
    except UnicodeError:
        raise say.error("not_text", path=path) from None
    except OSError as error:
        raise say.error("cannot_read", path=path, cause=system_cause(error)) from error
