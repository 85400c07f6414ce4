"""Each number or letter that opens a line of a source labels a clause of its rulebook, in order and by article."""

import re
from functools import cache
from itertools import takewhile

import pytest

from inforce.engine.store.store import Store
from inforce.engine.store.wording import document
from support import SHARED, needs_shared

pytestmark = needs_shared

CDCC_2015, CDCC_2019, CDCC_2021 = "cdcc-2015-031.en.txt", "cdcc-2019-028.fr.txt", "cdcc-2021-044.en.txt"
CIRCULAR, MARGINS = "bourse-074-14.fr.txt", "bourse-2003-margins.fr.txt"

# For each version: its source, and the first line, last line and first citation of each part, clean where there is one.
SOURCES = {
    "cdcc-a9 2015": (CDCC_2015, [(53, 154, "A-901")]),
    "cdcc-a9 2019": (CDCC_2019, [(325, 410, "A-901")]),
    "cdcc-a9 2021": (CDCC_2021, [(138, 226, "A-901")]),
    "cdcc-b14 2015": (CDCC_2015, [(156, 258, "B-14")]),
    "bourse-margin 2003": (MARGINS, [(307, 611, "7202")]),
    "bourse 2014": (
        CIRCULAR,
        [
            (404, 740, "Rule 6"),
            (828, 912, "Rule 14"),
            (1062, 1196, "Rule 15"),
            (1198, 1217, "Specifications"),
            (1336, 1428, "Crosses"),
            (1523, 1561, "Blocks"),
            (1980, 2371, "Settlement"),
            (2550, 2701, "Cancellation"),
            (2898, 3067, "Exchanges"),
        ],
    ),
}

# Lines whose labels were damaged or displaced on the way out of the PDF, and how each is read instead.
MISPRINTS = {
    (CDCC_2019, 355): "i)",  # doubled
    (CIRCULAR, 495): "6801 Unité",  # four headings run together, and the article's is the last
    (CIRCULAR, 454): "(iv) (v) (vi)",  # a page break within a list, whose (vi) must not pass for the next clause
    (CIRCULAR, 626): "c) i) ii)",  # this and the next are table rows, with two labels in a later cell
    (CIRCULAR, 637): "m) i) ii)",
    (MARGINS, 373): "ii)",  # this and the next three were scanned as "i)"
    (MARGINS, 389): "ii)",
    (MARGINS, 461): "ii)",
    (MARGINS, 563): "ii)",
    (MARGINS, 443): "7213 Exceptions",  # the number was lost
    (MARGINS, 486): "8) a)",  # "108)": 10 struck, 8 inserted
    (MARGINS, 523): "11)",  # "4311)": 13 struck, 11 inserted
}

MARKUP = re.compile(r"^[-#|\s]+|\*\*")
ARTICLE = re.compile(r"(?:Section|ARTICLE) ([AB]-\d+)(?= [A-Z]|$)|(\d{4,5}(?:\.\d+)?) [A-ZÉ]")
LABEL = re.compile(r"\s*(?:\(?(\d\d?|[A-Za-z]|[ivx]+)[.)](?=\s|$)|(\d(?:\.\d+)+)(?= [A-ZÉ]))")


def numbering(name):
    """The labels of the source, each with its line, by article."""
    file, parts = SOURCES[name]
    lines = (SHARED / "sources" / file).read_text("utf-8").split("\n")
    articles = {}
    for first, last, citation in parts:
        labels = articles.setdefault(citation, [])
        for number in range(first, last + 1):
            line = MISPRINTS.get((file, number), MARKUP.sub("", lines[number - 1]))
            if heading := ARTICLE.match(line):
                labels = articles.setdefault(heading[1] or heading[2], [])
            while label := LABEL.match(line):
                labels.append((label[1] or label[2], number))
                line = line[label.end() :]
    return articles


@cache
def provisions_of(name):
    rulebook, wanted = name.split()
    book = Store.bundled().rulebook(rulebook)
    (version,) = (version for version in book.versions if version.name == wanted)
    return document(book.program(version), "en").provisions


def labels_under(article, provisions):
    following = provisions[provisions.index(article) + 1 :]
    return [each.label.strip("()") for each in takewhile(lambda each: each.depth > article.depth, following)]


def gaps(articles, provisions):
    """For each article, the first label left without a clause. A rulebook may have more labels than its source."""
    by_key = {each.key: each for each in provisions}
    found = [citation for citation in articles if citation not in by_key]
    for citation in (citation for citation in articles if citation in by_key):
        remaining = iter(labels_under(by_key[citation], provisions))
        found += [f"{citation}: {label}, line {line}" for label, line in articles[citation] if label not in remaining][
            :1
        ]
    return found


@pytest.mark.parametrize("name", SOURCES)
def test_every_numbered_clause_of_the_source_is_in_the_rulebook(name):
    articles, provisions = numbering(name), provisions_of(name)
    assert gaps(articles, provisions) == []
    assert [each.key for each in provisions if each.key in articles] == list(articles)


@pytest.mark.parametrize(
    ("name", "removed", "gap"),
    [
        ("cdcc-a9 2015", "A-902(13)", "A-902: 13, line 106"),
        ("cdcc-a9 2019", "A-902(7)", "A-902: 7, line 361"),
        ("cdcc-a9 2021", "B-310", "B-310"),
        ("cdcc-b14 2015", "B-1404(1)(e)", "B-1404: e, line 193"),
        ("bourse-margin 2003", "7202(2)(v)", "7202: v, line 397"),  # the (v) of 7213(3) does not stand in for it
        ("bourse 2014", "6801(p)", "6801: p, line 556"),
        ("bourse 2014", "15999.10", "15999.10"),
        ("bourse 2014", "Settlement 4.5.1.3", "Settlement: 4.5.1.3, line 2158"),
    ],
)
def test_a_removed_clause_is_named(name, removed, gap):
    assert gaps(numbering(name), [each for each in provisions_of(name) if each.key != removed]) == [gap]
