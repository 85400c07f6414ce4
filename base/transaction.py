"""Change a user's files together or not at all."""

import codecs
import contextlib
from collections.abc import Iterator, Mapping
from pathlib import Path

from .decoding import marked_encoding
from .writing import replacing


def encoded_like(former: bytes, text: str) -> bytes:
    """Encode with the file's line ends and Unicode encoding.

    Windows-1252 cannot hold every text, so it becomes UTF-8.
    """
    encoding = marked_encoding(former) or "utf-8"
    crlf = "\r\n" in codecs.decode(former, encoding, "replace")
    return (text.replace("\n", "\r\n") if crlf else text).encode(encoding)


@contextlib.contextmanager
def changing(contents: Mapping[Path, bytes | None]) -> Iterator[None]:
    """Write each file, or remove it for None. If that or the block fails, put everything back."""
    before = {path: path.read_bytes() if path.exists() else None for path in contents}
    missing = {folder for path in contents for folder in path.parents if not folder.exists()}
    try:
        _put(contents)
        yield
    except BaseException:
        _put(before)
        _remove_if_empty(missing)
        raise
    _remove_if_empty({path.parent for path, content in contents.items() if content is None})


def _put(contents: Mapping[Path, bytes | None]) -> None:
    """Nothing is removed until everything is written."""
    for path, content in contents.items():
        if content is not None and not (path.exists() and path.read_bytes() == content):
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as file:
                file.write(content)
    for path, content in contents.items():
        if content is None and path.exists():
            path.unlink()


def _remove_if_empty(folders: set[Path]) -> None:
    for folder in sorted(folders, reverse=True):
        with contextlib.suppress(OSError):
            folder.rmdir()
