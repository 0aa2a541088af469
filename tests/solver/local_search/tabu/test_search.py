import numpy as np
import pytest

import swarmshop
from swarmshop.solver.clock import Clock
from swarmshop.solver.compiled.orders import tails
from swarmshop.solver.compiled.shop import compile_shop, is_flexible
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.local_search.method import Request
from swarmshop.solver.local_search.options import new_options
from swarmshop.solver.local_search.tabu import Tabu, TabuSearch
from swarmshop.solver.local_search.tabu.search import BEST, MOVES, Limits, new_memory, search
from swarmshop.solver.local_search.windows import gather, lay_out, new_graph, spread
from swarmshop.solver.model.validator import violations
from tests import shops
from tests.plants import ROUTING, messy_plant


class Walk:
    """A tabu search from a random schedule, on the nodes at these places."""

    def __init__(self, instance, seed, places=slice(None)):
        self.instance, self.shop, self.places = instance, compile_shop(instance), places
        shop = self.shop
        self.layout = lay_out(shop, *spread(shop, dispatch(shop, "random", seed)))
        self.graph = new_graph(shop, self.layout, *places.indices(len(shop.nodes))[:2])
        self.options = new_options(shop, self.graph) if is_flexible(shop) else None
        machines = shop.machine[self.graph.task]
        self.memory = new_memory(self.graph, machines, is_flexible(shop), seed)
        self.ops = self.graph.source[: len(self.graph.task)]

    def go(self, moves):
        return search(self.graph, self.options, self.memory, Limits(moves, 0, 2, 0.5))

    def order(self, nodes, tasks):
        order, task = self.layout.order.copy(), self.layout.task.copy()
        order[self.places], task[self.ops] = self.graph.source[nodes], tasks
        return gather(order, task)

    def check_times(self):
        graph, count = self.graph, len(self.ops)
        order = self.order(graph.order, graph.task)
        schedule = shops.schedule_of(self.instance, order)
        assert violations(schedule) == []
        assert (graph.end[:count] == schedule.ends[self.ops]).all()
        assert (graph.tail[:count] == tails(self.shop, order)[self.ops]).all()
        assert (graph.place[graph.order] == np.arange(len(graph.order))).all()
        assert (graph.place[:count] < graph.place[graph.machine_next[:count]]).all()
        return schedule


SHOPS = [
    *(lambda seed, zeros=zeros: shops.messy(seed, 6, 4, 6, zeros) for zeros in (0, 0.2, 0.6)),
    lambda seed: messy_plant(seed, ROUTING, operations=30, machines=4),
    lambda seed: messy_plant(seed, ROUTING[1:], operations=30, machines=4),
]


@pytest.mark.parametrize("make", SHOPS)
def test_the_incremental_state_equals_a_full_recomputation_after_every_move(make):
    moves = 0
    for seed in range(25):
        walk = Walk(make(seed), seed)
        counts, best = walk.memory.counts, walk.check_times().makespan
        while counts[MOVES] < 40 and walk.go(1):
            best = min(best, walk.check_times().makespan)
            tasks = walk.graph.task if walk.options is None else walk.options.best
            kept = shops.schedule_of(walk.instance, walk.order(walk.memory.best_order, tasks))
            assert counts[BEST] == kept.makespan == best
            moves += 1
    assert moves > 300


@pytest.mark.parametrize("make", SHOPS)
def test_a_window_sees_the_true_times_of_the_whole_schedule(make):
    for seed in range(25):
        walk = Walk(make(seed), seed, slice(4, 17))
        walk.go(25)
        walk.check_times()


def test_pausing_changes_nothing():
    straight, paused = (Walk(swarmshop.read("ft10"), 1) for _ in range(2))
    straight.go(300)
    for _ in range(30):
        paused.go(10)
    assert straight.memory.counts[MOVES] == 300
    assert (straight.graph.order == paused.graph.order).all()


def test_one_flexible_search_in_three_takes_no_account_of_added_work():
    """Ten jobs queue at a quick machine, and each has a slow one to itself.

    Five moves to the slow machines bring the makespan from over 100 to under 60. A search that is
    charged for the added work prefers to reorder the queue.
    """
    operations = []
    for job in range(10):
        operations += [
            {"job": job, "step": 1, "machine": f"before {job}", "duration": 1 + job % 3},
            {"job": job, "step": 2, "machine": "quick", "duration": 10},
            {"job": job, "step": 2, "machine": f"slow {job}", "duration": 50},
            {"job": job, "step": 3, "machine": f"after {job}", "duration": 1 + job % 4},
        ]
    shop = compile_shop(swarmshop.Instance.from_tables(operations=operations))
    all_on_the_quick_machine = shop.alternative_start[shop.topological]
    request = Request(all_on_the_quick_machine, goal=0, stream=(0,))
    random = np.random.default_rng(0)
    found = [TabuSearch(Tabu()).refine(shop, request, 5, random, Clock()) for _ in range(600)]
    assert np.mean([each.fitness < 60 for each in found]) == pytest.approx(1 / 3, abs=0.05)
