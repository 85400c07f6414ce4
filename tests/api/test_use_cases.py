"""Python does what the command does, and returns types that it exports."""

import inspect
import json
import re
import sqlite3
import subprocess
import sys
from contextlib import closing

import click
import openpyxl
import pytest

import inforce
from inforce.cli.commands import COMMANDS
from inforce.cli.main import inforce as command_group
from inforce.filing import NOTICE_DETAILS
from support import ROOT, write_rulebook

FEES = """
    decision charge
      en: Charge
      fr: Montant
      gives fee
    fact hours: number
      en: Hours
      fr: Heures
    term fee: money
      en: Fee
      fr: Frais
    clause 1
      en: The fee is $2 an hour.
      fr: Les frais sont de 2 $ l'heure.
      fee is 2 CAD * hours
    clause 2
      en: Fees are payable on demand.
      fr: Les frais sont payables sur demande.
"""
MANUAL = (ROOT / "docs" / "python.md").read_text("utf-8")
Library, Workspace = inforce.Library, inforce.Workspace
CALLS = {
    "list": [Library.inventory],
    "show": [Library.show, Library.facts],
    "evaluate": [Library.evaluate],
    "replay": [Library.replay],
    "audit": [inforce.audit],
    "redline": [Library.redline, inforce.Redline.to_text],
    "impact": [Library.impact],
    "compare": [inforce.compare, inforce.Redline.to_text],
    "verify": [inforce.verify],
    "import": [inforce.import_wording],
    "init": [Workspace.init],
    "amend": [Workspace.amend],
    "check": [Library.check_report],
    "save": [Workspace.commit],
    "filing": [Library.filing],
    "fmt": [Library.fmt],
    "enact": [Workspace.enact],
    "log": [Library.history],
}
# The options that the manual gives as a call of their own, or under another name.
NOT_KEYWORDS = {
    "": {"--rulebooks", "--lang", "--json", "--out", "--as-of"},
    "show": {"--facts", "--schema"},
    "evaluate": {"--set"},
    "amend": {"--new"},
    "check": {"--no-proofs"},
    "filing": {"--show-template", *(each.option for each in NOTICE_DETAILS)},
}


@pytest.fixture
def folder(tmp_path):
    return write_rulebook(tmp_path / "rulebooks", FEES)


@pytest.fixture
def fees(folder):
    return inforce.load(folder)


@pytest.mark.parametrize("name", sorted(COMMANDS.keys() - {"demo", "serve"}))
def test_every_option_of_a_command_is_an_argument_of_its_call(name):
    keywords = {each for call in CALLS[name] for each in inspect.signature(call).parameters}
    options = [each for each in command_group.get_command(None, name).params if isinstance(each, click.Option)]
    lacking = {each.opts[0] for each in options if not keywords & {each.name, each.opts[0][2:]}}
    assert lacking <= NOT_KEYWORDS[""] | NOT_KEYWORDS.get(name, set())


def test_every_type_that_a_call_returns_is_exported():
    annotations = {call: inspect.signature(call).return_annotation for calls in CALLS.values() for call in calls}
    returned = {getattr(each, "__name__", str(each)) for each in annotations.values()}
    assert returned - {"str", "str | None"} <= set(inforce.__all__)


@pytest.mark.parametrize("name", inforce.__all__)
def test_every_exported_name_loads_and_is_in_the_manual(name):
    assert getattr(inforce, name).__name__ == name
    assert re.search(rf"`(inforce\.)?{name}\b", MANUAL)


def test_the_manual_s_example_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1])
    assert capsys.readouterr().out.startswith("decided 2021 ")
    assert "0,125" in (tmp_path / "redline.html").read_text("utf-8")


def test_deciding_an_event_loads_nothing_that_only_other_use_cases_need():
    heavy = {"z3", "git", "docx", "lxml", "jinja2", "typst", "pydantic", "fastapi", "rich", "inforce.comparison"}
    program = "import sys; from inforce.cli.main import run; run(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    event = ROOT / "examples" / "cdcc-a9" / "small-dividend.json"
    ran = subprocess.run(
        [sys.executable, "-c", program, "evaluate", event], capture_output=True, text=True, cwd=ROOT.parent
    )
    loaded = set(ran.stderr.split())
    assert "inforce.evaluation" in loaded and not heavy & loaded


@pytest.mark.parametrize(
    ("dates", "decimal", "day", "fee"),
    [("dmy", "comma", "2021-04-03", "3.00 CAD"), ("mdy", "point", "2021-03-04", "3000.00 CAD")],
)
def test_dates_and_decimal_settle_what_reads_either_way(fees, tmp_path, dates, decimal, day, fee):
    event = {"rulebook": "test", "date": "03/04/2021", "hours": "1,500"}
    decided = fees.evaluate(event, dates=dates, decimal=decimal).to_dict()
    assert (decided["date"], decided["outputs"]) == (day, {"fee": fee})

    workbook = openpyxl.Workbook()
    workbook.active.append(["Notes"])
    sheet = workbook.create_sheet("Hours")
    sheet.append(list(event))
    sheet.append(list(event.values()))
    workbook.save(tmp_path / "events.xlsx")
    out, counts = tmp_path / "out.jsonl", []
    options = {"dates": dates, "decimal": decimal, "sheet": "Hours", "trace": True, "progress": counts.append}
    summary = fees.replay(tmp_path / "events.xlsx", out, **options)
    row = json.loads(out.read_text("utf-8"))
    assert (row["date"], row["outputs"], bool(row["trace"])) == (day, {"fee": fee}, True)
    assert (summary["statuses"], summary.needs_attention, counts) == ({"decided": 1}, False, [1])


@pytest.mark.parametrize("option", [{"decimal": ","}, {"dates": "ymd"}, {"jobs": 0}])
def test_a_bad_option_is_refused_by_name(fees, tmp_path, option):
    with pytest.raises(inforce.InforceError) as raised:
        fees.replay(tmp_path / "events.csv", tmp_path / "out.csv", **option)
    assert f"{next(iter(option))} accepte" in raised.value.render("fr")


def test_audit_passes_a_ledger_until_a_record_is_removed(fees, tmp_path):
    ledger = tmp_path / "ledger.db"
    for hours in (1, 2, 3):
        fees.evaluate({"rulebook": "test", "date": "2021-01-04", "hours": hours}, ledger=ledger)
    found = inforce.audit(str(ledger))
    assert (found.passed, found.records, found.reproduced) == (True, 3, 3)
    with closing(sqlite3.connect(ledger)) as database, database:
        for (trigger,) in database.execute("select name from sqlite_master where type = 'trigger'").fetchall():
            database.execute(f"drop trigger {trigger}")
        database.execute("delete from records where number = 2")
    found = inforce.audit(ledger)
    assert (found.passed, [(each.record, each.kind) for each in found.findings]) == (False, [(2, "removed")])


def test_show_gives_the_wording_and_the_facts(fees, folder, cli):
    text = fees.show("test", "2", lang="fr").to_text()
    assert "payables sur demande" in text and "heure" not in text
    assert "hours" in fees.facts("test", "charge").schema()["properties"]
    assert fees.facts("test").to_dict() == json.loads(
        cli("show", "test", "--facts", "--json", "--rulebooks", folder).out
    )
    with pytest.raises(inforce.InforceError, match="charge"):
        fees.facts("test", "chrage")


def test_import_writes_the_wording_unless_it_is_a_dry_run(folder, tmp_path):
    document, rules = tmp_path / "fees.txt", folder / "test" / "1.rules"
    document.write_text("1 The fee shall be $2 an hour.\n\n2 Fees shall be payable on demand.\n")
    tried = inforce.import_wording(document, "test", "1", "en", rulebooks=folder, dry_run=True)
    assert (tried.placed, tried.complete, tried.written) == (["1", "2"], True, [])
    assert "shall" not in rules.read_text("utf-8")
    assert inforce.import_wording(document, "test", "1", "en", rulebooks=folder).written == [rules]
    assert "The fee shall be $2 an hour." in inforce.load(folder).show("test").to_text()


def test_fmt_lays_out_a_file_unless_it_only_checks(folder):
    rules = folder / "test" / "1.rules"
    rules.write_text(rules.read_text("utf-8").replace("CAD * hours", "CAD   *   hours"), "utf-8")
    assert inforce.load(folder).fmt(check=True).changed == [rules]
    assert "CAD   *" in rules.read_text("utf-8")
    assert inforce.load(folder).fmt("test").changed == [rules]
    assert "CAD * hours" in rules.read_text("utf-8")
    assert inforce.load(folder).fmt(check=True).to_dict() == {"changed": [], "unchanged": 1}


def test_a_workspace_s_folder_loads_as_its_rulebooks(folder):
    (folder.parent / "inforce.toml").write_text("format = 1\n")
    assert inforce.load(folder.parent).names == ["test"]


def test_the_inventory_keeps_a_faulty_rulebook_apart_and_never_lists_without_it(folder):
    (folder / "broken").mkdir()
    (folder / "broken" / "1.rules").write_text("rulebook broken\nversion\n")
    found = inforce.load(folder).inventory()
    assert ([each.name for each in found.rulebooks], list(found.faulty)) == (["test"], ["broken"])
    with pytest.raises(inforce.InforceError):
        found.to_dict()
