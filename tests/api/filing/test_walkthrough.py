"""Follow docs/walkthrough.md: run its commands, make its edits, and find its output."""

import csv
import re
import shlex
import shutil
from pathlib import Path

import pytest
from pypdf import PdfReader

from support import ROOT, plain

PAGE = (ROOT / "docs" / "walkthrough.md").read_text("utf-8")
EVENTS = ROOT / "examples" / "cdcc-a9" / "special-dividends.csv"
DRAFT = Path("rulebooks", "cdcc-a9", "threshold.rules")


def edit(block):
    """A line with a minus is replaced everywhere by the next; any other with a plus is added at the end."""
    text = DRAFT.read_text("utf-8")
    for old, new in re.findall(r"^(?:-(.*)\n)?\+(.*)$", block, re.MULTILINE):
        assert old in text
        text = text.replace(old, new) if old else f"{text}{new}\n"
    DRAFT.write_text(text, "utf-8")


def results(name):
    with Path(name).open(encoding="utf-8-sig") as file:
        return [row | {"notes": ""} for row in csv.DictReader(file)]


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_the_walkthrough_runs_as_written(cli, monkeypatch, git_author):
    def run(command, shown):
        program, *arguments = shlex.split(command, comments=True)
        if program == "cd":
            monkeypatch.chdir(*arguments)
        else:
            ran = cli(*arguments)
            status = re.search(r"# exit status (\d)", command)
            assert (program, ran.status) == ("inforce", int(status[1]) if status else 0), ran.out + ran.err
            for words in re.split("[…\n]", shown):
                assert plain(words) in plain(ran.out + ran.err), command

    for kind, block in re.findall(r"^```(\w*)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL):
        if kind == "diff":
            edit(block)
        elif kind == "csv":
            assert block == EVENTS.read_text("utf-8")
            shutil.copy(EVENTS, ".")
        else:
            assert kind == "console"
            for step in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
                run(*step.split("\n", 1))
    before, after = map(results, ("before.csv", "after.csv"))
    assert after == before
    assert [(row["version"], row["new_price"]) for row in after[:2]] == [("2021", "12.00"), ("2021", "23.82")]
    annex = " ".join(page.extract_text() for page in PdfReader("filing/fr/5-incidence.pdf").pages)
    assert re.findall(r"Example (\d)", plain(annex)) == ["2", "4", "7"]
