"""The public view, against the definitions of its terms."""

from itertools import pairwise

import numpy as np
import pytest

import swarmshop
from swarmshop.solver.compiled.scores import schedule_of
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.swarms.view import ShopView, checked_orders
from tests.plants import ROUTING, messy_plant


def random_order(view, rng):
    order, left = [], set(view.operation.tolist())
    while left:
        ready = sorted(left - {after for before, after in view.arcs.tolist() if before in left})
        operation = rng.choice(ready)
        left.remove(operation)
        order.append(rng.choice(np.flatnonzero(view.operation == operation)))
    return order


@pytest.mark.parametrize("seed", range(40))
def test_the_view_agrees_with_the_shop_and_with_the_definitions(seed):
    instance = messy_plant(seed, ROUTING, operations=9)
    shop, rng = compile_shop(instance), np.random.default_rng(seed)
    view = ShopView(shop)
    orders = [random_order(view, rng) for _ in range(2)]
    seen = view.schedules(orders)
    assert seen.orders.tolist() == orders
    assert sorted(view.arcs.tolist()) == sorted(instance.arcs.tolist())
    assert (view.job == instance.job[view.operation]).all()
    for row, order in enumerate(checked_orders(view, orders)):
        schedule = schedule_of(instance, shop, order)
        chosen = seen.chosen[row]
        assert np.flatnonzero(chosen).tolist() == sorted(orders[row])
        assert (seen.starts[row] == schedule.starts[view.operation]).all()
        assert (seen.ends[row] == schedule.ends[view.operation]).all()
        assert ((seen.ends - seen.starts)[row, chosen] == view.duration[chosen]).all()
        machines = np.unique(instance.machine)[view.machine[chosen]]
        assert (machines == schedule.machines[view.operation[chosen]]).all()
        assert seen.fitness[row] == schedule.makespan
        for column in orders[row]:
            for extra in (0, 1):
                release = shop.release.copy()
                release[view.operation[column]] = (seen.starts + seen.slack)[row, column] + extra
                later = ShopView(shop._replace(release=release)).schedules(orders[row])
                assert later.ends.max() == schedule.makespan + extra
        path = seen.critical_path(row)
        assert (seen.slack[row, path] == 0).all()
        assert seen.ends[row, path[-1]] == schedule.makespan
        assert seen.starts[row, path[0]] == shop.release[view.operation[path[0]]]
        for one, other in pairwise(path):
            by_route = view.operation[[one, other]].tolist() in view.arcs.tolist()
            gap = seen.starts[row, other] - seen.ends[row, one]
            assert by_route or (view.machine[one] == view.machine[other] and gap == 0)


def test_the_view_has_all_that_weighted_tardiness_needs():
    routes = {"a": ["A", "B"], "b": ["B", "A|B"], "c": ["A", "B"]}
    instance = swarmshop.Instance.from_tables(
        operations=[
            {"job": job, "step": step, "machine": machine, "duration": 3 + step}
            for job, route in routes.items()
            for step, machine in enumerate(route)
        ],
        jobs=[
            {"job": "a", "release": 2, "due": 5, "weight": 3},
            {"job": "b", "release": 0, "due": 6, "weight": 2},
            {"job": "c", "release": 0, "due": None, "weight": 7},
        ],
    )
    view = ShopView(compile_shop(instance, Objective.of("tardiness")))
    assert view.release.tolist() == (2 * (view.operation == 0)).tolist()
    seen = view.schedules([random_order(view, np.random.default_rng(seed)) for seed in range(5)])
    late = view.weight * np.maximum(seen.ends - view.due, 0)
    by_job = [late[:, view.job == job].max(axis=1) for job in range(3)]
    assert seen.costs.tolist() == sum(by_job).tolist()
    assert seen.costs.min() >= 3 * 4 + 2 * 1
    for objective in "makespan", {"makespan": 2}:
        view = ShopView(compile_shop(instance, Objective.of(objective)))
        assert view.due is view.weight is None


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda order: order[1:], "must be 36 whole numbers"),
        (lambda order: np.array(order) / 1, "must be 36 whole numbers"),
        (lambda order: [-1, *order[1:]], "from 0 to 35"),
        (lambda order: [order[1], *order[1:]], "has no column of operation"),
        (lambda order: order[::-1], "which it must follow"),
    ],
)
def test_an_order_that_is_none_is_refused(spoil, words):
    view = ShopView(compile_shop(swarmshop.read("ft06")))
    with pytest.raises(ValueError, match=words):
        view.schedules(spoil(random_order(view, np.random.default_rng(0))))
