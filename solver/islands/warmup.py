"""Compiling every kernel, or loading it from the cache, before a clock starts."""

from contextlib import suppress
from functools import cache

import numpy as np

from swarmshop.solver.bounds import edge_finding as windows
from swarmshop.solver.compiled import chance, orders
from swarmshop.solver.compiled.jit import CACHE
from swarmshop.solver.compiled.shop import compile_shop
from swarmshop.solver.decoding import giffler_thompson, sequences
from swarmshop.solver.islands.search import Search
from swarmshop.solver.model.instance import Instance
from swarmshop.solver.swarms import particles
from swarmshop.solver.tabu import graph
from swarmshop.solver.tabu import search as tabu


def is_compiled(search: Search | None = None) -> bool:
    with suppress(OSError):
        return any(CACHE.glob("*/search.search-*.nbi"))  # the last that `warm_up` compiles
    return False


@cache
def warm_up_swarms() -> None:
    """The kernels that a swarm needs."""
    position = chance.uniform(np.ones(1, np.uint64), np.ones(1, np.uint32), 0, 2)
    chance.other_rows(position, position)
    particles.fly(position[:1], position[:1], position[:1], 0, position, np.ones((4, 1)))
    particles.kick(position, position > 0, np.arange(2, dtype=np.uint32), np.ones((4, 1)))
    particles.greatest_value_first(position, np.arange(2, dtype=np.uint32))


def warm_up(search: Search | None = None) -> None:
    """The kernels that this search needs; by default, those for a textbook shop."""
    _warm_up()


@cache
def _warm_up() -> None:
    warm_up_swarms()
    shop, lists = compile_shop(Instance.from_jobs([[(0, 1)]])), np.zeros((1, 1), np.uint32)
    order, makespans = giffler_thompson.giffler_thompson(shop, lists, 0.0, False)
    sequences.direct(shop, lists)
    sequences.semi_active(shop, lists)
    windows.later_heads(makespans, makespans, makespans, 1)
    orders.urgencies(shop, order, makespans, 0.5)
    orders.critical_blocks(shop, order, np.zeros(1))
    particles.spread_out(
        particles.distances(orders.machine_ranks(shop, order)), makespans * 0, 1.0, 1
    )
    head, tail = orders.heads(shop, order[0]), orders.tails(shop, order[0])
    arcs = graph.new_graph(shop, order[0], head, tail, 0, 1)
    tabu.search(arcs, tabu.new_memory(arcs, 1), 1, 0, 1, 1.0)
