"""Non-delay Giffler-Thompson for a few jobs: one branch-free scan of them picks each operation.

It builds what the queues of giffler_thompson.py build, in half the time.
"""

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.decoding.queues import has_next

# A candidate is one integer: start, rank and job, from the high bits down. The lowest goes next.
_JOB_BITS, _LOW_BITS = 6, 26


@step
def is_small(shop: Shop) -> bool:
    horizon = 0
    for job in range(len(shop.release)):
        horizon = max(horizon, shop.release[job])
    for op in range(len(shop.duration)):
        horizon += shop.duration[op]
    fits = len(shop.job) < 1 << (_LOW_BITS - _JOB_BITS) and horizon < NEVER >> _LOW_BITS
    return fits and len(shop.release) <= 1 << _JOB_BITS


@kernel
def non_delay(shop: Shop, lists: Indices, orders: Indices, makespans: Ints) -> None:
    jobs = len(shop.release)
    start, low, machine = (
        np.empty(jobs, np.int64),
        np.empty(jobs, np.int64),
        np.empty(jobs, np.int64),
    )
    for row in range(len(lists)):
        next_op, free = shop.job_start.copy(), np.zeros(len(shop.machine_start), np.int64)
        for job in range(jobs):
            op = next_op[job]
            start[job], machine[job] = shop.release[job] << _LOW_BITS, shop.machine[op]
            low[job] = lists[row, shop.column[op]] << _JOB_BITS | job
        busy, end = -1, 0
        for turn in range(lists.shape[1]):
            best = NEVER
            for job in range(jobs):
                start[job] = max(start[job], end if machine[job] == busy else 0)
                best = min(best, start[job] + low[job])
            chosen = index(best & (1 << _JOB_BITS) - 1)
            orders[row, turn] = op = next_op[chosen]
            busy, end = machine[chosen], start[chosen] + (shop.duration[op] << _LOW_BITS)
            free[index(busy)], start[chosen] = end, NEVER
            if has_next(shop, op):
                next_op[chosen] = op = index(op + 1)
                start[chosen], machine[chosen] = max(end, free[shop.machine[op]]), shop.machine[op]
                low[chosen] = lists[row, shop.column[op]] << _JOB_BITS | chosen
        makespans[row] = free.max() >> _LOW_BITS
