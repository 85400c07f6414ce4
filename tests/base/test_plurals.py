"""A message agrees with its number, by the rule of each language."""

import pickle
from fractions import Fraction

import pytest

from inforce.base.text import NBSP, Catalogue, Text, listing
from inforce.engine.model.notation import counted

MESSAGES = """
[days]
en = "{count} {count:day|days}"
fr = "{count} {count:jour|jours}"

[ways]
en = "{found:one way|# ways}"
fr = "{found:d'une façon|de # façons}"

[missing]
en = "{names} {names:is|are} missing"
fr = "{names} {names:manque|manquent}"

[progress]
en = "{count} of {total:,}, line {line}"
fr = "{count} sur {total:,}, ligne {line}"
"""


@pytest.fixture
def say(tmp_path):
    (tmp_path / "messages.toml").write_text(MESSAGES, "utf-8")
    return Catalogue(tmp_path / "messages.toml")


@pytest.mark.parametrize(
    ("count", "en", "fr"),
    [
        (0, "0 days", "0 jour"),
        (1, "1 day", "1 jour"),
        (-1, "-1 day", "-1 jour"),
        (2, "2 days", "2 jours"),
        (-2, "-2 days", "-2 jours"),
        (1001, "1,001 days", f"1{NBSP}001 jours"),
        (Fraction(1, 3), "1/3 days", "1/3 jour"),
    ],
)
def test_a_number_chooses_its_words(say, count, en, fr):
    assert say("days", count=count) == counted("day", count) == Text(en, fr)


def test_a_number_that_is_already_written_out_still_chooses():
    assert counted("business_day", Fraction(3, 2)) == Text("1.5 business days", "1,5 jour ouvrable")
    assert counted("hour", Fraction(5, 2)) == Text("2.5 hours", "2,5 heures")


def test_a_form_may_hold_the_number(say):
    assert say("ways", found=1) == Text("one way", "d’une façon")
    assert say("ways", found=1200) == Text("1,200 ways", f"de 1{NBSP}200 façons")


def test_a_verb_agrees_with_a_list(say):
    assert say("missing", names=listing(["a"])) == Text("a is missing", "a manque")
    assert say("missing", names=listing(["a", "#"])) == Text("a and # are missing", "a et # manquent")


def test_thousands_are_set_off_in_a_count_and_not_in_a_line_number(say):
    assert say("progress", count=1000, total=25000, line=2014) == Text(
        "1,000 of 25,000, line 2014", f"1{NBSP}000 sur 25{NBSP}000, ligne 2014"
    )


def test_a_listing_is_a_text_like_any_other():
    listed, plain = listing("ab"), Text("a and b", "a et b")
    assert listed == plain and plain == listed and len({listed, plain}) == 1
    assert pickle.loads(pickle.dumps(listed)).count == 2
