"""The whole search against brute force, on tiny shops with any mix of features."""

import pytest

from swarmshop import solve
from swarmshop.solver.errors import RunError
from swarmshop.solver.model.objective import MAKESPAN
from swarmshop.solver.model.replanning import replan
from tests.plants import EVERY_OBJECTIVE, FEATURES, ROUTING, brute_force, messy_plant

SMALL = {"swarm.particles": 8, "tabu.moves": 300}


def found(shop, objective, **settings):
    """The (cost, makespan) in ticks of the validated result, or None."""
    settings = {"config": SMALL, "iterations": 8, "placement": "local", "workers": 1} | settings
    try:
        result = solve(shop, objective=objective.setting, **settings)
    except RunError as error:
        assert "fixed start" in str(error)  # noqa: PT017
        return None
    cost, makespan = objective.cost_ticks(result.schedule), result.schedule.makespan_ticks
    assert result.to_dict()["trace"][-1]["makespan"] == shop.time(makespan)
    assert objective.value(shop, cost) == result.cost >= result.cost_bound
    return cost, makespan


@pytest.mark.parametrize("seed", range(40))
def test_choices_and_assemblies_are_solved(seed):
    shop = messy_plant(seed, ROUTING, operations=7)
    assert found(shop, MAKESPAN) == brute_force(shop, MAKESPAN)


@pytest.mark.parametrize("seed", range(40))
def test_every_objective_is_solved_and_then_the_makespan(seed):
    shop = messy_plant(seed, FEATURES if seed % 2 else None)
    meant = replan(shop, None, None) if shop.progress else shop  # past fixed starts have happened
    for objective in EVERY_OBJECTIVE:
        assert found(shop, objective) == brute_force(meant, objective), objective


@pytest.mark.parametrize("preset", ["paper", "cooperative", "single_swarm", "random_search"])
def test_every_preset_finds_valid_schedules_of_any_shop(preset):
    features = [name for name in FEATURES if name != "fixed"]
    for seed, objective in enumerate(EVERY_OBJECTIVE * 2):
        shop = messy_plant(seed, features if seed % 2 else ROUTING)
        cost, _ = found(shop, objective, preset=preset, config={}, iterations=6)
        assert cost >= brute_force(shop, objective)[0]
