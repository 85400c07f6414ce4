"""No row may differ from the interpreter's own, traced, answer."""

import csv
import io
import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inforce.engine.evaluation.event import Settings
from inforce.engine.evaluation.examples import event_of, examples_of
from inforce.engine.replay.replayer import Replayer
from inforce.engine.replay.rows import InputColumn, RowLayout
from inforce.engine.store.store import Store
from inforce.renderers.decision.data import as_data
from strategies import DEFAULTED, NO_DEFAULT, events
from support import write_rulebook

SHELF = Store.bundled()
FIGURES = ("price", "cash_per_share", "usd_cad", "new_shares", "old_shares", "distributed_value", "committee_threshold")


def answer(replayer, record):
    plan, figures = replayer.of_record(record)
    return str(plan.error) if plan.error else as_data(plan.filled(figures), "en", trace=False)


def both(store):
    return Replayer(store, Settings()), Replayer(store, Settings(), shortcuts=False)


QUICK, TRACED = both(SHELF)


@settings(max_examples=120)
@given(
    event=events(),
    others=st.lists(
        st.fixed_dictionaries(
            {name: NO_DEFAULT[name] for name in FIGURES},
            optional={"unit": DEFAULTED["unit"], "expected_new_price": NO_DEFAULT["price"]},
        ),
        min_size=4,
        max_size=4,
    ),
)
def test_events_of_one_kind_with_other_figures(event, others):
    blank = dict.fromkeys([*NO_DEFAULT, *DEFAULTED, "expected_new_price"])
    for figures in ({}, *others):
        record = blank | event | figures
        assert answer(QUICK, record) == answer(TRACED, record)


@pytest.mark.parametrize("name", SHELF.names)
def test_every_bundled_example_and_its_neighbours(name):
    chance, version = random.Random(5), SHELF.rulebook(name).latest
    for example in examples_of(version):
        event = event_of(example, version)
        nudged = {
            key: f"{value[:-1]}{chance.randrange(10)}"
            if isinstance(value, str) and value[-1].isdigit() and key != "version"
            else value
            for key, value in event.items()
        }
        for record in (event, nudged):
            assert answer(QUICK, record) == answer(TRACED, record)


def expressions():
    leaves = st.sampled_from(["a", "b", "c", "0", "2", "0.05", "(0 - 3)", "10%"])
    forms = ["({} + {})", "({} - {})", "({} * {})", "({} / {})", "({} rounded to {})", "({} rounded up to {})"]
    forms += ["({} rounded down to {})", "greater of ({}, {})", "(square root of ({}) rounded up to {})"]
    return st.recursive(leaves, lambda inner: st.builds(str.format, st.sampled_from(forms), inner, inner), max_leaves=5)


figures = st.sampled_from(["0", "1", "-2", "0.5", "-0.025", "1/3", "7", "0.000000001", "2.50", None])


@settings(max_examples=150)
@given(
    parts=st.tuples(expressions(), expressions(), expressions()),
    test=st.sampled_from(["{} < {}", "{} >= {}", "{} is {}", "{} - {} is whole"]),
    rows=st.lists(st.tuples(figures, figures, figures), min_size=8, max_size=8),
)
def test_any_arithmetic(tmp_path_factory, parts, test, rows):
    declared = "fact a: number\nfact b: number\nfact c: number\nterm x: number\ndecision d\n  gives x\nclause 1\n"
    rules = f"  x is {parts[0]} when {test.format(*parts[1:])}\nclause 2\n  otherwise x is {parts[1]}\n"
    quick, traced = both(Store(write_rulebook(tmp_path_factory.mktemp("rules"), declared + rules)))
    for row in rows:
        record = {"rulebook": "test", "date": "2020-01-01", **dict(zip("abc", row, strict=True))}
        assert answer(quick, record) == answer(traced, record)


def many_rows(count):
    chance, text = random.Random(9), io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        [
            "id",
            "rulebook",
            "date",
            "instrument",
            "action",
            "schedule",
            "cash_per_share",
            "price",
            "usd_cad",
            "new_shares",
            "old_shares",
            "note",
        ]
    )
    for number in range(count):
        writer.writerow(
            [
                f"e{number}",
                "cdcc-a9",
                f"20{chance.randrange(14, 24)}-06-{chance.randrange(1, 32):02}",
                chance.choice(["option", "Future"]),
                chance.choice(["cash_dividend", "split"]),
                chance.choice(["quarterly", "irregular"]),
                chance.choice(["0.10", "0.125", "0.65", "US$0.40", "1.005"]),
                chance.choice(["50.00", "7.25", "", "$1,050.00"]),
                chance.choice(["1.25", ""]),
                chance.choice(["2", "4"]),
                chance.choice(["1", "3"]),
                chance.choice(["plain"] * 200 + ["=1+1", "a,b", "é\nà"]),
            ]
        )
    return text.getvalue()


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_csv_is_the_same_quick_traced_or_shared(cli, tmp_path, lang):
    (tmp_path / "e.csv").write_text(many_rows(900), "utf-8")
    written = []
    for options in ([], ["--trace"], ["--jobs", "3"]):
        counts = json.loads(cli("replay", "e.csv", "--out", "o.csv", "--lang", lang, "--json", *options).out)
        written.append((counts, (tmp_path / "o.csv").read_bytes()))
    assert len(written[0][0]["statuses"]) == 5
    assert written[0] == written[1] == written[2]


@settings(max_examples=60)
@given(
    cells=st.lists(
        st.sampled_from(
            ["1", "2.50", "0", "0.00", "10.01", "10", "1.050", "007", "3.", "1.2.3", "1\n2", "٣", "", "0.123456789"]
        ),
        min_size=1,
        max_size=4,
    ),
    type=st.sampled_from(["number", "whole number", "money", "money in CAD or USD", "money in USD or EUR"]),
)
def test_a_column_read_at_once_is_checked_like_each_cell(tmp_path_factory, cells, type):
    bounds = ", more than 0" + {"money": ", at most 10 CAD"}.get(type, "" if "money" in type else ", at most 10")
    rules = f"fact a: {type}{bounds}\nterm x: like a\ndecision d\n  gives x\nclause 1\n  x is a\n"
    layout = RowLayout((InputColumn("a", "a"),), {"rulebook": "test", "date": "2020-01-01"})
    quick, traced = (
        [
            plan.verdict and plan.filled(figures).outputs
            for plan, figures in each.of_rows([(0, layout, [cell]) for cell in cells])
        ]
        for each in both(Store(write_rulebook(tmp_path_factory.mktemp("rules"), rules)))
    )
    assert quick == traced


def test_rows_on_a_known_path_skip_the_interpreter():
    replayer = Replayer(SHELF, Settings())
    event = {"rulebook": "cdcc-a9", "instrument": "option", "action": "split", "new_shares": "2", "old_shares": "1"}
    plans = {replayer.of_record(event | {"date": f"2022-01-{day}", "price": f"{day}.50"})[0] for day in range(10, 30)}
    assert len(plans) == 1
