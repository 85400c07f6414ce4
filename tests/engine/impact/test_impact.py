"""`impact` on small rulebooks, whose differences are known by construction."""

import json
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from inforce.engine.impact.comparison import compare
from inforce.engine.impact.version_pair import PinnedVersion
from inforce.engine.store.store import Store
from support import plain

BASE = """
decision charge
  en: Fee for a filing
  fr: Frais de dépôt
  by default
  gives fee
authority registrar
  en: the Registrar
  fr: le registraire
fact days: whole number, at least 0
  en: Days late
  fr: Jours de retard
fact first: yes/no, default no
  en: First filing
  fr: Premier dépôt
fact filer: one of (person, firm)
  en: Filer <b>
  fr: Déposant
choice waived: yes/no
  en: Waived
  fr: Dispense
  left to registrar under 2
term fee: money
  en: Fee
  fr: Frais
clause 1
  en: A late filing costs $25 a day, up to $500.
  fr: Un dépôt tardif coûte 25 $ par jour, jusqu’à 500 $.
  fee is lesser of (25 CAD * days, 500 CAD)
clause 2
  en: A person’s first filing up to 5 days late is free.
  fr: Le premier dépôt d’une personne est gratuit jusqu’à 5 jours de retard.
  fee is 0 when first and filer is person and days is at most 5
    despite 1
"""
NEXT = "rulebook test\nversion 2\nin force from 2021-01-01\nbased on 1\n"
LISTS = """
decision total
  gives sum_due
fact lines: list
  field amount: number, at least 0
term sum_due: number
clause 1
  en: All.
  fr: Tout.
  sum_due is sum of its amount over lines
"""


def clause(number, *logic, words="Amended."):
    return f"clause {number}\n  en: {words}\n  fr: {words}\n" + "".join(f"  {line}\n" for line in logic)


def exemption(condition, words="Amended."):
    return clause(2, f"fee is 0 when {condition}", "  despite 1", words=words)


OTHERWISE_PUT = """reword 1
  en: An overdue filing costs $25 per day, to a maximum of $500.
  fr: Un dépôt en retard coûte 25 $ par jour, jusqu’à concurrence de 500 $.
"""
SIX_DAYS = exemption("first and filer is person and days is at most 6")


@pytest.fixture
def amended(book):
    return lambda amendment, base=BASE: book(base, NEXT + amendment).library


def differences(library):
    found = library.impact("test", "1", "2").to_dict()
    assert found["undecided"] == []
    return found["differences"]


def test_a_moved_boundary_is_found_with_the_one_kind_of_event_that_it_touches(amended):
    library = amended(SIX_DAYS)
    (found,) = differences(library)
    assert {name: found["event"][name] for name in ("days", "first", "filer")} == {
        "days": "6",
        "first": True,
        "filer": "person",
    }
    assert (found["old"]["outputs"], found["new"]["outputs"]) == ({"fee": "150.00 CAD"}, {"fee": "0.00 CAD"})
    assert found["clauses"] == ["2"]
    assert found["only_where"] == {"first": [True], "filer": ["person"]}
    assert library.evaluate(found["event"], version="2").to_dict()["outputs"] == found["new"]["outputs"]


@pytest.mark.parametrize(
    "amendment",
    [
        OTHERWISE_PUT,
        "clause 2"
        + BASE.partition("clause 2")[2].replace("is person", "is not firm").replace("at most 5", "less than 6"),
        OTHERWISE_PUT.replace("reword", "clause")
        + "  fee is 25 CAD * days when days < 20\n  fee is 500 CAD when days >= 20\n",
    ],
)
def test_the_same_rule_put_otherwise_is_proved_the_same(amended, amendment):
    impact = amended(amendment).impact("test", "1", "2")
    assert impact.proved_unchanged
    assert "it is proved that versions 1 and 2 decide every complete event alike" in impact.summary()
    assert {impact.mark("1", "1"), impact.mark("2", "2")} == {"wording_only"}


def test_each_direction_is_a_difference_of_its_own(amended):
    found = differences(amended(clause(1, "fee is lesser of (30 CAD * days, 450 CAD)")))
    assert sorted(each["title"] for each in found) == ["Fee: higher", "Fee: lower"]


def test_a_choice_that_opens_is_a_difference(amended):
    (found,) = differences(amended(exemption("first and filer is person and days is at most 5 and waived")))
    assert (found["old"]["status"], found["new"]["status"]) == ("decided", "discretion")
    assert "waived" not in found["event"]


@pytest.mark.parametrize(
    ("amendment", "kind", "status"),
    [
        ("fact first: yes/no, default yes\n", "term", "decided"),
        ("fact first: yes/no\n", "term", "needs_facts"),
        ("fact days: whole number, at least 1\n", "admission", "invalid"),
        ("not covered when days > 365\n", "admission", "not_covered"),
        (clause(3, "left to registrar when filer is firm"), "admission", "discretion"),
        (clause(2, "fee is 0 when first and filer is person and days is at most 5"), "term", "conflict"),
        (
            "term late: yes/no\ndecision charge\n  gives fee, late\n" + clause(3, "late means days > 0"),
            "outputs",
            "decided",
        ),
        ("term late: yes/no\ndecision delay\n  gives late\n" + clause(3, "late means days > 0"), "decision", "decided"),
        ("term due: money\ndecision charge\n  gives due as fee\n" + clause(3, "due is 2 * fee"), "other", "decided"),
    ],
)
def test_a_change_outside_the_rules_is_found(amended, amendment, kind, status):
    (found,) = differences(amended(amendment))
    assert (found["kind"], found["new"]["status"]) == (kind, status)


def test_a_new_value_of_a_fact_is_found(amended):
    (found,) = differences(amended("fact filer: one of (person, firm, trust)\n"))
    assert (found["event"]["filer"], found["old"]["status"]) == ("trust", "not_covered")


def test_a_calendar_that_closes_another_day_is_never_called_the_same(amended):
    base = "calendar office\n  closed on 2020-12-24\ndecision due\n  gives deadline\nterm deadline: date\n"
    base += clause(1, "deadline is 1 business day after date on office")
    impact = amended("calendar office\n  closed on 2020-12-24\n  closed on 2023-07-19\n", base).impact("test", "1", "2")
    assert not impact.proved_unchanged
    assert impact.mark("1", "1") != "wording_only"


def test_lists_are_searched_when_short_and_left_undecided_when_long(amended):
    (found, *_) = (
        amended(clause(1, "sum_due is sum of its amount over (lines where its amount > 7)"), LISTS)
        .impact("test", "1", "2")
        .to_dict()["differences"]
    )
    assert any(0 < float(line["amount"]) <= 7 for line in found["event"]["lines"])


def test_a_difference_that_needs_a_list_longer_than_any_tried_is_undecided_not_denied(amended):
    long = clause(1, "otherwise sum_due is sum of its amount over lines", "sum_due is 0 when count of lines > 9999")
    impact = amended(long, LISTS).impact("test", "1", "2")
    assert [each["reason"] for each in impact.to_dict()["undecided"]] == ["lists"]
    assert (impact.changed, impact.proved_unchanged, impact.mark("1", "1")) == (False, False, "not_proved")


@pytest.mark.parametrize("statement", ["left to {} when days > 90", "fee is left to {} when days > 90\n    despite 1"])
def test_a_discretion_that_changes_hands_is_not_called_the_same(amended, statement):
    base = BASE + "authority board\n" + clause(3, statement.format("registrar"))
    impact = amended(clause(3, statement.format("board")), base).impact("test", "1", "2")
    (found,) = impact.to_dict()["differences"]
    assert [found[side]["left_to"][0]["who"] for side in ("old", "new")] == ["the Registrar", "board"]
    assert impact.mark("3", "3") == "changes_decisions"


def test_a_fact_taken_from_another_day_of_its_data_is_not_called_the_same(amended):
    base = "decision d\n  gives due\nterm due: number\nfact index: number\n  series on date\n"
    library = amended("fact index: number\n  series on 1 day before date\n", base + clause(1, "due is index"))
    found = library.impact("test", "1", "2").to_dict()
    assert [(each["reason"], each["names"]) for each in found["undecided"]] == [("series", ["index"])]


def test_a_solver_that_runs_out_proves_nothing(book):
    store = Store(book(BASE, NEXT + SIX_DAYS).folder)
    findings = compare(*(PinnedVersion(*store.version("test", name)) for name in "12"), effort=1)
    assert findings.undecided
    assert not findings.unchanged


def test_threads_get_the_same_answer(amended):
    library = amended(SIX_DAYS)
    with ThreadPoolExecutor(3) as pool:
        assert {each[0]["event"]["days"] for each in pool.map(differences, [library] * 3)} == {"6"}


def test_the_command_reports_in_either_language_and_exits_1(cli, book):
    folder = book(BASE, NEXT + SIX_DAYS).folder
    english, french = (cli("impact", "test", 1, 2, "--rulebooks", folder, "--lang", lang) for lang in ("en", "fr"))
    assert (english.status, french.status) == (1, 1)
    assert "Fee $150 $0" in plain(english.out)
    assert "Frais 150 $ 0 $" in plain(french.out)
    assert cli("impact", "test", 1, 1, "--rulebooks", folder).status == 0


def test_real_events_are_counted_and_charted(cli, book, tmp_path):
    folder = book(BASE, NEXT + SIX_DAYS).folder
    rows = ["a,2020-03-02,6,yes", "b,2020-04-02,7,yes", "c,2021-05-03,6,yes", "d,2021-05-04,,yes", "e,2021-05-05,x,no"]
    (tmp_path / "filings.csv").write_text("\n".join(["id,date,Late,first", *rows]))
    reading = "--events", "filings.csv", "--set", "filer=person", "--map", "Late=days"
    ran = cli("impact", "test", 1, 2, "--rulebooks", folder, *reading, "--json", "--out", "impact.html")
    counted = json.loads(ran.out)["events"]
    assert [counted[name] for name in ("events", "changed", "incomparable", "invalid")] == [5, 2, 1, 1]
    assert [row["id"] for row in counted["rows"]] == ["a", "c"]
    page = (tmp_path / "impact.html").read_text("utf-8")
    assert "<svg" in page
    assert "Filer &lt;b&gt;" in page


def test_real_events_are_read_by_a_profile_and_each_row_is_accounted_for(cli, book, tmp_path):
    (tmp_path / "filings.csv").write_text("id,date,Late,first\na,2020-03-02,6,yes\nb,2020-04-02,7,no\nc,2021-05-03,6\n")
    (tmp_path / "p.toml").write_text('map = "Late=days"\nagainst = "9"\nset.filer = "person"\n')
    reading = "--events", "filings.csv", "--profile", "p.toml", "--where", "first=yes"
    ran = cli("impact", "test", 1, 2, "--rulebooks", book(BASE, NEXT).folder, *reading)
    account = "3 rows were read: 1 replayed + 1 refused + 1 left out."
    assert (ran.status, account in ran.out) == (1, True)
    ran = cli(
        "filing",
        "test",
        1,
        2,
        "--rulebooks",
        book(BASE, NEXT + SIX_DAYS.replace("en: ", "en: Now: ")).folder,
        *reading,
        "--out",
        "filing",
    )
    assert account in ran.err + ran.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--out", "x.xyz"], "End the name with .html"),
        (["--set", "days=1"], "--events FILE"),
        (["--events", "no.csv"], "no.csv"),
    ],
)
def test_bad_usage_is_refused(cli, book, arguments, message):
    ran = cli("impact", "test", 1, 2, "--rulebooks", book(BASE, NEXT).folder, *arguments)
    assert (ran.status, message in ran.err) == (2, True)


def text_of(path):
    if path.suffix == ".docx":
        return zipfile.ZipFile(path).read("word/document.xml").decode()
    if path.suffix == ".pdf":
        return plain(" ".join(page.extract_text() for page in pytest.importorskip("pypdf").PdfReader(path).pages))
    return path.read_text("utf-8")


@pytest.mark.parametrize("extension", ["html", "docx", "pdf", "md", "txt"])
def test_every_format_holds_the_report_and_the_redline_marks(amended, tmp_path, extension):
    library = amended(OTHERWISE_PUT + SIX_DAYS)
    library.impact("test", "1", "2").save(report := tmp_path / f"impact.{extension}")
    assert "$150" in text_of(report)
    library.redline("test", "1", "2", impact=True).save(redline := tmp_path / f"redline.{extension}")
    assert text_of(redline).count("Changes decisions") == 1
    assert text_of(redline).lower().count("wording only") == 3  # The notice's two, and clause 1.


def test_the_redline_marks_logic_that_changed_under_the_same_words(cli, book):
    silent = "clause 1" + BASE.partition("clause 1")[2].partition("clause 2")[0].replace("25 CAD", "26 CAD")
    arguments = "redline", "test", 1, 2, "--rulebooks", book(BASE, NEXT + silent).folder, "--impact"
    assert "Changes decisions, though its wording is the same" in plain(cli(*arguments).out)
    assert [each["impact"] for each in json.loads(cli(*arguments, "--json").out)["languages"]["en"]] == [
        "changes_decisions",
        None,
    ]
