"""Times and ranks from an *order*.

The search stores a schedule as an order: the chosen alternative of every operation, in a sequence
that respects all precedences. It fixes each machine's sequence, also where zero durations make
start times tie.
"""

import numpy as np

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.plant import first_free, span
from swarmshop.solver.compiled.shop import Shop


@kernel
def times(shop: Shop, order: Indices) -> tuple[Ints, Ints]:
    """[operations] The earliest start and end of each: the semi-active schedule of the order."""
    start = shop.release.copy()
    end = np.empty(len(order), np.int64)
    free = np.empty(len(shop.machine_start) - 1, np.int64)
    last = np.empty_like(free)
    advance(shop, order, start, end, free, last)
    return start, end


@step
def advance(shop: Shop, order: Indices, start: Ints, end: Ints, free: Ints, last: Ints) -> None:
    """`start` comes with the releases.

    `free` and `last` are scratch for each machine: when it is free, and the task that it ran last.
    """
    for machine in range(len(free)):
        state = len(shop.owner) + machine
        free[machine] = first_free(shop.plant, state)
        last[machine] = state
    for turn in range(len(order)):
        task = order[turn]
        op = shop.owner[task]
        own = shop.machine[task]
        work = shop.duration[task]
        start[op], end[op] = span(shop.plant, last[own], task, work, free[own], start[op])
        free[own] = end[op]
        last[own] = task
        for arc in range(shop.successor_start[op], shop.successor_start[op + 1]):
            later = shop.successors[arc]
            start[later] = max(start[later], end[op] + shop.wait[task])


@kernel
def tails(shop: Shop, order: Indices) -> Ints:
    """[operations] The longest path from the start of each to the end, if there is no plant."""
    lengths = np.empty(len(order), np.int64)
    machine_tail = np.zeros(len(shop.machine_start), np.int64)
    for turn in range(len(order) - 1, -1, -1):
        task = order[np.uint32(turn)]
        op = shop.owner[task]
        rest = machine_tail[shop.machine[task]]
        for arc in range(shop.successor_start[op], shop.successor_start[op + 1]):
            rest = max(rest, shop.wait[task] + lengths[shop.successors[arc]])
        machine_tail[shop.machine[task]] = lengths[op] = rest + shop.duration[task]
    return lengths


@kernel
def deadlines(shop: Shop, due: Ints, length: Ints) -> Ints:
    """[operations] The latest end of each that lets all its successors meet theirs."""
    latest = due.copy()
    for turn in range(len(due) - 1, -1, -1):
        op = shop.topological[turn]
        for arc in range(shop.successor_start[op], shop.successor_start[op + 1]):
            later = shop.successors[arc]
            latest[op] = min(latest[op], latest[later] - length[later])
    return latest


@kernel
def respecting_precedence(shop: Shop, order: Indices) -> Indices:
    """An operation that comes too early in `order` waits until its predecessors have come."""
    repaired = np.empty_like(order)
    done = 0
    pending = shop.predecessors.copy()
    held = np.full(len(order), -1)
    for task in order:
        held[shop.owner[task]] = task
        if pending[shop.owner[task]]:
            continue
        repaired[done] = task
        stop = done + 1
        while done < stop:
            op = shop.owner[repaired[done]]
            done += 1
            for arc in range(shop.successor_start[op], shop.successor_start[op + 1]):
                later = shop.successors[arc]
                pending[later] -= 1
                if pending[later] == 0 and held[later] >= 0:
                    repaired[stop] = held[later]
                    stop += 1
    return repaired


def relaxed(shop: Shop) -> Shop:
    """For kernels that do not look at the plant, so that they are compiled only once."""
    return shop if shop.plant is None else shop._replace(plant=None)
