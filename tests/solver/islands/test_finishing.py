from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import swarmshop
from swarmshop.solver.compiled.costs import fitness
from swarmshop.solver.compiled.gaps import with_gaps_filled
from swarmshop.solver.compiled.scores import schedule_of
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.model.objective import Objective
from tests.oracle import Rules, all_plans
from tests.plants import FEATURES, messy_plant

QUICK = {"iterations": 1, "workers": 1, "config": {"tabu.moves": 3000, "swarm.particles": 4}}


def changeover_time(rules, schedule, starts):
    order = np.lexsort((starts, ~schedule.instance.started))
    chosen = schedule.alternatives[order]
    rows = (chosen[schedule.machines[order] == m].tolist() for m in set(schedule.machines))
    return sum(rules.changeover(*pair) for row in rows for pair in pairwise([None, *row]))


def needless_waits(schedule):
    """By trying each earlier tick, with all other work where it is."""
    rules = Rules(schedule.instance)
    starts, chosen, turns = (
        each.tolist() for each in (schedule.starts, schedule.alternatives, schedule.turns)
    )
    assert rules.allows(starts, chosen, turns)
    spent = changeover_time(rules, schedule, starts)
    for operation, start in enumerate(starts):
        for time in range(start):
            tried = [*starts[:operation], time, *starts[operation + 1 :]]
            if rules.allows(tried, chosen, turns):  # noqa: SIM102
                if changeover_time(rules, schedule, tried) <= spent:
                    yield operation, time


@pytest.mark.parametrize("features", [set(), set(FEATURES) - {"fixed", "zeros", "progress"}])
def test_filling_gaps_leaves_no_needless_wait_and_delays_nothing(features):
    improved = 0
    for seed in range(25):
        instance = messy_plant(seed, features, operations=9)
        shop = compile_shop(instance)
        order = shop.alternative_start[shop.topological]
        before = schedule_of(instance, shop, order)
        after = schedule_of(instance, shop, with_gaps_filled(shop, order))
        assert list(needless_waits(after)) == [], seed
        assert (after.starts <= before.starts).all()
        assert after.changeovers.sum() <= before.changeovers.sum()
        improved += (after.starts < before.starts).any()
    assert improved > 10


def test_a_solved_textbook_shop_has_no_gap_that_later_work_would_fit():
    schedule = swarmshop.solve("la06", iterations=1, workers=1).schedule
    rows = list(schedule)
    for index, row in enumerate(rows):
        ready = rows[index - 1].end if row.operation else 0
        others = [each for each in rows if each.machine == row.machine and each != row]
        for start in {ready, *(each.end for each in others if each.end > ready)}:
            end = start + row.end - row.start
            assert start >= row.start or any(o.start < end and start < o.end for o in others)


def test_plans_rank_by_cost_makespan_changeovers_and_then_the_jobs_ends():
    best_ends = 0
    for seed in range(12):
        shop = messy_plant(seed, {"alternatives", "changeovers", "releases", "due"}, operations=6)
        shop = replace(shop, due=np.full(shop.jobs, 30), earliest=np.array([0] * 5 + [40]))
        ranks = []
        for plan in all_plans(shop):
            ends = np.array(plan.starts) + shop.duration[list(plan.chosen)]
            total = sum(max(ends[a:b]) for a, b in pairwise(shop.job_start))
            ranks.append((*(plan.terms[n] for n in ("tardiness", "makespan", "changeover")), total))
        found = swarmshop.solve(shop, objective="tardiness", **QUICK)
        *first, ends = min(ranks)
        assert [found.cost, found.makespan, found.schedule.changeovers.sum()] == first, seed
        best_ends += found.schedule.job_ends.sum() == ends
    assert best_ends >= 10  # A short pass cannot cross every dearer schedule on the way.


def test_a_lightly_loaded_shop_wastes_no_time_on_changeovers():
    shop = swarmshop.read("plant-80-1")
    late_release = np.append(shop.release[:-1], 9000)
    shop = replace(shop, due=np.full(shop.jobs, 20_000), release=late_release)
    limits = {"iterations": 1, "workers": 1, "config": {"swarm.particles": 2}}
    plain = swarmshop.solve(shop, objective="tardiness", **limits)
    priced = swarmshop.solve(shop, objective={"tardiness": 100, "changeover": 1}, **limits)
    assert plain.cost == 0
    assert plain.schedule.changeovers.sum() <= 1.15 * priced.schedule.changeovers.sum()


def test_large_weights_do_not_blur_the_makespan_or_the_order_of_costs():
    shop = swarmshop.read("plant-80-1")
    shop = replace(shop, weight=np.full(shop.jobs, 10**10))
    costs = compile_shop(shop, Objective.of("tardiness")).plant.costs._replace(moved_base=81)
    assert fitness(costs, 0, 10**9, 0, 500) < fitness(costs, 0, 10**9, 0, 501)
    edges = [2**59 // (81 * costs.makespan_base), 2**59 // 81]
    for cost in (*(edge + step for edge in (edges[0], sum(edges)) for step in (-1, 0)), 2**59):
        assert fitness(costs, 0, cost, 80, 10**9) < fitness(costs, 0, cost + 1, 0, 0)


def test_a_shop_of_no_length_under_a_weighted_sum():
    rows = [{"job": job, "machine": "Saw", "duration": 0} for job in "AB"]
    rows.append({"job": "A", "machine": "Mill", "duration": 0})
    shop = swarmshop.Instance.from_tables(
        operations=rows, jobs=[{"job": j, "due": 1} for j in "AB"]
    )
    assert swarmshop.solve(shop, objective={"tardiness": 1000, "makespan": 7}, **QUICK).cost == 0


def test_a_local_search_of_ones_own_may_stand_before_the_annealing():
    class Idle:
        def improve(self, order, search):
            return order

    config = {**QUICK["config"], "local_search": [Idle, "annealing"]}
    result = swarmshop.solve("ft06-due", objective="tardiness", **QUICK | {"config": config})
    assert result.to_dict()["tabu_iterations"] > 0
