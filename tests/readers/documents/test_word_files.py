import zipfile

import pytest

from inforce import InforceError
from inforce.readers.documents import package, read
from support import SHARED, needs_shared

DOCX = SHARED / "data" / "docx"


def provisions(path, view="accepted", **options):
    return read(path, view, **options).document("en").provisions


def level(at, form, text, more=""):
    return (
        f'<w:lvl w:ilvl="{at}"><w:start w:val="1"/><w:numFmt w:val="{form}"/>{more}<w:lvlText w:val="{text}"/></w:lvl>'
    )


def numbered(at, instance=1):
    return f'<w:numPr><w:ilvl w:val="{at}"/><w:numId w:val="{instance}"/></w:numPr>'


NUMBERING = (
    '<w:abstractNum w:abstractNumId="0">'
    + level(0, "upperRoman", "Article %1")
    + level(1, "decimalZero", "%1.%2", "<w:isLgl/>").replace("decimalZero", "decimal")
    + level(2, "lowerLetter", "(%3)")
    + level(3, "lowerRoman", "(%4)")
    + '</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>'
    '<w:num w:numId="2"><w:abstractNumId w:val="0"/>'
    '<w:lvlOverride w:ilvl="2"><w:startOverride w:val="8"/></w:lvlOverride></w:num>'
)


def test_automatic_numbers(word):
    places = [(0, 1), (1, 1), (2, 1), (3, 1), (1, 1), (2, 2), (3, 2), (2, 1), (0, 1), (1, 1), (1, 0)]
    path = word.save("a.docx", *(word.paragraph("Words.", numbered(*place)) for place in places), numbering=NUMBERING)
    found = provisions(path)
    labels = ["Article I", "1.1", "(a)", "(i)", "1.2", "(h)", "(i)", "(i)", "Article II", "2.1", ""]
    assert [each.label for each in found] == labels
    assert [each.key for each in found[5:8]] == ["1.2(h)", "1.2(h)(i)", "1.2(i)"]


def test_a_deleted_paragraph_is_not_counted(word):
    gone = word.paragraph("[-Gone.-]", numbered(2) + "<w:rPr><w:del/></w:rPr>")
    path = word.save("a.docx", gone, word.paragraph("Pay [-5-]{+6+}.", numbered(2)), numbering=NUMBERING)
    assert [(each.label, *each.blocks) for each in provisions(path)] == [("(a)", "Pay 6.")]
    assert [(each.label, *each.blocks) for each in provisions(path, "rejected")] == [
        ("(a)", "Gone."),
        ("(b)", "Pay 5."),
    ]
    assert "read as accepted" in read(path).document("en").caveats[0]


def test_a_redline_made_by_hand(word):
    runs = (
        word.run("5", "<w:strike/>") + word.run("6", '<w:u w:val="single"/>') + word.run(".", '<w:strike w:val="0"/>')
    )
    path = word.save("a.docx", word.paragraph("Pay ", more=runs))
    assert provisions(path, redline=True)[0].blocks == ("Pay 6.",)
    assert provisions(path, "rejected", redline=True)[0].blocks == ("Pay 5.",)


def test_what_is_not_read_is_named(word):
    more = '<w:r><w:footnoteReference w:id="2"/></w:r>' + word.run("secret", "<w:vanish/>")
    box = f"<w:r><w:pict><w:txbxContent>{word.paragraph('Boxed')}</w:txbxContent></w:pict></w:r>"
    document = read(
        word.save("a.docx", word.paragraph("Pay.", more=more + box), header=word.paragraph("Draft"))
    ).document("en")
    assert document.provisions[0].blocks == ("Pay.",)
    assert document.caveats == (
        "Not read, and so not compared: footnotes or endnotes, headers or footers, text boxes and hidden text.",
    )


@needs_shared
@pytest.mark.parametrize("name", ["RP009-Deleted-Table-Row", "RP015-MoveFrom-MoveTo", "RP022-NumberingChange"])
@pytest.mark.parametrize("view", ["accepted", "rejected"])
def test_each_view_is_that_of_the_published_copy(name, view):
    expected = provisions(DOCX / f"{name}-{view.title()}.docx")
    assert expected
    assert provisions(DOCX / f"{name}.docx", view) == expected


@needs_shared
def test_every_sample_gives_all_its_accepted_words():
    paths = sorted(DOCX.glob("*.docx"))
    assert paths
    for path in paths:
        body = package.Package(path.read_bytes(), path.name).body
        found = "".join("".join(part[1] for each in read(path).sections("en") for part in each.parts()).split())
        for text in body.iter(f"{package.W}t"):
            left_out = text.xpath(
                "ancestor::*[local-name()='moveFrom' or starts-with(@*[local-name()='anchor'], '_Toc')]"
            )
            assert left_out or "".join((text.text or "").split()) in found, path.name


@needs_shared
def test_the_numbers_of_a_contract_agree_with_its_own_cross_references():
    found = {each.key: each for each in provisions(DOCX / "VP004-Legal-Contract.docx")}
    assert (found["5"].heading, found["6"].heading) == ("Confidentiality", "Limitation of Liability")
    assert found["1(c)(iii)"].blocks[0].startswith("training")


def zipped(path, **parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
        for name, data in parts.items():
            file.writestr(name, data)
    return path.read_bytes()


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.7\n", "pdf"),
        (OLE + bytes(600), "old_word"),
        (OLE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (b"{\\rtf1\\ansi}", "other_format"),
        (b"PK\x03\x04cut short", "damaged"),
        (b"", "damaged"),
        ({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": "<a/>"}, "other_format"),
        ({"notes.txt": "words"}, "not_word"),
        ({"word/document.xml": "<a><b></a>"}, "damaged"),
        ({"word/document.xml": '<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>'}, "damaged"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_with_a_remedy(tmp_path, content, kind):
    path = tmp_path / "a.docx"
    path.write_bytes(zipped(path, **content) if isinstance(content, dict) else content)
    with pytest.raises(InforceError) as raised:
        read(path)
    assert raised.value.problems[0].kind == kind
    assert raised.value.problems[0].hint
    assert str(path) in raised.value.render("fr")


def test_a_small_file_that_unpacks_to_a_huge_one_is_refused(tmp_path):
    zipped(tmp_path / "a.docx", **{"word/document.xml": b" " * (package.UNPACKED_BYTES + 1)})
    with pytest.raises(InforceError, match="too large once unpacked"):
        read(tmp_path / "a.docx")


def test_damage_anywhere_gets_a_message(word, tmp_path):
    whole = word.save("a.docx", word.paragraph("Words.", numbered(0)), numbering=NUMBERING).read_bytes()
    refused = 0
    for at in range(0, len(whole), 3):
        (tmp_path / "b.docx").write_bytes(whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :])
        try:
            read(tmp_path / "b.docx")
        except InforceError:
            refused += 1
    assert refused
