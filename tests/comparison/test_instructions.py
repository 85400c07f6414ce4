"""A clerk who has only the old text and the printed sentences, in either language, arrives at the new text."""

import re
from dataclasses import dataclass, field
from itertools import dropwhile, takewhile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inforce.base.typography import plain_typography
from inforce.comparison import compare
from inforce.comparison.instructions.clauses import instructions
from inforce.engine.model.document import Document, Provision, Table
from support import plain

# What each sentence means. A capital in braces is a blank: Clause, Old words, New words, Table, Row, Position.
SENTENCES = {
    "insert": (
        "The following is inserted {P}, as {N}:",
        "Le texte est modifié par l’insertion, {P}, de la disposition {N} suivante :",
    ),
    "repeal_all": ("{C} is repealed, with its subdivisions\\.", "{C} est abrogée, y compris ses subdivisions\\."),
    "repeal": ("{C} is repealed\\.", "{C} est abrogée\\."),
    "edit": ("In {C}(?::|, {N})", "{C} est modifiée (?::|{N})"),
    "replace": ("{C} is replaced by the following:", "{C} est remplacée par (?:la suivante|ce qui suit) :"),
    "move": ("{C} is moved, and placed {P}\\.", "{C} est déplacée pour figurer {P}\\."),
    "renumber_all": (
        "{C}, with its subdivisions, is renumbered as {N}\\.",
        "{C}, avec ses subdivisions, devient la disposition {N}\\.",
    ),
    "renumber": ("{C} is renumbered as {N}\\.", "{C} devient la disposition {N}\\."),
}
EDITS = {
    "replace_all": (
        "“{O}” is replaced, wherever it appears, by “{N}”",
        "le remplacement, partout où cela se trouve, de « {O} » par « {N} »",
    ),
    "replace": ("“{O}” is replaced by “{N}”", "le remplacement de « {O} » par « {N} »"),
    "strike": ("“{O}” is struck out", "la suppression de « {O} »"),
    "after": ("“{N}” is inserted after “{O}”", "l’insertion, après « {O} », de « {N} »"),
    "before": ("“{N}” is inserted before “{O}”", "l’insertion, avant « {O} », de « {N} »"),
    "heading": (
        "the heading (?:“{N}” is added|is struck out)",
        "(?:l’ajout|la suppression) de l’intitulé(?: « {N} »)?",
    ),
    "strike_row": ("the row “{R}” of {T} is struck out", "la suppression, dans {T}, de la ligne « {R} »"),
    "replace_row": (
        "the row “{R}” of {T} is replaced by the following",
        "le remplacement, dans {T}, de la ligne « {R} » par la suivante",
    ),
    "add_rows": (
        "the following is inserted in {T}, (?:under its header|after the row “{R}”)",
        "l’insertion, dans {T}, (?:sous l’en-tête|après la ligne « {R} »), de ce qui suit",
    ),
    "add_first": ("the following is inserted at the beginning", "l’insertion, au début, de ce qui suit"),
    "add_last": ("the following is added at the end", "l’ajout, à la fin, de ce qui suit"),
    "add_after": ("the following is inserted after {T}", "l’insertion, après {T}, de ce qui suit"),
    "replace_block": ("{T} is replaced by the following", "le remplacement de {T} par le suivant"),
    "strike_block": ("{T} is struck out", "la suppression de {T}"),
}
DRESSING = "(?:[Tt]he opening portion of |[Ll]a partie introductive de )?(?:[Ll]a disposition )?"


def understood(sentence, meanings, lang):
    for meaning, patterns in meanings.items():
        pattern = re.sub(r"\{(\w)\}", r"(?P<\1>.+?)", patterns[lang == "fr"].replace("{C}", DRESSING + "{C}"))
        if found := re.fullmatch(pattern, plain(sentence)):
            return meaning, found.groupdict()
    raise AssertionError(sentence)


@dataclass(eq=False)
class Draft:
    """A clause with the clerk's marks on it. Everything is looked up in the old text."""

    citation: str
    heading: str
    blocks: tuple
    cuts: list = field(default_factory=list)
    swapped: dict = field(default_factory=dict)
    added: dict = field(default_factory=dict)

    def texts(self):
        yield "heading", plain(self.heading)
        for at, block in enumerate(self.blocks):
            yield at, plain(block if isinstance(block, str) else " | ".join(map(" | ".join, block.rows)))

    def find(self, words):
        pattern = f"(?={re.escape(words)})"
        return [(at, found.start()) for at, text in self.texts() for found in re.finditer(pattern, text, re.I)]

    def block(self, name):
        if found := re.search("(?:“|« )(.*?)(?:”| »)$", name):
            [(at, start)] = self.find(found[1])
            assert start == 0
            return at
        tables = [at for at, block in enumerate(self.blocks) if isinstance(block, Table)]
        assert name[-1].isdigit() or len(tables) == 1
        return tables[int(name[-1]) - 1 if name[-1].isdigit() else 0]

    def row(self, at, name):
        rows = enumerate(self.blocks[at].rows)
        [index] = [index for index, row in rows if plain(" | ".join(row[: name.count("|") + 1])) == name]
        return index

    def edit(self, sentence, shown, lang):
        meaning, blanks = understood(plain(sentence)[:-1].strip().removeprefix("par "), EDITS, lang)
        old, new, blocks = blanks.get("O"), blanks.get("N"), shown[0].blocks if shown else ()
        if old:
            places = self.find(old)
            assert len(places) > 1 if meaning == "replace_all" else len(places) == 1, sentence
            for at, start in places:
                assert at == "heading" or isinstance(self.blocks[at], str)
                end, space = start + len(old), "" if (new or "").startswith(tuple(",.;:)")) else " "
                before = start - (dict(self.texts())[at][start - 1 : start] == " ")
                cuts = {"strike": (before, end, ""), "after": (end, end, f"{space}{new}"), "before": (0, 0, f"{new} ")}
                self.cuts.append((at, *cuts.get(meaning, (start, end, new))))
        elif meaning == "heading":
            self.swapped["heading"] = new or ""
        elif meaning in ("add_first", "add_last"):
            self.added[-1 if meaning == "add_first" else len(self.blocks)] = blocks
        elif "R" in blanks:
            at = self.block(blanks["T"])
            place = at, self.row(at, blanks["R"]) if blanks["R"] else 0
            (self.added if meaning == "add_rows" else self.swapped)[place] = blocks[0].rows[1:] if blocks else ()
        else:
            (self.added if meaning == "add_after" else self.swapped)[self.block(blanks["T"])] = blocks

    def amended(self, at):
        text, reached = dict(self.texts())[at], float("inf")
        for _, start, end, words in sorted((cut for cut in self.cuts if cut[0] == at), reverse=True):
            assert end <= reached, "two instructions touch the same words"
            text, reached = text[:start] + words + text[end:], start
        return text

    def rows(self, at):
        for index, row in enumerate(self.blocks[at].rows):
            yield from (*self.swapped.get((at, index), [row]), *self.added.get((at, index), ()))

    def result(self):
        blocks = [*self.added.get(-1, ())]
        for at, block in enumerate(self.blocks):
            own = self.amended(at) if isinstance(block, str) else Table(tuple(self.rows(at)))
            blocks += [*self.swapped.get(at, [own]), *self.added.get(at, ())]
        blocks += self.added.get(len(self.blocks), ())
        return Draft(self.citation, self.swapped.get("heading", self.amended("heading")), blocks)


def subdivisions(document, citation):
    first, *later = dropwhile(lambda each: plain(each.citation) != citation, document.provisions)
    return [plain(each.citation) for each in takewhile(lambda each: each.depth > first.depth, later)]


def applied(old, steps):
    drafts = {plain(each.citation): Draft(each.citation, each.heading, each.blocks) for each in old.provisions}
    staying, new, followers = list(drafts.values()), {}, {}

    def place(position, *placed):
        anchor = None
        if found := re.fullmatch(f"(?:after|après) {DRESSING}(the new |la nouvelle disposition )?(.+)", position):
            anchor = (new if found[1] else drafts)[found[2]]
        assert anchor not in followers, "two clauses claim one place"
        followers.update(zip((anchor, *placed), placed, strict=False))

    for step in steps:
        meaning, blanks = understood(step.sentence, SENTENCES, old.lang)
        draft = drafts[blanks["C"]] if "C" in blanks else None
        if meaning == "insert":
            added = {plain(each.citation): Draft(each.citation, each.heading, each.blocks) for each in step.shown}
            new |= added
            place(blanks["P"], *added.values())
        elif meaning == "edit":
            for sentence, shown in [(part.sentence, part.shown) for part in step.parts] or [(blanks["N"], step.shown)]:
                draft.edit(sentence, shown, old.lang)
        elif meaning == "replace":
            draft.heading, draft.blocks = step.shown[0].heading, step.shown[0].blocks
        elif meaning.startswith("renumber"):
            for citation in (blanks["C"], *(subdivisions(old, blanks["C"]) if meaning == "renumber_all" else ())):
                drafts[citation].citation = blanks["N"] + citation.removeprefix(blanks["C"])
        else:
            staying.remove(draft)
        if meaning == "move":
            place(blanks["P"], draft)
        if meaning == "repeal_all":
            for citation in subdivisions(old, blanks["C"]):
                staying.remove(drafts[citation])
    for draft in (None, *staying):
        yield from [draft.result()] if draft else []
        while draft := followers.get(draft):
            yield draft.result()


def words(clauses):
    def block(each):
        return plain_typography(each) if isinstance(each, str) else [[*map(plain_typography, row)] for row in each.rows]

    return [(plain(each.citation), plain_typography(each.heading), [*map(block, each.blocks)]) for each in clauses]


def check(comparison):
    steps = instructions(comparison)
    assert words(applied(comparison.old, steps)) == words(comparison.new.provisions)
    return [plain(f"{each.label} {each.sentence}") for step in steps for each in (step, *step.parts)]


@pytest.mark.parametrize(
    "versions", ["cdcc-a9 2015 2021", "cdcc-a9 2015 2019", "bourse 2013 2014", "bourse-margin 2002 2003"]
)
def test_the_instructions_turn_each_bundled_version_into_the_other(library, versions):
    rulebook, *names = versions.split()
    for old, new in (names, names[::-1]):
        for comparison in library.redline(rulebook, old, new, "both").comparisons:
            assert check(comparison)


def clause(citation, *blocks, depth=0, heading="", formerly=None):
    return Provision(citation, citation, citation, depth, heading, blocks, formerly)


def table(*rows):
    return Table(tuple(tuple(row.split(",")) for row in rows))


def between(old, new, lang="en"):
    return compare(Document(lang, "Title", "1", tuple(old)), Document(lang, "Title", "2", tuple(new)))


@pytest.mark.parametrize(
    ("old", "new", "english"),
    [
        ("The fee is $100.", "The fee is $125.", "“$100” is replaced by “$125”"),
        ("Pay $100 or lose $100.", "Pay $100 or lose $125.", "“lose $100” is replaced by “lose $125”"),
        ("Pay $100 or lose $100.", "Pay $125 or lose $125.", "“$100” is replaced, wherever it appears, by “$125”"),
        ("Pay $100, then $1000.", "Pay $125, then $1000.", "“Pay $100” is replaced by “Pay $125”"),
        ("A member pays promptly.", "A member pays.", "“promptly” is struck out"),
        ("A member pays in full.", "A member pays cash in full.", "“cash” is inserted after “member pays”"),
    ],
)
def test_words_are_quoted_with_as_much_context_as_tells_them_apart(old, new, english):
    assert check(between([clause("R1", old)], [clause("R1", new)])) == [f"1. In R1, {english}."]


def test_french_follows_its_own_custom():
    old, new = "Le membre verse toujours 100 $ à l’agent.", "Le membre verse 125 $ à l’agent payeur."
    old, new = (text.replace("verse", "verse à la caisse, chaque mois et sans délai,") for text in (old, new))
    assert check(between([clause("R1", old)], [clause("R1", new)], "fr")) == [
        "1. La disposition R1 est modifiée :",
        "1° par le remplacement de « toujours 100 $ » par « 125 $ »;",
        "2° par l’insertion, après « à l’agent », de « payeur ».",
    ]


def test_rows_repeals_and_new_numbers():
    seal = "The seal stays with the secretary."
    old = [
        clause("R1", table("Class,Month,Limit", "Bonds,May,1", "Bonds,June,2", "Wheat,Any,3", "Gold,Any,4")),
        clause("R2", "Cheques are refused:"),
        clause("R2(a)", "if drawn abroad.", depth=1),
        clause("R3", seal),
        clause("R3(a)", "It is used on deeds alone.", depth=1),
    ]
    new = [
        clause("R1", table("Class,Month,Limit", "Bonds,May,1", "Bonds,June,9", "Gold,Any,4", "Oil,July,5")),
        clause("R2", seal, formerly="R3"),
        clause("R2(a)", "It is used on deeds alone.", depth=1, formerly="R3(a)"),
    ]
    assert check(between(old, new)) == [
        "1. In R1:",
        "(a) the row “Bonds | June” of the table is replaced by the following:",
        "(b) the row “Wheat” of the table is struck out;",
        "(c) the following is inserted in the table, after the row “Gold”:",
        "2. R2 is repealed, with its subdivisions.",
        "3. R3, with its subdivisions, is renumbered as R2.",
    ]


def test_a_clause_that_only_changes_level_is_told_where_it_stands():
    fees, late = clause("R1", "Fees are due in May."), "Interest runs on a late payment."
    flat, nested = [fees, clause("R2", late)], [fees, clause("R2", late, depth=1)]
    assert [step.sentence for step in instructions(between(flat, nested))] == ["R2 becomes a subdivision of R1."]
    assert [step.sentence for step in instructions(between(nested, flat))] == ["R2 ceases to be a subdivision."]


WORDS = ["the", "The", "fee", "fees", "is", "due", "l’agent", "$10", "$100", "1 000 $", "(5)(v)", "or,", "for.", ":"]
sentences = st.lists(st.sampled_from(WORDS), min_size=1, max_size=14).map(" ".join)
rows = st.tuples(*[st.sampled_from(["Bonds", "Wheat", "Gold", "10", ""])] * 2)
tables = st.lists(rows, min_size=1, max_size=4).map(lambda body: Table((("Class", "Limit"), *body)))
blocks = sentences | sentences | tables


@st.composite
def amended(draw, items, fresh, inner=lambda item: st.just(item)):
    """Most items stay, some change within, and a few come, go or move."""
    result = []
    for item in items:
        fate = draw(st.integers(0, 11))
        result += [] if fate == 11 else [item, draw(fresh)] if fate == 10 else [draw(inner(item))]
    if result and draw(st.integers(0, 7)) == 7:
        result.insert(0, result.pop())
    return result


def reworded(block):
    if isinstance(block, Table):
        return amended(block.rows[1:], rows).map(lambda body: Table((block.rows[0], *body)))
    return amended(block.split(" "), st.sampled_from(WORDS)).map(lambda found: " ".join(found) or "the")


def numbered(bodies):
    section = item = 0
    for nested, heading, body in bodies:
        section, item = (section, item + 1) if nested and section else (section + 1, 0)
        yield clause(f"R{section}" + f"({item})" * bool(item), *body, depth=int(item > 0), heading=heading)


@st.composite
def amendments(draw):
    def within(body):
        return amended(body[2], blocks, reworded).map(lambda found: (*body[:2], found))

    bodies = st.tuples(st.booleans(), st.just("") | sentences, st.lists(blocks, max_size=3))
    old = draw(st.lists(bodies, min_size=1, max_size=5))
    return between(numbered(old), numbered(draw(amended(old, bodies, within))), draw(st.sampled_from(["en", "fr"])))


@settings(max_examples=120)
@given(amendments())
def test_any_amendment_of_a_repetitive_text_can_be_carried_out(comparison):
    check(comparison)
