from hypothesis import given
from hypothesis import strategies as st

from inforce.base.diagnostics import Source
from inforce.grammar.editing.rewording import Rewording, reword, storable
from inforce.grammar.parsing.parser import parse

TEXT = """\
# Fees.
clause 1  # the first
  en: Old words
    over two lines.
  # Checked.
  fr: Anciens mots.

  fee is 5  # logic

clause 2
    # Nothing yet.
  fee is 6 when late

example "one"
  expect fee is 5
"""


def reworded(*changes, text=TEXT):
    return reword([Source("a.rules", text)], changes)[0].text


def test_only_the_wording_changes():
    expected = TEXT.replace("en: Old words\n    over two lines.", "en (official): New words.")
    assert reworded(Rewording("1", "en", ("New words.",), official=True)) == expected


def test_wording_is_added_without_swallowing_a_comment():
    added = reworded(Rewording("2", "fr", ("Mots.",)), Rewording("2", "en", ("Words.",), heading="Late"))
    assert added == TEXT.replace("yet.\n", "yet.\n  heading en: Late\n  en: Words.\n  fr: Mots.\n")


def test_an_inherited_clause_is_reworded_after_the_last_clause():
    added = reworded(Rewording("3(a)", "fr", ("Un.", (("a", "b"), ("1", "")))))
    assert added == TEXT.replace("late\n", "late\n\nreword 3(a)\n  fr: Un.\n\n    | a | b |\n    | 1 |  |\n")


def test_tabs_stay_tabs():
    text = reworded(Rewording("1", "fr", ("Un.", "Deux.")), text="clause 1\n\ten: One.\n\tfee is 5\n")
    assert text == "clause 1\n\ten: One.\n\tfr: Un.\n\n\t  Deux.\n\tfee is 5\n"


WORDS = st.lists(
    st.sampled_from(
        ["|", "#", "fr:", "clause 2", "\u00a0", "\n", "\t", " ", " ", "\0", "é", "x" * 60, "\u2028", "\u2003"]
    )
).map("".join)
TABLES = st.lists(st.tuples(WORDS, WORDS), min_size=1, max_size=3).map(tuple)


@given(st.lists(WORDS | TABLES, max_size=4), st.sampled_from(["1", "2", "3"]))
def test_any_words_read_back_as_words(blocks, citation):
    module = parse([Source("a.rules", reworded(Rewording(citation, "en", tuple(blocks))))])
    clauses = {clause.citation.text: clause for clause in module.clauses}
    assert clauses[citation].wording["en"].blocks == storable(blocks)
    assert clauses["1"].wording["fr"].blocks == ("Anciens mots.",)
    assert [len(clauses[each].rules) for each in "12"] == [1, 1]
