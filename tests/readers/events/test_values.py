"""A cell means what the whole file shows it to mean."""

import json
from fractions import Fraction

import pytest

from inforce import InforceError
from support import setting

# 0.14 USD × 1.30 = 0.182 CAD, which is over the threshold of 0.125 USD; 0.14 CAD is under it.
DIVIDEND = {"date": "2022-06-09", "action": "cash_dividend", "schedule": "irregular", "method": "reduce_price"}
DIVIDEND |= {"usd_cad": "1.30", "price": 40}
IN_USD, IN_CAD = "39.82 CAD", "40.00 CAD"
SPLIT = {"date": "2022-06-09", "action": "split", "price": 42}


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        *((f"cash_per_share;{name}", "0.14;USD", {}) for name in ("currency", "Devise", "CCY", "Currency code")),
        *(
            ("cash_per_share;Monnaie", f"0,14 $;{each}", {})
            for each in ("$ US", "usd", "dollar américain", "US Dollars")
        ),
        ("cash_per_share;price;currency", "US$0.14;40;USD", {}),
        ("cash_per_share;cash_per_share_currency;currency", "0.14;USD;CAD", {}),
        ("Montant par action;Devise du montant par action", "0,14;USD", {}),
        ("Payout;Payout Currency;Fee;Fee Currency", "0.14;USD;1;EUR", {"maps": ["Payout=cash_per_share"]}),
        ("cash_per_share;Paid in", "0.14;USD", {"maps": ["Paid in=currency"]}),
        ("id;Cash per share (USD)", "a;0.14", {}),
        ("id;cash_per_share_usd", "a;0.14", {}),
        ("id;Montant ($ US)", "a;0,14", {"maps": ["Montant ($ US)=cash_per_share"]}),
        ("id;cash_per_share", "a;0.14", {"facts": {"currency": "USD"}}),
        ("id;currency", "a;USD", {"facts": {"cash_per_share": "0.14"}}),
    ],
)
def test_an_amount_takes_the_currency_that_the_file_names_for_it(read, header, row, options):
    found = read(f"{header}\n{row}\n", **options | {"facts": DIVIDEND | options.get("facts", {})})
    assert (found.outputs("new_price"), found.summary.needs_attention) == ([IN_USD], False)


def test_a_row_of_units_gives_its_columns_their_currencies(read):
    found = read("id,cash_per_share,price\n,(US$),$\na,0.14,40\n", facts=DIVIDEND)
    assert (found.outputs("new_price"), found.left_out) == ([IN_USD], [("units_row", 1)])


def test_each_row_has_its_own_currency(read):
    rows = ("0.14,USD", "0.14,CAD", "0.14,", "0.14,N/A", "0.14,EUR", "0.14,Zorkmid", "0.14 CAD,USD", "0.14 USD,CAD")
    found = read("\n".join(("cash_per_share,currency", *rows)), facts=DIVIDEND)
    assert found.outputs("new_price") == [IN_USD, IN_CAD, IN_CAD, IN_CAD, None, None, None, None]
    assert found.summary["carried"] == []


@pytest.mark.parametrize("heading", ["Listing currency", "Paid in"])
def test_a_currency_that_belongs_to_no_known_amount_is_asked_about(read, heading):
    content = f"cash_per_share,{heading}\n0.14,CAD\n0.14,USD\n"
    found = read(content, facts=DIVIDEND)
    assert found.outputs("new_price") == [IN_CAD, None] and f"{heading}=cash_per_share_currency" in found.errors[1]
    assert read(content, facts=DIVIDEND, maps=[f"{heading}="]).outputs("new_price") == [IN_CAD] * 2


def test_an_amount_that_cannot_be_in_its_currency_is_refused(read):
    assert "“40 USD”" in read("action,price,currency\ntakeover_bid,40,USD\n", facts=DIVIDEND).errors[0]


@pytest.mark.parametrize(("above", "below"), [("Amounts in US dollars\n", ""), ("", "All amounts are in USD\n")])
def test_a_currency_in_a_title_or_a_footnote_needs_attention_until_it_is_settled(read, above, below):
    content = f"{above}id,date,cash_per_share\na,2022-06-09,0.14\n{below}"
    assert read(content, facts=DIVIDEND).summary.needs_attention
    assert not read(content, facts=DIVIDEND | {"currency": "USD"}).summary.needs_attention


def test_json_events_take_the_currency_of_the_object_around_them(read):
    rows = [{"cash_per_share": 0.14}, {"cash_per_share": 0.14, "currency": "CAD"}]
    content = {"us": {"rows": rows, "meta": {"currency": "USD"}}, "ca": {"currency": "CAD", "rows": rows[:1]}}
    assert read(json.dumps(content), "e.json", facts=DIVIDEND).outputs("new_price") == [IN_USD, IN_CAD, IN_CAD]


def test_a_currency_within_an_events_own_object_is_not_passed_over(read):
    content = json.dumps({"cash_per_share": 0.14, "meta": {"currency": "USD"}})
    assert "meta.currency" in read(content, "e.jsonl", facts=DIVIDEND).errors[0]
    assert read(None, "e.jsonl", facts=DIVIDEND, maps=["meta.currency=currency"]).outputs("new_price") == [IN_USD]


@pytest.mark.parametrize(("heading", "cell"), [("cash_per_share", "25¢"), ("Cash per share (cents)", "25")])
def test_cents(read, heading, cell):
    assert read(f"id,{heading}\na,{cell}\n", facts=DIVIDEND).outputs("new_price") == ["39.75 CAD"]


@pytest.mark.parametrize(
    ("header", "row", "output", "value"),
    [
        ("price;unit", "40,25;1.000", "new_unit", 1_000),
        ("price;unit", "40.25;1,000", "new_unit", 1_000),
        ("price;unit", "40.25;1.000", "new_unit", 1),
        ("price;unit", "40;1.000", "new_unit", None),
        ("price;usd_cad", "$1,125;1,3012", "new_price", "1.125 CAD"),
        ("price;Yield", "1,125;3,5 %", "new_price", "1.125 CAD"),
        ("price;Yield", "1,125;3.5%", "new_price", "1125.00 CAD"),
        ("price;Volume", "1.125;12.000,50", "new_price", "1125.00 CAD"),
        ("price;usd_cad", "1.125;1,3012", "new_price", None),
        ("price;usd_cad;share_price", "1,125;1.3012;2,5", "new_price", None),
        ("price;Paid", "1,125;15.06.2016", "new_price", None),
    ],
)
def test_separators_are_settled_by_the_whole_file(read, header, row, output, value):
    found = read(f"{header}\n{row}\n", facts={"date": "2022-06-09", "action": "takeover_bid"})
    assert found.outputs(output) == [value]
    assert value or "--decimal" in found.errors[0]


@pytest.mark.parametrize(("other", "day"), [("25/04/2021", "2021-04-03"), ("04/25/2021 10:00", "2021-03-04")])
def test_the_order_of_dates_is_settled_by_any_column(read, other, day):
    assert read(f"date,Paid\n03/04/2021,{other}\n", facts=SPLIT).decisions[0]["date"] == day


@pytest.mark.parametrize(
    "heading", ["ratio", "Split Ratio", "Ratio de fractionnement", "Actions après, pour chaque action avant"]
)
def test_one_column_of_ratios_fills_both_facts(read, heading):
    cells = ("3:2", "3/2", "3 for 2", "3-for-2", "3 pour 2", "1,5", "1 1/2", "3.0000/2.0000", "03:02:00", "3:")
    found = read("\n".join((f"id;{heading}", *(f"a;{cell}" for cell in cells))), facts=SPLIT)
    assert found.outputs("new_unit") == [150] * 8 + [None] * 2


def test_another_ratio_is_just_a_column(read):
    assert read("id,Payout ratio\na,2\n", facts=SPLIT).summary["carried"] == ["Payout ratio"]


def test_a_ratio_may_be_mapped_either_way_up(read):
    assert read("id,Terms\na,2:3\n", facts=SPLIT, maps=["Terms=old_shares/new_shares"]).outputs("new_unit") == [150]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *(("0.1428572", "1/7"), ("0.142857", "1/7"), ("0.143", "1/7"), ("0.142857149", "1/7"), ("0.333", "1/3")),
        *(("0.6667", "2/3"), ("0.01666666", "1/60"), ("0.0333", "1/30"), ("3.3333333e-2", "1/30")),
        *(("0.4999999", "1/2"), ("0.30000000000000004", "3/10"), (1 / 3, "1/3")),
        *((each, None) for each in ("0.125", "0.35", "0.999", "0.7352", "0.501", "0.015", "0.0625", "333/1000")),
    ],
)
def test_a_ratio_a_hair_from_a_simple_one_is_never_taken_as_exact(library, written, meant):
    event = SPLIT | {"rulebook": "cdcc-a9", "instrument": "option", "action": "consolidation", "old_shares": 1}
    event |= {"new_shares": written, "unit": 10_000, "share_price": 1}
    if meant:
        with pytest.raises(InforceError, match=f"looks like {meant}, rounded"):
            library.evaluate(event)
    else:
        assert library.evaluate(event).to_dict()["outputs"]["new_unit"] == str(10_000 * Fraction(written))


def test_a_rounded_ratio_is_refused_among_plain_ones_and_a_price_is_not(read):
    found = read("new_shares,old_shares,price\n1,0.500000,42\n1,0.142857,42\n2,1,33.333333\n", facts=SPLIT)
    assert found.outputs("new_contracts") == [2, None, 2]
    assert "1/7" in read("id,distributed_per_share\na,0.1428571\n", facts=SPLIT).errors[0]


@pytest.mark.parametrize("missing", ["N/A", "NA", "-", "—", "NULL", "NaN", "None", "s.o.", "n/d", "\\N"])
def test_the_usual_spellings_of_missing(read, missing):
    content = f"id;cash_per_share;schedule;price;new_shares\n{missing};{missing};{missing};{missing};2\n"
    found = read(content, facts=SPLIT | {"old_shares": 1})
    assert (found.decisions[0]["id"], found.outputs("new_price")) == (missing, ["21.00 CAD"])
    assert read(content, facts=SPLIT).decisions[0]["status"] == "needs_facts"


@pytest.mark.parametrize(("contract", "prices"), [("N/A", ["21.00 CAD"] * 2), ("NA", ["21.00 CAD", "10.50 CAD"])])
def test_a_missing_contract_joins_no_rows(read, contract, prices):
    content = f"contract_id,date,ratio,price\n{contract},2022-06-09,2:1,42\n{contract},2022-07-11,2:1,N/A\n"
    assert read(content, facts=SPLIT).outputs("new_price") == prices


def test_any_other_value_never_overrides_a_choice_and_lists_what_it_took(read):
    content = "cash_per_share,Frequency\n2,monthly\n2,Special\n2,irrégulière\n2,monthly\n2,#N/A\n"
    found = read(content, facts=DIVIDEND, maps=["Frequency=schedule", "Frequency:*=other_regular"])
    assert found.outputs("new_price") == [IN_CAD, IN_CAD, "38.00 CAD", IN_CAD, None]
    assert [(each["rows"], each["message"].split("“")[2]) for each in found.summary["reading_notes"]] == [
        (2, "monthly” for "),
        (1, "Special” for "),
    ]


def test_results_replayed_with_a_date_corrected_take_the_version_of_that_date(cli, tmp_path, table):
    (tmp_path / "e.csv").write_text("date,action,price\n2020-06-09,takeover_bid,40\n")
    cli("replay", "e.csv", "--out", "first.csv", *setting(rulebook="cdcc-a9", instrument="option"))
    (tmp_path / "e.csv").write_bytes((tmp_path / "first.csv").read_bytes().replace(b"2020-06-09", b"2022-06-09", 1))
    assert "“version” column is set aside" in cli("replay", "e.csv", "--out", "o.csv").out
    assert table("o.csv")[0]["version"] == "2021"
    assert "whatever its date" in cli("replay", "e.csv", "--out", "o.csv", "--map", "version=version").out
    assert table("o.csv")[0]["version"] == "2015"


def test_a_column_named_like_another_decisions_fact_is_just_a_column(read):
    facts = {"rulebook": "bourse", "decision": "cross", "instrument": None, "date": "2014-09-10"}
    found = read("product,quantity,account,correlation\nEMF,99,A-1,high\n", facts=facts)
    assert (found.summary["carried"], found.outputs("delay_seconds")) == (["account", "correlation"], [5])
