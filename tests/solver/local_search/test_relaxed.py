from dataclasses import replace

import numpy as np
import pytest

import swarmshop
from swarmshop import InputError
from swarmshop.solver.compiled.scores import score
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.local_search.nearly_plain import stand_in
from swarmshop.solver.local_search.portfolio import Portfolio
from swarmshop.solver.local_search.tabu import Tabu
from swarmshop.solver.local_search.windows import lay_out, spread
from swarmshop.solver.model.calendar import Calendar
from swarmshop.solver.model.changeovers import ANY, Changeovers, Rule
from swarmshop.solver.model.instance import KnownBounds
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.progress import Progress
from tests.plants import messy_plant

LA21 = replace(swarmshop.read("la21"), known=KnownBounds())


def with_downtime(length, first=0):
    begins = range(first, first + 500, 50)
    return replace(LA21, calendars=[Calendar(downtime=((at, at + length),)) for at in begins])


def with_breaks(length):
    begins = range(10)
    return replace(LA21, calendars=[Calendar(100, ((at, at + 100 - length),)) for at in begins])


def with_changeovers(length):
    rules = [Rule(UNSET, ANY, ANY, length)]
    names = [str(job) for job in range(LA21.jobs)]
    table = Changeovers.from_rules(rules, LA21.job, np.full(LA21.machines, UNSET), names)
    return replace(LA21, changeovers=table)


def solve(shop, **more):
    config = {"swarm.particles": 2, "tabu.moves": 5000, "local_search": "relaxed"}
    return swarmshop.solve(shop, iterations=3, placement="local", config=config, **more)


@pytest.mark.parametrize(
    ("shop", "objective", "method"),
    [
        (with_downtime(20), "makespan", "relaxed"),
        (with_downtime(200), "makespan", "annealing"),
        (with_downtime(200, first=5000), "makespan", "relaxed"),
        (with_downtime(20), "flow_time", "annealing"),
        (with_breaks(3), "makespan", "relaxed"),
        (with_breaks(30), "makespan", "annealing"),
        (replace(with_breaks(1), unbroken=LA21.duration < 90), "makespan", "annealing"),
        (with_changeovers(3), "makespan", "relaxed"),
        (with_changeovers(30), "makespan", "annealing"),
        (replace(LA21, progress=Progress.blank(150, now=70)), "makespan", "relaxed"),
        (replace(LA21, fixed_start=np.array([5] + [UNSET] * 149)), "makespan", "annealing"),
    ],
)
def test_auto_goes_by_how_much_the_features_change(shop, objective, method):
    compiled = compile_shop(shop, Objective.of(objective))
    portfolio = Portfolio(compiled, "auto", Tabu(moves="auto", sweeps="auto"))
    assert [each.name for each in portfolio.methods] == [method]


def test_a_plant_whose_features_matter_is_refused():
    with pytest.raises(InputError, match="'relaxed', which only makes the makespan small"):
        solve(with_changeovers(30))


@pytest.mark.parametrize("seed", range(30))
def test_the_stand_in_is_exact_for_started_work(seed):
    plant = messy_plant(seed, ["progress", "arcs", "waits", "releases", "zeros"], operations=12)
    shop = compile_shop(plant)
    order = shop.alternative_start[shop.topological]
    plain = stand_in(shop, order)
    by_network = lay_out(plain, *spread(plain, order)).end.max()
    assert by_network == score(plain, order).item()
    assert max(by_network, plant.progress.finished.max()) == score(shop, order)[-1]


@pytest.mark.parametrize("plant", [with_downtime(2), with_changeovers(1)])
def test_a_feature_that_changes_little_costs_little(plant):
    """The optimum of la21 is 1046, and either feature adds at most about 20 to a schedule."""
    assert 1046 <= solve(plant).makespan <= 1.03 * 1046 + 20


def test_planning_again_moves_nothing_if_nothing_can_be_gained():
    ft06 = replace(swarmshop.read("ft06"), known=KnownBounds())
    first = swarmshop.solve("ft06", iterations=20, placement="local")
    again = solve(ft06, previous=first.schedule, now=5)
    assert (first.makespan, again.makespan, again.moved) == (55, 55, 0)


@pytest.mark.parametrize("objective", [{"makespan": 2}, {"makespan": 1, "moved": 5}])
def test_a_makespan_with_a_weight_gets_the_plain_search_too(objective):
    moves = [
        solve(with_downtime(20), objective=each).to_dict()["tabu_iterations"]
        for each in ("makespan", objective)
    ]
    assert moves[1] == pytest.approx(moves[0], rel=0.05)
