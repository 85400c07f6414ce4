"""Accepting every tracked change gives the new text, and rejecting every one the old."""

import io
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from inforce.base.typography import plain_typography
from inforce.engine.model.document import Document, Provision, Table
from inforce.engine.store.store import Store
from inforce.engine.store.wording import document as wording_of
from inforce.renderers.redline import CleanCopy, Redline

NAMES = {"w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main"}
GONE = {"new": "w:del | w:moveFrom", "old": "w:ins | w:moveTo"}
REVISIONS = "//w:ins | //w:del | //w:moveFrom | //w:moveTo | //w:pPrChange"


def find(node, path):
    return node.xpath(path, namespaces=NAMES)


def part(content, name="document"):
    return etree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read(f"word/{name}.xml"))


def text_of(node):
    signs = {"tab": "\t", "br": "\n"}
    found = find(node, ".//w:r/w:t | .//w:r/w:delText | .//w:r/w:tab | .//w:r/w:br")
    return "".join(signs.get(etree.QName(each).localname, each.text or "") for each in found)


def resolved(content, side):
    """The body once the runs and rows that `side` lacks are taken out. Paragraph marks are left to `read`."""
    (body,) = find(part(content), "w:body")
    for node in find(body, f".//w:tr[w:trPr[{GONE[side]}]]") + find(body, ".//w:p/* | .//w:p/w:moveTo/*"):
        name = f"w:{etree.QName(node).localname}"
        if name == "w:tr" or name in GONE[side].split(" | "):
            node.getparent().remove(node)
    return body


def read(container, side):
    """The rule's paragraphs, as (style, text), and its tables. Paragraphs that run together take the last's style."""
    running = ""
    for node in find(container, "w:p | w:tbl"):
        if node.tag.endswith("tbl"):
            if find(node, "w:tr/w:tc/w:p/w:pPr/w:pStyle[starts-with(@w:val, 'InforceCell')]"):
                assert not running
                yield [[plain_typography(text_of(cell)) for cell in find(row, "w:tc")] for row in find(node, "w:tr")]
            continue
        running += text_of(node)
        if not find(node, f"w:pPr/w:rPr[{GONE[side]}]"):
            styles = find(node, "w:pPr/w:pStyle/@w:val | w:pPr/w:pPrChange/w:pPr/w:pStyle/@w:val")
            style = styles[-1 if side == "old" else 0]
            if not style.startswith("InforceFront"):
                yield style, [*map(plain_typography, running.split("\t"))]
            running = ""


def columns(body, side, count):
    if count == 1:
        return [list(read(body, side))]
    cells = (find(body, f"w:tbl/w:tr/w:tc[{index + 1}]") for index in range(count))
    return [[block for cell in column for block in read(cell, side)] for column in cells]


def expected(document):
    for provision in document.provisions:
        blocks = [provision.heading, *provision.blocks] if provision.heading else list(provision.blocks)
        first = blocks.pop(0) if blocks and isinstance(blocks[0], str) else ""
        yield f"InforceLevel{provision.depth}", [plain_typography(provision.label), plain_typography(first)]
        for block in blocks:
            if isinstance(block, str):
                yield f"InforceText{provision.depth}", [plain_typography(block)]
            else:
                yield [[*map(plain_typography, row)] for row in block.rows]


def texts(pairs, side):
    return [list(expected(pair[side == "new"])) for pair in pairs]


def bundled(name, old, new):
    book = Store.bundled().rulebook(name)
    return [tuple(wording_of(book.program(book.version(each)), lang) for each in (old, new)) for lang in ("en", "fr")]


@pytest.mark.parametrize("side", ["old", "new"])
@pytest.mark.parametrize("count", [1, 2])
def test_every_kind_of_change_is_accepted_and_rejected(amended, side, count):
    for pairs in (amended[:count], [pair[::-1] for pair in amended[:count]]):
        assert columns(resolved(Redline(pairs).to_docx(), side), side, count) == texts(pairs, side)


phrases = st.lists(st.sampled_from(["the fee", "is due", "in May", "$5", "by mail"]), min_size=1, max_size=4).map(
    " ".join
)
tables = st.integers(1, 3).flatmap(lambda width: st.lists(st.tuples(*[phrases] * width), min_size=1, max_size=3))
keys = st.sampled_from(["", "1", "2", "3"])
bodies = st.tuples(
    st.lists(phrases, min_size=1, max_size=3), st.lists(phrases | tables.map(tuple).map(Table), max_size=2)
)
blocks = st.just(()) | bodies.map(lambda parts: (*parts[0], *parts[1]))
provisions = st.builds(Provision, keys, keys, keys, st.integers(0, 2), st.just("") | phrases, blocks)
documents = st.lists(provisions, max_size=4).map(lambda found: Document("en", "Title", "v", tuple(found)))


@settings(max_examples=60)
@given(documents, documents)
def test_any_two_documents_are_accepted_and_rejected(old, new):
    content = Redline([(old, new)]).to_docx()
    for side in GONE:
        assert columns(resolved(content, side), side, 1) == texts([(old, new)], side)


def test_ids_are_unique_and_each_move_has_both_ends(amended):
    root = part(Redline(amended).to_docx())
    ids = find(root, "//*[@w:author]/@w:id | //w:bookmarkStart/@w:id")
    assert len(ids) == len(set(ids))
    left, arrived = (sorted(find(root, f"//w:move{end}RangeStart/@w:name")) for end in ("From", "To"))
    assert left == arrived
    assert len(set(left)) == 4
    for kind in ("moveFromRange", "moveToRange", "bookmark"):
        assert find(root, f"//w:{kind}Start/@w:id") == find(root, f"//w:{kind}End/@w:id")
    assert not find(root, "//w:del//w:t")


def test_each_run_carries_the_language_of_its_column(amended):
    root = part(Redline(amended).to_docx())
    assert not find(root, "//w:r[not(w:rPr/w:lang)]")
    for index, lang in ((1, "en-CA"), (2, "fr-CA")):
        assert set(find(root, f"w:body/w:tbl/w:tr/w:tc[{index}]//w:lang/@w:val")) == {lang}


def test_every_style_is_defined_and_every_link_lands(amended):
    content = Redline(amended).to_docx()
    root = part(content)
    used = set(find(root, "//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val"))
    assert used <= set(find(part(content, "styles"), "w:style/@w:styleId"))
    assert all(style.startswith("Inforce") for style in used)
    assert set() < set(find(root, "//w:hyperlink/@w:anchor")) <= set(find(root, "//w:bookmarkStart/@w:name"))
    assert "By-law" in text_of(part(content, "header1"))
    assert find(part(content, "footer1"), "//@w:instr") == ["PAGE", "NUMPAGES"]


def test_a_clean_copy_has_no_revision_and_records_each_key(amended):
    (_, new), _ = amended
    content = CleanCopy([new]).to_docx()
    root, variables = part(content), part(content, "settings")
    assert not find(root, REVISIONS)
    assert columns(root[0], "new", 1) == [list(expected(new))]
    names = find(root, "//w:p[starts-with(w:pPr/w:pStyle/@w:val, 'InforceLevel')]/w:bookmarkStart/@w:name")
    recorded = [find(variables, f"string(//w:docVar[@w:name='{name}']/@w:val)") for name in names]
    assert recorded == [provision.key for provision in new.provisions]


def test_wording_stays_text(amended, hostile, signs):
    content = Redline([(amended[0][0], hostile)]).to_docx()
    assert f"{signs} {'�' * 5}" in text_of(resolved(content, "new"))


def python_with_uno():
    for python in (sys.executable, "/usr/bin/python3"):
        if shutil.which(python) and subprocess.run([python, "-c", "import uno"], capture_output=True).returncode == 0:
            return python
    return None


def test_libreoffice_accepts_and_rejects_every_change(amended, tmp_path):
    soffice, python = shutil.which("soffice"), python_with_uno()
    if not (soffice and python):
        pytest.skip("LibreOffice and its Python bridge are not installed")
    reverse = [pair[::-1] for pair in amended]
    cases = [amended[:1], amended, reverse[:1], reverse, bundled("cdcc-a9", "2015", "2021")]
    paths = [tmp_path / f"{index}.docx" for index in range(len(cases))]
    for path, pairs in zip(paths, cases, strict=True):
        Redline(pairs).save(path)
    script = Path(__file__).with_name("office.py")
    subprocess.run([python, script, soffice, tmp_path / "profile", *paths], check=True, timeout=300)
    for path, pairs in zip(paths, cases, strict=True):
        for side in GONE:
            root = part(path.with_suffix(f".{side}.docx").read_bytes())
            assert not find(root, REVISIONS), (path.name, side)
            assert columns(root[0], side, len(pairs)) == texts(pairs, side), (path.name, side)
