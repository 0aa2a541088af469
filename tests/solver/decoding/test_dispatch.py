from dataclasses import replace

import numpy as np
import pytest

from swarmshop import Instance
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.model.objective import Objective
from tests import shops

# Job 0 holds machine 0 until all the others wait for it.
QUEUE = Instance.from_jobs(
    [[(0, 9)], [(0, 3), (1, 20)], [(0, 5)], [(0, 2), (1, 4)]], releases=[0, 3, 2, 1]
)


def served(shop, rule, objective):
    schedule = shops.schedule_of(shop, dispatch(compile_shop(shop, Objective.of(objective)), rule))
    return [row.job for row in sorted(schedule, key=lambda r: r.start) if row.machine == 0]


@pytest.mark.parametrize(
    ("rule", "jobs"),
    [("spt", [0, 3, 1, 2]), ("lpt", [0, 2, 1, 3]), ("mwr", [0, 1, 3, 2]), ("fifo", [0, 3, 2, 1])],
)
@pytest.mark.parametrize("objective", ["makespan", "flow_time"])
def test_each_rule_serves_the_queue_in_its_own_order(rule, jobs, objective):
    assert served(QUEUE, rule, objective) == jobs


def test_the_earliest_due_date_goes_first_whatever_work_remains():
    assert served(replace(QUEUE, due=np.array([9, 90, 20, 50])), "edd", "tardiness") == [0, 2, 3, 1]


def test_the_random_rule_follows_its_seed():
    shop = compile_shop(shops.messy(1, jobs=9))
    first, again, other = (dispatch(shop, "random", seed).tolist() for seed in (1, 1, 2))
    assert first == again != other
