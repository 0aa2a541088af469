from itertools import combinations, product

import numpy as np
import pytest

from swarmshop import Instance, Schedule
from swarmshop.solver.model.validator import violations


def feasible(jobs, releases, starts):
    steps = [(job, *step) for job, route in enumerate(jobs) for step in route]
    spans = [(j, m, s, s + time) for (j, m, time), s in zip(steps, starts, strict=True)]
    return all(start >= releases[job] for job, _, start, _ in spans) and all(
        (job != job2 or end <= start2) and (m != m2 or end <= start2 or end2 <= start)
        for (job, m, start, end), (job2, m2, start2, end2) in combinations(spans, 2)
    )


@pytest.mark.parametrize(
    ("jobs", "releases"),
    [
        ([[(0, 2), (1, 1)], [(1, 2), (0, 1)]], [0, 1]),
        ([[(0, 3)], [(0, 0), (0, 0)], [(0, 1)]], [0, 0, 0]),
        ([[(0, 1), (1, 0), (0, 1)], [(1, 2)]], [1, 0]),
    ],
)
def test_it_agrees_with_the_definition_on_all_small_starts(jobs, releases):
    shop = Instance.from_jobs(jobs, releases=releases)
    verdicts = set()
    for starts in product(range(5), repeat=4):
        verdicts.add(expected := feasible(jobs, releases, starts))
        assert (not violations(Schedule(shop, np.array(starts)))) == expected, starts
    assert verdicts == {True, False}


def test_a_long_operation_is_seen_past_a_short_one():
    shop = Instance.from_jobs([[(0, 10)], [(0, 1)], [(0, 0)]])
    found = violations(Schedule(shop, np.array([0, 1, 5])))
    assert [line[:5] for line in found] == ["job 1", "job 2"]
    assert all("overlaps job 0" in line for line in found)


@pytest.mark.parametrize("starts", [[0, 0], [0.5], [2**63 - 1]])
def test_starts_that_are_no_schedule(starts):
    assert violations(Schedule(Instance.from_jobs([[(0, 1)]]), np.array(starts)))
