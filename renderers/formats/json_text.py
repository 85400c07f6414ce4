"""JSON on one line, in which a number that came from a file is written back as it was."""

import json
import re

from inforce.engine.model.event_values import Figures

_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")
plain = json.JSONEncoder(ensure_ascii=False, check_circular=False, default=str).encode


def dumps(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{plain(key)}: {dumps(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(dumps, value)) + "]"
    return value if isinstance(value, Figures) and _NUMBER.fullmatch(value) else plain(value)
