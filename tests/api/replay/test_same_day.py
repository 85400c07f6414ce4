"""A contract's events of one day."""

import pytest

from support import setting

HEADER = "id,contract_id,date,action,new_shares,old_shares,price,cash_per_share\n"
OPTIONS = setting(rulebook="cdcc-a9", instrument="option", schedule="irregular", method="reduce_price", usd_cad=1.3)
SPLIT, DIVIDEND = "A,2022-06-10,split,2,1,{},", "A,2022-06-10,cash_dividend,,,{},1.00"


@pytest.fixture
def chain(replay):
    def run(*rows):
        ran, decided = replay(HEADER + "".join(f"{at},{row}\n" for at, row in enumerate(rows)), *OPTIONS)
        flagged = [any(note["name"] == "chain_order" for note in each["notes"]) for each in decided]
        return ran, [each["outputs"].get("new_price", each["status"]) for each in decided], flagged

    return run


@pytest.mark.parametrize("again", [SPLIT.format(""), SPLIT.format("40.00"), "A,10 June 2022,Split,2.0,1,,"])
def test_a_repeated_event_is_refused_and_stops_its_chain(chain, again):
    ran, prices, _ = chain(SPLIT.format(40), DIVIDEND.format(""), again, "A,2022-07-11,split,2,1,,")
    assert (ran.status, prices) == (1, ["20.00 CAD", "19.00 CAD", "invalid", "needs_facts"])
    assert "repeats the event on line 2" in ran.err


@pytest.mark.parametrize("second", [SPLIT.format(20), "A,2022-06-13,split,2,1,,", "B,2022-06-10,split,2,1,20,"])
def test_the_same_event_with_new_terms_or_on_another_day_or_contract_is_no_repeat(chain, second):
    ran, prices, flagged = chain(SPLIT.format(40), second)
    assert (ran.status, prices, flagged) == (0, ["20.00 CAD", "10.00 CAD"], [False] * 2)


def test_an_order_that_changes_the_result_is_flagged(chain):
    ran, prices, flagged = chain("A,2022-01-10,split,2,1,80,", DIVIDEND.format(""), SPLIT.format(""))
    assert (ran.status, prices, flagged) == (0, ["40.00 CAD", "39.00 CAD", "19.50 CAD"], [False, True, True])
    assert "lines 3 and 4" in ran.err
    assert chain(SPLIT.format(40), DIVIDEND.format(""))[1:] == (["20.00 CAD", "19.00 CAD"], [True, True])


@pytest.mark.parametrize(
    "rows",
    [
        (DIVIDEND.format(40), "A,2022-06-10,cash_dividend,,,,2.00"),
        (SPLIT.format(40), "A,2022-06-10,split,4,1,,"),
        (SPLIT.format(40), DIVIDEND.format(20)),
    ],
)
def test_an_order_that_changes_nothing_or_that_the_rows_state_is_not(chain, rows):
    ran, _, flagged = chain(*rows)
    assert (ran.status, flagged, "Warning" in ran.err) == (0, [False, False], False)
