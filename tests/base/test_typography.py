"""Case and accents are dropped in one way, for names, searches and comparisons alike."""

import pytest

from inforce.base.typography import without_case_or_accents


@pytest.mark.parametrize(
    ("text", "plain"),
    [("BAX", "bax"), ("Échéance", "echeance"), ("E\u0301te\u0301", "ete"), ("ŒUVRE", "oeuvre"), ("CO₂e", "co2e")],
)
def test_case_and_accents_are_dropped(text, plain):
    assert without_case_or_accents(text) == plain


def test_a_raised_digit_can_be_kept_apart_from_a_plain_one():
    assert without_case_or_accents("É 10²", keep_variants=True) == "e 10²"
