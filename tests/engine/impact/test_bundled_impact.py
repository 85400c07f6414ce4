"""The bundled amendments, whose effects are known from their notices; and mutants of a bundled version."""

import importlib.util
from datetime import date
from fractions import Fraction
from itertools import islice
from pathlib import Path

import pytest

from inforce.engine.concordance.unfollowed import problems
from inforce.engine.impact.findings import Findings
from inforce.engine.impact.version_pair import PinnedVersion
from inforce.engine.impact.wording import hold_wording
from inforce.engine.store.store import Store

_spec = importlib.util.spec_from_file_location("mutants", Path(__file__).with_name("mutants.py"))
mutants = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(mutants)


@pytest.fixture(scope="module")
def a9(library):
    return library.impact("cdcc-a9", "2015", "2021")


def outcomes(decision):
    return {each["outputs"].get("outcome") for each in decision["alternatives"] or [decision]}


def changes(impact, clause, **facts):
    found = impact.to_dict()["differences"]
    return [each for each in found if clause in each["clauses"] and facts.items() <= each["event"].items()]


@pytest.mark.parametrize(
    ("clause", "facts", "old", "new"),
    [
        ("A-902(3)", {"instrument": "option", "action": "cash_dividend"}, "adjust", "no_adjustment"),
        ("A-902(3)", {"instrument": "option", "action": "cash_dividend"}, "no_adjustment", "adjust"),
        ("A-902(4)", {"instrument": "future", "action": "cash_dividend"}, "adjust", "no_adjustment"),
        ("A-902 IP(1)(i)", {"schedule": "accelerated_or_deferred"}, "adjust", "no_adjustment"),
        ("A-902 IP(1)(ii)", {"instrument": "option", "action": "stock_dividend"}, "adjust", "no_adjustment"),
        ("A-902 IP(1)(vi)", {"instrument": "future", "action": "stock_dividend"}, "adjust", "no_adjustment"),
    ],
)
def test_the_2021_amendment_moves_these_outcomes(a9, clause, facts, old, new):
    assert any(old in outcomes(e["old"]) and outcomes(e["new"]) == {new} for e in changes(a9, clause, **facts))


def test_cash_for_a_futures_fraction_moves_from_splits_to_consolidations(a9):
    found = changes(a9, "A-902(10)(iv)", instrument="future")
    paid = {
        (
            each["event"]["action"] == "consolidation",
            *(each[side]["outputs"]["cash"] != "0.00 CAD" for side in ("old", "new")),
        )
        for each in found
    }
    assert paid == {(True, False, True), (False, True, False)}


def test_the_list_is_short_complete_and_realistic(a9, library):
    found = a9.to_dict()
    assert len(found["differences"]) <= 25
    assert found["undecided"] == []
    for each in found["differences"]:
        assert 1 <= Fraction(each["event"].get("usd_cad", 1)) <= Fraction(3, 2)
        assert not any("/" in str(value) for value in each["event"].values())
        assert date.fromisoformat(each["event"]["date"]).isoweekday() <= 5
        for side, version in (("old", "2015"), ("new", "2021")):
            decided = library.evaluate(each["event"], version=version).to_dict()
            assert (decided["status"], decided["outputs"]) == (each[side]["status"], each[side]["outputs"])
    assert [a9.mark(each, each) for each in ("A-902(3)", "A-902(5)(i)")] == ["changes_decisions", "wording_only"]
    assert a9.mark("A-902 IP(2)(ix)(i)", "A-902 IP(2)(ix)(i)") != "changes_decisions"


def test_regulatory_capital_gets_the_reduced_rates(library):
    found = library.impact("bourse-margin", "2002", "2003").to_dict()
    rates = set()
    for each in found["differences"]:
        value = Fraction(each["event"]["price"].split()[0]) * int(each["event"]["quantity"])
        rates.add((*each["clauses"], Fraction(each["new"]["outputs"]["margin"].split()[0]) / value))
    said = [each["changes"][-1]["message"] for each in found["items"]]
    assert [each.endswith(f"is {rate}% instead of 50%.") for each, rate in zip(said, (30, 25), strict=True)] == [
        True
    ] * 2
    assert rates == {("7202(2)(v)", Fraction(30, 100)), ("7213(3)(v)", Fraction(25, 100))}
    assert found["undecided"] == []


def test_mutants_are_noticed():
    verdicts = [
        mutants.verdict(old, new) for _, old, new in islice(mutants.mutants("bourse-margin", "2003", seed=1), 4)
    ]
    assert "MISSED" not in verdicts
    assert "found" in verdicts


def test_the_bourses_amendment_has_no_wording_that_would_refuse_its_filing():
    """Its earlier version is based on the later one, so `check` reads the amendment backwards."""
    old, new = (PinnedVersion(*Store.bundled().version("bourse", name)) for name in ("2013", "2014"))
    programs = old.book.program(old.version), new.book.program(new.version)
    marks = tuple(dict.fromkeys(each.version.clauses, "changes_decisions") for each in programs)
    hold_wording(old, new, findings := Findings(programs, marks=marks))
    assert findings.amendments
    assert list(problems(findings.amendments, (old.version, new.version))) == []
