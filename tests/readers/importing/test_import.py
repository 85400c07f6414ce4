import json
import re
import shutil
import subprocess

import pytest

from inforce.engine.store.store import Store
from inforce.engine.store.wording import document
from inforce.readers.documents import read
from inforce.readers.importing.placing import place
from inforce.readers.importing.units import text_of
from support import SHARED, needs_shared, plain, write_rulebook

FIRST = """
fact days: whole number
  en: Days
  fr: Jours
term fee: money
  en: Fee
  fr: Frais

clause 1
  heading en: Late fees
  heading fr: Frais de retard
clause 1(a)
  en: A late filing costs $25 for each day of delay.
  fr: Un dépôt tardif coûte 25 $ par jour de retard.
  # The daily rate.
  fee is 25 CAD * days
clause 1(b)
  en: The registrar may waive the fee on these grounds:
  fr: Le registraire peut annuler les frais pour ces motifs :
clause 1(b)(i)
  en: illness of the filer;
  fr: la maladie du déposant;
clause 1(b)(ii)
  en: an outage of the system.
  fr: une panne du système.
clause 1 ¶2
  en: Payment is made by cheque or transfer.
  fr: Le paiement se fait par chèque ou virement.
"""
SECOND = "rulebook test\nversion 2\nin force from 2021-01-01\nbased on 1\n"
OFFICIAL = """\
Section 1 FEES FOR LATENESS

- a) For each day of delay, a late filing shall cost **\\$25**.
- b) The registrar may waive the fee for (i) the filer's illness, or (ii) a system outage under paragraph (i) above.

Payment shall be by cheque or by transfer.
"""


@pytest.fixture
def folder(tmp_path):
    return write_rulebook(tmp_path / "own", FIRST, SECOND)


@pytest.fixture
def take(cli, folder):
    def run(path, *options, version="1", lang="en", into="test"):
        ran = cli("import", path, "--into", into, "--version", version, "--lang", lang, "--rulebooks", folder, *options)
        ran.data = json.loads(ran.out) if "--json" in options else None
        return ran

    return run


def wording(folder, version="1", lang="en", rulebook="test"):
    book = Store(folder).rulebook(rulebook)
    return {each.key: each for each in document(book.program(book.version(version)), lang).provisions}


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_wording_is_placed_and_all_else_stays(take, folder, write):
    french, heir = wording(folder, lang="fr"), wording(folder, "2")
    ran = take(write("a.md", OFFICIAL))
    assert ran.status == 0
    found = wording(folder)
    assert {key: (each.heading, *each.blocks) for key, each in found.items()} == {
        "1": ("FEES FOR LATENESS",),
        "1(a)": ("", "For each day of delay, a late filing shall cost $25."),
        "1(b)": ("", "The registrar may waive the fee for"),
        "1(b)(i)": ("", "the filer's illness, or"),
        "1(b)(ii)": ("", "a system outage under paragraph (i) above."),
        "1 ¶2": ("", "Payment shall be by cheque or by transfer."),
    }
    assert all(each.official for each in found.values())
    assert "  # The daily rate.\n  fee is 25 CAD * days\n" in (folder / "test" / "1.rules").read_text("utf-8")
    assert (wording(folder, lang="fr"), wording(folder, "2")) == (french, heir)
    assert "Version 2 is based on 1, but keeps the wording" in ran.out
    once = files(folder)
    assert (take("a.md").status, files(folder)) == (0, once)


def test_an_inherited_clause_is_reworded(take, folder, write):
    before = wording(folder)
    take(write("a.md", OFFICIAL), version="2")
    assert "reword 1(a)\n  en (official): For each day" in (folder / "test" / "2.rules").read_text("utf-8")
    assert wording(folder) == before


@pytest.mark.parametrize(("standing", "options"), [("draft", []), ("in force from 2021-01-01", ["--inherit"])])
def test_a_version_that_inherits_is_named(take, folder, write, standing, options):
    write("own/test/2.rules", SECOND.replace("in force from 2021-01-01", standing))
    assert "Version 2 inherits from 1, so the wording of" in take(write("a.md", OFFICIAL), *options).out
    assert wording(folder, "2") == wording(folder)


def test_nothing_is_dropped_in_silence(take, write):
    text = OFFICIAL.replace("$25", "$30").replace("Payment shall be by cheque or by transfer.", "c) No appeal lies.")
    ran = take(write("a.md", text), "--json")
    assert (ran.status, ran.data["missing"]) == (1, ["1 ¶2"])
    assert ran.data["unplaced"] == [{"line": 6, "label": "c)", "text": "No appeal lies."}]
    assert ("figures", "1(a)") in [(note["kind"], note["clause"]) for note in ran.data["notes"]]


def test_a_label_does_not_carry_words_onto_another_clauses_logic(take, folder, write):
    text = "1. Late fees\n(a) The registrar may waive the fee on these grounds: none at all.\n"
    assert take(write("a.txt", text)).status == 1
    assert not wording(folder)["1(a)"].official


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OFFICIAL + "\n" + OFFICIAL, "twice"),
        ("(a) Tenants keep no pets.\n(b) Gardens stay tidy.\n", "does not look like"),
        ("a) Le dépôt tardif coûte 25 $ par jour de retard.\n", "--lang fr"),
        ("\n", "has no text"),
    ],
)
def test_the_wrong_document_changes_nothing(take, folder, write, text, message):
    before = files(folder)
    ran = take(write("a.txt", text))
    assert (ran.status, files(folder)) == (2, before)
    assert message in ran.err


@needs_shared
@pytest.mark.parametrize(
    ("statute", "rulebook", "version"), [("cpa-bylaw-1", "cdcc-a9", "2021"), ("pcsa", "bourse", "2014")]
)
def test_an_unrelated_statute_is_refused(take, statute, rulebook, version):
    ran = take(SHARED / "data" / "statutes" / statute / "new.en.txt", into=rulebook, version=version)
    assert (ran.status, "does not look like" in ran.err) == (2, True)


def test_a_dry_run_writes_nothing(take, folder, write):
    before = files(folder)
    assert len(take(write("a.md", OFFICIAL), "--dry-run", "--json").data["placed"]) == 6
    assert files(folder) == before


def test_a_file_keeps_its_encoding_and_line_ends(take, folder, write):
    path = folder / "test" / "1.rules"
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode("utf-16"))
    take(write("a.md", OFFICIAL))
    text = path.read_bytes().decode("utf-16")
    assert "(official)" in text
    assert text.count("\n") == text.count("\r\n")


@pytest.mark.parametrize("options", [[], ["--rulebooks", Store.bundled().folder]])
def test_the_bundled_rulebooks_are_refused(cli, write, options):
    ran = cli("import", write("a.md", OFFICIAL), "--into", "cdcc-a9", "--version", "2021", "--lang", "en", *options)
    assert ran.status == 2
    assert "--rulebooks DIR" in ran.err


@pytest.fixture
def edited(cli, folder, word, tmp_path):
    """Our own bilingual Word file, with a tracked change, two paragraphs added and a new clause."""
    cli("show", "test", "--version", "1", "--lang", "both", "--rulebooks", folder, "--out", "ours.docx")

    def change(find, parse):
        style = '<w:pStyle w:val="InforceLevel1"/>'
        find("costs $25").append(parse(f"<w:ins>{word.run(' It is capped.')}</w:ins>"))
        find("costs $25").addnext(parse(word.paragraph("Holidays do not count.", style)))
        find("Holidays").addnext(parse(word.paragraph("Nor do weekends.")))
        find("an outage").addnext(parse(word.paragraph("(c)\tNo appeal lies.", style)))

    word.edit(tmp_path / "ours.docx", change)
    return tmp_path / "ours.docx"


def assert_edits_taken(take, folder, path):
    before = wording(folder)
    ran = take(path, "--json")
    assert (ran.status, ran.data["missing"]) == (1, [])
    assert [(each["label"], each["text"]) for each in ran.data["unplaced"]] == [("(c)", "No appeal lies.")]
    after = wording(folder)
    assert after.pop("1(a)").blocks == (
        "A late filing costs $25 for each day of delay. It is capped.",
        "Holidays do not count.",
        "Nor do weekends.",
    )
    assert all((each.heading, each.blocks) == (before[key].heading, before[key].blocks) for key, each in after.items())


def test_our_word_file_after_editing(take, folder, edited):
    assert_edits_taken(take, folder, edited)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is absent")
def test_our_word_file_after_libreoffice_saved_it(take, folder, edited, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "docx:MS Word 2007 XML", "--outdir", "saved", edited]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    assert_edits_taken(take, folder, tmp_path / "saved" / "ours.docx")


def test_a_clause_renumbered_moved_or_deleted_in_word_is_reported(cli, take, folder, word, tmp_path):
    cli("show", "test", "--version", "1", "--rulebooks", folder, "--out", "ours.docx")

    def change(find, parse):
        next(each for each in find("an outage").iter() if each.text == "(ii)").text = "(i)"
        find("illness").getparent().remove(find("illness"))
        find("costs $25").addprevious(find("cheque"))

    word.edit(tmp_path / "ours.docx", change)
    ran = take("ours.docx", "--json")
    assert (ran.status, ran.data["missing"]) == (1, ["1(b)(i)"])
    assert {("renumbered", "1(b)(ii)"), ("moved", "1 ¶2")} <= {
        (each["kind"], each["clause"]) for each in ran.data["notes"]
    }
    assert wording(folder)["1(b)(ii)"].blocks == ("an outage of the system.",)


def test_our_word_file_is_placed_even_without_its_bookmarks(take, folder, edited, word):
    def change(find, parse):
        for mark in list(find("cheque").getroottree().iter("{*}bookmarkStart", "{*}bookmarkEnd")):
            mark.getparent().remove(mark)

    word.edit(edited, change)
    assert_edits_taken(take, folder, edited)


def test_a_clause_that_was_listed_is_placed_once_it_is_declared(take, folder, edited, write):
    write("own/test/2.rules", SECOND + "clause 1(c)\n  after 1(b)\n")
    assert take(edited, version="2").status == 0
    assert wording(folder, "2")["1(c)"].blocks == ("No appeal lies.",)


@pytest.mark.parametrize("extension", ["docx", "md"])
def test_our_own_file_comes_back_as_it_went_and_tables_stay_logic(cli, take, folder, extension):
    cli("show", "bourse", "--version", "2014", "--lang", "fr", "--out", f"ours.{extension}")
    ran = take(f"ours.{extension}", into="bourse", version="2014", lang="fr")
    before, after = (wording(each, "2014", "fr", "bourse") for each in (Store.bundled().folder, folder))
    assert [
        key for key, each in after.items() if (each.heading, each.blocks) != (before[key].heading, before[key].blocks)
    ] == []
    assert ran.status == 0
    old, new = (store.rulebook("bourse").version("2014").clauses for store in (Store.bundled(), Store(folder)))
    assert all(
        len(new[key].wording["fr"].blocks) == len(each.wording["fr"].blocks)
        for key, each in old.items()
        if each.wording
    )


def letters(texts):
    return "".join(re.findall(r"[^\W_]", "".join(texts)))


CIRCULAR = "404-740,828-912,1062-1217,1336-1428,1523-1561,1980-2371,2550-2701,2898-3067"


@needs_shared
def test_the_order_of_the_parts_makes_no_difference():
    provisions = list(wording(Store.bundled().folder, "2014", "fr", "bourse").values())

    def homes(ranges):
        sections = read(SHARED / "sources" / "bourse-074-14.fr.txt", lines=",".join(ranges)).sections("fr")
        return [[unit.line for unit in target.units] for target in place(sections, provisions, "circular").targets]

    assert homes(CIRCULAR.split(",")[::-1]) == homes(CIRCULAR.split(","))


@needs_shared
@pytest.mark.parametrize(
    ("lines", "part"), [("404-740", "Rule 6"), ("1198-1217", "Specifications"), ("2898-3067", "Exchanges")]
)
def test_one_part_of_the_circular_fills_that_part_alone(take, lines, part):
    path = SHARED / "sources" / "bourse-074-14.fr.txt"
    ran = take(path, "--lines", lines, "--json", "--dry-run", into="bourse", version="2014", lang="fr")
    version = Store.bundled().rulebook("bourse").version("2014")
    assert ran.data["placed"] == [key for key in version.clauses if part in version.ancestry(key)]


@needs_shared
@pytest.mark.parametrize(
    ("name", "lines", "rulebook", "version", "unplaced", "missing", "openings"),
    [
        (
            "cdcc-2021-044.en.txt",
            "138-226",
            "cdcc-a9",
            "2021",
            [138, 220],
            [],
            {
                "A-902(6) ¶2(i)": "the last Settlement",
                "A-902(10)(iv)": "if the adjustment",
                "A-902 IP(1) ¶3": "Normally",
            },
        ),
        (
            "cdcc-2019-028.fr.txt",
            "325-410",
            "cdcc-a9",
            "2019",
            [325],
            ["B-310", "B-310 ¶2", "B-310 ¶3", "B-310 ¶4"],
            {"A-902(9)(ii)": "lorsqu'un rajustement", "A-902 IP(2)(ix)(ii)": "« dividendes", "A-902(6)(iii)": "En ce"},
        ),
        (
            "bourse-074-14.fr.txt",
            CIRCULAR,
            "bourse",
            "2014",
            [],
            # The rulebook sets one row of the circular's table apart.
            ["Cancellation 5.3 ¶4"],
            {
                "Exchanges Reporting ¶4": "Dès qu'une",
                "6807(m)(ii)": "0,01 point",
                "6380(4)(v)(vi)": "les conditions",
                "Blocks(e)(iv)": "volume des",
            },
        ),
    ],
)
def test_published_wording(take, folder, name, lines, rulebook, version, unplaced, missing, openings):
    path, lang = SHARED / "sources" / name, name[-6:-4]
    ran = take(path, "--lines", lines, "--json", into=rulebook, version=version, lang=lang)
    assert ([each["line"] for each in ran.data["unplaced"]], ran.data["missing"]) == (unplaced, missing)
    assert str(folder / rulebook) in ran.err
    found = wording(folder, version, lang, rulebook)
    assert all(plain(found[key].blocks[0]).startswith(words) for key, words in openings.items())
    kept = letters(text for each in found.values() for text in (each.label, each.heading, *map(text_of, each.blocks)))
    for section in read(path, lines=lines).sections(lang):
        if section.line not in unplaced:
            for piece in section.pieces:
                assert letters(piece.text[-40:]) in kept, piece.line
