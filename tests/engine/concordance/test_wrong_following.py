"""Logic that is amended along with its wording, but not as the wording is. Each case has its right logic too."""

import pytest

DECLARED = """
wording official
decision charge
  gives fee, deadline
fact qty: whole number, at least 0
fact days_late: whole number
fact amt: money
fact notice: date
fact member: yes/no
  en: Member
  fr: Membre
fact large: yes/no
  en: Order of more than 900 contracts
  fr: Ordre de plus de 900 contrats
fact product: one of
  | fut | future | contrat à terme |
  | opt | option | option |
term fee: money
term deadline: date
clause 9
  otherwise fee is 0
  otherwise deadline is notice
"""
NEXT = "rulebook test\nversion 2\nin force from 2022-01-01\nbased on 1\nwording official\n"
UNRELATED = ("no_label", "not_exercised")
DIFFERS, ERROR, WARNING = ("logic_differs", "error"), ("logic_not_amended", "error"), ("logic_not_amended", "warning")


def clause(wording, logic, number="1"):
    lines = "".join(f"  {each}\n" for each in logic.split("; ") if each)
    return f"clause {number}\n  en: {wording[0]}\n  fr: {wording[1]}\n{lines}"


@pytest.fixture
def found(book):
    def findings(base, amendment):
        checked = book(DECLARED + base, NEXT + amendment).library.check(proofs=False)
        return {(each["kind"], each["severity"]) for each in checked if each["kind"] not in UNRELATED}

    return findings


def due(en, fr):
    return f"The report is due {en} the notice.", f"Le rapport est dû {fr} l’avis."


def costs(en, fr):
    return f"The fee is {en}.", f"Les frais sont de {fr}."


def late(en, fr):
    return costs(f"$2 if the filing is {en} late", f"2 $ si le retard est {fr}")


def both(future, option):
    return costs(
        f"${future} for a future and ${option} for an option",
        f"{future} $ pour un contrat à terme et de {option} $ pour une option",
    )


def rates(future, option):
    return f"fee is {future} CAD when product is fut; fee is {option} CAD when product is opt"


def order(en, fr):
    return costs(f"$5 if it is a member’s {en} 100 contracts", f"5 $ s’il s’agit d’un membre {fr} 100 contrats")


def daily(rate, cap):
    return costs(f"${rate} a day, up to ${cap}", f"{rate} $ par jour, jusqu’à {cap} $")


TEN_DAYS = due("10 days after", "10 jours après"), "deadline is 10 days after notice"
PERCENT = costs("2% of the amount", "2 % du montant"), "fee is amt * 2%"
EACH = costs("$2 per contract", "2 $ par contrat"), "fee is 2 CAD * qty"
CAPPED = costs("$2 per contract, up to $500", "2 $ par contrat, jusqu’à 500 $")
LATE = late("at most 5 days", "d’au plus 5 jours"), "fee is 2 CAD when qty <= 5"
MEMBER = order("and for more than", "et de plus de"), "fee is 5 CAD when member and qty > 100"
# The clause as it was; its new wording; wrong logic, and what it draws; right logic.
CASES = {
    "months as days": (
        TEN_DAYS,
        due("3 months after", "3 mois après"),
        ("deadline is 3 days after notice", DIFFERS),
        ["deadline is 3 months after notice"],
    ),
    "a year as a day": (
        TEN_DAYS,
        due("1 year after", "1 an après"),
        ("deadline is 1 day after notice", DIFFERS),
        ["deadline is 1 year after notice", "deadline is 12 months after notice"],
    ),
    "weeks in a count of days": (
        LATE,
        late("at most 2 weeks", "d’au plus 2 semaines"),
        ("fee is 2 CAD when qty <= 2", ERROR),
        ["fee is 2 CAD when qty <= 14"],
    ),
    "weeks against a name in days": (
        LATE,
        late("at most 3 weeks", "d’au plus 3 semaines"),
        ("fee is 2 CAD when days_late <= 3", DIFFERS),
        ["fee is 2 CAD when days_late <= 21"],
    ),
    "a percent as a factor": (
        PERCENT,
        costs("3% of the amount", "3 % du montant"),
        ("fee is amt * 3", DIFFERS),
        ["fee is amt * 3%", "fee is amt * 0.03"],
    ),
    "one percent as the whole": (
        PERCENT,
        costs("1% of the amount", "1 % du montant"),
        ("fee is amt * 1", DIFFERS),
        ["fee is amt * 1%"],
    ),
    "a percent of a percent": (
        PERCENT,
        costs("3% of the amount", "3 % du montant"),
        ("fee is amt * 0.03%", DIFFERS),
        [],
    ),
    "dollars as a percent": (PERCENT, costs("$3", "3 $"), ("fee is amt * 3%", DIFFERS), ["fee is 3 CAD"]),
    "a cap left out": (
        EACH,
        costs("$3 per contract, up to $500", "3 $ par contrat, jusqu’à 500 $"),
        ("fee is 3 CAD * qty", ERROR),
        ["fee is lesser of (3 CAD * qty, 500 CAD)"],
    ),
    "a threshold left out": (
        EACH,
        costs("$2 per contract beyond 900 contracts", "2 $ par contrat au-delà de 900 contrats"),
        ("fee is 2 CAD * qty when member", ERROR),
        ["fee is 2 CAD * qty when large", "fee is 2 CAD * qty when qty > 900"],
    ),
    "a rate and its cap crossed": (
        (daily(25, 500), "fee is lesser of (25 CAD * qty, 500 CAD)"),
        daily(30, 600),
        ("fee is lesser of (600 CAD * qty, 30 CAD)", ERROR),
        ["fee is lesser of (30 CAD * qty, 600 CAD)", "fee is lesser of (600 CAD, qty * 30 CAD)"],
    ),
    "two rates crossed": ((both(5, 8), rates(5, 8)), both(6, 9), (rates(9, 6), DIFFERS), [rates(6, 9)]),
    "the other of two equal rates": ((both(5, 5), rates(5, 5)), both(7, 5), (rates(5, 7), DIFFERS), [rates(7, 5)]),
    "both of two equal rates": ((both(5, 5), rates(5, 5)), both(7, 5), (rates(7, 7), DIFFERS), []),
    "the edge on the wrong side": (
        LATE,
        late("less than 5 days", "de moins de 5 jours"),
        ("fee is 2 CAD when qty > 5", WARNING),
        ["fee is 2 CAD when qty < 5", "fee is 2 CAD when 5 > qty", "fee is 2 CAD when not qty >= 5"],
    ),
    "the opposite test": (
        LATE,
        late("at least 5 days", "d’au moins 5 jours"),
        ("fee is 2 CAD when qty < 5", WARNING),
        ["fee is 2 CAD when qty >= 5", "fee is 2 CAD when qty > 5 or qty is 5"],
    ),
    "a test from its other side": (
        (LATE[0], "fee is 0 when qty > 5; fee is 2 CAD when qty <= 5"),
        late("less than 5 days", "de moins de 5 jours"),
        ("fee is 0 when qty < 5; fee is 2 CAD when qty >= 5", WARNING),
        ["fee is 0 when qty >= 5; fee is 2 CAD when qty < 5"],
    ),
    "a sign turned with its figure": (
        LATE,
        late("at most 10 days", "d’au plus 10 jours"),
        ("fee is 2 CAD when qty > 10", WARNING),
        ["fee is 2 CAD when qty <= 10"],
    ),
    "before for after": (
        TEN_DAYS,
        due("15 days after", "15 jours après"),
        ("deadline is 15 days before notice", WARNING),
        ["deadline is 15 days after notice"],
    ),
    "a floor for a cap": (
        EACH,
        CAPPED,
        ("fee is greater of (2 CAD * qty, 500 CAD)", WARNING),
        ["fee is lesser of (2 CAD * qty, 500 CAD)"],
    ),
    "a cap hides an exception": (
        EACH,
        costs(
            "$2 per contract, up to $500, except for members", "2 $ par contrat, jusqu’à 500 $, sauf pour les membres"
        ),
        ("fee is lesser of (2 CAD * qty, 500 CAD)", WARNING),
        ["fee is lesser of (2 CAD * qty, 500 CAD) when not member"],
    ),
    "only those who are excepted": (
        EACH,
        costs("$2 per contract, except for a member", "2 $ par contrat, sauf pour un membre"),
        ("fee is 2 CAD * qty when member", WARNING),
        ["fee is 2 CAD * qty when not member", "fee is 2 CAD * qty when not member; fee is 0 when member"],
    ),
    "a negation for an or": (
        MEMBER,
        order("or for more than", "ou de plus de"),
        ("fee is 5 CAD when not member and qty > 100", WARNING),
        [
            "fee is 5 CAD when member or qty > 100",
            "fee is 5 CAD when member; fee is 5 CAD when qty > 100",
            "fee is 5 CAD when not (not member and qty <= 100)",
        ],
    ),
    "an edge hides an or": (
        MEMBER,
        order("or for at least", "ou d’au moins"),
        ("fee is 5 CAD when member and qty >= 100", WARNING),
        ["fee is 5 CAD when member or qty >= 100"],
    ),
    "an or hides an edge": (
        MEMBER,
        order("or for at least", "ou d’au moins"),
        ("fee is 5 CAD when member or qty > 100", WARNING),
        [],
    ),
    "rounded the other way": (
        (costs("rounded to the nearest $5", "la tranche de 5 $ la plus proche"), "fee is amt rounded to 5 CAD"),
        costs("rounded up to the $5", "la tranche de 5 $ à la hausse"),
        ("fee is amt rounded down to 5 CAD", WARNING),
        ["fee is amt rounded up to 5 CAD"],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_wrong_logic_is_found_and_right_logic_is_not(found, name):
    base, wording, (wrong, finding), rights = CASES[name]
    assert finding in found(clause(*base), clause(wording, wrong))
    for right in rights:
        assert found(clause(*base), clause(wording, right)) == set(), right


def sizes(small, large):
    return costs(f"${small} if it is small and ${large} if not", f"{small} $ s’il est petit et de {large} $ sinon")


def test_a_figure_that_the_wording_keeps_once_stays_in_the_logic(found):
    logic = "fee is {} CAD when not large; fee is {} CAD when large"
    base = clause(sizes(5, 5), logic.format(5, 5))
    assert found(base, clause(sizes(7, 5), logic.format(7, 7))) == {WARNING}
    assert found(base, clause(sizes(7, 5), logic.format(7, 5))) == set()


@pytest.mark.parametrize(
    ("english", "french", "logic"),
    [
        ("up to $500", "jusqu’à 500 $", "fee is 2 CAD * qty when amt < 500 CAD; fee is 500 CAD when amt >= 500 CAD"),
        (
            "and shall not exceed $500",
            "et ne peuvent en aucun cas dépasser 500 $",
            "fee is lesser of (2 CAD * qty, 500 CAD)",
        ),
        ("unless the member is absent", "sauf si le membre est absent", "fee is 2 CAD * qty when member"),
        ("except for the first 10", "sauf pour les 10 premiers", "fee is 2 CAD * greater of (qty - 10, 0)"),
        ("except for options", "sauf pour les options", "fee is 2 CAD * qty when product is fut"),
        ("for 100 contracts or more", "pour 100 contrats ou plus", "fee is 2 CAD * qty when qty >= 100"),
        ("after March 1, 2023", "après le 1er mars 2023", "fee is 2 CAD * qty when date > 2023-03-01"),
    ],
)
def test_a_proviso_may_be_encoded_in_many_ways(found, english, french, logic):
    wording = costs(f"$2 per contract, {english}", f"2 $ par contrat, {french}")
    assert found(clause(*EACH), clause(wording, logic)) == set()


def test_figures_whose_order_does_not_count_have_no_wrong_place(found):
    def lots(one, other):
        return costs(f"$5 for {one} or {other} contracts", f"5 $ pour {one} ou {other} contrats")

    logic = "fee is 5 CAD when qty is one of ({}, {})"
    assert found(clause(lots(10, 20), logic.format(10, 20)), clause(lots(15, 25), logic.format(25, 15))) == set()


def test_a_percent_may_be_written_in_hundredths(found):
    amended = clause(costs("3% of the amount", "3 % du montant"), "fee is amt * 3 / 100")
    assert DIFFERS not in found(clause(*PERCENT), amended)


def test_a_new_clause_has_all_its_figures_in_its_logic(found):
    wording = "A member pays $1 per contract, up to $300.", "Le membre paie 1 $ par contrat, jusqu’à 300 $."
    for value, expected in (("1 CAD * qty", {ERROR}), ("0", {ERROR}), ("lesser of (1 CAD * qty, 300 CAD)", set())):
        assert found(clause(*EACH), clause(wording, f"fee is {value} when member;   despite 1", "2")) == expected


def test_the_figure_that_a_new_clause_leaves_out_may_be_acknowledged(found):
    wording = "A member pays $1, within 30 days.", "Le membre paie 1 $, dans les 30 jours."
    logic = 'fee is 1 CAD when member;   despite 1; acknowledge wording "30 days";   en: Billing.;   fr: Facturation.'
    assert found(clause(*EACH), clause(wording, logic, "2")) == set()


def test_a_sentence_may_be_turned_round_as_its_figures_change(found):
    wording = costs("$9 for an option and $6 for a future", "9 $ pour une option et de 6 $ pour un contrat à terme")
    assert found(clause(both(5, 8), rates(5, 8)), clause(wording, rates(6, 9))) == set()


def test_both_languages_replace_a_figure_alike_even_with_no_logic(found):
    crossed = both(6, 9)[0], both(9, 6)[1]
    assert found(clause(both(5, 8), ""), clause(crossed, "")) == {("languages_differ", "error")}


def test_a_limit_in_opening_words_binds_every_item(found):
    def items(en, fr, *signs):
        text = clause((f"For an order of {en} 100 contracts:", f"Pour l’ordre {fr} 100 contrats :"), "")
        for item, product, sign in zip("ab", ("fut", "opt"), signs, strict=True):
            text += clause(("$5;", "5 $;"), f"fee is 5 CAD when product is {product} and qty {sign} 100", f"1({item})")
        return text

    base = items("more than", "de plus de", ">", ">")
    assert found(base, items("at least", "d’au moins", ">=", ">")) == {WARNING}
    assert found(base, items("at least", "d’au moins", ">=", ">=")) == set()
