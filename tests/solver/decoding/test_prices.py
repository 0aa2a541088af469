from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from swarmshop import Instance
from swarmshop.benchmarks import generator
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.orders import relaxed
from swarmshop.solver.compiled.scores import schedule_of
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding import prices
from swarmshop.solver.decoding.bookings import Bookings, book_again
from swarmshop.solver.decoding.first_schedules import first_schedules
from swarmshop.solver.model.objective import Objective
from swarmshop.solver.model.validator import violations

TARDINESS = Objective.of("tardiness")


@pytest.mark.parametrize("seed", range(20))
def test_a_job_books_the_cheapest_of_all_ways(seed):
    random = np.random.default_rng(seed)
    operations = [
        {"job": "A", "step": step, "machine": machine, "duration": int(random.integers(1, 4))}
        for step in range(3)
        for machine in ("Saw 1", "Saw 2")
    ]
    jobs = [{"job": "A", "release": 1, "due": int(random.integers(4, 12))}]
    shop = compile_shop(Instance.from_tables(operations=operations, jobs=jobs), TARDINESS)
    market = prices._new_market(shop, prices.Grid(slot=1, slots=30))._replace(crowding=0.0)
    market.price[:] = random.random(market.price.shape) * 3
    market.price[:, 14:] = 100

    def cost(tasks, starts):
        ends = [start + shop.duration[task] for task, start in zip(tasks, starts, strict=True)]
        if starts[0] < 1 or starts[1] < ends[0] or starts[2] < ends[1]:
            return np.inf
        paid = sum(
            market.density[task] * market.price[shop.machine[task], start:end].sum()
            for task, start, end in zip(tasks, starts, ends, strict=True)
        )
        return paid + max(ends[2] - jobs[0]["due"], 0)

    bookings = Bookings(np.zeros(3, np.uint32), np.full(3, -1), np.zeros_like(market.price))
    book_again(relaxed(shop), market, bookings, shop.topological, np.zeros(3, np.int64))
    starts = [each for each in product(range(14), repeat=3) if each[0] < each[1] < each[2]]
    least = min(cost(*way) for way in product(product((0, 1), (2, 3), (4, 5)), starts))
    assert cost(bookings.task, bookings.start) == pytest.approx(least, abs=0.01)


def test_light_jobs_make_way_for_heavy_ones_that_are_due_later():
    """Only half the jobs can be on time. Earliest due dates would serve the light ones first."""
    operations = [{"job": job, "machine": "Saw", "duration": 30} for job in range(20)]
    jobs = [{"job": job, "due": 290, "weight": 1} for job in range(10)]
    jobs += [{"job": job, "due": 300, "weight": 9} for job in range(10, 20)]
    shop = compile_shop(Instance.from_tables(operations=operations, jobs=jobs), TARDINESS)
    order = prices.by_prices(shop, prices.grid_for(shop, 600, Clock()), Clock())
    assert (order[:9] >= 10).all()
    assert (order[11:] < 10).all()


@pytest.mark.parametrize("features", [{}, {"calendars": True, "unbroken": True, "fixed": True}])
def test_a_large_plant_gets_it_first_and_it_is_feasible(features):
    instance = generator.plant(420, 1, **features)
    shop = compile_shop(instance, TARDINESS)
    orders = first_schedules(shop, 0, -1, Clock())
    hurried = first_schedules(shop, 0, -1, Clock(limit=0.1, elapsed=-1e6))
    assert [order.tolist() for order in orders[1:]] == [order.tolist() for order in hurried]
    assert not violations(schedule_of(instance, shop, orders[0]))


def test_work_beyond_the_last_slot_is_still_scheduled():
    instance = generator.plant(60, 2, calendars=True)
    instance = replace(instance, weight=instance.weight * 0)
    shop = compile_shop(instance, TARDINESS)
    order = prices.by_prices(shop, prices.Grid(slot=5, slots=4), Clock())
    assert not violations(schedule_of(instance, shop, order))


def test_a_forbidden_changeover_does_not_widen_the_market():
    plant = generator.plant(400, 1)
    matrices = plant.changeovers.matrices.copy()
    matrices[:, 0, 1] = 10**7
    plant = replace(plant, changeovers=plant.changeovers._replace(matrices=matrices))
    market = prices._new_market(compile_shop(plant, TARDINESS), prices.Grid(slot=20, slots=200))
    assert market.price.shape[1] < 250
