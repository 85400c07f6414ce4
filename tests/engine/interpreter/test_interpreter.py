"""Exceptions, conflicts, unknown facts, defaults, discretion and notes."""

import pytest

import inforce
from inforce.engine.evaluation.explanation import Explanation

EXCEPTIONS = """
fact a: yes/no
fact b: yes/no
fact c: yes/no
term x: number
decision d
  gives x
clause 1
  otherwise x is 0
clause 2
clause 2(a)
  x is 1 when a
clause 3
  x is 2 when b
    despite 2
    subject to 4
clause 4
  x is 3 when c
"""


@pytest.mark.parametrize(
    ("a", "b", "c", "x", "clause"),
    [
        (False, False, False, "0", "1"),
        (True, False, False, "1", "2(a)"),
        (True, True, False, "2", "3"),
        (True, False, True, "3", "4"),
    ],
)
def test_the_strongest_rule_that_applies_wins(book, a, b, c, x, clause):
    decision = book(EXCEPTIONS).decide(a=a, b=b, c=c)
    assert (decision.outputs, decision.clauses) == ({"x": x}, [clause])


def test_an_exception_that_applies_needs_no_other_fact(book):
    rules = book(EXCEPTIONS)
    assert rules.decide(c=True).outputs == {"x": "3"}
    assert rules.decide(a=True, b=True).missing == ["c"]


CONFLICT = """
fact n: number
term x: number
term y: number
decision d
  gives x, y
clause 1
  x is 1 when n >= 10
  y is 7
clause 2
  x is 2 when n <= 10
clause 3
  x is 1 when n > 20
"""


def test_rules_that_disagree_conflict_and_both_are_named(book):
    decision = book(CONFLICT).decide(n=10).to_dict()
    assert (decision["status"], decision["outputs"], decision["clauses"]) == ("conflict", {"y": "7"}, ["1", "2"])
    assert "1 gives 1 and 2 gives 2" in decision["reason"]


def test_rules_that_agree_do_not(book):
    decision = book(CONFLICT).decide(n=21)
    assert (decision.outputs["x"], decision.clauses) == ("1", ["1", "3"])


@pytest.mark.parametrize(
    ("expression", "facts", "result"),
    [
        ("p and n > 0", {"p": False}, False),
        ("n > 0 and p", {"p": False}, False),
        ("n > 0 or p", {"p": True}, True),
        ("p and n > 0", {"p": True}, ["n"]),
        ("not p", {}, ["p"]),
        ("p or not p", {}, True),
        ("p and n > 0 or not p and n > 0", {}, ["n"]),
        ("p and n > 0 or not p and n > 1", {}, ["p", "n"]),
    ],
)
def test_a_missing_fact_is_asked_for_only_if_it_can_matter(book, expression, facts, result):
    rules = f"fact p: yes/no\nfact n: number\nterm x: yes/no\ndecision d\n  gives x\nclause 1\n  x means {expression}"
    decision = book(rules).decide(**facts)
    assert (decision.missing or decision.outputs["x"]) == result


def test_many_missing_facts_are_all_asked_for(book):
    facts = "".join(f"fact a{n}: yes/no\nfact b{n}: yes/no\n" for n in range(20))
    either = " or ".join(f"a{n} and b{n}" for n in range(20))
    decision = book(f"{facts}term x: yes/no\ndecision d\n  gives x\nclause 1\n  x means {either}").decide()
    assert len(decision.missing) == 40


def test_none_never_passes_through_a_calculation(book):
    rules = "term a: number\nterm x: number\nterm y: yes/no\ndecision d\n  gives x, y\nclause 1\n  a is none\n"
    decision = book(f"{rules}  x is a + 1\n  y means a exists").decide()
    assert (decision.status, decision.outputs) == ("not_covered", {"y": False})


def test_exists_does_not_hide_a_gap_further_down(book):
    rules = "term a: number\nterm b: number\nterm x: yes/no\ndecision d\n  gives x\nclause 1\n"
    assert book(f"{rules}  a is 1 when no\n  b is a\n  x means b exists").decide().status == "not_covered"


DISCRETION = """
authority board
  en: the Board
  fr: le conseil
fact amount: number
fact floor: number, default 10
fact unused: number, default 3
fact waived: number, exception
choice grade: one of (low, high)
  left to board under 1
choice way: one of (add, double)
  left to board under 2
choice fine: number
  left to board under 3
term x: number
term due: yes/no
decision d
  gives due, x
clause 1
  due means amount > floor or grade is high
  x is 0 when not due
clause 2
  when due and amount <= 1000
    x is amount + 1 when way is add
    x is amount * 2 when way is double
      see doubling
  invalid when way is double and amount > 500 and amount <= 1000
    en: Too much to double.
    fr: Trop élevé pour être doublé.
  reading doubling
    en: Twice means times two.
    fr: Deux fois signifie multiplié par deux.
clause 3
  x is fine when amount > 1000
  left to board when amount > 9000
  not covered when amount < 0
clause 4
  x is waived when waived is given
    despite 1, 2, 3
"""


def test_each_alternative_gives_only_the_choices_that_it_needs(book):
    decision = book(DISCRETION).decide(amount=5)
    assert (decision.status, decision.outputs) == ("discretion", {})
    assert [(each["given"], each["outputs"]["x"]) for each in decision.alternatives] == [
        ({"grade": "low"}, "0"),
        ({"grade": "high", "way": "add"}, "6"),
        ({"grade": "high", "way": "double"}, "10"),
    ]


def test_outputs_on_which_alternatives_agree_are_given(book):
    decision = book(DISCRETION).decide(amount=20).to_dict()
    assert decision["outputs"] == {"due": True}
    assert decision["left_to"] == [{"who": "the Board", "clause": "2", "what": "way"}]


def test_a_choice_that_changes_nothing_is_no_discretion(book):
    decision = book(DISCRETION).decide(amount=1, grade="high")  # 1 + 1 = 1 × 2
    assert (decision.status, decision.outputs["x"]) == ("decided", "2")


def test_an_option_that_is_not_open_is_dropped_and_said_so(book):
    rules = book(DISCRETION)
    decision = rules.decide(amount=600)
    assert (decision.status, decision.outputs["x"]) == ("decided", "601")
    assert "Too much to double." in decision.explain()
    assert "Trop élevé" in rules.error(amount=600, way="double").render("fr")


def test_a_figure_left_to_someone_is_discretion_until_given(book):
    rules = book(DISCRETION)
    decision = rules.decide(amount=2000)
    assert (decision.status, decision.outputs, decision.alternatives) == ("discretion", {"due": True}, [])
    assert rules.decide(amount=2000, fine=50).outputs["x"] == "50"


@pytest.mark.parametrize(("amount", "status"), [(9001, "discretion"), (-1, "not_covered")])
def test_a_gate_gives_only_its_clause(book, amount, status):
    decision = book(DISCRETION).decide(amount=amount)
    assert (decision.status, decision.outputs, decision.clauses) == (status, {}, ["3"])


def test_a_gate_that_may_close_holds_back_every_output(book):
    decision = book(DISCRETION).decide(grade="high")
    assert (decision.missing, decision.outputs) == (["amount"], {})


def test_notes_are_those_that_bore_on_the_decision(book):
    def notes(**facts):
        return [(each["kind"], each["name"]) for each in rules.decide(amount=20, **facts).to_dict()["notes"]]

    rules = book(DISCRETION)
    assert notes(way="double") == [("reading", "doubling"), ("default", "floor"), ("caveat", "last_version")]
    assert notes(way="add", floor=10) == [("caveat", "last_version")]


def test_an_exception_stands_beside_the_general_rule(book):
    decision = book(DISCRETION).decide(amount=20, way="add", waived=1)
    exception = decision.to_dict()["exception"]
    assert (decision.outputs["x"], exception["given"], exception["general"]["outputs"]["x"]) == (
        "1",
        {"waived": "1"},
        "21",
    )
    assert "General rule" in decision.explain()


@pytest.mark.parametrize(
    ("expected", "differences"),
    [
        ({"expected_x": 21}, []),
        ({"expected_x": "40.0"}, []),
        ({"expected_x": 22}, ["x"]),
        ({"expected_due": "no"}, ["due"]),
    ],
)
def test_what_was_expected_is_right_if_an_alternative_gives_it(book, expected, differences):
    decision = book(DISCRETION).decide(amount=20, **expected).to_dict()
    assert [each["output"] for each in decision["differences"]] == differences


def test_the_trace_gives_each_steps_clause_value_and_inputs(book):
    trace = book(DISCRETION).decide(amount=20, way="add").to_dict()["trace"]
    assert [(step["clause"], step["value"], step["used"]) for step in trace] == [
        ("1", True, {"amount": "20", "floor": "10"}),
        ("2", "21", {"due": True, "amount": "20", "way": "add"}),
    ]


def test_reasons_are_worked_out_once_and_only_when_read(monkeypatch):
    traced = []
    add = Explanation.add
    monkeypatch.setattr(Explanation, "add", lambda *arguments: traced.append(add(*arguments)))
    split = {"instrument": "option", "action": "split", "new_shares": 2, "old_shares": 1, "price": "50.00"}
    decision = inforce.load().evaluate({"rulebook": "cdcc-a9", "date": "2022-04-01", **split})
    assert (decision.status, decision.outputs["new_price"], traced) == ("decided", "25.00 CAD", [])
    assert "A-902(5)(i)" in decision.clauses
    assert decision.to_dict()["trace"]
    assert len(traced) == 1
