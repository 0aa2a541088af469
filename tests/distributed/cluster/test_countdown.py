from types import SimpleNamespace

import pytest

from swarmshop.distributed.cluster import countdown


@pytest.mark.parametrize(
    "looks",
    [[1, 2, 3, 4, 5, 6, 7, 8], [1, 1000, 1001, 1002, 1003, 1004, 1005], [100, 200, 300, 400]],
    ids=["no stall", "one stall", "nothing but stalls"],
)
def test_a_stall_counts_for_a_quarter_of_the_time(looks, monkeypatch):
    monkeypatch.setattr(countdown, "time", SimpleNamespace(monotonic=iter([0, *looks]).__next__))
    eight_seconds = countdown.Countdown(8)
    assert [eight_seconds.is_over() for _ in looks] == [False] * (len(looks) - 1) + [True]
