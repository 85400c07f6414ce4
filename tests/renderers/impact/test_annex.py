"""What the report says of each kind of amendment. Expected sentences are worked out from the rules below."""

import pickle
import random
import re
from datetime import date
from fractions import Fraction

import pytest

from inforce.engine.impact.items.edits import LimitTest, between, statements_of
from inforce.engine.model.program import Node
from inforce.engine.model.types import NUMBER, WHOLE
from inforce.engine.model.values import COMPARISONS
from inforce.impact import ImpactOutline, impact
from inforce.renderers.impact.amounts import Amounts
from inforce.renderers.impact.logic_words import LogicWords
from support import plain

FEES = """
decision charge
  en: Fee for a filing
  fr: Frais de dépôt
  by default
  gives fee, due
authority registrar
  en: the Registrar
  fr: le registraire
authority board
  en: the Board
  fr: le conseil
fact days: whole number, at least 0
  en: Days late
  fr: Jours de retard
fact first: yes/no, default no
  en: First filing
  fr: Premier dépôt
fact filer: one of
  en: Filer
  fr: Déposant
  | person | person | particulier |
  | firm   | firm   | société     |
  | trust  | trust  | fiducie     |
term fee: money
  en: Fee
  fr: Frais
term due: date
  en: Deadline
  fr: Échéance
term longest: whole number
  en: Longest delay
  fr: Retard maximal
clause 1
  fee is lesser of (25 CAD * days, 500 CAD)
clause 2
  fee is 0 when first and filer is person and days is at most 5
    despite 1
clause 3
  due is 30 days after date
clause 4
  longest is 1000
clause 5
  left to registrar when days > longest
    en: Too late.
    fr: Trop tard.
"""
DIVIDENDS = """
decision adjustment
  en: Adjustment
  fr: Rajustement
  by default
  gives outcome
decision notice
  en: Notice
  fr: Avis
  gives notified
fact instrument: one of
  en: Instrument
  fr: Instrument
  | option | option | option          |
  | future | future | contrat à terme |
fact dividend: money in USD, at least 0
  en: Dividend per share
  fr: Dividende par action
fact unit: whole number, more than 0, default 100
  en: Unit of Trading
  fr: Quotité de négociation
term outcome: one of
  en: Outcome
  fr: Résultat
  | adjust | adjust        | rajustement       |
  | leave  | no adjustment | aucun rajustement |
term notified: yes/no
  en: Members notified
  fr: Membres avisés
term small: yes/no
  en: Below the threshold
  fr: Sous le seuil
clause A(1)
  small means dividend < 0.125 USD when unit <= 100
  small means dividend * unit < 12.50 USD when unit > 100
clause A(2)
  outcome is leave when instrument is option and small
  outcome is leave when instrument is future and small
  otherwise outcome is adjust
clause A(3)
  notified means outcome is adjust
"""
DELAYS = """
decision wait
  en: Wait
  fr: Attente
  gives delay
fact quantity: whole number, at least 1
  en: Quantity
  fr: Quantité
fact product: one of (CGB, EMF)
  en: Product
  fr: Produit
term delay: duration
  en: Delay
  fr: Délai
clause 1
  table
    | when product | when quantity | delay      |
    | CGB          | any           | 5 seconds  |
    | EMF          | at least 100  | 0 seconds  |
    | EMF          | less than 100 | 15 seconds |
"""
RAISED = {"0.125": "0.15", "12.50": "15"}


@pytest.fixture
def amended(book):
    """The library in which version 2 is version 1 with some words replaced."""

    def build(base, replacements, standing="draft"):
        base = text = re.sub(r"(?m)^clause .*\n", r"\g<0>  en: Text.\n  fr: Texte.\n", base)
        for old, new in replacements.items():
            assert old in text
            text = text.replace(old, new)
        return book(base, f"rulebook test\nversion 2\n{standing}\ncurrency CAD\n{text}").library

    return build


def opening(found, lang="en"):
    return plain(" ".join(found.report.changes(lang)))


@pytest.mark.parametrize(
    ("base", "replacements", "english", "french"),
    [
        (
            FEES,
            {"at most 5": "at most 10"},
            "rises from 5 to 10. From 6 to 10 inclusive, where “Filer” is “person”",
            "est porté de 5 à 10. De 6 à 10 inclusivement, lorsque",
        ),
        (FEES, {"is at most 5": "< 5"}, "Where “Days late” is exactly 5,", "moins de 5 (auparavant : au plus 5)"),
        (
            FEES,
            {"25 CAD": "27.50 CAD", "500 CAD": "400 CAD"},
            "the rate goes from $25 to $27.50 and the cap goes from $500 to $400",
            "le taux passe de 25 $ à 27,50 $ et le plafond passe de 500 $ à 400 $",
        ),
        (FEES, {"fee is 0": "fee is 10 CAD"}, "“Fee” is now $10 instead of $0.", "de 10 $ au lieu de 0 $."),
        (FEES, {"30 days": "45 days"}, "the period goes from 30 days to 45 days", "de 30 jours à 45 jours"),
        (
            FEES,
            {"first and ": ""},
            "no longer has this condition: the answer to “First filing” is yes.",
            "n’est plus assortie de la condition suivante : la réponse à « Premier dépôt » est oui.",
        ),
        (
            FEES,
            {"first and ": "first and days > 1 and "},
            "has a new condition: “Days late” is more than 1.",
            "le nombre « Jours de retard » dépasse 1.",
        ),
        (
            FEES,
            {"is person": "is one of (person, trust)"},
            "now extends to the case where “Filer” is “trust”",
            "au cas où l’élément « Déposant » est « fiducie »",
        ),
        (FEES, {"first and filer": "first or filer"}, "It replaces this one:", "Celle-ci remplace la suivante :"),
        (FEES, {"default no": "default yes"}, "now taken to be “yes” instead of “no”", "« oui » au lieu de « non »"),
        (
            FEES,
            {"at least 0": "at least 3"},
            "now refused as invalid where “Days late” is from 0 to 2 inclusive",
            "se situe entre 0 et 2 inclusivement",
        ),
        (
            FEES,
            {"days: whole number": "days: number"},
            "is now a number. It was a whole",
            "désormais d’un nombre, et non",
        ),
        (FEES, {"to registrar": "to board"}, "passes from the Registrar to the Board", "du registraire au conseil"),
        (
            FEES,
            {"is 1000": "is 2000"},
            "from 1,001 to 2,000 inclusive and the other conditions are met, the event is no longer left to the Reg",
            "n’est plus laissé à l’appréciation du registraire",
        ),
        (FEES, {"fee, due": "fee, due, longest"}, "now also gives “Longest delay”", "Nouveau résultat : Retard max"),
        (
            DELAYS,
            {"15 seconds": "20 seconds"},
            "Where “Product” is “EMF” and “Quantity” is less than 100, “Delay” is now 20 seconds instead of 15 seconds",
            "de 20 secondes au lieu de 15 secondes",
        ),
        (
            DELAYS,
            {" 100 ": " 150 "},
            "From 100 to 149 inclusive, where “Product” is “EMF” and the other conditions are met, “Delay” is now 15 s",
            "De 100 à 149 inclusivement",
        ),
    ],
)
def test_each_usual_amendment_is_one_item_in_plain_words(amended, base, replacements, english, french):
    found = amended(base, replacements).impact("test", "1", "2")
    assert opening(found).count(plain(english)) == 1
    assert plain(french) in opening(found, "fr")
    assert len(found.to_dict()["items"]) == 1
    assert "differ in one way" in found.summary()


def test_a_threshold_gives_whom_it_reaches_its_range_and_what_follows(amended):
    library = amended(DIVIDENDS, RAISED)
    found = library.impact("test", "1", "2")
    (item,) = found.to_dict()["items"]
    assert (item["clauses"], item["decisions"]) == (["A(1)"], ["adjustment", "notice"])
    assert "Outcome: “no adjustment” instead of “adjust”" in item["title"]
    assert "Instrument: option and future" in item["reach"]
    per_share, per_contract = item["changes"]
    assert "From US$0.125 up to, but not including, US$0.15, where" in per_share["message"]
    assert per_contract["message"].startswith(
        "The same follows for “Dividend per share” × “Unit of Trading”, from US$12.50 up to, but not including, US$15,"
    )
    assert per_contract["figures"] == [{"old": "12.50 USD", "new": "15.00 USD"}]
    for change, low, high in ((per_share, "0.125", "0.15"), (per_contract, "12.5", "15")):
        ends = change["range"]["confirmed_by"]
        paid = [Fraction(e["dividend"].split()[0]) * (int(e["unit"]) if change is per_contract else 1) for e in ends]
        assert paid[0] == Fraction(low) and Fraction(high) - Fraction(1, 100) <= paid[1] < Fraction(high)
        for event in ends:
            asked = event | {"decision": "adjustment"}
            outcomes = [library.evaluate(asked, version=each).to_dict()["outputs"]["outcome"] for each in "12"]
            assert outcomes == ["adjust", "leave"]
    assert {int(each.get("unit", 100)) > 100 for each in item["examples"]} == {False, True}
    assert not any("threshold" in each.heading for each in found.sections())
    assert pickle.loads(pickle.dumps(found.report.itemized.items[0].edits))[0].interval.high == Fraction(15, 100)


def test_the_french_holds_no_english(amended):
    text = plain(amended(DIVIDENDS, RAISED).impact("test", "1", "2").to_text("fr"))
    assert "De 0,125 $ US inclusivement à 0,15 $ US exclusivement" in text
    assert not re.search(r"USD|US\$|\b0\.\d|\b(the|and|is|of|future|leave|adjust|small|dividend|unit)\b", text)


def test_no_result_is_claimed_for_a_range_that_goes_both_ways(amended):
    both_ways = DIVIDENDS.replace("future and small", "future and not small")
    found = amended(both_ways, {"0.125": "0.15"}).impact("test", "1", "2")
    assert "matters only where “Dividend per share” is from US$0.125 up to, but not including, US$0.15" in opening(
        found
    )
    assert "is now" not in opening(found)


def test_no_result_is_claimed_where_another_rule_takes_one_end_of_the_range(amended):
    base = FEES + "clause 6\n  fee is 7 CAD when days is 10\n    despite 1, 2\n"
    found = amended(base, {"at most 5": "at most 10"}).impact("test", "1", "2")
    assert "matters only where “Days late” is from 6 to 10 inclusive" in opening(found)
    assert "is now" not in opening(found)


def test_a_term_with_a_rule_on_each_side_of_its_threshold_gives_both_results(amended):
    base = DIVIDENDS.replace("leave when instrument is option and small", "adjust when not small")
    base = base.replace("instrument is future and ", "").replace("  otherwise outcome is adjust\n", "")
    found = amended(base, {"< 0.125": "<= 0.10"}).impact("test", "1", "2")
    assert re.search("Over US.0.10 and under US.0.125, .* is now “adjust” instead of “no adjustment”", opening(found))


def test_a_result_of_another_kind_is_not_taken_for_a_change_of_priority(amended):
    replacements = {"delay: duration": "delay: number", " seconds": ""}
    said = opening(amended(DELAYS, replacements).impact("test", "1", "2"))
    assert "“Delay” is now a number. It was a duration." in said
    assert "priority" not in said


def test_a_figure_in_a_sum_of_hundreds_is_told_without_the_sum(amended):
    base = FEES.replace("lesser of (25 CAD * days, 500 CAD)", "33 CAD" + " + 1 CAD" * 400)
    said = opening(amended(base, {"33 CAD": "34 CAD"}).impact("test", "1", "2"))
    assert said.endswith("the fixed part goes from $33 to $34.")


def test_every_bundled_rule_has_words_without_an_identifier(library):
    for name in library.store.names:
        book = library.store.rulebook(name)
        program = book.program(book.latest)
        words = LogicWords(program, Amounts([program]))
        for each in statements_of(program):
            for text in (words.conclusion(each), *words.tests([each.condition])):
                assert not re.search(r"_|[{}]", text.en + text.fr)
                assert not re.search(r"\b(CAD|USD|the|is|and|of)\b", re.sub("«.*?»", "", text.fr))


def test_a_rewriting_points_to_the_examples(amended):
    rules = "\n".join(f"  fee is {n} CAD when days is {n}" for n in range(1, 6))
    found = amended(FEES, {"  fee is lesser": f"{rules}\n  otherwise fee is lesser"}).impact("test", "1", "2")
    assert "The logic of clause 1 changes. The example" in opening(found)


def test_two_causes_are_two_items_everywhere(amended):
    found = amended(FEES, {"25 CAD": "30 CAD", "500 CAD": "400 CAD", "30 days": "45 days"}).impact("test", "1", "2")
    data = found.to_dict()
    assert [each["clauses"] for each in data["items"]] == [["1"], ["3"]]
    assert [data["differences"][at]["item"] for at in data["items"][0]["differences"]] == [1, 1]
    assert "differ in 2 ways" in found.summary()
    assert sum(each.level == 2 for each in found.sections()) == 2
    assert ImpactOutline(found).caused_by("3", "3") == [2]


def test_each_gate_at_the_margin_is_an_item_named_by_its_reason(amended):
    gates = [f"not covered when filer is {each}\n  en: No {each}.\n  fr: Non ({each}).\n" for each in ("firm", "trust")]
    items = amended(FEES + "".join(gates), dict.fromkeys(gates, "")).impact("test", "1", "2").to_dict()["items"]
    told = {each["title"].rpartition(" — ")[2]: each["changes"][0]["message"] for each in items}
    outside = "outside the scope of the rules"
    assert told == {
        f"“No {each}.”": f"This rule is removed: where “Filer” is “{each}”, the event is {outside}."
        for each in ("firm", "trust")
    }


def dates(found):
    return {date.fromisoformat(event["date"]) for each in found.to_dict()["items"] for event in each["examples"]}


def test_examples_are_dated_when_the_new_version_would_apply(amended):
    library = amended(DIVIDENDS, RAISED)
    (day,) = dates(library.impact("test", "1", "2"))
    assert 0 <= (day - date.today()).days <= 2 and day.isoweekday() <= 5
    assert dates(impact(library.store, "test", "1", "2", effective=date(2040, 3, 1))) == {date(2040, 3, 1)}


def test_a_version_in_force_dates_them_from_its_first_weekday(amended):
    assert dates(amended(DIVIDENDS, RAISED, "in force from 2021-05-01").impact("test", "1", "2")) == {date(2021, 5, 3)}


def test_an_example_keeps_a_date_on_which_the_difference_turns(amended):
    base = FEES.replace("days is at most 5", "date < 2020-06-01")
    found = amended(base, {"2020-06-01": "2020-07-01"}).impact("test", "1", "2")
    assert {each.strftime("%Y-%m") for each in dates(found)} == {"2020-06"}
    assert "keeps its own date" in plain(found.to_text())
    assert "From June 1, 2020 to June 30, 2020 inclusive" in opening(found)
    assert "Du 1er juin 2020 au 30 juin 2020 inclusivement" in opening(found, "fr")


def test_the_report_prints_every_limit_of_the_proof(amended):
    found = amended(FEES, {"is at most 5": "< 6"}).impact("test", "1", "2")
    limits = plain(" ".join(found.sections()[-1].blocks))
    for words in ("lists of any length", "lacks a needed fact", "1,200 digits", "labels", "wording", "every date"):
        assert words in limits
    assert f"{found.findings.tried} test events" in limits


def test_a_range_holds_exactly_the_values_on_which_two_tests_disagree():
    chance = random.Random(0)
    for _ in range(500):
        type, senses = (
            chance.choice((WHOLE, NUMBER)),
            chance.choice((["less_than", "at_most"], ["more_than", "at_least"])),
        )
        limits = (Node("constant", NUMBER, detail=Fraction(chance.randint(-6, 6), 2)) for _ in range(2))
        old, new = (LimitTest(Node("name", type, detail="x"), chance.choice(senses), each) for each in limits)
        interval, holds = between(old, new) or ((), None)
        for value in range(-5, 6) if type is WHOLE else (Fraction(each, 4) for each in range(-20, 21)):
            before, after = (COMPARISONS[each.sense](value, each.limit.detail) for each in (old, new))
            assert (value in interval) == (before != after)
            assert before == after or after == holds
