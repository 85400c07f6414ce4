"""Conflicts, gaps and rules that can never apply."""

import json
import re
from fractions import Fraction

import pytest

import inforce
from inforce.engine.proofs import faults
from support import ROOT, write_rulebook

FEE = """
fact kind: one of (small, large, odd)
fact n: number, at least 0
term fee: number
decision d
  gives fee
clause 1
"""
LIST = """
fact kind: one of (small, large)
fact parts: list
  field kind: like kind
term rate: number
term fee: number
decision d
  gives fee
clause 1
"""
REASON = "  en: So printed.\n  fr: Ainsi publié.\n"


def kinds(found):
    return [(each["severity"], each["kind"]) for each in found]


def status(tmp_path, finding):
    return inforce.load(tmp_path / "rulebooks").evaluate(finding["event"]).to_dict()["status"]


def report(cli, tmp_path, text, *options):
    return json.loads(cli("check", "--json", "--rulebooks", write_rulebook(tmp_path / "books", text), *options).out)


def test_a_sound_decision_is_proved(cli, tmp_path):
    text = FEE + "  fee is 1 when n <= 5\n  fee is n - 4 when n >= 5\n"
    assert report(cli, tmp_path, text)["proofs"] == [{"rulebook": "test", "version": "1", "proved": 2, "unproved": []}]
    assert report(cli, tmp_path, text, "--no-proofs")["proofs"] == []


def test_a_conflict_comes_with_the_one_event_that_shows_it(findings, tmp_path):
    text = FEE + "  fee is 1 when n <= 5\nclause 2\n  fee is 2 when n >= 5\n"
    (found,) = findings(text)
    assert (found["severity"], found["kind"], status(tmp_path, found)) == ("error", "conflict", "conflict")
    assert {key: found["event"].get(key) for key in ("n", "kind")} == {"n": "5", "kind": None}
    assert findings(text + "    despite 1\n") == []
    assert findings(text + 'acknowledge conflict "fee" when n is 5\n' + REASON) == []


def test_each_gap_is_reported_once_with_its_bounds(findings, tmp_path):
    rules = "  when kind is not odd\n    fee is 1 when n < 5\n    fee is 2 when n > 7\n"
    found = findings(FEE + rules)
    assert [status(tmp_path, each) for each in found] == ["not_covered"] * 2
    assert sorted(each["message"].rpartition("where ")[2][:11] == "kind is odd" for each in found) == [False, True]
    (left,) = findings(FEE + rules + 'acknowledge gap "fee" when kind is odd\n' + REASON)
    assert left["message"].endswith("n is at least 5 and at most 7.")
    assert kinds(findings(FEE + rules + "not covered when kind is odd or (n >= 5 and n <= 7)\n")) == []


def test_a_gap_that_no_output_needs_is_no_fault(findings):
    rules = (
        "  fee is base when kind is small\n  otherwise fee is 0\n  base is 1 when kind is not large\nterm base: number"
    )
    assert findings(FEE + rules) == []


def test_computing_with_none_is_a_gap(findings, tmp_path):
    rules = "  fee is base + 1\n  base is none when kind is odd\n  otherwise base is 1\nterm base: number"
    (found,) = findings(FEE + rules)
    assert (found["kind"], found["event"]["kind"], status(tmp_path, found)) == ("gap", "odd", "not_covered")


def test_a_gap_for_an_item_of_a_list(findings, tmp_path):
    (found,) = findings(LIST + "  rate is 1 when kind is small\n  fee is sum of its rate over parts\n")
    assert found["message"] == "No rule gives “rate” for item 1 of parts where kind is large."
    assert (found["event"]["parts"], status(tmp_path, found)) == ([{"kind": "large"}], "not_covered")


def test_a_gap_in_one_alternative_of_a_choice(findings):
    text = "authority board\nchoice way: one of (a, b)\n  left to board\n" + FEE + "  fee is 1 when way is a\n"
    assert [each["event"]["way"] for each in findings(text)] == ["b"]


def test_a_fault_is_reported_under_the_version_that_brings_it(findings):
    first = FEE + "  fee is 1 when n < 5\n  fee is 2 when n > 5\n"
    found = findings(first, "rulebook test\nversion 2\ndraft\nbased on 1\nclause 2\n  fee is 3 when n > 9")
    assert [(each["version"], each["clause"], each["kind"]) for each in found] == [
        ("1", "1", "gap"),
        ("2", "2", "conflict"),
    ]


@pytest.mark.parametrize(
    "rule",
    [
        "fee is 1 when n < 0",
        "fee is 1 when n > 5 and n < 3",
        "fee is 1 when n > 5\nclause 2\n  fee is 2 when n > 4\n    despite 1",
        "fee is 1 when kind is odd\nnot covered for d when kind is odd",
    ],
)
def test_a_rule_that_can_never_apply(findings, rule):
    text = f"{FEE}  {rule}\nclause 9\n  otherwise fee is 0\n"
    assert [(each["kind"], each["clause"]) for each in findings(text)] == [("unreachable", "1")]
    assert findings(text + 'acknowledge unreachable "fee"\n' + REASON) == []


def test_an_acknowledged_gap_that_is_not_there(findings, cli, tmp_path):
    text = FEE + '  fee is 1\nacknowledge gap "fee" when kind is odd\n' + REASON
    assert kinds(findings(text)) == [("warning", "nothing_acknowledged")]
    assert "nothing_acknowledged" not in str(report(cli, tmp_path, text, "--no-proofs"))


def test_what_only_a_long_list_shows_is_unproved(cli, tmp_path):
    (proofs,) = report(cli, tmp_path, LIST + "  rate is 1\n  fee is 1 when count of parts < 10\n")["proofs"]
    assert (proofs["proved"], [(each["kind"], each["reason"]) for each in proofs["unproved"]]) == (
        1,
        [("gap", "long_lists")],
    )


def test_what_the_solver_has_no_means_for_is_unproved(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(faults, "EFFORT", 1)
    text = FEE + "  fee is 1 when n <= 5\n  fee is 2 when n >= 5\n"
    (proofs,) = report(cli, tmp_path, text)["proofs"]
    assert (proofs["proved"], {each["reason"] for each in proofs["unproved"]}) == (0, {"effort"})
    assert "a conflict, since the solver reached its limit" in cli("check", "--rulebooks", tmp_path / "books").out


def test_the_option_bands_as_printed(draft):
    text = (ROOT / "rulebooks/bourse/2014-06-09/830-cancellation-5.3.rules").read_text("utf-8")
    printed = re.sub(r"  when product [^\n]*\n    outright_increment is 0.50 when.*?\n\n", "", text, flags=re.DOTALL)
    found = draft("bourse", "2014", printed.partition("clause Cancellation 5.3 ¶4")[0], proofs=True)
    shown = [each for each in found if each["event"]]
    assert {(each["version"], each["clause"]) for each in shown} == {("new", "Cancellation 5.3")}
    overlap, low, high = sorted(shown, key=lambda each: (each["kind"], Fraction(each["event"]["reference_price"])))
    assert (overlap["kind"], overlap["event"]["reference_price"]) == ("conflict", "20")
    assert 5 < Fraction(low["event"]["reference_price"]) < Fraction("5.01")
    assert "more than 5.00 and less than 5.01" in low["message"]
    assert "more than 10.00 and less than 10.01" in high["message"]
