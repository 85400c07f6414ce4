"""One server, started as a user starts it, on a workspace of its own; and one browser."""

import os
import re
import shutil
import signal
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
import pytest

from inforce.workspace import Workspace
from support import COMMAND, ROOT

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
WAIT_SECONDS = 90

FEES = """\
rulebook fees
  en: Late filing fees
  fr: Frais de dépôt tardif
version 2020
in force from 2020-01-01
currency CAD

decision charge
  en: Fee for a filing
  fr: Frais pour un dépôt
  gives fee
  by default
decision postage
  en: Postage for a filing
  fr: Affranchissement d’un dépôt
  gives stamps

fact days_late: whole number, at least 0
  en: Days late
  fr: Jours de retard
fact parcels: list
  en: Parcels
  fr: Colis
  field cost: money
    en: Cost
    fr: Coût
term fee: money
  en: Fee
  fr: Frais
term stamps: money
  en: Postage
  fr: Affranchissement

clause 1
  en: A late filing costs $25 a day.
  fr: Un dépôt tardif coûte 25 $ par jour.

  fee is 25 CAD * days_late

clause 2
  en: The filer pays for each parcel.
  fr: Le déposant paie chaque colis.

  stamps is sum of its cost over parcels

example "on time"
  given days_late is 0
  expect fee is 0

example "one parcel"
  given decision is postage
  given parcels
    | cost |
    | 3    |
  expect stamps is 3
"""
FEES_2022 = """\
rulebook fees
version 2022
in force from 2022-01-01
based on 2020

clause 1
  en: A late filing costs $30 a day.
  fr: Un dépôt tardif coûte 30 $ par jour.

  fee is 30 CAD * days_late

reword 2
  en: The filer pays for every parcel.
  fr: Le déposant paie tous les colis.
"""


@dataclass
class Server:
    address: str
    workspace: Path
    temporary: Path

    def git(self, *arguments):
        return subprocess.check_output(["git", *arguments], cwd=self.workspace, text=True)


@contextmanager
def serving(folder, temporary, environment, *options):
    """It must stop cleanly, leave no upload behind, and have met no fault of its own."""
    command, errors = [COMMAND, "serve", "--port", "0", *options], temporary / "errors"
    environment = environment | {"TMPDIR": str(temporary)}
    with (
        errors.open("w") as log,
        subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=log) as process,
    ):
        try:
            yield re.search(r"http://[\d.:]+", process.stdout.readline().decode())[0]
        finally:
            process.send_signal(signal.SIGTERM)
    assert (process.returncode, errors.read_text("utf-8"), list(temporary.glob("inforce-*"))) == (0, "", [])


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    root = tmp_path_factory.mktemp("web")
    shutil.copytree(ROOT / "rulebooks" / "cdcc-a9", root / "source" / "cdcc-a9")
    for folder in ("source/fees", "tmp"):
        (root / folder).mkdir()
    (root / "source" / "fees" / "2020-01-01.rules").write_text(FEES, "utf-8")
    (root / "source" / "fees" / "2022-01-01.rules").write_text(FEES_2022, "utf-8")
    (root / "gitconfig").write_text("[user]\nname = Drafter\nemail = drafter@example.org\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GIT_CONFIG_GLOBAL", str(root / "gitconfig"))
        patch.delenv("GIT_AUTHOR_NAME", raising=False)
        Workspace.init(root / "workspace", rulebooks=root / "source")
        environment = dict(os.environ)
    with serving(root / "workspace", root / "tmp", environment) as address:
        yield Server(address, root / "workspace", root / "tmp")


@pytest.fixture
def outside_a_workspace(tmp_path):
    with (
        serving(tmp_path, tmp_path, os.environ, "--lang", "fr") as address,
        httpx.Client(base_url=address, trust_env=False, timeout=WAIT_SECONDS) as client,
    ):
        yield client


@pytest.fixture
def http(server):
    with httpx.Client(base_url=server.address, trust_env=False, timeout=WAIT_SECONDS) as client:
        yield client


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        pytest.skip("Chromium is not on PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=WAIT_SECONDS * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)


@pytest.fixture
def open_page(browser, server):
    """Each page must raise no error, break no rule of its policy, and ask nothing of another address."""
    contexts, faults = [], []

    def opened(**options):
        contexts.append(browser.new_context(base_url=server.address, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(WAIT_SECONDS * 1000)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(server.address) or faults.append(request.url))
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(open_page):
    return open_page()


@pytest.fixture
def download(page):
    """The file that a click gives, at once or by way of the progress page."""

    def downloaded(control):
        found = []
        page.once("download", lambda each: found.append(each))
        control.click()
        for _ in range(WAIT_SECONDS * 10):
            if found:
                return Path(found[0].path()).read_bytes()
            assert not page.locator("[role=alert] .problem").count(), page.inner_text("main")
            if page.locator("#download").count():
                page.click("#download")
            page.wait_for_timeout(100)
        raise AssertionError("no file came")

    return downloaded
