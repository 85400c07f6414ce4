"""What release 0.1.0 offered still works, and what it stored still opens."""

import hashlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

import inforce
from support import setting

pytestmark = pytest.mark.usefixtures("stored")

TWO_DAYS = {"rulebook": "fee", "date": "2024-06-03", "days": 2}


def answer(cli, *arguments):
    ran = cli(*arguments, "--json")
    assert ran.status == 0, ran.err or ran.out
    return json.loads(ran.out)


def test_every_released_name_argument_command_flag_and_route_is_still_offered():
    today = subprocess.check_output([sys.executable, Path(__file__).with_name("surface.py")], text=True)
    assert sorted(set(Path("surface.txt").read_text("utf-8").splitlines()) - set(today.splitlines())) == []


def test_the_workspace_decides_with_the_digests_that_were_filed(cli):
    filed = json.loads(Path("filing/manifest.json").read_bytes())["versions"]
    for side, fee in (("old", "50.00 CAD"), ("new", "60.00 CAD")):
        for past in ([], ["--as-of", "HEAD"]):
            found = answer(cli, "evaluate", *setting(**TWO_DAYS), "--version", filed[side]["name"], *past)
            assert (found["outputs"], found["digest"]) == ({"fee": fee}, filed[side]["digest"])
    assert inforce.load("rulebooks").check() == []


def test_its_draft_is_enacted_and_amended_in_turn():
    workspace = inforce.Workspace.open()
    assert workspace.enact("fee", "2", "2099-01-01").written == ("1",)
    assert workspace.library().evaluate(TWO_DAYS | {"date": "2099-01-01"}).outputs == {"fee": "60.00 CAD"}
    assert workspace.amend("fee", "3").based_on == "2"


def test_the_ledger_is_audited_and_appended_to(cli):
    seal = "00c575a894eea2eb777505aa5f9b041f201df1677862cd2c860e33af1ca2d5b3"  # As the release's own audit gave it.
    assert answer(cli, "audit", "ledger.db").items() >= {"records": 4, "reproduced": 4, "seal": seal}.items()
    answer(cli, "evaluate", *setting(**TWO_DAYS), "--ledger", "ledger.db")
    assert answer(cli, "audit", "ledger.db").items() >= {"records": 5, "reproduced": 5}.items()


def test_the_word_file_is_imported(cli):
    answer(cli, "import", "fee.docx", "--into", "fee", "--version", "1", "--lang", "en", "--rulebooks", "rulebooks")
    clauses = [inforce.Workspace.open().clause("fee", "1", citation).en for citation in "12"]
    assert clauses == ["A late report costs $30 a day.", "The fee is payable on demand."]


@pytest.mark.parametrize(
    ("lang", "redline", "clean"),
    [("en", "3-redline", "4-clean-text"), ("fr", "3-version-comparee", "4-version-au-propre")],
)
def test_the_filed_redline_is_verified_against_a_base_written_today(cli, lang, redline, clean):
    assert cli("show", "fee", "--version", "1", "--lang", lang, "--out", "base.docx").status == 0
    redline, clean = (f"filing/{lang}/{name}.docx" for name in (redline, clean))
    assert inforce.verify(redline, clean, "base.docx").passed
    assert not inforce.verify(redline, clean, clean).passed


def test_the_filing_is_replaced_unless_it_was_edited(cli):
    before = json.loads(Path("filing/manifest.json").read_bytes())
    notice = Path("filing/en/1-notice.docx")
    content = notice.read_bytes()
    notice.write_bytes(content + b" ")
    refused = cli("filing", "fee", "1", "2", "--out", "filing")
    assert refused.status == 2 and "1-notice.docx" in refused.err

    notice.write_bytes(content)
    after = answer(cli, "filing", "fee", "1", "2", "--out", "filing", "--filer", "The Registry")
    assert after.keys() >= before.keys() and "filer" not in after["blanks"]["en"]
    files = {each["path"]: each["sha256"] for each in after["files"]}
    assert files.keys() >= {each["path"] for each in before["files"]}
    assert files["en/1-notice.docx"] == hashlib.sha256(notice.read_bytes()).hexdigest()
