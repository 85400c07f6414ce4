import json
import os
import shutil
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

import inforce
from inforce.cli.main import run
from support import Book
from word_builder import Word

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("LC_ALL", "C.UTF-8")
        patch.setenv("COLUMNS", "120")
        patch.setenv("INFORCE_DEBUG", "1")
        yield


@pytest.fixture(scope="session")
def library():
    return inforce.load()


@pytest.fixture
def book(tmp_path):
    return lambda *versions: Book(tmp_path / "rulebooks", *versions)


@pytest.fixture
def own_git(tmp_path_factory, monkeypatch):
    """Git sees an author, and none of this machine's settings."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    for name in [name for name in os.environ if name.startswith("GIT_") or name == "EMAIL"]:
        monkeypatch.delenv(name)
    settings = tmp_path_factory.mktemp("git") / "config"
    settings.write_text("[user]\nname = Renée Roy\nemail = roy@example.com\n", "utf-8")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(settings))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path_factory.getbasetemp()))
    return settings


@dataclass
class Ran:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        status = run([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return command


@pytest.fixture
def replay(cli, tmp_path):
    """Replays some content to JSON Lines. Gives how the command ended, and the decisions."""

    def run(content, *options, name="events.csv"):
        if content is not None:
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        out = tmp_path / "out.jsonl"
        out.unlink(missing_ok=True)
        ran = cli("replay", name, "--out", out, *options)
        return ran, [json.loads(line) for line in out.read_text("utf-8").split("\n")[:-1]] if out.exists() else None

    return run


@pytest.fixture
def word(tmp_path):
    return Word(tmp_path)


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return written
