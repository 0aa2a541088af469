import numpy as np
import pytest

import swarmshop
from swarmshop import Instance
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import order_of
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.local_search.method import Request
from swarmshop.solver.local_search.portfolio import Portfolio
from swarmshop.solver.local_search.tabu import Tabu
from swarmshop.solver.model.validator import violations
from tests import shops
from tests.plants import ROUTING, messy_plant


def refine(shop, tabu, request, clock):
    return Portfolio(shop, "auto", tabu).chain(tabu.moves).refine(shop, request, clock)


@pytest.mark.parametrize(("window", "sweeps"), [(2, 0), (15, 0), (2000, 0), (15, 3), (2000, 40)])
@pytest.mark.parametrize("features", [("releases", "zeros"), ROUTING])
def test_the_result_is_feasible_and_never_worse(window, sweeps, features):
    gain = 0
    for seed in range(40):
        instance = messy_plant(seed, features, operations=60, machines=5)
        shop = compile_shop(instance)
        order = dispatch(shop, "lpt")
        tabu = Tabu(moves=500, sweeps=sweeps, window=window, window_moves=50)
        request = Request(order, 0, (seed,), is_first=seed % 2 == 0)
        refined = refine(shop, tabu, request, Clock())
        before, after = (shops.schedule_of(instance, o) for o in (order, refined.order))
        assert violations(after) == []
        assert refined.scores[0] == after.makespan <= before.makespan
        gain += before.makespan - after.makespan
    assert gain > 0


def test_it_stops_at_the_goal_and_when_time_is_up():
    shop = compile_shop(swarmshop.read("ft10"))
    tabu = Tabu(moves=10**12)
    request = Request(dispatch(shop, "lpt"), 1000, (0,))
    assert 930 <= refine(shop, tabu, request, Clock()).scores[0] <= 1000
    assert refine(shop, tabu, request, Clock(limit=1, elapsed=1)).moves == 0


def test_a_shop_that_tabu_search_solves_at_once_is_not_swept():
    shop = compile_shop(swarmshop.read("la31"))
    tabu = Tabu(moves=10**5, sweeps=10**12)
    request = Request(dispatch(shop, "lpt"), 1784, (0,), is_first=True)
    assert refine(shop, tabu, request, Clock()).scores[0] == 1784


def test_sweeps_that_time_cuts_short_leave_the_schedule_as_it_was():
    best = swarmshop.solve("ta41", iterations=1, config={"tabu.moves": 5000}).schedule
    shop = compile_shop(best.instance)
    tabu = Tabu(moves=1, sweeps=10**12)
    request = Request(order_of(best, shop), 0, (0,))
    assert refine(shop, tabu, request, Clock(limit=0.05)).scores[0] == best.makespan


def test_on_a_large_shop_sweeps_beat_the_moves_whose_time_they_take():
    random = np.random.default_rng(1)
    routes = random.permuted(np.tile(np.arange(60), (60, 1)), axis=1)
    shop = Instance.from_jobs(np.dstack([routes, random.integers(1, 100, routes.shape)]).tolist())
    with_sweeps, without = (
        swarmshop.solve(shop, iterations=1, config={"swarm.particles": 2, "tabu": tabu}).makespan
        for tabu in ({"moves": 10_000}, {"moves": 100_000, "sweeps": 0})
    )
    assert with_sweeps < 0.995 * without
