"""Each operator, against arithmetic or a printed calendar, and its wording in a memo."""

import pytest

from support import plain

DECLARATIONS = """
fact usd_cad: rate in CAD per USD, default 1.25
fact fee: money in CAD or USD, default 2 USD
fact expiry: month, default month of 2014-12-01
calendar trading
  closed on market XTSE
calendar london
  closed on country GB-ENG
calendar own
  closed on 2020-06-16, 2020-06-17
decision result
  gives x
"""

CASES = [
    ("number", "0.1 + 0.2", "0.3"),
    ("number", "1 / 3", "1/3"),
    ("number", "2 + 3 * 4 - 6 / 3", "12"),
    ("number", "10 - (4 - 1)", "7"),
    ("number", "-(2 + 3)", "-5"),
    ("number", "absolute value of (2 - 7)", "5"),
    ("number", "2.345 rounded to 0.01", "2.35"),
    ("number", "-2.345 rounded to 0.01", "-2.34"),
    ("number", "2.349 rounded down to 0.01", "2.34"),
    ("number", "2.341 rounded up to 0.05", "2.35"),
    ("number", "square root of 2 rounded up to 0.01", "1.42"),
    ("number", "square root of 2.25 rounded up to 0.25", "1.5"),
    ("number", "square root of 0 rounded up to 1", "0"),
    ("number", "greater of (1, 5 / 2, 2)", "2.5"),
    ("number", "3 CAD / 2 CAD", "1.5"),
    ("number", "90 seconds / 1 minute", "1.5"),
    ("whole number", "7 / 2 rounded down to 1", "3"),
    ("percent", "50% * 30%", "0.15"),
    ("money", "lesser of (0, 3 CAD - 4 CAD)", "-1.00 CAD"),
    ("money", "10% * 12.50 CAD", "1.25 CAD"),
    ("money", "0.125 USD in CAD at usd_cad", "0.15625 CAD"),
    ("money", "fee in CAD at usd_cad", "2.50 CAD"),
    ("money in USD", "5 CAD in USD at usd_cad", "4.00 USD"),
    ("money in CAD or USD", "fee / 3 rounded to 0.01", "0.67 USD"),
    ("money in CAD or USD", "3 CAD", "3.00 CAD"),
    ("yes/no", "fee < 2.51 CAD at usd_cad", True),
    ("yes/no", "2.50 CAD < fee at usd_cad", False),
    ("yes/no", "fee > 0 and fee is in USD", True),
    ("yes/no", "3 is at least 3 and not 3 is more than 3", True),
    ("yes/no", "3 is at most 2 or 3 is less than 3", False),
    ("yes/no", "6 / 3 is whole and 7 / 3 is not whole", True),
    ("yes/no", "3 is one of (1, 2) or 3 is not 3", False),
    ("yes/no", "16:14:59 < 16:15 and 2020-01-01 >= 2020-01-02", False),
    ("yes/no", "2014-12-26 is a business day on trading", False),
    ("time", "16:15 - 20 seconds", "16:14:40"),
    ("time", "23:44 + 15 minutes", "23:59:00"),
    ("duration", "16:15 - 16:12", "180 seconds"),
    ("date", "3 days after 2020-02-27", "2020-03-01"),
    ("date", "1 month after 2020-01-31", "2020-02-29"),
    ("date", "1 year before 2020-02-29", "2019-02-28"),
    ("date", "third Wednesday of expiry", "2014-12-17"),
    ("date", "last Friday of expiry", "2014-12-26"),
    ("date", "first day of 1 month after expiry", "2015-01-01"),
    ("date", "7 business days before last day of expiry on trading", "2014-12-18"),
    ("date", "2 business days before 2014-04-22 on london", "2014-04-16"),
    ("date", "1 business day after date on own", "2020-06-18"),
    ("date", "business day on or before 2015-02-16 on trading", "2015-02-13"),
    ("date", "business day on or after 2015-02-14 on trading", "2015-02-17"),
    ("month", "2 months before expiry", "2014-10"),
    ("whole number", "month number of expiry", "12"),
    ("whole number", "days from 2020-02-28 to 2020-03-01", "2"),
    ("text", '"a # b"', "a # b"),
]


def deciding(book, type, expression):
    return book(f"{DECLARATIONS}term x: {type}\nclause 1\n  x is {expression}\n").decide()


@pytest.mark.parametrize(("type", "expression", "expected"), CASES)
def test_value(book, type, expression, expected):
    decision = deciding(book, type, expression)
    assert decision.outputs == {"x": expected}
    assert "[1]" in decision.explain("en")
    assert "Motifs" in decision.explain("fr")


@pytest.mark.parametrize(
    ("type", "expression", "english", "french"),
    [
        ("number", "(1 + 2) * 1000.5", "(1 + 2) × 1,000.5", "(1 + 2) × 1 000,5"),
        ("number", "10 - (4 - 1) - 2", "10 − (4 − 1) − 2", "10 − (4 − 1) − 2"),
        (
            "money",
            "50 CAD / 3 rounded to 0.01 CAD",
            "50.00 CAD ÷ 3 = 16.666666… CAD, rounded to the nearest 0.01 CAD",
            "50,00 $ CA ÷ 3 = 16,666666… $ CA, arrondi à 0,01 $ CA près",
        ),
        (
            "yes/no",
            "16:14:40 <= 16:15",
            "16:14:40 is not after 16:15",
            "16 h 14 min 40 s n’est pas après 16 h 15",
        ),
        ("yes/no", "(1 > 0) is (1 > 2)", "is not no (1 is not more than 2)", "non (1 n’est pas supérieur à 2)"),
        ("number", "square root of (9 + 7) rounded up to 1", "root of (9 + 7 = 16)", "carrée de (9 + 7 = 16)"),
        ("date", "2 days before 2020-03-01", "2 days before March 1, 2020", "2 jours avant le 1er mars 2020"),
    ],
)
def test_figures_in_the_memo(book, type, expression, english, french):
    decision = deciding(book, type, expression)
    assert english in plain(decision.explain("en"))
    assert french in plain(decision.explain("fr"))


@pytest.mark.parametrize(
    ("type", "expression", "reason"),
    [
        ("number", "1 / (2 - 2)", "divide by zero"),
        ("number", "1 rounded to 0", "increment that is not above zero"),
        ("number", "square root of (0 - 1) rounded up to 1", "root of a negative number"),
        ("date", "99999999999 days after date", "too large"),
        ("date", "9000 years after date", "too large"),
        ("date", "999999 business days after date on own", "too large"),
        ("date", "1 business day after 2500-01-01 on trading", "holidays of a year"),
    ],
)
def test_what_cannot_be_computed_is_not_covered(book, type, expression, reason):
    decision = deciding(book, type, expression).to_dict()
    assert (decision["status"], decision["outputs"]) == ("not_covered", {})
    assert reason in decision["reason"]


def test_repeated_squaring_stops(book):
    terms = "".join(f"term t{n}: number\n" for n in range(31))
    rules = "".join(f"  t{n + 1} is t{n} * t{n}\n" for n in range(30))
    decision = book(f"{terms}decision d\n  gives t30\nclause 1\n  t0 is 99\n{rules}").decide()
    assert decision.status == "not_covered"


def test_a_single_digit_leaves_the_interpreters_bytes_alone(book):
    assert deciding(book, "yes/no", "7 > 0").outputs == {"x": True}
    assert list(bytes(2)[:1]) == [0]
