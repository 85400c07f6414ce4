"""The options of a replay, saved as TOML, so that next month's file takes one option."""

import json
import re
from collections.abc import Collection, Mapping
from datetime import date, time
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from inforce.base.decoding import read_text
from inforce.base.formats import STORED_FORMATS
from inforce.base.structures import Structure, parse_toml, read_stored, read_with
from inforce.engine.model import limits
from inforce.engine.model.event_values import Figures, as_text
from inforce.messages import say

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_OF_ONE_RUN = ("version", "against", "include_proposed", "ledger", "jobs", "trace")
"""An impact and a filing compare two versions of their own, and pass over these."""


def _fact(value: object) -> object:
    """A number of TOML's is exact, and never has thousands."""
    if isinstance(value, list | dict):
        return [_fact(each) for each in value] if isinstance(value, list) else {k: _fact(v) for k, v in value.items()}
    if isinstance(value, Decimal):
        return Figures(value)
    return value.isoformat() if isinstance(value, date | time) else value


def _several(value: object) -> list[str]:
    return [as_text(each) for each in (value if isinstance(value, list) else [value])]


Name = Annotated[str, read_with(as_text)]
"""A version or a sheet may be named by a year, which needs no quotation marks."""
Several = Annotated[list[str], read_with(_several)]


class Profile(Structure):
    """Each field is named as `Library.replay`'s argument, and its key in the file as the command's option."""

    format: int = 1
    maps: Several = Field([], alias="map")
    where: Several = Field([])
    group_by: Several = Field([])
    sheet: Name | None = None
    decimal: Literal["comma", "point"] | None = None
    dates: Literal["dmy", "mdy"] | None = None
    ragged: bool = False
    version: Name | None = None
    include_proposed: bool = False
    against: Name | None = None
    ledger: str | None = None
    jobs: int = 1
    trace: bool = False
    facts: dict[str, Annotated[object, read_with(_fact)]] = Field({}, alias="set")
    data: dict[str, Several] = Field({})
    lists: dict[str, Several] = Field({}, alias="list")


FILE_OPTIONS = ("ledger", "data", "lists")
"""Those that name files, which are found from the profile's own folder."""


def read_profile(path: Path) -> dict[str, Any]:
    """The options that it gives, as arguments of `Library.replay`."""
    profile = read_stored(Profile, "profile", parse_toml(read_text(path, limits.EVENT_BYTES), path), path)
    given = {name: getattr(profile, name) for name in profile.model_fields_set - {"format"}}
    return given | {name: _beside(given[name], path.parent) for name in FILE_OPTIONS if name in given}


def _beside(value: Any, folder: Path) -> Any:
    if isinstance(value, dict):
        return {name: _beside(each, folder) for name, each in value.items()}
    return [_beside(each, folder) for each in value] if isinstance(value, list) else folder / Path(value).expanduser()


def with_profile(path: Path, given: Mapping[str, Any], accepted: Collection[str]) -> dict[str, Any]:
    """What is `given` wins over the profile. Facts and files are joined by name, and renamings one after the other."""
    found = dict(given)
    for name, saved in read_profile(path).items():
        own = given.get(name)
        if name not in accepted:
            if name not in _OF_ONE_RUN:
                raise say.error("option_for_replay", path=path, name=key_in_profile(name))
        elif not own:
            found[name] = saved
        elif isinstance(saved, dict):
            found[name] = saved | dict(own)
        elif name == "maps":
            found[name] = [*saved, *own]
        elif name == "where":
            columns = set(map(_column_of, own))
            found[name] = [*(each for each in saved if _column_of(each) not in columns), *own]
    return found


def _column_of(condition: str) -> str:
    return condition.partition("=")[0].rstrip("! ").casefold()


def key_in_profile(name: str) -> str:
    return Profile.model_fields[name].alias or name


def profile_text(options: Mapping[str, Any]) -> str:
    """`options` are arguments of `Library.replay`. Those that are empty, or that no profile holds, are left out."""
    lines, tables = [f"format = {STORED_FORMATS['profile']}"], []
    for name in Profile.model_fields:
        if isinstance(value := options.get(name), Mapping) and value:
            tables += [
                "",
                f"[{key_in_profile(name)}]",
                *(f"{_key(key)} = {_toml(each)}" for key, each in value.items()),
            ]
        elif value:
            lines.append(f"{key_in_profile(name)} = {_toml(value)}")
    return "\n".join([*lines, *tables, ""])


def _key(name: str) -> str:
    return name if _BARE_KEY.fullmatch(name) else _toml(name)


def _toml(value: object) -> str:
    """JSON's way of writing a text is TOML's too, but for one control character."""
    if isinstance(value, list | tuple):
        items = list(map(_toml, value))
        return f"[{items[0]}]" if len(items) == 1 else "[\n" + "".join(f"    {each},\n" for each in items) + "]"
    return json.dumps(value if isinstance(value, int) else str(value), ensure_ascii=False).replace("\x7f", "\\u007f")
