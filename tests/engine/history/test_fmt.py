import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inforce.base.diagnostics import InforceError, Source
from inforce.engine.store.store import Store
from inforce.grammar.editing import formatting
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


def test_fmt_keeps_the_encoding_and_check_writes_nothing(office, cli):
    tidy = office.base.read_text("utf-8").replace("\n", "\r\n")
    untidy = tidy.replace("\n  ", "\n\t").encode("utf-16")
    office.base.write_bytes(untidy)
    assert (cli("fmt", "--check").status, office.base.read_bytes()) == (1, untidy)
    assert (cli("fmt").status, office.base.read_bytes()) == (0, tidy.encode("utf-16"))
    assert cli("fmt", "fees", "--check").status == 0


def test_a_file_that_does_not_parse_is_left_and_the_others_are_done(office, cli):
    broken = Path("rulebooks/fees/0.rules")
    broken.write_text("clause 1\n      x is (\n")
    office.edit(office.base, "gives fee", "gives   fee")
    ran = cli("fmt")
    assert (ran.status, broken.read_text()) == (2, "clause 1\n      x is (\n")
    assert "0.rules:2" in ran.err and "gives fee" in office.base.read_text("utf-8")


def test_a_layout_that_would_change_the_meaning_is_not_written(office, cli, monkeypatch):
    monkeypatch.setattr(formatting, "_single_spaced", lambda line: line.replace("clause 1(a)", "clause 1 (a)"))
    before = office.state()
    assert (cli("fmt").status, office.state()) == (2, before)
