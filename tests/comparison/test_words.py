import unicodedata

import pytest

from inforce.comparison.tokens import tokenize
from inforce.comparison.words import compare_words

MARKS = {"equal": "{}", "delete": "[-{}-]", "insert": "{{+{}+}}"}


def marked(old, new):
    return "".join(MARKS[run.op].format(run.text) for run in compare_words(old, new))


@pytest.mark.parametrize(
    "figure",
    [
        *("$1,000.50", "US$0.125", "CAD 12", "12.50 USD", "$5 million", "10%", "10 per cent", "-5", "2021-03-19"),
        *("1 000 $", "1\u202f000\u00a0$", "0,125 $ US", "12,5 %", "10 pour cent", "1/3", "16:30"),
        *("(5)(vi)", "A-902(3)", "A-902", "23(1)(b.1)", "(a)", "5) vi)", "A-902 5) ii)", "23(1)a)", "8.01a)(i)", "5)"),
    ],
)
def test_an_amount_or_a_citation_is_one_token(figure):
    text = f"voir {figure}, puis"
    assert [text[token.start : token.end] for token in tokenize(text)] == ["voir", figure, ",", "puis"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("au plus 1 000 $ par an", "au plus 1 500 $ par an", "au plus [-1 000 $-]{+1 500 $+} par an"),
        ("under (5)(v).", "under (5)(vi).", "under [-(5)(v)-]{+(5)(vi)+}."),
        ("de 0,125 $ US", "de 0,125 $ CA", "de [-0,125 $ US-]{+0,125 $ CA+}"),
        ("(see section 5)", "(see section 6)", "(see section [-5-]{+6+})"),
        ("par l'agent", "par l’adhérent", "par l’[-agent-]{+adhérent+}"),
        ("lorsqu'il paie", "lorsqu'elle paie", "lorsqu'[-il-]{+elle+} paie"),
        ("the member's fee", "the agent's fee", "the [-member's-]{+agent's+} fee"),
        ("must pay", "must not pay", "must {+not +}pay"),
        ("a loss of 5", "a loss of -5", "a loss of [-5-]{+-5+}"),
        ("the committee", "the Committee", "the [-committee-]{+Committee+}"),
        ("ou", "où", "[-ou-]{+où+}"),
        ("10 m2", "10 m²", "10 [-m2-]{+m²+}"),
        ("5' wide", '5" wide', "[-5'-]{+5\"+} wide"),
        ("q\u0301 e\u0301", "x\u0301 e\u0301", "[-q\u0301-]{+x\u0301+} e\u0301"),
        ("suit: ceci", "suit : ceci", "suit{+ +}: ceci"),
    ],
)
def test_what_is_marked(old, new, expected):
    assert marked(old, new) == expected


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1 000 $ par an", "1\u202f000\u00a0$  par\tan"),
        ("l'agent", "l’agent"),
        ('le "comité" seul', "le «\u00a0comité\u00a0» seul"),
        ("the ‘Board’ alone", "the “Board” alone"),
        ("rajustement", "rajus\u00adtement"),
        ("A-902", "A\u2011902"),
        (unicodedata.normalize("NFD", "été décidé"), "été décidé"),
    ],
)
def test_typography_is_no_change_and_the_new_text_keeps_its_own(old, new):
    for before, after in ((old, new), (new, old)):
        assert marked(before, after) == after
        assert marked(f"{before} red", f"{after} blue") == f"{after} [-red-]{{+blue+}}"


def test_a_rewritten_phrase_is_not_cut_at_its_small_words():
    old = "Each member files quarterly returns of all open positions with the clearing house."
    new = "Each participant keeps daily records of its margin deposits with an approved custodian."
    assert marked(old, new) == f"Each [-{old[5:-1]}-]{{+{new[5:-1]}+}}."


def test_small_changes_stay_apart():
    assert marked("the price of shares", "the value of units") == "the [-price-]{+value+} of [-shares-]{+units+}"


def test_an_unchanged_figure_is_never_swallowed():
    old = "Members always pay exactly $500 upon each late filing"
    new = "Agents may claim about $500 for any lost certificate"
    assert "+} $500 [-" in marked(old, new)


def test_an_inserted_sentence_is_marked_from_its_start_to_its_stop():
    old = "The fee is due. The Board may waive it."
    new = "The fee is due. The Board sets it. The Board may waive it."
    assert marked(old, new) == "The fee is due. {+The Board sets it. +}The Board may waive it."


def test_one_change_is_found_in_a_text_too_long_for_the_exact_search():
    words = [f"w{number}" for number in range(12_000)]
    runs = compare_words(" ".join(words), " ".join([*words[:100], *words[6_100:]]))
    assert [(run.op, run.text.split()) for run in runs if run.op != "equal"] == [("delete", words[100:6_100])]
