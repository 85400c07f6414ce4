"""0.1.0/ holds files exactly as that release wrote them. Never regenerate them: a new release gets its own folder."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

RELEASE = Path(__file__).with_name("0.1.0")


@pytest.fixture
def git(own_git):
    return lambda *arguments: subprocess.run(["git", *arguments], check=True, capture_output=True)


@pytest.fixture
def stored(cli, git, tmp_path):
    """Works in a committed copy of the released workspace, beside the release's ledger, Word file and filing.

    The rulebook `fee` charges $25 a day from 2024, and its draft 2 charges $30.
    """
    shutil.copytree(RELEASE / "workspace", tmp_path / "workspace")
    os.chdir(tmp_path / "workspace")
    for arguments in (["init"], ["add", "."], ["commit", "--message", "Fees"]):
        git(*arguments)
    for name in ("ledger.db", "fee.docx", "surface.txt"):
        shutil.copy(RELEASE / name, name)
    shutil.unpack_archive(RELEASE / "filing.tar.xz")
    return tmp_path / "workspace"
