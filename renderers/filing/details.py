"""What only the filer knows. Whatever is not given stays a blank in brackets."""

import datetime
from collections.abc import Mapping
from typing import Annotated

from inforce.base.structures import Location, Structure, read_with, validated
from inforce.base.text import LANGS, Lang, Text, french_spacing
from inforce.engine.model.event_values import read_date
from inforce.engine.model.notation import date_in_words

from .messages import say

_LONGEST = 5_000

Detail = str | datetime.date | Mapping[str, str]


def _day(value: object) -> datetime.date | None:
    if not value:
        return None
    return value if isinstance(value, datetime.date) else read_date(str(value).strip())


def _text(value: object) -> Text | None:
    """One text for both languages, or a text for each."""
    if not value:
        return None
    given = value if isinstance(value, Mapping) else dict.fromkeys(LANGS, value)
    if not set(given) <= set(LANGS):
        raise say.error("detail_languages")
    en, fr = (" ".join(str(given.get(lang) or "").split()) for lang in LANGS)
    if max(len(en), len(fr)) > _LONGEST:
        raise say.error("detail_too_long", most=_LONGEST)
    return Text(en, french_spacing(fr))


def _text_by_language(value: object) -> Text | None:
    """A sentence meant for one language would otherwise be filed in the other's notice."""
    if value and not isinstance(value, Mapping):
        raise say.error("detail_languages")
    return _text(value)


_Day = Annotated[datetime.date | None, read_with(_day)]
_Text = Annotated[Text | None, read_with(_text)]


class _Given(Structure):
    filer: _Text = None
    number: _Text = None
    date: _Day = None
    approved: _Day = None
    effective: _Day = None
    purpose: Annotated[Text | None, read_with(_text_by_language)] = None
    statute: _Text = None
    contact: _Text = None
    signatory: _Text = None
    signatory_title: _Text = None


NAMES = tuple(_Given.model_fields)
DATES = tuple(name for name, field in _Given.model_fields.items() if field.annotation == datetime.date | None)


def option_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _as_option(location: Location) -> Text:
    return Text.same(option_of(str(location[0]))) if location[0] in NAMES else say("notice_details")


class Details:
    def __init__(self, given: Mapping[str, Detail | None]) -> None:
        values = dict(validated(_Given, dict(given), _as_option))
        self.dates = {name: value for name, value in values.items() if isinstance(value, datetime.date)}
        self._texts = {name: value for name, value in values.items() if isinstance(value, Text)}

    def get(self, name: str, lang: Lang) -> str:
        """Empty if it was not given."""
        return (date_in_words(self.dates[name]) if name in self.dates else self._texts.get(name, Text.same("")))[lang]


def blank(name: str) -> Text:
    return say("blank", what=say(f"blank_{name}"))
