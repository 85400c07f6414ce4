import os
from functools import partial

import pytest

from inforce import InforceError
from inforce.replay.workers import FORKS, SLOT_BYTES, SLOTS, in_order

forking = pytest.mark.skipif(not FORKS, reason="this system does not fork")


@forking
def test_results_of_any_size_keep_their_order_as_slots_are_used_again():
    sizes = [0, 1, SLOT_BYTES - 50, SLOT_BYTES, 3 * SLOT_BYTES, 10, 1_000] * SLOTS
    expected = [bytes([index]) * size for index, size in enumerate(sizes)]
    assert list(in_order(lambda: expected, bytes, 3)) == expected


@forking
def test_an_error_comes_after_the_results_before_it():
    results = in_order(lambda: [4, 2, 0, 1], lambda divisor: 8 // divisor, 2)
    assert [next(results), next(results)] == [2, 4]
    with pytest.raises(ZeroDivisionError):
        next(results)


@forking
def test_a_worker_that_dies_is_reported():
    with pytest.raises(InforceError) as raised:
        list(in_order(lambda: range(1, 60), lambda task: os._exit(1) if task == 40 else task, 2))
    assert raised.value.problems[0].kind == "worker_lost"


@pytest.fixture
def no_fork(monkeypatch):
    monkeypatch.setattr("inforce.replay.workers.FORKS", False)
    monkeypatch.delattr(os, "fork", raising=False)


def shared(tasks, work):
    """With nothing for this process to do, so that every result comes from another."""
    return in_order(list, None, 2, partial(tuple, [partial(list, tasks), work]))


def test_new_interpreters_keep_the_order_and_report_errors(no_fork):
    results = shared(["1", "2", "3", "four"], int)
    assert [next(results) for _ in range(3)] == [1, 2, 3]
    with pytest.raises(ValueError, match="four"):
        next(results)
    with pytest.raises(InforceError) as raised:
        list(shared([1], os._exit))
    assert raised.value.problems[0].kind == "worker_lost"


@pytest.mark.parametrize("rebuild", [lambda: None, partial(int, "fails in the worker")])
def test_work_that_no_worker_can_take_up_is_done_here(no_fork, rebuild):
    assert list(in_order(lambda: "12", int, 2, rebuild)) == [1, 2]


def test_a_replay_is_shared_without_forking(no_fork, library, tmp_path, monkeypatch):
    rows = "".join(f"{'x' * 100},cdcc-a9,2022-01-10,option,split,2,1,{price}\n" for price in range(1, 1_500))
    (tmp_path / "e.csv").write_text(f"id,rulebook,date,instrument,action,new_shares,old_shares,price\n{rows}")
    alone = library.replay(tmp_path / "e.csv", tmp_path / "1.csv", against="2015")
    monkeypatch.delattr("inforce.engine.replay.replayer.Replayer.of_rows")
    assert library.replay(tmp_path / "e.csv", tmp_path / "2.csv", against="2015", jobs=2) == alone
    assert (tmp_path / "2.csv").read_bytes() == (tmp_path / "1.csv").read_bytes()
