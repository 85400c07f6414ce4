"""Numbers as prose writes them, with separators that logic does not take."""

import re

_SPACE = " \u00a0\u202f\u2009'’_"
SEPARATED = re.compile(rf"(?<![\w.:])[0-9]+(?:[,.{_SPACE}][0-9]+)+")
_FORMS = (
    (re.compile(rf"[1-9][0-9]{{0,2}}(?:[,{_SPACE}][0-9]{{3}})+(?:\.[0-9]+)?"), "."),
    (re.compile(rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[.{_SPACE}][0-9]{{3}})+),[0-9]+"), ","),
)


def as_logic(written: str) -> str | None:
    """The same number as logic writes it, or None where this is not one number. `1,000` is a thousand."""
    for form, point in _FORMS:
        if form.fullmatch(written):
            return ".".join(re.sub("[^0-9]", "", part) for part in written.split(point))
    return None
