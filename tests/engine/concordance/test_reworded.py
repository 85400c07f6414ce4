"""How a change of words is read: as substance, as a rewording that a reader must judge, or as harmless."""

import re

import pytest

from support import plain

DECLARATIONS = """
wording official
decision charge
  gives fee
fact member: yes/no
  en: Member
  fr: Membre
fact product: one of
  | fut | future | contrat à terme |
  | opt | option | option |
term fee: money
authority committee
  en: the Committee
  fr: le Comité
"""
NEXT = "rulebook test\nversion 2\nin force from 2022-01-01\nbased on 1\nwording official\n"


def clause(number, wording, *logic, side=0):
    """In `wording`, the English and the French are parted by `//`, and `[old>new]` is a change."""
    en, fr = re.sub(r"\[(.*?)>(.*?)\]", lambda found: found[side + 1], wording).split(" // ")
    return f"clause {number}\n  en: {en}\n  fr: {fr}\n" + "".join(f"  {each}\n" for each in logic)


@pytest.fixture
def amended(book):
    def library(wording, rule="fee is 0", new_rule=None, base="", amendment=""):
        old, new = clause(1, wording, rule), clause(1, wording, new_rule or rule, side=1)
        return book(DECLARATIONS + old + base, NEXT + new + amendment).library

    return library


def compared(library):
    return library.impact("test", "1", "2")


def named(impact):
    return [each["clause"] for each in impact.to_dict()["reworded"]]


@pytest.mark.parametrize(
    "wording",
    [
        "The fee is $5[> per contract]. // Les frais sont de 5 $[> par contrat].",
        "The issuer is rated [AA>BBB]. // L’émetteur est noté [AA>BBB].",
        "The issuer is rated [AA>Aa]. // L’émetteur est noté [AA>Aa].",
        "A late filing is billed. // Le dépôt [tardif>incomplet] est facturé.",
    ],
)
def test_a_rewording_is_named_and_still_proved(amended, wording):
    impact = compared(amended(wording))
    assert impact.proved_unchanged and impact.mark("1", "1") == "wording_only"
    assert named(impact) == ["1"]
    assert impact.summary().startswith("The words of clause 1 were changed")
    assert "a reader must judge" in impact.summary() and "it is proved" in impact.summary()
    assert "article 1 a été modifié" in plain(impact.summary("fr"))
    assert "No change" not in impact.to_text() and "Aucun changement" not in impact.to_text("fr")


@pytest.mark.parametrize(
    "wording",
    [
        "The fee is [$25>$25.00]. // L[’>']amende est de [25 $>vingt-cinq dollars].",
        "It [must>shall] keep them [seven>7] years. // Il [doit>devra] les garder sept ans.",
    ],
)
def test_what_is_known_to_be_harmless_is_no_change(amended, wording):
    assert compared(amended(wording)).summary().startswith("No change")


def test_a_citation_is_harmless_only_if_it_follows_its_clause(amended):
    records, wording = "Keep records. // Gardez les dossiers.", "See section [2>4]. // Voir l’article [2>4]."
    moved = clause(4, records, "formerly 2")
    assert named(compared(amended(wording, base=clause(2, records), amendment=moved))) == []
    assert named(compared(amended(wording, base=clause(2, records) + clause(4, "Pay. // Payez.")))) == ["1"]


def test_a_figure_that_is_followed_does_not_hide_other_words(amended):
    wording, rules = "A late filing costs [$25>$30]. // Le retard coûte [25>30] $.", ("fee is 25 CAD", "fee is 30 CAD")
    assert named(compared(amended(wording, *rules))) == []
    impact = compared(amended(wording.replace("late", "[late>paper]"), *rules))
    assert "In clause 1, words were changed along with the logic" in impact.summary()


def test_the_report_names_those_that_the_summary_has_no_room_for(amended):
    wording = "The form is [blue>red]. // Le formulaire est [bleu>rouge]."
    old, new = ("".join(clause(at, wording, side=side) for at in range(2, 21)) for side in (0, 1))
    impact = compared(amended(wording, base=old, amendment=new))
    assert "clause 12 and 8 other clauses" in impact.summary()
    assert "clause 19 and clause 20" in plain(impact.to_text())
