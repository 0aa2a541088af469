from itertools import product
from math import inf
from unittest.mock import patch

import numpy as np
import pytest

import swarmshop
from swarmshop import Instance
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.local_search.sweeps import passes
from swarmshop.solver.local_search.sweeps.annealer import anneal, scaled
from swarmshop.solver.local_search.sweeps.passes import round_trips
from swarmshop.solver.local_search.windows import gather, lay_out, new_graph, spread
from swarmshop.solver.model.validator import violations
from tests import shops
from tests.solver.local_search.tabu.test_search import SHOPS


class Swept:
    """The graph of a random schedule."""

    def __init__(self, instance, seed=0):
        self.instance, shop = instance, compile_shop(instance)
        order, self.task = spread(shop, dispatch(shop, "random", seed))
        self.graph = new_graph(shop, lay_out(shop, order, self.task), 0, len(order))

    def schedule(self):
        order = gather(self.graph.source[self.graph.order], self.task)
        schedule = shops.schedule_of(self.instance, order)
        assert violations(schedule) == []
        return schedule

    def after(self, count, clock=None, seconds=inf):
        anneal(self.graph, count, 0.0, 1, clock or Clock(), seconds)
        return self.schedule().makespan


@pytest.mark.parametrize("make", SHOPS)
def test_however_hot_the_order_agrees_with_every_arc(make):
    changed = 0
    for seed in range(25):
        swept = Swept(make(seed), seed)
        graph, (*sides, sweep, _) = swept.graph, scaled(swept.graph, seed)
        sweep.thresholds[::2] = 2**50
        for _ in range(10):
            before = swept.schedule().starts
            round_trips(*sides, sweep, 1)
            changed += (swept.schedule().starts != before).any()
            place = {node: turn for turn, node in enumerate(graph.order.tolist())}
            assert len(place) == len(graph.order)
            for node, arcs in product(place, (graph.job_prev, graph.machine_prev)):
                assert place.get(arcs[node], -1) < place[node]
    assert changed > 150


@pytest.mark.parametrize("make", SHOPS)
def test_moves_are_priced_exactly(make):
    """With no heat and no softness, no path gets longer, and the tails are the schedule's own."""
    gain = 0
    for seed in range(25):
        swept = Swept(make(seed), seed)
        graph, (*sides, sweep, _) = swept.graph, scaled(swept.graph, seed)
        for lengths, exact in zip(
            (sides[0].length, sides[1].length, sweep.work),
            (graph.end, graph.tail, graph.duration),
            strict=True,
        ):
            lengths[:] = exact
        sweep.thresholds[:] = 1
        for _ in range(5):
            before = swept.schedule().makespan
            round_trips(*sides, sweep._replace(softness=0), 1)
            longest = graph.end[graph.entrances] + sides[1].length[graph.job_next[graph.entrances]]
            assert longest.max() == swept.schedule().makespan <= before
            gain += before - longest.max()
    assert gain > 0


@pytest.mark.parametrize("unit", [1, 10**12])
def test_sweeps_alone_come_near_the_best_known_in_any_unit(unit):
    ta41 = swarmshop.read("ta41")
    steps = np.stack([ta41.machine, ta41.duration * unit], axis=1).reshape(30, 20, 2)
    assert Swept(Instance.from_jobs(steps.tolist())).after(4000) < 1.07 * 2005 * unit


def test_a_release_far_beyond_the_work_overflows_nothing():
    shop = shops.messy(1, 6, 4, 6, 0)
    release = np.arange(shop.jobs) % 2 * 2**59
    late = Instance(shop.job_start, shop.machine, shop.duration, release, shop.machines)
    assert 2**59 < Swept(late).after(50) <= 2**59 + shop.duration.sum()


@pytest.mark.parametrize(("nodes", "length"), [(1, 5), (7, 2**58)])
def test_the_sort_stays_within_its_arrays(nodes, length):
    *sides, sweep, _ = scaled(Swept(Instance.from_jobs([[(0, 1)] * nodes])).graph, 0)
    sweep.work[:] = length // nodes
    with patch.multiple(passes, longer=passes.longer.py_func, extend=passes.extend.py_func):
        passes.sort_by_time.py_func(sides[0], sweep)  # as Python, which checks every index
    assert sweep.visits.tolist() == list(range(nodes))


class Ticking:
    """A clock on which every look takes a second."""

    limit, elapsed = 30, 0

    @property
    def is_up(self):
        self.elapsed += 1
        return self.elapsed >= self.limit


def test_a_search_with_a_deadline_is_cold_before_the_time_is_up():
    shop, clock = swarmshop.read("ta41"), Ticking()
    caught_hot = Swept(shop).after(10**9, Ticking())
    assert Swept(shop).after(10**9, clock, seconds=27) < 0.97 * caught_hot
    assert not clock.is_up
