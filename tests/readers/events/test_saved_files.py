import json
import shlex
from datetime import date, datetime

import openpyxl
import pytest

from support import DIVIDENDS, ROOT, SHARED, needs_shared, plain, setting

CLEAN = "id,date,cash_per_share,price,nearest_month\nSociété,2016-06-15,0.20,1050.00,yes\nB,2016-03-04,0.65,50.25,no\n"
PRICES = ["1049.80 CAD", "49.60 CAD"]


def prices(decisions):
    return [decision["outputs"].get("new_price") for decision in decisions]


SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows-1252": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "french excel": CLEAN.replace(",", ";")
    .replace(".", ",")
    .replace("1050,00", "1\u00a0050,00 $")
    .replace("yes", "oui"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title and gaps": "Dividends, 2016\nExported:,2017-01-01\n\n" + CLEAN.replace("yes\n", "yes\n,,,,\n \n") + "\n\n",
    "quoted": CLEAN.replace("1050.00", '"$1,050.00"').replace("2016-06-15", '"June 15, 2016"'),
    "spaces": CLEAN.replace(",", " , "),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "english labels": CLEAN.replace("date,cash_per_share,price", "DATE,Cash per share,Price"),
    "french labels": CLEAN.replace("id,date,cash_per_share,price", "Identifiant,Date,Montant par action,Prix"),
    "day first, settled": CLEAN.replace("2016-06-15", "15/06/2016").replace("2016-03-04", "04/03/2016"),
    "month first, settled": CLEAN.replace("2016-06-15", "6/15/2016").replace("2016-03-04", "3/4/2016"),
    "thousands, settled": CLEAN.replace("1050.00", '"1,050"'),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_as_saved_gives_the_clean_result(replay, content):
    clean = replay(CLEAN, *DIVIDENDS)[1]
    ran, decisions = replay(content, *DIVIDENDS)
    assert (prices(clean), clean[0]["id"]) == (PRICES, "Société")
    assert (ran.status, decisions) == (0, clean)


@pytest.mark.parametrize(
    "written",
    [
        "15 juin 2016",
        "mercredi 15 juin 2016",
        "Jun 15th, 2016",
        "15-Jun-16",
        "2016/6/15",
        "20160615",
        "42536",
        "2016-06-15T23:30:00-04:00",
        "2016-06-15 07:21:25Z",
        "15.06.2016",
    ],
)
def test_dates(library, written):
    assert library.evaluate({"rulebook": "cdcc-a9", "date": written}).to_dict()["date"] == "2016-06-15"


@pytest.mark.parametrize(
    ("written", "cash"),
    [
        *(
            (each, "20.00")
            for each in ("0,20", ".2", "$0.20", "0,20 $", "0,20 $ CA", "C$0.20", "CAD 0.20", "2e-1", "０.２")
        ),
        *((each, "25.00") for each in ("US$0.20", "0,20 $ US", "USD 0.20", "0.20 usd", "0,20 $ É.-U.")),
        *((each, "105000.00") for each in ("$1,050", "1 050", "1.050,00", "1,050.00")),
        ("0,125", "12.50"),
        ("1.050", "105.00"),
        *((each, None) for each in ("1,0,5", "about 5", "5%", "5 €", "(0.20)", "1 05,0", "5k", "5 5")),
    ],
)
def test_amounts(replay, written, cash):
    facts = setting(rulebook="cdcc-a9", instrument="future", action="cash_merger", usd_cad="1.25", price=1)
    (decision,) = replay(f"date;cash_per_share\n2016-06-15;{written}\n", *facts)[1]
    assert (decision["status"], decision["outputs"].get("cash")) == (
        ("decided", f"{cash} CAD") if cash else ("invalid", None)
    )


@pytest.mark.parametrize(
    ("row", "option", "key", "settled"),
    [
        ("03/04/2021;50", ["--dates", "dmy"], "date", "2021-04-03"),
        ("03/04/2021;50", ["--dates", "mdy"], "date", "2021-03-04"),
        ("15/06/16;50", ["--dates", "dmy"], "date", "2016-06-15"),
        ("2016-06-15;1,050", ["--decimal", "comma"], "price", "1.05 CAD"),
        ("2016-06-15;1,050", ["--decimal", "point"], "price", "1050.00 CAD"),
        ("2016-06-15;1.050\n2016-06-15;2,5", ["--decimal", "comma"], "price", "1050.00 CAD"),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(replay, row, option, key, settled):
    facts = setting(rulebook="cdcc-a9", action="takeover_bid")
    ran, decisions = replay(f"date;price\n{row}\n", *facts)
    assert (ran.status, decisions[0]["status"]) == (1, "invalid")
    assert all(part in ran.err for part in ("events.csv:2", "ambiguous", option[0]))
    decision = replay(f"date;price\n{row}\n", *facts, *option)[1][0]
    assert (decision["date"] if key == "date" else decision["outputs"]["new_price"]) == settled


def test_a_column_is_settled_by_a_row_far_below(replay):
    decisions = replay(
        "date,price\n" + "03/04/2017,50\n" * 5_000 + "25/04/2017,50\n",
        *setting(rulebook="cdcc-a9", action="takeover_bid"),
    )[1]
    assert decisions[0]["date"] == "2017-04-03"


def test_a_bad_row_is_reported_with_its_line_and_the_others_go_on(replay):
    content = 'Title\n\nid,date,cash_per_share,price\n"two\nlines",2016-06-15,0.20,50\n'
    content += "B,2016-06-15,0,20,50\nC,2016-06-31,0.20,50\nD,2016-06-15,0.20,\n"
    ran, decisions = replay(content, *DIVIDENDS)
    assert [(each["id"], each["status"], each.get("line")) for each in decisions] == [
        ("two\nlines", "decided", None),
        ("B", "invalid", 6),
        ("C", "invalid", 7),
        ("D", "needs_facts", None),
    ]
    assert "events.csv:6: This row has 5 cells" in ran.err
    assert ran.status == 1


def test_quoted_cells_may_run_across_blocks(replay):
    rows = "".join(f'"{number}\n{"x" * 90}\nend",2016-06-15,0.20,50\n' for number in range(1_500))
    decisions = replay(f"id,date,cash_per_share,price\n{rows}", *DIVIDENDS)[1]
    assert [each["id"] for each in decisions] == [f"{number}\n{'x' * 90}\nend" for number in range(1_500)]


def test_a_column_that_is_no_fact_is_carried_and_named_once(replay):
    ran, decisions = replay(CLEAN.replace("id,", "Ticker,"), *DIVIDENDS)
    assert [each["carried"] for each in decisions] == [{"Ticker": "Société"}, {"Ticker": "B"}]
    assert ran.err.count("Ticker") == 1


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (CLEAN.replace("price", "prise"), [], '--map "prise=price"'),
        (CLEAN.replace("nearest_month", "Prix"), [], "both give price"),
        (CLEAN.replace("date", "Ex-Date"), [], "no “date” column"),
        (CLEAN, ["--map", "Cash=cash_per_share"], "no such column"),
        (CLEAN, ["--map", "id=cash_per_shar"], "Did you mean “cash_per_share”?"),
        (CLEAN, ["--set", "unti=5"], "Did you mean “unit”?"),
        (CLEAN, ["--against", "2020"], "no version “2020”"),
        (CLEAN.replace("B,", '"B,') + "C,2016-06-15,0.20,50,no\n", [], "events.csv:3: a quotation mark"),
        ("", [], "is empty"),
        (b"PK\x03\x04\0\0", [], "not a text file"),
    ],
)
def test_what_spoils_the_whole_file_stops_the_run(replay, content, options, message):
    ran, decisions = replay(content, *DIVIDENDS, *options)
    assert (ran.status, decisions) == (2, None)
    assert message in ran.err


def test_map_renames_columns_and_values_and_set_fills_blanks(replay):
    content = "Ex-Date,Amount,Frequency,prise,price\n2016-06-15,0.20,monthly,x,50\n2016-06-15,0.20,Special,x,\n"
    maps = [
        "Ex-Date=date",
        "Amount=cash_per_share",
        "Frequency=schedule",
        "Frequency:special=irregular",
        "schedule:*=other_regular",
        "prise=",
    ]
    decisions = replay(content, *DIVIDENDS, "--set", "price=30", *(f"--map={each}" for each in maps))[1]
    assert prices(decisions) == ["50.00 CAD", "29.80 CAD"]


def test_a_workbook(replay, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Events")
    rows = [["Dividends"], [], ["id", "Date", "Montant par action", "Prix", "unit"]]
    rows += [[1, date(2016, 6, 15), 0.1 + 0.025, 1050], [], [2, datetime(2016, 3, 4, 9), "0,65 $", 50.25, 100]]
    rows += [[3, 42536, 0.2, 50, "#DIV/0!"], [4, 42536, 0.2, 50, "=1+1"]]
    for line, row in enumerate(rows, 2):
        for column, cell in enumerate(row, 2):
            sheet.cell(line, column, cell)
    book.save(tmp_path / "e.xlsx")
    decisions = replay(None, *DIVIDENDS, name="e.xlsx")[1]
    assert [(each["id"], each["status"], each.get("line")) for each in decisions] == [
        (1, "discretion", None),
        (2, "decided", None),
        (3, "invalid", 8),
        (4, "invalid", 9),
    ]
    assert prices(decisions)[1] == "49.60 CAD"
    assert "no sheet “Evnts”" in replay(None, *DIVIDENDS, "--sheet", "Evnts", name="e.xlsx")[0].err
    assert "damaged" in replay(b"PK\x03\x04 nothing", *DIVIDENDS, name="e.xlsx")[0].err


EVENTS = [
    {"id": n, "date": "2016-06-15", "cash_per_share": 0.2, "price": n + 1, "issuer": "é" * 40} for n in range(1_200)
]


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(EVENTS, ensure_ascii=False),
        json.dumps({"events": EVENTS}, indent=2),
        "\n".join(map(json.dumps, EVENTS)),
    ],
    ids=["array on one line", "wrapped", "one after another"],
)
def test_json(replay, content):
    decisions = replay(content, *DIVIDENDS, name="e.json")[1]
    assert prices(decisions) == [f"{n}.80 CAD" for n in range(1_200)]
    assert {each["carried"]["issuer"] for each in decisions} == {"é" * 40}


def test_broken_json_spoils_its_line_or_its_array(replay):
    good = json.dumps(EVENTS[0])
    ran, decisions = replay(
        f'{good}\n{{"id": \n[1]\n{"[" * 10_000}\n{{"prise": 1}}\n{good}\n', *DIVIDENDS, name="e.jsonl"
    )
    assert [each.get("line") for each in decisions] == [None, 2, 3, 4, 5, None]
    ran, decisions = replay(f'[{good},\n{{"id" 1}},\n{good}]', *DIVIDENDS, name="e.json")
    assert (ran.status, decisions) == (2, None)
    assert "e.json:2:7" in ran.err
    assert replay("[" * 100_000, *DIVIDENDS, name="e.json")[0].status == 2


def test_a_second_rulebook_late_in_a_file_gets_its_columns(cli, tmp_path):
    rows = "cdcc-a9,,2016-06-15,takeover_bid,50,,\n" * 3_000 + "bourse,cross,2014-09-10,,,EMF,99\n"
    (tmp_path / "e.csv").write_text(f"rulebook,decision,date,action,price,Produit,quantity\n{rows}")
    assert cli("replay", "e.csv", "--out", "o.csv").status == 0
    header, *lines = (tmp_path / "o.csv").read_text("utf-8-sig").splitlines()
    assert (len(lines), dict(zip(header.split(","), lines[-1].split(","), strict=True))["delay_seconds"]) == (
        3_001,
        "5",
    )


@needs_shared
def test_the_manuals_command_replays_the_toronto_dividends(cli, tmp_path):
    manual = (ROOT / "docs" / "replay.md").read_text("utf-8")
    command = shlex.split(manual[manual.index("inforce replay tsx") :].partition("```")[0].replace("\\\n", ""))
    (tmp_path / command[2]).symlink_to(SHARED / "data" / "events" / command[2])
    assert "20,864 events were replayed" in plain((ran := cli(*command[1:])).out)
    assert ran.status == 0
