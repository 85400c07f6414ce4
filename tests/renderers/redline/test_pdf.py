import io
import re
from dataclasses import replace

from pypdf import PdfReader

from inforce.engine.model.document import Provision
from inforce.renderers.formats.layout import Panel, Prose, Publication, RunningHead
from inforce.renderers.formats.pdf import as_pdf
from inforce.renderers.redline import CleanCopy, Redline


def opened(content):
    return PdfReader(io.BytesIO(content))


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", text)


def pages(content):
    return [squeezed(page.extract_text()) for page in opened(content).pages]


def titles(outline):
    return [titles(entry) if isinstance(entry, list) else entry.title for entry in outline]


def test_old_and_new_words_are_printed_with_what_became_of_them(amended):
    text = "".join(pages(Redline(amended[:1]).to_pdf()))
    for words in ("The fee is $10, net of tax $15.", "Wheat 250", "Oil 75", "Moved to R11", "Renumbered, formerly R7"):
        assert squeezed(words) in text


def test_pages_are_numbered_and_headed_in_both_languages(amended):
    found = pages(Redline(amended).to_pdf())
    assert len(found) > 1
    for number, page in enumerate(found, 1):
        assert f"{number}/{len(found)}" in page
    for page in found[1:]:
        assert "Redline,2020→2024" in page
        assert "Versioncomparée,2020→2024" in page


def test_the_summary_gives_the_page_of_each_change(amended):
    (old, _), _ = amended
    filler = tuple(Provision(f"F{n}", f"F{n}", f"{n}.", 0, blocks=(f"Filler number {n}.",)) for n in range(90))
    added = Provision("Z", "Z", "Z", 0, blocks=("Added at the end.",))
    found = pages(Redline([(replace(old, provisions=filler), replace(old, provisions=(*filler, added)))]).to_pdf())
    assert "Addedattheend." in found[-1]
    assert re.search(rf"1insertedZ\.*{len(found)}", found[0])
    assert "F0–F" in found[0]


def test_bookmarks_lead_to_sections_and_to_changes(amended):
    outline = titles(opened(Redline(amended[:1]).to_pdf()).outline)
    assert outline[0] == "Summary of changes"
    under = outline[outline.index("R1 Fees and dues — Amended") + 1]
    assert under[:2] == ["R(a) — Inserted", "R(b) — Amended, formerly R(a)"]


def test_only_typsts_own_fonts_are_used(amended):
    fonts = (font for page in opened(Redline(amended).to_pdf()).pages for font in page["/Resources"]["/Font"].values())
    assert {font["/BaseFont"].split("+")[1].split("-")[0] for font in fonts} == {"LibertinusSerif"}


def test_wording_stays_text(amended, hostile, signs):
    for edition in (Redline([(amended[0][0], hostile)]), CleanCopy([replace(hostile, title="T", name="1")])):
        assert squeezed(signs) in "".join(pages(edition.to_pdf()))


def test_an_empty_document_has_its_title_page(amended):
    (page,) = pages(CleanCopy([replace(amended[0][0], provisions=())]).to_pdf())
    assert page.startswith("By-lawVersion2020")


def test_a_publication_needs_no_rule():
    rows = [[[Prose.of("body", text)] for text in row] for row in (("Class", "Fee"), ("A", "$5"))]
    band = {"en": [Prose.of("heading", "Annex"), Panel("data", rows, (0.5, 0.5))]}
    assert pages(as_pdf(Publication({"en": RunningHead("Notice", "")}, [band]))) == ["AnnexClassFeeA$51/1"]
