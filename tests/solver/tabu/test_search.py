import numpy as np
import pytest

import swarmshop
from swarmshop.solver.compiled.orders import heads, tails
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding.dispatch import dispatch
from swarmshop.solver.tabu import search as tabu
from swarmshop.solver.tabu.graph import new_graph
from tests import shops


def begin(instance, seed, first=0, stop=None):
    shop = compile_shop(instance)
    order = dispatch(shop, "random", seed)
    graph = new_graph(
        shop, order, heads(shop, order), tails(shop, order), first, stop or len(order)
    )
    return order, graph, tabu.new_memory(graph, seed)


def sequences_in(graph, operations):
    for anchor in graph.machine_anchors:
        sequence, node = [], graph.machine_next[anchor]
        while node != anchor:
            sequence.append(int(operations[node]))
            node = graph.machine_next[node]
        yield sequence


@pytest.mark.parametrize("zeros", [0, 0.2, 0.6])
def test_the_incremental_state_equals_a_full_recomputation_after_every_move(zeros):
    moves = 0
    for seed in range(25):
        instance = shops.messy(seed, 6, 4, 6, zeros)
        order, graph, memory = begin(instance, seed)
        size, best = len(order), memory.counts[tabu.BEST]
        while memory.counts[tabu.MOVES] < 40 and tabu.search(graph, memory, 1, 0, 2, 0.5):
            starts = shops.earliest_starts(instance, list(sequences_in(graph, order)))
            assert starts is not None, "the move made a cycle"
            assert (graph.end[:size] == (starts + instance.duration)[order]).all()
            assert (
                graph.tail[:size] == tails(compile_shop(instance), order[graph.order])[order]
            ).all()
            assert (graph.place[graph.order] == np.arange(size)).all()
            assert (shops.schedule_of(instance, order[graph.order]).starts == starts).all()
            best = min(best, graph.end[:size].max())
            assert memory.counts[tabu.BEST] == best
            assert shops.schedule_of(instance, order[memory.best_order]).makespan == best
            moves += 1
    assert moves > 300


def test_a_window_sees_the_true_times_of_the_whole_schedule():
    for seed in range(25):
        instance = shops.messy(seed, 10, 4, 8)
        order, graph, memory = begin(instance, seed, 10, 30)
        tabu.search(graph, memory, 25, 0, 2, 0.5)
        inside = order[10:30].copy()
        order[10:30] = inside[graph.order]
        assert (graph.end[:20] == shops.schedule_of(instance, order).ends[inside]).all()
        assert (graph.tail[:20] == tails(compile_shop(instance), order)[inside]).all()


def test_pausing_changes_nothing():
    instance = swarmshop.read("ft10")
    (_, graph, memory), (_, paused, its_memory) = begin(instance, 1), begin(instance, 1)
    tabu.search(graph, memory, 300, 0, 2, 0.5)
    for _ in range(30):
        tabu.search(paused, its_memory, 10, 0, 2, 0.5)
    assert memory.counts[tabu.MOVES] == 300
    assert (graph.order == paused.order).all()
