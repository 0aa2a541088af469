"""Non-delay Giffler-Thompson for a few textbook jobs: one branch-free scan picks each operation.

It builds what the queues of giffler_thompson.py build, in half the time.
"""

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.compiled.shop import NEVER, Shop

# A candidate is one integer: start, rank and job, from the high bits down. The lowest goes next.
_JOB_BITS, _LOW_BITS = 6, 26


def is_small(shop: Shop) -> bool:
    if not shop.is_textbook or len(shop.job_start) > (1 << _JOB_BITS) + 1:
        return False
    horizon = np.add.reduce(shop.duration) + np.maximum.reduce(shop.release)
    return len(shop.job) < 1 << (_LOW_BITS - _JOB_BITS) and bool(horizon < NEVER >> _LOW_BITS)


@kernel
def non_delay(shop: Shop, lists: Indices) -> tuple[Indices, Ints]:
    orders = np.empty_like(lists)
    makespans = np.empty(len(lists), np.int64)
    jobs = len(shop.job_start) - 1
    # These describe each job's next operation. Times are shifted into the high bits.
    start = np.empty(jobs, np.int64)
    low_bits = np.empty(jobs, np.int64)
    machine = np.empty(jobs, np.int64)
    for row in range(len(lists)):
        next_op = shop.job_start.copy()
        free = np.zeros(len(shop.machine_start), np.int64)
        for job in range(jobs):
            op = next_op[job]
            start[job] = shop.release[op] << _LOW_BITS
            low_bits[job] = lists[row, shop.column[op]] << _JOB_BITS | job
            machine[job] = shop.machine[op]
        last_machine = -1
        end = 0
        for turn in range(lists.shape[1]):
            best = NEVER
            for job in range(jobs):
                start[job] = max(start[job], end if machine[job] == last_machine else 0)
                best = min(best, start[job] + low_bits[job])
            chosen = index(best & (1 << _JOB_BITS) - 1)
            orders[row, turn] = op = next_op[chosen]
            last_machine = machine[chosen]
            end = start[chosen] + (shop.duration[op] << _LOW_BITS)
            free[index(last_machine)] = end
            start[chosen] = NEVER
            if op + 1 < shop.job_start[index(chosen + 1)]:
                next_op[chosen] = op = index(op + 1)
                start[chosen] = max(end, free[shop.machine[op]])
                low_bits[chosen] = lists[row, shop.column[op]] << _JOB_BITS | chosen
                machine[chosen] = shop.machine[op]
        makespans[row] = free.max() >> _LOW_BITS
    return orders, makespans
