"""Read one event from JSON or TOML. Numbers are kept as they were written."""

import json
import re
import tomllib
from pathlib import Path

from inforce.base.decoding import read_text
from inforce.base.diagnostics import InforceError, Source, Span, quoted
from inforce.engine.model import limits
from inforce.engine.model.event_values import Figures

from .messages import say

Record = dict[str, object]

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*+"?|[\[\]{}]')
_TOML_PLACE = re.compile(r"line (\d+), column (\d+)")
_JSON_HINTS = {
    "Expecting ','": "json_comma",
    "Expecting ':'": "json_colon",
    "Expecting property": "json_name",
    "Illegal trailing": "json_name",
    "Unterminated": "json_string",
    "Invalid control": "json_string",
    "Invalid \\": "json_backslash",
    "Extra data": "json_extra",
}


def read_event(path: Path) -> Record:
    return parse_event(Source(str(path), read_text(path, limits.EVENT_BYTES)), path.suffix.lower())


def parse_event(source: Source, suffix: str = "") -> Record:
    """With no telling suffix, what opens with a brace or a bracket is JSON."""
    if not source.text.strip():
        raise say.error("empty_file", path=source.path)
    is_toml = suffix == ".toml" or (suffix != ".json" and not source.text.lstrip().startswith(("{", "[")))
    event = _toml(source) if is_toml else parse_json(source)
    if not isinstance(event, dict):
        raise say.error("not_one_event", path=source.path)
    return event


def parse_json(source: Source) -> object:
    check_nesting(source)
    try:
        return DECODER.decode(source.text)
    except json.JSONDecodeError as error:
        raise broken_json(error, source) from None


def broken_json(error: json.JSONDecodeError, source: Source) -> InforceError:
    hint = next((key for start, key in _JSON_HINTS.items() if error.msg.startswith(start)), "json_value")
    at = min(error.pos, len(source.text.rstrip()) - 1)
    return say.error("broken_json", Span(source, at, at + 1), hint=say(hint))


def _without_repeats(pairs: list[tuple[str, object]]) -> Record:
    record = dict(pairs)
    if len(record) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise say.error("repeated_key", name=quoted(key))
            seen.add(key)
    return record


DECODER = json.JSONDecoder(
    parse_float=Figures, parse_int=Figures, parse_constant=Figures, object_pairs_hook=_without_repeats
)


def _toml(source: Source) -> Record:
    check_nesting(source)
    try:
        return tomllib.loads(source.text, parse_float=lambda text: Figures(text.replace("_", "")))
    except (ValueError, RecursionError) as error:
        place = _TOML_PLACE.search(str(error))
        at = len(source.text.rstrip()) - 1
        if place:
            before = source.text.split("\n")[: int(place[1]) - 1]
            at = sum(len(line) + 1 for line in before) + int(place[2]) - 1
        raise say.error("broken_toml", Span(source, at, at + 1)) from None


def check_nesting(source: Source) -> None:
    text, depth = source.text, 0
    if text.count("[") + text.count("{") > limits.EVENT_NESTING:
        for token in _STRING_OR_BRACKET.finditer(text):
            depth += (token[0] in "[{") - (token[0] in "]}")
            if depth > limits.EVENT_NESTING:
                raise say.error("nested_too_deep", Span(source, *token.span()), limit=limits.EVENT_NESTING)
