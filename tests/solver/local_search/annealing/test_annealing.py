import numpy as np
import pytest

import swarmshop
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.scores import costs_of, schedule_of, score
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.local_search.annealing.annealing import Heat
from swarmshop.solver.local_search.annealing.cooling import Annealer
from swarmshop.solver.local_search.annealing.trials import NOW, Weights
from swarmshop.solver.local_search.refinement import Job, Tabu, refine
from swarmshop.solver.local_search.windows import gather
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.validator import violations
from tests.plants import EVERY_OBJECTIVE, FEATURES, messy_plant


def current_order(annealer):
    graph = annealer.graph
    task = np.empty_like(graph.task)
    task[graph.source[: len(task)]] = graph.task
    return gather(graph.source[graph.order], task)


@pytest.mark.parametrize("objective", EVERY_OBJECTIVE, ids=str)
def test_the_incremental_state_equals_a_full_recomputation(objective):
    orders = set()
    for seed in range(12):
        instance = messy_plant(seed, set(FEATURES) - {"fixed"}, operations=40, machines=4)
        shop = compile_shop(instance, objective)
        heat = Heat(20.0, Weights(0.01, 0.1, 4.0), 0.1, 10.0)
        annealer = Annealer(shop, dispatch(shop, "random", seed), heat, seed)
        for _ in range(25):
            annealer.run(heat, 4, -1)
            order, graph = current_order(annealer), annealer.graph
            schedule, now = schedule_of(instance, shop, order), annealer.trials.totals[NOW]
            rates, ops = shop.plant.costs.rates, graph.source[: len(order)]
            cost = (
                now["cost"] + rates.makespan * now["makespan"] + rates.max_tardiness * now["worst"]
            )
            assert violations(schedule) == []
            assert (graph.end[: len(ops)] == schedule.ends[~instance.started][ops]).all()
            assert (cost, now["makespan"]) == (
                objective.cost_ticks(schedule),
                schedule.makespan_ticks,
            )
            nodes = annealer.trials.nodes[: len(graph.order)]
            flow = np.append(nodes["slope"] + nodes["peak"], np.zeros(len(graph.end) - len(nodes)))
            for node in graph.order[::-1]:
                flow[nodes["cause"][node]] += flow[node]
            assert np.allclose(nodes["flow"], flow[: len(nodes)])
            orders.add(order.tobytes())
    assert len(orders) > 100


def test_a_route_that_returns_to_a_group_of_machines_keeps_true_times():
    instance, objective = swarmshop.read("plant-30-2-balanced"), Objective.of("tardiness")
    shop, heat = compile_shop(instance, objective), Heat(1e4, Weights(0.0, 0.0, 50.0), 0.0, np.inf)
    annealer = Annealer(shop, dispatch(shop, "atc"), heat, 1)
    for _ in range(200):
        annealer.run(heat, 100, -1)
        schedule = schedule_of(instance, shop, current_order(annealer))
        assert (annealer.graph.end[:30] == schedule.ends[annealer.graph.source[:30]]).all()
        assert annealer.trials.totals[NOW]["cost"] == objective.cost_ticks(schedule)


def test_giving_up_early_changes_no_decision_where_machines_never_stop():
    shop = compile_shop(swarmshop.read("plant-120-1"), Objective.of("tardiness"))
    orders = []
    for unpruned in (0.0, 1.0):
        heat = Heat(30.0, Weights(0.0, 0.0, 50.0), unpruned, np.inf)
        annealer = Annealer(shop, dispatch(shop, "atc"), heat, 1)
        annealer.run(heat, 5000, -1)
        orders.append(current_order(annealer))
    assert (orders[0] == orders[1]).all()
    assert (orders[0] != dispatch(shop, "atc")).any()


def test_a_plant_with_every_feature_ends_well_under_the_best_rule():
    instance = swarmshop.read("plant-300-1-full")
    shop = compile_shop(instance, Objective.of("tardiness"))
    order = dispatch(shop, "atc")
    refined = refine(shop, Job(order, Tabu(moves=100_000), 0, (1,)), Clock())
    assert violations(schedule_of(instance, shop, refined.order)) == []
    assert costs_of(refined.scores) < 0.85 * costs_of(score(shop, order))
