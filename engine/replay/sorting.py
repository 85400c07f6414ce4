"""Sort any number of tuples in bounded memory."""

import heapq
import pickle
import tempfile
from collections.abc import Generator, Iterable, Iterator
from itertools import islice
from operator import itemgetter
from typing import IO, Any, TypeVar

Entry = TypeVar("Entry", bound=tuple[Any, ...])

IN_MEMORY = 10_000
_READ_AT_ONCE = 50


def sorted_on_disk(entries: Iterable[Entry]) -> Generator[Entry, None, None]:
    """By their first items. Equal ones keep their order."""
    first, pending = itemgetter(0), iter(entries)
    with tempfile.TemporaryFile() as file:
        runs: list[Iterator[Entry]] = []
        while len(run := sorted(islice(pending, IN_MEMORY), key=first)) == IN_MEMORY:
            start = file.tell()
            for at in range(0, IN_MEMORY, _READ_AT_ONCE):
                pickle.dump(run[at : at + _READ_AT_ONCE], file)
            runs.append(_read(file, start, file.tell()))
            run.clear()
        yield from heapq.merge(*runs, run, key=first)


def _read(file: IO[bytes], start: int, end: int) -> Iterator[Any]:
    while start < end:
        file.seek(start)
        entries = pickle.load(file)
        start = file.tell()
        yield from entries
