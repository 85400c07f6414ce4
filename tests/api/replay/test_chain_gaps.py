"""Rows that a chain may lack, and events that it would apply twice."""

import pytest

from support import setting

OPTIONS = setting(rulebook="cdcc-a9", instrument="option", schedule="irregular", method="reduce_price", usd_cad=1.25)
EVENTS = """issuer,contract_id,date,action,price,ratio,cash_per_share,share_price
Acme,K,2021-06-15,split,60,2:1,,
{}
Acme,K,2021-07-15,cash_dividend,,,1,
Birch,L,2021-07-15,cash_dividend,50,,1,
"""


@pytest.fixture
def chain(replay):
    def run(row, *options):
        ran, rows = replay(EVENTS.format(row), *OPTIONS, *options)
        return ran, [each["outputs"].get("new_price", each["status"]).removesuffix(".00 CAD") for each in rows]

    return run


@pytest.mark.parametrize(
    ("row", "other"),
    [
        ("Acme, Inc.,K,2021-06-20,split,,2:1,,", "49"),
        ("K,2021-06-20,split,,2:1,,", "49"),
        ("Acme,2021-06-20,split,,2:1,,", "needs_facts"),
        ("Acme,#REF!,2021-06-20,split,,2:1,,", "needs_facts"),
    ],
)
def test_a_bad_row_stops_each_chain_that_it_may_belong_to(chain, row, other):
    assert chain(row)[1] == ["30", "invalid", "needs_facts", other]


def test_a_bad_row_stops_nothing_before_its_day(chain):
    assert chain("Acme,#REF!,2021-08-20,split,,2:1,,")[1] == ["30", "invalid", "29", "49"]


@pytest.mark.parametrize("row", ["Acme,K,2021-06-15,Fractionnement,,4:2,,", "Acme,K,2021-06-15,split,,2:1,,30"])
def test_a_repeat_is_found_however_it_is_written(chain, row):
    ran, prices = chain(row)
    assert prices == ["30", "invalid", "needs_facts", "49"] and "repeats the event on line 2" in ran.err


def test_events_that_change_nothing_are_no_repeats(replay):
    rows = (
        "contract_id,date,price,cash_per_share,schedule\nK,2021-06-15,60,0.2,quarterly\nK,2021-06-15,,0.3,quarterly\n"
    )
    ran, decided = replay(rows, *OPTIONS, "--set=action=cash_dividend")
    assert (ran.status, [each["status"] for each in decided]) == (0, ["decided"] * 2)


def test_where_says_that_it_took_an_event_out_of_a_chain(chain):
    split = "Other,K,2021-06-20,split,,2:1,,"
    ran, prices = chain(split, "--where=issuer!=Other")
    assert (ran.status, prices) == (1, ["30", "29", "49"]) and "line 3" in ran.out + ran.err
    for where in ("action=split", "contract_id=L"):
        ran = chain(split, f"--where={where}")[0]
        assert ran.status == 0 and "Warning" not in ran.out + ran.err
