"""Times and ranks from an *order*.

The search stores a schedule as an order: all operations in a sequence that respects every job's
route. It fixes each machine's sequence, also where zero durations make start times tie.
"""

import numpy as np

from swarmshop.solver.arrays import Floats, Indices, Ints
from swarmshop.solver.kernels.jit import kernel
from swarmshop.solver.kernels.shop import Shop


@kernel
def heads(shop: Shop, order: Indices) -> Ints:
    """[operations] The earliest start of each: the semi-active schedule of the order."""
    starts = np.empty(len(order), np.int64)
    job_free = shop.release.copy()
    machine_free = np.zeros(len(shop.machine_start), np.int64)
    for op in order:
        job, machine = shop.job[op], shop.machine[op]
        starts[op] = max(job_free[job], machine_free[machine])
        job_free[job] = machine_free[machine] = starts[op] + shop.duration[op]
    return starts


@kernel
def tails(shop: Shop, order: Indices) -> Ints:
    """[operations] The longest path from the start of each to the end of the schedule."""
    lengths = np.empty(len(order), np.int64)
    job_tail = np.zeros(len(shop.release), np.int64)
    machine_tail = np.zeros(len(shop.machine_start), np.int64)
    for op in order[::-1]:
        job, machine = shop.job[op], shop.machine[op]
        lengths[op] = max(job_tail[job], machine_tail[machine]) + shop.duration[op]
        job_tail[job] = machine_tail[machine] = lengths[op]
    return lengths


@kernel
def machine_ranks(shop: Shop, orders: Indices) -> Indices:
    """[schedules, columns] Each operation's place in its machine's sequence."""
    ranks = np.empty_like(orders)
    for row in range(len(orders)):
        served = np.zeros(len(shop.machine_start), np.uint32)
        for op in orders[row]:
            ranks[row, shop.column[op]] = served[shop.machine[op]]
            served[shop.machine[op]] += 1
    return ranks


@kernel
def urgencies(shop: Shop, orders: Indices, makespans: Ints) -> Floats:
    """[schedules, columns] Positions whose GVP ranking gives these schedules' machine sequences.

    Each is the middle of the operation's time window, from 1 at time zero to 0 at the makespan.
    """
    positions = np.empty(orders.shape, np.float64)
    for row in range(len(orders)):
        head, tail = heads(shop, orders[row]), tails(shop, orders[row])
        scale = 0.5 / max(makespans[row], 1)
        for op in range(len(head)):
            positions[row, shop.column[op]] = 0.5 + scale * (
                tail[op] - head[op] - shop.duration[op]
            )
    return positions


@kernel
def critical_operations(shop: Shop, orders: Indices, makespans: Ints) -> Floats:
    """[schedules, columns] 1 for each operation on a critical path, else 0."""
    critical = np.zeros(orders.shape, np.float64)
    for row in range(len(orders)):
        head, tail = heads(shop, orders[row]), tails(shop, orders[row])
        for op in range(len(head)):
            critical[row, shop.column[op]] = head[op] + tail[op] == makespans[row]
    return critical
