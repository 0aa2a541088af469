"""The Giffler-Thompson algorithm: priority lists in, non-delay or active schedules out."""

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.decoding.queues import (
    Queues,
    clear,
    enqueue,
    has_next,
    new_queues,
    serve,
    set_key,
)
from swarmshop.solver.decoding.small_shops import is_small, non_delay


@kernel
def giffler_thompson(shop: Shop, lists: Indices, delay: float, fifo: bool) -> tuple[Indices, Ints]:
    """Decode each row of `lists` ([schedules, columns], lowest first) into an order and makespan.

    `delay` runs from 0 (non-delay) to 1 (active). With `fifo`, arrival times replace the lists.
    """
    orders, makespans = np.empty_like(lists), np.empty(len(lists), np.int64)
    if delay == 0 and not fifo and is_small(shop):
        non_delay(shop, lists, orders, makespans)
        return orders, makespans
    queues = new_queues(shop)
    for row in range(len(lists)):
        makespans[row] = build(shop, queues, lists[row], delay, fifo, orders[row])
    return orders, makespans


@step
def build(
    shop: Shop, queues: Queues, ranks: Indices, delay: float, fifo: bool, order: Indices
) -> int:
    clear(shop, queues)
    for job in range(len(shop.release)):
        first, release = shop.job_start[job], shop.release[job]
        arrive(shop, queues, first, release, release if fifo else ranks[shop.column[first]], delay)
    makespan = 0
    for turn in range(len(order)):
        machine = queues.winner[1]
        op = serve(shop, queues, machine, choose(shop, queues, machine, delay))
        order[turn], end = op, queues.free[machine]
        makespan = max(makespan, end)
        set_key(queues, machine, earliest(shop, queues, machine, delay > 0))
        if has_next(shop, op):
            op = index(op + 1)
            arrive(shop, queues, op, end, end if fifo else ranks[shop.column[op]], delay)
    return makespan


@step
def arrive(shop: Shop, queues: Queues, op: index, ready: int, rank: int, delay: float) -> None:
    """A machine's key is its earliest completion, or for non-delay its earliest start."""
    enqueue(shop, queues, op, ready, rank)
    machine = shop.machine[op]
    key = max(ready, queues.free[machine]) + (shop.duration[op] if delay > 0 else 0)
    set_key(queues, machine, min(key, queues.key[index(len(queues.top) + machine)]))


@step
def earliest(shop: Shop, queues: Queues, machine: index, completion: bool) -> int:
    """The earliest start, or completion, of any operation that waits at the machine."""
    free, time = queues.free[machine], NEVER
    place = queues.top[machine]
    while place > shop.machine_start[machine] and time > free:
        place = index(place - 1)
        op = queues.waiting[place]
        time = min(time, max(free, queues.ready[op]) + (shop.duration[op] if completion else 0))
    return time


@step
def choose(shop: Shop, queues: Queues, machine: index, delay: float) -> index:
    """The place of the most urgent operation in the conflict set."""
    free, horizon = queues.free[machine], queues.key[1]
    latest = horizon
    if 0 < delay < 1:
        first = earliest(shop, queues, machine, False)
        latest = min(horizon, first + int(delay * (horizon - first)))
    place = queues.top[machine]
    while True:
        place = index(place - 1)
        op = queues.waiting[place]
        start = max(free, queues.ready[op])
        # Starting at the earliest completion is no conflict, unless it is that very completion.
        if start <= latest and (delay == 0 or start < horizon or shop.duration[op] == 0):
            return place
