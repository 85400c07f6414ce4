"""The arguments that several use cases take, checked and put in the form that the readers need."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import ParamSpec, TypeVar

from inforce.base.diagnostics import quoted
from inforce.base.text import listing
from inforce.readers.events.headings import ReadOptions
from inforce.readers.events.tidying import DECIMAL_MARKS, Conventions

from .messages import say

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

File = str | PathLike[str]
Data = Mapping[str, File | Sequence[File]]
"""For each fact, its file or files of dated values."""

DECIMALS = tuple(DECIMAL_MARKS)
DATE_ORDERS = ("dmy", "mdy")


def data_files(data: Data | None) -> dict[str, list[Path]]:
    return {
        name: [Path(files)] if isinstance(files, str | PathLike) else [Path(each) for each in files]
        for name, files in (data or {}).items()
    }


def conventions(decimal: str | None, dates: str | None) -> Conventions:
    _check_choice("decimal", decimal, DECIMALS)
    _check_choice("dates", dates, DATE_ORDERS)
    return Conventions(DECIMAL_MARKS.get(decimal or "", ""), dates or "")


def read_options(
    facts: Mapping[str, object] | None,
    maps: Sequence[str],
    decimal: str | None,
    dates: str | None,
    sheet: str | None,
    where: Sequence[str] = (),
    ragged: bool = False,
) -> ReadOptions:
    return ReadOptions(
        facts or {}, maps, conventions(decimal, dates), sheet, [where] if isinstance(where, str) else where, ragged
    )


def takes_profile(method: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """The file that its `profile` argument names fills in its other keyword arguments."""

    @wraps(method)
    def with_options(*arguments: Arguments.args, **given: Arguments.kwargs) -> Returned:
        if path := given.get("profile"):
            from .replay.profiles import with_profile

            given.update(with_profile(Path(str(path)), given, method.__kwdefaults__ or ()))
        return method(*arguments, **given)

    return with_options


def _check_choice(name: str, value: str | None, choices: Collection[str]) -> None:
    if value and value not in choices:
        raise say.error("bad_argument", name=name, choices=listing(choices, "or"), value=quoted(value))
