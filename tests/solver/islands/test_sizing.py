from functools import cache
from itertools import product
from math import ceil

import pytest

from swarmshop import Instance
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.islands.sizing import island_count, sizes
from swarmshop.solver.islands.stop import Stop
from swarmshop.solver.local_search.portfolio import Portfolio
from swarmshop.solver.local_search.tabu import Tabu


@cache
def portfolio(operations):
    one_job = compile_shop(Instance.from_jobs([[(0, 1)] * operations]))
    return Portfolio(one_job, "auto", Tabu(moves="auto"))


OPERATIONS = (1, 36, 400, 10_000, 100_000)
SECONDS = (0.001, 1, 30, 36_000)


@pytest.mark.parametrize(("operations", "seconds"), list(product(OPERATIONS, SECONDS)))
def test_the_islands_have_a_particle_for_every_core(operations, seconds):
    stop = Stop(time_limit=seconds)
    for cores in (1, 2, 7, 64, 1000):
        count = island_count(portfolio(operations), stop, cores, "auto", 1)
        particles, moves = sizes(portfolio(operations), stop, cores / count)
        assert count * particles >= cores
        assert particles % ceil(cores / count) == 0
        assert particles >= 2
        assert moves >= 1


def test_more_time_buys_more_particles_and_deeper_searches():
    short, long = (sizes(portfolio(400), Stop(time_limit=seconds), 2) for seconds in (1, 600))
    assert long.particles > short.particles
    assert long.moves > short.moves


def test_a_counted_budget_is_sized_without_the_cores_or_the_clock():
    counted, also_timed = Stop(iterations=50), Stop(iterations=50, time_limit=3)
    assert sizes(portfolio(400), counted, 1) == sizes(portfolio(400), also_timed, 64)
    assert island_count(portfolio(400), also_timed, 64, "auto", 4) == 1


def test_a_users_particles_are_kept_and_still_get_several_rounds():
    few, many = (sizes(portfolio(400), Stop(time_limit=10), 2, particles) for particles in (4, 500))
    assert (few.particles, many.particles) == (4, 500)
    assert many.moves < few.moves / 5
