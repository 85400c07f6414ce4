"""Go through a JSON file of any size, a value at a time."""

import json
import re
from collections.abc import Callable, Container, Iterator
from pathlib import Path

from inforce.base.decoding import text_blocks
from inforce.base.diagnostics import InforceError, Source
from inforce.engine.model import limits

from .messages import say
from .single import DECODER, Record, broken_json, check_nesting
from .tables import MOST_COLUMNS

JsonPath = tuple[int | str, ...]
"""The number of a value in the file, then the names that lead into it."""
Found = tuple[JsonPath, bool, int, object]
"""A path, whether the value is an item of the array there, its line, and the value or why it cannot be read."""

_NEXT = re.compile(r"[^\s,\ufeff]")


class JsonStream:
    def __init__(self, path: Path) -> None:
        self._path, self._blocks = path, text_blocks(path, limits.EVENT_BYTES, whole_lines=False)
        self._text, self._at, self._line, self._counted = "", 0, 1, 0

    def walk(self, is_whole: Callable[[Record], bool], wrappers: Container[object] = ()) -> Iterator[Found]:
        """An object at the top is an item by itself if `is_whole`; otherwise its members are gone through.

        `wrappers` has the numbers of those already known not to be, which spares decoding them whole.
        """
        if not self._peek():
            raise say.error("empty_file", path=self._path)
        number = 0
        while first := self._peek():
            number += 1
            if first == "[":
                self._at += 1
                yield from self._items((number,))
                continue
            if number in wrappers:
                yield from self._members((number,))
                continue
            line, (value, end) = self._line_here(), self._decoded(may_be_long=first == "{")
            if end and not (isinstance(value, dict) and not is_whole(value)):
                self._at = end
                yield (number,), True, line, value
            else:
                yield from self._members((number,))

    def _members(self, path: JsonPath) -> Iterator[Found]:
        if len(path) > limits.EVENT_NESTING:
            raise self._too_deep()
        self._at += 1
        while self._peek() != "}":
            if self._peek() != '"':
                raise self._broken("Expecting property" if self._peek() else "Expecting ','")
            inner = (*path, str(self._value()))
            if self._peek() != ":":
                raise self._broken("Expecting ':'")
            self._at += 1
            if self._peek() == "{":
                yield from self._members(inner)
            elif self._peek() == "[":
                self._at += 1
                if self._peek() in ("{", "[", "]"):
                    yield from self._items(inner)
                else:
                    # These may be the names of a table's columns. More than it can have are passed over.
                    line, items = self._line_here(), enumerate(self._items(inner))
                    yield inner, False, line, [item[-1] for at, item in items if at <= MOST_COLUMNS]
            else:
                yield inner, False, self._line_here(), self._value()
        self._at += 1

    def _items(self, path: JsonPath) -> Iterator[Found]:
        while self._peek() != "]":
            yield path, True, self._line_here(), self._value()
        self._at += 1

    def _value(self) -> object:
        value, self._at = self._decoded()
        return value

    def _decoded(self, *, may_be_long: bool = False) -> tuple[object, int]:
        """The next value and where it ends; 0 for one that is too long to hold, where that is allowed."""
        while True:
            try:
                value, end = DECODER.raw_decode(self._text, self._at)
            except json.JSONDecodeError as error:
                is_long = len(self._text) - self._at >= limits.EVENT_BYTES
                if is_long and may_be_long:
                    return None, 0
                if is_long or not self._read_on():
                    raise broken_json(error, self._source()) from None
            except RecursionError:
                raise self._too_deep() from None
            else:
                # A number may go on in the next block.
                if end < len(self._text) or not self._read_on():
                    break
        if self._text.count("[", self._at, end) + self._text.count("{", self._at, end) > limits.EVENT_NESTING:
            try:
                check_nesting(Source("", self._text[self._at : end]))
            except InforceError:
                value = say.error("nested_too_deep", limit=limits.EVENT_NESTING)
        return value, end

    def _peek(self) -> str:
        """The next character that is no space or comma; none at the end of the file."""
        while not (found := _NEXT.search(self._text, self._at)):
            if not self._read_on():
                self._at = len(self._text)
                return ""
        self._at = found.start()
        return found[0]

    def _read_on(self) -> bool:
        """Several times as much again, so that a long value is not decoded many times over."""
        more, wanted = "", min(8 * (len(self._text) - self._at), limits.EVENT_BYTES)
        while len(more) <= wanted and (block := next(self._blocks, None)) is not None:
            more += block
        if more:
            self._line_here()
            self._text, self._at, self._counted = self._text[self._at :] + more, 0, 0
        return bool(more)

    def _line_here(self) -> int:
        self._line, self._counted = self._line + self._text.count("\n", self._counted, self._at), self._at
        return self._line

    def _source(self) -> Source:
        return Source(str(self._path), self._text, self._line_here() - self._text.count("\n", 0, self._at))

    def _broken(self, cause: str) -> InforceError:
        return broken_json(json.JSONDecodeError(cause, self._text, self._at), self._source())

    def _too_deep(self) -> InforceError:
        return say.error("too_deep_at", path=self._path, line=self._line_here(), limit=limits.EVENT_NESTING)
