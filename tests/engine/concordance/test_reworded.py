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


def test_a_reason_given_for_a_figure_does_not_hide_other_words(amended):
    reason = '  acknowledge wording "60 days"\n    en: Not encoded.\n    fr: Non codé.\n'
    wording = "It is billed in [30>60] days. // Il est facturé en [30>60] jours."
    assert named(compared(amended(wording, amendment=reason))) == []
    assert named(compared(amended(wording.replace("billed", "[billed>paid]"), amendment=reason))) == ["1"]


def test_the_report_names_those_that_the_summary_has_no_room_for(amended):
    wording = "The form is [blue>red]. // Le formulaire est [bleu>rouge]."
    old, new = ("".join(clause(at, wording, side=side) for at in range(2, 21)) for side in (0, 1))
    impact = compared(amended(wording, base=old, amendment=new))
    assert "clause 12 and 8 other clauses" in impact.summary()
    assert "clause 19 and clause 20" in plain(impact.to_text())


def changes(library):
    """Each change of substance, as `kind: old>new`."""
    found = [each for clause in compared(library).to_dict()["wording"] for each in clause["changes"]]
    return [plain(f"{each['kind']}: {each['old'] or ''}>{each['new'] or ''}") for each in found]


def findings(library):
    found = (each for each in library.check(proofs=False) if each["kind"] not in ("no_label", "not_exercised"))
    return [(each["kind"], each["severity"]) for each in found]


@pytest.mark.parametrize(
    ("wording", "expected"),
    [
        ("The fee is [>-]$2. // Les frais sont de [>-]2 $.", "$2>-$2"),
        ("The fee is $[>-]2. // Les frais sont de [>−]2 $.", "$2>$-2"),
        ("The rate is [>−]0.5%. // Le taux est de [>−]0,5 %.", "0.5%>−0.5%"),
        ("It costs $500[>K]. // Il coûte 500 [>k]$.", "$500>$500K"),
        ("It costs $5[M>B]. // Il coûte 5 [M>G]$.", "$5M>$5B"),
        ("It takes 4[> hundred] lots. // Il faut 4[> centaines de] lots.", "4>4 hundred"),
        ("It costs $2 per [>dozen ]lots. // Il coûte 2 $ par [>douzaine de ]lots.", ">dozen"),
        ("The fee is [due>tripled]. // Les frais sont [dus>triplés].", ">tripled"),
        ("It costs [>HK]$2. // Il coûte [>HK]$2.", "$2>HK$2"),
        ("It costs $2[> (U.S.)]. // Il coûte 2 $[> US].", "$2>$2 (U.S.)"),
        ("It costs [>US]$2. // Il coûte 2 $[> en monnaie des États-Unis].", "$2>US$2"),
        ("It costs $2[> in U.S. funds]. // Il coûte 2 $[> (É.-U.)].", "$2>$2 in U.S. funds"),
    ],
)
def test_a_sign_a_scale_or_a_currency_is_part_of_the_figure(amended, wording, expected):
    library = amended(wording)
    assert changes(library) == [f"figure: {expected}"]
    assert findings(library) == [("logic_not_amended", "error")]


@pytest.mark.parametrize(
    ("english", "french"),
    [
        ("It is due 10 [>trading ]days later.", "Il est dû dans 10 jours[> de bourse]."),
        ("It is due 10 [>clear ]days later.", "Il est dû dans 10 jours[> francs]."),
        ("It is due 10 [calendar>business] days later.", "Il est dû dans 10 jours [civils>ouvrables]."),
        ("It is due 10 [business>trading] days later.", "Il est dû dans 10 jours [ouvrables>de négociation]."),
        ("Interest is 2% per [annum>month].", "L’intérêt est de 2 % [l’an>par mois]."),
        ("File at 4:00 p.m. [Eastern>Pacific] Time.", "Déposer à 16 h, heure [de l’Est>du Pacifique]."),
        ("It is paid in [Canadian>U.S.] dollars.", "Il est payé en dollars [canadiens>américains]."),
        ("Loans are [permitted>prohibited].", "Les prêts sont [permis>interdits]."),
        ("The fee [includes>excludes] taxes.", "Les frais [comprennent>excluent] les taxes."),
        ("A deposit is [required>optional].", "Le dépôt est [obligatoire>facultatif]."),
        ("Use the price of the [preceding>following] day.", "Prendre le cours du jour [précédent>suivant]."),
        ("Use the [gross>net] position.", "Prendre la position [brute>nette]."),
        ("A filing [costs>ceases to cost] $25.", "Le dépôt [coûte>cesse de coûter] 25 $."),
        ("The fee is [due>waived].", "Le déposant est [redevable>dispensé] des frais."),
        ("The value is [multiplied>divided] by 4.", "La valeur est [multipliée>divisée] par 4."),
        ("Margin = value [+>-] premium.", "Marge = valeur [+>-] prime."),
        ("Margin = value [×>/] 4.", "Marge = valeur [×>÷] 4."),
        ("It costs $5 for [a future>an option].", "Il coûte 5 $ pour [le contrat à terme>l’option]."),
        ("It is billed.[> Dealers pay at the counter.]", "Il est facturé.[> Le courtier paie au comptoir.]"),
        ("It is billed.[ Dealers pay at the counter.>]", "Il est facturé.[ Le courtier paie au comptoir.>]"),
        ("It is due[>, provided that trading was halted].", "Il est dû[>, pourvu que la séance soit levée]."),
    ],
)
def test_an_operative_change_is_read_in_each_language(amended, english, french):
    def kept(text):
        return re.sub(r"\[(.*?)>.*?\]", r"\1", text)

    for wording in (f"{english} // {kept(french)}", f"{kept(english)} // {french}"):
        assert ("logic_not_amended", "warning") in findings(amended(wording)), wording
    assert len(changes(amended(f"{english} // {french}"))) == 1


def test_a_figure_that_is_followed_does_not_hide_the_kind_of_day(amended):
    wording = "It is due [10>15 business] days later. // Il est dû dans [10>15] jours."
    rules = (f"fee is 0 when {days} days after date > 2020-01-01" for days in (10, 15))
    assert changes(amended(wording, *rules)) == ["operative: >business days"]


def test_a_sign_that_the_logic_follows_draws_nothing(amended):
    assert findings(amended("It is [>-]$2. // Il est de [>-]2 $.", "fee is 2 CAD", "fee is -2 CAD")) == []


def test_a_name_that_the_logic_holds_may_not_go_unnoticed(amended):
    wording = "The [Committee>Board] sets the fee. // Le [Comité>Conseil] fixe les frais."
    assert changes(amended(wording, "fee is left to committee")) == ["name: Committee>"]
    wording = "It is free for a [member>dealer]. // Il est gratuit pour le [membre>courtier]."
    assert changes(amended(wording, "fee is 0 when member")) == ["name: member>"]


def test_names_that_trade_their_figures_are_a_change(amended):
    wording = "It is $5 for [futures>options] and $8 for [options>futures]. // Il est de 5 $ ou de 8 $."
    assert changes(amended(wording)) == ["name: futures>options", "name: options>futures"]


@pytest.mark.parametrize(
    "wording",
    [
        "The fee is [$5 for a future and $8 for an option>$8 for an option and $5 for a future]. // Les frais sont "
        "[de 5 $ pour un contrat à terme et de 8 $ pour une option>de 8 $ pour une option et de 5 $ pour un contrat à "
        "terme].",
        "It is due after [14 days>two weeks]. // Il est dû après [14 jours>deux semaines].",
        "It costs [$2,000,000>$2M]. // Il coûte [2 000 000 $>2 M$].",
        "It costs [$500,000>$500K]. // Il coûte [500 000 $>500 k$].",
        "It costs [$5 to $10>$5-$10]. // Il coûte [de 5 $ à 10 $>5 $-10 $].",
        "It is due after 10 [>calendar ]days. // Il est dû après 10 jours[> civils].",
        "The fee [is>shall be] $5. // Les frais [sont>doivent être] de 5 $.",
        "It pays no fee if the delay [is at most>does not exceed] 5 days. // Il ne paie aucuns frais si le retard "
        "[est d’au plus>n’excède pas] 5 jours.",
        "A member [pays no>is exempt from the] fee. // Le membre [ne paie aucuns>est exempté des] frais.",
        "The fee is billed[, payable>. The fee is payable] at the counter. // Il est facturé[,>. Il est] payable ici.",
        "[A late filing is billed>It is billed if the filing is late]. // "
        "[Le dépôt tardif est facturé>Il est facturé si le dépôt est tardif].",
    ],
)
def test_the_same_substance_in_other_words_draws_nothing(amended, wording):
    library = amended(wording)
    assert (changes(library), findings(library)) == ([], [])
