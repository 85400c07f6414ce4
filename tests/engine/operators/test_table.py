"""Every operator has every part, and the parts agree: its types, value, formula, fast form and words."""

import contextlib
import csv
import itertools
import json
import random
from datetime import date

import pytest
import z3

from inforce.engine.evaluation.event import checked_event
from inforce.engine.model.values import Blocked
from inforce.engine.operators.entry import Fallible
from inforce.engine.operators.table import FORMS, OPERATORS
from inforce.engine.proofs.encoding import Encoding
from inforce.engine.proofs.prover import Prover
from inforce.engine.proofs.space import Space, is_so
from inforce.engine.store.store import Store
from inforce.grammar.parsing.statements import _parser

DECLARATIONS = """
fact a: number
fact b: number
fact n: whole number
fact day: date
fact at_time: time
fact fee: money in CAD or USD
fact usd_cad: rate in CAD per USD, default 1.25
fact waiver: number, optional
fact legs: list
  field a: number
  field fee: money in CAD or USD, default 1 USD
  field size: number, optional
term twice: number
authority board
calendar trading
  closed on market XTSE
decision result
  gives x
"""
EXPRESSIONS = {
    "number": [
        *("a + b", "a - b", "a * b", "a / b", "-a", "absolute value of a", "greater of (a, b)", "lesser of (a, b, 1)"),
        *("a rounded to b", "a rounded down to b", "a rounded up to b", "square root of a rounded up to b"),
        *("month number of day", "days from date to day", "count of (legs where its a > b)"),
        *(f"{each} of its twice over legs" for each in ("sum", "highest", "lowest", "average")),
        *("average of its a weighted by its twice over legs", "left to board"),
    ],
    "yes/no": [
        *("a < b", "a <= b", "a > b", "a >= b", "day < date", "a is one of (b, 2)", "a is not whole", "fee > 0"),
        *("fee is in USD", "fee < 2 CAD at usd_cad", "day is a business day on trading", "legs is empty"),
        *("a > 0 and b > 0 or waiver is given", "highest of its a over (legs where its size is given) exists"),
        *("(a < b) is (not a > 0 or twice exists)", "(legs is empty) is (fee is in USD)"),
    ],
    "date": [
        *(f"n {unit} {way} day" for unit in ("days", "months", "years") for way in ("before", "after")),
        *(f"n business days {way} day on trading" for way in ("before", "after")),
        *(f"business day on or {way} day on trading" for way in ("before", "after")),
        *(f"{each} of month of day" for each in ("first day", "last day", "third Friday")),
    ],
    "time": ["at_time - n * 1 hour", "at_time + n * 1 hour", "(n - 1) * 1 hour + at_time"],
    "money": ["fee in CAD at usd_cad"],
    "money in CAD or USD": ["a * 1 CAD", "fee * a", "last of its fee by its a over legs"],
}
CASES = [(type, each) for type, expressions in EXPRESSIONS.items() for each in expressions]
VALUES = {
    "a": ["2", "-2.5", "0", "7.125"],
    "b": ["2", "0.25", "0", "-1"],
    "n": ["1", "0", "13", "-2"],
    "day": ["2020-02-29", "2014-12-26", "2021-01-31", "2020-06-15"],
    "at_time": ["12:00", "23:00", "01:00", "00:59:59.5"],
    "fee": ["1.50 USD", "2 CAD", "0 USD"],
    "legs": [[], [{"a": "3", "size": "1"}], [{"a": "-1"}, {"a": "1", "fee": "4 CAD"}], [{"a": "2"}, {"a": "2"}]],
}


def written(book, type, expression):
    return book(f"{DECLARATIONS}term x: {type}\nclause 1\n  twice is 2 * a\n  x is {expression}\n")


def events(count):
    chance = random.Random(0)
    return [{name: chance.choice(values) for name, values in VALUES.items()} for _ in range(count)]


def test_the_cases_below_hold_every_operator_and_every_form_of_the_grammar(book):
    lines = [f"term x{n}: {type}\nclause {n}\n  x{n} is {each}\n" for n, (type, each) in enumerate(CASES, 2)]
    rulebook = Store(book(f"{DECLARATIONS}term x: number\nclause 1\n  twice is a\n{''.join(lines)}").folder).rulebook(
        "test"
    )
    variables = rulebook.program(rulebook.latest).variables.values()
    used = {part.operator for each in variables for node in each.expressions() for part in node.walk()}
    assert used == OPERATORS.keys() | FORMS

    def phrases(rules):
        return {each.alias for each in rules if each.origin.name in ("expression", "test", "amount", "phrase")} - {None}

    parsed = [_parser().parse(f"x is {each}", start="provision") for _, each in CASES]
    assert phrases(_parser().rules) <= {tree.data for each in parsed for tree in each.iter_subtrees()}


@pytest.mark.parametrize(("type", "expression"), CASES)
def test_it_has_words_in_both_languages_whatever_is_missing(book, type, expression):
    rulebook = written(book, type, expression)
    for event, missing in itertools.product(events(6), ("", "a", "n", "day", "fee", "legs")):
        decision = rulebook.decide(**{name: value for name, value in event.items() if name != missing})
        assert decision.explain("en") != decision.explain("fr")
        assert decision.to_dict("fr")["trace"]


@pytest.mark.parametrize(("type", "expression"), CASES)
def test_its_formula_gives_its_value(book, type, expression):
    store = Store(written(book, type, expression).folder)
    rulebook = store.rulebook("test")
    program, interpreter = rulebook.program(rulebook.latest), rulebook.interpreter(rulebook.latest)
    space = Space([program], 2)
    symbolic, prover = Encoding(space, program).value("x"), Prover(space)
    for raw in events(8):
        facts = checked_event({"rulebook": "test", "date": "2020-06-15", **raw}, store).facts
        pins = [
            space.all(slot.given, space.is_set_to(slot, facts[name])) if name in facts else space.no(slot.given)
            for name, slot in space.slots.items()
        ]
        model, value = prover.ask(*pins).model, interpreter.scope(facts, {})["x"]
        assert is_so(model, space.decided(symbolic)) != isinstance(value, Blocked), raw
        if not isinstance(value, Blocked):
            assert space.value_in(model, symbolic, program.variables["x"].type) == value, raw


@pytest.mark.parametrize(("type", "expression"), [case for case in CASES if "legs" not in case[1]])
def test_its_fast_form_gives_its_value(book, tmp_path, type, expression):
    rulebook, rows = written(book, type, expression), [each | {"legs": None} for each in events(60)]
    with (tmp_path / "in.csv").open("w", newline="") as file:
        csv.writer(file).writerows([list(VALUES)[:-1], *(list(each.values())[:-1] for each in rows)])
    facts = {"rulebook": "test", "date": "2020-06-15"}
    rulebook.library.replay(tmp_path / "in.csv", tmp_path / "out.jsonl", facts=facts)
    replayed = [json.loads(line) for line in (tmp_path / "out.jsonl").read_text("utf-8").splitlines()]
    decided = [rulebook.decide(**each) for each in rows]
    assert [(each["status"], each["outputs"]) for each in replayed] == [(each.status, each.outputs) for each in decided]


@pytest.mark.parametrize("expression", [*EXPRESSIONS["date"], "(month number of day) days after day"])
def test_what_the_solver_is_told_of_a_calendar_is_true(book, expression):
    rulebook = Store(written(book, "date", expression).folder).rulebook("test")
    program, chance = rulebook.program(rulebook.latest), random.Random(0)
    space = Space([program])
    Encoding(space, program).value("x")
    for applied in (each for each in space.applications.values() if each.function):
        for _ in range(150):
            year, month = chance.choice([1, 1900, 2000, 2019, 2020, 9999]), chance.randint(1, 12)
            day = date(year, month, 28).toordinal() + chance.choice([-27, -10, 0, 1, 2, 3])
            count = chance.choice([0, 1, 2, 3, 7, 12, 24, 48, 1200]) * chance.choice([1, -1])
            operands = [count, day][-len(applied.operands) :]
            result = Fallible(z3.Real("result", space.context), space.true)
            with contextlib.suppress(ArithmeticError):
                result = Fallible(space.number(applied.function.compute(*operands)), space.false)
            solver = z3.SimpleSolver(ctx=space.context)
            solver.add(*applied.function.truths(space, result, *map(space.number, operands)))
            assert solver.check() == z3.sat, (applied.operator, operands)
