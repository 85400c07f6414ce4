"""The manual's walk-through, run from the page itself."""

import re
import shlex
from pathlib import Path

from support import ROOT, plain


def test_a_rulebook_written_from_nothing(cli, monkeypatch):
    page = (ROOT / "docs" / "authoring.md").read_text("utf-8")
    section = page.split("\n## A rulebook written from nothing")[1].split("\n## ")[0]
    commands = 0
    for before, kind, block in re.findall(r"(.*?)```(\w+)\n(.*?)```", section, re.DOTALL):
        if kind == "rules":
            Path(re.findall(r"`(rulebooks/\S+)`", before)[-1]).write_text(block, "utf-8")
            continue
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
            program, *arguments = shlex.split(command)
            if program == "cd":
                monkeypatch.chdir(*arguments)
                continue
            ran = cli(*arguments)
            assert ran.status == (2 if "error:" in shown else 0), (command, ran)
            for line in shown.splitlines():
                assert all(plain(part) in plain(ran.out + ran.err) for part in line.split("…")), (command, line, ran)
            commands += 1
    assert commands == section.count("$ inforce") > 0
