"""A short run of the random trials, and proof that they can fail."""

import pytest
from random_changes import MUTANTS, REWRITES
from random_pairs import WRONG, Trial, random_pair, run

import inforce

ALL_CLEAR = {"differences": [], "undecided": [], "unchanged": ["first", "second"], "summary": ""}


def test_impact_and_check_agree_with_brute_force(tmp_path):
    tally, failed = run(range(14), tmp_path / "rulebooks", tmp_path / "failed")
    assert {kind: seeds for kind, seeds in failed.items() if kind in WRONG} == {}
    assert tally["mutants: differs"]
    assert tally["rewrites: proved unchanged"]


@pytest.fixture(scope="module")
def pairs(tmp_path_factory):
    return [random_pair(seed, tmp_path_factory.mktemp("pair")) for seed in range(12)]


def test_an_all_clear_for_every_pair_would_be_caught_for_mutants_alone(pairs):
    caught = []
    for pair in pairs:
        trial = Trial(pair)
        trial.of_impact(ALL_CLEAR, proved_unchanged=True)
        caught += [pair.change] * ("false all-clear" in trial.failures)
    assert len(caught) >= sum(pair.change in MUTANTS for pair in pairs) / 2
    assert not REWRITES.keys() & caught


def test_a_check_that_found_nothing_or_condemned_every_rule_would_be_caught(pairs):
    found = set()
    for pair in pairs:
        dead = {"version": "a", "kind": "unreachable", "clause": "1", "event": None}
        trial = Trial(pair)
        trial.of_check({"findings": [dead], "proofs": [{"version": "a", "unproved": []}]}, "a")
        if (found := found | trial.failures.keys()) >= {"check missed a gap", "check missed a conflict"}:
            break
    assert found == {"check missed a gap", "check missed a conflict", "rule said never to apply does"}


def test_a_difference_whose_event_shows_none_would_be_caught(pairs):
    pair = next(each for each in pairs if each.is_rewrite)
    event = {"rulebook": "random", "decision": "first", "date": "2020-06-15"}
    told = inforce.load(pair.library.folder).evaluate(event, version="a").to_dict()
    difference = {"event": event, "old": told, "new": told, "decisions": ["first"], "kind": "term"}
    trial = Trial(pair)
    trial.of_impact(ALL_CLEAR | {"differences": [difference]}, proved_unchanged=False)
    assert "difference not confirmed" in trial.failures
