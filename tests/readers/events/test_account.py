"""Every row is replayed, refused, or named as left out."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inforce import InforceError
from support import plain, setting

SPLITS = "id,date,action,new_shares,old_shares,price\n"
ROW = "a,2022-06-09,split,2,1,40\n"
OPTIONS = setting(rulebook="cdcc-a9", instrument="option")


@pytest.mark.parametrize(
    "second",
    [
        "id,date,action,new_shares,old_shares,price,issuer\nd,2023-06-09,split,3,1,60,North Mill\n",
        "\ufeffprice,old_shares,new_shares,action,date,id\n60,1,3,split,2023-06-09,d\n",
        '"id","date","action","old_shares","new_shares","price"\n"d","2023-06-09","split","1","3","60"\n',
        "Prix;Date;Opération sur titres;Actions détenues après;Actions détenues avant\n60,00;2023-06-09;split;3;1\n",
        "id,date,action,new_shares,old_shares,price,2023 note\nd,2023-06-09,split,3,1,60,x\n",
    ],
)
def test_joined_exports_are_each_read_under_their_own_header(read, second):
    before = 3
    found = read(SPLITS + ROW * before + second)
    assert found.outputs("new_contracts") == [2] * before + [3]
    assert found.rows == (before + 2, before + 1, 0, 1)
    assert found.summary["left_out"][0]["lines"] == [before + 2]
    assert not found.summary.needs_attention


def test_results_have_the_columns_of_every_export(cli, tmp_path, table):
    (tmp_path / "e.csv").write_text(SPLITS + ROW + "issuer,price,date,action\nNorth Mill,60,2023-06-09,takeover_bid\n")
    cli("replay", "e.csv", "--out", "o.csv", *OPTIONS)
    assert [(row["id"], row["issuer"], row["price"]) for row in table("o.csv")] == [
        ("a", "", "40"),
        ("", "North Mill", "60"),
    ]


def test_a_fault_in_a_later_header_refuses_its_own_rows(read):
    found = read(SPLITS + ROW + SPLITS.replace("price", "prise") + ROW)
    assert found.rows == (3, 1, 1, 1) and "prise" in found.errors[1]


def test_rows_under_unknown_headings_are_not_read_by_the_earlier_ones(read):
    found = read(SPLITS + ROW + "Ref,Ex-Date,Kind,Before,After,Close\n" + ROW)
    assert found.rows == (3, 1, 1, 1) and "no “date” column" in found.errors[1]


def test_data_above_the_header_needs_attention_and_a_title_does_not(read):
    found = read("Splits of 2022\nExported:,2023-01-01,Rows:,2\n" + ROW + SPLITS + ROW)
    assert (found.left_out, found.summary.needs_attention) == ([("above_header", 1)], True)


def test_lines_that_stray_quotation_marks_swallow_are_each_refused(read):
    rows = [ROW.strip() + memo for memo in (",a", ',"b', ",c", ',12 in"', ',"two\nlines, 3"')]
    found = read(SPLITS.strip() + ",memo\n" + "\n".join(rows) + "\n")
    assert [each.get("line") for each in found.decisions] == [None, 3, 4, 5, None]
    assert found.rows == (5, 2, 3, 0) and "lines 3 to 5" in found.errors[2]


def test_short_rows_may_be_swallowed_too(read):
    assert read(f'{SPLITS}a,2022-06-09,"split\nb,2022-06-10,split",2,1,40\n', ragged=True).rows == (2, 0, 2, 0)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SPLITS.replace("price", '"price') + ROW.replace("40", '40"') + ROW, "events.csv:1: a quotation mark"),
        (SPLITS + ROW.strip() + "id,date,action,old_shares,new_shares,price\n" + ROW, "events.csv:2: a header begins"),
    ],
)
def test_a_header_that_runs_into_a_row_stops_the_run(read, content, message):
    with pytest.raises(InforceError, match=message):
        read(content)


RAGGED = "id,date,action,new_shares,old_shares,price,unit,contracts\na,2022-06-09,split,3,2,45.00,150,10\n"


@pytest.mark.parametrize("cells", ["3,2,45.00", "3,45.00,150,10", "3,2,1,045.00,,", "3,2,45,100,1,x"])
def test_a_row_with_too_few_or_too_many_cells_is_refused(read, cells):
    found = read(f"{RAGGED}b,2022-06-09,split,{cells}\n")
    assert found.outputs("new_unit") == [225, None] and "the header 8" in found.errors[1]


def test_short_rows_are_taken_on_the_users_word(read):
    assert read(f"{RAGGED}b,2022-06-09,split,3,2,45.00\n", ragged=True).outputs("new_unit") == [225, 150]


@pytest.mark.parametrize(("header_end", "row_end"), [("", ","), (",", ""), (",,", ",,")])
def test_a_separator_may_end_every_line(read, header_end, row_end):
    assert read(SPLITS.replace("\n", f"{header_end}\n") + ROW.replace("\n", f"{row_end}\n") * 3).rows == (3, 3, 0, 0)


def test_cells_under_no_heading_are_mentioned(read):
    assert "Column A has no heading" in read(f",{SPLITS}0,{ROW}").notes


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("Total,,,,,80", "total_row"),
        (",Sous-total,,,,80", "total_row"),
        ("GRAND TOTAL,80", "total_row"),
        ("Source: our own records", "text_row"),
        ("End of report,,,,,", "text_row"),
        ("Total,2022-06-09,split,2,1,40", None),
        ("Total,,split,2,1,40", None),
        ("b", None),
    ],
)
def test_totals_and_footnotes_are_left_out_and_events_are_not(read, line, kind):
    assert read(f"{SPLITS}{ROW}{line}\n").left_out == ([(kind, 1)] if kind else [])


KINDS = {
    ROW: (1, 0, 0),
    '"a\nb",2022-06-09,split,2,1,40\n': (1, 0, 0),
    "a,2022-06-31,split,2,1,40\n": (0, 1, 0),
    "a,2022-06-09,split\n": (0, 1, 0),
    "a,2022-06-09,consolidation,1,2,40\n": (0, 0, 1),
    "Total,,,,,1\n": (0, 0, 1),
    SPLITS: (0, 0, 1),
    ",,,,,\n": (0, 0, 0),
    "\n": (0, 0, 0),
}


@settings(max_examples=25)
@given(lines=st.lists(st.sampled_from(list(KINDS)), max_size=25), block=st.integers(50, 400))
def test_the_account_holds_wherever_blocks_end(read, monkeypatch, lines, block):
    monkeypatch.setattr("inforce.base.decoding.BLOCK_CHARACTERS", block)
    counts = [sum(KINDS[line][place] for line in lines) for place in range(3)]
    assert read(SPLITS + "".join(lines), where=["action=split"]).rows == (sum(counts), *counts)


def test_the_sum_is_shown_in_both_languages_and_in_json_whatever_the_number_of_processes(cli, tmp_path):
    (tmp_path / "e.csv").write_text(SPLITS + (ROW * 1_500 + SPLITS) * 2 + "a,x,split,2,1,40\n")
    command = ["replay", "e.csv", "--out", "o.csv", *OPTIONS]
    assert "3,003 rows were read: 3,000 replayed + 1 refused + 2 left out." in plain(cli(*command).out)
    assert "2 lignes écartées (lignes 1502 et 3003)" in plain(cli(*command, "--lang", "fr").out)
    rows = json.loads(cli(*command, "--json", "--jobs", 2).out)["rows"]
    assert rows == {"read": 3_003, "replayed": 3_000, "refused": 1, "left_out": 2}


MIXED = "id,Desk,date,action,price\na,East,2022-06-09,takeover_bid,40\nb,west,9 June 2022,takeover_bid,40\n"
MIXED += "c,,2022-06-10,Name change,40\n"


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        (["desk=WEST"], "b"),
        (["Desk=East", "Desk=West"], "ab"),
        (["Desk!=East", "action=takeover_bid"], "b"),
        (["Desk="], "c"),
        (["date=2022-06-09"], "ab"),
        (["Desk=North"], ""),
    ],
)
def test_where_keeps_some_rows_and_counts_the_others(read, where, kept):
    found = read(MIXED, where=where)
    assert ("".join(each["id"] for each in found.decisions), found.rows[0]) == (kept, 3)
    assert found.summary.needs_attention == (kept in ("", "c"))


def test_where_names_a_column_and_does_not_pass_over_an_error(read):
    with pytest.raises(InforceError, match="Did you mean “Desk”"):
        read(MIXED, where=["Dsk=East"])
    assert read(MIXED.replace("west", "#REF!"), where=["Desk=East"]).rows == (3, 1, 1, 1)


EVENT = {"date": "2022-06-09", "action": "takeover_bid", "price": 40}


@pytest.mark.parametrize(
    ("content", "rows", "attention"),
    [
        ({"results": [EVENT] * 2, "status": "OK"}, (2, 2, 0, 0), False),
        ({"date": "2024-01-01", "version": "1.0", "data": {"tags": [1], "events": [EVENT]}}, (1, 1, 0, 0), False),
        ({"2022": [EVENT], "2023": [EVENT], "empty": []}, (2, 2, 0, 0), False),
        ({"links": [{"id": 1}], "events": [EVENT]}, (2, 1, 0, 1), False),
        ({"events": [EVENT], "more": [{"on": "2023-06-09"}]}, (2, 1, 0, 1), True),
        (EVENT | {"history": [{"date": "2020-01-01"}]}, (1, 1, 0, 0), False),
    ],
)
def test_events_are_found_within_a_json_object(read, content, rows, attention):
    found = read(json.dumps(content, indent=1), "e.json")
    assert (found.rows, found.summary.needs_attention) == (rows, attention)


def test_pages_of_json_and_arrays_one_after_another_are_all_read(read):
    assert read(json.dumps({"page": 1, "results": [EVENT]}) * 2 + json.dumps([EVENT]), "e.json").rows == (3, 3, 0, 0)


@pytest.mark.parametrize("name", ["e.json", "e.jsonl"])
def test_a_record_may_hold_the_events_of_one_issuer(read, name):
    found = read(json.dumps([{"symbol": "NM", "price": 99, "events": [{"date": "2022-06-09"}, EVENT]}]), name)
    assert found.outputs("new_price") == [None, "40.00 CAD"]
    assert found.decisions[1]["carried"]["outer.symbol"] == "NM"


def test_an_event_nested_too_deep_spoils_only_itself(read):
    deep = json.dumps(EVENT)[:-1] + f', "memo": {"[" * 600}{"]" * 600}}}'
    assert read(f"[{json.dumps(EVENT)},\n{deep}]", "e.json").rows == (2, 1, 1, 0)
