import io
import json
import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from rich.console import Console

from inforce.base.diagnostics import InforceError
from inforce.engine.model.document import Document, Provision, Table
from inforce.renderers.redline import Redline

HOSTILE = "<script>alert(1)</script> {{ 7 * 7 }} [red]x[/red] :smile: \x1b[2J \x00 \u202e \ud800"


def document(lang, name, *texts, official=False, **details):
    labels = [f"({n})" if lang == "en" else f"{n})" for n in range(1, len(texts) + 1)]
    provisions = (
        Provision(f"R-1({n})", f"R-1 {label}", label, 0, blocks=(text,), official=official)
        for n, (label, text) in enumerate(zip(labels, texts, strict=True), 1)
    )
    return Document(lang, "Fees" if lang == "en" else "Droits", name, tuple(provisions), **details)


ENGLISH = (
    document("en", "2020", "The fee is $10.", "It is due in May.", source="Notice 1", caveats=("Date inferred.",)),
    document("en", "2024", "The fee is $15.", "It is due in May.", status="proposed in June", in_force=False),
)
FRENCH = (
    document("fr", "2020", "Le droit est de 10 $.", "Il est exigible en mai."),
    document("fr", "2024", "Le droit est de 15 $.", "Il est exigible en juin."),
)


class Page(HTMLParser):
    def __init__(self, redline):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(redline.to_html())

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [attributes[attribute] for _, attributes in self.elements if attribute in attributes]


def printed(redline, colours=None, **options):
    console = Console(file=io.StringIO(), width=200, color_system=colours, no_color=False)
    redline.print(console, **options)
    return console.file.getvalue()


def notices(*pairs):
    return [notice["kind"] for notice in Redline(pairs).to_dict()["notices"]["en"]]


def test_json_has_every_clause_with_its_citations_and_runs():
    first, second = Redline([ENGLISH]).to_dict()["languages"]["en"]
    assert (first["old_label"], first["new_label"], first["change"]) == ("R-1 (1)", "R-1 (1)", "modified")
    assert first["runs"] == [
        {"op": "equal", "text": "The fee is "},
        {"op": "delete", "text": "$10"},
        {"op": "insert", "text": "$15"},
        {"op": "equal", "text": "."},
    ]
    assert (second["change"], second["runs"]) == ("unchanged", [{"op": "equal", "text": "It is due in May."}])


def test_json_gives_a_line_to_the_heading_and_to_each_paragraph_and_row():
    provision = Provision("1", "1", "1", 0, "Fees", ("As follows:", Table((("Class", "Fee"), ("A", "$5")))))
    old = document("en", "2020")
    (clause,) = Redline([(old, replace(old, provisions=(provision,)))]).to_dict()["languages"]["en"]
    assert (clause["old_label"], clause["change"]) == (None, "inserted")
    assert clause["runs"] == [{"op": "insert", "text": "Fees\nAs follows:\nClass | Fee\nA | $5"}]


def test_the_page_says_what_is_compared_and_marks_the_changes():
    redline = Redline([ENGLISH])
    assert "The fee is <del>$10</del><ins>$15</ins>." in redline.to_html()
    for words in ("Source: Notice 1", "Date inferred.", "proposed in June", "Not in force", "It is due in May."):
        assert words in Page(redline).text


def test_the_page_loads_nothing_and_its_links_all_land():
    texts = ("Fees are paid in advance.", "Notice is sent by mail.", "Three directors are a quorum.")
    redline = Redline([(document("en", "1", *texts), document("en", "2", *texts[1:], texts[0]))])
    page = Page(redline)
    assert not re.search(r"<script|<link|src=|url\(|@import", redline.to_html())
    assert len(set(page.values("id"))) == len(page.values("id"))
    assert {link.removeprefix("#") for link in page.values("href")} == {"en-2", "en-3", "en-4"} <= {*page.values("id")}
    assert "Moved to R-1 (3)" in page.text
    assert "Renumbered, formerly R-1 (2)" in page.text


def test_two_languages_stand_level_and_a_change_in_one_is_flagged():
    page = Page(Redline([ENGLISH, FRENCH]))
    cells = [(found["id"], found["lang"]) for _, found in page.elements if "clause" in found.get("class", "").split()]
    assert cells == [("en-1", "en"), ("fr-1", "fr"), ("en-2", "en"), ("fr-2", "fr")]
    assert "Summary of changes" in page.text
    assert "Sommaire des modifications" in page.text
    assert "Changed in one language only: R-1 (2)." in page.text
    assert page.text.count("Modification en français seulement") == 1
    assert "Changed in English only" not in page.text


def test_a_clause_that_one_language_lacks_is_still_shown():
    french = FRENCH[0], document("fr", "2024", "Le droit est de 15 $.", "Il est exigible en mai.", "Aucun rabais.")
    text = Redline([ENGLISH, french]).to_text()
    assert "EN  No matching clause in English.\nFR  R-1 3) — Ajout ! Modification en français seulement" in text


def test_notices_follow_the_standing_of_the_wording():
    official, restated = (document("en", "1", "A fee.", official=flag) for flag in (True, False))
    assert notices((official, official)) == []
    assert notices((restated, restated)) == ["restated"]
    assert notices((official, restated)) == ["official_against_restated", "partly_restated"]
    assert notices((official, replace(official, in_force=False))) == ["proposal"]


def test_without_colour_the_terminal_marks_changes_and_hides_the_rest():
    redline = Redline([ENGLISH])
    assert "The fee is [-$10-]{+$15+}." in printed(redline)
    assert "due in May" not in printed(redline)
    assert "due in May" in printed(redline, show_all=True)


def test_with_colour_a_deletion_is_struck_and_an_insertion_underlined():
    output = printed(Redline([ENGLISH]), "standard")
    assert re.search(r"\x1b\[9;\d+m\$10\x1b\[0m\x1b\[4;\d+m\$15", output)


def test_identical_versions_say_so():
    redline = Redline([(FRENCH[0], FRENCH[0])])
    assert not redline.changed
    assert "Aucune modification" in redline.to_text()
    assert "Aucune modification" in Page(redline).text


def test_wording_stays_text(tmp_path):
    provision = Provision(HOSTILE, HOSTILE, HOSTILE, 0, HOSTILE, (HOSTILE, Table(((HOSTILE,),))))
    new = Document("en", HOSTILE, HOSTILE, (provision,), HOSTILE, False, HOSTILE, (HOSTILE,))
    redline = Redline([(ENGLISH[0], new)])
    page = Page(redline)
    assert "script" not in [tag for tag, _ in page.elements]
    for output in (page.text, redline.to_text(), printed(redline)):
        assert "<script>alert(1)</script> {{ 7 * 7 }} [red]x[/red] :smile:" in output
        assert not set(output) & set("\x1b\x00\u202e\ud800")
    redline.save(tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_bytes()) == redline.to_dict()


@pytest.mark.parametrize(("name", "method"), [("a.html", "to_html"), ("a.HTM", "to_html"), ("a.txt", "to_text")])
def test_the_extension_picks_the_format(tmp_path, name, method):
    redline = Redline([ENGLISH, FRENCH])
    redline.save(str(tmp_path / name))
    assert (tmp_path / name).read_text("utf-8") == getattr(redline, method)()


def test_another_extension_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(InforceError, match=r"End the name with \.html, .*\.txt") as caught:
        Redline([ENGLISH]).save(tmp_path / "out.xyz")
    assert "Terminez le nom" in caught.value.render("fr")
    assert not list(tmp_path.iterdir())


def test_an_input_is_never_overwritten(tmp_path):
    path = tmp_path / "old.txt"
    path.write_text("kept")
    with pytest.raises(InforceError):
        Redline([ENGLISH]).save(path, inputs=[path])
    assert path.read_text() == "kept"


@pytest.mark.parametrize("pairs", [[], [ENGLISH, ENGLISH], [(ENGLISH[0], FRENCH[1])]])
def test_languages_must_pair_up(pairs):
    with pytest.raises(InforceError, match="one pair of documents for each language"):
        Redline(pairs)


def test_versions_given_in_the_wrong_order_are_pointed_out(library):
    def kinds(old, new):
        return [each["kind"] for each in library.redline("cdcc-a9", old, new).to_dict()["notices"]["en"]]

    assert "backwards" in kinds("2021", "2015")
    assert "backwards" not in kinds("2015", "2021") + kinds("2021", "2019")
