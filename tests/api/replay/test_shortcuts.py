"""No row may differ from the interpreter's own, traced, answer."""

import ast
import csv
import io
import json
import random
import re
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from inforce.engine.evaluation.event import Settings
from inforce.engine.evaluation.examples import event_of, examples_of
from inforce.engine.interpreter import source
from inforce.engine.replay.chains import Chains
from inforce.engine.replay.comparisons import Comparisons
from inforce.engine.replay.replayer import Replayer
from inforce.engine.replay.rows import InputColumn, RowLayout
from inforce.engine.store.store import Store
from inforce.renderers.decision.data import as_data
from strategies import DEFAULTED, NO_DEFAULT, events
from support import write_rulebook

STORE = Store.bundled()
FIGURES = ("price", "cash_per_share", "usd_cad", "new_shares", "old_shares", "distributed_value", "committee_threshold")


@cache
def layout_of(keys):
    return RowLayout(tuple(InputColumn(key, key) for key in keys))


def of_record(replayer, record):
    return replayer.of_rows([(0, layout_of(tuple(record)), tuple(record.values()))])[0]


def answer(replayer, record):
    plan, figures = of_record(replayer, record)
    return str(plan.error) if plan.error else as_data(plan.filled(figures), "en", trace=False)


def both(store):
    quick = Replayer(store, Settings())
    quick.comes_again = lambda *key: True  # So that every row is recorded, or takes a recorded path.
    return quick, Replayer(store, Settings(), shortcuts=False)


QUICK, TRACED = both(STORE)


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


@pytest.mark.parametrize("name", STORE.names)
def test_every_bundled_example_and_its_neighbours(name):
    chance, version = random.Random(5), STORE.rulebook(name).latest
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


@pytest.mark.parametrize("name", ["o.jsonl", "o.html", "o.xlsx"])
def test_the_other_formats_are_the_same_quick_traced_or_shared(library, tmp_path, name):
    (tmp_path / "e.csv").write_text(many_rows(150), "utf-8")
    days = [f"{year}-{day}" for year in (2022, 2023) for day in ("05-31", *(f"06-{each:02}" for each in range(1, 25)))]
    (tmp_path / "r.csv").write_text("date,rate\n" + "".join(f"{day},1.{20 + at}\n" for at, day in enumerate(days)))
    written, path = [], tmp_path / name
    for options in ({}, {"trace": True}, {"jobs": 2}):
        data = {"usd_cad": tmp_path / "r.csv"}
        library.replay(tmp_path / "e.csv", path, lang="fr", against="2019", data=data, **options)
        if name == "o.xlsx":
            book = CalamineWorkbook.from_path(path)
            written.append([book.get_sheet_by_name(each).to_python() for each in book.sheet_names])
        else:
            lines = path.read_text("utf-8").split("\n")[:-1]
            written.append(lines if name == "o.html" else [json.loads(line) | {"trace": None} for line in lines])
        path.unlink()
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
    replayer = Replayer(STORE, Settings())
    event = {"rulebook": "cdcc-a9", "instrument": "option", "action": "split", "new_shares": "2", "old_shares": "1"}
    plans = {of_record(replayer, event | {"date": f"2022-01-{day}", "price": f"{day}.50"})[0] for day in range(10, 30)}
    assert len(plans) == 1


def chained_rows(count):
    """Contracts whose events come in any order, stop, restate their terms, record exceptions and hold bad cells."""
    chance, text = random.Random(3), io.StringIO()
    options = {
        "rulebook": ["cdcc-a9"],
        "contract_id": [f"c{number}" for number in range(count // 4)] + ["", "c1 "],
        "date": [f"{year}-0{month}-15" for year in range(2016, 2024) for month in (2, 6)] * 4 + ["soon", "2014-01-02"],
        "instrument": ["option"] * 18 + ["future", ""],
        "action": ["split", "cash_dividend"],
        "schedule": ["irregular"],
        "method": ["reduce_price"] * 12 + [""],
        "new_shares": ["2", "3"],
        "old_shares": ["1"],
        "cash_per_share": ["0.10", "0.13", "0.65"],
        "usd_cad": ["1.25"],
        "price": ["50.00", "25", "7.25", "$1,050.00", ""] * 9 + ["dear"],
        "expected_new_price": ["", "", "", "25.00"],
    }
    writer = csv.writer(text)
    writer.writerow([*options, "exception_outcome", "exception_reason"])
    for _ in range(count):
        exception = ["no_adjustment", 'a "quoted" reason'] if chance.random() < 0.1 else ["", ""]
        writer.writerow([*map(chance.choice, options.values()), *exception])
    return text.getvalue()


@pytest.mark.parametrize(
    ("rows", "options", "out"),
    [
        (many_rows, ["--against", "2015"], "o.jsonl"),
        (many_rows, ["--against", "2019", "--lang", "fr"], "o.csv"),
        (chained_rows, [], "o.jsonl"),
        (chained_rows, ["--against", "2015"], "o.csv"),
        (chained_rows, ["--against", "2015", "--lang", "fr"], "o.html"),
    ],
)
def test_every_mode_writes_what_the_interpreter_alone_does(cli, tmp_path, monkeypatch, rows, options, out):
    (tmp_path / "e.csv").write_text(rows(200), "utf-8")

    def written():
        counts = json.loads(cli("replay", "e.csv", "--out", out, "--json", *options).out)
        return counts, (tmp_path / out).read_text("utf-8").split("\n")

    with monkeypatch.context() as quick:
        # So that these few rows are sorted on disk, and that chains run on from one lot into the next.
        quick.setattr("inforce.engine.replay.sorting.IN_MEMORY", 70)
        quick.setattr("inforce.engine.replay.chains._DECIDED_TOGETHER", 45)
        quick.setattr("inforce.engine.replay.replayer.ON_TRUST", 1_000)
        found = written()
    monkeypatch.setattr(Replayer, "_decider", lambda *arguments: None)
    assert found == written()
    assert len(found[0]["statuses"]) == 5
    assert ("--against" in options) == (found[0]["changed"] > 0)


def test_compared_and_chained_rows_share_their_plans():
    split = {"rulebook": "cdcc-a9", "instrument": "option", "action": "split", "new_shares": "2", "old_shares": "1"}
    layout = RowLayout(tuple(InputColumn(key, key) for key in ("contract_id", "date", "price")), split)
    rows = [(2 + at, layout, [f"c{at % 10}", f"{2022 + at // 10}-01-10", f"{4 + at}0"]) for at in range(20)]
    sides = [Chains(Replayer(STORE, Settings(version)), rows).decide(rows)[0] for version in ("2021", "2015")]
    decided = Comparisons().of_rows(*sides)
    assert len({plan for plan, _ in decided}) == 2
    plan, figures = decided[-1]
    notes = [remark.text.en for remark in plan.against.filled(figures).remarks[:2]]
    assert "line 11" in notes[0]
    assert "65.00 CAD" in notes[1]


def test_rows_that_all_differ_are_not_recorded():
    replayer = Replayer(STORE, Settings())
    event = {"rulebook": "cdcc-a9", "date": "2022-01-10", "action": "other", "exception_outcome": "no_adjustment"}
    plans = [of_record(replayer, event | {"exception_reason": f"Ruling {number}"})[0] for number in (*range(30), 29)]
    assert [bool(plan.slots) for plan in plans] == [True] + [False] * 29 + [True]


OWN_WORDS = {"scope", "given", "rulings", "applying", "holds", "result", "figures", "day", "first", "second", "own"}
OWN_WORDS |= {"type", "int", "bool", "str", "len", "abs", "divmod", "append", "get", "numerator", "denominator"}


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "jsonl"])
def test_generated_code_holds_no_text_of_a_rulebook_or_an_event(library, tmp_path, monkeypatch, suffix):
    bodies, maker = set(), source._maker
    monkeypatch.setattr(source, "_maker", lambda *parts: bodies.add(parts[1]) or maker(*parts))
    (tmp_path / "e.csv").write_text(chained_rows(60), "utf-8")
    library.replay(tmp_path / "e.csv", tmp_path / f"o.{suffix}", against="2021")
    nodes = [node for body in bodies for node in ast.walk(ast.parse(f"def run():\n  {body}"))]
    words = {getattr(node, "id", None) or getattr(node, "attr", "scope") for node in nodes}
    assert {"rulings", "day", "first", "own"} <= words
    assert {word for word in words if not re.fullmatch("[kv][0-9]+", word)} <= OWN_WORDS
    assert {type(node.value) for node in nodes if isinstance(node, ast.Constant)} <= {int, bool, type(None)}
