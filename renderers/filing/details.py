"""What only the filer knows. Whatever is not given stays a blank in brackets."""

from collections.abc import Mapping
from datetime import date

from inforce.base.diagnostics import InforceError, nearest, quoted
from inforce.base.text import LANGS, Lang, Text, french_spacing, listing
from inforce.engine.model.event_values import read_date
from inforce.engine.model.notation import date_in_words

from .messages import say

DATES = ("date", "approved", "effective")
NAMES = ("filer", "number", *DATES, "purpose", "statute", "contact", "signatory", "signatory_title")
_LONGEST = 5_000

Detail = str | date | Mapping[str, str]


def option_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


class Details:
    """A value is one text for both languages, or a text for each."""

    def __init__(self, given: Mapping[str, Detail | None]) -> None:
        self.dates: dict[str, date] = {}
        self._texts: dict[tuple[str, Lang], str] = {}
        for name, value in given.items():
            if name not in NAMES:
                hint = nearest(name, NAMES) or listing(NAMES, "or")
                raise say.error("unknown_detail", hint=hint, name=quoted(name))
            if value:
                self._take(name, value)

    def _take(self, name: str, value: Detail) -> None:
        if name in DATES:
            try:
                self.dates[name] = value if isinstance(value, date) else read_date(str(value).strip())
            except InforceError as error:
                raise InforceError(*(each.placed(Text.same(option_of(name))) for each in error.problems)) from None
            return
        if isinstance(value, Mapping) and not set(value) <= set(LANGS):
            raise say.error("detail_languages", option=option_of(name))
        # A sentence meant for one language would otherwise be filed in the other's notice.
        if name == "purpose" and not isinstance(value, Mapping):
            raise say.error("detail_languages", option=option_of(name))
        for lang in LANGS:
            text = " ".join(str(value.get(lang, "") if isinstance(value, Mapping) else value).split())
            if len(text) > _LONGEST:
                raise say.error("detail_too_long", option=option_of(name), most=_LONGEST)
            self._texts[name, lang] = french_spacing(text) if lang == "fr" else text

    def get(self, name: str, lang: Lang) -> str:
        """Empty if it was not given."""
        return date_in_words(self.dates[name])[lang] if name in self.dates else self._texts.get((name, lang), "")


def blank(name: str) -> Text:
    return say("blank", what=say(f"blank_{name}"))
