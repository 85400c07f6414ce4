import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inforce.engine.model.document import Table
from inforce.readers.documents import read
from inforce.readers.documents import text as text_reader
from inforce.readers.documents.outline import outline
from support import SHARED, needs_shared

LONG = "A member that holds a position above the threshold must report it to the exchange before the"


@pytest.fixture
def provisions(write):
    return lambda text, view="accepted": read(write("a.txt", text), view).document("en").provisions


def items(labels):
    return "\n".join(f"{label} some words;" for label in labels.split())


@pytest.mark.parametrize(
    ("labels", "keys"),
    [
        ("(g) (h) (i) (j)", "(g) (h) (i) (j)"),
        ("(h) (i) (ii) (i) (j)", "(h) (h)(i) (h)(ii) (i) (j)"),
        ("h) i) i) ii) j)", "(h) (i) (i)(i) (i)(ii) (j)"),
        ("(h) (i) (A) (B) (ii)", "(h) (h)(i) (h)(i)(A) (h)(i)(B) (h)(ii)"),
        ("(u) (i) (ii) (iii) (iv) (v) (w)", "(u) (u)(i) (u)(ii) (u)(iii) (u)(iv) (v) (w)"),
        ("1. (a) (a.1) (b) 2. (1) a) (i)", "1 1(a) 1(a.1) 1(b) 2 2(1) 2(1)(a) 2(1)(a)(i)"),
        ("4. 4.1. A. 1) 2) B. 4.2. 5.", "4 4.1 4.1(A) 4.1(A)(1) 4.1(A)(2) 4.1(B) 4.2 5"),
        ("5.5. a) 1. 2. b) 6.", "5.5 5.5(a) 5.5(a)(1) 5.5(a)(2) 5.5(b) 6"),
    ],
)
def test_labels_nest_by_their_series(provisions, labels, keys):
    assert [each.key for each in provisions(items(labels))] == keys.split()


def test_a_section_takes_its_heading_and_opens_several_levels(provisions):
    found = provisions("Section A-12\nLATE FEES\n\nIt applies.\n\n15 (1) (a) First.\n(b) Second.\n(2) Third.")
    assert [(each.key, each.heading, each.blocks) for each in found[:1]] == [("A-12", "LATE FEES", ("It applies.",))]
    assert [each.key for each in found[1:]] == ["15", "15(1)", "15(1)(a)", "15(1)(b)", "15(2)"]


@pytest.mark.parametrize(
    "text", ["25 contracts are due.", "30 June is the day.", "Section 5 applies.", "1 000 $ par jour.", "(09.06.14)"]
)
def test_a_figure_is_no_label(provisions, text):
    assert [(each.label, each.blocks) for each in provisions(text)] == [("", (text,))]


@pytest.mark.parametrize("gap", ["\n\n", "\n\n\n\n- ", "\n\nPage 2 of 9\n\n", "\n\f"])
def test_a_paragraph_cut_by_a_page_is_rejoined(provisions, gap):
    assert [each.blocks for each in provisions(f"(1) {LONG}{gap}close of business.")] == [
        (f"{LONG} close of business.",)
    ]


def test_wrapped_lines_are_rejoined_even_before_a_cross_reference(provisions):
    text = "(1) A member must report each position that it holds\nto the exchange, in the form set out in subsection\n"
    found = provisions(text + "(3) of this rule.\n(2) Reports are due daily.")
    assert [each.key for each in found] == ["(1)", "(2)"]
    assert found[0].blocks[0].endswith("holds to the exchange, in the form set out in subsection (3) of this rule.")


def test_the_words_after_a_list_stay_apart_from_its_last_item(provisions):
    found = provisions(f"(1) Where\n(a) {LONG} close; and\nthe fee is paid.")
    assert [(each.citation, each.blocks) for each in found[2:]] == [("(1) ¶2", ("the fee is paid.",))]


def test_running_heads_are_left_out_and_counted(write):
    pages = [f"Circular 7, page {number}\n({number}) Words.\n" for number in (1, 2, 3, 4)]
    document = read(write("a.txt", "\f" + "\f".join(pages))).document("en")
    assert [each.key for each in document.provisions] == ["(1)", "(2)", "(3)", "(4)"]
    assert document.caveats == ("4 lines were left out as page numbers or running heads.",)


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        (r"- **Fee** of US\$ 5 on the 3<sup>rd</sup> *day*.", "Fee of US$ 5 on the 3rd day."),
        ("**See the note.", "**See the note."),
        ("- See the note.**", "See the note."),
        ("Of 10<sup>2</sup> &amp; [more](#).", "Of 10² & more."),
        (
            r"Keep a * b * c, 2**3, a_b_c, \*x\*, <script> and 1 < 2.",
            "Keep a * b * c, 2**3, a_b_c, *x*, <script> and 1 < 2.",
        ),
    ],
)
def test_marks_go_and_words_stay(provisions, marked, words):
    assert provisions(marked)[0].blocks == (words,)


def test_both_views_of_marked_text(provisions):
    text = "(1) Pay ~~$5~~<u>$6</u>.\n~~(2) Gone.~~\n<u>(2) New.</u>"
    assert [each.blocks for each in provisions(text)] == [("Pay $6.",), ("New.",)]
    assert [each.blocks for each in provisions(text, "rejected")] == [("Pay $5.",), ("Gone.",)]


@pytest.mark.parametrize(
    "rows", ["Kind\tFee\nA\t5\n\nKind\tFee\nB\t6", "| Kind | Fee |\n|---|---|\n| A | 5 |\n| B | 6 |"]
)
def test_tables(provisions, rows):
    expected = ("Fees are:", Table((("Kind", "Fee"), ("A", "5"), ("B", "6"))))
    assert [each.blocks for each in provisions(f"(1)\tFees are:\n\n{rows}")] == [expected]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_any_encoding(tmp_path, encoding):
    (tmp_path / "a.txt").write_bytes("1) Le dépôt est dû.\r\n2) L’écart de la cote.\r\n".encode(encoding))
    reading = read(tmp_path / "a.txt")
    assert reading.language == "fr"
    assert [each.blocks for each in reading.document("fr").provisions] == [
        ("Le dépôt est dû.",),
        ("L’écart de la cote.",),
    ]


def test_a_stray_byte_does_not_spoil_the_other_accents(tmp_path):
    (tmp_path / "a.txt").write_bytes("Le dépôt de l".encode() + b"\x92" + "été.".encode())
    document = read(tmp_path / "a.txt").document("fr")
    assert (document.provisions[0].blocks, len(document.caveats)) == (("Le dépôt de l’été.",), 1)


def letters(text):
    return "".join(re.findall(r"[^\W_]", text))


BITS = ["(a)", "(i)", "ii)", "1.", "4.2", "15", "Section 3", "PART I", "A.", "Title", "words", "end.", ":", LONG]


@given(st.lists(st.tuples(st.sampled_from(BITS), st.sampled_from([" ", "\n", "\n\n", "\n- ", "\t"])), max_size=25))
def test_no_word_is_lost_or_reordered(bits):
    text = "".join(map("".join, bits))
    sections = outline(text_reader.read(text, "accepted", [], "a.txt").texts[None])
    found = letters(" ".join(part[1] for section in sections for part in section.parts()))
    # A repeated header row is the one thing that may go.
    assert found == letters(text) or ("\t" in text and not Counter(found) - Counter(letters(text)))


@needs_shared
@pytest.mark.parametrize("name", ["bank-act/new.en", "pcsa/new.fr", "cdic-premiums/old.fr", "pcmltf-penalties/new.en"])
def test_a_statute_loses_no_character(name):
    path = SHARED / "data" / "statutes" / f"{name}.txt"
    reading = read(path)
    assert reading.language == name[-2:]
    found = "".join(part[1] for section in reading.sections(reading.language) for part in section.parts())
    assert "".join(found.split()) == re.sub(r"[\s|]", "", path.read_text("utf-8"))
