"""The decoders that do not look ahead: direct machine sequences, and permutations of jobs."""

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


@kernel
def semi_active(shop: Shop, jobs: Indices) -> tuple[Indices, Ints]:
    """Decode permutations with repetition: a job's k-th appearance is its k-th operation."""
    orders, makespans = np.empty_like(jobs), np.zeros(len(jobs), np.int64)
    for row in range(len(jobs)):
        next_op, job_free = shop.job_start.copy(), shop.release.copy()
        machine_free = np.zeros(len(shop.machine_start), np.int64)
        for turn, job in enumerate(jobs[row]):
            orders[row, turn] = op = next_op[job]
            next_op[job] += 1
            end = max(job_free[job], machine_free[shop.machine[op]]) + shop.duration[op]
            job_free[job] = machine_free[shop.machine[op]] = end
            makespans[row] = max(makespans[row], end)
    return orders, makespans


@kernel
def direct(shop: Shop, lists: Indices) -> tuple[Indices, Ints]:
    """Follow each machine's list as it is. In a deadlock, the operation that skips least goes."""
    orders, makespans = np.empty_like(lists), np.zeros(len(lists), np.int64)
    queues = new_queues(shop)
    for row in range(len(lists)):
        ranks = lists[row]
        served = np.zeros(len(ranks) + 1, np.uint32)  # by machine_start + rank
        due = np.zeros(len(queues.top), np.uint32)  # the lowest rank not yet served
        clear(shop, queues)
        for job in range(len(shop.release)):
            op = shop.job_start[job]
            enqueue(shop, queues, op, shop.release[job], ranks[shop.column[op]])
            count_skips(shop, queues, due, shop.machine[op])
        for turn in range(len(ranks)):
            machine = queues.winner[1]
            orders[row, turn] = op = serve(shop, queues, machine, index(queues.top[machine] - 1))
            makespans[row] = max(makespans[row], queues.free[machine])
            served[shop.machine_start[machine] + ranks[shop.column[op]]] = 1
            while served[shop.machine_start[machine] + due[machine]]:
                due[machine] += 1
            count_skips(shop, queues, due, machine)
            if has_next(shop, op):
                op = index(op + 1)
                enqueue(shop, queues, op, queues.free[machine], ranks[shop.column[op]])
                count_skips(shop, queues, due, shop.machine[op])
    return orders, makespans


@step
def count_skips(shop: Shop, queues: Queues, due: Indices, machine: index) -> None:
    """A machine's key is how far its most urgent waiting operation is from being due."""
    skips = NEVER
    if queues.top[machine] > shop.machine_start[machine]:
        skips = queues.rank[queues.waiting[index(queues.top[machine] - 1)]] - due[machine]
    set_key(queues, machine, skips)
