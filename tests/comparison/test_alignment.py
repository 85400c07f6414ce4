from inforce.comparison import Departure, compare, compare_translations
from inforce.engine.model.document import Document, Provision

FEES = "Each member pays the annual fee before the end of January."
NOTICE = "Notice of a meeting is sent ten days ahead by mail."
QUORUM = "Three directors present in person make up a quorum."
RECORDS = "Books and records are kept at head office for seven years."


def document(*clauses, lang="en"):
    """Each clause is its key, its text and perhaps its former key."""
    provisions = (Provision(key, key, key, 0, "", (text,), *formerly) for key, text, *formerly in clauses)
    return Document(lang, "By-law", "v", tuple(provisions))


def numbered(*texts):
    return document(*((str(number), text) for number, text in enumerate(texts, 1)))


def outline(comparison):
    return [(c.old and c.old.key, c.new and c.new.key, c.change) for c in comparison.clauses]


def test_an_insertion_only_renumbers_what_follows():
    comparison = compare(numbered(FEES, QUORUM, RECORDS), numbered(FEES, NOTICE, QUORUM, RECORDS))
    assert outline(comparison) == [
        ("1", "1", "unchanged"),
        (None, "2", "inserted"),
        ("2", "3", "unchanged"),
        ("3", "4", "unchanged"),
    ]
    assert [clause.renumbered for clause in comparison.clauses] == [False, False, True, True]


def test_a_renumbering_alone_is_a_difference():
    assert compare(document(("1", FEES)), document(("2", FEES))).changed
    assert not compare(document(("1", FEES)), document(("1", FEES))).changed


def test_like_text_under_another_key_beats_unlike_text_under_the_same():
    comparison = compare(numbered(FEES), numbered(NOTICE, FEES.replace("January", "March")))
    assert outline(comparison) == [(None, "1", "inserted"), ("1", "2", "modified")]


def test_a_key_with_no_rival_holds_a_rewritten_clause():
    assert outline(compare(numbered(FEES), numbered(QUORUM))) == [("1", "1", "modified")]


def test_unrelated_clauses_under_other_keys_are_not_paired():
    comparison = compare(document(("1", FEES)), document(("2", QUORUM)))
    assert outline(comparison) == [("1", None, "deleted"), (None, "2", "inserted")]


def test_formerly_pairs_a_rewritten_clause_in_either_direction():
    earlier, later = document(("1", FEES)), document(("1", NOTICE), ("2", QUORUM, "1"))
    assert outline(compare(earlier, later)) == [(None, "1", "inserted"), ("1", "2", "modified")]
    assert outline(compare(later, earlier)) == [("1", None, "deleted"), ("2", "1", "modified")]


def test_formerly_from_an_earlier_renumbering_is_not_followed_again():
    old = document(("1", NOTICE), ("2", FEES, "1"))
    new = document(("1", QUORUM), ("2", RECORDS, "1"))
    assert outline(compare(old, new)) == [("1", "1", "modified"), ("2", "2", "modified")]


def test_a_raised_scale_is_not_taken_for_a_renumbering():
    def scale(*amounts):
        return numbered(*(f"The fee for the class is ${amount} a year." for amount in amounts))

    assert outline(compare(scale(10, 20), scale(20, 30))) == [("1", "1", "modified"), ("2", "2", "modified")]
    assert [change for *_, change in outline(compare(scale(10, 20), scale(5, 10, 20)))] == [
        "inserted",
        "unchanged",
        "unchanged",
    ]


def test_a_move_is_one_clause_and_marks_the_place_that_it_left():
    comparison = compare(numbered(FEES, NOTICE, QUORUM), numbered(NOTICE, QUORUM, FEES))
    assert outline(comparison) == [("2", "1", "unchanged"), ("3", "2", "unchanged"), ("1", "3", "moved")]
    assert comparison.entries[0] == Departure(comparison.clauses[2])


def test_a_clause_may_be_moved_and_amended():
    comparison = compare(numbered(FEES, NOTICE, QUORUM), numbered(NOTICE, QUORUM, FEES.replace("January", "March")))
    assert (comparison.clauses[2].change, comparison.clauses[2].reworded) == ("moved", True)


def test_keys_may_be_empty_or_repeated():
    for key in ("", "(a)"):
        old = document(*((key, text) for text in (FEES, QUORUM, RECORDS)))
        new = document(*((key, text) for text in (NOTICE, FEES.replace("annual", "monthly"), QUORUM)))
        assert [change for *_, change in outline(compare(old, new))] == ["inserted", "modified", "unchanged", "deleted"]


def test_an_insertion_before_many_identical_clauses_changes_none():
    comparison = compare(numbered(*["[Repealed]"] * 200), numbered(FEES, *["[Repealed]"] * 200))
    assert [change for *_, change in outline(comparison)] == ["inserted"] + ["unchanged"] * 200


def test_clauses_are_followed_when_every_one_is_amended_and_renumbered():
    texts = [f"The agent files form f{number} with office o{number} each month." for number in range(300)]
    added = [f"Term t{number} has its usual meaning." for number in range(100)]
    comparison = compare(numbered(*texts), numbered(*added, *(text.replace("agent", "member") for text in texts)))
    assert outline(comparison)[100:] == [(str(number), str(number + 100), "modified") for number in range(1, 301)]


def test_translations_agree_on_which_clause_became_which():
    english = numbered(FEES), numbered(NOTICE, FEES)
    french = (
        document(("1", "Chaque membre paie sa cotisation."), lang="fr"),
        document(("1", "Avis est donné."), ("2", "Les droits sont exigibles."), lang="fr"),
    )
    for comparison in compare_translations([english, french]):
        assert [keys for *keys, _ in outline(comparison)] == [[None, "1"], ["1", "2"]]
