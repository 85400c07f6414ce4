"""The package: what it holds, what it says of itself, what it refuses, and where it will not write."""

import hashlib
import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import docx
import pytest
from pypdf import PdfReader

import inforce
from inforce import filing
from inforce.renderers.filing.notice import Template, notice_elements
from support import HEADER, ROOT, plain, write_rulebook

CLAUSE = """
clause 1
  en: A late filing costs ${0} a day, up to $500.
  fr: Un dépôt tardif coûte {1} $ par jour, jusqu’à concurrence de 500 $.

  fee is lesser of ({0} CAD * days_late, 500 CAD)
"""
OLD = f"""{HEADER}wording official

decision charge
  gives fee
fact days_late: whole number, at least 0
  en: Days late
  fr: Jours de retard
term fee: money
  en: Fee
  fr: Frais
{CLAUSE.format(25, 25)}
example "the cap"
  given days_late is 30
  expect fee is 500
"""
DRAFT = "rulebook test\nversion 2\ndraft\nbased on 1\nwording official\n"
NEW = DRAFT + CLAUSE.format(30, 30)
FILE = ("filing", "test", "1", "2", "--rulebooks", "rulebooks", "--out", "out")
needs_git = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


def text_of(path):
    if path.suffix == ".pdf":
        return plain(" ".join(page.extract_text() for page in PdfReader(path).pages)).replace("\u200b", "")
    paragraphs = docx.Document(path).element.body.xpath(".//w:p")
    return plain(" ".join("".join(each.xpath(".//w:t/text()")) for each in paragraphs))


def tree(folder):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    root = tmp_path_factory.mktemp("filing")
    details = {"number": "27-01", "date": "2027-03-01", "filer": "# <b>{{ 7 * 7 }}", "purpose": {"en": "To deter."}}
    return inforce.load(write_rulebook(root / "rulebooks", OLD, NEW)).filing(
        "test", "1", "2", root / "out", details=details
    )


@pytest.fixture
def rulebooks(tmp_path):
    return write_rulebook(tmp_path / "rulebooks", OLD, NEW)


def test_the_manifest_has_the_digest_of_every_other_file_and_of_each_version(package):
    manifest = json.loads((package.folder / "manifest.json").read_text("utf-8"))
    files = {path.relative_to(package.folder).as_posix(): data for path, data in tree(package.folder).items() if data}
    del files["manifest.json"]
    assert len(files) == 6 * 2 * 2
    assert manifest["files"] == [
        {"path": name, "sha256": hashlib.sha256(data).hexdigest()} for name, data in sorted(files.items())
    ]
    library = inforce.load(package.folder.parent / "rulebooks")
    for side, name in (("old", "1"), ("new", "2")):
        decision = library.evaluate({"rulebook": "test", "date": "2020-06-15", "days_late": 1}, version=name)
        assert manifest["versions"][side]["digest"] == decision.to_dict()["digest"]
    assert manifest["versions"]["new"]["git"]["commit"] is None
    assert (manifest["restated"], manifest["cautions"]) == ({"en": False, "fr": False}, [])
    assert hashlib.sha256(files["fr/1-avis.pdf"]).hexdigest() in text_of(package.folder / "en/6-manifest.docx")


@pytest.mark.parametrize("extension", [".docx", ".pdf"])
@pytest.mark.parametrize(
    ("stem", "phrases"),
    [
        (
            "en/1-notice",
            ["No. 27-01 · March 1, 2027", "# <b>{{ 7 * 7 }} gives", "To deter.", "[name of the signatory]"],
        ),
        ("fr/1-avis", ["Le 1er mars 2027", "[objet des modifications]", "Dispositions modifiées : 1."]),
        ("en/2-instructions", ["In 1, “costs $25” is replaced by “costs $30”."]),
        ("fr/2-modifications", ["La disposition 1 est modifiée par le remplacement de « 25 $ » par « 30 $ »."]),
        ("en/4-clean-text", ["costs $30 a day"]),
        ("fr/4-version-au-propre", ["coûte 30 $ par jour"]),
        ("en/5-impact", ["Days late", "Fee"]),
        ("fr/5-incidence", ["Jours de retard", "Frais"]),
        ("en/6-manifest", ["There is no git commit of this rulebook."]),
        ("fr/6-bordereau", ["Il n’existe aucune révision git de ce recueil."]),
    ],
)
def test_each_document_says_its_part(package, stem, phrases, extension):
    text = text_of(package.folder / f"{stem}{extension}")
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_the_redline_passes_a_verification_against_a_base_from_elsewhere(package, tmp_path):
    (tmp_path / "base.txt").write_text("1 A late filing costs $25 a day, up to $500.\n")
    redline, clean = package.folder / "en/3-redline.docx", package.folder / "en/4-clean-text.docx"
    assert inforce.verify(redline, clean, tmp_path / "base.txt").passed


def test_a_redline_that_does_not_verify_stops_the_filing(cli, rulebooks, monkeypatch):
    unchanged = filing.unchanged
    monkeypatch.setattr(filing, "unchanged", lambda new: unchanged(replace(new, provisions=altered(new))))

    def altered(document):
        return tuple(replace(each, blocks=(each.blocks[0].replace("30", "80"),)) for each in document.provisions)

    ran = cli(*FILE)
    assert (ran.status, "$80" in ran.err, "nothing was written" in ran.err) == (2, True, True)
    assert [path.name for path in Path().iterdir()] == ["rulebooks"]


@pytest.mark.parametrize(
    ("new", "options", "message"),
    [
        (DRAFT + CLAUSE.format(30, 25), [], "Version 2 has errors, so nothing was written."),
        (NEW.replace("* days_late", "* days"), [], "“days”"),
        (DRAFT, [], "have the same wording"),
        (NEW.replace("draft", "in force from 2021-01-01"), ["--effective=2021-02-01"], "in force from January 1, 2021"),
        (NEW, ["--date=soon"], "--date"),
        (NEW, ["--purpose=To deter."], "--purpose: error: This must say which language"),
        (NEW, ["--filer=A", "--filer=B"], "--filer is given twice"),
        (NEW, ["--template=absent.txt"], "absent.txt"),
    ],
)
def test_a_refusal_says_why_and_leaves_nothing(cli, tmp_path, new, options, message):
    write_rulebook(tmp_path / "rulebooks", OLD, new)
    ran = cli(*FILE[:-1], "deep/out", *options)
    assert (ran.status, message in ran.err) == (2, True), ran.err
    assert [path.name for path in Path().iterdir()] == ["rulebooks"]


def test_only_an_untouched_run_of_the_same_filing_is_replaced(cli, rulebooks, package):
    def refused(message, *arguments):
        before = tree(".")
        ran = cli(*(arguments or FILE))
        assert (ran.status, message in ran.err, tree(".") == before) == (2, True, True), ran.err

    shutil.copytree(package.folder, "out")
    refused("no part of this filing", "filing", "test", "2", "1", *FILE[4:])
    refused("no part of this filing", *FILE[:-1], "rulebooks")
    refused("the current folder", *FILE[:-1], ".")
    refused("is a file", *FILE[:-1], "out/manifest.json")
    Path("out/en/letter.txt").write_text("mine")
    refused("holds en/letter.txt")
    Path("out/en/letter.txt").replace("out/en/1-notice.docx")
    refused("en/1-notice.docx was edited")
    Path("out/en/1-notice.docx").unlink()
    ran = cli(*FILE, "--number=27-02", "--signatory-title=en:Secretary", "--json")
    assert "No. 27-02" in text_of(Path("out/en/1-notice.docx"))
    assert "--signatory-title (fr)" in ran.err
    assert json.loads(ran.out) == json.loads(Path("out/manifest.json").read_text("utf-8"))
    assert sorted(path.name for path in Path().iterdir()) == ["out", "rulebooks"]


def test_a_template_of_ones_own_cannot_lose_the_word_on_restated_wording(cli, tmp_path):
    write_rulebook(tmp_path / "rulebooks", OLD, NEW.replace("wording official", "wording en official"))
    default = cli("filing", "--show-template").out
    Path("ours.txt").write_text(default.replace("Avis d’autocertification", "Circulaire"), "utf-16", newline="\r\n")
    ran = cli(*FILE, "--template=ours.txt")
    assert "In French, this package quotes wording that is an unofficial restatement." in ran.err
    assert re.search("Circulaire .* reformulation non officielle", text_of(Path("out/fr/1-avis.pdf")))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("{{ signatry }}", "Did you mean “signatory”?"),
        ("{% if %}", "cannot be read"),
        ("{{ signatory.__class__ }}", "may not do this"),
        ("{{ changes.append(1) }}", "may not do this"),
        ("{{ 'x' * 10 }}", "may not do this"),
        ("{% include 'other.txt' %}", "fails at this line"),
    ],
)
def test_a_fault_in_a_template_is_shown_at_its_line(tmp_path, line, message):
    (tmp_path / "ours.txt").write_text(f"# Notice\n{line}\n")
    with pytest.raises(inforce.InforceError) as raised:
        Template(tmp_path / "ours.txt").render({"lang": "en", "signatory": "A", "changes": []})
    assert "ours.txt:2:" in str(raised.value)
    assert message in str(raised.value)


def test_marks_come_from_the_template_and_never_from_a_value(tmp_path):
    (tmp_path / "ours.txt").write_text("# {{ a }}\n{{ a }}\\\nand\nmore\n- item\n\n{{ b }}\nend\n")
    text = Template(tmp_path / "ours.txt").render({"lang": "en", "a": "## One\n\n- two", "b": "three\\"})
    title, *passages = notice_elements(text, "en", [])
    assert (title.role, title.text) == ("title", "## One - two")
    assert [(each.provision.label, *each.provision.blocks) for each in passages] == [
        ("", "## One - two\nand more"),
        ("–", "item"),
        ("", "three\\ end"),
    ]


def test_every_documented_variable_exists(rulebooks, tmp_path):
    section = (ROOT / "docs" / "filing.md").read_text("utf-8").partition("| variable |")[2].partition("\n\n")[0]
    names = [name for row in section.splitlines()[2:] for name in re.findall(r"`([\w.]+)`", row.split("|")[1])]
    (tmp_path / "all.txt").write_text("\n\n".join(f"{name}={{{{ {name} }}}}" for name in names))
    written = inforce.load(rulebooks).filing("test", "1", "2", tmp_path / "out", template=tmp_path / "all.txt")
    assert "new.name=2 " in text_of(written.folder / "en/1-notice.docx")


@needs_git
def test_the_manifest_names_the_commit_and_says_when_the_files_differ_from_it(cli, rulebooks, git_author):
    def git(*arguments):
        return subprocess.run(["git", *arguments], check=True, capture_output=True, text=True).stdout.strip()

    for arguments in (["init"], ["add", "."], ["commit", "-m", "Draft"]):
        git(*arguments)
    head = git("rev-parse", "HEAD")
    write_rulebook(rulebooks, OLD, DRAFT + CLAUSE.format(40, 40))
    ran = cli("filing", "test", "2@HEAD", "2", *FILE[4:], "--json")
    old, new = (json.loads(ran.out)["versions"][side]["git"] for side in ("old", "new"))
    assert [(each["commit"], each["uncommitted_changes"]) for each in (old, new)] == [(head, False), (head, True)]
    assert "The rulebook has uncommitted changes." in ran.err
    assert "The rulebook has uncommitted changes." in text_of(Path("out/en/6-manifest.pdf"))
    assert "not a text in force" in text_of(Path("out/en/1-notice.pdf"))


def test_dates_in_an_unlikely_order_are_warned_of(cli, tmp_path):
    write_rulebook(tmp_path / "rulebooks", OLD, NEW)
    ran = cli(*FILE, "--effective=1999-01-01", "--date=2030-01-01", "--approved=2030-02-01")
    told = ran.out + ran.err
    assert ran.status == 0 and "dated January 1, 2030, before the approval that it reports" in told
    for other in ("their approval on February 1, 2030", "the notice of January 1, 2030", "the text that they amend"):
        assert f"on January 1, 1999, before {other}" in told
