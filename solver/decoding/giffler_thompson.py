"""The Giffler-Thompson algorithm: priority lists in, non-delay or active schedules out."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Floats, Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.decoding.queues import (
    ROOT,
    UNCLAIMED,
    Queues,
    choose_machine,
    clear,
    enqueue,
    hand_over,
    new_queues,
    serve,
    set_key,
    times_if_next,
)


class Rule(NamedTuple):
    """How a machine picks from its queue. By default it follows its priority list."""

    delay: float = 0.0  # from 0 (non-delay) to 1 (active)
    fifo: bool = False  # arrival times replace the list
    # The rule of apparent_cost.py replaces it, if these are given.
    priority: Floats = np.zeros(0)  # [alternatives] the logarithm of weight / duration
    due: Floats = np.zeros(0)  # [alternatives]
    slack_scale: float = 1.0  # this much time to spare divides the priority by e
    idle_scale: float = 1.0  # so does this much changeover or idle time


@kernel
def giffler_thompson(shop: Shop, lists: Indices, rule: Rule) -> tuple[Indices, Ints]:
    """The order and makespan for each row of `lists`: [schedules, columns], lowest first."""
    orders = np.empty((len(lists), len(shop.job)), np.uint32)
    makespans = np.empty(len(lists), np.int64)
    queues = new_queues(len(shop.job), len(shop.owner), len(shop.machine_start) - 1)
    for row in range(len(lists)):
        makespans[row] = build(shop, queues, lists[row], rule, orders[row])
    return orders, makespans


@step
def build(shop: Shop, queues: Queues, ranks: Indices, rule: Rule, order: Indices) -> int:
    clear(shop, queues)
    for op in range(len(order)):
        if queues.pending[op] == 0:
            arrive(shop, queues, ranks, rule, index(op))
    makespan = 0
    for turn in range(len(order)):
        machine = queues.winner[ROOT]
        task = serve(shop, queues, machine, choose(shop, shop.plant, queues, machine, rule))
        order[turn] = task
        makespan = max(makespan, queues.free[machine])
        set_key(queues, machine, earliest(shop, queues, machine, rule.delay > 0))
        done = shop.owner[task]
        for arc in range(shop.successor_start[done], shop.successor_start[index(done + 1)]):
            if hand_over(shop, queues, task, shop.successors[arc]):
                arrive(shop, queues, ranks, rule, shop.successors[arc])
    return makespan


@step
def arrive(shop: Shop, queues: Queues, ranks: Indices, rule: Rule, op: index) -> None:
    """A machine's key is its earliest completion, or for non-delay its earliest start."""
    task = op if shop.is_textbook else choose_machine(shop, queues, ranks, op)
    rank = queues.ready[op] if rule.fifo else ranks[shop.column[task]] & (UNCLAIMED - 1)
    enqueue(shop, queues, task, rank)
    machine = shop.machine[task]
    start, end = times_if_next(shop, shop.plant, queues, task)
    key = end if rule.delay > 0 else start
    set_key(queues, machine, min(key, queues.key[index(len(queues.top) + machine)]))


@step
def earliest(shop: Shop, queues: Queues, machine: index, completion: bool) -> int:
    """The earliest start, or completion, of any operation that waits at the machine."""
    free = queues.free[machine]
    time = NEVER
    place = queues.top[machine]
    while place > shop.machine_start[machine] and time > free:
        place = index(place - 1)
        start, end = times_if_next(shop, shop.plant, queues, queues.waiting[place])
        time = min(time, end if completion else start)
    return time


@step
def choose(shop: Shop, plant: Plant | None, queues: Queues, machine: index, rule: Rule) -> index:
    """The place of the most urgent operation in the conflict set."""
    if plant is not None:  # noqa: SIM102 (numba drops only a branch that tests nothing else)
        if len(rule.priority):
            return highest_apparent_cost(shop, queues, machine, rule)
    delay = rule.delay
    horizon = queues.key[ROOT]
    latest = horizon
    if 0 < delay < 1:
        first = earliest(shop, queues, machine, False)
        latest = min(horizon, first + int(delay * (horizon - first)))
    place = queues.top[machine]
    while True:
        place = index(place - 1)
        start, end = times_if_next(shop, plant, queues, queues.waiting[place])
        # Starting at the earliest completion is no conflict, unless it is that very completion.
        if start <= latest and (delay == 0 or start < horizon or start == end):
            return place


@step
def highest_apparent_cost(shop: Shop, queues: Queues, machine: index, rule: Rule) -> index:
    """The place of the operation with the highest apparent tardiness cost."""
    best = shop.machine_start[machine]
    highest = -np.inf
    now = queues.key[ROOT]
    fixed = queues.reserved[machine]
    for place in range(shop.machine_start[machine], queues.top[machine]):
        task = queues.waiting[place]
        start, end = times_if_next(shop, shop.plant, queues, task)
        slack = max(rule.due[task] - end, 0) / rule.slack_scale
        value = rule.priority[task] - slack - (start - now) / rule.idle_scale
        if fixed >= 0 and start > now and end >= queues.ready[shop.owner[fixed]]:
            continue  # Near a fixed start, only what can start first keeps it clear.
        if value > highest:
            best = place
            highest = value
    return index(best)
