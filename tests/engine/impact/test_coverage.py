"""Each field of the checked model is accounted for, and a change to any that can matter is never called no change."""

import dataclasses
import typing

import pytest

from inforce.engine.impact import comparison
from inforce.engine.impact.changes import Changes
from inforce.engine.impact.coverage import COVERAGE, Inert
from inforce.engine.model import program, types, version
from inforce.engine.model.program import Program

NEXT = "rulebook test\nversion 2\nin force from 2021-01-01\nbased on 1\n"
AUTHORITIES = (
    "authority board\n  en: the Board\n  fr: le conseil\nauthority staff\n  en: the staff\n  fr: le personnel\n"
)
LINES = "fact lines: list\n  field size: whole number, at least 0\n  field price: number, default 1\n"


def rules(*lines):
    return "clause 1\n" + "".join(f"  {line}\n" for line in lines)


def giving(type, declarations, *lines):
    return f"decision d\n  gives out\nterm out: {type}\n{declarations}{rules(*lines)}"


def calendars(one, other):
    return f"calendar one\n  closed on {one}\ncalendar other\n  closed on {other}\n"


def classes_within(annotation):
    if dataclasses.is_dataclass(annotation):
        yield annotation
    for each in typing.get_args(annotation):
        yield from classes_within(each)


def test_every_field_of_the_checked_model_is_proved_compared_or_inert():
    names = vars(program) | vars(types) | vars(version)
    pending, seen = [Program], set()
    while pending:
        seen.add(holder := pending.pop())
        assert {each.name for each in dataclasses.fields(holder)} == COVERAGE[holder].keys(), holder
        for name, annotation in typing.get_type_hints(holder, localns=names).items():
            inner = {each for each in classes_within(annotation) if each.__name__ not in ("Text", "Name")}
            if not isinstance(COVERAGE[holder][name], Inert) and name != "declarations":
                pending += inner - seen
    assert seen == {holder for holder, entries in COVERAGE.items() if holder is not program.Note}


def answer(library, event, version):
    try:
        decided = library.evaluate(event, version=version).to_dict()
    except Exception as error:
        return type(error)
    who = [each["who"] for each in decided.get("left_to", [])]
    return decided["decision"], decided["status"], decided["outputs"], who, decided.get("exception")


WAIVER = AUTHORITIES + "choice waived: yes/no\n  left to board\n"
RARE = "fact a: whole number\nfact b: whole number\n"
CHANGES = {
    "a count, rounded": (
        giving("number", LINES, "out is (count of lines / 10) rounded up to 1"),
        rules("out is (count of lines / 5) rounded up to 1"),
    ),
    "a dozen items with one total": (
        giving("yes/no", LINES, "out is no"),
        rules("out means count of lines is 12 and sum of its size over lines is 4321"),
    ),
    "a hundred items": (
        giving("yes/no", LINES, "out means count of lines > 100"),
        rules("out means count of lines >= 100"),
    ),
    "an output for long lists": (
        giving("number", LINES, "out is 1"),
        "decision d\n  gives out, extra\nterm extra: number\nclause 2\n  extra is 5 when count of lines > 6\n"
        "  otherwise extra is none\n",
    ),
    "a field's default": (
        giving("number", LINES, "out is sum of its price over lines"),
        LINES.replace("default 1", "default 2"),
    ),
    "the last date": (giving("yes/no", "fact due: date\n", "out means due is 9999-12-31"), rules("out is no")),
    "the first dates": (giving("yes/no", "fact due: date\n", "out means due < 1800-01-01"), rules("out is no")),
    "who decides, beneath a condition": (
        giving(
            "number",
            AUTHORITIES + RARE + "term big: yes/no\n",
            "out is left to board when big",
            "otherwise out is left to staff",
        )
        + "clause 2\n  big means a > 100\n",
        "clause 2\n  big means a > 900\n",
    ),
    "two calendars that trade their closed days": (
        giving(
            "yes/no",
            calendars("2031-03-04", "2031-03-05") + "fact p: date\nfact q: date\n",
            "out means p is a business day on one and q is a business day on other",
        ),
        calendars("2031-03-05", "2031-03-04")
        + rules("out means q is a business day on other and p is a business day on one"),
    ),
    "who decides at a gate": (
        giving("number", AUTHORITIES + RARE, "out is a", "left to board when a is 77"),
        rules("out is a", "left to staff when a is 77"),
    ),
    "who an authority is": (
        giving("number", AUTHORITIES, "out is left to board"),
        "authority board\n  en: the Minister\n  fr: le ministre\n",
    ),
    "who makes a rare choice": (
        giving(
            "number", WAIVER + RARE, "out is 0 when waived and a + 2 * b is 1234 and a - b is 301", "otherwise out is 5"
        ),
        "choice waived: yes/no\n  left to staff\n",
    ),
    "a choice become a fact": (giving("yes/no", WAIVER, "out is waived"), "fact waived: yes/no\n"),
    "an exception": (
        giving(
            "number", "fact ruling: number, exception\n", "out is ruling when ruling is given", "otherwise out is 5"
        ),
        "fact ruling: number, optional\n",
    ),
    "the default decision": (
        giving("number", "", "out is 1"),
        "decision e\n  gives other as out\n  by default\nterm other: number\nclause 2\n  other is 2\n",
    ),
    "the currency": (giving("yes/no", "fact fee: money in CAD or USD\n", "out means fee is in CAD"), "currency USD\n"),
    "a field's currency": (
        giving(
            "number",
            "fact legs: list\n  field fee: money in CAD or USD\n",
            "out is count of (legs where its fee is in CAD)",
        ),
        "currency USD\n",
    ),
    "swapped labels": (
        giving("yes/no", "fact side: one of\n  | a | bid | achat |\n  | b | offer | vente |\n", "out means side is a"),
        "fact side: one of\n  | a | bid | vente |\n  | b | offer | achat |\n",
    ),
    "an output's unit": (giving("duration", "", "out is 30 seconds"), "term out: number\n" + rules("out is 30")),
    "a date become a month": (
        giving("date", "", "out is 2020-03-01"),
        "term out: month\n" + rules("out is month of 2020-03-01"),
    ),
    "a number become a percent": (giving("number", "fact a: number\n", "out is a"), "fact a: percent\n"),
    "a field of another type": (
        giving("number", LINES, "out is count of lines"),
        LINES.replace("size: whole number, at least 0", "size: date"),
    ),
    "the bounds of a fact that nothing uses": (giving("number", RARE, "out is a"), "fact b: whole number, at most 7\n"),
    "a fact that is asked for in vain": (giving("number", RARE, "out is a"), rules("out is a + b - b")),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_comes_with_an_event_that_shows_it(book, name):
    library = book(CHANGES[name][0], NEXT + CHANGES[name][1]).library
    impact = library.impact("test", "1", "2")
    events = [each["event"] for each in impact.to_dict()["differences"]]
    assert any(answer(library, each, "1") != answer(library, each, "2") for each in events)
    assert impact.to_text("en") != impact.to_text("fr")


@pytest.mark.parametrize(
    ("amendment", "reason"),
    [
        ("term out: number\n", "chains"),
        ("fact a: number, kept\n  series on date\n", "chains"),
        ("fact a: number\n  series as of date\n", "series"),
    ],
)
def test_a_change_that_no_one_event_shows_is_undecided(book, amendment, reason):
    base = giving("number, changes a", "fact a: number\n  series on date\n", "out is a / 2")
    impact = book(base, NEXT + amendment).library.impact("test", "1", "2")
    assert [each["reason"] for each in impact.to_dict()["undecided"]] == [reason]
    assert not impact.proved_unchanged


@pytest.mark.parametrize(
    ("type", "old", "new"),
    [
        ("number", "sum of (2 * its size + 1) over lines", "count of lines + (sum of its size over lines) * 2"),
        ("number", "count of (lines where its size > 5)", "count of (lines where not 6 > its size)"),
        ("number", "average of its size over lines", "(sum of its size over lines) / count of lines"),
        ("yes/no", "lowest of its size over lines > 11", "lowest of its size over lines >= 12"),
        ("yes/no", "lines is empty", "not highest of its size over lines exists"),
        ("date", "1 year after date", "12 months after date"),
        ("date", "3 days before date", "(-3) days after date"),
    ],
)
def test_the_same_in_other_words_is_proved_for_any_list_and_date(book, type, old, new):
    library = book(giving(type, LINES, f"out is {old}"), NEXT + rules(f"out is {new}")).library
    assert library.impact("test", "1", "2").proved_unchanged


@pytest.mark.parametrize(
    "amendment",
    [
        "fact side: one of\n  | a | buy | achat |\n  | b | sell | vente |\n",
        "term out: percent\n",
        "authority board\n  en: The board\n  fr: Le Conseil\n",
        LINES + "  field venue: text, optional\n",
        "authority panel\n  en: the Board\n  fr: le conseil\nclause 2\n  out is left to panel when side is b\n",
    ],
)
def test_a_declaration_in_other_words_is_no_change(book, amendment):
    side = "fact side: one of\n  | a | bid | achat |\n  | b | offer | vente |\n"
    base = giving("number", AUTHORITIES + LINES + side, "out is count of lines when side is a")
    library = book(base + "clause 2\n  out is left to board when side is b\n", NEXT + amendment).library
    assert library.impact("test", "1", "2").proved_unchanged
    event = {"rulebook": "test", "date": "2022-01-03", "side": "bid", "lines": [{"size": 1}]}
    assert library.evaluate(event).outputs == {"out": "1"}


def test_a_bound_that_another_decision_sets_leaves_no_decision_unchanged(book):
    other = "decision e\n  gives twice\nterm twice: number\nclause 2\n  twice is 2 * b\n"
    library = book(giving("number", RARE, "out is a") + other, NEXT + "fact b: whole number, at most 7\n").library
    found = library.impact("test", "1", "2").to_dict()
    assert ([each["decisions"] for each in found["differences"]], found["unchanged"]) == ([["d", "e"]], [])


def test_a_filter_in_other_words_is_proved_beside_one_that_is_kept(book):
    base = giving("number", LINES, "out is count of (lines where its size < 1) + count of (lines where its size < 1)")
    amendment = rules("out is count of (lines where its size < 1) + count of (lines where its size <= 0)")
    assert book(base, NEXT + amendment).library.impact("test", "1", "2").proved_unchanged


@pytest.mark.parametrize(
    ("type", "old", "new"),
    [
        ("date", "30 days after date", "1 month after date"),
        ("yes/no", "count of lines > 20", "count of lines > 30"),
        ("number", "count of (lines where its size > 9)", "count of (lines where its size > 19)"),
    ],
)
def test_a_cause_that_is_shown_leaves_no_question_open(book, type, old, new):
    library = book(giving(type, LINES, f"out is {old}"), NEXT + rules(f"out is {new}")).library
    found = library.impact("test", "1", "2").to_dict()
    assert (bool(found["differences"]), found["undecided"]) == (True, [])


def test_a_second_cause_that_no_event_shows_stays_open(book):
    base = giving("number", LINES, "out is count of (lines where its size > 9)")
    amendment = (
        rules("out is count of (lines where its size > 19)") + "clause 2\n  out is 0 when count of lines > 9999\n"
    )
    found = book(base, NEXT + amendment + "    despite 1\n").library.impact("test", "1", "2").to_dict()
    assert [(each["reason"], "2" in each["clauses"]) for each in found["undecided"]] == [("lists", True)]


def test_closing_a_day_that_is_closed_already_is_no_change(book):
    calendar = "calendar trading\n  closed on market XTSE\n"
    base = giving("date", calendar, "out is 2 business days after date on trading")
    library = book(base, NEXT + calendar + "  closed on 2025-12-25, 2025-12-27\n").library
    assert library.impact("test", "1", "2").proved_unchanged


def test_a_longer_period_is_one_difference_though_it_also_reaches_the_end_of_the_calendar(book):
    library = book(giving("date", "", "out is 30 days after date"), NEXT + rules("out is 45 days after date")).library
    found = library.impact("test", "1", "2").to_dict()
    assert ([each["event"]["date"][:2] for each in found["differences"]], found["undecided"]) == (["20"], [])


@pytest.mark.parametrize("name", ["a count, rounded", "the last date", "who decides at a gate", "a field's default"])
def test_the_second_look_finds_what_a_wrong_proof_passes(book, monkeypatch, tmp_path, name):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(Changes, "is_identical", lambda changes, decision: True)
    assert book(CHANGES[name][0], NEXT + CHANGES[name][1]).library.impact("test", "1", "2").changed


def test_a_result_is_kept_by_the_two_digests(book, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    base, amendment = CHANGES["the last date"]
    first = book(base, NEXT + amendment).library.impact("test", "1", "2").to_dict()
    monkeypatch.setattr(comparison, "Survey", None)
    assert book(base, NEXT + amendment).library.impact("test", "1", "2").to_dict() == first
    with pytest.raises(TypeError):
        book(base, NEXT + amendment.replace("no", "yes")).library.impact("test", "1", "2")


def test_a_clause_that_only_begins_like_a_repealed_one_is_held_to_its_logic(book):
    wording = "  en: Deleted orders: at most {0} a day.\n  fr: Supprimés : au plus {0} ordres par jour.\n"
    base = giving("number", "", "out is 25") + wording.format(25)
    assert not book(base, NEXT + "reword 1\n" + wording.format(50)).library.impact("test", "1", "2").proved_unchanged
