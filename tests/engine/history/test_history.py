import json
import os
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from support import COMMAND, setting

EVENT = setting(rulebook="fees", date="2021-01-01", days=2)


@pytest.fixture
def corrected(office):
    """The fee was 25 at first, 26 from 2090-05-10, 27 from 2090-06-10, and is 28 in an uncommitted edit."""
    for old, new, when in (("25", "26", "2090-05-10T15:00:00"), ("26", "27", "2090-06-10T15:00:00")):
        office.edit(office.base, old, new)
        office.commit(f"Correct to {new}", when)
    office.edit(office.base, "27", "28")
    return office


def test_as_of_reads_the_past_and_touches_nothing(corrected, cli):
    before, index = corrected.state(), Path(".git/index").read_bytes()
    expected = {"HEAD": 54, "HEAD~2": 50, "2090-05-09": 50, "2090-05-10": 52, "2090-05-10T14:00": 50, "2091-01-01": 54}
    for revision, fee in expected.items():
        ran = cli("evaluate", *EVENT, "--as-of", revision, "--json")
        assert json.loads(ran.out)["outputs"] == {"fee": f"{fee}.00 CAD"}
    assert corrected.git("rev-parse", "HEAD")[:7] in ran.err
    assert (Path(".git/index").read_bytes(), corrected.state()) == (index, before)


def test_a_version_may_name_a_revision(corrected, cli):
    assert corrected.fee("2021-01-01", version="2020@HEAD~1") == "52.00 CAD"
    assert "$25 a day" in cli("show", "fees", "--version", "2021-06-01@HEAD~2").out
    assert "$27 a day" in cli("show", "fees", "--version", "@HEAD", "--rulebooks", "rulebooks/fees").out
    clauses = json.loads(cli("redline", "fees", "2020@HEAD", "2020", "--json").out)["languages"]["en"]
    changes = [(run["op"], run["text"]) for clause in clauses for run in clause["runs"] if run["op"] != "equal"]
    assert changes == [("delete", "$27"), ("insert", "$28")]


@pytest.mark.parametrize(
    ("options", "fee", "other"),
    [
        (["--against", "2020@HEAD~2"], "56.00", "50.00"),
        (["--version", "2020@HEAD~2", "--against", "2020"], "50.00", "56.00"),
        (["--as-of", "HEAD~1", "--against", "2020@HEAD", "--jobs", "2"], "52.00", "54.00"),
    ],
)
def test_replay_compares_across_revisions_and_its_ledger_audits(corrected, cli, options, fee, other):
    Path("events.csv").write_text("rulebook,date,days\nfees,2021-01-01,2\n")
    ran = cli("replay", "events.csv", "--out", "out.jsonl", "--ledger", "ledger", "--json", *options)
    assert json.loads(ran.out)["changed"] == 1
    line = json.loads(Path("out.jsonl").read_text("utf-8"))
    assert (line["outputs"]["fee"], line["against"]["outputs"]["fee"]) == (f"{fee} CAD", f"{other} CAD")
    assert cli("audit", "ledger").status == 0


@pytest.mark.parametrize(
    ("revision", "said"),
    [
        ("nowhere", "inforce log"),
        ("--output=made", "inforce log"),
        ("", "inforce log"),
        ("^HEAD", "inforce log"),
        ("HEAD:rulebooks", "inforce log"),
        ("2021-02-30", "inforce log"),
        ("1999-01-01", "nothing as early"),
        ("HEAD~1", "held no rulebook"),
    ],
)
def test_a_bad_revision_says_what_to_do(office, cli, revision, said):
    before = office.state()
    ran = cli("evaluate", *EVENT, f"--as-of={revision}")
    assert (ran.status, office.state()) == (2, before)
    assert said in ran.err


def test_with_no_repository(office, cli):
    Path(".git").rename("elsewhere")
    for command in (("amend", "fees", "next"), ("evaluate", *EVENT, "--as-of", "HEAD")):
        ran = cli(*command)
        assert ran.status == 2 and "git init" in ran.err
    ran = cli("log", "fees", "2")
    assert ran.status == 0 and "introduced" in ran.out and "git init" in ran.err


def test_with_no_author(office, cli, own_git):
    own_git.write_text("")
    before = office.state()
    for command in (("amend", "fees", "next"), ("init", "deep/other")):
        ran = cli(*command)
        assert ran.status == 2 and "git config --global user.name" in ran.err
    assert office.state() == before


def test_with_no_git_only_history_is_refused(office):
    def run(*arguments):
        return subprocess.run([COMMAND, *arguments], env=os.environ | {"PATH": ""}, capture_output=True, text=True)

    assert run("evaluate", *EVENT).returncode == 0
    ran = run("init", "other")
    assert ran.returncode == 2 and "git-scm.com" in ran.stderr and not Path("other").exists()


def test_log_follows_a_renumbered_clause_both_ways(office, cli):
    header = "rulebook fees\nversion {0}\nin force from {0}-01-01\nbased on {1}\n"
    moved = "clause 3\n  formerly 2\n  en: Fees are payable on demand.\n  fr: Les frais sont exigibles.\n"
    reused = "clause 2\n  en: New.\n  fr: Nouveau.\n"
    office.base.with_name("b.rules").write_text(header.format(2022, 2020) + moved)
    office.base.with_name("c.rules").write_text(header.format(2023, 2022))
    office.base.with_name("d.rules").write_text(header.format(2024, 2023) + "repeal clause 3\n")

    def stages(clause):
        return [
            (each["clause"], each["changes"])
            for each in json.loads(cli("log", "fees", clause, "--json").out)["versions"]
        ]

    expected = [("2", ["introduced"]), ("3", ["renumbered", "french"]), ("3", []), (None, ["repealed"])]
    assert stages("2") == stages("3") == expected
    office.base.with_name("b.rules").write_text(header.format(2022, 2020) + moved + reused)
    assert stages("3") == expected
    assert stages("2") == [(None, ["absent"]), ("2", ["introduced"]), ("2", []), ("2", [])]


def test_log_lists_the_commits_that_edited_a_clause(office, cli):
    workspace = office.workspace
    workspace.amend("fees", "next")
    read = workspace.clause("fees", "next", "2")
    workspace.save("fees", "next", replace(read, en="Fees are due.", fr="Les frais sont dus."), "Shorten it")
    workspace.enact("fees", "next", "2099-01-01")
    shutil.move(office.base, office.base.with_name("première version.rules"))
    office.commit("Rename")

    def edits(*clause):
        return [
            (each["author"], each["message"]) for each in json.loads(cli("log", "fees", *clause, "--json").out)["edits"]
        ]

    assert edits("2") == [("Renée Roy", "Write the fees"), ("Renée Roy", "Shorten it")]
    assert edits("1") == [("Renée Roy", "Write the fees")]
    assert len(edits()) == 5
    assert "anglais modifié, français modifié" in " ".join(cli("log", "fees", "2", "--lang", "fr").out.split())
