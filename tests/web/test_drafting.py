import io
import zipfile

import pytest
from playwright.sync_api import expect

from inforce.workspace import Workspace


def test_an_amendment_from_its_start_to_its_filing(page, server, download):
    page.goto("/draft")
    page.select_option("#rulebook", "fees")
    page.fill("#name", "higher")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="1", exact=True).click()
    page.fill("#en", "A late filing costs $40 a day.")
    expect(page.locator("#result [lang=en]").locator("del, ins")).to_have_text(["$30", "$40"])
    expect(page.locator("#findings .problem.error").first).to_contain_text("$40")

    page.fill("#fr", "Un dépôt tardif coûte 40 $ par jour.")
    page.fill("#logic", "fee is 40 CAD * days_late")
    page.fill("#message", "Raise the daily fee")
    page.click("#save")
    page.wait_for_url("**saved=committed")
    expect(page.locator("#findings")).to_contain_text("No errors and no warnings")
    expect(page.locator("#saved")).to_contain_text("Saved")
    assert server.git("log", "-1", "--format=%an: %s") == "Drafter: Raise the daily fee\n"
    assert server.git("status", "--porcelain") == ""

    page.get_by_role("link", name="Draft higher").click()
    page.get_by_role("link", name="Prepare the filing").click()
    page.fill("#filer", "The Registry")
    page.fill("#date", "2030-03-01")
    page.fill("#approved", "2030-04-01")
    package = zipfile.ZipFile(io.BytesIO(download(page.locator("#make"))))
    words = [
        zipfile.ZipFile(package.open(name)).read("word/document.xml") for name in package.namelist() if ".docx" in name
    ]
    assert "manifest.json" in package.namelist() and any(b"The Registry" in each for each in words)
    expect(page.locator("main")).to_contain_text("dated March 1, 2030, before the approval")
    expect(page.locator("main")).to_contain_text("Still blank in the notice: notice number")


def test_a_save_over_a_newer_edit_is_refused_and_keeps_the_text(open_page, http, server):
    http.post("/draft", data={"rulebook": "fees", "name": "shared"})
    mine, theirs = open_page(java_script_enabled=False), open_page(java_script_enabled=False)
    for page, text in ((mine, "The filer pays for </textarea> mine."), (theirs, "The filer pays for theirs.")):
        page.goto("/draft/fees/shared/clause?cite=2")
        page.fill("#en", text)
    theirs.click("#save")
    expect(theirs.locator("#saved")).to_contain_text("Saved")
    file = server.workspace / "rulebooks" / "fees" / "shared.rules"
    for _ in range(2):
        mine.click("#save")
        expect(mine.locator("#refusal")).to_contain_text("has changed since you opened it")
        assert "for theirs." in file.read_text("utf-8")
    mine.click("#switch")
    expect(mine.locator("#en")).to_have_value("The filer pays for </textarea> mine.")
    expect(mine.locator("#theirs")).to_contain_text("The filer pays for theirs.")
    mine.click("#replace")
    expect(mine.locator("#saved")).to_contain_text("enregistrée")
    assert "</textarea> mine." in file.read_text("utf-8")


@pytest.mark.parametrize(("version", "status"), [("2022", 403), ("faulty", 422)])
def test_a_version_in_force_or_logic_that_does_not_read_is_not_saved(http, server, version, status):
    http.post("/draft", data={"rulebook": "fees", "name": "faulty"})
    token, head = Workspace.open(server.workspace).clause("fees", version, "1").token, server.git("rev-parse", "HEAD")
    typed = {"en": "PostedForm with care.", "fr": "Saisi avec soin.", "logic": "fee is (", "token": token, "save": ""}
    response = http.post(f"/draft/fees/{version}/clause?cite=1", data=typed)
    assert response.status_code == status and "PostedForm with care.</textarea>" in response.text
    assert (server.git("rev-parse", "HEAD"), server.git("status", "--porcelain")) == (head, "")


def test_a_draft_with_errors_can_be_mended_and_spoils_no_other_page(http, server):
    http.post("/draft", data={"rulebook": "fees", "name": "unsound"})
    token = Workspace.open(server.workspace).clause("fees", "unsound", "1").token
    typed = {"en": "A fee.", "fr": "Des frais.", "logic": "fee is days_lat", "token": token, "save": ""}
    assert http.post("/draft/fees/unsound/clause?cite=1", data=typed).status_code == 303
    assert "Did you mean “days_late”?" in http.get("/draft/fees/unsound/clause?cite=1").text
    for path in ("/draft/fees/unsound", "/read/fees/2022/clause?cite=1", "/review/fees", "/replay"):
        assert http.get(path).status_code == 200, path
    assert "60.00 CAD" in http.get("/decide/fees/charge?date=2022-06-15&days_late=2").text
