"""Wording that changes in substance is held to the logic, by `check`, `impact`, the redline and the filing."""

import subprocess

import pytest

import inforce
from support import SHARED, needs_shared, plain

DECLARATIONS = """
wording official
decision charge
  gives fee
fact days: whole number, at least 0, at most 400
  en: Days late
  fr: Jours de retard
fact first: yes/no, default no
fact filer: one of (person, firm)
fact pages: whole number, default 10
  en: Number of pages
  fr: Nombre de pages
term fee: money
"""
NEXT = "rulebook test\nversion {}\nin force from 202{}-01-01\nbased on {}\nwording official\n"
DAILY = ("A late filing costs $25 a day, up to $500.", "Un dépôt tardif coûte 25 $ par jour, jusqu’à 500 $.")
FREE = (
    "A first filing is free if it is not more than 5 days late.",
    "Le premier dépôt est gratuit si le retard ne dépasse pas 5 jours.",
)
RECORDS = ("A filer must keep its records for seven years.", "Le déposant doit conserver ses dossiers sept ans.")
DAILY_RULE = "fee is lesser of (25 CAD * days, 500 CAD)"
FREE_RULE = "fee is 0 when first and days <= 5\n    despite 1"
REASON = '  acknowledge wording "{}"\n    en: Billing applies it.\n    fr: La facturation l’applique.\n'


def clause(number, wording, *logic, word="clause"):
    return f"{word} {number}\n  en: {wording[0]}\n  fr: {wording[1]}\n" + "".join(f"  {each}\n" for each in logic)


def reword(number, wording):
    return clause(number, wording, word="reword")


def edited(wording, *pairs):
    """Each pair is replaced at once, in whichever language has it."""
    found = []
    for text in wording:
        for at, (old, _) in enumerate(pairs):
            text = text.replace(old, chr(0xE000 + at))
        for at, (_, new) in enumerate(pairs):
            text = text.replace(chr(0xE000 + at), new)
        found.append(text)
    return tuple(found)


BASE = DECLARATIONS + clause(1, DAILY, DAILY_RULE) + clause(2, FREE, FREE_RULE) + clause(3, RECORDS)
THIRTY = edited(DAILY, ("25", "30"))


@pytest.fixture
def amended(book):
    def library(*amendments, base=BASE):
        later = (NEXT.format(at, at, at - 1) + each for at, each in enumerate(amendments, 2))
        return book(base, *later).library

    return library


def held(library, proofs=False):
    """The findings that hold wording to logic, either way round."""
    found = library.check(proofs=proofs)
    assert not [each for each in found if each["severity"] == "error" and not each["kind"].startswith("l")]
    kinds = ("logic_not_amended", "logic_differs", "nothing_acknowledged")
    return [(each["clause"], each["severity"]) for each in found if each["kind"] in kinds]


def marks(library, old="1", new="2"):
    clauses = library.redline("test", old, new, impact=True).to_dict()["languages"]["en"]
    return {each["new_label"] or each["old_label"]: each["impact"] for each in clauses if each["impact"]}


def statuses(library, old="1", new="2"):
    return {each["clause"]: each["status"] for each in library.impact("test", old, new).to_dict()["wording"]}


@pytest.mark.parametrize(
    "amendment",
    [
        reword(1, THIRTY),
        clause(1, THIRTY, DAILY_RULE),
        reword(1, edited(DAILY, ("$25", "thirty dollars"), ("25 $", "trente dollars"))),
        reword(1, edited(DAILY, ("$25", "US$25"), ("25 $", "25 $ US"))),
        reword(1, edited(DAILY, ("25", "500"), ("500", "25"))),
        reword(1, edited(DAILY, ("25", "500"), ("500", "25"), ("A late", "Each overdue"), ("tardif", "en retard"))),
        reword(1, edited(DAILY, (", up to $500", ""), (", jusqu’à 500 $", ""))),
        reword(1, edited(DAILY, ("$500.", "$500, plus $40."), ("500 $.", "500 $, plus 40 $."))),
        clause(1, edited(DAILY, ("25", "30"), ("500", "600")), DAILY_RULE.replace("25", "30")),
        clause(1, THIRTY, DAILY_RULE.replace("25", "35")),
        reword(1, THIRTY) + clause(2, edited(FREE, ("5", "30")), FREE_RULE.replace("5", "30")),
        "reword 1\n  heading en: The 30-day rule\n  heading fr: La règle des 30 jours\n",
    ],
)
def test_a_figure_that_the_logic_does_not_follow_is_an_error(amended, amendment):
    library = amended(amendment)
    assert set(held(library)) == {("1", "error")}
    impact = library.impact("test", "1", "2")
    assert not impact.proved_unchanged and "No change" not in impact.summary()
    assert statuses(library) == {"1": "unfollowed"}
    assert impact.mark("1", "1") != "wording_only"


@pytest.mark.parametrize(
    "pairs",
    [
        [("is free", "is not free")],
        [("est gratuit", "n’est pas gratuit")],
        [("is free", "may be free"), ("est gratuit", "peut être gratuit")],
        [("not more than", "less than"), ("ne dépasse pas", "est inférieur à")],
        [("not more than", "at least")],
        [("ne dépasse pas", "dépasse")],
        [("is free if it is not", "is not free if it is")],
        [("if it", "unless it"), ("si le", "sauf si le")],
        [("5 days", "5 business days"), ("5 jours", "5 jours ouvrables")],
        [("A first filing", "A filing"), ("Le premier dépôt", "Le dépôt")],
        [("first filing", "first or amended filing"), ("premier dépôt", "premier dépôt ou le dépôt modifié")],
    ],
)
def test_a_word_that_the_logic_does_not_follow_is_a_warning_and_no_all_clear(amended, pairs):
    library = amended(reword(2, edited(FREE, *pairs)))
    assert held(library) == [("2", "warning")]
    assert not library.impact("test", "1", "2").proved_unchanged


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (("It is late and unsigned.", "Il est tardif et non signé."), ("and", "or")),
        (("It is late and unsigned.", "Il est tardif et non signé."), (" et ", " ou ")),
        (("The filer shall pay.", "Le déposant doit payer."), ("shall", "may")),
        (("Pay before delivery.", "Payer avant la livraison."), ("avant", "après")),
        (("An eligible filer pays.", "Le déposant admissible paie."), ("An eligible", "An ineligible")),
        (("All of the conditions apply.", "Toutes les conditions s’appliquent."), ("All", "Any")),
        (("The fee is due each day.", "Les frais sont dus chaque jour."), ("each day", "each week")),
    ],
)
def test_a_word_replaced_by_its_rival_counts_in_either_language(amended, old, new):
    base = DECLARATIONS + clause(1, old, "fee is 0")
    assert held(amended(reword(1, edited(old, new)), base=base)) == [("1", "warning")]


@pytest.mark.parametrize(
    "amendment",
    [
        reword(
            1,
            ("Up to $500, a late filing costs $25.00 per day.", "Jusqu’à 500 $, le dépôt tardif coûte 25 $ par jour."),
        ),
        reword(
            1,
            (
                "Each late filing shall cost twenty-five dollars a day, to a maximum of $500.",
                "Tout dépôt tardif coûte vingt-cinq dollars par jour, pour un maximum de 500 $.",
            ),
        ),
        reword(2, edited(FREE, ("not more than 5", "at most five (5)"), ("ne dépasse pas 5", "est d’au plus cinq"))),
        reword(3, edited(RECORDS, ("must keep", "shall retain"), ("seven", "7"), ("doit conserver", "devra garder"))),
        clause(4, FREE, "formerly 2", FREE_RULE),
        "repeal clause 2\n" + clause(4, FREE, FREE_RULE),
        clause(1, DAILY, "fee is lesser of (500 CAD, days * 25 CAD)"),
    ],
)
def test_the_same_rule_in_other_words_is_proved_alike(amended, amendment):
    library = amended(amendment)
    assert held(library, proofs=True) == []
    impact = library.impact("test", "1", "2")
    assert impact.proved_unchanged and "it is proved that versions 1 and 2 decide" in impact.summary()
    assert set(marks(library).values()) <= {"wording_only"}


def test_figures_that_move_with_their_words_are_not_swapped(amended):
    old = ("Persons pay $10 and firms pay $20.", "Les personnes paient 10 $ et les sociétés paient 20 $.")
    new = ("Firms pay $20 and persons pay $10.", "Les sociétés paient 20 $ et les personnes paient 10 $.")
    base = DECLARATIONS + clause(1, old, "fee is 10 CAD when filer is person", "fee is 20 CAD when filer is firm")
    assert held(amended(reword(1, new), base=base)) == []
    assert held(amended(reword(1, edited(old, ("10", "20"), ("20", "10"))), base=base)) == [("1", "error")] * 2


def test_a_table_in_the_wording_is_held_by_its_rows(amended):
    def table(*rows):
        lines = "".join(f"\n    | {name} | {amount} |" for name, amount in (("X", "Y"), *rows))
        return f"Fees:\n{lines}", f"Frais :\n{lines}"

    rules = "fee is 10 CAD when filer is person", "fee is 20 CAD when filer is firm"
    base = DECLARATIONS + clause(1, table(("P", "$10"), ("F", "$20")), *rules)
    assert held(amended(reword(1, table(("F", "$20"), ("P", "$10"))), base=base)) == []
    assert held(amended(reword(1, table(("P", "$20"), ("F", "$10"))), base=base)) == [("1", "error")]


def test_a_citation_that_follows_its_clause_is_no_change(amended):
    wording = edited(FREE, ("A first", "Despite section 1, a first"), ("Le premier", "Malgré l’article 1, le premier"))
    base = DECLARATIONS + clause(1, DAILY, DAILY_RULE) + clause(2, wording, FREE_RULE) + clause(3, RECORDS)
    moved = clause(4, DAILY, "formerly 1", DAILY_RULE)
    library = amended(moved + clause(2, edited(wording, ("1", "4")), FREE_RULE.replace("1", "4")), base=base)
    assert (held(library), statuses(library)) == ([], {})


def test_a_conjunction_counts_between_citations_too(amended):
    wording = "It is due under sections 2 and 3.", "Elle est due selon les articles 2 et 3."
    base = DECLARATIONS + clause(1, wording, "fee is 0") + clause(2, RECORDS) + clause(3, BILLED)
    assert held(amended(reword(1, edited(wording, ("and", "or"))), base=base)) == [("1", "warning")]


def test_a_period_is_a_figure_even_after_the_word_rules(amended):
    wording = "It publishes the rules 30 days ahead.", "Elle publie les règles 30 jours à l’avance."
    base = DECLARATIONS + clause(1, wording, "fee is 0")
    assert held(amended(reword(1, edited(wording, ("30", "10"))), base=base)) == [("1", "error")]


def test_a_new_clause_that_repeats_a_rule_is_held_by_its_figures_alone(amended):
    rule = "fee is 0 when first and days is 0\n    despite 1"
    wording = (
        "A first and timely filing must be free.",
        "Le premier dépôt, s’il est complet et ponctuel, doit être gratuit.",
    )
    assert statuses(amended(clause(4, wording, rule))) == {}
    assert statuses(amended(clause(4, edited(wording, ("free", "$3"), ("gratuit", "de 3 $")), rule))) == {
        "4": "unfollowed"
    }


def test_a_date_is_a_figure(amended):
    wording = "From March 1, 2020, filing is free.", "À compter du 1er mars 2020, le dépôt est gratuit."
    base = BASE + clause(4, wording, "fee is 0 when date >= 2020-03-01\n    despite 1")
    assert held(amended(reword(4, edited(wording, ("March", "April"), ("mars", "avril"))), base=base)) == [
        ("4", "error")
    ]


@pytest.mark.parametrize(
    "amendment",
    [
        clause(1, THIRTY, DAILY_RULE.replace("25", "30")),
        clause(1, edited(DAILY, ("25", "500"), ("500", "25")), "fee is lesser of (500 CAD * days, 25 CAD)"),
        clause(1, edited(DAILY, (", up to $500", ""), (", jusqu’à 500 $", "")), "fee is 25 CAD * days"),
        clause(
            2,
            edited(FREE, ("not more than", "less than"), ("ne dépasse pas", "est inférieur à")),
            FREE_RULE.replace("<=", "<"),
        ),
        clause(
            4, ("Firms pay $700.", "Les sociétés paient 700 $."), "fee is 700 CAD when filer is firm\n    despite 1, 2"
        ),
        "repeal clause 2\n",
    ],
)
def test_logic_that_follows_its_wording_draws_nothing(amended, amendment):
    library = amended(amendment)
    assert held(library, proofs=True) == []
    assert statuses(library) == {}
    assert set(marks(library).values()) == {"changes_decisions"}


def test_a_figure_that_is_followed_does_not_excuse_a_word_that_is_not(amended):
    wording = edited(FREE, ("not more than 5", "less than 9"), ("ne dépasse pas 5", "est inférieur à 9"))
    assert held(amended(clause(2, wording, FREE_RULE.replace("5", "9")))) == [("2", "warning")]


def test_an_exception_is_answered_by_the_clause_that_makes_it(amended):
    wording = edited(
        DAILY, ("A late", "Subject to section 4, a late"), ("Un dépôt", "Sous réserve de l’article 4, un dépôt")
    )
    firms = clause(
        4, ("Firms pay $700.", "Les sociétés paient 700 $."), "fee is 700 CAD when filer is firm\n    despite 1, 2"
    )
    assert held(amended(reword(1, wording) + firms), proofs=True) == []


def test_only_the_solver_sees_that_logic_which_follows_changes_nothing(amended):
    """At most 400 days at $25 never reach either cap."""
    base = BASE.replace("500", "20000")
    library = amended(clause(1, edited(DAILY, ("500", "30000")), DAILY_RULE.replace("500", "30000")), base=base)
    assert (held(library), held(library, proofs=True)) == ([], [("1", "error")])


OPENING = "A late filing costs $25 a day if it is made by:", "Le dépôt tardif coûte 25 $ par jour s’il est fait par :"
PERSON, FIRM = ("a person; or", "une personne; ou"), ("a firm with 3 partners.", "une société de 3 associés.")


def test_opening_words_are_held_to_the_logic_of_their_items(amended):
    def items(*rates):
        rules = (
            f"fee is {rate} CAD * days when filer is {who}" for rate, who in zip(rates, ("person", "firm"), strict=True)
        )
        return "".join(map(clause, ("1(a)", "1(b)"), (PERSON, FIRM), rules))

    base, opening = DECLARATIONS + clause(1, OPENING) + items(25, 25), reword(1, edited(OPENING, ("25", "30")))
    assert held(amended(opening, base=base)) == [("1", "error")]
    assert held(amended(opening + items(30, 25), base=base)) == [("1", "error")]
    library = amended(opening + items(30, 30), base=base)
    assert held(library, proofs=True) == []
    assert marks(library)["1"] == "changes_decisions"


def test_an_item_is_held_to_the_logic_of_its_opening_words(amended):
    rule = "fee is 25 CAD * days when filer is person or pages is 3"
    base = DECLARATIONS + clause(1, OPENING, rule) + clause("1(a)", PERSON) + clause("1(b)", FIRM)
    four = reword("1(b)", edited(FIRM, ("3", "4")))
    assert held(amended(four, base=base)) == [("1(b)", "error")]
    assert held(amended(four + clause(1, OPENING, rule.replace("3", "4")), base=base)) == []
    assert held(amended(reword("1(a)", edited(PERSON, ("; or", "; and"), ("; ou", "; et"))), base=base)) == [
        ("1(a)", "warning")
    ]


def test_a_term_that_the_clause_reads_excuses_it_for_its_own_events_alone(amended):
    def rates(person, firm):
        return f"clause 9\n  rate is {person} CAD when filer is person\n  rate is {firm} CAD when filer is firm\n"

    wording = "A firm pays $25.", "La société paie 25 $."
    base = DECLARATIONS + "term rate: money\n" + rates(25, 25) + clause(1, wording, "fee is rate when filer is firm")
    base += "clause 2\n  fee is rate when filer is person\n"
    thirty = reword(1, edited(wording, ("25", "30")))
    assert held(amended(thirty + rates(30, 25), base=base)) == [("1", "error")]
    library = amended(thirty + rates(25, 30), base=base)
    assert held(library, proofs=True) == []
    assert marks(library)["1"] == "changes_decisions"


def test_a_changed_default_or_bound_marks_the_clause_that_states_it(amended):
    pages = "A filing is taken to have 10 pages.", "Le dépôt est réputé compter 10 pages."
    late = "No filing is taken after 400 days.", "Aucun dépôt n’est reçu après 400 jours."
    who = "The filer is presumed to be a person.", "Le déposant est présumé être une personne."
    base = DECLARATIONS.replace("firm)", "firm), default person") + clause(2, pages) + clause(3, late) + clause(4, who)
    base += "clause 1\n  fee is 1 CAD * pages * days when filer is firm\n  fee is 0 when filer is person\n"
    amendment = "fact pages: whole number, default 12\nfact days: whole number, at least 0, at most 300\n"
    amendment += "fact filer: one of (person, firm), default firm\n"
    amendment += reword(2, edited(pages, ("10", "12"))) + reword(3, edited(late, ("400", "300")))
    amendment += reword(4, edited(who, ("a person", "a firm"), ("une personne", "une société")))
    library = amended(amendment, base=base)
    assert held(library, proofs=True) == []
    assert marks(library) == dict.fromkeys("234", "changes_decisions")


def test_a_clause_that_is_split_keeps_its_figures(amended):
    daily = edited(DAILY, (", up to $500", ""), (", jusqu’à 500 $", ""))
    cap = "The fee is at most $500.", "Les frais sont d’au plus 500 $."
    assert held(amended(reword(1, daily) + clause("1(a)", cap))) == []


def test_an_official_text_may_word_a_restatement_otherwise_but_not_change_its_figures(amended):
    base = BASE.replace("wording official", "wording restated")
    official = (
        "Any person who does not file on time shall pay $25 for each day, and shall in no case pay over $500.",
        "Quiconque ne dépose pas à temps doit payer 25 $ par journée, et ne doit en aucun cas payer plus de 500 $.",
    )
    assert held(amended(reword(1, official), base=base)) == []
    assert statuses(amended(reword(1, edited(official, ("25", "30"))), base=base)) == {"1": "unfollowed"}


@pytest.mark.parametrize(
    ("amendment", "citation"),
    [
        (reword(3, edited(RECORDS, ("seven", "ten"), ("sept", "dix"))), "3"),
        (reword(3, edited(RECORDS, ("doit", "peut"))), "3"),
        (reword(3, ("[Repealed]", "[Abrogé]")), "3"),
        (reword(3, ("Notices go out by mail.", "Les avis sont envoyés par la poste.")), "3"),
        ("repeal clause 3\n", "3"),
        (clause(4, ("Notices go out by mail.", "Les avis sont envoyés par la poste.")), "4"),
    ],
)
def test_a_change_in_a_clause_with_no_logic_is_not_encoded(amended, amendment, citation):
    library = amended(amendment)
    assert held(library) == []
    assert marks(library) == {citation: "not_encoded"}
    impact = library.impact("test", "1", "2")
    assert impact.proved_unchanged
    assert impact.summary().startswith(f"The wording of clause {citation} changes in substance")
    assert "No change" not in impact.to_text() and "Aucun changement" not in impact.to_text("fr")


def test_the_redline_shows_the_mark_and_names_the_clause(amended):
    redline = amended(reword(3, edited(RECORDS, ("must", "may")))).redline("test", "1", "2", impact=True)
    for text in (redline.to_text(), redline.to_html(), redline.to_markdown()):
        assert "Changes in substance; effect not encoded" in plain(text)
        assert "no logic says what follows: 3." in plain(text)


def test_the_mark_goes_on_the_clause_that_gained_despite(amended):
    base = BASE.replace("\n    despite 1", "")
    wording = edited(FREE, ("A first", "Despite section 1, a first"), ("Le premier", "Malgré l’article 1, le premier"))
    library = amended(clause(2, wording, FREE_RULE), base=base)
    assert marks(library) == {"2": "changes_decisions"}
    assert {tuple(each["clauses"]) for each in library.impact("test", "1", "2").to_dict()["differences"]} == {("2",)}
    assert statuses(library) == {}


def test_the_mark_goes_on_the_clause_that_gained_subject_to(amended):
    library = amended(clause(1, DAILY, DAILY_RULE + "\n    subject to 2"), base=BASE.replace("\n    despite 1", ""))
    assert marks(library) == {"1": "changes_decisions"}


BILLED = "It is billed within 30 days.", "Elle est facturée dans les 30 jours."
BILLING = DECLARATIONS + clause(1, BILLED, "fee is 0")


def billed(days, subject=None):
    return reword(1, edited(BILLED, ("30", str(days)))) + (REASON.format(subject) if subject else "")


@pytest.mark.parametrize("subject", ["60 days", "30 jours", "1"])
def test_an_acknowledged_change_passes_with_its_reason_in_the_report(amended, subject):
    library = amended(billed(60, subject), base=BILLING)
    assert held(library, proofs=True) == []
    for old, new in ("12", "21"):
        impact = library.impact("test", old, new)
        assert impact.proved_unchanged and "No change" not in impact.summary()
        assert "Billing applies it." in plain(impact.to_text()) and "La facturation" in plain(impact.to_text("fr"))
    assert marks(library) == {"1": "not_encoded"}


def test_the_finding_points_at_the_figure_and_its_hint_works(amended):
    (found,) = (each for each in amended(billed(60), base=BILLING).check() if each["severity"] == "error")
    assert "“30 days” becomes “60 days”" in found["message"] and found["line"] == 7
    assert found["hint"].endswith('acknowledge wording "60 days"')


def test_an_acknowledgement_covers_its_own_change_in_its_own_version(amended):
    assert held(amended(billed(60, "90 days"), base=BILLING)) == [("1", "error"), ("1", "warning")]
    library = amended(billed(60, "1"), billed(90), base=BILLING)
    assert held(library) == [("1", "error")]
    assert statuses(library, "1", "3") == statuses(library, "2", "3") == {"1": "unfollowed"}
    library = amended(billed(60, "60 days"), clause(2, RECORDS), base=BILLING)
    assert statuses(library, "1", "3") == {"1": "acknowledged", "2": "not_encoded"}


def test_a_filing_is_refused_for_a_figure_that_an_earlier_version_left_behind(amended, tmp_path):
    library = amended(billed(60), clause(2, RECORDS), base=BILLING)
    with pytest.raises(inforce.InforceError, match="“30 days” becomes “60 days”"):
        library.filing("test", "1", "3", tmp_path / "filing")
    assert not (tmp_path / "filing").exists()


def test_an_edit_since_a_commit_is_held_too(amended, own_git, cli, tmp_path):
    amended(base=BILLING)
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Start"]):
        subprocess.run(["git", *command], check=True, cwd=tmp_path)
    amended(base=BILLING.replace("30", "60"))
    ran = cli("impact", "test", "1@HEAD", "1", "--rulebooks", "rulebooks")
    assert ran.status == 1 and "“30 days” becomes “60 days”" in plain(ran.out)


@needs_shared
def test_doubling_the_threshold_for_futures_in_the_wording_alone_is_an_error(draft):
    text = (SHARED / "faults/drafting/futures-only.rules").read_text("utf-8").partition("based on 2021")[2]
    errors = [each for each in draft("cdcc-a9", "2021", text) if each["severity"] == "error"]
    assert [(each["kind"], each["clause"]) for each in errors] == [("logic_not_amended", "A-902(4)")]
