from dataclasses import replace

import numpy as np
import pytest

import swarmshop
from swarmshop import Instance
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.instance import KnownBounds
from swarmshop.solver.model.objective import MAKESPAN, Objective
from swarmshop.solver.model.progress import Progress
from swarmshop.solver.model.working_time import common_calendar
from tests.plants import brute_force, messy_plant

DAYS = Calendar(240, ((60, 140),), downtime=((300, 330),))
SHORT_DAYS = Calendar(9, ((2, 6),), downtime=((12, 13),))


def under(calendar, shop):
    return replace(shop, calendars=(calendar,) * shop.machines, known=KnownBounds())


def solve(shop, **more):
    config = {"swarm.particles": 4, "tabu.moves": 300}
    arguments = {"iterations": 3, "placement": "local", "workers": 1, "config": config}
    return swarmshop.solve(shop, **arguments | more)


@pytest.mark.parametrize("name", ["ta21", "ta41", "flexible-60-1"])
def test_a_common_calendar_changes_nothing_but_the_clock(name):
    shop = swarmshop.read(name)
    plain = solve(shop)
    shifts = solve(under(DAYS, shop))
    assert shifts.schedule.sequence.tolist() == plain.schedule.sequence.tolist()
    assert shifts.makespan == DAYS.finish(0, plain.makespan)
    assert [step["makespan"] for step in shifts.to_dict()["trace"]] == [
        DAYS.finish(0, step["makespan"]) for step in plain.to_dict()["trace"]
    ]


@pytest.mark.parametrize("extra", ["arcs", "changeovers"])
def test_optima_and_bounds_agree_with_brute_force(extra):
    converted = 0
    for seed in range(25):
        shop = under(SHORT_DAYS, messy_plant(seed, ["releases", "zeros", extra], operations=5))
        if common_calendar(shop, MAKESPAN):
            converted += 1
            result = solve(shop)
            optimum, _ = brute_force(shop, MAKESPAN)
            assert result.lower_bound <= result.makespan == optimum
            assert result.to_dict()["trace"][-1]["makespan"] == result.makespan
    assert converted >= 10


def test_a_break_matters_to_some_features():
    shop = under(SHORT_DAYS, Instance.from_jobs([[(0, 2), (1, 0)], [(1, 3)]]))
    assert common_calendar(shop, MAKESPAN) == SHORT_DAYS
    assert not common_calendar(shop, Objective.of("flow_time"))
    for fields in (
        {"wait": np.array([1, 0, 0])},
        {"unbroken": np.array([True, False, False])},
        {"fixed_start": np.array([3, -1, -1])},
        {"progress": Progress.blank(3, now=1)},
        {"earliest": np.array([0, 7, 0])},
        {"calendars": (SHORT_DAYS, DAYS)},
    ):
        assert not common_calendar(replace(shop, **fields), MAKESPAN)


def test_a_target_and_a_first_schedule_are_on_the_clock():
    shop = under(DAYS, swarmshop.read("ft10"))
    target = DAYS.finish(0, 1000)
    reports = []
    first = solve(shop, iterations=200, target=target, on_progress=reports.append)
    assert first.stopped_by == "target"
    assert first.lower_bound < reports[-1].makespan == first.makespan <= target
    again = solve(shop, iterations=1, preset="paper", config={}, initial=first.schedule)
    assert again.to_dict()["trace"][0]["makespan"] == first.makespan


def test_a_proof_is_on_the_clock():
    shop = under(DAYS, swarmshop.read("la04"))
    result = solve(shop, iterations=None, time_limit=60, preset="paper", config={}, prove=True)
    assert (result.status, result.makespan) == ("optimal", DAYS.finish(0, 590))
