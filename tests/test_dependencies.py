"""Put each dependency to work once. `make lowest` runs this with every one at its lower bound."""

import ast
import json
import re
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest

import inforce
from support import ROOT, fetched, serving_here

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
EVENTS = sorted((ROOT / "examples").rglob("*.json"))
DIVIDEND = ROOT / "examples" / "cdcc-a9" / "small-dividend.json"
UPLOAD = b'--part\r\nContent-Disposition: form-data; name="%b"; filename="e.csv"\r\n\r\ndate\n\r\n--part--\r\n'


def test_every_library_that_is_imported_is_declared_and_no_other():
    imported = set()
    for folder in PROJECT["tool"]["setuptools"]["package-dir"].values():
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Import):
                    imported |= {each.name.partition(".")[0] for each in node.names}
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    imported.add(node.module.partition(".")[0])
    providers = metadata.packages_distributions()
    libraries = imported - sys.stdlib_module_names - {"inforce"}
    used = {providers[name][0].lower().replace("_", "-") for name in libraries}
    declared = {re.match(r"[\w-]+", each)[0] for each in PROJECT["project"]["dependencies"]}
    # Starlette imports python-multipart to read a form.
    assert used | {"python-multipart"} == declared


@pytest.mark.parametrize("path", EVENTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_each_example_is_decided(cli, path):
    ran = cli("evaluate", path, "--lang", "fr")
    assert (ran.status, ran.err) == (0, "")


def test_a_redline_is_shown_and_written_as_word_pdf_and_html(cli):
    redline = ["redline", "cdcc-a9", "2015", "2021"]
    assert "0.125" in cli(*redline).out
    for name in ("out.docx", "out.pdf", "out.html"):
        assert cli(*redline, "--out", name).status == 0
    for version in ("2015", "2021"):
        assert cli("show", "cdcc-a9", "--version", version, "--out", f"{version}.docx").status == 0
    assert inforce.verify("out.docx", "2021.docx", "2015.docx").passed
    assert Path("out.pdf").read_bytes().startswith(b"%PDF") and "0.125" in Path("out.html").read_text("utf-8")


def test_a_workbook_is_read_and_written(cli):
    from python_calamine import CalamineWorkbook
    from xlsxwriter import Workbook

    event = json.loads(DIVIDEND.read_bytes()) | {"date": "15 juin 2021"}
    with Workbook("events.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, list(event))
        sheet.write_row(1, 0, list(event.values()))
    ran = cli("replay", "events.xlsx", "--out", "results.xlsx")
    assert ran.status == 0, ran.err
    results = CalamineWorkbook.from_path("results.xlsx")
    assert any("decided" in row for name in results.sheet_names for row in results.get_sheet_by_name(name).to_python())


def test_a_workbook_in_excels_older_format_is_read(cli):
    ran = cli("replay", ROOT / "tests" / "readers" / "events" / "split.xls", "--out", "results.jsonl")
    assert (ran.status, json.loads(Path("results.jsonl").read_bytes())["outputs"]["new_price"]) == (0, "20.00 CAD")


def test_the_workbench_serves_a_workspace_kept_in_git(cli, own_git, monkeypatch):
    assert cli("init", "rules", "--rulebooks", ROOT / "rulebooks" / "cdcc-a9").status == 0
    monkeypatch.chdir("rules")
    decided = json.loads(cli("evaluate", DIVIDEND, "--as-of", "HEAD", "--json").out)
    with serving_here() as address:
        status, body = fetched(f"{address}/api/evaluate", DIVIDEND.read_bytes())
        assert (status, json.loads(body)) == (200, decided)
        assert "/api/evaluate" in json.loads(fetched(f"{address}/openapi.json")[1])["paths"]
        assert fetched(f"{address}/api/rulebooks?lang=de")[0] == 422
        assert "A-902" in fetched(f"{address}/read/cdcc-a9")[1]
        for field, status in ((b"events", 200), (b"other", 422)):
            assert fetched(f"{address}/replay", UPLOAD % field, "multipart/form-data; boundary=part")[0] == status
