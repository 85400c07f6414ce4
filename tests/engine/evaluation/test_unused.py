"""A decision lists the facts that it was given and did not use."""

import csv

import pytest

from support import plain, setting

RULES = """
decision charge
  gives fee
fact kind: one of (flat, daily)
fact days: whole number
fact waived: yes/no, default no
fact deposit: money, default 0
fact amount: money in CAD or USD, default 0 CAD
fact rate: rate in CAD per USD
fact reviewed: yes/no, default yes
fact colour: text
fact override: money, exception
term fee: money
clause 1
  invalid for charge when deposit < 0
    en: No deposit is negative.
    fr: Aucun dépôt n’est négatif.
  fee is 10 CAD + (amount in CAD at rate) when kind is flat
    see unreviewed
  fee is 2 CAD * days when days > 0 and kind is daily
  note unreviewed when not reviewed
    en: Nobody reviewed it.
    fr: Personne ne l’a revu.
clause 2
  fee is 0 when waived
    despite 1
clause 3
  fee is override when override is given
    despite 1, 2
"""
SPLIT = {"rulebook": "cdcc-a9", "date": "2022-06-10", "instrument": "option", "action": "split", "price": 40}
SPLIT |= {"new_shares": 2, "old_shares": 1}


@pytest.mark.parametrize(
    ("facts", "unused"),
    [
        ({"kind": "daily", "days": 3}, []),
        ({"kind": "flat", "days": 3}, ["days"]),  # It was compared, but `kind` is what ruled that rule out.
        ({"kind": "daily", "days": 3, "waived": True}, ["days", "kind"]),
        ({"kind": "flat", "deposit": 5, "colour": "red"}, ["colour", "deposit"]),
        ({"kind": "flat", "amount": "1 CAD", "rate": 1.25}, ["rate"]),
        ({"kind": "flat", "amount": "1 USD", "rate": 1.25}, []),
        ({"kind": "flat", "reviewed": False}, []),
        ({"kind": "daily", "days": 3, "reviewed": False}, ["reviewed"]),
        ({"days": 3}, []),  # It may yet matter, once `kind` is known.
        ({"kind": "daily", "days": 3, "override": 1}, []),  # The general rule is shown too.
    ],
)
def test_only_what_the_result_or_a_note_rests_on_is_used(book, facts, unused):
    assert book(RULES).decide(**facts).unused == unused


def test_a_fact_of_another_version_or_decision_is_unused(library):
    decision = library.evaluate(SPLIT | {"committee_threshold": 15, "usd_cad": 1.3})
    assert decision.to_dict()["unused"] == ["committee_threshold", "usd_cad"]
    assert "Given, and not used" in plain(decision.explain()) and "(usd_cad)" in decision.explain("fr")
    assert "not used" not in library.evaluate(SPLIT).explain()


def test_each_row_of_a_replay_lists_its_own(cli, tmp_path):
    (tmp_path / "in.csv").write_text("id,usd_cad\n1,1.3\n2,\n3,1.4\n4,\n")
    assert cli("replay", "in.csv", "--out", "out.csv", *setting(**SPLIT)).status == 0
    rows = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert [row["unused"] for row in rows] == ["usd_cad", "", "usd_cad", ""]
