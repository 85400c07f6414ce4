"""The timeline, and versions based on others."""

import hashlib
import json

import pytest

import inforce

FIRST = """
rulebook test
version one
in force from 2020-01-01
fact old_fact: number
fact kind: one of (a, b)
term x: number
decision d
  gives x
caveat rough
  en: Rough.
  fr: Approximatif.
clause 1
  en: One.
  fr: Un.
clause 1(a)
  en: First.
  fr: Premier.
  x is 1 when kind is a or kind is not a
clause 1(c)
  en: Third.
  fr: Troisième.
clause Annex 2
  cite fr: Annexe 2
clause Annex 2(a)
  en: Last.
  fr: Dernier.
"""


def later(name, standing, body=""):
    return f"rulebook test\nversion {name}\n{standing}\nbased on one\n{body}"


def giving(value):
    return f"clause 1(a)\n  x is {value} when kind is a or kind is not a\n"


@pytest.fixture
def timeline(book):
    return book(
        FIRST,
        later("offer", "proposed on 2020-06-01", giving(2)),
        later(
            "two",
            "in force after 2021-03-19\nuntil 2021-12-31",
            giving(3) + "repeal fact old_fact\nfact kind: one of (a, c)",
        ),
        later("idea", "draft", giving(4)),
    )


@pytest.mark.parametrize(
    ("day", "version"),
    [
        ("2019-12-31", None),
        ("2020-01-01", "one"),
        ("2020-06-01", "one"),
        ("2021-03-19", "one"),
        ("2021-03-20", "two"),
        ("2021-12-31", "two"),
        ("2022-01-01", None),
    ],
)
def test_the_version_in_force(timeline, day, version):
    decision = timeline.decide(date=day)
    assert (decision.version, decision.status) == (version, "decided" if version else "not_covered")


@pytest.mark.parametrize(
    ("day", "version"), [("2020-05-31", "one"), ("2020-06-01", "offer"), ("2021-03-19", "offer"), ("2021-03-20", "two")]
)
def test_a_proposal_runs_from_publication_to_the_next_version(timeline, day, version):
    assert timeline.library.evaluate({"rulebook": "test", "date": day}, include_proposed=True).version == version


@pytest.mark.parametrize(("pinned", "x"), [("idea", "4"), ("offer", "2"), ("2021-04-01", "3")])
def test_a_pinned_version_decides_and_says_it_was_not_in_force(timeline, pinned, x):
    decision = timeline.decide(version=pinned)
    assert decision.outputs == {"x": x}
    assert "not_in_force" in [note["name"] for note in decision.to_dict()["notes"]]


def test_caveats_belong_to_their_version_and_their_dates(timeline):
    def caveats(day):
        return [note["name"] for note in timeline.decide(date=day).to_dict()["notes"]]

    assert caveats("2020-05-31") == ["rough"]
    assert caveats("2020-06-01") == ["rough", "proposal_pending"]
    assert caveats("2021-06-01") == []


def test_what_only_another_version_knows(timeline):
    assert timeline.decide(date="2021-06-01", old_fact=1).status == "decided"
    assert timeline.decide(date="2021-06-01", kind="b").status == "not_covered"
    assert "not a number" in str(timeline.error(date="2021-06-01", old_fact="many"))
    assert "possible values" in str(timeline.error(kind="z"))


def test_the_digest_covers_the_text_and_its_base(timeline):
    path = timeline.folder / "test" / "1.rules"
    assert timeline.decide().to_dict()["digest"] == hashlib.sha256(path.read_bytes()).hexdigest()
    event = {"rulebook": "test", "date": "2021-06-01"}
    before = timeline.library.evaluate(event).to_dict()["digest"]
    path.write_text(path.read_text("utf-8").replace("One.", "Uno."), "utf-8")
    assert inforce.load(timeline.folder).evaluate(event).to_dict()["digest"] != before


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("in force from 2020-01-01", "in force from 2020-01-01"),
        ("in force from 2020-01-01", "in force after 2019-12-31"),
        ("in force from 2019-01-01\nuntil 2020-01-01", "in force from 2020-01-01"),
    ],
)
def test_two_versions_in_force_on_one_day(book, first, second):
    message = str(book(FIRST.replace("in force from 2020-01-01", first), later("two", second)).error())
    assert "both in force on January 1, 2020" in message
    assert "1.rules:3" in message
    assert "2.rules:3" in message


def clauses(cli, rules, lang="en"):
    shown = json.loads(
        cli("show", "test", "--version", "two", "--json", "--lang", lang, "--rulebooks", rules.folder).out
    )
    return [(each["citation"], each["depth"], each["text"]) for each in shown["clauses"]]


def test_clauses_are_inserted_replaced_renumbered_and_repealed(book, cli):
    changes = """
clause 1(b)
  after 1(a)
  en: Second.
clause 1(d)
  formerly 1(c)
  en: Third.
clause 0
  after 1
  en: Zero.
"""
    rules = book(FIRST, later("two", "draft", changes + "repeal clause Annex 2\n"))
    assert clauses(cli, rules) == [
        ("1", 0, "One."),
        ("1(a)", 1, "First."),
        ("1(b)", 1, "Second."),
        ("1(d)", 1, "Third."),
        ("0", 0, "Zero."),
    ]


def test_rewording_keeps_the_logic_and_the_other_language(book, cli):
    rules = book(FIRST, later("two", "draft", "reword 1(a)\n  fr: Première.\n"))
    assert clauses(cli, rules)[1] == ("1(a)", 1, "First.")
    assert clauses(cli, rules, "fr")[1::3] == [("1 a)", 1, "Première."), ("Annexe 2 a)", 1, "Dernier.")]
    assert rules.decide(version="two").outputs == {"x": "1"}


def test_a_version_may_be_a_folder(tmp_path):
    folder = tmp_path / "test" / "2020-01-01"
    folder.mkdir(parents=True)
    head, tail = FIRST.split("clause 1(a)")
    (folder / "1.rules").write_text(head, "utf-8")
    (folder / "2.rules").write_text("clause 1(a)" + tail, "utf-8")
    assert inforce.load(tmp_path).evaluate({"rulebook": "test", "date": "2020-01-01"}).clauses == ["1(a)"]


def test_one_rulebook_does_not_pay_for_another(book):
    rules = book(FIRST)
    (rules.folder / "other").mkdir()
    (rules.folder / "other" / "1.rules").write_text("((( broken")
    assert inforce.load(rules.folder).evaluate({"rulebook": "test", "date": "2020-01-01"}).status == "decided"


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("è", "e\u0300").encode(),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(book, saved):
    rules = book(FIRST)
    clean = rules.decide().to_dict()
    path = rules.folder / "test" / "1.rules"
    path.write_bytes(saved(path.read_text("utf-8")))
    assert inforce.load(rules.folder).evaluate({"rulebook": "test", "date": "2020-06-15"}).to_dict() == clean
