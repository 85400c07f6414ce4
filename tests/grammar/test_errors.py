"""Each error gives its line, the underlined text, a message and a hint, in both languages."""

import pytest

DECLARED = """\
fact cad: money
fact usd: money in USD
fact either: money in CAD or USD
fact rate: rate in CAD per USD
fact side: one of (buy, sell)
fact items: list
  field size: number
term total: money
term count: whole number
term flag: yes/no
decision d
  gives total
clause 1
"""
LAST_LINE = 4 + DECLARED.count("\n")

# What follows `clause 1`; the text underlined, on the last line; part of the message; part of the hint.
CASES = [
    ("  total is cad + usd", "cad + usd", "CAD and USD cannot be added", "Convert"),
    ("  flag means cad < either", "cad < either", "cannot be added or compared", "at usd_cad"),
    ("  total is usd", "usd", "an amount in USD, where an amount in CAD is needed", "Convert"),
    ("  total is usd * rate", "usd * rate", "does not apply", "Convert"),
    ("  total is 1 EUR in CAD at rate", "1 EUR in CAD at rate", "says nothing of EUR", "two currencies"),
    ("  total is usd in CAD at count", "count", "not an exchange rate", "rate in CAD per USD"),
    ("  total is 12.50", "12.50", "a number, where an amount in CAD", "with its currency"),
    ("  flag means cad > 12.50", "cad > 12.50", "does not apply", "with its currency"),
    ("  count is 7 / 2", "7 / 2", "where a whole number is needed", "rounded down"),
    ("  total is cda", "cda", "“cda” is not declared", "“cad”"),
    ("  totl is cad", "totl", "“totl” is not declared", "“total”"),
    ("  flag means side is by", "by", "“by” is not declared", "“buy”"),
    ("  flag means side is hold", "hold", "not declared", "buy or sell"),
    ("  cad is 1 CAD", "cad", "comes from the event", "term"),
    ("  total is cad when count", "count", "where yes or no is needed", "declared type"),
    ("  total is cad\n    despite 9", "9", "no clause “9”", "inforce show"),
    ("  total is cad\n    see nothing_here", "nothing_here", "not declared", "reading"),
    ("  total is total + cad", "total is total + cad", "total → total", "term of its own"),
    ("  flag means cad is given", "cad is given", "optional fact", "optional"),
    ("  flag means cad exists", "cad exists", "this is a fact", "is given"),
    ("  flag means total is none", "none", "whole value of a rule", "exists"),
    ("  total is its size", "its size", "no item to refer to", "where"),
    ("  flag means sum of size over items > 0", "size", "not declared", "its size"),
    ("  left to nobody when flag", "nobody", "not declared", "authority"),
    ("  total is $12.50", "$", "not expected", "12.50 CAD"),
    ("  total is 12,50 CAD", ",", "not expected", "decimal point"),
    ("  total = cad", "=", "not expected", "“is”"),
    ("  total is (cad + cad", "d", "unfinished", "Close the bracket"),
    ("  total is cad +", "+", "unfinished", "Write a value"),
    ("  total is cad\n    despit 1", "1", "not expected", "“despite”"),
    ("  total is cad\n  when flag", "when flag", "governs no rule", "Indent"),
    ("  total is cad\n count is 1", "count is 1", "not indented like", "Line up"),
    ("  total is cad\n    count is 1", "count is 1", "cannot stand under", "indentation"),
    ("  en: One.\n  en: Two.", "en: Two.", "already stands on line", "Keep one"),
    ("  flag means date > 2021-02-30", "2021-02-30", "no such date", "2021-03-19"),
    ("  flag means 25:00 > 16:00", "25:00", "no such time", "24-hour"),
    (f"  count is {'9' * 41}", "9" * 41, "more than 40 digits", "fewer"),
    ("  table\n    | when side | total |\n    | buy |", "| buy |", "1 cell, not 2", "between"),
    ("clause 1", "1", "already declared", "rename"),
    ("clouse 2", "clouse", "not expected", "“clause”"),
    ("total is cad", "total", "not expected", "indented"),
    ("en: Words.", "en: Words.", "belongs to nothing", "Indent"),
    ("fact n: integer", "integer", "not expected", "whole number"),
    ("fact when: number", "when", "word of the language", "another name"),
    ("fact date: date", "date", "key of every event", "another name"),
    ("fact cad: number", "cad", "already declared", "rename"),
    ("choice way: one of (a, b)", "way", "who makes it", "left to"),
    (
        "  flag means date is a business day on c\n  total is cad when flag\ncalendar c\n  closed on market MARS",
        "MARS",
        "holidays of “MARS”",
        "XTSE",
    ),
    ("fact n: number\n  series on count days before date", "count days before date", "date alone", "business day"),
    ("version 2", "version 2", "already says", "Keep one"),
    ("format 2", "format 2", "this release reads format 1", "Upgrade"),
    ("based on 0", "0", "no version “0”", "same rulebook"),
    ("based on 1", "1", "in a circle", "stand alone"),
    ("repeal fact ghost", "ghost", "no “ghost” to repeal", "base version"),
    ("not covered when side is buy", "not covered when side is buy", "bears on no decision", "for"),
]


@pytest.mark.parametrize(("text", "underlined", "message", "hint"), CASES)
def test_error(book, text, underlined, message, hint):
    (problem,) = (
        book(f"rulebook test\nversion 1\nin force from 2020-01-01\ncurrency CAD\n{DECLARED}{text}\n").error().problems
    )
    assert (problem.span.line, problem.span.text) == (LAST_LINE + text.count("\n") + 1, underlined)
    assert message in problem.message.en
    assert hint in problem.hint.en
    assert problem.message.fr != problem.message.en


def test_an_error_as_printed(book):
    rules = book(f"{DECLARED}  total is cad + usd\n")
    path = rules.folder / "test" / "1.rules"
    assert rules.error().render("fr").replace("\u00a0", " ").splitlines()[:3] == [
        f"{path}:18:12: erreur : Des montants en CAD et USD ne peuvent être ni additionnés ni comparés tels quels.",
        "  18 |   total is cad + usd",
        "     |            ^^^^^^^^^",
    ]


def test_every_faulty_statement_is_reported_at_once(book):
    problems = book(f"{DECLARED}  total is a\n  count is b\n  flag means c\n").error().problems
    assert [problem.span.text for problem in problems] == ["a", "b", "c"]


def test_a_circle_of_terms_is_named(book):
    message = str(
        book(f"{DECLARED}  total is cad when flag\n  flag means count > 0\n  count is 1 when total > 0\n").error()
    )
    assert all(step in message for step in ("total → flag", "flag → count", "count → total"))


def test_a_circle_of_exceptions_is_named(book):
    message = str(book(f"{DECLARED}  total is cad\n    despite 2\nclause 2\n  total is 0\n    despite 1\n").error())
    assert "override one another in a circle" in message


@pytest.mark.parametrize(
    ("expression", "kind"),
    [
        ("(" * 30_000 + "1" + ")" * 30_000, "statement_too_long"),
        ("(" * 51 + "1" + ")" * 51, "too_deep"),
        ("1" + " + 1" * 1_000, "run_too_long"),
        ("-" * 2_000 + "1", "too_deep"),
        ("1e999999999", "unexpected"),
    ],
    ids=["30,000 brackets", "51 brackets", "long sum", "many signs", "exponent"],
)
def test_what_is_past_a_limit_is_refused(book, expression, kind):
    error = book(f"{DECLARED}  count is {expression}\n").error()
    assert error.problems[0].kind == kind
    assert len(str(error)) < 600


def test_wording_needs_no_escaping(book, cli):
    wording = 'A "rule": $5 # {x} (open <b>\\n'
    rules = book(f"clause 1\n  en: {wording}\n    # and fr: more\n\n    when a new paragraph\n  fr : Texte.\n")
    shown = cli("show", "test", "--rulebooks", rules.folder).out
    assert f"  {wording} # and fr: more\n\n  when a new paragraph\n" in shown
