import numpy as np
import pytest

import swarmshop
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.scores import costs_of, schedule_of, score
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.local_search.annealing import Annealing
from swarmshop.solver.local_search.annealing.annealer import Annealer
from swarmshop.solver.local_search.annealing.evaluation import CURRENT, Pruning, Weights
from swarmshop.solver.local_search.annealing.phases import Phase
from swarmshop.solver.local_search.cooling import Cooling
from swarmshop.solver.local_search.method import Request
from swarmshop.solver.local_search.windows import gather
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.validator import violations
from tests.plants import EVERY_OBJECTIVE, FEATURES, messy_plant


def steady(temperature, weights, unpruned_share, leeway):
    return Phase(Cooling(temperature, temperature), weights, Pruning(unpruned_share, leeway))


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
        phase = steady(20.0, Weights(0.01, 0.1, 4.0), 0.1, 10.0)
        annealer = Annealer(shop, dispatch(shop, "random", seed), phase, seed)
        for _ in range(25):
            annealer.run(phase.cooling.initial, 4, -1)
            order, graph = current_order(annealer), annealer.graph
            schedule, now = schedule_of(instance, shop, order), annealer.evaluation.totals[CURRENT]
            rates, ops = shop.plant.costs.rates, graph.source[: len(order)]
            cost = (
                now["sums"]
                + rates.makespan * now["makespan"]
                + rates.max_tardiness * now["max_tardiness"]
            )
            assert violations(schedule) == []
            assert (graph.end[: len(ops)] == schedule.ends[~instance.started][ops]).all()
            assert (cost, now["makespan"]) == (
                objective.cost_ticks(schedule),
                schedule.makespan_ticks,
            )
            nodes = annealer.evaluation.nodes[: len(graph.order)]
            flow = np.append(
                nodes["own_marginal"] + nodes["maximum_marginal"],
                np.zeros(len(graph.end) - len(nodes)),
            )
            for node in graph.order[::-1]:
                flow[nodes["critical"][node]] += flow[node]
            assert np.allclose(nodes["marginal"], flow[: len(nodes)])
            orders.add(order.tobytes())
    assert len(orders) > 100


def test_a_route_that_returns_to_a_group_of_machines_keeps_true_times():
    instance, objective = swarmshop.read("plant-30-2-balanced"), Objective.of("tardiness")
    shop, phase = (
        compile_shop(instance, objective),
        steady(1e4, Weights(0.0, 0.0, 50.0), 0.0, np.inf),
    )
    annealer = Annealer(shop, dispatch(shop, "atc"), phase, 1)
    for _ in range(200):
        annealer.run(phase.cooling.initial, 100, -1)
        schedule = schedule_of(instance, shop, current_order(annealer))
        assert (annealer.graph.end[:30] == schedule.ends[annealer.graph.source[:30]]).all()
        assert annealer.evaluation.totals[CURRENT]["sums"] == objective.cost_ticks(schedule)


def test_giving_up_early_changes_no_decision_where_machines_never_stop():
    shop = compile_shop(swarmshop.read("plant-120-1"), Objective.of("tardiness"))
    orders = []
    for unpruned in (0.0, 1.0):
        phase = steady(30.0, Weights(0.0, 0.0, 50.0), unpruned, np.inf)
        annealer = Annealer(shop, dispatch(shop, "atc"), phase, 1)
        annealer.run(phase.cooling.initial, 5000, -1)
        orders.append(current_order(annealer))
    assert (orders[0] == orders[1]).all()
    assert (orders[0] != dispatch(shop, "atc")).any()


def test_a_plant_with_every_feature_ends_well_under_the_best_rule():
    instance = swarmshop.read("plant-300-1-full")
    shop = compile_shop(instance, Objective.of("tardiness"))
    order = dispatch(shop, "atc")
    refined = Annealing(100_000).refine(shop, Request(order, 0, ()), 100_000, stream(1), Clock())
    assert violations(schedule_of(instance, shop, refined.order)) == []
    assert costs_of(refined.scores) < 0.85 * costs_of(score(shop, order))
