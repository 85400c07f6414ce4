"""`inforce show --out`."""

import json
import zipfile
from pathlib import Path

import pytest
from pypdf import PdfReader

from support import plain, write_rulebook

RULES = """
clause 1
  en: The fee is due in May.
  fr: Le droit est exigible en mai.

clause 2
  en: Notice goes by mail.
  fr: Un avis est transmis par la poste.
"""


@pytest.fixture
def show(cli, tmp_path):
    folder = write_rulebook(tmp_path / "rulebooks", RULES)
    return lambda *arguments: cli("show", "test", "--rulebooks", folder, *arguments)


def words_of(path):
    if path.suffix == ".pdf":
        return plain(" ".join(page.extract_text() for page in PdfReader(path).pages))
    return (
        zipfile.ZipFile(path).read("word/document.xml").decode() if path.suffix == ".docx" else path.read_text("utf-8")
    )


@pytest.mark.parametrize("extension", ["html", "docx", "pdf", "md", "txt", "json"])
def test_each_format_holds_both_languages_and_no_redline(show, extension):
    ran = show("--lang", "both", "--out", f"clean.{extension}")
    assert (ran.status, ran.out) == (0, "")
    text = words_of(Path(f"clean.{extension}"))
    assert "The fee is due in May." in text
    assert "Un avis est transmis par la poste." in text
    assert "Redline" not in text
    assert "Summary of changes" not in text
    assert "restate" in text


def test_one_clause_in_one_language(show):
    show("2", "--lang", "fr", "--out", "clean.md")
    text = words_of(Path("clean.md"))
    assert text.endswith("2 Un avis est transmis par la poste.\n")
    assert "exigible" not in text


def test_the_json_file_is_what_json_prints(show):
    printed = json.loads(show("--json", "--out", "clean.json").out)
    assert json.loads(Path("clean.json").read_bytes()) == printed
    assert (printed["rulebook"], [clause["clause"] for clause in printed["clauses"]]) == ("test", ["1", "2"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--out", "clean.xyz"), "End the name with .html"),
        (("--facts", "--out", "clean.pdf"), "--out applies to the wording"),
        (("--schema", "--lang", "both"), "--lang both applies to the wording"),
    ],
)
def test_what_cannot_be_written_is_refused(show, arguments, message):
    ran = show(*arguments)
    assert ran.status == 2
    assert message in plain(ran.err)
    assert not list(Path().glob("clean.*"))
