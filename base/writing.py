"""Write a file whole or not at all, and never over an input."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .decoding import system_cause
from .diagnostics import say


@contextmanager
def replacing(path: Path, inputs: Iterable[Path] = ()) -> Iterator[BinaryIO]:
    """A file that replaces `path` only if the block ends without an error."""
    try:
        if path.exists():
            if not path.is_file():
                raise say.error("not_a_file", path=path)
            if any(source.exists() and path.samefile(source) for source in inputs):
                raise say.error("over_an_input", path=path)
        target = path.resolve()
        partial = target.with_name(f".{os.urandom(6).hex()}.partial")
        try:
            nameless = _nameless(target.parent)
            with nameless or partial.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
                if nameless:
                    _name(file, partial)
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise say.error("cannot_write", path=path, cause=system_cause(error)) from error


def _nameless(folder: Path) -> BinaryIO | None:
    """An unnamed temporary file, if the system supports them. Even a killed process does not leave one behind."""
    try:
        return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "r+b")
    except (AttributeError, OSError):
        return None


def _name(file: BinaryIO, path: Path) -> None:
    try:
        os.link(f"/proc/self/fd/{file.fileno()}", path, src_dir_fd=file.fileno())
    except OSError:
        file.seek(0)
        with path.open("xb") as copy:
            shutil.copyfileobj(file, copy)
