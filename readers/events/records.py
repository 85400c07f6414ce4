"""Events as JSON objects: one to a line, in an array, or in arrays within an object."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby, islice
from pathlib import Path
from typing import cast

from inforce.base.decoding import text_blocks
from inforce.base.diagnostics import InforceError, Source, quoted
from inforce.base.text import listing
from inforce.engine.model import limits
from inforce.engine.replay.account import ReadingNote, added

from .currencies import currency_subject
from .dates import is_date
from .json_stream import JsonPath, JsonStream
from .messages import say
from .names import comparable, general_names
from .single import Record, parse_json
from .tables import MOST_COLUMNS, ROWS_PER_BATCH, InputTable, Recognises, RowRun

Records = list[tuple[int, Record | InforceError]]
"""Each event with its line, or why that line could not be read."""

_NAMES_LISTED = 10
_CONTAINERS = frozenset((dict, list))
_OUTER = "outer."
_COLUMNS = ("columns", "colonnes", "column names", "headers", "header", "fields")


def names_rulebook_and_date(record: Record) -> bool:
    return {"rulebook", "date"} <= {general_names().get(comparable(name)) for name in record}


@dataclass(slots=True)
class _Array:
    items: int = 0
    known_names: int = 0
    has_dates: bool = False
    is_of_arrays: bool = False
    columns: list[str] = field(default_factory=list)
    """Where its items are arrays of values, the names that a member beside it gives them."""


class JsonSource:
    """`is_event` tells an event that holds lists from an object that only wraps the events."""

    def __init__(
        self, path: Path, recognises: Recognises, is_event: Callable[[Record], bool] = names_rulebook_and_date
    ) -> None:
        self._path, self._recognises, self._is_event = path, recognises, is_event
        self.tables: list[InputTable] = []
        self.titles: list[str] = []
        self.notes: list[ReadingNote] = []
        start = next(text_blocks(path, limits.EVENT_BYTES, whole_lines=False), "")
        self._by_line = path.suffix.lower() != ".json" and not re.match(r"\s*\[\s*\{", start)
        self._wrappers: set[int | str] = set()
        self._inherited: dict[JsonPath, Record] = {}
        """For each array of events within an object, what that object says for them all."""
        self._columns: dict[JsonPath, list[str]] = {}
        if not self._by_line and not start.lstrip().startswith("["):
            self._outline()

    def may_hold_commas(self) -> bool:
        return True

    def batches(self) -> Iterator[Callable[[], list[RowRun]]]:
        return (partial(self._runs, each) for each in (json_lines(self._path) if self._by_line else self._records()))

    def _runs(self, records: Callable[[], Records]) -> list[RowRun]:
        found: Records = []
        for line, each in records():
            if isinstance(each, dict) and not _CONTAINERS.isdisjoint(map(type, each.values())):
                found += ((line, event) for event in self._events_of(each))
            else:
                found.append((line, each))
        return _runs(found)

    def _events_of(self, record: Record) -> list[Record | InforceError]:
        """A record with no date may hold the events of one issuer or one page, in arrays of its own."""
        arrays = [name for name, each in record.items() if isinstance(each, list) and each and self._is_dated(each[0])]
        if not arrays or self._is_dated(record) or self._is_event(record):
            return [record | _inner_currencies(record)]
        around = record | _inner_currencies(record)
        shared = {
            name if _is_shared(name) else f"{_OUTER}{name}": each for name, each in around.items() if name not in arrays
        }
        items = (item for name in arrays for item in cast(list[object], record[name]))
        return [
            shared | item | _inner_currencies(item) if isinstance(item, dict) else _as_event(item) for item in items
        ]

    def _is_dated(self, record: object) -> bool:
        members = record.items() if isinstance(record, dict) else ()
        return any(isinstance(each, str) and self._recognises(name) and is_date(each) for name, each in members)

    def _walk(self) -> Iterator[tuple[JsonPath, bool, int, object]]:
        return JsonStream(self._path).walk(
            lambda record: not _holds_objects(record) or self._is_event(record), self._wrappers
        )

    def _records(self) -> Iterator[Callable[[], Records]]:
        inherited = self._inherited
        found = (
            (line, self._item(path, value) if path in inherited else _as_event(value))
            for path, is_item, line, value in self._walk()
            if is_item and (len(path) == 1 or path in inherited)
        )
        while batch := list(islice(found, ROWS_PER_BATCH)):
            yield partial(list, batch)

    def _item(self, array: JsonPath, value: object) -> Record | InforceError:
        if isinstance(value, list) and (columns := self._columns[array]):
            if len(value) != len(columns):
                return say.error("values_and_columns", found=len(value), width=len(columns))
            value = dict(zip(columns, value, strict=True))
        return self._inherited[array] | value if isinstance(value, dict) else _as_event(value)

    def _outline(self) -> None:
        """Find which arrays hold the events: those with a known name among their keys, or else all."""
        arrays: dict[JsonPath, _Array] = {}
        objects: dict[JsonPath, Record] = {}
        for path, is_item, _, value in self._walk():
            if len(path) > 1:
                self._wrappers.add(path[0])
            if len(path) > 1 and is_item:
                array = arrays.get(path) or arrays.setdefault(path, _Array())
                array.items += 1
                if isinstance(value, dict | list) and array.items <= ROWS_PER_BATCH and not array.has_dates:
                    names, values = (value, value.values()) if isinstance(value, dict) else ((), value)
                    array.known_names = max(array.known_names, sum(map(self._recognises, names)))
                    array.has_dates = any(isinstance(each, str) and is_date(each) for each in values)
                    array.is_of_arrays = isinstance(value, list)
            elif len(path) > 1:
                objects.setdefault(path[:-1], {})[str(path[-1])] = value
        for path, array in arrays.items():
            if array.is_of_arrays and (name := _naming_columns(objects.get(path[:-1], {}))):
                array.columns = cast(list[str], objects[path[:-1]][name])
                array.known_names = sum(map(self._recognises, array.columns))
                objects[path[:-1]] = {key: each for key, each in objects[path[:-1]].items() if key != name}
        shared = self._around_events(objects)
        # An array of errors or of links may have an `id` too, but has no dates.
        best = max(((bool(each.known_names), each.has_dates) for each in arrays.values()), default=None)
        for path, array in arrays.items():
            if (bool(array.known_names), array.has_dates) == best:
                self._inherited[path], self._columns[path] = _nearest(shared, path), array.columns
                self.titles.append(_dotted(path))
            else:
                message = say("other_array", name=quoted(_dotted(path)))
                self.notes.append(ReadingNote("other_array", message, array.items, (), True, array.has_dates))
        self.notes = added(self.notes)

    def _around_events(self, objects: dict[JsonPath, Record]) -> dict[JsonPath, object]:
        """The members that hold for the events. The others are named, and an event among them is counted."""
        shared: dict[JsonPath, object] = {}
        unread: dict[str, None] = {}
        for path, record in objects.items():
            if len(path) > 1 and self._is_dated(record) and self._is_event(record):
                message = say("event_outside_arrays", name=quoted(_dotted(path)))
                self.notes.append(ReadingNote("other_object", message, 1, (), True, True))
                continue
            for name, value in record.items():
                if isinstance(value, str) and _is_shared(name):
                    shared[*path, name] = value
                    continue
                if type(value) is str and len(self.titles) < MOST_COLUMNS:
                    self.titles.append(value)
                if len(unread) < _NAMES_LISTED:
                    unread[_dotted((*path, name))] = None
        if unread:
            self.notes.append(ReadingNote("outside_events", say("outside_events", names=listing(map(quoted, unread)))))
        return shared


def json_lines(path: Path) -> Iterator[Callable[[], Records]]:
    line = 1
    for block in text_blocks(path, limits.EVENT_BYTES):
        yield partial(_of_lines, block, line, path)
        line += block.count("\n")


def _of_lines(block: str, first: int, path: Path) -> Records:
    found: Records = []
    for line, text in enumerate(block.split("\n"), first):
        if text.strip():
            try:
                found.append((line, _as_event(parse_json(Source(str(path), text.removeprefix("\ufeff"), line)))))
            except InforceError as error:
                found.append((line, error))
    return found


def _inner_currencies(record: Record) -> Record:
    """A currency within one of its objects, as a column of its own, so that it is not carried through unseen."""
    inner = ((name, each | _inner_currencies(each)) for name, each in record.items() if isinstance(each, dict))
    return {
        f"{name}.{key}": value
        for name, each in inner
        for key, value in each.items()
        if isinstance(value, str) and currency_subject(key) is not None
    }


def _runs(records: Records) -> list[RowRun]:
    runs = []
    for names, group in groupby(records, key=lambda each: tuple(each[1]) if isinstance(each[1], dict) else each[1]):
        lines, found = zip(*group, strict=True)
        if isinstance(names, tuple):
            runs.append(
                RowRun(InputTable(names), lines, [tuple(each.values()) for each in found], may_hold_remarks=False)
            )
        else:
            runs.append(RowRun(InputTable(()), lines, [()] * len(lines), names, may_hold_remarks=False))
    return runs


def _as_event(value: object) -> Record | InforceError:
    return value if isinstance(value, dict | InforceError) else say.error("line_not_an_event")


def _holds_objects(record: Record) -> bool:
    """Whether an array of objects lies within it, or an empty one that may have been meant to hold them, or a table."""
    is_table = _naming_columns(record) and any(
        isinstance(each, list) and each and isinstance(each[0], list) for each in record.values()
    )
    return bool(is_table) or any(
        _holds_objects(each) if isinstance(each, dict) else not each or isinstance(each[0], dict)
        for each in record.values()
        if isinstance(each, dict | list)
    )


def _naming_columns(record: Record) -> str | None:
    """The member that lists a table's headings, each once."""
    for name, each in record.items():
        if (
            isinstance(each, list)
            and comparable(name) in _COLUMNS
            and len({cell for cell in each if type(cell) is str}) == len(each)
        ):
            return name
    return None


def _is_shared(name: str) -> bool:
    """A wrapper's own date, identifier or version is that of the export, and not of its events."""
    return general_names().get(comparable(name)) in ("rulebook", "decision") or currency_subject(name) is not None


def _nearest(shared: dict[JsonPath, object], array: JsonPath) -> Record:
    """Of the members that bear one name, the closest to the array. Two as close give both values, which is refused."""
    found: dict[str, dict[int, dict[str, None]]] = {}
    for path, value in shared.items():
        if closeness := next((at for at, (a, b) in enumerate(zip(path, array, strict=False)) if a != b), 0):
            found.setdefault(str(path[-1]), {}).setdefault(closeness, {})[str(value)] = None
    return {name: ", ".join(values[max(values)]) for name, values in found.items()}


def _dotted(path: JsonPath) -> str:
    return ".".join(map(str, path[1:]))
