import re

import pytest
from playwright.sync_api import expect

from inforce.engine.concordance.links import Links
from inforce.engine.history.provenance import history_of
from inforce.engine.store.store import Store
from inforce.renderers.rulebook.search import WordSearch

PAGES = (
    "/",
    "/read/cdcc-a9?both=1&logic=1",
    "/read/cdcc-a9/2021/clause?cite=A-902(3)",
    "/decide/cdcc-a9/adjustment?date=2021-06-15&instrument=option&action=split&new_shares=3&old_shares=2&price=50",
    "/review",
    "/review/fees?both=1",
    "/replay",
    "/draft",
    "/api",
    "/nowhere",
)


def test_the_text_of_a_date_with_its_timeline_and_citations(page):
    page.goto("/read/cdcc-a9")
    expect(page.locator(".timeline .apart")).to_have_text(re.compile("2019 Proposed on February 19, 2019"))
    page.get_by_label("In force on").fill("2021-03-19")
    page.keyboard.press("Enter")
    expect(page.locator(".timeline [aria-current] b")).to_have_text("2015")
    page.locator(".text").get_by_role("link", name="A-902(3)", exact=True).first.click()
    expect(page.locator(".passage:target")).to_contain_text("less than $12.50 per contract")
    page.click("#switch")
    expect(page.locator(".passage:target")).to_contain_text("12,50 $ par contrat")
    page.goto("/read/cdcc-a9?on=2001-01-01&lang=en")
    expect(page.get_by_role("alert")).to_contain_text("January 1, 2001")


def test_search_ignores_accents_and_logic_comes_on_request(page):
    page.goto("/read/fees?lang=fr")
    page.fill("#q", "DEPOT coute")
    page.keyboard.press("Enter")
    expect(page.locator("mark")).to_have_text(["dépôt", "coûte"])
    expect(page.locator(".passage")).to_have_count(1)
    expect(page.locator(".annotations")).to_have_count(0)
    page.get_by_label("Logique et interprétations", exact=True).check()
    expect(page.locator(".annotations pre")).to_have_text("fee is 30 CAD * days_late")


@pytest.mark.parametrize(
    ("typed", "text", "marked"),
    [("l'oeuvre", "de l’Œuvre", ["l’Œuvre"]), ('"10 %"', "10 et 10\u00a0%", ["10\u00a0%"]), ("(a", "a (a)", ["(a"])],
)
def test_search_marks_the_text_as_it_is_written(typed, text, marked):
    assert [text[start:end] for start, end in WordSearch(typed).places(text)] == marked


def test_a_clause_has_its_history(page):
    page.goto("/read/fees")
    page.get_by_role("link", name="History, logic and readings of 1").click()
    stages = page.locator(".history > li")
    expect(stages.nth(1)).to_contain_text("English amended, French amended, logic or readings amended")
    expect(stages.nth(1).locator("del, ins")).to_have_text(["$25", "$30"])
    expect(page.locator(".edits")).to_contain_text("Drafter")


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_each_page_fits_a_phone_names_its_controls_and_prints_without_them(open_page, lang):
    page = open_page(viewport={"width": 340, "height": 700})
    for path in PAGES:
        page.goto(f"{path}{'&' if '?' in path else '?'}lang={lang}")
        width, unnamed, ids = page.evaluate("""[
            document.documentElement.scrollWidth,
            [...document.querySelectorAll("input:not([type=hidden]), select, textarea")]
                .filter(each => !each.labels.length && !each.ariaLabel).length,
            [...document.querySelectorAll("[id]")].map(each => each.id)]""")
        assert (width, unnamed, len(ids)) == (340, 0, len(set(ids))), path
    page.emulate_media(media="print")
    expect(page.locator(".masthead")).to_be_hidden()


def test_the_keyboard_can_skip_to_the_content(page):
    page.goto("/")
    for key in ("Tab", "Enter", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("h1")).to_have_text("Decide")


def test_a_citation_is_linked_and_a_like_figure_or_another_acts_section_is_not(book):
    text = "After 2 days, section 2 applies, and so does section 2 of the Act."
    rules = book(f"clause 1\n  en: {text}\n  fr: Un.\nclause 2\n  en: Two.\n  fr: Deux.\n")
    links = Links(Store(rules.folder).rulebook("test").latest)
    at = text.index("2 applies")
    assert list(links.within(text, "1")) == [(at, at + 1, "2")]


def test_a_clause_is_followed_when_its_number_passes_to_another(book):
    first = "clause 1\n  en: Old.\n  fr: Vieux.\n"
    second = (
        "rulebook test\nversion 2\nin force from 2021-01-01\nbased on 1\n"
        "clause 1\n  en: New.\n  fr: Neuf.\nclause 2\n  formerly 1\n  en: Old.\n  fr: Vieux.\n"
    )
    store = Store(book(first, second).folder)
    found = history_of(store, store.rulebook("test").version("1"), "1")
    assert [(stage.citation.en, stage.changes) for stage in found.versions][1] == ("2", ("renumbered",))
