import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inforce.base.diagnostics import InforceError, Source
from inforce.engine.store.store import Store
from inforce.grammar.editing.formatting import formatted

UNTIDY = """

# First.
version   1   # Why.
source A  #1 notice
clause 1
\ten :  One,
\t\t\ttwo.

\t\t|a|bcd|
\t\t|ef|g
\t# Under the clause.


\tx  is "a  b"
\t\t\t# Within.
\t\t\tor y
\ttable
\t\t|when kind|x|
\t\t|a|  10 |
\t\t\ten: |A||
\t# Last of it.
# About 2.
clause 2
      en: Two.
# End."""

TIDY = """\
# First.
version 1   # Why.
source A  #1 notice

clause 1
  en: One,
    two.

    | a  | bcd |
    | ef | g   |
  # Under the clause.

  x is "a  b"
    # Within.
    or y
  table
    | when kind | x  |
    | a         | 10 |
      en: | A | |
  # Last of it.

# About 2.
clause 2
  en: Two.
# End.
"""


def test_the_layout():
    assert formatted(Source("", UNTIDY)) == formatted(Source("", TIDY)) == TIDY


def test_a_long_paragraph_is_wrapped():
    lines = formatted(Source("", "clause 1\n  en: " + "word | # " * 40)).splitlines()
    assert max(map(len, lines)) <= 120
    assert " ".join(lines).split()[3:] == ["word", "|", "#"] * 40


@pytest.mark.parametrize("name", Store.bundled().names)
def test_the_bundled_rulebooks_are_laid_out_and_return_to_it(name):
    for sources in Store.bundled().rulebook(name).sources:
        for source in sources:
            untidy = re.sub(r"(?m)^( +\|.*)$", lambda row: re.sub(r"(?<=\S) +\|", " |", row[0]), source.text)
            untidy = untidy.replace("\n\n", "  \n\n\n")
            assert formatted(Source(source.path, untidy)) == formatted(source) == source.text, source.path


LINES = [
    "en: a  b",
    "fr:",
    "fr: | a | b",
    "| c |d|",
    "# note",
    "",
    "x is  1",
    "and y # z",
    "when y",
    "clause 2",
    "w " * 70,
]


@settings(max_examples=300)
@given(st.lists(st.tuples(st.sampled_from(["", "   ", "   ", "\t\t", " " * 9]), st.sampled_from(LINES)), max_size=6))
def test_whatever_parses_is_laid_out_once_and_for_all(lines):
    try:
        text = formatted(Source("", "\n".join(["clause 1", *map("".join, lines)])))
    except InforceError:
        return
    assert text is not None
    assert formatted(Source("", text)) == text
