"""What the page, the workbook and the other files of results tell a reader."""

import csv
import json
import re
from datetime import datetime

import openpyxl
import pytest
from lxml import html
from python_calamine import CalamineWorkbook

from inforce.renderers.formats import spreadsheet
from inforce.renderers.results import overview
from support import DIVIDENDS, plain

EVENTS = "id,date,cash_per_share,price\na,2021-11-10,0.155,50\nb,2016-06-15,0.20,40.25\nc,2016-06-15,bad,50\n"
FACTS = dict(each.split("=")[1:] for each in DIVIDENDS)
RATES = {"usd_cad": "rates.csv"}


@pytest.fixture
def written(library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(name, events=EVENTS, source="e.csv", **options):
        (tmp_path / source).write_text(events, "utf-8")
        (tmp_path / "rates.csv").write_text("date,rate\n2021-11-08,1.31\n2021-11-09,1.2034\n")
        run.summary = library.replay(source, name, facts=FACTS, **options)
        return tmp_path / name

    return run


def table(path, name="Decisions"):
    header, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def summary(path):
    return {plain(row[0]): row[1] for row in openpyxl.load_workbook(path).worksheets[-1].values if row[0]}


def page_rows(path):
    return [plain(" ".join(row.itertext())) for row in html.fromstring(path.read_text("utf-8")).iter("tr")]


def row_with(path, text):
    return " ".join(next(row for row in page_rows(path) if text in row).split())


def test_a_row_of_the_page_says_what_it_was_about(written):
    row = row_with(written("o.html"), "40.25 CAD")
    assert all(text in row.lower() for text in ("cash dividend", "0.20 cad", "40.05 cad"))
    assert "cash_per_share: bad" in row_with(written("o.html"), "Invalid")


def test_a_row_of_a_chain_shows_the_price_that_it_took_over(written):
    events = "contract_id,date,cash_per_share,price\nk,2016-06-15,0.20,50\nk,2016-09-15,0.30,\n"
    assert "49.80 CAD" in row_with(written("o.html", events=events), "49.50 CAD")


def test_the_reports_give_defaults_with_their_values_and_account_for_the_rows(written):
    account = "3 rows were read: 2 replayed + 1 refused + 0 left out."
    assert row_with(written("o.html", data=RATES), "Unit of Trading: 100") == "2 Taken by default Unit of Trading: 100"
    assert account in written("o.html").read_text("utf-8")
    wanted = {account: None, "Decided": 2, "Invalid": 1, "Taken by default – Unit of Trading: 100": 2}
    assert wanted.items() <= summary(written("o.xlsx", data=RATES)).items()
    assert "Unit of Trading: 100, by default." in table(written("o.xlsx"))[1]["notes"]


def test_a_default_that_rests_on_a_fact_given_is_shown_in_its_row(written):
    path = written("o.html", events="date,cash_per_share,price,unit\n2016-06-15,1,50,\n2016-06-15,1,60,150\n")
    assert row_with(path, "Multiplier: 100") == "1 Taken by default Multiplier: 100"
    assert "Multiplier: 150, worked out from the other facts." in row_with(path, "60.00 CAD")
    assert row_with(path, "Multiplier: worked out").startswith("1 Worked out")


def test_a_page_of_one_month_opens_on_its_results_and_has_no_empty_part(written):
    page = written("o.html", events="date,cash_per_share,price\n2016-06-15,1,50\n").read_text("utf-8")
    tree = html.fromstring(page)
    assert tree.xpath("//h2/text()") == ["Results for 1 row", "What the decisions rest on"]
    assert "<svg" not in page and "Event" not in tree.xpath("//th/text()")


def test_a_row_gives_its_own_result_before_the_other_versions(written):
    row = row_with(written("o.html", against="2015", data=RATES, events=EVENTS.replace("0.155", "0.14")), "0.14 CAD")
    assert re.findall(r"Under version (\d+)", row) == ["2021", "2015"]


def test_a_versions_band_starts_when_it_came_into_force(written):
    events = "date,cash_per_share,price\n2014-01-06,1,50\n2016-12-15,1,50\n"
    (band,) = html.fromstring(written("o.html", events=events).read_text("utf-8")).xpath("//rect[title='2015']")
    # March 13, 2015 is 14 months and 12 days into the 36 months that run from 56 to 900.
    assert float(band.get("x")) == pytest.approx(56 + 844 * (14 + 12 / 31) / 36, abs=0.1)


def test_the_reports_name_the_other_version(written):
    page = written("o.html", against="2015", data=RATES, events=EVENTS.replace("0.155", "0.14")).read_text("utf-8")
    assert "Compared with version 2015" in page and "Under version 2015" in page and "other version" not in page
    assert "Compared with version 2015 (2016-01-04)" in summary(written("o.xlsx", against="2016-01-04"))


def test_every_format_shows_the_dated_value_that_was_used(written):
    with written("o.csv", data=RATES).open(encoding="utf-8-sig") as file:
        used = [(row["used_usd_cad"], row["used_usd_cad_date"]) for row in csv.DictReader(file)]
    assert used == [("1.2034", "2021-11-09"), ("", ""), ("", "")]
    book = written("o.xlsx", data=RATES)
    assert {"used_usd_cad": 1.2034, "used_usd_cad_date": datetime(2021, 11, 9)}.items() <= table(book)[0].items()
    assert [count for text, count in summary(book).items() if text.endswith("2021-11-09: 1.2034")] == [1]
    assert "1.2034, dated November 9, 2021" in row_with(written("o.html", data=RATES), "0.155")
    assert "1.2034, dated November 9, 2021" in written("o.jsonl", data=RATES).read_text("utf-8")


def test_a_dated_value_that_only_the_other_version_used_is_shown(written):
    options = {"data": RATES, "version": "2015", "against": "2021"}
    first = table(written("o.xlsx", **options))[0]
    assert (first["used_usd_cad"], first["against_used_usd_cad"]) == (None, 1.2034)
    assert "1.2034" in row_with(written("o.html", **options), "0.155")
    assert "1.2034" in str(json.loads(written("o.jsonl", **options).read_text("utf-8").split("\n")[0])["against"])


def test_a_french_workbook_opens_on_the_names_for_programs_and_has_a_sheet_in_french(written):
    path = written("o.xlsx", lang="fr")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Décisions", "Décisions en français", "Sommaire"]
    assert book.active.title == "Décisions"
    named, labelled = (table(path, name)[1] for name in book.sheetnames[:2])
    assert (named["status"], named["new_price"], labelled["Statut"]) == ("decided", 40.05, "Tranché")
    assert len(labelled) == len(named) and 40.05 in labelled.values() and "par défaut" in labelled["Notes"]
    assert not re.search("[a-z]_[a-z]", str(labelled))
    assert summary(path)["Tranché"] == 1


@pytest.mark.parametrize(("character", "fitting"), [("x", 32_767), ("😀", 16_383), ("&", 32_767)])
def test_a_cell_that_is_cut_says_so(written, character, fitting):
    events = f"date,cash_per_share,price,memo\n2016-06-15,1,50,{character * fitting}\n"
    path = written("o.xlsx", events=f"{events}2016-06-15,1,50,{character * (fitting + 1)}\n")
    whole, cut = (row["memo"] for row in table(path))
    assert whole == character * fitting
    assert cut.endswith(f"the whole text has {fitting + 1:,} characters]") and len(cut.encode("utf-16-le")) <= 65_534
    assert [(each["kind"], each["lines"]) for each in written.summary["reading_notes"]] == [("cells_cut", [3])]
    assert any("was cut" in text for text in summary(path))
    assert f"the whole text has {fitting:,} characters" in written("o.html", events=events).read_text("utf-8")


def test_any_text_comes_back_from_a_workbook(written):
    texts = ["a\x01b", "_x0041_", "<&>", "two\r\nlines", "0123", "</row>", "long " * 20 + "end"]
    texts += ["=1+1", "_x0041_x0042_", "_x0041\r\nb", "_x0041\x01"]
    events = json.dumps([{"date": "2016-06-15", "cash_per_share": 1, "price": 50, "memo": text} for text in texts])
    header, *rows = (
        CalamineWorkbook.from_path(written("o.xlsx", events=events, source="e.json")).get_sheet_by_index(0).to_python()
    )
    assert [row[header.index("memo")] for row in rows] == texts


def test_digits_of_another_script_stay_text_in_a_workbook(written):
    (row,) = table(written("o.xlsx", events="date,cash_per_share,price\n2016-06-15,1,١٢\n"))
    assert (row["status"], row["price"]) == ("invalid", "١٢")


@pytest.mark.parametrize(("events", "sizes"), [(3, [3]), (4, [3, 1]), (7, [3, 3, 1])])
def test_rows_past_a_sheets_limit_go_on_to_another(written, monkeypatch, events, sizes):
    monkeypatch.setattr(spreadsheet, "MOST_ROWS", 4)
    rows = "".join(f"e{number},2016-06-15,1,50\n" for number in range(events))
    path = written("o.xlsx", events=f"id,date,cash_per_share,price\n{rows}")
    sheets = [table(path, name) for name in openpyxl.load_workbook(path).sheetnames[:-1]]
    assert list(map(len, sheets)) == sizes
    assert [row["id"] for sheet in sheets for row in sheet] == [f"e{number}" for number in range(events)]
    assert (f"run over {len(sizes)} sheets" in str(written.summary["reading_notes"])) == (len(sizes) > 1)


def test_notes_on_particular_rows_are_listed_up_to_a_limit_and_then_counted(written, monkeypatch):
    events = "contract_id,date,cash_per_share,price\n" + "".join(f"k,2016-06-1{n},1,{n}0\n" for n in range(3, 8))
    monkeypatch.setattr(overview, "MOST_ROW_NOTES", 1)
    path = written("o.html", events=events)
    assert any(row.startswith("1 Caveat") and "29.00" in row for row in page_rows(path)) and "59.00" in row_with(
        path, "70.00 CAD"
    )
    assert "There are 3 more notes" in path.read_text("utf-8")


def test_the_summary_is_not_taken_for_events_when_a_workbook_is_replayed_again(written, library):
    path = written("o.xlsx", events="date,cash_per_share,price\n2016-06-15,0.20,50\n")
    again = library.replay(path, "again.csv", facts=FACTS)
    assert (again["statuses"], again.needs_attention) == ({"decided": 1}, False)
