"""The state of a schedule under construction: who waits at each machine, and which goes next."""

from typing import NamedTuple

import numpy as np
from numpy import uint32 as index

from swarmshop.solver.arrays import Indices, Ints
from swarmshop.solver.compiled.jit import kernel, step
from swarmshop.solver.compiled.plant import Plant, first_free, span
from swarmshop.solver.compiled.shop import NEVER, Shop

UNCLAIMED = 1 << 31  # added to a rank in a priority list: the machine does not want the operation
ROOT = 1  # of the tournament tree


class Queues(NamedTuple):
    waiting: Indices  # [columns] from its machine_start, each machine's queue, most urgent last
    top: Indices  # [machines] one past the end of each queue
    rank: Ints  # [alternatives] a waiting one's priority, lowest first
    ready: Ints  # [operations] when its release and its scheduled predecessors let it start
    pending: Indices  # [operations] how many predecessors are not yet scheduled
    free: Ints  # [machines] when the machine is free
    last: Ints  # [machines] its last task; see `Plant.tasks`
    load: Ints  # [machines] the work that waits for it
    reserved: Ints  # [machines] the next fixed alternative that is expected there, or UNSET
    # A tournament tree over the machines, whose leaves are the second half of its nodes.
    key: Ints  # the lowest key below each node
    winner: Indices  # the machine that has it


@kernel
def new_queues(operations: int, alternatives: int, machines: int) -> Queues:
    return Queues(
        waiting=np.empty(alternatives, np.uint32),
        top=np.empty(machines, np.uint32),
        rank=np.empty(alternatives, np.int64),
        ready=np.empty(operations, np.int64),
        pending=np.empty(operations, np.uint32),
        free=np.empty(machines, np.int64),
        last=np.empty(machines, np.int64),
        load=np.empty(machines, np.int64),
        reserved=np.empty(machines, np.int64),
        key=np.empty(2 * machines, np.int64),
        winner=np.zeros(2 * machines, np.uint32),
    )


@step
def clear(shop: Shop, queues: Queues) -> None:
    for op in range(len(shop.job)):
        queues.ready[op] = shop.release[op]
        queues.pending[op] = shop.predecessors[op]
    for machine in range(len(queues.top)):
        state = len(shop.owner) + machine
        queues.top[machine] = shop.machine_start[machine]
        queues.load[machine] = 0
        queues.last[machine] = state
        queues.reserved[machine] = state
        queues.free[machine] = first_free(shop.plant, state)
        queues.key[2 * machine] = queues.key[2 * machine + 1] = NEVER
        pass_reservations(shop.plant, queues, index(machine))


@step
def choose_machine(shop: Shop, queues: Queues, ranks: Indices, op: index) -> index:
    """Of the machines that claim an operation, or else of all, the one that could end it first.

    Its duration counts twice, as that time is also lost to other work.
    """
    first, stop = shop.alternative_start[op], shop.alternative_start[index(op + 1)]
    best = first
    least = NEVER + NEVER // 2
    for task in range(first, stop if stop - first > 1 else first):
        machine = shop.machine[task]
        work = shop.duration[task]
        free = queues.free[machine] + queues.load[machine]
        _, end = span(shop.plant, queues.last[machine], task, work, free, queues.ready[op])
        key = 0 if queues.reserved[machine] == task else end + work
        key += NEVER if ranks[shop.column[task]] >= UNCLAIMED else 0
        if key < least:
            best = task
            least = key
    return index(best)


@step
def assign(shop: Shop, queues: Queues, task: index, rank: int) -> None:
    """From now on the alternative waits for its machine."""
    queues.rank[task] = rank
    queues.load[shop.machine[task]] += shop.duration[task]


@step
def enqueue(shop: Shop, queues: Queues, task: index) -> None:
    machine = shop.machine[task]
    rank = queues.rank[task]
    place = queues.top[machine]
    queues.top[machine] += 1
    while place > shop.machine_start[machine]:
        ahead = queues.waiting[index(place - 1)]
        if queues.rank[ahead] > rank:
            break
        queues.waiting[place] = ahead
        place = index(place - 1)
    queues.waiting[place] = task


@step
def times_if_next(shop: Shop, plant: Plant | None, queues: Queues, task: index) -> tuple[int, int]:
    """Its start and end if it went next; after a fixed operation, if it would delay that."""
    machine = shop.machine[task]
    work = shop.duration[task]
    free = queues.free[machine]
    ready = queues.ready[shop.owner[task]]
    start, end = span(plant, queues.last[machine], task, work, free, ready)
    if plant is not None:
        fixed = queues.reserved[machine]
        if fixed >= 0 and shop.owner[fixed] != shop.owner[task]:
            due = plant.tasks[fixed].fixed
            fixed_start, _ = span(plant, task, fixed, 0, end, 0)
            if fixed_start > due:
                _, free = span(plant, task, fixed, shop.duration[fixed], 0, due)
                return span(plant, fixed, task, work, max(free, start), ready)
    return start, end


@step
def dequeue(queues: Queues, machine: index, place: index) -> index:
    """Take the alternative at this place out of the queue."""
    task = queues.waiting[place]
    queues.top[machine] -= 1
    while place < queues.top[machine]:
        queues.waiting[place] = queues.waiting[index(place + 1)]
        place = index(place + 1)
    return index(task)


@step
def serve(shop: Shop, queues: Queues, machine: index, task: index) -> None:
    """Run the alternative as early as possible."""
    work = shop.duration[task]
    ready = queues.ready[shop.owner[task]]
    _, end = span(shop.plant, queues.last[machine], task, work, queues.free[machine], ready)
    queues.free[machine] = end
    queues.last[machine] = task
    queues.load[machine] -= work
    pass_reservations(shop.plant, queues, machine)


@step
def pass_reservations(plant: Plant | None, queues: Queues, machine: index) -> None:
    """Go on to the first fixed operation that is still to come."""
    if plant is not None:
        task = queues.reserved[machine]
        while task >= 0 and (
            task == queues.last[machine] or plant.tasks[task].fixed < queues.free[machine]
        ):
            task = plant.tasks[task].reserved
        queues.reserved[machine] = task


@step
def hand_over(shop: Shop, queues: Queues, task: index, later: index) -> bool:
    """Tell a successor that the task has been served. Was it the last that it waited for?"""
    end = queues.free[shop.machine[task]] + shop.wait[task]
    queues.ready[later] = max(queues.ready[later], end)
    queues.pending[later] -= 1
    return bool(queues.pending[later] == 0)


@step
def set_key(queues: Queues, machine: index, key: int) -> None:
    node = index(len(queues.top) + machine)
    winner = machine
    queues.key[node] = key
    queues.winner[node] = winner
    while node > ROOT:
        sibling = index(node ^ 1)
        rival_key = queues.key[sibling]
        rival = queues.winner[sibling]
        winner = rival if rival_key < key else winner
        key = min(key, rival_key)
        node = index(node >> 1)
        queues.key[node] = key
        queues.winner[node] = winner
