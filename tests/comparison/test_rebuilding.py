"""Nothing is lost and nothing hidden.

The model gives back both documents to the character. The JSON runs give back the new wording to the character, and
the old wording with the new one's typography wherever only typography differs; `old_text` then has it exactly.
"""

import re
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inforce.comparison import Departure, Paragraph, compare
from inforce.engine.model.document import Document, Provision, Table
from inforce.renderers.redline import Redline
from support import SHARED

STATUTES = SHARED / "data" / "statutes"
PIECES = [
    *("the ", "fee ", "is ", "due ", "l'", "l’", "été", "e\u0301te\u0301", "1 000 $", "5", "(5)(v)", "5) ", "%"),
    *' \u00a0\n\u00ad\u0301.,|()"«»“-\x00\U000f0000',
]

texts = st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=4)
tables = st.one_of(
    st.lists(st.lists(texts, min_size=fewest, max_size=most).map(tuple), max_size=3)
    for fewest, most in ((2, 2), (3, 3), (0, 3))
).map(lambda rows: Table(tuple(rows)))
keys = st.sampled_from(["", "1", "2", "3"])
provisions = st.builds(
    Provision,
    key=keys,
    citation=keys,
    label=keys,
    depth=st.integers(0, 1),
    heading=texts,
    blocks=st.lists(texts | tables, max_size=3).map(tuple),
    formerly=st.none() | keys,
)
documents = st.lists(provisions, max_size=4).map(lambda found: Document("en", "Title", "v", tuple(found)))
seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)


def without_typography(text):
    text = unicodedata.normalize("NFC", re.sub("[\u00ad\u200b\u2060\ufeff]", "", text))
    text = re.sub("[\u2010\u2011]", "-", re.sub(r"""\s*["'‘’‚‛ʼ“”„‟«»‹›]\s*""", '"', text))
    # Spaces at either end of a cell count for nothing.
    return " ".join(text.replace("|", " | ").split())


def wording(provision):
    lines = [provision.heading] if provision.heading else []
    for block in provision.blocks:
        lines += [block] if isinstance(block, str) else [" | ".join(row) for row in block.rows]
    return "\n".join(lines)


def rebuilt(comparison, side, dropped):
    """What a reader of tracked changes gets by accepting all, or by rejecting all."""

    def text(runs):
        return "".join(getattr(run, side) for run in runs if run.op != dropped)

    for entry in comparison.entries:
        clause = entry.clause if isinstance(entry, Departure) else entry
        if not getattr(clause, side) or (clause.moved and isinstance(entry, Departure) != (side == "old")):
            continue
        blocks, running = [], ""
        for block in clause.blocks:
            if isinstance(block, Paragraph):
                running += text(block.runs)
                if block.mark != dropped:
                    blocks.append(running)
                    running = ""
            elif block.op != dropped:
                rows = (row.cells for row in block.rows if row.op != dropped)
                blocks.append(Table(tuple(tuple(text(c.runs) for c in cells if c.op != dropped) for cells in rows)))
        assert not running
        yield text(clause.label), text(clause.heading), tuple(blocks)


def assert_rebuilds(old, new):
    redline = Redline([(old, new)])
    (comparison,) = redline.comparisons
    for document, side, dropped in ((old, "old", "insert"), (new, "new", "delete")):
        expected = [(provision.label, provision.heading, provision.blocks) for provision in document.provisions]
        assert list(rebuilt(comparison, side, dropped)) == expected

    for clause, data in zip(comparison.clauses, redline.to_dict()["languages"]["en"], strict=True):
        before, after = ("".join(run["text"] for run in data["runs"] if run["op"] != op) for op in ("insert", "delete"))
        old_wording = wording(clause.old) if clause.old else ""
        assert after == (wording(clause.new) if clause.new else "")
        assert data.get("old_text", before) == old_wording
        assert without_typography(before) == without_typography(old_wording)
    return redline


@seeded
@given(documents, documents)
def test_any_two_documents_are_rebuilt(old, new):
    redline = assert_rebuilds(old, new)
    assert redline.to_html().encode()
    assert redline.to_text().encode()


@seeded
@given(st.lists(texts, min_size=1, max_size=3), st.lists(texts, min_size=1, max_size=3))
def test_any_two_wordings_of_a_clause_are_rebuilt(old, new):
    assert_rebuilds(*(Document("en", "", "", (Provision("1", "1", "1", 0, "", tuple(side)),)) for side in (old, new)))


@seeded
@given(documents)
def test_a_document_does_not_differ_from_itself(document):
    assert not compare(document, document).changed


@pytest.mark.skipif(not STATUTES.is_dir(), reason="the statutes of ../shared/data are not here")
@pytest.mark.parametrize(
    ("file", "fewest_words", "git_fragments"),
    [("pcsa/{}.en.txt", 260, 31), ("cdic-premiums/{}.fr.txt", 1715, 240), ("pcmltf-penalties/{}.fr.txt", 8868, 550)],
)
def test_real_amendments_are_rebuilt_from_few_words_and_fragments(file, fewest_words, git_fragments):
    def read(side):
        lines = (STATUTES / file.format(side)).read_text("utf-8").splitlines()
        return Document("en", "", side, tuple(Provision("", "", "", 0, "", (line,)) for line in lines))

    clauses = assert_rebuilds(read("old"), read("new")).to_dict()["languages"]["en"]
    runs = [run for clause in clauses for run in clause["runs"] if run["text"].strip()]
    assert sum(len(run["text"].split()) for run in runs if run["op"] != "equal") <= 1.15 * fewest_words
    assert len(re.findall("[di]+", "".join(run["op"][0] for run in runs))) < git_fragments
