from datetime import date
from pathlib import Path

import pytest

DAY = "2099-03-01"
ENACTED = Path(f"rulebooks/fees/{DAY}.rules")


def test_enact_dates_renames_and_commits_only_its_own_paths(office, cli):
    office.raise_fee()
    Path("staged.txt").write_text("staged")
    office.git("add", "staged.txt")
    office.edit(office.base, "currency CAD", "currency CAD  # Mine.")
    ran = cli("enact", "fees", "next", "--from", DAY)
    assert ran.status == 0
    assert "not committed" in ran.err
    assert (office.fee("2099-02-28"), office.fee(DAY)) == ("50.00 CAD", "60.00 CAD")
    changed = office.git("show", "--name-status", "--no-renames", "--format=").split()
    assert changed == ["A", ENACTED.as_posix(), "D", office.draft.as_posix()]
    assert office.git("status", "--short").split("\n") == [f" M {office.base.as_posix()}", "A  staged.txt"]


def test_only_untouched_copies_are_dropped(office):
    office.raise_fee()
    office.edit(office.draft, "sur demande.", "sur demande.\n  # To revisit.")
    done = office.workspace.enact("fees", "next", DAY)
    assert (done.written, done.dropped) == (("1(a)", "2"), ("1",))
    text = ENACTED.read_text("utf-8")
    assert "# To revisit." in text
    assert "Late filing" not in text and "Edit the English" not in text


def test_a_draft_in_a_folder_saved_by_windows_and_never_committed(office):
    folder = Path("rulebooks/fees/mine")
    folder.mkdir()
    (folder / "1.rules").write_bytes(
        "rulebook fees\r\nversion next\r\ndraft  # é\r\nbased on 2020\r\n".encode("utf-16")
    )
    (folder / "2.rules").write_text("repeal clause 2\n")
    done = office.workspace.enact("fees", "next", DAY)
    assert (done.path, folder.exists(), office.git("status", "--short")) == (folder.with_name(DAY), False, "")
    assert f"in force from {DAY}  # é\r\n" in (done.path / "1.rules").read_bytes().decode("utf-16")


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        ("* days", "* dayz", "draft_has_errors"),
        ("30 $", "25 $", "draft_has_errors"),
        ("* days", '* days\nexample "wrong"\n  given days is 1\n  expect fee is 25', "draft_has_errors"),
        ("* days", "* * days", "unexpected"),
        ("based on 2020", "based on 2020\nrepeal clause 2", "copy_of_repealed"),
    ],
)
def test_a_faulty_draft_is_refused(office, old, new, kind):
    office.raise_fee()
    office.edit(office.draft, old, new)
    assert office.refusal(office.workspace.enact, "fees", "next", DAY) == kind


def test_a_past_day_is_accepted_with_a_warning(office):
    office.raise_fee()
    enact = office.workspace.enact
    for day in ("2020-01-01", "2019-01-01"):
        assert office.refusal(enact, "fees", "next", day, supersede=True) == "date_taken"
    assert "date_in_past" in [each.kind for each in enact("fees", "next", date(2021, 1, 1)).warnings]
    assert office.fee("2021-01-01") == "60.00 CAD"
    assert office.refusal(enact, "fees", "next", DAY) == "already_in_force"


def test_two_drafts_of_one_base_do_not_undo_each_other_unless_that_is_meant(office):
    office.raise_fee()
    office.workspace.amend("fees", "rival")
    enact = office.workspace.enact
    enact("fees", "next", DAY)
    assert office.refusal(enact, "fees", "rival", DAY) == "date_taken"
    assert office.refusal(enact, "fees", "rival", "2098-01-01") == "later_version"
    assert office.refusal(enact, "fees", "rival", "2099-06-01") == "stale_base"
    enact("fees", "rival", "2099-06-01", supersede=True)
    assert (office.fee("2099-05-31"), office.fee("2099-06-01")) == ("60.00 CAD", "50.00 CAD")


def test_a_copy_that_fell_behind_its_base_does_not_undo_a_correction(office):
    office.raise_fee()
    office.edit(office.base, "on demand", "on written demand")
    office.edit(office.base, "sur demande", "sur demande écrite")
    office.edit(office.base, "late filing costs", "late return costs")
    office.commit("Correct")
    assert office.refusal(office.workspace.enact, "fees", "next", DAY) == "stale_copy"
    office.draft.write_text(office.draft.read_text("utf-8").split("clause 2\n")[0], "utf-8")
    assert "base_moved" in [each.kind for each in office.workspace.enact("fees", "next", DAY).warnings]
    assert "written" in office.workspace.clause("fees", "next", "2").en


def test_a_day_within_another_versions_stated_term_is_refused(office):
    office.raise_fee()
    office.edit(office.base, "currency CAD", "currency CAD\nuntil 2099-12-31")
    assert office.refusal(office.workspace.enact, "fees", "next", DAY) == "two_in_force"


def test_a_failed_commit_puts_everything_back(office):
    office.raise_fee()
    hook = Path(".git/hooks/pre-commit")
    hook.parent.mkdir(exist_ok=True)
    hook.write_text("#!/bin/sh\nexit 1\n")
    hook.chmod(0o755)
    assert office.refusal(office.workspace.enact, "fees", "next", DAY) == "git_failed"
    assert office.refusal(office.workspace.amend, "fees", "other") == "git_failed"
    assert office.refusal(office.workspace.create, "other", "first") == "git_failed"
