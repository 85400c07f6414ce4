"""Small rulebooks written in a test, and the folder of outside files."""

import re
import subprocess
import sysconfig
import textwrap
import urllib.error
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest

import inforce

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
COMMAND = str(Path(sysconfig.get_path("scripts"), "inforce"))
HEADER = "rulebook test\nversion 1\nin force from 2020-01-01\ncurrency CAD\n"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the outside files in ../shared are absent")


def write_rulebook(folder, *versions):
    """The first version gets a header if it has none."""
    (folder / "test").mkdir(parents=True, exist_ok=True)
    for number, text in enumerate(versions, 1):
        text = textwrap.dedent(text).lstrip("\n")
        header = "" if "rulebook " in text else HEADER
        (folder / "test" / f"{number}.rules").write_text(header + text, "utf-8")
    return folder


class Book:
    def __init__(self, folder, *versions):
        self.folder = write_rulebook(folder, *versions)
        self.library = inforce.load(self.folder)

    def decide(self, **facts):
        return self.library.evaluate({"rulebook": "test", "date": "2020-06-15", **facts})

    def error(self, **facts):
        with pytest.raises(inforce.InforceError) as raised:
            self.decide(**facts)
        return raised.value


@contextmanager
def serving_here():
    """The address of a workbench on the current folder."""
    with subprocess.Popen([COMMAND, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http://[\d.:]+", process.stdout.readline())[0]
        finally:
            process.terminate()


def fetched(address, body=None, content_type="application/json"):
    """The status and the text of an answer, with the standard library alone."""
    request = urllib.request.Request(address, body, {"Content-Type": content_type})
    try:
        answer = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60)
    except urllib.error.HTTPError as refusal:
        answer = refusal
    with answer:
        return answer.status, answer.read().decode()


def plain(text):
    """Text as one line, with ordinary spaces."""
    return " ".join(text.split())


def setting(**facts):
    return [f"--set={name}={value}" for name, value in facts.items()]


DIVIDENDS = setting(
    rulebook="cdcc-a9", instrument="option", action="cash_dividend", schedule="irregular", method="reduce_price"
)
