from datetime import date
from typing import Annotated, Literal

import pytest
from pydantic import Field

from inforce.base.diagnostics import InforceError
from inforce.base.structures import Structure, in_file, parse_toml, read_with, validated
from inforce.engine.model.event_values import read_date
from inforce.renderers.filing.details import Details
from support import plain


class Column(Structure):
    name: str


class Options(Structure):
    columns: list[Column] = Field(default_factory=list)
    dates: Literal["dmy", "mdy"] = "dmy"
    workers: int = Field(1, gt=0)
    trace: bool = False
    since: Annotated[date | None, read_with(read_date)] = None


def read(text):
    return validated(Options, parse_toml(text, "run.toml"), in_file("run.toml"))


@pytest.mark.parametrize(
    ("text", "en", "fr"),
    [
        ("columns = [{name = 'a'}, {}]", "key “columns”, item 2, key “name”: A value is required.", "élément 2"),
        ("columns = [{name = 1}]", "Write text", "Écrivez du texte"),
        ("columns = [1]", "Write names with their values.", "Écrivez des noms"),
        ("columns = 'a'", "Write a list", "Écrivez une liste"),
        ("dates = 'ymd'", "Write “dmy” or “mdy”.", "Écrivez « dmy » ou « mdy »."),
        ("workers = 0", "key “workers”: “0” is not a valid value", "clé « workers » : La valeur « 0 »"),
        ("trace = 'perhaps'", "Write true or false.", "Écrivez true ou false."),
        ("worker = 2", "Did you mean “workers”?", "Vouliez-vous dire « workers »?"),
        ("since = 'soon'", "run.toml, key “since”: “soon”", "run.toml, clé « since » :"),
        ("\ndates = ", "run.toml:2: This is not valid TOML.", "pas du TOML valide"),
    ],
)
def test_a_fault_is_told_with_its_place_in_both_languages(text, en, fr):
    with pytest.raises(InforceError) as raised:
        read(text)
    assert en in plain(raised.value.summary("en")) and fr in plain(raised.value.summary("fr"))


def test_a_sound_file_is_read():
    assert read("since = '2024-02-29'\nworkers = 2").since == date(2024, 2, 29)


def test_every_faulty_detail_of_a_notice_is_told_at_once():
    with pytest.raises(InforceError) as raised:
        Details({"filer": "x" * 5_001, "contact": {"de": "x"}, "signatori": "x", "number": 27, "date": ""})
    found = [(each.kind, each.place.en) for each in raised.value.problems]
    assert found[:2] == [("detail_too_long", "--filer"), ("detail_languages", "--contact")]
    assert [kind for kind, _ in found[2:]] == ["unknown_key"] and "“signatory”" in raised.value.summary()
