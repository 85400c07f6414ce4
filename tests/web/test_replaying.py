import csv
import io

from playwright.sync_api import expect

EVENTS = (
    "Titre;Jour;Montant;Genre\nAAA;2021-06-15;0,65;spécial\nBBB;2021-06-15;0,14;spécial\nCCC;2021-06-15;abc;spécial\n"
)


def upload(page, field, name, text, encoding="utf-8"):
    page.set_input_files(field, {"name": name, "mimeType": "text/csv", "buffer": text.encode(encoding)})


def test_columns_are_matched_on_screen_then_reported_and_downloaded(page, download):
    page.goto("/replay")
    upload(page, "#events", "dividendes.csv", EVENTS, "cp1252")
    upload(page, "#data-usd_cad", "taux.csv", "date,usd_cad\n2021-06-14,1.25\n")
    page.get_by_role("button", name="Continue").click()
    page.select_option("#subject", "cdcc-a9/adjustment")
    page.click("#run")
    expect(page.get_by_role("alert")).to_contain_text("Say below which column holds the date")

    for heading, key in {"Jour": "date", "Montant": "cash_per_share", "Genre": "schedule"}.items():
        page.get_by_label(heading, exact=True).select_option(key)
    page.get_by_label("“spécial” means").select_option("irregular")
    for name, value in {"instrument": "option", "action": "cash_dividend", "method": "reduce_price"}.items():
        page.select_option(f"#f-set-{name}", value)
    page.fill("#f-set-price", "50")
    page.click("#run")
    expect(page.locator(".counts div")).to_have_text(["Events3", "Decided2", "Invalid1"])

    rows = list(csv.DictReader(io.StringIO(download(page.get_by_role("link", name="CSV")).decode("utf-8-sig"))))
    # The threshold is 0.125 USD × 1.25 = 0.15625 CAD.
    assert [(row["Titre"], row["new_price"]) for row in rows] == [("AAA", "49.35"), ("BBB", "50.00"), ("CCC", "")]


def test_a_long_replay_shows_progress_leaves_other_pages_free_and_can_be_stopped(page, http):
    page.goto("/replay")
    # Rows that differ in a list each take the interpreter, so the run lasts long enough to be stopped.
    rows = "".join(f'fees,postage,2020-06-15,"[{{""cost"": {cost}}}]"\n' for cost in range(1, 100_001))
    upload(page, "#events", "long.csv", "rulebook,decision,date,parcels\n" + rows)
    page.get_by_role("button", name="Continue").click()
    page.click("#run")
    expect(page.locator("#waiting")).to_contain_text("of 100,000 events")
    assert "75.00 CAD" in http.get("/decide/fees/charge?date=2020-06-15&days_late=3").text
    progress = page.url
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("h1")).to_have_text("long.csv")
    page.goto(progress)
    expect(page.get_by_role("alert")).to_have_text("The work was stopped.")


def test_a_file_of_the_wrong_kind_or_none_is_refused(http):
    for files, cause in (({"events": ("notes.pdf", b"x")}, "notes.pdf"), ({"other": ("a.csv", b"x")}, "is missing")):
        response = http.post("/replay", files=files, follow_redirects=True)
        while "data-waiting" in response.text:
            response = http.get(response.url, follow_redirects=True)
        assert response.status_code == 422 and cause in response.text


def test_a_bad_row_is_advised_with_the_pages_options_and_no_commands(page, download):
    page.goto("/replay")
    upload(page, "#events", "late.csv", "rulebook,decision,date,days_late\nfees,charge,03/04/2021,2\n")
    page.get_by_role("button", name="Continue").click()
    page.click("#run")
    expect(page.locator("main")).to_contain_text("choose the order of its dates under Options")
    results = download(page.get_by_role("link", name="CSV")).decode("utf-8-sig")
    assert "under Options" in results and "--dates" not in results


SPLITS = "Desk;Jour;Terms;Genre;Devise;Memo\nEast;03/06/2021;3:2;Frac;CAD;a\nWest;04/06/2021;2:1;Frac;CAD;b\n"


def test_a_matching_is_saved_as_a_profile_that_the_command_and_the_page_both_read(page, download, cli, tmp_path):
    page.goto("/replay")
    upload(page, "#events", "june.csv", SPLITS)
    page.get_by_role("button", name="Continue").click()
    page.select_option("#subject", "cdcc-a9/adjustment")
    expect(page.get_by_label("Devise", exact=True)).to_have_value("currency")
    for heading, key in {"Jour": "date", "Terms": "new_shares/old_shares", "Genre": "action"}.items():
        page.get_by_label(heading, exact=True).select_option(key)
    page.get_by_label("“Frac” means").select_option("split")
    page.select_option("#f-set-instrument", "option")
    page.select_option("#dates", "dmy")
    page.fill("#f-set-price", "45")
    page.fill("#where", "Desk=East")
    profile = download(page.get_by_role("button", name="Save as a profile")).decode()

    july = SPLITS.replace("/06/", "/07/").replace(";Memo", "").replace(";a\n", "\n").replace(";b\n", "\n")
    (tmp_path / "july.csv").write_text(july)
    (tmp_path / "june.toml").write_text(profile, "utf-8")
    assert cli("replay", "july.csv", "--out", "o.csv", "--profile", "june.toml").status == 0

    page.goto("/replay")
    upload(page, "#events", "july.csv", july)
    upload(page, "#profile", "june.toml", 'ledger = "kept.db"\n' + profile)
    page.get_by_role("button", name="Continue").click()
    expect(page.locator(".notice")).to_contain_text("were not applied: ledger")
    expect(page.get_by_label("“Frac” means")).to_have_value("split")
    page.click("#run")
    results = download(page.get_by_role("link", name="CSV"))
    assert results == (tmp_path / "o.csv").read_bytes()
    (row,) = csv.DictReader(io.StringIO(results.decode("utf-8-sig")))
    assert (row["date"], row["new_price"]) == ("2021-07-03", "30.00")
