"""Times and ranks from an *order*.

The search stores a schedule as an order: all operations in a sequence that respects every job's
route. It fixes each machine's sequence, also where zero durations make start times tie.
"""

import numpy as np

from swarmshop.solver.arrays import Flags, Floats, Indices, Ints
from swarmshop.solver.compiled.jit import kernel
from swarmshop.solver.compiled.shop import Shop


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
def urgencies(shop: Shop, orders: Indices, makespans: Ints, lateness: float) -> Floats:
    """[schedules, columns] Positions whose GVP ranking gives these schedules' machine sequences.

    Each is the operation's midpoint, from 1 at time zero to 0 at the makespan, when it has used
    the share `lateness` of its slack.
    """
    positions = np.empty(orders.shape, np.float64)
    for row in range(len(orders)):
        head, tail = heads(shop, orders[row]), tails(shop, orders[row])
        scale = 1 / max(makespans[row], 1)
        for op in range(len(head)):
            slack = makespans[row] - head[op] - tail[op]
            time = head[op] + 0.5 * shop.duration[op] + lateness * slack
            positions[row, shop.column[op]] = 1 - scale * time
    return positions


@kernel
def critical_blocks(shop: Shop, orders: Indices, picks: Floats) -> Flags:
    """[schedules, columns] For each schedule, one run of critical operations on a machine.

    A number in [0, 1) picks it. Every critical machine arc is as likely to be in it as any other.
    """
    chosen = np.zeros(orders.shape, np.bool_)
    block, arcs = np.empty(orders.shape[1], np.int64), np.empty(orders.shape[1], np.int64)
    for row in range(len(orders)):
        head, tail = heads(shop, orders[row]), tails(shop, orders[row])
        makespan, count = (head + tail).max(), 0
        latest = np.full(len(shop.machine_start), -1)
        for op in orders[row]:
            before, latest[shop.machine[op]], block[op] = latest[shop.machine[op]], op, op
            if before >= 0 and head[before] + shop.duration[before] + tail[op] == makespan:
                block[op] = arcs[count] = block[before]
                count += 1
        for op in range(len(block) if count else 0):
            chosen[row, shop.column[op]] = block[op] == arcs[int(picks[row] * count)]
    return chosen
