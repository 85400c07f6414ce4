"""A file in a format that this release does not know is refused by name, whichever way it comes in."""

import json
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

import inforce
from inforce.engine.replay.ledger_records import digest_of
from support import fetched, plain, serving_here, setting

pytestmark = pytest.mark.usefixtures("stored")

EVALUATE = ["evaluate", *setting(rulebook="fee", date="2024-06-03", days=2)]
MARK, IN_FORCE, DRAFT = Path("inforce.toml"), Path("rulebooks/fee/2024-01-01.rules"), Path("rulebooks/fee/2.rules")
REFUSALS = {
    "en": "in format 9; this release reads format {}.",
    "fr": "au format 9; la présente version du logiciel lit le format {}.",
}
READING_RULEBOOKS = [
    EVALUATE,
    ["list"],
    ["show", "fee"],
    ["check"],
    ["fmt"],
    ["log", "fee"],
    ["redline", "fee", "1", "2"],
    ["impact", "fee", "1", "2"],
    ["amend", "fee", "3"],
    ["save", "fee", "2"],
    ["enact", "fee", "2", "--from", "2099-01-01"],
    ["filing", "fee", "1", "2", "--out", "new"],
    ["import", "fee.docx", "--into", "fee", "--version", "1", "--rulebooks", "rulebooks"],
]
each_file = pytest.mark.parametrize("path", [MARK, IN_FORCE, DRAFT], ids=["workspace", "version in force", "draft"])


def make_later(path):
    path.write_bytes(path.read_bytes().replace(b"format = 1", b"format = 9").replace(b"format 1", b"format 9"))


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file() and path.parts[0] != ".git"}


def assert_refused(cli, name, *arguments):
    before = contents()
    for lang, refusal in REFUSALS.items():
        ran = cli(*arguments, "--lang", lang)
        told = plain(ran.out + ran.err)
        assert ran.status and refusal.format(2 if name == "ledger.db" else 1) in told and name in told, (
            arguments,
            told,
        )
    assert contents() == before


@each_file
def test_every_command_refuses(cli, path):
    make_later(path)
    for arguments in READING_RULEBOOKS:
        assert_refused(cli, path.name, *arguments)


@each_file
def test_python_refuses(path):
    opened = inforce.Workspace.open()
    make_later(path)
    calls = [
        lambda: inforce.load("rulebooks").redline("fee", "1", "1"),
        lambda: inforce.Workspace.open().drafts(),
        lambda: inforce.Workspace("rulebooks").drafts(),
        lambda: opened.amend("fee", "3"),
        *([lambda: opened.create("other", "1"), lambda: inforce.load(".")] if path == MARK else []),
    ]
    for call in calls:
        with pytest.raises(inforce.InforceError) as raised:
            call()
        assert [(each.kind, path.name in each.message.fr) for each in raised.value.problems] == [("newer_format", True)]


@each_file
def test_a_past_revision_is_refused(cli, git, path):
    make_later(path)
    git("commit", "--all", "--message", "Later")
    git("revert", "--no-edit", "HEAD")
    assert_refused(cli, f"{path.name}@", *EVALUATE, "--as-of", "HEAD~1")
    assert_refused(cli, f"{path.name}@", "redline", "fee", "1@HEAD~1", "2")
    assert cli(*EVALUATE, "--as-of", "HEAD~2").status == 0


def test_the_workbench_refuses_what_changes_while_it_runs():
    with serving_here() as address:
        for path in (MARK, IN_FORCE, DRAFT):
            assert fetched(f"{address}/read/fee")[0] == 200
            content = path.read_bytes()
            make_later(path)
            for page in ("/", "/read/fee", "/api/rulebooks"):
                for lang, refusal in REFUSALS.items():
                    assert refusal.format(1) in plain(fetched(f"{address}{page}?lang={lang}")[1]), (path, page)
            path.write_bytes(content)


def test_a_workspace_is_refused_from_outside_and_whatever_its_layout(cli, stored, tmp_path, monkeypatch):
    make_later(MARK)
    assert_refused(cli, MARK.name, "serve", "--port", "0")
    assert_refused(cli, MARK.name, "amend", "other", "1", "--new")
    monkeypatch.chdir(tmp_path)
    Path("link").symlink_to(stored / "rulebooks")
    for folder in ("workspace", "workspace/rulebooks", "workspace/rulebooks/fee", "link"):
        assert_refused(cli, MARK.name, *EVALUATE, "--rulebooks", folder)
    assert_refused(cli, MARK.name, "init", "copy", "--rulebooks", "workspace/rulebooks")
    shutil.rmtree(stored / "rulebooks")
    assert_refused(cli, MARK.name, "list", "--rulebooks", "workspace")


@pytest.mark.parametrize("text", ["format 9\nrule {\n    a\n  b\n}\n", "unknown words\nformat 9 # later\ndraft\n"])
def test_a_rulebook_is_refused_for_its_format_and_not_for_its_syntax(cli, text):
    DRAFT.write_text(text, "utf-8")
    assert_refused(cli, DRAFT.name, *EVALUATE)
    assert cli(*EVALUATE).err.count("error:") == 1


def test_a_ledger_is_refused(cli):
    with closing(sqlite3.connect("ledger.db")) as database:
        database.execute("PRAGMA user_version = 9")
    assert_refused(cli, "ledger.db", "audit", "ledger.db")
    assert_refused(cli, "ledger.db", *EVALUATE, "--ledger", "ledger.db")


def test_a_rulebook_within_a_ledger_is_refused(cli):
    with closing(sqlite3.connect("ledger.db")) as database, database:
        source = database.execute("SELECT source FROM rulebooks").fetchone()[0].replace("format 1", "format 9")
        database.execute("UPDATE rulebooks SET digest = ?, source = ?", (digest_of(source), source))
        database.execute("UPDATE records SET rulebook = ?", (digest_of(source),))
    assert_refused(cli, IN_FORCE.name, "audit", "ledger.db")


def test_a_manifest_is_refused(cli):
    manifest = Path("filing/manifest.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_bytes()) | {"format": 9, "files": {}}))
    assert_refused(cli, manifest.name, "filing", "fee", "1", "2", "--out", "filing")


def test_a_word_file_is_refused(cli):
    cli("show", "fee", "--out", "today.docx")
    with zipfile.ZipFile("today.docx") as today, zipfile.ZipFile("later.docx", "w") as later:
        for name in today.namelist():
            later.writestr(name, today.read(name).replace(b'"inforce_format" w:val="1"', b'"inforce_format" w:val="9"'))
    assert_refused(cli, "later.docx", "compare", "today.docx", "later.docx")
    assert_refused(cli, "later.docx", "verify", "--redline", "later.docx", "--clean", "fee.docx", "--base", "fee.docx")
    assert_refused(cli, "later.docx", "import", "later.docx", "--into=fee", "--version=2", "--rulebooks=rulebooks")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    ["{}\r\n", "# Règles\r\n\r\n  {}  # à garder", "owner = 'Renée'\n{}\n[notes]\nformat = 'A4'\n", "{}\r# x\r"],
)
def test_a_workspace_file_reads_however_it_was_saved(cli, encoding, text):
    for line in ("", "format=1", 'format = "1"', "'format' = 1"):
        MARK.write_bytes(text.format(line).encode(encoding))
        assert cli(*EVALUATE).status == 0
    MARK.write_bytes(text.format("format=9").encode(encoding))
    assert_refused(cli, MARK.name, *EVALUATE)


@pytest.mark.parametrize(
    ("text", "en", "fr"),
    [
        ("# mine\nformat 1\n", "inforce.toml:2: error: This is not valid TOML", "inforce.toml:2 : erreur : Ce texte"),
        ("format = 1\nformat = 9", "inforce.toml:2: error: This is not valid TOML", "pas du TOML valide"),
        ("format = 'next'", "inforce.toml, key “format”: error: “next”", "Écrivez un nombre entier."),
        ("format = 1.5", "Write a whole number.", "inforce.toml, clé « format »"),
    ],
)
def test_a_workspace_file_whose_format_cannot_be_told_is_refused_with_the_place(cli, text, en, fr):
    MARK.write_text(text, "utf-8")
    assert en in plain(cli(*EVALUATE).err) and fr in plain(cli(*EVALUATE, "--lang", "fr").err)


@pytest.mark.parametrize(
    "content", [None, b"", b"\xef\xbb\xbf# Ours\r\nformat = 1\r\n"], ids=["init", "empty", "saved"]
)
def test_deciding_in_a_workspace_does_not_import_pydantic(content):
    MARK.write_bytes(MARK.read_bytes() if content is None else content)
    command = [sys.executable, "-X", "importtime", "-m", "inforce", *EVALUATE]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imported and "pydantic" not in imported


def test_init_copies_no_rulebook_of_a_later_format(cli):
    make_later(DRAFT)
    assert_refused(cli, DRAFT.name, "init", "copy", "--rulebooks", "rulebooks")


def test_fmt_lays_out_no_file_of_a_rulebook_that_has_one_of_a_later_format(cli):
    make_later(DRAFT)
    IN_FORCE.write_text(IN_FORCE.read_text("utf-8").replace("fee is", "fee  is"), "utf-8")
    assert_refused(cli, DRAFT.name, "fmt")
