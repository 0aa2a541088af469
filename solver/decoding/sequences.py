"""The decoders that do not look ahead: direct machine sequences, and permutations of jobs."""

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.orders import respecting_precedence, times
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.decoding.backlogs import Backlogs
from swarmshop.solver.decoding.heaps import first_task, pop, push
from swarmshop.solver.decoding.queues import (
    ROOT,
    UNCLAIMED,
    Queues,
    assign,
    choose_machine,
    clear,
    dequeue,
    enqueue,
    hand_over,
    new_queues,
    serve,
    set_key,
)


@kernel
def semi_active(shop: Shop, merged: Indices) -> tuple[Indices, Ints]:
    """Read rows of all alternatives as permutations of jobs with repetition.

    An operation's first alternative in the row is its choice, and counts as an appearance of its
    job. A job's k-th appearance stands for its k-th operation.
    """
    orders = np.empty((len(merged), len(shop.job)), np.uint32)
    makespans = np.empty(len(merged), np.int64)
    steps = np.empty_like(shop.job)
    next_step = shop.job_start.copy()
    for op in shop.topological:
        steps[next_step[shop.job[op]]] = op
        next_step[shop.job[op]] += 1
    for row in range(len(merged)):
        order = np.empty_like(steps)
        chosen = np.full(len(steps), -1)
        next_step = shop.job_start.copy()
        turn = 0
        for task in merged[row]:
            if chosen[shop.owner[task]] < 0:
                chosen[shop.owner[task]] = task
                job = shop.job[shop.owner[task]]
                order[turn] = steps[next_step[job]]
                turn += 1
                next_step[job] += 1
        for turn in range(len(order)):
            order[turn] = chosen[order[turn]]
        order = order if shop.is_textbook else respecting_precedence(shop, order)
        _, end = times(shop, order)
        makespans[row] = end.max()
        for turn in range(len(order)):
            orders[row, turn] = order[turn]
    return orders, makespans


@kernel
def direct(shop: Shop, lists: Indices, backlogs: Backlogs | None) -> tuple[Indices, Ints]:
    """Follow each machine's list as it is. In a deadlock, the operation that skips least goes.

    It needs only the first by rank. So if there are backlogs, their heaps replace all queues.
    """
    orders = np.empty((len(lists), len(shop.job)), np.uint32)
    makespans = np.zeros(len(lists), np.int64)
    queues = new_queues(len(shop.job), len(shop.owner), len(shop.machine_start) - 1)
    for row in range(len(lists)):
        served = np.zeros(lists.shape[1] + 1, np.uint32)  # by machine_start + rank
        due = np.zeros(len(queues.top), np.uint32)  # the lowest rank not yet served
        makespans[row] = follow(shop, queues, backlogs, lists[row], served, due, orders[row])
    return orders, makespans


@step
def follow(
    shop: Shop,
    queues: Queues,
    backlogs: Backlogs | None,
    ranks: Indices,
    served: Indices,
    due: Indices,
    order: Indices,
) -> int:
    clear(shop, queues)
    for op in range(len(order)):
        if queues.pending[op] == 0:
            arrive(shop, queues, backlogs, ranks, due, index(op))
    makespan = 0
    for turn in range(len(order)):
        machine = queues.winner[ROOT]
        if backlogs is None:
            task = dequeue(queues, machine, index(queues.top[machine] - 1))
        else:
            task = pop(backlogs.ranked, machine)
        serve(shop, queues, machine, task)
        order[turn] = task
        makespan = max(makespan, queues.free[machine])
        done = shop.owner[task]
        for each in range(shop.alternative_start[done], shop.alternative_start[done + 1]):
            own = shop.machine[each]
            rank = ranks[shop.column[each]] & (UNCLAIMED - 1)
            served[min(shop.machine_start[own] + rank, len(ranks) - 1)] = 1
            while served[shop.machine_start[own] + due[own]]:
                due[own] += 1
            count_skips(shop, queues, backlogs, due, own)
        for arc in range(shop.successor_start[done], shop.successor_start[done + 1]):
            if hand_over(shop, queues, task, shop.successors[arc]):
                arrive(shop, queues, backlogs, ranks, due, shop.successors[arc])
    return makespan


@step
def arrive(
    shop: Shop, queues: Queues, backlogs: Backlogs | None, ranks: Indices, due: Indices, op: index
) -> None:
    task = choose_machine(shop, queues, ranks, op)
    assign(shop, queues, task, ranks[shop.column[task]] & (UNCLAIMED - 1))
    if backlogs is None:
        enqueue(shop, queues, task)
    else:
        push(backlogs.ranked, shop.machine[task], task, float(queues.rank[task]))
    count_skips(shop, queues, backlogs, due, shop.machine[task])


@step
def count_skips(
    shop: Shop, queues: Queues, backlogs: Backlogs | None, due: Indices, machine: index
) -> None:
    """A machine's key is how far its most urgent waiting operation is from being due."""
    skips = NEVER
    if backlogs is not None:
        if backlogs.ranked.size[machine]:
            skips = queues.rank[first_task(backlogs.ranked, machine)] - due[machine]
    elif queues.top[machine] > shop.machine_start[machine]:
        skips = queues.rank[queues.waiting[index(queues.top[machine] - 1)]] - due[machine]
    set_key(queues, machine, skips)
