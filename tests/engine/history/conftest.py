import os
import subprocess
from pathlib import Path

import pytest

import inforce

FEES = """\
rulebook fees
  en: Fees
  fr: Frais
version 2020
in force from 2020-01-01
currency CAD

decision charge
  en: Charge
  fr: Facturation
  gives fee
fact days: whole number, at least 0
  en: Days late
  fr: Jours de retard
term fee: money
  en: Fee
  fr: Frais

clause 1
  heading en: Late filing
  heading fr: Dépôt tardif

clause 1(a)
  en: A late filing costs $25 a day.
  fr: Un dépôt tardif coûte 25 $ par jour.

  # No cap.
  fee is 25 CAD * days

clause 2
  en: Fees are payable on demand.
  fr: Les frais sont payables sur demande.

example "on time"
  given days is 0
  expect fee is 0
"""


@pytest.fixture(autouse=True)
def every_test_has_git(own_git):
    pass


class Office:
    """A workspace that holds the rulebook of fees, and is the current folder."""

    base = Path("rulebooks/fees/2020-01-01.rules")
    draft = Path("rulebooks/fees/next.rules")

    def __init__(self):
        self.workspace = inforce.Workspace.init(".", empty=True)
        self.base.parent.mkdir()
        self.base.write_text(FEES, "utf-8")
        self.commit("Write the fees")

    def git(self, *arguments, **environment):
        ran = subprocess.run(["git", *arguments], env=os.environ | environment, check=True, capture_output=True)
        return ran.stdout.decode().rstrip()

    def commit(self, message, when=""):
        self.git("add", "rulebooks")
        self.git("commit", "-m", message, **({"GIT_COMMITTER_DATE": when} if when else {}))

    def edit(self, path, old, new):
        text = path.read_text("utf-8")
        assert old in text
        path.write_text(text.replace(old, new), "utf-8")

    def raise_fee(self):
        self.workspace.amend("fees", "next")
        self.edit(self.draft, "25", "30")

    def fee(self, day, **options):
        """For two days' delay."""
        event = {"rulebook": "fees", "date": day, "days": 2}
        return self.workspace.library().evaluate(event, **options).to_dict()["outputs"]["fee"]

    def state(self):
        """Every file, the index and the last commit."""
        paths = (path for path in Path().rglob("*") if path.parts[0] != ".git")
        files = {path: path.is_file() and path.read_bytes() for path in paths}
        return files, self.git("ls-files", "--stage"), self.git("rev-parse", "HEAD")

    def refusal(self, action, *arguments, **options):
        """Its kind. A refusal changes nothing."""
        before = self.state()
        with pytest.raises(inforce.InforceError) as raised:
            action(*arguments, **options)
        assert self.state() == before
        return raised.value.problems[-1].kind


@pytest.fixture
def office(cli):
    return Office()
