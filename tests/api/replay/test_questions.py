"""Dated data, expected results, another version, and chains of events."""

import json
from datetime import date, timedelta

import pytest

from support import DIVIDENDS, SHARED, needs_shared, plain, setting

VALET = """\ufeff"TERMS AND CONDITIONS"
"https://example.org/terms/"

"SERIES"
"id","label","description"
"FXEURCAD","EUR/CAD","euro"
"FXUSDCAD","USD/CAD","dollar"

"OBSERVATIONS"
"date","FXEURCAD","FXUSDCAD"
"2021-11-09","9","1.20"
"2021-11-10","9","1.28"
"2021-11-12","9",""
"""
RATES = {
    "valet.csv": VALET,
    "valet.json": json.dumps(
        {
            "observations": [
                {"d": f"2021-11-{day}", "FXEURCAD": {"v": "9"}, "FXUSDCAD": {"v": rate}}
                for day, rate in (("09", "1.20"), ("10", "1.28"))
            ]
        }
    ),
    "plain.csv": "Date;Taux\n9 novembre 2021;1,20\n10 novembre 2021;1,28\n",
    "bare.tsv": "2021-11-09\t1.20\n2021-11-10\t1.28\n",
}
# 0.155 is over 0.125 × 1.20 and under 0.125 × 1.28. November 11 has no rate, though the exchange is open.
DAYS = "date,usd_cad\n2021-11-10,\n2021-11-11,\n2021-11-12,\n2021-11-12,1.20\n2021-11-15,\n"


@pytest.mark.parametrize("name", RATES)
def test_the_rate_of_the_banks_previous_business_day(replay, tmp_path, name):
    (tmp_path / name).write_text(RATES[name], "utf-8")
    decisions = replay(DAYS, *DIVIDENDS, *setting(cash_per_share="0.155", price=50), "--data", f"usd_cad={name}")[1]
    assert [each["outputs"].get("outcome") for each in decisions] == [
        "adjust",
        "no_adjustment",
        "no_adjustment",
        "adjust",
        None,
    ]
    notes = [[note["text"] for note in each["notes"] if note["kind"] == "data"] for each in decisions]
    assert notes[2:] == [
        ["Exchange rate, CAD per USD: 1.28, dated November 10, 2021."],
        [],
        ["Exchange rate, CAD per USD: the data has no value for November 12, 2021."],
    ]
    assert decisions[4]["missing"] == ["usd_cad"]


def test_the_2019_threshold_applies_from_the_third_day_after_its_circular(replay, tmp_path):
    (tmp_path / "t.csv").write_text("date,amount\n2019-03-01,12.50\n2019-06-03,16.50\n")
    options = [
        *DIVIDENDS,
        *setting(cash_per_share="0.14", price=50),
        "--include-proposed",
        "--data",
        "committee_threshold=t.csv",
    ]
    decisions = replay("date\n2019-03-03\n2019-03-04\n2019-06-05\n2019-06-06\n2020-06-06\n", *options)[1]
    assert [each["outputs"].get("outcome") for each in decisions] == [
        None,
        "adjust",
        "adjust",
        "no_adjustment",
        "no_adjustment",
    ]


@pytest.mark.parametrize(
    ("fact", "content", "message"),
    [
        ("usd_cad", "date,rate\n2021-11-09,1.21\n", "b.csv:2: error: 2021-11-09 has two values: 1.20 and 1.21"),
        ("usd_cad", "date,rate\n2021-11-01,-1\n", "b.csv:2"),
        ("usd_cad", "date,rate\n2021-11-01,1,21\n", "3 cells"),
        ("usd_cad", "date,FXEURCAD\n2021-11-01,1.44\n", "holds the series “FXEURCAD”"),
        ("usd_cad", "date,rate\n", "holds no value"),
        ("usdcad", "date,rate\n", "Did you mean “usd_cad”?"),
    ],
)
def test_bad_data(replay, tmp_path, fact, content, message):
    (tmp_path / "a.csv").write_text(VALET, "utf-8")
    (tmp_path / "b.csv").write_text(content)
    ran = replay(DAYS, *DIVIDENDS, "--data", "usd_cad=a.csv", "--data", f"{fact}=b.csv")[0]
    assert ran.status == 2
    assert message in ran.err


@needs_shared
def test_the_banks_own_files_have_a_rate_for_every_day_that_the_rulebook_asks(replay):
    days = "".join(f"{date(2021, 3, 20) + timedelta(days=n)}\n" for n in range(1_380))
    data = [f"--data=usd_cad={SHARED}/data/fx/valet-{name}" for name in ("all-*.json", "eur-usd-2017-2022.csv")]
    ran, decisions = replay(f"date\n{days}", *DIVIDENDS, *setting(cash_per_share="0.16", price=50), *data)
    assert (ran.status, {each["outputs"]["outcome"] for each in decisions}) == (0, {"adjust", "no_adjustment"})


def test_each_difference_from_what_was_expected_is_listed_with_its_clause(replay):
    content = "date,cash_per_share,expected_outcome,expected_new_price\n"
    content += "2016-06-15,0.20,Rajustement,49.80\n2016-06-15,0.10,adjust,\n"
    ran, decisions = replay(content, *DIVIDENDS, "--set", "price=50")
    assert [each["differences"] for each in decisions] == [
        [],
        [{"output": "outcome", "expected": "adjust", "decided": "no_adjustment", "clauses": ["A-902(3)"]}],
    ]
    assert "events.csv:3: Outcome: adjust was expected; the rules give no adjustment. [A-902(3)]" in plain(ran.out)
    assert ran.status == 1


def test_against_another_version(replay):
    content = "date,cash_per_share,usd_cad\n2016-06-15,0.14,1.25\n2016-06-15,0.20,1.25\n2016-06-15,0.14,\n"
    ran, decisions = replay(content, *DIVIDENDS, "--set", "price=50", "--against", "2021")
    assert [(each["version"], each["against"]["version"], each["against"]["changed"]) for each in decisions] == [
        ("2015", "2021", changed) for changed in (True, False, None)
    ]
    assert "1 event is decided differently under version 2021; 1 cannot be compared." in ran.out


CHAIN = """contract_id,date,action,new_shares,old_shares,cash_per_share,price,instrument
A,2022-02-01,cash_dividend,,,0.12,,
B,2016-01-04,split,2,1,,80,future
A,2016-04-01,split,3,2,,60,option
A,2023-02-01,split,2,1,,,
,2023-02-01,split,2,1,,10,option
"""
CHAINED = setting(rulebook="cdcc-a9", schedule="irregular", usd_cad="1.27")


def terms(decision):
    return [decision["outputs"].get(name) for name in ("new_price", "new_unit", "new_contracts")]


def test_terms_are_carried_forward_by_date_with_the_unit_first_listed(replay):
    """0.12 is under the threshold per share. On a contract listed at 150, it would be 18.00, and over."""
    ran, decisions = replay(CHAIN, *CHAINED, "--set", "unit=100", "--jobs", "2")
    assert [terms(each) for each in decisions] == [
        ["40.00 CAD", "150", "1"],
        ["40.00 CAD", "100", "2"],
        ["40.00 CAD", "150", "1"],
        ["20.00 CAD", "150", "2"],
        ["5.00 CAD", "100", "2"],
    ]
    assert (ran.status, decisions[0]["outputs"]["outcome"]) == (0, "no_adjustment")


@pytest.mark.parametrize(("amount", "status"), [("0.50", "discretion"), ("x", "invalid")])
def test_an_undecided_step_stops_its_chain_and_says_so(replay, amount, status):
    decisions = replay(CHAIN.replace("0.12", amount), *CHAINED)[1]
    assert [each["status"] for each in decisions] == [status, "decided", "decided", "needs_facts", "decided"]
    assert decisions[3]["outputs"] == {}
    assert "stopped at line 2" in decisions[3]["reason"]


def test_a_rows_own_term_wins_and_is_noted(replay):
    decision = replay(CHAIN.replace("2023-02-01,split,2,1,,,", "2023-02-01,split,2,1,,44,"), *CHAINED)[1][3]
    assert terms(decision) == ["22.00 CAD", "150", "2"]
    assert "“price” (40.00 CAD)" in json.dumps(decision["notes"], ensure_ascii=False)
