import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import inforce
from inforce.base.diagnostics import Source
from inforce.engine.checking.checker import check
from inforce.engine.evaluation.examples import examples_of
from inforce.engine.history import drafting
from inforce.engine.store.store import Store
from inforce.grammar.meaning import meaning
from support import setting

EVENT = setting(rulebook="fees", date="2021-01-01", days=2)


def test_init_commits_the_bundled_rulebooks(cli, monkeypatch):
    assert cli("init", "mon dossier é").status == 0
    monkeypatch.chdir("mon dossier é/rulebooks")

    def texts(store):
        return [source.text for name in store.names for version in store.sources(name) for source in version]

    assert texts(inforce.Workspace.open().store().as_of("HEAD")) == texts(Store.bundled())


@pytest.mark.parametrize("taken", ["w", "w/inforce.toml", "w/rulebooks/mine.txt"])
def test_init_overwrites_nothing(cli, taken):
    Path(taken).parent.mkdir(parents=True, exist_ok=True)
    Path(taken).write_text("mine")
    ran = cli("init", "w")
    assert (ran.status, Path(taken).read_text()) == (2, "mine")
    assert "already exists" in ran.err


def test_init_commits_nothing_to_a_repository_around_it(office, cli):
    head = office.git("rev-parse", "HEAD")
    assert cli("init", "inner", "--rulebooks", "rulebooks").status == 0
    assert office.git("rev-parse", "HEAD") == head
    assert "rulebooks/fees/2020-01-01.rules" in office.git("-C", "inner", "ls-files")


def test_commands_find_the_workspace_from_within_it(office, cli, monkeypatch):
    monkeypatch.chdir("rulebooks/fees")
    assert [each["rulebook"] for each in json.loads(cli("list", "--json").out)["rulebooks"]] == ["fees"]


def test_import_writes_to_the_workspace(office, cli):
    Path("text.txt").write_text(
        "1 Late filing\n\n(a) A late filing shall cost $25 a day.\n\n2 Fees are payable on demand.\n"
    )
    cli("import", "text.txt", "--into", "fees", "--version", "2020", "--lang", "en")
    assert "shall cost" in office.base.read_text("utf-8")


@pytest.mark.parametrize(
    "command", [("amend", "cdcc-a9", "x"), ("enact", "cdcc-a9", "2019", "--from", "2099-01-01"), ("fmt",)]
)
def test_the_bundled_rulebooks_are_never_changed(cli, command, tmp_path, monkeypatch):
    installed = inforce.Workspace.init(tmp_path / "site").folder
    for module in ("engine.store.store", "library"):
        monkeypatch.setattr(f"inforce.{module}.package_folder", lambda name: installed)
    ran = cli(*command)
    assert ran.status == 2
    assert "inforce init" in ran.err


def test_a_draft_decides_nothing_unless_pinned(office):
    office.raise_fee()
    assert office.fee("2099-01-01", include_proposed=True) == "50.00 CAD"
    assert office.fee("2099-01-01", version="next") == "60.00 CAD"


def test_a_clause_is_copied_with_its_subclauses_and_comments_and_edits_are_kept(office, cli):
    assert json.loads(cli("amend", "fees", "next", "--clause", "1", "--json").out)["clauses"] == ["1", "1(a)"]
    office.edit(office.draft, "25", "30")
    assert cli("amend", "fees", "next", "--clause", "2", "--clause", "1 a)").status == 0
    text = office.draft.read_text("utf-8")
    assert all(part in text for part in ("# No cap.", "30 CAD", "payables sur demande"))
    assert "25" not in text


@pytest.mark.parametrize(
    ("name", "clauses", "kind"),
    [
        ("next", [], "draft_exists"),
        ("2020", ["1"], "not_a_draft"),
        ("other", ["9"], "unknown_clause"),
        ("../up", [], "bad_name"),
        ("--force", [], "bad_name"),
        ("2020-01-01", [], "path_taken"),
    ],
)
def test_amend_refuses(office, name, clauses, kind):
    office.raise_fee()
    assert office.refusal(office.workspace.amend, "fees", name, clauses) == kind


@pytest.mark.parametrize("name", Store.bundled().names)
def test_a_copy_of_every_bundled_clause_reads_as_the_original(name):
    base = Store.bundled().rulebook(name).latest
    blank = drafting.laid_over(base, [Source("draft", drafting.new_draft(base, "copy", "en"))])
    copy = drafting.laid_over(base, drafting.Clauses(blank).copied(base.clauses))
    assert check(copy).questions.keys() == Store.bundled().rulebook(name).program(base).questions.keys()
    assert len(copy.module.clauses) == len(base.clauses)
    assert list(copy.parents.items()) == list(base.parents.items())
    placement = ("under", "after", "formerly")
    assert meaning(copy.clauses, placement) == meaning(base.clauses, placement)


def test_a_copy_holds_later_rewording_and_stays_official(office):
    office.edit(office.base, "currency CAD", "currency CAD\nwording official")
    later = "rulebook fees\nversion 2022\nin force from 2022-01-01\nbased on 2020\nreword 1(a)\n  en: It costs $25.\n"
    office.base.with_name("2022.rules").write_text(later)
    office.workspace.amend("fees", "next")
    clause = office.workspace.store().version("fees", "next")[1].clauses["1(a)"]
    assert clause.wording["en"].blocks == ("It costs $25.",)
    assert (clause.wording["en"].official, clause.wording["fr"].official, len(clause.rules)) == (False, True, 1)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("fee is 30 CAD * days", "fee is ("),
        ("fee is 30 CAD * days", "fee is 30 CAD * dayz"),
        ("  fee is", " fee is"),
        ("based on 2020", "based on 1999"),
        ("based on 2020", "based on next"),
        ("based on 2020", "based on 2020\nrepeal clause 9"),
        ("version next", "version 2020"),
        ("version next", ""),
    ],
)
def test_a_broken_draft_stops_nothing_else_and_is_reported(office, cli, old, new):
    office.raise_fee()
    office.edit(office.draft, old, new)
    assert office.fee("2021-01-01") == office.fee("2021-01-01", version="2020") == "50.00 CAD"
    Path("events.csv").write_text("rulebook,date,days\nfees,2021-01-01,2\n")
    assert cli("replay", "events.csv", "--out", "out.csv", "--ledger", "ledger").status == 0
    assert cli("audit", "ledger").status == cli("list").status == cli("log", "fees", "2").status == 0
    assert cli("evaluate", *EVENT, "--version", "next").status == 2
    checked = cli("check")
    assert checked.status == 1
    assert "next.rules" in checked.out


def test_a_fact_that_only_a_broken_draft_declares_is_unknown(office):
    office.raise_fee()
    office.edit(office.draft, "fee is 30 CAD * days", "fee is 30 CAD * dayz")
    office.edit(office.draft, "based on 2020", "based on 2020\n\nfact weeks: whole number\n  en: Weeks\n  fr: Semaines")
    event = {"rulebook": "fees", "date": "2021-01-01", "days": 2, "weeks": 1}
    assert office.refusal(office.workspace.library().evaluate, event) == "unknown_fact"


def test_a_broken_version_in_force_is_never_passed_over(office, cli):
    office.raise_fee()
    office.edit(office.draft, "\ndraft\n", "\ndraft\nin force from 2020-06-01\n")
    assert cli("evaluate", *EVENT).status == 2


def test_a_clause_is_previewed_then_saved_as_a_commit(office):
    workspace = office.workspace
    workspace.amend("fees", "next", ["2"])
    read = workspace.clause("fees", "next", "1 a)")
    assert (read.en, read.logic) == ("A late filing costs $25 a day.", "# No cap.\nfee is 25 CAD * days")
    edit = replace(read, en="It costs $30.\r\n\r\n| a | b |", logic="  fee is 30 CAD * days")
    before = office.state()
    previewed = inforce.Library(workspace.preview("fees", "next", edit))
    decided = previewed.evaluate({"rulebook": "fees", "date": "2021-01-01", "days": 2}, version="next")
    assert (decided.to_dict()["outputs"], office.state()) == ({"fee": "60.00 CAD"}, before)
    saved = workspace.save("fees", "next", edit, "--amend")
    assert saved == workspace.clause("fees", "next", "1(a)")
    assert (saved.en, saved.fr) == ("It costs $30.\n\n| a | b |", read.fr)
    assert office.fee("2021-01-01", version="next@HEAD") == "60.00 CAD"
    assert office.git("log", "-2", "--format=%s").split("\n") == ["--amend", "Start draft next of fees"]
    assert [(each.name, each.based_on, each.clauses) for each in workspace.drafts()] == [
        ("next", "2020", ("2", "1(a)"))
    ]


def test_save_refuses(office):
    workspace = office.workspace
    workspace.amend("fees", "next")
    read = workspace.clause("fees", "next", "1(a)")
    assert office.refusal(workspace.save, "fees", "2020", read) == "not_a_draft"
    for logic in ("fee is ) 1", "fee is 0\nclause 3"):
        assert office.refusal(workspace.save, "fees", "next", replace(read, logic=logic)) == "unexpected"
    office.edit(office.draft, "$25", "$26")
    assert office.refusal(workspace.save, "fees", "next", replace(read, en="Mine.")) == "clause_changed"


def test_of_simultaneous_edits_to_a_clause_one_is_saved_and_other_clauses_are_too(office):
    office.workspace.amend("fees", "next")
    clauses = [office.workspace.clause("fees", "next", citation) for citation in ("2", "2", "2", "1(a)")]

    def save(number):
        try:
            return inforce.Workspace.open().save("fees", "next", replace(clauses[number], en=f"Text {number}.")).en
        except inforce.InforceError as error:
            return error.problems[0].kind

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(save, range(4)))
    assert results.count("clause_changed") == 2
    kept = {office.workspace.clause("fees", "next@HEAD", citation).en for citation in ("2", "1(a)")}
    assert kept == set(results) - {"clause_changed"}


def test_any_wording_stays_wording(office):
    office.workspace.amend("fees", "next")
    _, draft = office.workspace.store().version("fees", "next")
    clauses = drafting.Clauses(draft)
    pieces = st.sampled_from(["clause 9", "fr: x", "#", "é", "fee is 0", " ", "\n", "\r\n", "\t", "\u2028", "\x0c"])

    @settings(max_examples=60)
    @given(st.lists(pieces).map("".join))
    def holds(text):
        edited = drafting.laid_over(draft.base, clauses.edited(replace(clauses.text("1(a)"), en=text)))
        assert drafting.Clauses(edited).text("1(a)").en.split() == text.split()
        assert meaning(edited.clauses, ("wording",)) == meaning(draft.clauses, ("wording",))

    holds()


def test_an_example_only_from_a_version_follows_its_amendments_and_not_its_past(office):
    office.edit(
        office.base, "  given days is 0\n  expect fee is 0", "  only from 2020\n  given days is 2\n  expect fee is 50"
    )
    Path("rulebooks/fees/2019-01-01.rules").write_text(
        "rulebook fees\nversion 2019\nin force from 2019-01-01\nbased on 2020\n", "utf-8"
    )
    for name, base in (("next", "2020"), ("aside", "2019")):
        Path(f"rulebooks/fees/{name}.rules").write_text(
            f"rulebook fees\nversion {name}\ndraft\nbased on {base}\n", "utf-8"
        )
    versions = Store(Path("rulebooks")).rulebook("fees").versions
    assert {each.name: len(examples_of(each)) for each in versions} == {"2019": 0, "2020": 1, "next": 1, "aside": 0}


@pytest.mark.parametrize("name", Store.bundled().names)
def test_a_later_version_that_changes_nothing_draws_no_finding(tmp_path, name):
    shutil.copytree(Store.bundled().folder_of(name), tmp_path / name)
    draft = drafting.new_draft(Store.bundled().rulebook(name).latest, "later", "en")
    (tmp_path / name / "2099-03-02.rules").write_text(
        draft.replace("\ndraft\n", "\nin force from 2099-03-02\n"), "utf-8"
    )
    assert inforce.load(tmp_path).check(name, proofs=False) == []


def test_save_commits_the_draft_alone_and_once(office, cli):
    office.raise_fee()
    office.edit(office.base, "currency CAD", "currency CAD  # Mine.")
    assert cli("save", "fees", "next", "--message", "--Raise the fee").status == 0
    assert office.git("show", "--name-only", "--format=%s").split("\n\n") == [
        "--Raise the fee",
        office.draft.as_posix(),
    ]
    assert json.loads(cli("save", "fees", "next", "--json").out)["commit"] is None
    assert office.refusal(office.workspace.commit, "fees", "2020") == "not_a_draft"
    assert office.git("status", "--short") == f" M {office.base.as_posix()}"
