"""The Jinja environment that every HTML page is rendered in."""

import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from inforce.base.diagnostics import printable

if TYPE_CHECKING:
    from jinja2 import Environment

SHARED_TEMPLATES = Path(__file__).with_name("templates")

_ODD_SPACE = re.compile("[\r\v\f\x85\u2028\u2029]")
# These would reorder the text around them, so that a page could read otherwise than it is written.
_DIRECTION_OVERRIDE = "\u202a-\u202e\u2066-\u2069"
_NOT_XML = "\ufffe\uffff"
_REPLACED = re.compile(f"[{_DIRECTION_OVERRIDE}{_NOT_XML}]")


def displayable(text: str) -> str:
    """The text with a visible stand-in for each character that a browser or a terminal would obey."""
    return printable(_REPLACED.sub("\ufffd", _ODD_SPACE.sub(" ", text)))


@cache
def environment(*folders: Path) -> "Environment":
    """Autoescaped, and strict about names. Templates come from `folders`, then from the shared ones."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    return Environment(
        loader=FileSystemLoader([*folders, SHARED_TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def render_page(folder: Path, template: str, /, **values: object) -> str:
    return displayable(environment(folder).get_template(template).render(values))
