"""A report's ranges and directions are true of every event, and no sentence has two equal sides."""

import random
import re
from itertools import product

import pytest

from support import plain

HEAD = """
decision charge
  en: Fee for a trade
  fr: Frais d'opération
  by default
  gives fee
authority committee
  en: the Committee
  fr: le Comité
term fee: money
  en: Fee
  fr: Frais
fact qty: whole number, at least 0, at most 200
  en: Quantity
  fr: Nombre de contrats
fact member: yes/no
  en: Member
  fr: Membre
"""
LARGE = "term large: yes/no\n  en: Large\n  fr: Gros\n"
EXEMPT = "term exempt: whole number\n  en: Exempt quantity\n  fr: Franchise\n"
EXPIRY = """
decision expiry
  en: Expiry
  fr: Échéance
  gives last
term last: date
  en: Last day
  fr: Dernier jour
fact delivery: month
  en: Month
  fr: Mois
calendar trading
  en: Trading days
  fr: Jours de bourse
  closed on market XTSE
clause 1
  last is business day on or before third Friday of delivery on trading
"""
FREE = "clause 1\n  fee is 0 when qty > 10\nclause 2\n  fee is 5 CAD\n    subject to 1"


@pytest.fixture
def compared(book):
    def build(base, old, new):
        assert old in base
        library = book(base, f"rulebook test\nversion 2\ndraft\ncurrency CAD\n{base.replace(old, new, 1)}").library
        return library, library.impact("test", "1", "2")

    return build


def opening(found, lang="en"):
    return plain(" ".join(found.report.changes(lang)))


def results(library, event, output="fee"):
    return [library.evaluate(event, version=each).to_dict()["outputs"][output] for each in "12"]


@pytest.mark.parametrize("hole", ["qty >= 40 and qty <= 60", "qty is 77", "qty * 3 is 99"])
def test_no_result_is_claimed_for_a_range_with_a_hole(compared, hole):
    _, found = compared(f"{HEAD}{FREE}, 3\nclause 3\n  fee is 0 when {hole}\n", "> 10", "> 100")
    assert opening(found).endswith("This matters only where “Quantity” is from 11 to 100 inclusive.")


def test_a_hole_for_some_events_only_is_allowed_for(compared):
    for members in ("member", "not member"):
        _, found = compared(f"{HEAD}{FREE}, 3\nclause 3\n  fee is 0 when qty is 50 and {members}\n", "> 10", "> 100")
        assert not opening(found).endswith("instead of $0.")


def test_a_range_stops_at_its_facts_bounds(compared):
    _, found = compared(f"{HEAD}{FREE}\n", "> 10", "> 500")
    assert "From 11 to 200 inclusive" in opening(found)
    assert opening(found).endswith("“Fee” is now $5 instead of $0.")


def test_both_directions_are_shown_through_a_term_between(compared):
    rules = "  fee is 1 CAD when large and member\n  fee is 9 CAD when large and not member\n  otherwise fee is 5 CAD\n"
    _, found = compared(f"{HEAD}{LARGE}clause 1\n  large means qty >= 100\nclause 2\n{rules}", ">= 100", ">= 150")
    (item,) = found.to_dict()["items"]
    assert "Fee: higher or lower" in item["title"]
    assert sorted(each["member"] for each in item["examples"]) == [False, True]


def test_an_answer_that_goes_both_ways_has_both_examples(compared):
    base = HEAD.replace("fee: money", "fee: yes/no") + LARGE + "clause 1\n  large means qty >= 100\n"
    base += "clause 2\n  fee means (large and member) or (not large and not member)\n"
    (item,) = compared(base, ">= 100", ">= 150")[1].to_dict()["items"]
    assert "or the reverse" in item["title"]
    assert sorted(each["member"] for each in item["examples"]) == [False, True]


def test_a_third_thursday_may_come_after_the_third_friday(compared):
    library, found = compared(EXPIRY, "Friday", "Thursday")
    (item,) = found.to_dict()["items"]
    assert "Last day: earlier or later" in item["title"]
    assert sorted(old < new for old, new in (results(library, e, "last") for e in item["examples"])) == [False, True]


def test_a_direction_that_is_not_proved_is_only_the_examples(compared):
    base = EXPIRY.replace("business day on or before", "2 business days after")
    assert "a different result (later in the example)" in opening(compared(base, "2 business", "3 business")[1])


@pytest.mark.parametrize(("bound", "title"), [(", at least 0", "Fee: higher, in"), ("", "Fee: higher or lower")])
def test_a_higher_rate_raises_a_rounded_product_unless_a_price_may_be_negative(compared, bound, title):
    price = f"fact price: money{bound}\n  en: Price\n  fr: Prix\n"
    base = f"{HEAD}{price}clause 1\n  fee is price * 2% * qty rounded to 0.01\n"
    assert title in opening(compared(base, "2%", "3%")[1])


def test_a_figure_that_is_also_in_a_calculation_reaches_past_its_range(compared):
    rules = (
        "clause 1\n  exempt is 10\nclause 2\n  fee is 1 CAD * (qty - exempt) when qty > exempt\n  otherwise fee is 0\n"
    )
    _, found = compared(HEAD + EXEMPT + rules, "is 10", "is 20")
    assert "Fee: lower, in some cases" in opening(found)
    assert opening(found).endswith("“Exempt quantity” is also used to work out “Fee”, so other events may change too.")
    assert "Lorsque le « Nombre de contrats » se situe" in opening(found, "fr")
    _, found = compared(HEAD + EXEMPT + rules.replace("(qty - exempt)", "qty"), "is 10", "is 20")
    assert "also used" not in opening(found)


def test_a_label_that_changes_in_one_language_is_quoted_in_the_other(compared):
    base = HEAD + "clause 1\n  fee is left to committee when member\n  otherwise fee is 5 CAD\n"
    _, found = compared(base, "le Comité", "le président")
    assert "from the Committee (in French, “le Comité”) to the Committee (in French, “le président”)" in opening(found)
    assert "passe du Comité au président" in opening(found, "fr")


def test_an_items_own_value_is_told_from_the_events(compared):
    legs = "fact legs: list\n  en: Legs\n  fr: Pattes\n  field qty: whole number\n    en: Quantity\n    fr: Quantité\n"
    rules = "clause 1\n  part is 1 CAD * qty\n  fee is sum of its part over legs\n"
    _, found = compared(f"{HEAD}{legs}term part: money\n  en: Part\n  fr: Part\n{rules}", "its part", "part")
    assert opening(found).count("“Part” (of each item)") == 1


def test_two_facts_with_one_label_do_not_read_alike(compared):
    facts = "".join(f"fact {name}: money\n  en: Price\n  fr: Prix\n" for name in ("bid", "ask"))
    _, found = compared(f"{HEAD}{facts}clause 1\n  fee is bid\n", "is bid", "is ask")
    assert "“Price” (as the new version means it) instead of “Price” (as the old version means it)" in opening(found)


def test_a_rule_that_another_repeats_is_changed_and_not_added(compared):
    rules = "clause 1\n  fee is 3 CAD when member\n  fee is 5 CAD when not member\n"
    base = f"{HEAD}{rules}clause 2\n  fee is 3 CAD when member\n    despite 1\n"
    said = opening(compared(base, rules, rules.replace("3", "4").replace("5", "6"))[1])
    assert "now gives $4, where it gave $3. That rule never applies" in said
    assert "added" not in said


def test_a_renamed_output_is_one_item(compared):
    (item,) = compared(f"{HEAD}{FREE}\n", "gives fee", "gives fee as cost")[1].to_dict()["items"]
    assert (item["title"], len(item["examples"])) == ("Result renamed: Fee", 1)
    assert [each["message"][-37:] for each in item["changes"]] == ["is now named “cost” instead of “fee”."]


def test_the_mark_that_stands_for_a_citation_is_not_printed(compared):
    wording = "  en: Despite section 2, a large trade is free.\n  fr: Une grosse opération est gratuite.\n"
    base = HEAD + FREE.replace("clause 1\n", f"clause 1\n{wording}") + "\n"
    (change,) = compared(base, "Despite", "Subject to")[1].to_dict()["wording"][0]["changes"]
    assert (change["old"], change["new"]) == ("Despite", "Subject to")


def random_rules(chance):
    """Rules for a fee, each prevailing over those before it. The figure that moves stands as @."""

    def test(figure):
        return f"qty {chance.choice(('<', '<=', '>', '>='))} {figure}"

    def value():
        return chance.choice((f"{chance.randint(0, 3)} CAD",) * 4 + ("1 CAD * qty",))

    low = chance.randint(2, 18)
    between = chance.random() < 0.4
    moved, some = "large" if between else test("@"), ("", "", " and member", " and not member")
    conditions = [moved + chance.choice(some) for _ in range(1 + between * chance.randint(0, 1))]
    others = (f"qty >= {low} and qty <= {low + chance.randint(0, 3)}", f"qty is {low}", test(low))
    conditions += [each + chance.choice(some) for each in chance.sample(others, chance.randint(0, 2))]
    chance.shuffle(conditions)
    text = HEAD.replace("200", "20") + (f"{LARGE}clause 9\n  large means {test('@')}\n" if between else "")
    text += f"clause 1\n  fee is {value()}\n"
    for number, condition in enumerate(conditions, 2):
        text += f"clause {number}\n  fee is {value()}\n    when {condition}\n    despite {number - 1}\n"
    return text


def test_ranges_and_directions_hold_for_every_event(compared):
    seen = set()
    for seed in range(40):
        chance = random.Random(seed)
        text, (old, new) = random_rules(chance), chance.sample(range(1, 26), 2)
        library, found = compared(text.replace("@", f"({old})"), f"({old})", f"({new})")
        fees = {event: fees_of(library, *event) for event in product((False, True), range(21))}
        changed = {key: after > before for key, (before, after) in fees.items() if before != after}
        items = found.to_dict()["items"]
        assert len(items) == bool(changed), seed
        for item in items:
            direction = " or ".join(word for word, up in (("higher", True), ("lower", False)) if up in changed.values())
            assert f"Fee: {direction}," in item["title"], seed
            (change,) = item["changes"]
            span, said = change["range"], plain(change["message"])
            within = range(int(span["from"]), int(span["to"]) + 1)
            assert within[-1] <= 20 and {qty for _, qty in changed} <= {*within}, seed
            seen |= {direction, "matters only" in said}
            for member in (False, True) if span["confirmed_by"] else ():
                holds = [is_as_said(said, qty, *fees[member, qty]) for qty in within]
                is_tried = span["confirmed_by"][0].get("member") == member
                is_allowed_for = "unless another rule" in said or not any((member, e) in changed for e in within)
                assert all(holds) or (is_allowed_for and not is_tried), (seed, said)
    assert seen == {"higher", "lower", "higher or lower", False, True}


def fees_of(library, member, qty):
    event = {"rulebook": "test", "date": "2025-01-06", "member": member, "qty": qty}
    return [int(each.partition(".")[0]) for each in results(library, event)]


def is_as_said(said, qty, before, after):
    def amount(pattern):
        found = re.search(pattern + r" \$(\d+)( × “Quantity”)?", said)
        return found and int(found[1]) * (qty if found[2] else 1)

    was, now = amount("(?:instead of|is no longer)"), amount("is now")
    is_stated = was in (None, before) and now in (None, after) and (was, now) != (None, None)
    return is_stated and (before != after or None not in (was, now))
