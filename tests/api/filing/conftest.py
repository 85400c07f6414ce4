import os

import pytest


@pytest.fixture
def git_author(monkeypatch):
    """An author of the test's own, and none of the machine's git settings."""
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    for role in ("AUTHOR", "COMMITTER"):
        monkeypatch.setenv(f"GIT_{role}_NAME", "Drafter")
        monkeypatch.setenv(f"GIT_{role}_EMAIL", "drafter@example.org")
