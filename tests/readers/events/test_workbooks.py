import shutil
import subprocess
from datetime import date

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from inforce import InforceError

HEADER = ["id", "date", "action", "new_shares", "old_shares", "price", "unit"]
DIVIDEND = {"date": "2022-06-09", "action": "cash_dividend", "schedule": "irregular", "method": "reduce_price"}
FORMATS = {
    "[$USD] 0.00": "39.82 CAD",
    '"US$"0.00': "39.82 CAD",
    '#,##0.00\\ "$ US"': "39.82 CAD",
    "[$$-409]0.00": "39.82 CAD",
    "[$€-2] 0.00": None,
    "0.00\\ [$$-C0C]": "40.00 CAD",
    '"$"#,##0.00': "40.00 CAD",
    "0.00": "40.00 CAD",
}


def split(name, price=30, unit=None, day=date(2022, 6, 9)):
    return [name, day, "split", 3, 2, price, unit]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def saved(request, tmp_path_factory):
    """One workbook with a sheet for each case, in each format. Its dates count from 1904."""
    book = workbook(
        old=[HEADER, split("hidden")],
        first=[["Splits"], HEADER, split("a"), HEADER[::-1], split("b", unit=200)[::-1]],
        merged=[HEADER, split("a", unit=150), split("b"), split("c"), split("d", 40), ["Second half"]],
        errors=[HEADER, split("a", unit="#DIV/0!"), split("b", unit="#N/A"), ["#REF!"], split("c", day=43190)],
        formats=[["id", "date", "cash_per_share"], *([code, date(2022, 6, 9), 0.14] for code in FORMATS)],
        notes=[["Read me"]],
    )
    book.epoch, book["old"].sheet_state, book.active = CALENDAR_MAC_1904, "hidden", 1
    for cells in ("G2:G3", "F5:G5", "A6:G6"):
        book["merged"].merge_cells(cells)
    for line, code in enumerate(FORMATS, 2):
        book["formats"].cell(line, 3).number_format = code
    folder = tmp_path_factory.mktemp("workbook")
    book.save(folder / "book.xlsx")
    if request.param != "xlsx":
        if not shutil.which("soffice"):
            pytest.skip("LibreOffice is not installed")
        profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'office').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", request.param, "book.xlsx"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=180)
    return folder / f"book.{request.param}"


def test_the_first_visible_sheet_is_read_and_the_others_are_named(read, saved):
    found = read(None, saved)
    assert (found.outputs("new_unit"), found.decisions[0]["date"]) == ([150, 300], "2022-06-09")
    assert [(each["kind"], each["rows"], each["needs_attention"]) for each in found.summary["left_out"]] == [
        ("hidden_sheet", 1, False),
        ("other_sheet", 5, True),
        ("other_sheet", 4, True),
        ("other_sheet", 8, True),
        ("other_sheet", 1, False),
        ("header", 1, False),
    ]


def test_a_sheet_that_is_named_needs_no_attention(read, saved):
    found = read(None, saved, sheet="old")
    assert ([each["id"] for each in found.decisions], found.summary.needs_attention) == (["hidden"], False)


def test_every_visible_sheet(read, saved):
    found = read(None, saved, sheet="*")
    sheets = [each["carried"]["sheet"] for each in found.decisions]
    assert sheets == ["first"] * 2 + ["merged"] * 4 + ["errors"] * 4 + ["formats"] * 8
    assert "sheet “merged”" in found.summary["bad_rows"][0]["message"]
    assert found.rows[0] == 1 + 3 + 5 + 4 + 8 + 1


def test_merged_cells(read, saved):
    found = read(None, saved, sheet="merged")
    assert found.outputs("new_unit") == [225, 225, 150, None]
    assert "merged" in found.errors[3] and ("text_row", 1) in found.left_out


def test_error_cells_are_refused_and_serial_numbers_count_from_the_workbooks_own_day(read, saved):
    found = read(None, saved, sheet="errors")
    assert [each.get("line") for each in found.decisions] == [2, 3, 4, None]
    assert found.decisions[3]["date"] == "2022-04-01"


def test_a_currency_in_a_cells_format(read, saved):
    found = read(None, saved, sheet="formats", facts=DIVIDEND | {"price": 40, "usd_cad": "1.3"})
    assert found.outputs("new_price") == list(FORMATS.values())


def test_a_dollar_sign_that_every_amount_has_is_the_rulebooks(read, tmp_path):
    book = workbook(events=[["date", "cash_per_share", "price"], ["2022-06-09", 0.14, 40]])
    book["events"]["B2"].number_format = book["events"]["C2"].number_format = "[$$-409]0.00"
    book.save(tmp_path / "e.xlsx")
    found = read(None, "e.xlsx", facts=DIVIDEND | {"usd_cad": "1.3"})
    assert found.outputs("new_price") == ["40.00 CAD"] and "was read in CAD" in found.notes


def test_cells_past_the_header(read, tmp_path):
    rows = [HEADER, [*split("a"), 10], [*split("b"), None, "check"], [*[None] * 9, "aside"]]
    workbook(events=rows).save(tmp_path / "e.xlsx")
    found = read(None, "e.xlsx")
    assert found.rows == (3, 1, 1, 1) and "H2" in found.errors[0] and "Column I" in found.notes


@pytest.mark.parametrize("far", ["H1048576", "XFD1048576"])
def test_a_stray_cell_costs_nothing(read, tmp_path, far):
    book = workbook(events=[[None, *HEADER], [], [None, *split("a")], [None, *split("b", unit="#N/A")]])
    book["events"][far] = " "
    book.save(tmp_path / "e.xlsx")
    found = read(None, "e.xlsx")
    assert (found.rows, found.decisions[1]["line"]) == ((2, 1, 1, 0), 4)


@pytest.mark.parametrize("name", ["e.xlsx", "e.xls", "e.ods"])
def test_what_is_no_workbook_is_refused(read, name):
    with pytest.raises(InforceError, match="not a workbook"):
        read("<html></html>", name)
