"""How a rulebook says which list holds a row's group."""

import pytest

import inforce

RULES = """
decision share
  gives total
fact amount: number
fact others: list, optional
  {holds}
  field amount: number
  {field}
term total: number
clause 1
  total is amount + sum of its amount over others
"""
HOLDS = "holds the rest of its group"


@pytest.mark.parametrize(
    ("holds", "field", "kind"),
    [
        (HOLDS + " given size", "", "undeclared"),
        (HOLDS, "field colour: text", "group_field_unfilled"),
        (HOLDS, "field total: date", "group_field_unfilled"),
        (HOLDS, "field total: number, perhaps earlier", "earlier_needs_time"),
    ],
)
def test_a_list_that_no_group_could_fill_is_an_error(book, holds, field, kind):
    with pytest.raises(inforce.InforceError) as raised:
        book(RULES.format(holds=holds, field=field)).decide(amount=1)
    assert raised.value.problems[0].kind == kind


def test_the_words_of_these_lines_are_still_free_as_names(book):
    names = ["holds", "the", "rest", "group", "perhaps", "earlier"]
    facts = "".join(f"fact {name}: number, default 1\n" for name in names)
    rules = f"decision sums\n  gives total\n{facts}term total: number\nclause 1\n  total is {' + '.join(names)}\n"
    assert book(rules).decide(group=5).outputs == {"total": "10"}
