"""Events as JSON objects: one to a line, or in an array, read a batch at a time."""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from inforce.base.decoding import text_blocks
from inforce.base.diagnostics import InforceError, Source
from inforce.engine.model import limits

from .grids import ROWS_PER_BATCH
from .messages import say
from .single import DECODER, Record, broken_json, parse_json

Records = list[tuple[int, Record | InforceError]]
"""Each event with its line, or why that line could not be read."""

_NEXT = re.compile(r"[^\s,]")
_OPENING = re.compile(r'\s*(?:\{\s*"[^"\\]*"\s*:\s*(?=\[))?\[')
_CLOSING = re.compile(r"\][\s}]*")


def json_lines(path: Path) -> Iterator[Callable[[], Records]]:
    line = 1
    for block in text_blocks(path, limits.EVENT_BYTES):
        if line == 1 and re.match(r"\s*\[\s*\{", block):
            yield from json_array(path)
            return
        yield partial(_of_lines, block, line, path)
        line += block.count("\n")


def _of_lines(block: str, first: int, path: Path) -> Records:
    found: Records = []
    for line, text in enumerate(block.split("\n"), first):
        if text.strip():
            try:
                found.append((line, _as_event(parse_json(Source(str(path), text, line)))))
            except InforceError as error:
                found.append((line, error))
    return found


def _as_event(value: object) -> Record | InforceError:
    return value if isinstance(value, dict) else say.error("line_not_an_event")


def json_array(path: Path) -> Iterator[Callable[[], Records]]:
    """An array of events, bare or as an object's only member; or objects one after another."""
    blocks = text_blocks(path, limits.EVENT_BYTES, whole_lines=False)
    text, line = next(blocks, ""), 1
    if not text.strip():
        raise say.error("empty_file", path=path)
    opening = _OPENING.match(text)
    at = counted = 0
    if opening:
        at = opening.end()
    found: Records = []
    while True:
        at = following.start() if (following := _NEXT.search(text, at)) else len(text)
        line, counted = line + text.count("\n", counted, at), at
        try:
            value, at = DECODER.raw_decode(text, at)
            found.append((line, _as_event(value)))
        except (json.JSONDecodeError, RecursionError) as error:
            more = next(blocks, None) if len(text) - at < limits.EVENT_BYTES else None
            if more is not None:
                text, at, counted = text[at:] + more, 0, 0
            elif _CLOSING.fullmatch(text, at) if opening else at == len(text):
                break
            else:
                source = Source(str(path), text, line - text.count("\n", 0, at))
                if isinstance(error, json.JSONDecodeError):
                    raise broken_json(error, source) from None
                raise say.error("too_deep_at", path=path, line=line, limit=limits.EVENT_NESTING) from None
        if len(found) >= ROWS_PER_BATCH:
            yield partial(list, found)
            found = []
    yield partial(list, found)
