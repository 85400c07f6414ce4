"""A time of day that is written with its date, and perhaps its time zone."""

import re
from typing import NamedTuple

from inforce.base.diagnostics import quoted

from .messages import say

_TIMESTAMP = re.compile(
    r"(?:(?P<day>.*?[0-9])(?:t|,? (?:à |at )?|(?<=^[0-9]{8})-))??"
    r"(?P<clock>[0-9]{1,2} ?[:h] ?[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?(?: ?[ap]\.?m\.?)?)"
    r" ?(?P<zone>z|utc|[a-z]{1,3}t|h[an]e|[-+][0-9]{2}(?::?[0-9]{2})?)?",
    re.IGNORECASE,
)
_UNIVERSAL = re.compile(r"z|utc|gmt|[-+][0:]+", re.IGNORECASE)
_NO_DAY = ("1899-12-30", "1899-12-31", "1900-01-01")
"""Where a spreadsheet or a database puts a time that has no date."""
_LONGEST = 80


class Timestamp(NamedTuple):
    day: str
    clock: object
    zone: str


def split_timestamp(cell: object) -> Timestamp:
    """Each part as written. Rules keep local time, so one in universal time would be hours out."""
    parts = _TIMESTAMP.fullmatch(" ".join(cell.split())) if isinstance(cell, str) and len(cell) <= _LONGEST else None
    if not parts:
        return Timestamp("", cell, "")
    day, clock, zone = parts.groups("")
    if _UNIVERSAL.fullmatch(zone):
        raise say.error("universal_time", text=quoted(cell))
    return Timestamp("" if day in _NO_DAY else day, clock, zone)
