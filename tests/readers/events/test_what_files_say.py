"""What a file says around its values is applied, or is reported."""

import json

import openpyxl
import pytest
import xlsxwriter

import inforce

DIVIDEND = {"action": "cash_dividend", "schedule": "irregular", "method": "reduce_price", "usd_cad": "1.25"}
HEADER, ROW = "date,price,cash_per_share", "2021-06-15,50.00,1.00"
EVENT = {"date": "2021-06-15", "price": 50, "cash_per_share": 1}
RULES = """\
rulebook t
  en: T
  fr: T
version 1
in force from 2020-01-01
currency CAD
decision d
  en: D
  fr: D
  gives part
fact quantity: whole number
  en: Quantity
  fr: Quantité
fact share: percent, default 100%
  en: Share
  fr: Quote-part
fact remark: text, optional
  en: Remark
  fr: Remarque
term part: number
  en: Part
  fr: Partie
clause 1
  en: The part.
  fr: La partie.
  part is quantity * share
"""


@pytest.fixture
def dividends(read):
    return lambda content, name="events.csv", **options: read(content, name, facts=DIVIDEND, **options)


@pytest.fixture
def parts(tmp_path):
    """Replays a file by a rulebook that multiplies a quantity by a percentage."""
    (tmp_path / "books/t").mkdir(parents=True)
    (tmp_path / "books/t/1.rules").write_text(RULES, "utf-8")
    library = inforce.load(tmp_path / "books")

    def run(content, *maps, name="e.csv", out="o.jsonl", **options):
        if content:
            (tmp_path / name).write_text(content, "utf-8")
        facts = {"rulebook": "t", "date": "2021-06-15"}
        summary = library.replay(tmp_path / name, tmp_path / out, facts=facts, maps=maps, **options)
        rows = list(map(json.loads, (tmp_path / out).read_text("utf-8").splitlines())) if out == "o.jsonl" else []
        return [each["outputs"].get("part") for each in rows], summary, rows

    return run


def test_each_joined_export_shows_its_own_conventions(dividends):
    french = HEADER.replace(",", ";")
    found = dividends(f"{HEADER}\n{ROW}\n{french}\n2021-06-15;50,00;1,050\n")
    assert found.outputs("new_price") == ["49.00 CAD", "48.95 CAD"]
    found = dividends(f"{HEADER}\n03/25/2021,50.00,1.00\n{french}\n01/04/2021;50,00;1,00\n")
    assert found.errors[0] is None and "ambiguous" in found.errors[1]
    found = dividends(f"{HEADER}\n03/25/2021,50,1\n{french}\n01/04/2021;50;1\n25/03/2021;50;1\n")
    assert [each["date"] for each in found.decisions] == ["2021-03-25", "2021-04-01", "2021-03-25"]


def test_the_pages_of_one_export_share_theirs(dividends):
    found = dividends(f"{HEADER}\n03/25/2021,50,1\n{HEADER}\n01/04/2021,50,1\n")
    assert found.decisions[1]["date"] == "2021-01-04"


@pytest.mark.parametrize(
    ("header", "row", "part"),
    [
        ("quantity,share (%)", "1000,0.5", "5"),
        ("quantity,Share %", "1000,100", "1000"),
        ("quantity,Share [pct]", "1000,0.5%", "5"),
        ("quantity,Share (bps)", "1000,50", "5"),
        ("quantity,share", "1000,0.5", "500"),
        ("Quantity (000s),share", "5,1", "5000"),
        ("Quantité (en milliers),share", "5.5,1", "5500"),
        ("Qty (x 1 000),share", "5,1", "5000"),
        ("Quantity in millions,share", "2,1", "2000000"),
        ("Quantity (shares),share", "5,1", "5"),
        ("quantity,share", "000s,%\n5,10", "500"),
        ("Quantity (%),share", "5,1", None),
        ("quantity,Share (bps)", "5,1%", None),
    ],
)
def test_a_unit_in_a_heading_is_applied(parts, header, row, part):
    first, second = header.split(",")
    found, summary, _ = parts(f"{header}\n{row}\n", f"{first}=quantity", f"{second}=share")
    assert (found, summary.needs_attention) == ([part], part is None)


@pytest.mark.parametrize(("title", "heading"), [("", "Quantity (board lots)"), ("In thousands\n", "Quantity")])
def test_a_unit_that_is_not_applied_needs_attention(parts, title, heading):
    found, summary, _ = parts(f"{title}{heading},share\n5,1\n", f"{heading}=quantity")
    assert found == ["5"] and summary.needs_attention


def test_a_cell_formatted_per_cent_is_not_divided_again(parts, tmp_path):
    book = openpyxl.Workbook()
    for row in (["quantity", "Share (%)"], [1000, 0.5], [1000, 0.5], [1000, 0.5]):
        book.active.append(row)
    book.active["B3"].number_format, book.active["B4"].number_format = "0%", '0.0"%"'
    book.save(tmp_path / "e.xlsx")
    assert parts(None, name="e.xlsx")[0] == ["5", "500", "5"]


@pytest.mark.parametrize("results", ["r.csv", "r.xlsx"])
def test_results_keep_the_worth_of_a_column_with_a_unit(parts, results):
    parts("Qty (000s),Share (%)\n5,10\n", "Qty (000s)=quantity", out=results)
    assert parts(None, name=results)[0] == ["500"]


def test_a_heading_may_give_the_order_of_dates(dividends):
    found = dividends("Date (JJ/MM/AAAA),price,cash_per_share\n01/04/2021,50,1\n", maps=["Date (JJ/MM/AAAA)=date"])
    assert (found.decisions[0]["date"], found.notes) == ("2021-04-01", "")


@pytest.mark.parametrize("name", ["Total Energy Services", "TotalEnergies", "CI Total Return ETF", "Groupe Total"])
def test_a_name_with_the_word_total_is_refused_like_any_row_without_a_date(dividends, name):
    assert dividends(f"issuer,{HEADER}\nABC,{ROW}\n{name},,50.00,1.00\n").rows == (2, 1, 1, 0)


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        ("A,1,100\nA,2,100\nA,Total,200\nB,3,50\nB,Sous-total,50\nAll,Total,250", ["100", "100", "50"]),
        ("A,x,100\nA,y,100\nA Total,z,200", ["100", "100"]),
        ("Total Return Fund,x,200\nTotal Return Fund,x,200\nTotal,x,400", ["200", "200"]),
        ("A,x,100\nTotal,x,70", ["100", None]),
    ],
)
def test_a_full_row_is_a_total_if_it_adds_up_those_above(parts, rows, found):
    assert parts(f"owner,account,quantity\n{rows}\n")[0] == found


def test_subtotals_are_known_wherever_blocks_end(parts, monkeypatch):
    monkeypatch.setattr("inforce.base.decoding.BLOCK_CHARACTERS", 600)
    rows = "".join(f"2021-06-15,{each},{row}\n" for each in "ABCDEFGHIJKLMNOPQR" for row in ("x,1", "y,2", "Total,3"))
    assert parts(f"date,owner,account,quantity\n{rows}")[0] == ["1", "2"] * 18


def test_a_row_that_may_be_a_total_holds_up_its_own_group_alone(read):
    facts = {"rulebook": "bourse", "decision": "position", "date": "2014-09-10", "instrument": None}
    found = read("owner,product,long,short\nTotal,BAX,70,0\nA,BAX,200,0\n", facts=facts, group_by=["owner"])
    assert "may be a total" in found.errors[0] and found.errors[1] is None


def test_the_user_settles_a_row_that_may_be_a_total(parts):
    content = "owner,quantity\nA,100\nTotal,70\n"
    assert parts(content, "owner=")[0] == ["100", "70"]
    assert parts(content, where=["owner!=Total"])[0] == ["100"]


def test_a_placeholder_for_a_formula_is_refused_and_a_total_of_them_is_left_out(dividends, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "e.xlsx") as book:
        sheet = book.add_worksheet()
        rows = [HEADER.split(","), ["2021-06-15", 50, "=0.5*2"], ["2021-06-15", 50], ["Total", "=SUM(B2:B3)"]]
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
        sheet.write_formula("C3", "=0.5*2", None, 1)
    found = dividends(None, "e.xlsx")
    assert (found.outputs("new_price"), found.left_out) == ([None, "49.00 CAD"], [("total_row", 1)])
    assert "never calculated" in found.errors[0]


@pytest.mark.parametrize(
    ("content", "name", "is_reported"),
    [
        (f"Prices in CAD; dividends in USD\n{HEADER}\n{ROW}\n", "e.csv", True),
        (f",CAD,USD\n{HEADER}\n{ROW}\n", "e.csv", True),
        (f"{HEADER}\n{ROW}\n", "dividends_usd.csv", True),
        (f"{HEADER},Fonds\n{ROW},US\n", "e.csv", True),
        (f"{HEADER},Notes\n{ROW},Payable in USD\n", "e.csv", True),
        (f"{HEADER},Notes\n{ROW},Payable en euros\n", "e.csv", True),
        (f"{HEADER},Notes\n{ROW},Paid in U.S. funds\n", "e.csv", True),
        (f"{HEADER},Paid in USD\n{ROW},Y\n", "e.csv", True),
        (json.dumps({"CAD": [EVENT], "USD": [EVENT]}), "e.json", True),
        (json.dumps({"note": "In US dollars", "events": [EVENT]}), "e.json", True),
        (f"Dividends in USD\n{HEADER}\n{ROW} USD\n", "e.csv", False),
        (f"{HEADER},Notes\n{ROW} USD,Payable in USD\n", "e.csv", False),
        (f"{HEADER},Notes,currency\n{ROW},Converted from USD,CAD\n", "e.csv", False),
        (f"{HEADER},Symbol,Country,Notes,Cap (USD)\n{ROW},NOK ADR,US,Paid in CAD,12\n", "e.csv", False),
    ],
)
def test_a_currency_that_is_mentioned_and_not_used_needs_attention(dividends, content, name, is_reported):
    found = dividends(content, name)
    assert (found.summary.needs_attention, "mentions" in found.notes) == (is_reported, is_reported)


def test_a_column_carried_on_purpose_may_mention_anything(dividends):
    assert not dividends(f"{HEADER},Notes\n{ROW},Was in USD\n", maps=["Notes="]).summary.needs_attention


def test_a_column_of_currencies_in_french(dividends):
    assert dividends(f"{HEADER},Unité monétaire\n{ROW},É.-U.\n").outputs("new_price") == ["48.75 CAD"]


def test_an_event_outside_the_arrays_is_counted(dividends):
    found = dividends(json.dumps({"a": [EVENT], "latest": EVENT, "meta": {"date": "2021-07-01"}}), "e.json")
    assert (found.rows, found.summary.needs_attention) == ((2, 1, 0, 1), True)


def test_every_row_of_a_sheet_with_no_header_is_counted(dividends, tmp_path):
    book, row = openpyxl.Workbook(), list(EVENT.values())
    book.active.append(list(EVENT))
    rest = book.create_sheet("Rest")
    for sheet in (book.active, rest, rest):
        sheet.append(row)
    book.save(tmp_path / "e.xlsx")
    assert dividends(None, "e.xlsx").rows == (3, 1, 0, 2)


def test_scientific_notation_with_a_decimal_comma(dividends):
    found = dividends("date;price;cash_per_share\n2021-06-15;5,000E+01;5,00E-01\n")
    assert found.outputs("new_price") == ["49.50 CAD"]


def test_json_that_names_its_columns_once(dividends):
    found = dividends(json.dumps({"data": [list(EVENT.values()), ["2021-06-15"]], "columns": list(EVENT)}), "e.json")
    assert (found.outputs("new_price"), found.notes) == (["49.00 CAD", None], "")


def test_a_fact_that_no_decision_uses_is_unused_and_not_carried(parts):
    _, summary, rows = parts("quantity,remark\n5,x\n")
    assert (rows[0]["unused"], summary["carried"]) == (["remark"], [])


def test_a_list_whose_heading_says_universal_time_is_not_read_as_local(read, tmp_path):
    (tmp_path / "t.csv").write_text("Time (UTC),price,quantity\n18:59:30,136.00,10\n")
    facts = {"rulebook": "bourse", "decision": "daily_settlement", "date": "2014-09-10", "instrument": None}
    lists, maps = {"trades": tmp_path / "t.csv"}, ["trades.Time (UTC)=time"]
    found = read("product,contract_month\nCGB,2014-12\n", facts=facts, lists=lists, maps=maps)
    assert "universal time" in found.errors[0]
