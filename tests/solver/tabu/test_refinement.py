import pytest

import swarmshop
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.model.validator import violations
from swarmshop.solver.tabu.refinement import Job, Tabu, refine
from tests import shops
from tests.plants import ROUTING, messy_plant


@pytest.mark.parametrize("window", [2, 15, 2000])
@pytest.mark.parametrize("features", [("releases", "zeros"), ROUTING])
def test_the_result_is_feasible_and_never_worse(window, features):
    gain = 0
    for seed in range(40):
        instance = messy_plant(seed, features, operations=60, machines=5)
        shop = compile_shop(instance)
        order = dispatch(shop, "lpt")
        job = Job(order, Tabu(moves=500, window=window, window_moves=50), 0, (seed,))
        refined = refine(shop, job, Clock())
        before, after = (shops.schedule_of(instance, o) for o in (order, refined.order))
        assert violations(after) == []
        assert refined.scores[0] == after.makespan <= before.makespan
        gain += before.makespan - after.makespan
    assert gain > 0


def test_it_stops_at_the_goal_and_when_time_is_up():
    shop = compile_shop(swarmshop.read("ft10"))
    job = Job(dispatch(shop, "lpt"), Tabu(moves=10**12), 1000, (0,))
    assert 930 <= refine(shop, job, Clock()).scores[0] <= 1000
    assert refine(shop, job, Clock(limit=1, elapsed=1)).moves == 0
