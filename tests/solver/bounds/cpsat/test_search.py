"""The CP-SAT model against brute force."""

from dataclasses import replace

import numpy as np
import pytest

from swarmshop import Instance, benchmarks
from swarmshop.solver.bounds.cpsat.model import ShopModel
from swarmshop.solver.bounds.cpsat.search import Listener, new_solver, solve
from swarmshop.solver.errors import NoScheduleError
from swarmshop.solver.model.objective import MAKESPAN, Objective
from swarmshop.solver.model.progress import Progress
from swarmshop.solver.model.validator import violations
from tests.plants import EVERY_OBJECTIVE, FEATURES, KNOTS, brute_force, messy_plant


def solved(shop, objective):
    found, bounds = [], []
    solve(ShopModel(shop, objective), new_solver(1, 0), Listener(found.append, bounds.append))
    assert [fault for schedule in found for fault in violations(schedule)] == []
    return found[-1], max(bounds)


def agrees_with_brute_force(shop, objective):
    if (best := brute_force(shop, objective)) is None:
        with pytest.raises(NoScheduleError, match="no schedule keeps"):
            solved(shop, objective)
        return True
    schedule, bound = solved(shop, objective)
    return (bound, objective.cost_ticks(schedule), schedule.makespan_ticks) == (best[0], *best)


@pytest.mark.parametrize("features", [None, (*FEATURES, KNOTS)], ids=["some", "all"])
def test_it_finds_the_least_cost_and_then_the_least_makespan(features):
    for seed in range(70):
        shop = messy_plant(seed, features, operations=5, machines=1 + seed % 3)
        assert agrees_with_brute_force(shop, EVERY_OBJECTIVE[seed % 7]), seed


@pytest.mark.parametrize(
    "jobs",
    [
        [[(0, 10)], [(1, 3), (0, 0), (1, 3)]],  # the zero waits for its turn: 13, not 10
        [[(0, 2**40), (1, 3)], [(1, 2**40), (0, 1)]],
    ],
)
def test_odd_durations(jobs):
    assert agrees_with_brute_force(Instance.from_jobs(jobs), MAKESPAN)


def test_of_equal_costs_the_one_that_moves_least_wins():
    progress = Progress.blank(3)._replace(
        previous_machine=np.array([0, 0, 1]), previous_start=np.array([3, 0, 2]), replans=True
    )
    shop = replace(Instance.from_jobs([[(0, 2)], [(0, 3)], [(1, 1)]]), progress=progress)
    assert solved(shop, MAKESPAN)[0].starts.tolist() == [3, 0, 2]


def test_a_textbook_shop_gets_the_textbook_model():
    proto = ShopModel(benchmarks.load("ft06"), MAKESPAN).model.proto
    assert len(proto.variables) == 36 + 2  # the starts, the makespan and a constant
    assert len(proto.constraints) == 36 + 36 + 6  # intervals, precedences and machines


def test_what_is_too_large_is_refused():
    with pytest.raises(NoScheduleError, match="64 bits"):
        ShopModel(Instance.from_jobs([[(0, 2**59)]]), Objective.of({"makespan": 1000}))
    with pytest.raises(NoScheduleError, match="pairs of operations"):
        ShopModel(benchmarks.load("plant-12000-1"), MAKESPAN)


def test_it_is_right_about_shifts_in_billions_of_ticks():
    rows = [("A", "Saw", 2.000000007, 4), ("B", "Mill", 7, 4), ("C", "Saw", 7, 12)]
    shop = Instance.from_tables(
        [
            {"job": job, "machine": machine, "duration (h)": time, "wait (h)": wait, "unbroken": 1}
            for job, machine, time, wait in rows
        ],
        jobs=[
            {"job": job, "release": f"2027-03-0{day} 06:00"}
            for job, day in zip("ABC", "131", strict=True)
        ],
        shifts=[{"days": "Mon-Fri", "from": "06:00", "to": "14:00"}],
        downtime=[{"machine": "Saw", "from": "2027-03-02 07:00", "to": "2027-03-02 08:00"}],
    )
    # C and B run at once, in 7 hours each. A waits for the end of Tuesday's downtime.
    objective = Objective.of("flow_time")
    schedule, bound = solved(shop, objective)
    assert objective.cost_ticks(schedule) == bound == 42_000_000_007


def test_it_solves_a_shop_in_which_the_search_from_the_left_creeps():
    rows = [
        {"job": job, "machine": "Saw|Mill", "duration (h)": 3.0001 + job, "unbroken": job % 2}
        for job in range(5)
    ]
    shop = Instance.from_tables(
        rows, shifts=[{"days": "Mon-Fri", "from": "06:00", "to": "14:00"}], start="2027-03-01"
    )
    # The machines share 25 hours as 12 and 13, which is Tuesday at 11:00 and a little.
    schedule, bound = solved(shop, MAKESPAN)
    assert schedule.makespan_ticks == bound == 350_002
