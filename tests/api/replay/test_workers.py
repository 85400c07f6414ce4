import os

import pytest

from inforce import InforceError
from inforce.replay.workers import SLOT_BYTES, SLOTS, in_order

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")


def test_results_of_any_size_keep_their_order_as_slots_are_used_again():
    sizes = [0, 1, SLOT_BYTES - 50, SLOT_BYTES, 3 * SLOT_BYTES, 10, 1_000] * SLOTS
    expected = [bytes([index]) * size for index, size in enumerate(sizes)]
    assert list(in_order(lambda: expected, bytes, 3)) == expected


def test_an_error_comes_after_the_results_before_it():
    results = in_order(lambda: [4, 2, 0, 1], lambda divisor: 8 // divisor, 2)
    assert [next(results), next(results)] == [2, 4]
    with pytest.raises(ZeroDivisionError):
        next(results)


def test_a_worker_that_dies_is_reported():
    with pytest.raises(InforceError) as raised:
        list(in_order(lambda: range(1, 60), lambda task: os._exit(1) if task == 40 else task, 2))
    assert raised.value.problems[0].kind == "worker_lost"
