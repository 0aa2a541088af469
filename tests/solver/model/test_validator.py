import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from swarmshop import Instance, Schedule
from swarmshop.solver.model.neighbours import with_best_turns
from swarmshop.solver.model.validator import violations
from tests.oracle import Rules, all_plans
from tests.plants import KNOTS, messy_plant

WORDS = (
    *("already started", "is fixed", "job's release", "its release", "plan begins", "its wait"),
    *(
        "previous operation",
        "does not work",
        "unbroken",
        "overlaps",
        "machine's first",
        "changeover",
    ),
)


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


def as_schedule(shop, plan):
    return Schedule(shop, *map(np.array, plan[:3]))


def test_it_agrees_with_the_rules_on_and_beside_the_earliest_schedules():
    verdicts = Counter()
    for seed in range(150):
        shop, rng = messy_plant(seed, operations=5), random.Random(seed)
        rules, plans = Rules(shop), all_plans(shop)
        for plan in rng.choices(plans, k=3) if plans else []:
            assert violations(as_schedule(shop, plan)) == [], seed
            for _ in range(8):
                starts, chosen, turns = map(list, plan[:3])
                op = rng.randrange(5)
                starts[op] = max(starts[op] + rng.choice([-3, -1, -1, 0, 1, 2, 6]), 0)
                if rng.random() < 0.2:
                    chosen[op] = rng.randrange(*shop.alternative_start[op : op + 2])
                    rng.shuffle(turns)
                found = violations(as_schedule(shop, (starts, chosen, turns)))
                assert (not found) == rules.allows(starts, chosen, turns), (seed, found)
                verdicts.update(word for word in WORDS if len(found) == 1 and word in found[0])
    assert set(verdicts) == set(WORDS)


@pytest.mark.parametrize("chosen", [[0], [1, 0], [0, 2], [-1, 1], [0.0, 1.0]])
def test_machines_that_are_no_choice(chosen):
    shop = Instance.from_jobs([[(0, 1)], [(1, 1)]])
    assert "machines" in violations(Schedule(shop, np.array([0, 5]), np.array(chosen)))[0]


def test_an_incomplete_schedule_is_judged_on_what_it_has():
    shop = Instance.from_jobs([[(0, 2), (0, 2), (1, 2)]])
    assert violations(Schedule(shop, np.array([0, 0, 2])), np.array([0, 2])) == []
    assert len(violations(Schedule(shop, np.array([0, 0, 1])), np.array([0, 2]))) == 1
    assert violations(Schedule(shop, np.array([0, 0, 0])), np.array([], np.int64)) == []


def test_the_best_turns_are_found_from_the_times_alone():
    mattered = 0
    for seed in range(40):
        shop = messy_plant(seed, ["zeros", "changeovers", "downtime", "progress", KNOTS], 5, 1)
        shop = replace(shop, duration=shop.duration * (shop.duration > 5))
        least = {}
        for plan in all_plans(shop):
            least.setdefault(tuple(plan.starts), []).append(plan.terms["changeover"])
        for starts, totals in list(least.items())[:10]:
            bare = Schedule(shop, np.array(starts))
            best = with_best_turns(bare)
            assert violations(best) == [], seed
            assert best.changeovers.sum() <= min(totals), seed
            mattered += bool(violations(bare))
    assert mattered > 10
