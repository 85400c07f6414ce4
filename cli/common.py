"""What every command shares: its language, its rulebooks, its options and its output."""

import json
import os
import shutil
import sys
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

import click

from inforce.base.text import LANGS, Lang, Text
from inforce.display import WIDTH
from inforce.library import Library, load, rulebooks_folder

Function = TypeVar("Function", bound=Callable[..., Any])

DONE, NEEDS_ATTENTION, FAILED = 0, 1, 2
_NARROWEST = 60


def locale_language() -> Lang:
    for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(name):
            return "fr" if value.lower().startswith("fr") else "en"
    if sys.platform == "win32":
        import locale

        return "fr" if (locale.getlocale()[0] or "").lower().startswith("fr") else "en"
    return "en"


def asked_language(arguments: Sequence[str]) -> Lang:
    """Found before the command line is parsed, so that help and usage errors are in it too."""
    words = [part for argument in arguments for part in argument.split("=", 1)]
    asked = [value.lower() for flag, value in pairwise(words) if flag == "--lang"]
    return next((lang for lang in LANGS if asked[-1:] == [lang]), locale_language())


def current_language() -> Lang:
    lang: Lang = click.get_current_context().obj
    return lang


def option(*flags: str, **settings: Any) -> Callable[[Function], Function]:
    """Its `help` is the key of a message, which is looked up when help is printed."""
    settings.setdefault("help", f"option_{flags[0].lstrip('-').replace('-', '_')}")
    return click.option(*flags, **settings)


def _folder(context: click.Context, parameter: click.Parameter, named: Path | None) -> Path:
    return rulebooks_folder(named)


def _library(context: click.Context, parameter: click.Parameter, named: Path | None) -> Library:
    return load(named or rulebooks_folder())


def _language(context: click.Context, parameter: click.Parameter, value: str | None) -> str:
    return value or current_language()


PATH = click.Path(path_type=Path, readable=False)
rulebooks_option = option("--rulebooks", "library", type=PATH, metavar="DIR", callback=_library)
folder_option = option("--rulebooks", "folder", type=PATH, metavar="DIR", callback=_folder)
unused_rulebooks_option = option(
    "--rulebooks", type=PATH, metavar="DIR", expose_value=False, help="option_rulebooks_unused"
)
lang_option = option("--lang", type=click.Choice(LANGS, case_sensitive=False), callback=_language)
langs_option = option("--lang", type=click.Choice([*LANGS, "both"], case_sensitive=False), callback=_language)
json_option = option("--json", "as_json", is_flag=True)
version_option = option("--version", metavar="VERSION")


def width() -> int:
    return max(_NARROWEST, min(WIDTH, shutil.get_terminal_size((WIDTH + 1, 0)).columns - 1))


def strong(text: str) -> str:
    return text if os.environ.get("NO_COLOR") else click.style(text, bold=True)


def print_json(data: object) -> None:
    click.echo(json.dumps(data, ensure_ascii=False, indent=2))


def inform(text: Text) -> None:
    """Progress and confirmations go to standard error, so that results can be piped."""
    click.echo(text[current_language()], err=True)
