"""Lists from tables, and rows decided in groups. Expected prices are worked out by hand from the procedures."""

import csv
import json
import re
import shutil
from datetime import datetime
from fractions import Fraction

import pytest

from support import ROOT, SHARED, needs_shared, plain, setting

SAMPLES = ROOT / "examples" / "bourse"
SETTLEMENT = setting(rulebook="bourse", decision="daily_settlement", date="2014-09-10")
POSITIONS = setting(rulebook="bourse", decision="position", date="2014-09-10")
LISTS = ["--list", "trades=tape.csv", "--list", "orders=book.csv"]
PRICES = [
    "98.73",
    "98.705",  # (120 × 98.70 + 40 × 98.72) ÷ 160
    "98.69",
    "137.38",
    "136.11",  # (30 × 136.10 + 10 × 136.14) ÷ 40
    "135.31",  # 135.10 + (136.11 − 135.90)
]


@pytest.fixture
def files(tmp_path):
    """The sample files, in the command's folder. Calling it replaces some text in one."""
    for name in ("months.csv", "tape.csv", "book.csv", "positions.csv"):
        shutil.copy(SAMPLES / name, tmp_path)

    def edit(name, old, new):
        text = (tmp_path / name).read_text()
        assert old in text
        (tmp_path / name).write_text(text.replace(old, new))

    return edit


@pytest.fixture
def settle(replay, files):
    def run(*options, lists=LISTS):
        ran, rows = replay(None, *SETTLEMENT, *lists, *options, name="months.csv")
        return ran, rows, rows and [row["outputs"].get("settlement_price", row["status"]) for row in rows]

    return run


@pytest.fixture
def positions(replay, files):
    def run(*options):
        ran, rows = replay(None, *POSITIONS, *options, name="positions.csv")
        return ran, rows and [row["outputs"].get("reportable", row["status"]) for row in rows]

    return run


def test_every_month_is_settled_and_every_row_accounted_for(settle):
    ran, _, prices = settle("--json")
    assert (ran.status, prices) == (0, PRICES)
    summary = json.loads(ran.out)
    assert summary["lists"] == [
        {"list": "trades", "file": "tape.csv", "read": 10, "used": 9, "refused": 0, "left_out": 1},
        {"list": "orders", "file": "book.csv", "read": 5, "used": 5, "refused": 0, "left_out": 0},
    ]
    said = " ".join(note["message"] for note in summary["reading_notes"])
    assert "(line 11)" in said and "SXF 2014-09" in said and "trade_id" in said and "Warning" not in said


def test_the_order_of_the_months_does_not_matter(settle, tmp_path):
    header, *rows = (tmp_path / "months.csv").read_text().splitlines()
    (tmp_path / "months.csv").write_text("\n".join([header, *reversed(rows)]))
    assert settle()[2] == PRICES[::-1]


def test_the_open_interest_chooses_the_nearest_month(settle, files):
    files("months.csv", "61200", "161200")
    # September now leads, with too few trades and no quote; the officials then name the nearest month.
    assert settle()[2][:3] == ["discretion", "discretion", "98.69"]
    files("tape.csv", "98.730,10", "98.730,50")
    assert settle()[2][:3] == ["98.73", "98.72", "98.69"]


def test_a_price_passes_down_a_line_of_months(replay, tmp_path):
    (tmp_path / "tape.csv").write_text("time,contract_month,price,quantity\n14:58,2014-10,92.40,10\n")
    months = "contract_month,open_interest,previous_settlement_price\n2014-12,5,90\n2014-11,50,91\n2014-10,500,92\n"
    ran, rows = replay(months, *SETTLEMENT, "--set=product=crude_oil", "--set=orders=[]", *LISTS[:2])
    assert (ran.status, [row["outputs"]["settlement_price"] for row in rows]) == (0, ["90.4", "91.4", "92.4"])


@pytest.mark.parametrize(
    ("old", "new", "refused"),
    [
        ("98.690,5", "98.690,five", [2]),
        ("98.690,5,regular", "98.690,5,regular,extra", [2]),
        ("14:58:44", "18:58:44Z", [2]),
        ("BAX,2015-03,98.690", "BAX,,98.690", [0, 1, 2]),
        ("BAX,2015-03,98.690", "BXA,2015-03,98.690", [2, 5]),
        ("2014-09-10 14:58:44", "14:58:44", [2]),
        ("SXF,2014-09,893.40", "SXF,2014-09,???", []),
    ],
)
def test_a_bad_trade_refuses_each_month_that_it_may_belong_to(settle, files, old, new, refused):
    files("tape.csv", old, new)
    ran, rows, prices = settle()
    assert prices == ["invalid" if at in refused else price for at, price in enumerate(PRICES)]
    assert ran.status == bool(refused) and all("Line 8 of tape.csv" in rows[at]["error"] for at in refused)


def test_a_month_waits_for_the_one_that_prices_it(settle, files):
    files("tape.csv", "136.14", "oops")
    _, rows, prices = settle()
    assert prices[3:] == ["137.38", "invalid", "needs_facts"]
    assert rows[5]["missing"] == ["other_months.settlement_price"]


def test_trades_of_another_day_are_left_out(settle, files):
    files("tape.csv", "2014-09-10 14:59:45", "2014-09-09T14:59:45.250-04:00")
    assert settle()[2][4:] == ["136.1", "135.3"]
    files("tape.csv", "2014-09-10", "2014-09-09")
    ran = settle()[0]
    assert ran.status == 1 and "0 used + 0 refused + 10 left out" in plain(ran.out)


def test_months_never_share_a_tape(settle, files):
    files("tape.csv", "contract_month", "Expiry")
    ran = settle()[0]
    assert ran.status == 2 and "trades.Expiry=contract_month" in ran.err
    assert settle("--map", "trades.Expiry=")[2] == ["invalid"] * 6
    assert settle("--map", "trades.Expiry=contract_month")[2] == PRICES
    assert settle("--map", "Expiry=contract_month")[2] == PRICES


def test_columns_and_values_may_be_renamed(settle, files):
    files(
        "tape.csv",
        "time,product,contract_month,price,quantity,type",
        "Timestamp,Produit,contract_month,Trade price,Qty,Kind",
    )
    files("tape.csv", "block", "B")
    assert "trades.Column=quantity" in settle()[0].err
    maps = ["--map=Qty=trades.quantity", "--map=trades.Kind=type", "--map=trades.Kind:B=block"]
    assert settle(*maps)[2] == PRICES


def test_a_tape_may_be_a_workbook_or_json(settle, tmp_path):
    from openpyxl import Workbook

    rows = list(csv.DictReader((tmp_path / "tape.csv").read_text().splitlines()))
    (tmp_path / "tape.json").write_text(json.dumps({"trades": rows}))
    workbook = Workbook()
    workbook.active.append(list(rows[0]))
    for row in rows:
        own = {
            "time": datetime.fromisoformat(row["time"]),
            "price": float(row["price"]),
            "quantity": int(row["quantity"]),
        }
        workbook.active.append(list((row | own).values()))
    workbook.save(tmp_path / "tape.xlsx")
    for name in ("tape.json", "tape.xlsx"):
        assert settle(lists=["--list", f"trades={name}", *LISTS[2:]])[2] == PRICES


def test_a_workbook_gives_each_list_the_sheet_that_has_its_columns(settle, tmp_path):
    from openpyxl import Workbook

    workbook = Workbook()
    for name in ("book", "tape"):
        sheet = workbook.create_sheet(name)
        for row in csv.reader((tmp_path / f"{name}.csv").read_text().splitlines()):
            sheet.append(row)
    workbook.save(tmp_path / "day.xlsx")
    ran, _, prices = settle(lists=["--list=trades=day.xlsx", "--list=orders=day.xlsx"])
    assert (ran.status, prices) == (0, PRICES) and "15 rows were read for “trades”: 9 used" in ran.out
    workbook.copy_worksheet(sheet)
    workbook.save(tmp_path / "day.xlsx")
    assert "day.xlsx#tape" in settle(lists=["--list=trades=day.xlsx"])[0].err
    assert settle("--ledger=day.db", lists=["--list=trades=day.xlsx#tape", "--list=orders=day.xlsx"])[2] == PRICES


def test_a_trade_above_the_header_stops_the_run(settle, files):
    files("tape.csv", "trade_id,", "T100,2014-09-10 14:59:00,BAX,2014-12,98.800,500,regular\ntrade_id,")
    ran = settle()[0]
    assert ran.status == 2 and "line 1" in ran.err


def test_a_column_grouped_by_tells_option_series_apart(replay, tmp_path):
    (tmp_path / "tape.csv").write_text("time,strike,price,quantity\n14:59,98.50,0.2,1\n14:59,99.0,0.05,1\n")
    options = [*SETTLEMENT, *setting(product="OBX", contract_month="2014-12", orders="[]"), *LISTS[:2]]
    assert [row["status"] for row in replay("strike\n98.5\n99\n", *options)[1]] == ["invalid"] * 2
    rows = replay(None, *options, "--group-by=strike")[1]
    assert [row["outputs"]["settlement_price"] for row in rows] == ["0.2", "0.05"]


def test_a_ledger_reproduces_without_the_files(settle, cli, tmp_path):
    assert settle("--ledger", "ledger.db", "--against", "2013")[2] == PRICES
    for name in ("tape.csv", "book.csv", "months.csv"):
        (tmp_path / name).unlink()
    audited = cli("audit", "ledger.db", "--json")
    assert (audited.status, json.loads(audited.out)["reproduced"]) == (0, 6)


def test_a_list_file_is_never_overwritten(cli, files):
    assert cli("replay", "months.csv", *SETTLEMENT, *LISTS, "--out", "tape.csv").status == 2


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--list", "trade=tape.csv"], "trades"),
        (["--group-by", "prodcut"], "product"),
        (["--list", "trades"], "--list"),
    ],
)
def test_a_slip_in_an_option_is_named(settle, options, said):
    ran = settle(lists=options)[0]
    assert ran.status == 2 and said in ran.err


@needs_shared
def test_a_whole_tape_gives_each_month_the_average_of_its_last_three_minutes(replay):
    folder = SHARED / "faults" / "events"
    trades = list(csv.DictReader((folder / "tape.csv").read_text().splitlines()))
    expected = {}
    for month in sorted({each["contract_month"] for each in trades}):
        own = [each for each in trades if each["contract_month"] == month and "14:57" <= each["time"] < "15:00"]
        own = [(Fraction(each["price"]), int(each["quantity"])) for each in own if each["type"] == "regular"]
        average = sum(price * quantity for price, quantity in own) / sum(quantity for _, quantity in own)
        expected[month] = Fraction(int(average * 200 + Fraction(1, 2)), 200)
    months = "contract_month,open_interest\n" + "".join(f"{month},1000\n" for month in expected)
    lists = [f"--list=trades={folder / 'tape.csv'}", f"--list=orders={folder / 'book.csv'}"]
    ran, rows = replay(months, *SETTLEMENT, "--set=product=BAX", *lists)
    assert (ran.status, [Fraction(row["outputs"]["settlement_price"]) for row in rows]) == (0, list(expected.values()))


def test_owners_are_told_who_must_report_and_who_is_over_a_limit(positions, files):
    files("positions.csv", "Aspen Fund,102", " ASPEN  fund,102")
    ran, reportable = positions("--group-by", "Owner")
    assert (ran.status, reportable) == (0, [True] * 3 + [False] * 2 + [True] * 2)
    assert "Position to be reported: Aspen Fund and Tamarack Trading." in ran.out
    assert "Position limit exceeded: Tamarack Trading." in ran.out and "Warning" not in ran.out + ran.err


def test_positions_of_different_days_are_not_added(replay):
    rows = "owner,date,product,long,short\nA,2014-09-10,BAX,200,0\nA,2014-09-11,BAX,200,0\n"
    assert [row["outputs"]["reportable"] for row in replay(rows, *POSITIONS, "--group-by=owner")[1]] == [False] * 2
    ran = replay(rows, *POSITIONS)[0]
    assert "Warning" not in ran.out + ran.err


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ("Larch Capital,201,CGF,2014-12,0,two", [True] * 3 + ["invalid"] * 2 + [True] * 2),
        ("Larch Capital,201,CGF,2014-12,0,-200", [True] * 3 + ["invalid"] * 2 + [True] * 2),
        ("Larch Capital,201,CGF", [True] * 3 + ["invalid"] * 2 + [True] * 2),
        ("Larch Capital,201,CGB,2014-12,0,", [True] * 3 + ["invalid", "needs_facts"] + [True] * 2),
        (",201,CGF,2014-12,0,200", ["invalid"] * 7),
        ("N/A,201,CGF,2014-12,0,200", ["invalid"] * 7),
        ("Larch, Capital,201,CGF,2014-12,0,200", ["invalid"] * 7),
    ],
)
def test_a_bad_position_refuses_each_group_that_it_may_belong_to(positions, files, new, expected):
    files("positions.csv", "Larch Capital,201,CGF,2014-12,0,200", new)
    ran, reportable = positions("--group-by", "owner")
    assert (ran.status, reportable) == (1, expected)


def test_rows_that_belong_together_get_a_warning(positions, settle, replay, files):
    ran = positions()[0]
    assert "lines 2 and 3 have the same “owner”" in ran.err and '--group-by "owner"' in ran.err
    assert "--list trades=FILE" in replay(None, *SETTLEMENT, name="tape.csv")[0].err
    files("months.csv", "open_interest", "size")
    assert "open_interest" in settle()[0].err


def test_python_and_a_profile_do_the_same(library, tmp_path, files):
    (tmp_path / "day.toml").write_text('group_by = "product"\n[list]\ntrades = "tape.csv"\norders = "book.csv"\n')
    facts = {"rulebook": "bourse", "decision": "daily_settlement", "date": "2014-09-10"}
    lists = {"trades": tmp_path / "tape.csv", "orders": [tmp_path / "book.csv"]}
    for options in ({"lists": lists, "group_by": "product"}, {"profile": tmp_path / "day.toml"}):
        summary = library.replay(tmp_path / "months.csv", tmp_path / "out.csv", facts=facts, **options)
        rows = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
        assert [row["settlement_price"] for row in rows] == PRICES
        assert [each["group"] for each in summary["groups"]] == [{"product": "BAX"}, {"product": "CGB"}]


TRADE = "CGB,2014-12,{}\n".format
TAPE = "product,contract_month,time,price,quantity"
BOOK = "product,contract_month,side,price,quantity,posted\n"
MONTH = "product,contract_month,open_interest,previous_settlement_price\nCGB,2014-12,3000,135.90\n"


@pytest.fixture
def december(replay, tmp_path):
    def run(tape, *options, book="", months=MONTH):
        (tmp_path / "t.csv").write_text(tape, "utf-8")
        (tmp_path / "b.csv").write_text(BOOK + (book or TRADE("bid,130,1,10:00")))
        ran, rows = replay(months, *SETTLEMENT, "--list=trades=t.csv", "--list=orders=b.csv", *options)
        return ran, rows and [row["outputs"].get("settlement_price") for row in rows]

    return run


@pytest.mark.parametrize(
    ("heading", "counted", "other"),
    [
        ("Type de transaction", "Régulière", "Bloc"),
        ("Condition", "", "Block"),
        ("Block", "N", "Y"),
        ("Séance", "2014-09-10", "2014-09-09"),
    ],
)
def test_an_unread_column_that_matters_stops_the_run_with_the_maps_to_add(december, heading, counted, other):
    first = f"{TAPE},{heading}\n" + TRADE(f"14:59:30,136,10,{counted}")
    tape = first + TRADE(f"14:59:40,137,1000,{other}")
    ran = december(tape)[0]
    *maps, aside = re.findall(r'--map "([^"]*)"', " ".join(ran.err.split()))
    assert ran.status == 2 and december(tape, *(f"--map={each}" for each in maps))[1] == ["136"]
    assert december(tape, f"--map={aside}")[1] == ["136.99"]
    ran, prices = december(first)
    assert (ran.status, prices) == (0, ["136"])


def test_an_unread_column_of_events_that_names_a_value_gives_a_warning(december):
    tape = f"{TAPE}\n" + TRADE("12:59:30,136,10") + TRADE("13:30,137,10")
    months = "product,contract_month,Day\nCGB,2014-12,{}\n".format
    ran = december(tape, months=months("Early closing day"))[0]
    assert ran.status == 1 and "Day=early_close" in ran.err
    maps = ["--map=Day=early_close", "--map=Day:Early closing day=yes"]
    assert december(tape, *maps, months=months("Early closing day"))[1] == ["136"]
    assert december(tape, "--map=Day=", months=months("Early closing day"))[0].status == 0
    assert december(tape, months=months("Full"))[0].status == 0


@pytest.mark.parametrize("step", [1, -1])
def test_the_last_of_two_trades_in_one_second_follows_the_way_the_tape_runs(december, step):
    trades = ["14:10:00,135,10", "14:40:00,136,10", "14:40:00,136.5,10"][::step]
    assert december(f"{TAPE}\n" + "".join(map(TRADE, trades)))[1] == ["136.5"]


@pytest.mark.parametrize(
    ("heading", "again", "status", "price"),
    [("trade_id", "137", 0, "136.5"), ("trade_id", "138", 1, "137"), ("order_id", "137", 1, "136.665")],
)
def test_joined_tapes_that_overlap(december, heading, again, status, price):
    header = f"{TAPE},{heading}\n"
    first = header + TRADE("14:59:30,136,10,T1") + TRADE("14:59:40,137,10,T2")
    ran, prices = december(first + header + TRADE(f"14:59:40,{again},10,T2"))
    assert (ran.status, prices) == (status, [price])


def test_equal_trades_of_one_export_both_count(december):
    ran, prices = december(f"{TAPE}\n" + TRADE("14:59:30,136,10") + 2 * TRADE("14:59:40,137,10"))
    assert (ran.status, prices) == (0, ["136.665"])  # 410 ÷ 3, to the nearest 0.005


@pytest.mark.parametrize(("second", "status"), [("136.5", 0), ("136.1", 1)])
def test_a_book_of_two_days_may_be_dated_by_when_its_orders_were_posted(december, second, status):
    months = "date,product,contract_month\n2014-09-10,CGB,2014-12\n2014-09-11,CGB,2014-12\n"
    tape = f"{TAPE}\n" + TRADE("2014-09-10 14:59:30,136,10") + TRADE(f"2014-09-11 14:59:30,{second},10")
    ran, prices = december(tape, book=TRADE("bid,136.2,50,2014-09-10 10:00"), months=months)
    assert (ran.status, prices) == (status, ["136.2", second])


@pytest.mark.parametrize(("posted", "status"), [("10:00", 0), ("2014-09-11 10:00", 1)])
def test_a_book_may_have_orders_for_other_months_only(december, posted, status):
    ran, prices = december(f"{TAPE}\n" + TRADE("14:59:30,136,10"), book=f"CGB,2015-03,bid,130,1,{posted}\n")
    assert (ran.status, prices) == (status, ["136"])


def test_where_warns_only_if_the_rows_left_out_would_change_a_result(replay, settle):
    rows = "owner,product,long,short\nA,BAX,200,0\nA,{},200,0\n"
    for other, status in (("OBX", 1), ("CGB", 0)):
        ran = replay(rows.format(other), *POSITIONS, "--group-by=owner", "--where=product=BAX")[0]
        assert (ran.status, "--where left out" in ran.err) == (status, bool(status))
    assert "--where left out" in settle("--where=contract_month!=2014-12")[0].err
    ran, _, prices = settle("--where=product=CGB")
    assert (ran.status, prices) == (0, PRICES[3:])


@pytest.mark.parametrize(
    ("first", "second", "status"),
    [("Érable Inc.", "Erable Inc", 1), ("0042", "42", 1), ("Fund 1-12", "Fund 11-2", 0), ("Fund A", "Fund B", 0)],
)
def test_owners_with_nearly_the_same_name_get_a_warning(replay, first, second, status):
    ran = replay(f"owner,product,long,short\n{first},BAX,200,0\n{second},BAX,200,0\n", *POSITIONS, "--group-by=owner")[
        0
    ]
    assert (ran.status, "nearly the same" in ran.err) == (status, bool(status))


def test_the_month_is_optional_only_for_the_decision_that_can_do_without_it(library):
    decisions = library.facts("bourse").to_dict()["decisions"]
    month = {each["decision"]: fact for each in decisions for fact in each["facts"] if fact["name"] == "contract_month"}
    assert month["daily_settlement"]["optional"] and "optional" not in month["last_trading_day"]
