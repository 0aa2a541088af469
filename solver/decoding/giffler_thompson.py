"""The Giffler-Thompson algorithm: priority lists in, non-delay or active schedules out."""

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.plant import Plant
from swarmshop.solver.compiled.shop import NEVER, Shop
from swarmshop.solver.decoding.backlogs import Backlogs, next_ready, refill
from swarmshop.solver.decoding.heaps import push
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
    times_if_next,
)
from swarmshop.solver.decoding.rule import Rule


@kernel
def giffler_thompson(
    shop: Shop, lists: Indices, rule: Rule, backlogs: Backlogs | None
) -> tuple[Indices, Ints]:
    """The order and makespan for each row of `lists`: [schedules, columns], lowest first."""
    orders = np.empty((len(lists), len(shop.job)), np.uint32)
    makespans = np.empty(len(lists), np.int64)
    queues = new_queues(len(shop.job), len(shop.owner), len(shop.machine_start) - 1)
    for row in range(len(lists)):
        makespans[row] = build(shop, queues, backlogs, lists[row], rule, orders[row])
    return orders, makespans


@step
def build(
    shop: Shop,
    queues: Queues,
    backlogs: Backlogs | None,
    ranks: Indices,
    rule: Rule,
    order: Indices,
) -> int:
    clear(shop, queues)
    for op in range(len(order)):
        if queues.pending[op] == 0:
            arrive(shop, queues, backlogs, ranks, rule, index(op))
    makespan = 0
    for turn in range(len(order)):
        machine = next_machine(shop, queues, backlogs, rule)
        task = dequeue(queues, machine, choose(shop, shop.plant, queues, machine, rule))
        serve(shop, queues, machine, task)
        order[turn] = task
        makespan = max(makespan, queues.free[machine])
        set_key(queues, machine, key_after_serving(shop, queues, backlogs, machine, rule))
        done = shop.owner[task]
        for arc in range(shop.successor_start[done], shop.successor_start[index(done + 1)]):
            if hand_over(shop, queues, task, shop.successors[arc]):
                arrive(shop, queues, backlogs, ranks, rule, shop.successors[arc])
    return makespan


@step
def arrive(
    shop: Shop, queues: Queues, backlogs: Backlogs | None, ranks: Indices, rule: Rule, op: index
) -> None:
    """A machine's key is its earliest completion, or for non-delay its earliest start."""
    task = op if shop.is_textbook else choose_machine(shop, queues, ranks, op)
    rank = queues.ready[op] if rule.fifo else ranks[shop.column[task]] & (UNCLAIMED - 1)
    assign(shop, queues, task, rank)
    machine = shop.machine[task]
    key = join(shop, queues, backlogs, task, rule)
    set_key(queues, machine, min(key, queues.key[index(len(queues.top) + machine)]))


@step
def join(shop: Shop, queues: Queues, backlogs: Backlogs | None, task: index, rule: Rule) -> int:
    """Put it into its machine's queue or backlog, and return the key that it gives the machine."""
    machine = shop.machine[task]
    if backlogs is not None:  # noqa: SIM102
        if backlogs.is_crowded[machine]:
            push(backlogs.coming, machine, task, float(queues.ready[shop.owner[task]]))
            return max(next_ready(shop, queues, backlogs, machine), int(queues.free[machine]))
    enqueue(shop, queues, task)
    start, end = times_if_next(shop, shop.plant, queues, task)
    return end if rule.delay > 0 else start


@step
def key_after_serving(
    shop: Shop, queues: Queues, backlogs: Backlogs | None, machine: index, rule: Rule
) -> int:
    if backlogs is not None:  # noqa: SIM102
        if backlogs.is_crowded[machine]:
            backlogs.has_served[machine] = True
            return int(queues.free[machine])
    return earliest(shop, queues, machine, rule.delay > 0)


@step
def next_machine(shop: Shop, queues: Queues, backlogs: Backlogs | None, rule: Rule) -> index:
    """The one with the lowest key. A crowded one's key may be too low until it is refilled."""
    if backlogs is not None:
        while backlogs.is_crowded[queues.winner[ROOT]]:
            machine = queues.winner[ROOT]
            now = queues.key[ROOT]
            has_arrivals = next_ready(shop, queues, backlogs, machine) <= now
            if not (has_arrivals or backlogs.has_served[machine]):
                break
            refill(shop, queues, backlogs, machine, rule, now)
            key = earliest(shop, queues, machine, rule.delay > 0)
            set_key(queues, machine, min(key, next_ready(shop, queues, backlogs, machine)))
    return index(queues.winner[ROOT])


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
