from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from swarmshop import InputError, Instance, Schedule
from swarmshop.solver.model.objective import Objective, terms
from tests.oracle import all_plans, brute_force
from tests.plants import EVERY_OBJECTIVE, messy_plant


def test_costs_are_those_of_the_definitions():
    for seed in range(80):
        shop = messy_plant(seed, operations=4)
        schedules = [Schedule(shop, *map(np.array, plan[:3])) for plan in all_plans(shop)]
        assert [terms(s)._asdict() for s in schedules] == [p.terms for p in all_plans(shop)], seed
        assert all(schedule.makespan_ticks <= shop.horizon for schedule in schedules), seed
        objective = EVERY_OBJECTIVE[seed % len(EVERY_OBJECTIVE)]
        costs = [(objective.cost_ticks(s), s.makespan_ticks) for s in schedules]
        assert min(costs, default=None) == brute_force(shop, objective), seed


@pytest.mark.parametrize(
    ("setting", "cost"),
    [
        ("makespan", "4"),
        ("tardiness", "3.25"),
        ("max_tardiness", "2"),
        ("late_jobs", "3.3"),
        ("flow_time", "6.55"),
        ({"late_jobs": 0.5, "makespan": 10, "changeover": 3}, "41.65"),
    ],
)
def test_a_cost_is_in_the_users_units(setting, cost):
    shop = Instance.from_jobs([[(0, 1.5)], [(0, 2.5)]], releases=[0, 0.5])
    shop = replace(shop, due=np.array([10, 15]), weight=np.array([25, 8]), weight_decimals=1)
    objective = Objective.of(setting)
    ticks = objective.cost_ticks(Schedule(shop, np.array([0, 15])))
    assert objective.value(shop, ticks) == Decimal(cost)
    assert objective.ticks(shop, float(cost)) == ticks
    assert Objective.of(objective.setting) == objective


@pytest.mark.parametrize("setting", ["tardyness", {}, {"makespan": -1}, {"makespan": "x"}])
def test_settings_that_are_no_objective(setting):
    with pytest.raises(InputError, match="objective"):
        Objective.of(setting)
