"""What reads, but not as it was meant, is an error of `check`. The file still decides, with a caveat."""

import pytest

import inforce
from inforce.base.diagnostics import Source
from inforce.grammar.editing.formatting import formatted
from support import HEADER, plain

DECLARED = """\
fact q: whole number, default 7
fact n: number, default 2
fact r: percent, default 6%
fact m: money, default 10 CAD
fact b: date, default 2020-01-01
fact t: time, default 23:45
fact first: yes/no, default yes
fact legs: list
  field r: percent
term fee: money
term flag: yes/no
term share: percent
term limit: number
term apart: number
authority board
decision d
  gives fee, flag, share
  by default
decision other
  gives apart
clause 0
  otherwise fee is 0
  otherwise flag is no
  otherwise share is 0
  limit is 5
  apart is 1
clause 1
"""


def errors(rules):
    found = rules.library.check_report(proofs=False).findings
    return [each.problem for each in found if each.problem.severity == "error"]


def caveats(decision):
    return [note for note in decision.to_dict()["notes"] if note["name"].startswith("error-in")]


def table(column, cell):
    return f"  table\n    | when {column} | flag |\n    | {cell} | yes |"


COMMA, PERCENT = "comma_in_number", "percent_against_number"
# What follows `clause 1`; the kind of error; the text underlined; part of the hint.
TRAPS = [
    (table("q", "1,000, 5"), COMMA, "1,000", "write 1000."),
    (table("q", "not 12,500"), COMMA, "12,500", "12500 / 12.500"),
    (table("q", "1,250,750"), COMMA, "1,250,750", "1250750"),
    (table("q", "1, 000"), COMMA, "1, 000", "1000"),
    (table("n", "2,5"), COMMA, "2,5", "2.5"),
    (table("n", "1,000.50"), COMMA, "1,000.50", "1000.50"),
    (table("r", "0,5%"), COMMA, "0,5", "0.5"),
    (table("m", "0,50 CAD"), COMMA, "0,50", "0.50"),
    ("  flag means q is one of (3, 25,000)", COMMA, "25,000", "25000"),
    ("  flag means lesser of (q, 25,000) > 1", COMMA, "25,000", "25000"),
    ("  flag means greater of (n * 1,5, q) > 1", COMMA, "1,5", "1.5"),
    ("  flag means greater of (1,000) > q", COMMA, "1,000", "1000"),
    ("  flag means r > 5", PERCENT, "5", "Write 5%, or 500%"),
    ("  flag means 0.5 is at most r", PERCENT, "0.5", "Write 0.5%, or 50%"),
    ("  flag means r > -1", PERCENT, "-1", "-1%"),
    ("  flag means r is one of (1%, 2)", PERCENT, "2", "2%"),
    ("  flag means sum of its r over legs < 100", PERCENT, "100", "100%"),
    ("  share is r + 2", PERCENT, "2", "2%"),
    ("  share is lesser of (r, 20)", PERCENT, "20", "20%"),
    ("  share is greater of (n / q, 20)", PERCENT, "20", "20%"),
    ("  share is 15", PERCENT, "15", "15%"),
    ("  share is r rounded up to 0.25", PERCENT, "0.25", "0.25%"),
    (table("r", "2 to 5%"), PERCENT, "2", "2%"),
    (table("r", "0 to 10"), PERCENT, "10", "10%"),
    (table("r", "more than 10"), PERCENT, "10", "10%"),
    ("  share is s\nfact s: percent, at most 100", PERCENT, "100", "100%"),
    ("  share is s\nfact s: percent, default 3", PERCENT, "3", "3%"),
    ("  not covered for d when r > 50", PERCENT, "50", "50%"),
    ("  flag means r > limit", "percent_against_count", "limit", "Declare it"),
    ("  flag means r > q", "percent_against_count", "q", "1%"),
    ("  share is n / q * 100", "percent_times_hundred", "n / q * 100", "Drop the 100"),
    ("  fee is m rounded to 0.01 CAD + m", "sum_as_increment", "0.01 CAD + m", "brackets"),
    (table("q", "1-10"), "dash_for_range", "1-10", "1 to 10"),
    ("  flag means q is 100-999", "dash_for_range", "100-999", "q >= 100 and q <= 999"),
    ("  flag means q is one of (5, 100-999)", "dash_for_range", "100-999", "q >= 100 and q <= 999"),
    (table("q", "10 to 1"), "empty_range", "10 to 1", "1 to 10"),
    (table("t", "22:00 to 02:00"), "empty_range", "22:00 to 02:00", "“at least 22:00” and another “at most 02:00”"),
    ("  flag means t > 22:00 and t < 02:00", "empty_range", "t > 22:00 and t < 02:00", "t >= 22:00 or t <= 02:00"),
    ("  flag means r * 2 > 5", PERCENT, "5", "Write 5%"),
    ("  flag means r / 12 > 0.5", PERCENT, "0.5", "Write 0.5%"),
    ("  flag means r > n", "percent_against_count", "n", "Declare it"),
    ("  fee is m * r / 100", "percent_over_hundred", "m * r / 100", "Drop the 100"),
    ("  fee is r * m / 100", "percent_over_hundred", "r * m / 100", "Drop the 100"),
    ("  fee is m * (r / 100)", "percent_over_hundred", "r / 100", "Drop the 100"),
    ("  fee is m rounded to 0.01 CAD * q", "sum_as_increment", "0.01 CAD * q", "brackets"),
    ("  flag means q > 2025-1-1", "date_as_arithmetic", "2025-1-1", "2025-01-31"),
    ("  flag means q > 31/12/2025", "date_as_arithmetic", "31/12/2025", "2025-01-31"),
]


@pytest.mark.parametrize(("text", "kind", "underlined", "hint"), TRAPS)
def test_a_trap_is_an_error_at_its_place_and_a_caveat_on_what_rests_on_it(book, text, kind, underlined, hint):
    rules = book(f"{DECLARED}{text}\n")
    (problem,) = errors(rules)
    assert (problem.kind, problem.span.text) == (kind, underlined)
    assert hint in problem.hint.en
    assert underlined in caveats(rules.decide())[0]["text"]
    assert not caveats(rules.decide(decision="other"))


def test_a_file_with_a_trap_decides_as_it_is_written(book):
    rules = book(f"{DECLARED}{table('q', '1,000')}\n")
    assert [rules.decide(q=q).outputs["flag"] for q in (0, 1, 1000)] == [True, True, False]


FRACTION = "fact part: number, at most 1\n"


def test_ordinary_logic_is_no_trap(book):
    tests = [
        *("q is one of (1,2)", "n is one of (10,20,30)", "n is one of (0.5,1.5)", "q is one of (1, 200)"),
        *("greater of (0,100 - q) > 1", "greater of (q - 1,0) > 1", "b is one of (2020-01-01,2020-01-02)"),
        *("t is one of (10:00,11:00)", "r > 0", "m * (1 + r) > 0", "1 - r > 0.9", "n / q > 5%", "r * 100 > 5"),
        *("r rounded to 0.0001 > 0", "r rounded to 0.25% > 1%", "n rounded to (1 + n) > 0", "1 - n / q < r", "n > 5%"),
        *("r * 2 > 5%", "r * 10000 > 50", "r * n / 100 * m > 0", "n rounded to 1 / 8 > 0", "n rounded to 2 * n > 0"),
        *("n rounded to (0.01 * q) > 0", "t >= 22:00 or t <= 02:00", "t >= 02:00 and t <= 22:00", "part > r"),
        *("r > 1 / 3", "q is 1 - 10", "r > q * 1%"),
    ]
    rules = book(DECLARED + "".join(f"  flag means {each}\n" for each in tests) + FRACTION)
    assert errors(rules) == []


WORDED = "  en: It is free.\n  fr: C’est gratuit.\n"
SWALLOWED = [
    f"{WORDED}\n    fee is 0 when first",
    f"{WORDED}    otherwise fee is 25 CAD",
    f"{WORDED}    fee is 0 when frist",
    f"{WORDED}    fee is $25",
    f"{WORDED}    fee is 0 when first.",
    "  fr: C’est gratuit.\n  en: It is free.\n    fee is 0 when first.",
    f"{WORDED}    fee is lesser of (m,\n      5 CAD)",
    f"{WORDED}    fee, flag are left to board",
    f"{WORDED}    when first\n      fee is 0",
    f"{WORDED}    not covered when first",
    f"{WORDED}    invalid when q > 5\n      en: Too many.\n      fr: Trop.",
    f"{WORDED}    table\n      | when q | flag |\n      | 1 | yes |",
    f"{WORDED}    clause 2\n      fee is 0",
    "  fr: C’est gratuit.\n  en: It is free\n\t\tfee is 0 when first",
    "  en: It is free.\n    flag means first\n  fr: C’est gratuit.",
    "  heading en: Fees\n  heading fr: Frais\n    fee is 0",
    "  fee is 0\n    see why\n  reading why\n    en: So.\n    fr: Ainsi.\n      when first",
    "  not covered for d when first\n    en: No.\n    fr: Non.\n      when q is at least 3",
    "  note why\n    en: So.\n    fr: Ainsi.\n      despite 0",
    "decision third\n  gives fee\n  en: Third\n  fr: Troisième\n    gives flag",
    "  flag means side is buy\nfact side: one of\n  | buy | a | b |\n  en: Side\n  fr: Sens\n    | sell | c | d |",
    "  flag means x is empty\nfact x: list\n  field a: date\n    en: A\n    fr: A\n      field c: date",
    "  flag means x > 0\nfact x: number\n  en: X\n  fr: X\n    series on date",
    "calendar c\n  en: C\n  fr: C\n    closed on 2020-12-24",
]


@pytest.mark.parametrize("text", SWALLOWED)
def test_a_statement_under_wording_is_an_error_even_once_formatted(book, text):
    written = f"{HEADER}{DECLARED}{text}\n"
    for each in (written, formatted(Source("1.rules", written))):
        rules = book(each)
        (problem,) = (each for each in errors(rules) if each.kind == "swallowed_by_wording")
        assert "Alignez-la" in problem.hint.fr
        assert caveats(rules.decide())


@pytest.mark.parametrize("text", ["fee is 0 when first", "otherwise fee is 25 CAD", "fee is 0."])
def test_a_rule_on_the_line_of_a_wording_is_an_error(book, text):
    (problem,) = (e for e in errors(book(f"{DECLARED}{WORDED[:-1]} {text}\n")) if e.kind == "swallowed_by_wording")
    assert problem.span.text == text.rstrip(".") and "a line of its own" in problem.hint.en


@pytest.mark.parametrize(
    "text",
    [
        "  invalid\n    en: No.\n    fr: Non.\n      when first",
        "decision third\n  en: Third\n  fr: Troisième\n    gives flag",
        "choice way: yes/no\n  en: Way\n  fr: Voie\n    left to board under 1",
        "  fee is x\nfact y: money\n  en: Y\n  fr: Y\n    fact x: money",
    ],
)
def test_what_a_statement_lacks_is_found_in_its_wording(book, text):
    assert book(f"{DECLARED}{text}\n").error().problems[0].kind == "swallowed_by_wording"


def test_one_language_under_the_other_is_an_error_that_no_decision_rests_on(book):
    rules = book(f"{DECLARED}  en: It is free.\n    fr: C’est gratuit.\n  fee is 0\n")
    assert [each.span.text for each in errors(rules)] == ["fr: C’est gratuit."]
    assert not caveats(rules.decide())


@pytest.mark.parametrize(
    "prose",
    [
        "The\n    fee is payable",
        "For a late filing the\n    fee is 25 CAD",
        "A late\n    fee is 25 CAD\n    for each filing.",
        "As follows:\n\n    fee is waived when late",
        "As follows:\n\n    fee is 25 CAD.",
        "As follows:\n\n    fee is waived when late.",
        "It is free. Fee is 0 when first",
        "The max. fee is payable",
        "It applies\n    subject to 0",
        "It applies.\n    despite section 0, and whatever else",
        "It applies\n    when first\n    filed.",
        "As follows:\n\n    see below\n\n    note that\n\n    table\n\n    clause 0 applies\n\n    decision making",
        "As follows:\n\n    | fee | flag | share |\n    | a | b | c |",
        "It is\n    left to chance",
        "Give it where\n    cash_per_share is in US dollars and no\n    rate is known.",
        "Give it.\n    cash_per_share is in US dollars where no\n    rate is known.",
        "It applies only where\n    cash_per_share is positive\n    for the day.",
    ],
)
def test_prose_is_not_accused(book, prose):
    rules = book(f"{DECLARED}  en: {prose}\n  fr: Cela consiste\n    en : un texte.\n")
    assert "swallowed_by_wording" not in [each.kind for each in errors(rules)]


def test_an_amendment_inherits_a_trap_until_it_replaces_it(book):
    later = "rulebook test\nversion {}\ndraft\nbased on 1\nclause {}\n  fee is 0\n"
    rules = book(f"{DECLARED}{SWALLOWED[0]}\n", later.format(2, 2), later.format(3, 1))
    assert [bool(caveats(rules.decide(version=each))) for each in "123"] == [True, True, False]
    assert len(errors(rules)) == 1


def test_a_draft_with_a_trap_is_not_filed(book, tmp_path):
    rules = book(DECLARED, f"rulebook test\nversion 2\ndraft\nbased on 1\nclause 1\n{WORDED}  flag means r > 5\n")
    with pytest.raises(inforce.InforceError) as refusal:
        rules.library.filing("test", "1", "2", tmp_path / "filing")
    assert refusal.value.problems[0].kind == PERCENT


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("  flag means q > 1,000", "Write 1000:"),
        ("  flag means q > 1 000 000", "Write 1000000:"),
        ("  fee is 1\u00a0250,50 CAD", "Write 1250.50:"),
        ("  fee is lesser of (m, 1,500 CAD)", "1500"),
        (table("q", "1 000, 5 000"), "Write 1000:"),
        (table("q", "at least 1,000"), "Write 1000:"),
        ("fact x: number, default 2,5", "Write 2.5:"),
        ('example "e"\n  given q is 25,000\n  expect fee is 0', "Write 25000:"),
        ("  flag means date > b + 30 days", "“30 days after b”"),
        ("  flag means b - 6 months > date", "“6 months before b”"),
        ("  flag means date > b + 2 weeks and first", "“14 days after b”"),
        ("  flag means date > b + 2 business days", "“2 business days after b on …”"),
        ("  flag means date > 30 days + b", "“30 days after b”"),
        ("  flag means date > 1 week before b", "“7 days before b”"),
        ("  flag means date > b + 30", "“30 days after b”"),
        ("  flag means date - b > 30", "“days from b to date”"),
        (table("q", "> 18"), "“more than 18”"),
        (table("q", ">=18 and <65"), "“at least 18 and less than 65”"),
        (table("q", "≤ 18"), "“at most 18”"),
        (table("q", "= 18"), "“18”"),
        (table("q", "1,000 to 4,999"), "“1000 to 4999”"),
        (table("q", "18+"), "“at least 18”"),
        (table("q", "18 or less"), "“at most 18”"),
        (table("q", "between 1 and 5"), "“1 to 5”"),
        ("fact x: number, >= 0", "“at least”"),
    ],
)
def test_a_usual_mistake_gets_the_right_form(book, text, hint):
    (problem,) = book(f"{DECLARED}{text}\n").error().problems
    assert hint in problem.hint.en


@pytest.mark.parametrize(
    ("time", "expected"), [("t + 14 minutes", "23:59:00"), ("t + 15 minutes", None), ("t - 24 hours", None)]
)
def test_a_time_does_not_pass_midnight(book, time, expected):
    decision = book(f"fact t: time\nterm x: time\ndecision d\n  gives x\nclause 1\n  x is {time}\n").decide(t="23:45")
    assert (decision.status, decision.outputs.get("x")) == ("decided" if expected else "not_covered", expected)
    assert ("past midnight" in plain(decision.explain())) == (expected is None)


def test_a_term_for_each_item_may_be_made_flat(book):
    first = "fact v: money\nfact l: list\n  field v: money\nterm fee: money\nterm out: money\ndecision d\n  gives out\n"
    first += "clause 1\n  fee is 2% * v\nclause 2\n  out is sum of its fee over l\n"
    rules = book(first, "rulebook test\nversion 2\ndraft\nbased on 1\nclause 1\n  fee is 5 CAD\n")
    assert rules.decide(version="2", l=[{"v": 1}, {}, {"v": 3}]).outputs == {"out": "15.00 CAD"}
    assert not errors(rules)
    assert not rules.library.impact("test", "1", "2").proved_unchanged


RIVALS = "fact p: yes/no\nfact q: yes/no\nterm x: number\nterm y: number\ndecision d\n  gives x\n"
RIVALS += "clause 0\n  otherwise x is 0\n"


@pytest.mark.parametrize(
    ("clauses", "why", "mend", "under"),
    [
        (
            "clause 1\n  x is 1 when p\n    despite 1\nclause 2\n  x is 2 when q\n    despite 0, 1\n",
            "Both rules say “despite 1”",
            "subject to 2",
            "x is 1 when p",
        ),
        (
            "clause 1\n  x is 1 when p\nclause 2\n  x is 2 when q\n    despite 0\n",
            "does not reach the rule at line 14",
            "despite 1",
            "x is 2 when q",
        ),
        (
            "clause 1\n  x is 1 when p\nclause 2\n  x is 2 when q\n  y is 2\n    despite 1\n",
            "bears only on the rule",
            "despite 1",
            "x is 2 when q",
        ),
    ],
)
def test_a_despite_that_settles_nothing_is_explained_and_its_mend_works(book, clauses, why, mend, under):
    def conflicts(text):
        return [each for each in book(text).library.check() if each["kind"] == "conflict"]

    (found,) = conflicts(RIVALS + clauses)
    line = (HEADER + RIVALS + clauses).partition(under)[0].count("\n") + 1
    assert why in found["hint"]
    assert f"“{mend}” under the rule at line {line}" in found["hint"]
    assert not conflicts(RIVALS + clauses.replace(under, f"{under}\n    {mend}"))
