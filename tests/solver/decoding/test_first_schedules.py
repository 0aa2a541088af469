import random
from itertools import pairwise

from swarmshop import Instance
from swarmshop.solver.bounds.makespan import makespan_bound
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.decoding.first_schedules import first_schedules
from swarmshop.solver.model.validator import violations
from tests import shops


def packed(machines, steps, horizon):
    """Cut a schedule without idle time into jobs, so that the optimum is `horizon`."""
    rng, pieces, jobs = random.Random(1), [], []
    for machine in range(machines):
        cuts = [0, *sorted(rng.sample(range(1, horizon), steps - 1)), horizon]
        pieces += [(start, end, machine) for start, end in pairwise(cuts)]
    for start, end, machine in sorted(pieces):
        free = [job for job in jobs if job[-1][1] <= start and job[-1][2] != machine]
        if not free:
            jobs.append([])
        (min(free, key=lambda job: job[-1][1]) if free else jobs[-1]).append((start, end, machine))
    return Instance.from_jobs([[(m, end - start) for start, end, m in job] for job in jobs])


def test_they_are_feasible_best_first_and_no_worse_than_most_work_remaining():
    for seed in range(60):
        instance = shops.messy(seed, 7, 4, 6)
        shop = compile_shop(instance)
        starts = first_schedules(shop, makespan_bound(instance), 0, Clock())
        schedules = [shops.schedule_of(instance, start) for start in starts]
        makespans = [schedule.makespan for schedule in schedules]
        assert not any(map(violations, schedules))
        assert makespans == sorted(makespans)
        assert (
            makespans[-1]
            >= makespans[0]
            <= shops.schedule_of(instance, dispatch(shop, "mwr")).makespan
        )


def test_a_tightly_packed_shop_is_nearly_solved_outright():
    instance = packed(machines=30, steps=30, horizon=100_000)
    shop = compile_shop(instance)
    assert shops.schedule_of(instance, dispatch(shop, "mwr")).makespan > 120_000
    assert (
        shops.schedule_of(
            instance, first_schedules(shop, makespan_bound(instance), 0, Clock())[0]
        ).makespan
        < 105_000
    )
