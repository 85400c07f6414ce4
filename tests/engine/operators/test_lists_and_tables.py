import pytest

from support import plain

RULES = """
fact kind: one of
  en: Kind
  fr: Sorte
  | bond  | Bond futures  | Contrats sur obligations |
  | index | Index futures | Contrats sur indice      |
  | oil   | Oil futures   | Contrats sur pétrole     |
fact size: whole number
  en: Size
  fr: Taille
fact trades: list
  en: Trades
  fr: Opérations
  field time: time
  field price: number, more than 0
  field size: whole number
  field kind: like kind
  field block: yes/no, default no
term closing: like trades
term delay: duration
  en: Delay
  fr: Délai
term average: number
term total: whole number
term highest: number
term last: number
term longest: duration
decision crossing
  gives delay
decision closing
  gives average, total, highest, last as last_price
decision slowest
  gives longest

clause 1
  en: The delays are:
  fr: Les délais sont les suivants :
  table
    | when kind | when size                  | delay      |
    | bond      | any                        | 5 seconds  |
      en: | | No threshold | |
      fr: | | Aucun seuil  | |
    | index     | at least 1000              | 0 seconds  |
    | index     | more than 10 and at most 999 | 1 minute |
    | index     | 1 to 10                    | 2 minutes  |

clause 2
  closing is trades where its time >= 16:15 - 1 minute and not its block
  average is average of its price weighted by its size over closing when closing is not empty
  highest is highest of its price over closing when count of closing > 0
  otherwise average is none
  otherwise highest is none
  total is sum of its size over closing
  last is last of its price by its time over trades
  longest is highest of its delay over trades
"""

TRADES = [
    {"time": "16:14:50", "price": "500.40", "size": 30, "kind": "bond"},
    {"time": "16:10:00", "price": "499", "size": 40, "kind": "index"},
    {"time": "16:14:30", "price": "480", "size": 2000, "kind": "index", "block": True},
    {"time": "16:14:00", "price": "500", "size": 10, "kind": "bond"},
]


@pytest.fixture
def rules(book):
    return book(RULES)


@pytest.mark.parametrize(
    ("kind", "size", "seconds"),
    [("bond", 1, 5), ("index", 1000, 0), ("index", 999, 60), ("index", 11, 60), ("index", 10, 120), ("index", 1, 120)],
)
def test_a_row_is_a_rule(rules, kind, size, seconds):
    assert rules.decide(decision="crossing", kind=kind, size=size).outputs == {"delay": f"{seconds} seconds"}


def test_a_row_asks_only_for_its_own_columns(rules):
    assert rules.decide(decision="crossing", kind="bond").status == "decided"
    assert rules.decide(decision="crossing", kind="index").missing == ["size"]


def test_a_case_with_no_row_is_not_covered(rules):
    decision = rules.decide(decision="crossing", kind="oil")
    assert (decision.status, decision.clauses) == ("not_covered", ["1"])
    assert "Kind: Oil futures" in decision.explain()


def test_a_table_prints_from_its_logic(rules, cli):
    english = plain(cli("show", "test", "1", "--rulebooks", rules.folder).out)
    french = plain(cli("show", "test", "1", "--rulebooks", rules.folder, "--lang", "fr").out)
    assert "Bond futures No threshold 5 seconds Index futures 1,000 or more 0 seconds" in english
    assert "more than 10, 999 or less 1 minute Index futures 1 to 10 2 minutes" in english
    assert "Aucun seuil 5 secondes Contrats sur indice 1 000 ou plus 0 seconde Contrats" in french


def test_filters_and_aggregates(rules):
    decision = rules.decide(decision="closing", trades=TRADES)
    # (500.40 × 30 + 500 × 10) / 40
    assert decision.outputs == {"average": "500.3", "total": "40", "highest": "500.4", "last_price": "500.4"}
    assert "(500.4 × 30 + 500 × 10) ÷ 40" in plain(decision.explain())
    assert "trades.block" in [note["name"] for note in decision.to_dict()["notes"]]


def test_none_leaves_an_output_out(rules):
    decision = rules.decide(decision="closing", trades=TRADES[1:2])
    assert (decision.status, decision.outputs) == ("decided", {"total": "0", "last_price": "499"})


def test_an_empty_list_has_no_last(rules):
    assert rules.decide(decision="closing", trades=[]).status == "not_covered"


def test_a_missing_list_is_not_an_empty_one(rules):
    assert rules.decide(decision="closing").missing == ["trades"]


def test_a_missing_field_is_asked_for_only_where_it_counts(rules):
    early, late = ({"time": time, "price": "1"} for time in ("10:00", "16:14:30"))
    assert rules.decide(decision="closing", trades=[early]).status == "decided"
    assert rules.decide(decision="closing", trades=[early, late]).missing == ["trades.size"]


def test_a_term_is_decided_for_each_item(rules):
    decision = rules.decide(decision="slowest", trades=TRADES, kind="oil", size=1)
    assert (decision.outputs, decision.clauses) == ({"longest": "60 seconds"}, ["1", "2"])
    assert "Delay: 1 minute (item 2, Trades)" in decision.explain()


def test_an_item_does_not_borrow_the_events_fact(rules):
    decision = rules.decide(decision="slowest", trades=[{"kind": "index"}], size=1)
    assert decision.missing == ["trades.size"]


def test_a_bad_field_is_placed(rules):
    message = str(rules.error(decision="closing", trades=[TRADES[0], {"price": "-1"}]))
    assert "“trades”, item 2, “price”" in message
    assert "more than 0" in message


@pytest.mark.parametrize(
    ("expression", "english", "french"),
    [
        ("last of its a by its b over legs", "the latest of 2 (9) and 5 (1)", "parmi 2 (9) et 5 (1)"),
        ("sum of its a over (legs where its a > 7)", "over 0 items, out of 2 items", "sur 0 élément, sur 2 éléments"),
    ],
)
def test_a_memo_says_which_items_gave_a_figure(book, expression, english, french):
    declared = "decision d\n  gives x\nterm x: number\nfact legs: list\n  field a: number\n  field b: number\n"
    decision = book(f"{declared}clause 1\n  x is {expression}\n").decide(legs=[{"a": 2, "b": 9}, {"a": 5, "b": 1}])
    assert english in plain(decision.explain("en"))
    assert french in plain(decision.explain("fr"))
