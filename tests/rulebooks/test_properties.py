import random
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import inforce
from inforce.engine.store.store import Store
from inforce.library import Library
from strategies import IDENTITY, NO_DEFAULT, events, full_events, prices
from support import plain


def decided(library, event):
    try:
        return library.evaluate(event).to_dict()
    except inforce.InforceError as error:
        assert {problem.kind for problem in error.problems} == {"invalid_event"}
        return None


@pytest.fixture(scope="module")
def shuffled():
    """Rule A-9 with the rules and gates of each clause in another order."""
    store, chance = Store.bundled(), random.Random(7)
    for version in store.rulebook("cdcc-a9").versions:
        for clause in version.clauses.values():
            chance.shuffle(clause.rules)
            chance.shuffle(clause.gates)
    return Library(store)


@settings(max_examples=200)
@given(event=events())
def test_the_order_of_rules_never_matters(library, shuffled, event):
    assert decided(shuffled, event) == decided(library, event)


CLAUSES = [
    "clause 1\n  x is 1 when n > 0\n  otherwise x is 0\n",
    "clause 2\n  x is 2 when n > 5 and p\n    despite 1\n",
    "clause 3\n  x is 3 when n > 8\n    subject to 2\n",
    "clause 4\n  x is 1 when not p\n",
]


@settings(max_examples=40)
@given(order=st.permutations(CLAUSES), n=st.sampled_from([None, 0, 1, 6, 9]), p=st.sampled_from([None, True, False]))
def test_nor_does_the_order_of_clauses(book, order, n, p):
    def result(clauses):
        head = "fact n: number\nfact p: yes/no\nterm x: number\ndecision d\n  gives x\n"
        decision = book(head + "".join(clauses)).decide(n=n, p=p)
        return decision.status, decision.outputs, decision.missing, set(decision.clauses)

    assert result(order) == result(CLAUSES)


@settings(max_examples=300)
@given(event=full_events, withheld=st.sets(st.sampled_from(sorted(NO_DEFAULT)), min_size=1, max_size=5))
def test_adding_facts_never_changes_an_output(library, event, withheld):
    """The facts added have no default and record no exception."""
    before = decided(library, {name: value for name, value in event.items() if name not in withheld})
    after = decided(library, event)
    assume(after)
    assert before["outputs"].items() <= after["outputs"].items()
    assert set(before["missing"]) <= withheld
    if before["status"] == "decided":
        assert after["outputs"] == before["outputs"]
    if before["alternatives"] and after["status"] == "decided":
        assert after["outputs"] in [each["outputs"] for each in before["alternatives"]]


@settings(max_examples=150)
@given(event=events())
def test_rule_a9_has_no_gap_and_no_conflict_and_explains_itself(library, event):
    assume(decided(library, event))
    decision = library.evaluate(event)
    assert decision.status in ("decided", "discretion", "needs_facts")
    assert all(f"({name})" in plain(decision.explain("fr")) for name in decision.missing)


def amount(text):
    return Fraction(text.split()[0])


@settings(max_examples=200)
@given(
    identity=st.fixed_dictionaries(IDENTITY),
    instrument=NO_DEFAULT["instrument"],
    price=prices.filter(lambda price: Fraction(price) >= 1),
    old=st.integers(1, 9),
    more=st.integers(1, 20),
    unit=st.integers(1, 1000),
    contracts=st.integers(-50, 50),
)
def test_a_split_keeps_a_positions_value(library, identity, instrument, price, old, more, unit, contracts):
    event = {"action": "split", "new_shares": old + more, "old_shares": old, "share_price": "1"}
    event |= {"instrument": instrument, "price": price, "unit": unit, "contracts": contracts}
    outputs = {
        name: amount(value) for name, value in library.evaluate(identity | event).outputs.items() if "new" in name
    }
    before = Fraction(price) * unit * contracts
    after = outputs["new_price"] * outputs["new_multiplier"] * outputs["new_contracts"]
    # Each contract may lose less than one share, and each share's price may move by half a cent.
    rounding = Fraction(price) * old / (old + more) + outputs["new_multiplier"] * Fraction(1, 200)
    assert abs(after - before) <= rounding * abs(outputs["new_contracts"])
    assert outputs["new_unit"] == outputs["new_multiplier"]
