from dataclasses import replace

import numpy as np
import pytest

import swarmshop
from swarmshop.benchmarks import generator
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.chance import stream
from swarmshop.solver.compiled.costs import OVERRUN
from swarmshop.solver.compiled.scores import costs_of, fitness_of, order_of, schedule_of, score
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.local_search.annealing import Annealing
from swarmshop.solver.local_search.annealing.annealer import Annealer
from swarmshop.solver.local_search.annealing.evaluation import CURRENT, Pruning, Weights
from swarmshop.solver.local_search.annealing.phases import Phase, as_searched
from swarmshop.solver.local_search.cooling import Cooling
from swarmshop.solver.local_search.method import Request
from swarmshop.solver.local_search.windows import gather
from swarmshop.solver.model.limits import UNSET
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.progress import Progress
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


def pinned_plant(name, share):
    """Its fixed starts come from a good plan of its own, whose cost is returned too."""
    instance = swarmshop.read(name)
    shop = compile_shop(instance, Objective.of("tardiness"))
    plan = annealed(shop, 100_000)
    is_fixed = stream(2).random(instance.operations) < share
    starts = np.where(is_fixed, schedule_of(instance, shop, plan.order).starts, UNSET)
    return replace(instance, fixed_start=starts), costs_of(plan.scores)


def annealed(shop, moves):
    request = Request(dispatch(shop, "atc"), 0, (), spent=0.5)
    return Annealing(moves).refine(shop, request, moves, stream(1), Clock())


@pytest.mark.parametrize("name", ["plant-80-1", "plant-80-2-full"])
def test_overruns_and_their_marginal_costs_equal_a_full_recomputation(name):
    instance, _ = pinned_plant(name, 0.2)
    shop = compile_shop(instance, Objective.of("tardiness"))
    phase = steady(200.0, Weights(0.0, 0.0, 50.0), 0.1, 500.0)
    phase = phase._replace(first_price=2.0)
    annealer = Annealer(shop, dispatch(shop, "atc"), phase, 1)
    misses = set()
    for _ in range(60):
        annealer.cool(1000, -1, Clock())
        annealer.run(200.0, 50, -1)
        order, count = current_order(annealer), instance.operations
        afresh = Annealer(shop, order, phase, 1)
        prices = dict(zip(annealer.graph.source[annealer.fixed], annealer.prices, strict=True))
        afresh.set_prices(np.array([prices[op] for op in afresh.graph.source[afresh.fixed]]))
        for field in ("end", "overrun", "cost", "own_marginal"):
            kept, found = (
                each.evaluation.nodes[field][np.argsort(each.graph.source[:count])]
                for each in (annealer, afresh)
            )
            assert (kept == found).all()
        nodes = annealer.evaluation.nodes
        flow = nodes["own_marginal"].copy()
        for node in annealer.graph.order[::-1]:
            if not nodes["is_fixed"][nodes["critical"][node]]:
                flow[nodes["critical"][node]] += flow[node]
        size = len(annealer.graph.order)
        assert np.allclose(nodes["marginal"][:size], flow[:size])
        misses_start = bool(annealer.evaluation.totals[CURRENT]["overrun"])
        assert misses_start == (fitness_of(score(shop, order)) >= OVERRUN)
        misses.add(misses_start)
    assert misses == {True, False}


def test_many_fixed_starts_are_kept_at_about_the_cost_of_the_plan_that_they_came_from():
    instance, cost = pinned_plant("plant-150-1", 0.3)
    shop = compile_shop(instance, Objective.of("tardiness"))
    found = annealed(shop, 2_000_000)
    assert score(shop, dispatch(shop, "atc"))[0] >= OVERRUN
    assert violations(schedule_of(instance, shop, found.order)) == []
    assert costs_of(found.scores) <= 1.05 * cost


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


@pytest.mark.parametrize(("planned", "shift", "price"), [(400, 0, 5), (40, 0, 5), (400, 10**6, 0)])
def test_a_large_plan_that_has_lost_its_starts_is_searched_at_no_price(planned, shift, price):
    instance = generator.plant(400, 1)
    plan = swarmshop.solve(instance, preset="dispatch").schedule
    is_planned = np.arange(400) < planned
    progress = Progress.blank(400)._replace(
        previous_start=np.where(is_planned, plan.starts, -1),
        previous_machine=np.where(is_planned, plan.machines, -1),
        replans=True,
    )
    instance = replace(instance, progress=progress, release=instance.release + shift)
    shop = compile_shop(instance, Objective.of({"tardiness": 1, "moved": 5}))
    searched = as_searched(shop, order_of(plan, shop), spent=1.0)
    assert searched.plant.costs.rates.moved == price
