from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from swarmshop import Instance
from swarmshop.solver.bounds import windows
from swarmshop.solver.bounds.cost import cost_bound
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.changeovers import ANY, Changeovers, Rule
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.objective import Objective
from tests.plants import EVERY_OBJECTIVE, brute_force, messy_plant


def test_no_schedule_costs_less_and_the_best_often_costs_no_more(monkeypatch):
    met = Counter()
    for seed in range(150):
        shop = messy_plant(seed, operations=5, machines=1 + seed % 3)
        monkeypatch.setattr(windows, "_MOST_WITH_BREAKS", 99 * (seed % 4))
        for objective in EVERY_OBJECTIVE:
            if best := brute_force(shop, objective):
                bound = cost_bound(shop, objective)
                assert bound <= best[0], (seed, objective)
                met[objective] += 0 < bound == best[0]
    assert min(met.values()) >= 5


@pytest.mark.parametrize(
    ("objective", "cost"),
    [("tardiness", 9), ("max_tardiness", 6), ("late_jobs", 2), ("flow_time", 21)],
)
def test_jobs_that_queue_for_one_machine(objective, cost):
    shop = replace(Instance.from_jobs([[(0, 3), (job, 1)] for job in (1, 2, 3)]), due=np.full(3, 4))
    assert cost_bound(shop, Objective.of(objective)) == cost


def test_the_load_of_a_cell_with_breaks_and_changeovers():
    family, initial = np.repeat(np.arange(4), 2), np.full(2, UNSET)
    shop = Instance(
        job_start=np.arange(5),
        alternative_start=np.arange(5) * 2,
        machine=np.tile([0, 1], 4),
        duration=np.full(8, 4),
        release=np.zeros(4, np.int64),
        machines=2,
        calendars=(Calendar(10, ((0, 6),)),) * 2,
        changeovers=Changeovers.from_rules([Rule(UNSET, ANY, ANY, 3)], family, initial, "ABCD"),
    )
    assert cost_bound(shop, Objective.of("makespan")) == 15
    assert cost_bound(shop, Objective.of("changeover")) == 6
