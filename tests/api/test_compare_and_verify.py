import json

import pytest

import inforce
from support import SHARED, needs_shared, plain

OLD = "1. Fees\n(a) The fee is $10 a day.\n(b) It is due on demand.\n2. Notice\nThe notice must be in writing.\n"
NEW = (
    "1. Fees\n(a) The fee is $15 a day.\n(b) Interest runs monthly.\n(c) It is due on demand.\n"
    "2. Notice\nThe notice must be in writing.\n"
)


def test_compare(cli, write):
    ran = cli("compare", write("old.txt", OLD), write("new.md", NEW), "--json")
    clauses = json.loads(ran.out)["languages"]["en"]
    assert [(each["old_label"], each["new_label"], each["change"]) for each in clauses] == [
        ("1", "1", "unchanged"),
        ("1(a)", "1(a)", "modified"),
        (None, "1(b)", "inserted"),
        ("1(b)", "1(c)", "unchanged"),
        ("2", "2", "unchanged"),
    ]
    assert [run["text"] for run in clauses[1]["runs"] if run["op"] != "equal"] == ["$10", "$15"]


def test_an_inserted_definition_or_part_changes_nothing_after_it(write):
    rest = "bank means a listed bank;\nentity means\n(a) a trust, or\n(b) a fund;\n3 A bank may lend.\n"
    old, new = "2 In this Act,\n" + rest, "PART I\n2 In this Act,\nagency means the regulator;\n" + rest
    clauses = inforce.compare(write("a.txt", old), write("b.txt", new)).comparisons[0].clauses
    assert [each.change for each in clauses if each.changed] == ["inserted", "inserted"]


def test_the_language_is_detected_and_lines_are_chosen(cli, write):
    path = write("a.txt", "1) Le délai est de 5 jours.\n\n1) Le délai est de 6 jours.\n")
    data = json.loads(cli("compare", path, path, "--old-lines", "1", "--new-lines", "2-3", "--json").out)
    assert [each["change"] for each in data["languages"]["fr"]] == ["modified"]
    assert data["versions"]["fr"]["new"]["name"] == "a.txt, lignes 2-3"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--old-lines", "9-2"], "is not a range of lines"),
        (["--new-lines", "2-99"], "it ends at line 5"),
        (["--lang", "both"], "does not hold two languages"),
        (["--out", "old.txt"], "old.txt"),
    ],
)
def test_compare_refuses(cli, write, options, message):
    path = write("old.txt", OLD)
    ran = cli("compare", path, path, *options)
    assert (ran.status, path.read_text()) == (2, OLD)
    assert message in ran.err


@pytest.mark.parametrize(
    ("redline", "clean", "kind"),
    [
        ("$1,000", "$1,500", "figure"),
        ("1.5", "15", "figure"),
        ("four days", "five days", "figure"),
        ("≥ it", "> it", "figure"),
        ("subsection (3)", "subsection (4)", "citation"),
        ("article 6380", "article 6381", "citation"),
        ("is due", "is not due", "negation"),
        ("eligible", "ineligible", "negation"),
        ("shall pay", "may pay", "operative"),
        ("the member", "the client", "wording"),
        ("the member", "the Member", "typography"),
        ("5) v)", "(5)(v)", "typography"),
    ],
)
def test_each_kind_of_finding(write, redline, clean, kind):
    found = inforce.verify(write("r.txt", f"(1) Here {redline} stands."), write("c.txt", f"(1) Here {clean} stands."))
    assert [(each.clause, each.kind) for each in found.findings] == [("(1)", kind)]


def test_a_change_unmarked_in_both_texts_needs_the_base(cli, write):
    redline = write("r.md", "(1) The Fee is ~~$5~~<u>$6</u>.\n(2) It is due (i) in cash, (ii) within 20 days.")
    clean = write("c.md", "(1) The Fee is $6.\n(2) It is due (i) in cash, (ii) within 20 days.")
    base = write("b.md", "(1) The fee is $5.\n(2) It is due (i) in cash, (ii) within 30 days.")
    alone = cli("verify", "--redline", redline, "--clean", clean)
    assert alone.status == 0
    assert "No base was given" in alone.out
    ran = cli("verify", "--redline", redline, "--clean", clean, "--base", base, "--json")
    found = [
        (each["clause"], each["redline"], each["other"], each["against"]) for each in json.loads(ran.out)["findings"]
    ]
    assert (ran.status, found) == (1, [("(2)(ii)", "20", "30", "base"), ("(1)", "Fee", "fee", "base")])
    french = cli("verify", "--redline", redline, "--clean", clean, "--base", base, "--lang", "fr")
    assert "texte de base, ligne 2 « 30 »" in plain(french.out)


def test_an_unmarked_clause_is_one_finding(write):
    first, last = "(1) The fee is due.\n", "(3) The fee is final.\n"
    found = inforce.verify(write("r.txt", first + last), write("c.txt", first + "(2) The fee is waived.\n" + last))
    assert [(each.clause, each.redline, each.other) for each in found.findings] == [
        ("(2)", "", "(2) The fee is waived.")
    ]


def test_a_paragraph_split_counts_only_between_word_files(word, write):
    redline = word.save("r.docx", word.paragraph("(1) Pay [-now-]{+soon+}. Then file."))
    clean = word.save("c.docx", word.paragraph("(1) Pay soon."), word.paragraph("Then file."))
    assert [each.kind for each in inforce.verify(redline, clean).findings] == ["layout"]
    assert inforce.verify(redline, write("c.txt", "(1) Pay soon.\n\nThen file.")).passed


@pytest.mark.parametrize(("rulebook", "old", "new"), [("cdcc-a9", "2015", "2021"), ("bourse", "2013", "2014")])
@pytest.mark.parametrize("extension", ["docx", "md"])
def test_our_own_redlines_pass_and_the_wrong_base_does_not(cli, rulebook, old, new, extension):
    redline, base, clean = (f"{name}.{extension}" for name in ("redline", "base", "clean"))
    cli("redline", rulebook, old, new, "--lang", "both", "--out", redline)
    cli("show", rulebook, "--version", old, "--lang", "both", "--out", base)
    cli("show", rulebook, "--version", new, "--lang", "fr", "--out", clean)
    found = inforce.verify(redline, clean, base)
    assert found.findings == []
    assert f"{redline}: Its English text was left out." in [note.en for note in found.notes]
    assert {each.lang for each in inforce.verify(redline, base).findings} == {"en", "fr"}


@needs_shared
def test_the_citations_that_notice_2021_044_changed_without_a_mark():
    path = SHARED / "sources" / "cdcc-2021-044.en.txt"
    found = inforce.verify(path, path, redline_lines="31-134", clean_lines="138-226").findings
    assert [(each.clause, each.kind, each.redline, each.other) for each in found[:2]] == [
        ("A-902(10)(iv)", "citation", "(5)(v)", "(5)(vi)"),
        ("A-902(10)(iv)", "citation", "(5)(iv)", "(5)(v)"),
    ]


@needs_shared
def test_the_two_copies_of_the_settlement_procedure_differ_by_one_full_stop():
    path = SHARED / "sources" / "bourse-074-14.fr.txt"
    found = inforce.verify(path, path, redline_lines="1575-1966", clean_lines="1980-2371").findings
    assert [(each.clause, each.kind, each.redline, each.other) for each in found] == [("4.1.2", "typography", ".", "")]
