"""The state of a schedule under construction: who waits at each machine, and which goes next."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.shop import NEVER, Shop


class Queues(NamedTuple):
    waiting: Indices  # [columns] from its machine_start, each machine's queue, most urgent last
    top: Indices  # [machines] one past the end of each queue
    rank: Ints  # [operations] a waiting operation's priority, lowest first
    ready: Ints  # [operations] when a waiting operation's job is free
    free: Ints  # [machines] when the machine is free
    # A tournament tree over the machines; node 1 is the root and the leaves are its second half.
    key: Ints  # the lowest key below each node
    winner: Indices  # the machine that has it


@kernel
def new_queues(shop: Shop) -> Queues:
    operations, machines = len(shop.job), len(shop.machine_start) - 1
    return Queues(
        np.empty(operations, np.uint32),
        np.empty(machines, np.uint32),
        np.empty(operations, np.int64),
        np.empty(operations, np.int64),
        np.empty(machines, np.int64),
        np.empty(2 * machines, np.int64),
        np.zeros(2 * machines, np.uint32),
    )


@step
def clear(shop: Shop, queues: Queues) -> None:
    for machine in range(len(queues.top)):
        queues.top[machine] = shop.machine_start[machine]
        queues.free[machine] = 0
        queues.key[2 * machine] = queues.key[2 * machine + 1] = NEVER


@step
def enqueue(shop: Shop, queues: Queues, op: index, ready: int, rank: int) -> None:
    machine = shop.machine[op]
    queues.ready[op], queues.rank[op] = ready, rank
    place = queues.top[machine]
    queues.top[machine] += 1
    while place > shop.machine_start[machine]:
        ahead = queues.waiting[index(place - 1)]
        if queues.rank[ahead] > rank:
            break
        queues.waiting[place] = ahead
        place = index(place - 1)
    queues.waiting[place] = op


@step
def serve(shop: Shop, queues: Queues, machine: index, place: index) -> index:
    """Take the operation at this place out of the queue, and run it as early as possible."""
    op = queues.waiting[place]
    queues.top[machine] -= 1
    while place < queues.top[machine]:
        queues.waiting[place] = queues.waiting[index(place + 1)]
        place = index(place + 1)
    queues.free[machine] = max(queues.free[machine], queues.ready[op]) + shop.duration[op]
    return op  # type: ignore[no-any-return]


@step
def set_key(queues: Queues, machine: index, key: int) -> None:
    node, winner = index(len(queues.top) + machine), machine
    queues.key[node], queues.winner[node] = key, winner
    while node > 1:
        rival_key, rival = queues.key[index(node ^ 1)], queues.winner[index(node ^ 1)]
        winner = rival if rival_key < key else winner
        key = min(key, rival_key)
        node = index(node >> 1)
        queues.key[node], queues.winner[node] = key, winner


@step
def has_next(shop: Shop, op: index) -> bool:
    return bool(op + 1 < shop.job_start[index(shop.job[op] + 1)])
