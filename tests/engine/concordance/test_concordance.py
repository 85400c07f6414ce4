"""English against French, wording against logic, and citations against the clauses that there are."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inforce.engine.concordance.figures import figures_in
from inforce.engine.concordance.references import Index
from inforce.engine.review import review
from inforce.engine.store.store import Store
from support import ROOT, SHARED, needs_shared

DRAFT = "rulebook test\nversion 2\ndraft\nbased on 1\n"


def clause(en, fr, citation="1", more=""):
    return f"clause {citation}\n  en: {en}\n  fr: {fr}\n{more}"


def kinds(found):
    return [(each["severity"], each["kind"]) for each in found]


def acknowledged(what):
    return f"  acknowledge {what}\n    en: So printed.\n    fr: Ainsi publié.\n"


@pytest.mark.parametrize(
    ("en", "fr"),
    [
        ("$1,000.50 a contract", "1\u202f000,50\u00a0$ par contrat"),
        ("US$0.125 a share", "0,125 $ US par action"),
        ("0.125 USD", "0,125 dollar américain"),
        ("$5 or CAD 6", "5 $ CA ou 6 $"),
        ("$2 million", "2 000 000 $"),
        ("$2,000,000", "2 M$"),
        ("15 cents", "0,15 $"),
        ("ten per cent", "10 %"),
        ("three business days", "3 jours ouvrables"),
        ("3 days", "trois (3) jours"),
        ("ninety-seven contracts", "quatre-vingt-dix-sept contrats"),
        ("two hundred and fifty contracts", "250 contrats"),
        ("21 contracts", "vingt et un contrats"),
        ("at 3:00 p.m. or noon", "à 15 h ou à 12 h"),
        ("at 9:30 a.m.", "à 9 h 30"),
        ("at 4 p.m.", "à 16 heures"),
        ("within one hour", "dans les 60 minutes"),
        ("on February 1, 2012", "le 1er février 2012"),
        ("on 2012-02-01", "le 1er février 2012"),
        ("the third Friday of March", "le 3e vendredi de mars"),
        ("from $5 to $10", "de 5 à 10 $"),
        ("A member may name a third party, but only one.", "Un membre peut nommer un tiers, mais un seul."),
        ("$5, and if $5 is too little, more", "5 $, et si cette somme ne suffit pas, davantage"),
        ("(a) this, or (b) that", "ceci ou cela"),
    ],
)
def test_the_same_figure_however_it_is_written(findings, en, fr):
    assert findings(clause(en, fr)) == []


@pytest.mark.parametrize(
    ("en", "fr", "figures"),
    [
        ("$12.50 per contract", "0,15 $ par action", ("$12.50", "0,15 $")),
        ("US$0.125", "0,125 $", ("US$0.125", "0,125 $")),
        ("US$5", "5 $ CA", ("US$5", "5 $ CA")),
        ("10% of it", "15 % du tout", ("10%", "15 %")),
        ("10% of it", "10 $", ("10%", "10 $")),
        ("1,000 contracts", "1,000 contrats", ("1,000", "1,000")),
        ("three days", "cinq jours", ("three days", "cinq jours")),
        ("one year", "deux ans", ("one year", "deux ans")),
        ("30 minutes", "30 secondes", ("30 minutes", "30 secondes")),
        ("at 3:00 p.m.", "à 3 h", ("3:00 p.m.", "3 h")),
        ("on March 13, 2015", "le 13 mai 2015", ("March 13, 2015", "13 mai 2015")),
        ("the third Friday", "le deuxième vendredi", ("third", "deuxième")),
        ("on Friday", "le jeudi", ("Friday", "jeudi")),
        ("$5, then $7, then $7", "5 $, puis 5 $, puis 7 $", ("$7", "5 $")),
        ("under Article 6815", "selon l’article 6816", ("6815", "6816")),
    ],
)
def test_figures_that_differ_are_an_error_that_names_both(findings, en, fr, figures):
    (found,) = findings(clause(en, fr))
    assert (found["severity"], found["kind"], found["clause"]) == ("error", "languages_differ", "1")
    assert found["message"] == "In 1, the English has {} where the French has {}.".format(*figures)


def test_a_figure_in_one_language_alone(findings):
    assert kinds(findings(clause("A fee of $5.", "Des frais."))) == [("error", "only_in_english")]
    assert kinds(findings(clause("At once.", "Dans les trois jours."))) == [("warning", "only_in_french")]


def test_tables_are_compared_row_by_row(findings):
    en, fr = (f"Fees\n    | A | {a} |\n    | B | {b} |" for a, b in (("$1", "$2"), ("2 $", "1 $")))
    assert [each["line"] for each in findings(clause(en, fr))] == [7, 8]


def test_a_reading_is_compared_too(findings):
    text = "term x: number\ndecision d\n  gives x\nclause 1\n  x is 1\n    see r\nreading r\n  en: $5.\n  fr: 6 $.\n"
    assert kinds(findings(text)) == [("warning", "languages_differ")]


def test_an_official_text_is_only_warned_of_against_a_restatement_until_a_draft_changes_it(findings):
    first = "clause 1\n  en (official): $5 within 3 days.\n  fr: 6 $ dans les 3 jours.\n"
    assert kinds(findings(first)) == [("warning", "languages_differ")]
    found = findings(first, DRAFT + "reword 1\n  en (official): $5 within 4 days.")
    assert [each["message"] for each in found if each["severity"] == "error"] == [
        "In 1, the English has 4 days where the French has 3 jours."
    ]


def test_a_draft_does_not_answer_for_an_official_text_that_it_leaves_alone(findings):
    first = "clause 1\n  en (official): See subsection (9).\n  fr: Voir plus bas.\n"
    assert kinds(findings(first, DRAFT)) == [("warning", "no_such_clause")]


ARTICLE = "".join(
    clause("Words.", "Mots.", citation)
    for citation in ("A-902", "A-902(1)", "A-902(2)", "A-902(2)(i)", "A-902(2)(ii)", "Part", "Part 1", "Part 1.1")
) + clause("if (a) this or (b) that.", "si a) ceci ou b) cela.", "A-902(3)")


@pytest.mark.parametrize(
    ("at", "en", "fr", "missing"),
    [
        ("A-902(4)", "subsection (3)", "le paragraphe 3)", None),
        ("A-902(4)", "subsection (7)", "le paragraphe 7)", "(7)"),
        ("A-902(4)", "paragraph (2)(ii)", "l’alinéa 2) ii)", None),
        ("A-902(4)", "paragraph (2)(iii)", "l’alinéa 2) iii)", "(2)(iii)"),
        ("A-902(4)", "as (1)(a)(i) says", "selon 1) a) i)", "(1)(a)(i)"),
        ("A-902(4)", "subsections (1) to (9)", "les paragraphes 1) à 9)", "(9)"),
        ("A-902(4)", "paragraph (3)(b)", "l’alinéa 3)b)", None),
        ("A-902(4)", "paragraph (3)(c)", "l’alinéa 3)c)", "(3)(c)"),
        ("A-902(2)(iii)", "clause (i) or (ii)", "le sous-alinéa i) ou ii)", None),
        ("Part 2", "subsection (1) of Section A-902", "le paragraphe A-902 1)", None),
        ("Part 2", "subsection (8) of Section A-902", "le paragraphe 8) de l’article A-902", "(8)"),
        ("Part 2", "A-902(8)", "A-902 8)", "A-902(8)"),
        ("Part 2", "section 1.1", "l’article 1.1", None),
        ("Part 2", "section 1.4", "l’article 1.4", "1.4"),
        ("Part 2", "section 7", "l’article 7", "7"),
        ("Part 2", "section 7 of the Securities Act", "l’article 7 de la Loi sur les valeurs mobilières", None),
        ("Part 2", "subsection A-102(5) and Article 6815", "le paragraphe A-102 5) et l’article 6815", None),
    ],
)
def test_citations(findings, at, en, fr, missing):
    found = findings(ARTICLE + clause(en, fr, at))
    assert [(each["severity"], each["message"]) for each in found] == (
        [("error", f"{at} cites {missing}, which does not exist.")] if missing else []
    )


def test_a_citation_in_the_french_alone(findings):
    found = findings(ARTICLE + clause("paragraph (2)(ii)", "l’alinéa 5) iii)", "A-902(4)"), lang="fr")
    assert [each["message"] for each in found] == [
        "A-902 4) renvoie à 5) iii), qui n’existe pas.",
        "Dans A-902 4), l’anglais indique (2)(ii) là où le français indique 5) iii).",
    ]


def test_a_repeal_leaves_a_citation_dangling(findings):
    first = clause("Words.", "Mots.", "6380") + clause("See Article 6380.", "Voir l’article 6380.", "6801")
    (found,) = findings(first, DRAFT + "repeal clause 6380")
    assert (found["version"], found["clause"], found["kind"]) == ("2", "6801", "no_such_clause")


def test_an_amendment_in_one_language(findings):
    first, second = clause("It may be paid.", "Il peut être payé."), DRAFT + "reword 1\n  en: It must be paid.\n"
    assert kinds(findings(first, second)) == [("warning", "amended_in_english_only")]
    assert findings(first, second + "  fr: Il doit être payé.") == []
    assert findings(first, second + acknowledged('amendment "must"')) == []
    assert findings(first, DRAFT + clause("It may\n    be paid.", "Il  peut être payé.")) == []


def test_wording_in_one_language_is_reported_once(findings):
    assert kinds(findings("clause 1\n  en: Pay $5.")) == [("warning", "no_french")]
    assert kinds(findings("clause 1\n  en: Pay $5.\n  fr:")) == [("warning", "no_french")]
    assert kinds(findings("clause 1", DRAFT + "reword 1\n  fr: Payez.")) == [("warning", "no_english")]


FEE = "fact n: whole number\nterm fee: money\ndecision d\n  gives fee\n"


def test_a_figure_of_the_logic(findings):
    def check(logic):
        return findings(FEE + clause("The fee is $25 a day.", "Les frais sont de 25 $ par jour.", more=logic))

    assert check("  fee is 25 CAD * (n + 1)") == []
    assert [each["message"] for each in check("  fee is 30 CAD * n")] == [
        "In 1, the logic has 30 CAD where the wording has $25."
    ]
    capped = "  fee is lesser of (25 CAD * n, 500 CAD)\n"
    assert kinds(check(capped)) == [("warning", "not_in_wording")]
    assert check(capped + "    see cap\nreading cap\n  en: At most $500.\n  fr: Au plus 500 $.") == []
    assert kinds(check(capped + "    see cap\nreading cap\n  en: Capped.\n  fr: Plafonné.")) == [
        ("warning", "not_in_wording")
    ]
    assert check(capped + acknowledged('figure "500 CAD"')) == []


def test_a_cell_is_held_to_its_own_row(findings):
    table = """
  table
    | when n | fee |
    | at most 5 | 10 CAD |
      en: | Up to 5 | $10 |
      fr: | Jusqu’à 5 | 10 $ |
    | more than 5 | 10 CAD |
      en: | Over 5 | $20 |
      fr: | Plus de 5 | 20 $ |"""
    assert [each["message"] for each in findings(FEE + "clause 1" + table)] == [
        "In 1, the logic has 10 CAD where the wording has $20."
    ]


def test_an_acknowledgement_covers_its_own_fault_and_lapses_with_it(findings):
    excuse = acknowledged('difference "$12.50"')
    assert findings(clause("$12.50", "0,15 $", more=excuse)) == []
    assert kinds(findings(clause("$12.50 or 5%", "0,15 $ ou 6 %", more=excuse))) == [("error", "languages_differ")]
    assert kinds(findings(clause("$12.50", "12,50 $", more=excuse))) == [("warning", "nothing_acknowledged")]
    assert len(findings(clause("$12.50", "0,15 $", more=excuse) + clause("$12.50", "0,15 $", "2"))) == 1


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        (acknowledged('typo "x"'), "unknown_fault"),
        (acknowledged('citation "(3)" when yes'), "fault_without_condition"),
        ('  acknowledge citation "(3)"\n', "no_reason"),
        (acknowledged('gap "nothing"'), "unknown_name"),
    ],
)
def test_a_faulty_acknowledgement(findings, line, kind):
    assert kinds(findings(clause("Words.", "Mots.", more=line))) == [("error", kind)]


def test_the_threshold_is_raised_and_the_french_is_forgotten(draft):
    text = (ROOT / "rulebooks/cdcc-a9/2021-03-19.rules").read_text("utf-8")
    before = re.search(r"^clause A-902\(3\)\n.*?(?=^\S)", text, re.DOTALL | re.MULTILINE)[0]
    errors = [each for each in draft("cdcc-a9", "2021", before.replace("0.125", "0.15")) if each["severity"] == "error"]
    assert {(each["version"], each["clause"], each["kind"]) for each in errors} == {
        ("new", "A-902(3)", "languages_differ")
    }
    assert all("0.15" in each["message"] and "0,125" in each["message"] for each in errors)


@pytest.fixture(scope="module")
def index():
    return Index(Store.bundled().rulebook("cdcc-b14").latest)


@given(text=st.text("0123456789 .,:/$%()-hiA¶½²", max_size=40), lang=st.sampled_from(["en", "fr"]))
def test_any_text_can_be_read(index, text, lang):
    references, rest = index.read(f"section {text}", "B-1407(3)")
    assert all(each.figure.written in text for each in references)
    assert all(each.written in rest for each in figures_in(rest, lang, "CAD"))


@needs_shared
def test_official_texts_bring_no_error_and_little_noise(cli, tmp_path):
    folder = tmp_path / "rulebooks"
    folder.mkdir()
    for name, lines, version in (
        ("cdcc-2015-031.en.txt", "53-154", "2015"),
        ("cdcc-2019-028.fr.txt", "325-410", "2019"),
        ("cdcc-2021-044.en.txt", "138-226", "2021"),
    ):
        options = ["--lines", lines, "--into", "cdcc-a9", "--version", version, "--lang", name[-6:-4]]
        assert cli("import", SHARED / "sources" / name, *options, "--rulebooks", folder).status < 2
    found = review(Store(folder), ["cdcc-a9"], proofs=False)
    assert not found.has_errors
    # The 2021 notice does turn "or similar instruments" into "and Similar Instruments", which the restatement hides.
    assert len([each for each in found.findings if "“or” becomes “and”" not in each.problem.message.en]) <= 3


def test_the_french_message_quotes_the_french_figure(findings):
    wording = clause("The fee is $25.50 a day.", "Les frais sont de 25,50 $ par jour.", more="  fee is 30 CAD * n")
    (found,) = findings(FEE + wording, lang="fr")
    assert "le libellé indique 25,50" in found["message"]


def test_an_amount_changed_in_one_clause_and_left_in_another(findings):
    first = clause("Pay $25.", "Payez 25 $.") + clause("The $25 is kept.", "Les 25 $ sont conservés.", "2")
    second = DRAFT + clause("Pay $30.", "Payez 30 $.")
    assert [(each["severity"], each["message"]) for each in findings(first, second)] == [
        ("warning", "$25 is changed in 1, and still stands in 2.")
    ]
    assert findings(first, second + clause("The $30 is kept.", "Les 30 $ sont conservés.", "2")) == []
    meant = second + acknowledged('amendment "$25"')
    assert findings(first, meant) == []
    assert findings(first, meant.replace("draft", "in force from 2099-01-01")) == []
